package function

import (
	"math"
	"math/rand/v2"

	"mqdb/internal/decimal"
	"mqdb/internal/vec"
)

func numberFunctions() []Function {
	unchanged := Overload{Params: types(vec.Int), Result: vec.Int, Kernel: identity}
	ofDouble := func(name, help string, f func(float64) float64) Function {
		return Function{Name: name, Usage: name + "(number)", Help: help, overloads: []Overload{unary(f)}}
	}
	return []Function{
		{
			Name: "abs", Usage: "abs(number)", Help: "The number without its sign.",
			overloads: []Overload{perRow(types(vec.Int), vec.Int, absolute), unary(math.Abs)}, generic: changeSign(decimal.Int.Abs),
		},
		{
			Name: "sign", Usage: "sign(number)", Help: "-1, 0 or 1.",
			overloads: []Overload{perRow(types(vec.Float), vec.Int, func(args []*vec.Vector, i int) (int64, error) {
				return vec.Bit(args[0].Floats[i] > 0) - vec.Bit(args[0].Floats[i] < 0), nil
			})},
		},
		{
			Name: "round", Usage: "round(number [, decimals])", Help: "The nearest number with so many decimals (0 by default), a half going away from zero.",
			overloads: rounding(true), generic: roundDecimal(2, decimal.Nearest),
		},
		{
			Name: "trunc", Aliases: []string{"truncate"}, Usage: "trunc(number [, decimals])", Help: "The number cut to so many decimals (0 by default).",
			overloads: rounding(false), generic: roundDecimal(2, decimal.TowardZero),
		},
		{
			Name: "ceil", Aliases: []string{"ceiling"}, Usage: "ceil(number)", Help: "The least whole number that is not below it.",
			overloads: []Overload{unchanged, unary(func(x float64) float64 { return 0 - math.Floor(-x) })}, generic: roundDecimal(1, decimal.Up),
		},
		{
			Name: "floor", Usage: "floor(number)", Help: "The greatest whole number that is not above it.",
			overloads: []Overload{unchanged, unary(math.Floor)}, generic: roundDecimal(1, decimal.Down),
		},
		{
			Name: "mod", Usage: "mod(x, y)", Help: "The remainder of x / y, with the sign of x. Also written x % y.",
			Exact: true, overloads: remainders(), generic: ofDecimals(remainderDecimals),
		},
		{Name: "power", Aliases: []string{"pow"}, Usage: "power(x, y)", Help: "x to the power of y.", overloads: []Overload{ofTwo(power)}},
		ofDouble("sqrt", "The square root.", math.Sqrt),
		ofDouble("cbrt", "The cube root.", math.Cbrt),
		ofDouble("exp", "e to the power of the number.", math.Exp),
		ofDouble("ln", "The natural logarithm.", naturalLog),
		{
			Name: "log", Usage: "log([base,] number)", Help: "The logarithm, to base 10 by default.",
			overloads: []Overload{unary(log10), ofTwo(logarithm)},
		},
		ofDouble("log10", "The logarithm to base 10.", log10),
		ofDouble("log2", "The logarithm to base 2.", func(x float64) float64 { return logarithm(2, x) }),
		{
			Name: "pi", Usage: "pi()", Help: "3.14159…",
			overloads: []Overload{perRow(nil, vec.Float, func([]*vec.Vector, int) (float64, error) { return math.Pi, nil })},
		},
		ofDouble("sin", "The sine of an angle in radians.", math.Sin),
		ofDouble("cos", "The cosine.", math.Cos),
		ofDouble("tan", "The tangent.", math.Tan),
		ofDouble("asin", "The angle that has this sine.", math.Asin),
		ofDouble("acos", "The angle that has this cosine.", math.Acos),
		ofDouble("atan", "The angle that has this tangent.", math.Atan),
		{Name: "atan2", Usage: "atan2(y, x)", Help: "The angle of the point (x, y).", overloads: []Overload{ofTwo(math.Atan2)}},
		ofDouble("degrees", "An angle in radians, in degrees.", func(x float64) float64 { return x * (180 / math.Pi) }),
		ofDouble("radians", "An angle in degrees, in radians.", func(x float64) float64 { return x * (math.Pi / 180) }),
		{
			Name: "random", Aliases: []string{"rand"}, Usage: "random()", Help: "A random double from 0 up to 1.", Volatile: true,
			overloads: []Overload{perRow(nil, vec.Float, func([]*vec.Vector, int) (float64, error) { return rand.Float64(), nil })},
		},
	}
}

