package builtin

import (
	"math"

	"mqdb/internal/mq/value"
)

func numberFunctions() []entry {
	unary := func(name, help string, f func(float64) float64) entry {
		return entry{name, "number", help, func(c call) any { return f(c.number(0)) }}
	}
	return []entry{
		unary("abs", "The absolute value.", math.Abs),
		unary("round", "The nearest whole number, halves away from zero.", math.Round),
		unary("trunc", "The whole part.", math.Trunc),
		unary("ceil", "The number rounded up.", math.Ceil),
		unary("floor", "The number rounded down.", math.Floor),
		unary("sqrt", "The square root.", math.Sqrt),
		unary("exp", "e to the power of the number.", math.Exp),
		unary("ln", "The natural logarithm.", math.Log),
		unary("log10", "The logarithm to base 10.", math.Log10),
		{"pow", "base, exponent", "The power.", func(c call) any { return math.Pow(c.number(0), c.number(1)) }},
		{"nan", "", "Not a number.", func(call) any { return math.NaN() }},
		{"infinite", "", "Infinity.", func(call) any { return math.Inf(1) }},
		{"min", "a, b", "The lesser value. None is less than any other.", func(c call) any {
			return c.args[max(0, c.Compare(c.args[0], c.args[1]))]
		}},
		{"max", "a, b", "The greater value.", func(c call) any { return c.args[max(0, c.Compare(c.args[1], c.args[0]))] }},
		{"human_bytes", "size", "A size in powers of 1000, such as 1.5KB.", scaled(1000, "B", "KB", "MB", "GB", "TB", "PB")},
		{"human_size", "size", "A size in powers of 1024, such as 1.5K.", scaled(1024, "B", "K", "M", "G", "T", "P")},
	}
}

func scaled(base float64, units ...string) func(call) any {
	return func(c call) any {
		size, unit := c.number(0), 0
		for ; math.Abs(size) >= base && unit+1 < len(units); unit++ {
			size /= base
		}
		return string(value.AppendNumber(nil, math.Round(size*10)/10)) + units[unit]
	}
}
