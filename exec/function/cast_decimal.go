package function

import (
	"fmt"
	"strings"

	"mqdb/internal/decimal"
	"mqdb/internal/vec"
)

// castToDecimal rounds to the scale, a half going away from zero. It returns nil if there is no such cast.
func castToDecimal(from, to vec.Type, lenient bool) Kernel {
	var row decimalRow
	switch exact, isExact := exactType(from); {
	case isExact && !from.IsText() && !to.IsText() && Holds(to, exact):
		return widenDecimal(to, to.Scale()-exact.Scale())
	case isExact && exact.Scale() > to.Scale():
		row = func(args []*vec.Vector, i int) (decimal.Int, error) {
			return args[0].Decimal(i).Lower(exact.Scale()-to.Scale(), decimal.Nearest), nil
		}
	case isExact:
		row = func(args []*vec.Vector, i int) (decimal.Int, error) {
			digits, _ := args[0].Decimal(i).Raise(to.Scale() - exact.Scale())
			return digits, nil
		}
	case from == vec.Float:
		row = func(args []*vec.Vector, i int) (decimal.Int, error) {
			return orTooMany(decimal.FromFloat(args[0].Floats[i], to.Scale())), nil
		}
	case from.IsString():
		row = func(args []*vec.Vector, i int) (decimal.Int, error) { return parseDecimal(args[0], i, to, lenient) }
	default:
		return nil
	}
	return decimalKernel(to, func(args []*vec.Vector, i int) error {
		if lenient {
			return errNull
		}
		return unfitError{fmt.Errorf("overflow: %s does not fit in %s", Quote(args[0].Value(i)), to)}
	}, row)
}

// widenDecimal appends zeros to digits in Ints, where there is room for them.
func widenDecimal(to vec.Type, zeros int) Kernel {
	unit := int64(1)
	for range zeros {
		unit *= 10
	}
	return func(a *vec.Arena, n int, args []*vec.Vector) (*vec.Vector, error) {
		if unit == 1 {
			return args[0].As(to), nil
		}
		out := strictResult(a, to, n, args)
		for i, digits := range args[0].Ints[:n] {
			out.Ints[i] = digits * unit
		}
		return out, nil
	}
}

func orTooMany(digits decimal.Int, fits bool) decimal.Int {
	if !fits {
		return tooManyDigits()
	}
	return digits
}

func parseDecimal(v *vec.Vector, i int, to vec.Type, lenient bool) (decimal.Int, error) {
	text := v.Text(i)
	if v.Type == vec.JSON {
		text = strings.Trim(text, `"`)
	}
	written, ok := decimal.Scan(strings.TrimSpace(text))
	if !ok {
		return decimal.Int{}, invalid(lenient || v.Type == vec.JSON, text, to)
	}
	return orTooMany(written.At(to.Scale())), nil
}

// castFromDecimal gives the cast to a BOOLEAN, an INTEGER or a DOUBLE.
func castFromDecimal(from, to vec.Type, lenient bool) Kernel {
	switch to {
	case vec.Float:
		return rowKernel(to, func(args []*vec.Vector, i int) (float64, error) { return args[0].Decimal(i).Float(from.Scale()), nil })
	case vec.Int:
		return rowKernel(to, func(args []*vec.Vector, i int) (int64, error) {
			n, fits := args[0].Decimal(i).Lower(from.Scale(), decimal.TowardZero).Int64()
			if !fits {
				return 0, nullIf(lenient, errOverflow)
			}
			return n, nil
		})
	default:
		return rowKernel(to, func(args []*vec.Vector, i int) (int64, error) { return vec.Bit(!args[0].Decimal(i).IsZero()), nil })
	}
}

// ExactValue returns the number that a text spells as a DECIMAL of just its size, if one is large enough.
func ExactValue(text string) (_ vec.Value, ok bool) {
	written, ok := decimal.Scan(text)
	precision, scale := written.Size()
	if !ok || precision > decimal.MaxDigits {
		return vec.Value{}, false
	}
	value, err := CastValue(vec.TextValue(text), vec.DecimalOf(precision, scale))
	return value, err == nil
}
