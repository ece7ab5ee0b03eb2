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
	case from.IsDecimal() && to == vec.Float:
		return 2
	case from.IsDecimal() && to.IsNumeric():
		return 9
	case to == vec.Blob && from.IsString():
		return 11
	case from.IsNumeric() && to.IsNumeric() && from < to, from.IsTemporal() && to.IsTemporal() && from < to:
		return int(to - from)
	case from == vec.JSON && to == vec.Float, from.IsTemporal() && to.IsTemporal():
		return 4
	case from == vec.JSON && to == vec.Text:
		return 5
	case to == vec.JSON, from.IsString() && to == vec.DateTime:
		return 6
	case to == vec.Text, from.IsString() && to.IsTemporal():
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
	case x == y, x == vec.Null, x.IsNumeric() && (y.IsNumeric() || y == vec.JSON), x.IsTemporal() && y.IsTemporal():
		return y
	case y.IsDecimal() && (x.IsNumeric() || x.IsDecimal()):
		return commonDecimal(x, y)
	case y.IsDecimal() && x == vec.JSON:
		return x
	default:
		return vec.Text
	}
}

// ComparisonType returns the type in which values of two types are compared.
// Text and JSON take on the kind of what they meet.
func ComparisonType(x, y vec.Type) (vec.Type, error) {
	x, y = min(x, y), max(x, y)
	switch {
	case x == y, x == vec.Null:
		return y, nil
	case x == vec.Bool && y.IsString():
		return vec.Bool, nil
	case x.IsNumeric() && y.IsString(), x.IsString() && y.IsDecimal():
		return vec.Float, nil
	case x.IsString() && y == vec.Date:
		// The text may hold a time of day, which a DATE would drop.
		return vec.DateTime, nil
	case x.IsString() && !y.IsString():
		return y, nil
	case x == vec.Blob && (y == vec.UUID || y.IsEmbedding()):
		return x, nil
	case x.IsEmbedding() && y.IsEmbedding():
		return vec.Null, wrongDimension(y.Dimension(), x.Dimension())
	case !x.IsString() && CommonType(x, y) == vec.Text:
		return vec.Null, fmt.Errorf("%s cannot be compared with %s", y, x)
	default:
		return CommonType(x, y), nil
	}
}
