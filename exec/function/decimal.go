package function

import (
	"fmt"

	"mqdb/internal/decimal"
	"mqdb/internal/vec"
)

// exactType returns the DECIMAL that holds every value of a type, if one does.
func exactType(t vec.Type) (_ vec.Type, exact bool) {
	const digitsOfInteger = 19
	switch t {
	case vec.Null, vec.Bool:
		return vec.DecimalOf(1, 0), true
	case vec.Int:
		return vec.DecimalOf(digitsOfInteger, 0), true
	default:
		return t, t.IsDecimal()
	}
}

// wholeDigits returns how many of a DECIMAL's digits are before the point.
func wholeDigits(t vec.Type) int { return t.Precision() - t.Scale() }

// decimalWith returns the DECIMAL with a scale, and with as many of the wanted whole digits as there is room for.
func decimalWith(whole, scale int) vec.Type {
	return vec.DecimalOf(min(max(whole+scale, 1), decimal.MaxDigits), scale)
}

// commonDecimal returns the type in which a DECIMAL meets another number: a DOUBLE, unless that is exact too.
func commonDecimal(x, y vec.Type) vec.Type {
	x, exactX := exactType(x)
	y, exactY := exactType(y)
	if !exactX || !exactY {
		return vec.Float
	}
	return decimalWith(max(wholeDigits(x), wholeDigits(y)), max(x.Scale(), y.Scale()))
}

// Holds reports whether a DECIMAL has room for every value of another exact type.
func Holds(t, other vec.Type) bool {
	other, _ = exactType(other)
	return wholeDigits(t) >= wholeDigits(other) && t.Scale() >= other.Scale()
}

// decimalRow gives the digits of row i at the result's scale. They may be more than its precision.
type decimalRow func(args []*vec.Vector, i int) (decimal.Int, error)

// decimalKernel makes a function with a DECIMAL result from its logic for one row.
func decimalKernel(result vec.Type, tooLarge func(args []*vec.Vector, i int) error, row decimalRow) Kernel {
	return func(a *vec.Arena, n int, args []*vec.Vector) (*vec.Vector, error) {
		out := vec.NewDecimals(a, result, n)
		out.Valid = vec.AllValid(a, args...)
		for i := range n {
			if out.IsNull(i) {
				continue
			}
			digits, err := row(args, i)
			if err == nil && !digits.Fits(result.Precision()) {
				err = tooLarge(args, i)
			}
			switch {
			case err == nil:
				out.SetDecimal(i, digits)
			case isNull(err):
				out.SetNull(a, i)
			default:
				return nil, err
			}
		}
		return out, nil
	}
}

// tooManyDigits returns digits that no DECIMAL holds.
func tooManyDigits() decimal.Int { return decimal.FromWords(1<<63-1, 0) }

func decimalOverflow(t vec.Type) error {
	return fmt.Errorf("overflow: the result does not fit in %s", t)
}

func perDecimalRow(params []vec.Type, result vec.Type, row decimalRow) Overload {
	tooLarge := func([]*vec.Vector, int) error { return decimalOverflow(result) }
	return Overload{Params: params, Result: result, Kernel: decimalKernel(result, tooLarge, row)}
}

// ofDecimals resolves an operator whose sides are exact, and not both integers.
func ofDecimals(resolve func(x, y vec.Type) (Overload, error)) rule {
	return func(args []Argument) (Overload, error) {
		if len(args) != 2 || !args[0].Type.IsDecimal() && !args[1].Type.IsDecimal() {
			return Overload{}, errNoRule
		}
		x, exactX := exactType(args[0].Type)
		y, exactY := exactType(args[1].Type)
		if !exactX || !exactY {
			return Overload{}, errNoRule
		}
		overload, err := resolve(x, y)
		// An integer's digits are read where they are, which spares the cast to 16 bytes.
		for i, param := range overload.Params {
			if args[i].Type == vec.Int && param.Scale() == 0 {
				overload.Params[i] = vec.Int
			}
		}
		return overload, err
	}
}

// narrowed runs a loop over integers for a result of up to 18 digits, which the types of the sides keep from overflowing.
func narrowed(params []vec.Type, result vec.Type, loop intLoop) Overload {
	return Overload{Params: params, Result: result, Kernel: func(a *vec.Arena, n int, args []*vec.Vector) (*vec.Vector, error) {
		out := strictResult(a, result, n, args)
		if loop(a, out, args[0].Ints[:n], args[1].Ints[:n]) {
			return nil, decimalOverflow(result)
		}
		return out, nil
	}}
}

// aligned returns row i of two sides at the greater of their scales.
func aligned(args []*vec.Vector, i int) (x, y decimal.Int) {
	more := args[1].Type.Scale() - args[0].Type.Scale()
	x, _ = args[0].Decimal(i).Raise(max(more, 0))
	y, _ = args[1].Decimal(i).Raise(max(-more, 0))
	return x, y
}