func unary(f func(float64) float64) Overload {
	return perRow(types(vec.Float), vec.Float, func(args []*vec.Vector, i int) (float64, error) {
		return finite(f(args[0].Floats[i]), args[0].Floats[i], 0)
	})
}

func ofTwo(f func(x, y float64) float64) Overload {
	return perRow(types(vec.Float, vec.Float), vec.Float, func(args []*vec.Vector, i int) (float64, error) {
		x, y := args[0].Floats[i], args[1].Floats[i]
		return finite(f(x, y), x, y)
	})
}

func absolute(args []*vec.Vector, i int) (int64, error) {
	if n := args[0].Ints[i]; n >= 0 {
		return n, nil
	}
	return negate(args[0].Ints[i])
}

func power(x, y float64) float64 {
	if x == 0 && y < 0 {
		return math.NaN() // a division by zero
	}
	return math.Pow(x, y)
}

func naturalLog(x float64) float64 {
	if x <= 0 {
		return math.NaN()
	}
	return math.Log(x)
}

func log10(x float64) float64 { return logarithm(10, x) }

// logarithm is exact for whole powers, where a quotient of logarithms often falls just short.
func logarithm(base, x float64) float64 {
	if base == 1 {
		return math.NaN()
	}
	result := naturalLog(x) / naturalLog(base)
	if whole := math.Round(result); math.Abs(result-whole) < 1e-9 && math.Pow(base, whole) == x {
		return whole
	}
	return result
}

func rounding(nearest bool) []Overload {
	ints := perRow(types(vec.Int, vec.Int), vec.Int, func(args []*vec.Vector, i int) (int64, error) {
		return roundInt(args[0].Ints[i], intOr(args, 1, i, 0), nearest)
	})
	doubles := perRow(types(vec.Float, vec.Int), vec.Float, func(args []*vec.Vector, i int) (float64, error) {
		x := args[0].Floats[i]
		size := roundSize(math.Abs(x), int(min(max(intOr(args, 1, i, 0), -400), 400)), nearest)
		if x < 0 {
			size = 0 - size
		}
		return finite(size, x, 0)
	})
	return append(optional(1, ints), optional(1, doubles)...)
}

func roundInt(n, decimals int64, nearest bool) (int64, error) {
	const mostDigits = 19
	if decimals >= 0 {
		return n, nil
	}
	if decimals < -mostDigits {
		return 0, nil
	}
	size, unit := uint64(max(n, -n)), uint64(math.Pow10(int(-decimals)))
	rest := size % unit
	if size -= rest; nearest && rest >= unit/2 {
		size += unit
	}
	if size > math.MaxInt64 {
		return 0, errOverflow
	}
	return int64(size) * (1 - 2*vec.Bit(n < 0)), nil
}

// roundSize rounds the decimal that a double is written as, not the binary fraction
// that stands for it: 2.675 rounds up, and 0.29 cut to two decimals is still 0.29.
func roundSize(size float64, decimals int, nearest bool) float64 {
	scale := math.Pow10(max(decimals, -decimals))
	scaled, unscale := size*scale, func(n float64) float64 { return n / scale }
	if decimals < 0 {
		scaled, unscale = size/scale, func(n float64) float64 { return n * scale }
	}
	if scaled >= 1<<52 || math.IsNaN(scaled) {
		return size
	}
	n := math.Floor(scaled)
	switch {
	case nearest && unscale(n+0.5) <= size, unscale(n+1) <= size:
		n++
	case !nearest && unscale(n) > size:
		n--
	}
	if n == 0 {
		return 0
	}
	return unscale(n)
}
