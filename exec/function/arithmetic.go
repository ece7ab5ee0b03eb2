package function

import (
	"errors"
	"math"
	"math/bits"

	"mqdb/internal/decimal"
	"mqdb/internal/vec"
)

var (
	errOverflow       = errors.New("integer overflow: the result does not fit in 64 bits")
	errDoubleOverflow = errors.New("overflow: the result is too large for a double")
)

// finite returns a result, with an error if it is infinite though neither x nor y was.
func finite(result, x, y float64) (float64, error) {
	if math.IsInf(result, 0) && !math.IsInf(x, 0) && !math.IsInf(y, 0) {
		return 0, errDoubleOverflow
	}
	return result, nil
}

func arithmeticOperators() []Function {
	return []Function{
		{
			Name: "+", Exact: true, generic: either(addDecimals(addInts, decimal.Int.Add), dateArithmetic(1)),
			overloads: []Overload{checked(addInts), floating(addFloats)},
		},
		{
			Name: "-", Exact: true, generic: either(addDecimals(subtractInts, decimal.Int.Sub), dateArithmetic(-1)),
			overloads: []Overload{checked(subtractInts), floating(subtractFloats)},
		},
		{Name: "*", Exact: true, generic: ofDecimals(multiplyDecimals), overloads: []Overload{checked(multiplyInts), floating(multiplyFloats)}},
		{Name: "/", Exact: true, generic: ofDecimals(divideDecimals), overloads: []Overload{checked(divideInts), floating(divideFloats)}},
		{Name: "%", Exact: true, generic: ofDecimals(remainderDecimals), overloads: remainders()},
		{Name: "negate", Exact: true, generic: changeSign(decimal.Int.Neg), overloads: []Overload{
			perRow(types(vec.Int), vec.Int, func(args []*vec.Vector, i int) (int64, error) {
				return negate(args[0].Ints[i])
			}),
			perRow(types(vec.Float), vec.Float, func(args []*vec.Vector, i int) (float64, error) {
				return 0 - args[0].Floats[i], nil
			}),
		}},
		{Name: "&", overloads: bitwise(func(x, y int64) int64 { return x & y })},
		{Name: "|", overloads: bitwise(func(x, y int64) int64 { return x | y })},
		{Name: "xor", overloads: bitwise(func(x, y int64) int64 { return x ^ y })},
		{Name: "<<", overloads: bitwise(shift)},
		{Name: ">>", overloads: bitwise(func(x, y int64) int64 { return shift(x, -max(y, -64)) })},
	}
}

func remainders() []Overload { return []Overload{checked(remainderInts), floating(remainderFloats)} }

func negate(x int64) (int64, error) {
	if x == math.MinInt64 {
		return 0, errOverflow
	}
	return -x, nil
}

// intLoop computes out from x and y. It returns true if a row that is not NULL overflowed.
type intLoop func(a *vec.Arena, out *vec.Vector, x, y []int64) (overflow bool)

func checked(loop intLoop) Overload {
	kernel := func(a *vec.Arena, n int, args []*vec.Vector) (*vec.Vector, error) {
		out := strictResult(a, vec.Int, n, args)
		if loop(a, out, args[0].Ints[:n], args[1].Ints[:n]) {
			return nil, errOverflow
		}
		return out, nil
	}
	return Overload{Params: types(vec.Int, vec.Int), Result: vec.Int, Kernel: kernel}
}

func addInts(_ *vec.Arena, out *vec.Vector, x, y []int64) bool {
	results, y := out.Ints[:len(x)], y[:len(x)]
	for i := range x {
		results[i] = x[i] + y[i]
		if (x[i]^results[i])&(y[i]^results[i]) < 0 && !out.IsNull(i) {
			return true
		}
	}
	return false
}

func subtractInts(_ *vec.Arena, out *vec.Vector, x, y []int64) bool {
	results, y := out.Ints[:len(x)], y[:len(x)]
	for i := range x {
		results[i] = x[i] - y[i]
		if (x[i]^y[i])&(x[i]^results[i]) < 0 && !out.IsNull(i) {
			return true
		}
	}
	return false
}

func multiplyInts(_ *vec.Arena, out *vec.Vector, x, y []int64) bool {
	results, y := out.Ints[:len(x)], y[:len(x)]
	for i := range x {
		high, low := bits.Mul64(uint64(x[i]), uint64(y[i]))
		signedHigh := int64(high) - x[i]>>63&y[i] - y[i]>>63&x[i]
		results[i] = int64(low)
		if signedHigh != results[i]>>63 && !out.IsNull(i) {
			return true
		}
	}
	return false
}

func divideInts(a *vec.Arena, out *vec.Vector, x, y []int64) bool {
	for i := range x {
		switch {
		case y[i] == 0:
			out.SetNull(a, i)
		case y[i] == -1 && x[i] == math.MinInt64 && !out.IsNull(i):
			return true
		default:
			out.Ints[i] = x[i] / y[i]
		}
	}
	return false
}

func remainderInts(a *vec.Arena, out *vec.Vector, x, y []int64) bool {
	for i := range x {
		if y[i] == 0 {
			out.SetNull(a, i)
		} else {
			out.Ints[i] = x[i] % y[i]
		}
	}
	return false
}

// floating makes an operator whose loop marks an undefined result, which is NULL, with NaN.
func floating(loop func(out, x, y []float64)) Overload {
	kernel := func(a *vec.Arena, n int, args []*vec.Vector) (*vec.Vector, error) {
		out := strictResult(a, vec.Float, n, args)
		loop(out.Floats, args[0].Floats, args[1].Floats)
		for i, result := range out.Floats {
			if math.Abs(result) <= math.MaxFloat64 || out.IsNull(i) {
				continue
			}
			if math.IsNaN(result) {
				out.SetNull(a, i)
			} else if _, err := finite(result, args[0].Floats[i], args[1].Floats[i]); err != nil {
				return nil, err
			}
		}
		return out, nil
	}
	return Overload{Params: types(vec.Float, vec.Float), Result: vec.Float, Kernel: kernel}
}

func addFloats(out, x, y []float64) {
	for i := range out {
		out[i] = x[i] + y[i]
	}
}

func subtractFloats(out, x, y []float64) {
	for i := range out {
		out[i] = x[i] - y[i]
	}
}

func multiplyFloats(out, x, y []float64) {
	for i := range out {
		out[i] = x[i] * y[i]
	}
}

func divideFloats(out, x, y []float64) {
	for i := range out {
		out[i] = x[i] / y[i]
		if y[i] == 0 {
			out[i] = math.NaN()
		}
	}
}

func remainderFloats(out, x, y []float64) {
	for i := range out {
		out[i] = math.Mod(x[i], y[i])
	}
}

func bitwise(op func(x, y int64) int64) []Overload {
	return []Overload{perRow(types(vec.Int, vec.Int), vec.Int, func(args []*vec.Vector, i int) (int64, error) {
		return op(args[0].Ints[i], args[1].Ints[i]), nil
	})}
}

// shift moves x left by n bits, or right if n is negative.
func shift(x, n int64) int64 {
	if n < 0 {
		return x >> -max(n, -64)
	}
	return x << n
}