func addDecimals(narrow intLoop, wide func(x, y decimal.Int) decimal.Int) rule {
	return ofDecimals(func(x, y vec.Type) (Overload, error) {
		t := decimalWith(max(wholeDigits(x), wholeDigits(y))+1, max(x.Scale(), y.Scale()))
		if !t.IsText() {
			return narrowed(types(t, t), t, narrow), nil
		}
		return perDecimalRow(types(x, y), t, func(args []*vec.Vector, i int) (decimal.Int, error) { return wide(aligned(args, i)), nil }), nil
	})
}

func multiplyDecimals(x, y vec.Type) (Overload, error) {
	if x.Scale()+y.Scale() > decimal.MaxDigits {
		return Overload{}, fmt.Errorf("overflow: %s times %s has more than %d decimals; round() or CAST one side", x, y, decimal.MaxDigits)
	}
	t := decimalWith(wholeDigits(x)+wholeDigits(y), x.Scale()+y.Scale())
	if !t.IsText() {
		return narrowed(types(x, y), t, multiplyInts), nil
	}
	return perDecimalRow(types(x, y), t, func(args []*vec.Vector, i int) (decimal.Int, error) {
		return args[0].Decimal(i).Mul(args[1].Decimal(i)), nil
	}), nil
}

func divideDecimals(x, y vec.Type) (Overload, error) {
	// A quotient gains decimals only up to a point, so that a chain of them keeps room for whole digits.
	const gained, gainsUpTo = 6, 18
	scale := max(x.Scale(), y.Scale())
	scale = max(scale, min(scale+gained, gainsUpTo))
	return perDecimalRow(types(x, y), decimalWith(wholeDigits(x)+y.Scale(), scale), func(args []*vec.Vector, i int) (decimal.Int, error) {
		dividend, fits := args[0].Decimal(i).Raise(scale - x.Scale() + y.Scale())
		switch divisor := args[1].Decimal(i); {
		case divisor.IsZero():
			return divisor, errNull
		case !fits:
			return tooManyDigits(), nil
		default:
			return dividend.Div(divisor, decimal.Nearest), nil
		}
	}), nil
}

func remainderDecimals(x, y vec.Type) (Overload, error) {
	t := decimalWith(min(wholeDigits(x), wholeDigits(y)), max(x.Scale(), y.Scale()))
	return perDecimalRow(types(x, y), t, func(args []*vec.Vector, i int) (decimal.Int, error) {
		dividend, divisor := aligned(args, i)
		if divisor.IsZero() {
			return divisor, errNull
		}
		return dividend.Rem(divisor), nil
	}), nil
}

// ofDecimal resolves a function whose first argument is a DECIMAL, and that takes up to most.
func ofDecimal(most int, resolve func(t vec.Type, rest []Argument) Overload) rule {
	return func(args []Argument) (Overload, error) {
		if !firstType(args).IsDecimal() || len(args) > most {
			return Overload{}, errNoRule
		}
		return resolve(args[0].Type, args[1:]), nil
	}
}

func changeSign(f func(decimal.Int) decimal.Int) rule {
	return ofDecimal(1, func(t vec.Type, _ []Argument) Overload {
		return perDecimalRow(types(t), t, func(args []*vec.Vector, i int) (decimal.Int, error) { return f(args[0].Decimal(i)), nil })
	})
}

// roundDecimal resolves a rounding that takes up to most arguments. Its result
// has the decimals that are asked for, or all if their number varies by row.
func roundDecimal(most int, mode decimal.Rounding) rule {
	return ofDecimal(most, func(t vec.Type, rest []Argument) Overload {
		params, scale := types(t, vec.Int)[:1+len(rest)], 0
		if len(rest) > 0 {
			scale = t.Scale()
			if wanted := castConstants(rest, params[1:])[0]; wanted != nil {
				scale = int(min(max(wanted.Int, 0), int64(scale)))
			}
		}
		return perDecimalRow(params, decimalWith(wholeDigits(t)+1, scale), func(args []*vec.Vector, i int) (decimal.Int, error) {
			kept := int(min(max(intOr(args, 1, i, 0), -decimal.MaxDigits-1), int64(scale)))
			digits, _ := args[0].Decimal(i).Lower(t.Scale()-kept, mode).Raise(scale - kept)
			return digits, nil
		})
	})
}

// decimalOrder gives bytes that compare as exact numbers do, for those whose types no one DECIMAL holds.
func decimalOrder(args []Argument) (Overload, error) {
	t, _ := exactType(args[0].Type)
	return perTextRow(types(t), vec.Blob, func(dst []byte, args []*vec.Vector, i int) ([]byte, error) {
		digits, _ := args[0].Decimal(i).Raise(decimal.MaxDigits - t.Scale())
		return digits.AppendLongKey(dst), nil
	}), nil
}
