package function

import (
	"fmt"

	"mqdb/internal/vec"
)

const impossible = 1 << 20

// conversionCost ranks the casts that a call may apply unasked: widening is
// cheap, a change of kind dear, and parsing text as a number dearest.
func conversionCost(from, to vec.Type) int {
	switch {
	case from == to:
		return 0
	case from == vec.Null:
		return 1
	case from.IsNumeric() && to.IsNumeric() && from < to, from.IsTemporal() && to.IsTemporal() && from < to:
		return int(to - from)
	case from == vec.JSON && to == vec.Float, from.IsTemporal() && to.IsTemporal():
		return 4
	case from == vec.JSON && to == vec.Text:
		return 5
	case to == vec.JSON, from.IsText() && to == vec.DateTime:
		return 6
	case to == vec.Text, from.IsText() && to.IsTemporal():
		return 8
	case from == vec.JSON, from.IsNumeric() && to.IsNumeric():
		return 9
	case from == vec.Text && to == vec.Float:
		return 10
	case from == vec.Text:
		return 13
	default:
		return impossible
	}
}

// CommonType returns the type that can hold values of both types, as the
// branches of a CASE or the two sides of a UNION need.
func CommonType(x, y vec.Type) vec.Type {
	x, y = min(x, y), max(x, y)
	switch {
	case x == y, x == vec.Null, x.IsNumeric() && (y.IsNumeric() || y == vec.JSON), x.IsTemporal():
		return y
	default:
		return vec.Text
	}
}

// ComparisonType returns the type in which values of two types are compared.
// Text and JSON take on the kind of what they meet.
func ComparisonType(x, y vec.Type) (vec.Type, error) {
	x, y = min(x, y), max(x, y)
	switch {
	case x == vec.Bool && y.IsText():
		return vec.Bool, nil
	case x.IsNumeric() && y.IsText():
		return vec.Float, nil
	case x.IsText() && y == vec.Date:
		// The text may hold a time of day, which a DATE would drop.
		return vec.DateTime, nil
	case x.IsText() && y.IsTemporal():
		return y, nil
	case x.IsNumeric() && y.IsTemporal():
		return vec.Null, fmt.Errorf("%s cannot be compared with %s", y, x)
	default:
		return CommonType(x, y), nil
	}
}
