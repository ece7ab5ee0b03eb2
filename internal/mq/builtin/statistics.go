package builtin

import (
	"math"
	"slices"

	"mqdb/internal/mq/value"
)

func statisticsFunctions() []entry {
	return []entry{
		{"sum", "numbers", "The total.", func(c call) any { return total(c.numbers()) }},
		{"sum_by", "array, f", "The total of f of each member.", func(c call) any {
			return total(mapped(mapped(c.array(0), c.callback(1)), toNumber))
		}},
		{"mean", "numbers", "The average. Like the other statistics it is None for no numbers.", statistic(mean)},
		{"geomean", "numbers", "The geometric mean.", statistic(func(xs []float64) float64 { return math.Exp(mean(mapped(xs, math.Log))) })},
		{"variance", "numbers", "The variance of the population.", statistic(variance)},
		{"stddev", "numbers", "The standard deviation of the population.", statistic(deviation)},
		{"percentile", "numbers, fraction", "The value that a fraction from 0 to 1 lies below, interpolated.", func(c call) any {
			fraction := c.number(1)
			if !(0 <= fraction && fraction <= 1) {
				c.fail("the fraction must be from 0 to 1")
			}
			return statistic(func(xs []float64) float64 { return percentile(xs, fraction) })(c)
		}},
		{"mode", "array", "The most frequent members.", mode},
		{"describe", "numbers", "A dict of count, min, max, mean, variance, stddev and median.", func(c call) any {
			xs := c.numbers()
			if len(xs) == 0 {
				return nil
			}
			return value.NewDict("count", float64(len(xs)), "min", slices.Min(xs), "max", slices.Max(xs), "mean", mean(xs),
				"variance", variance(xs), "stddev", deviation(xs), "median", percentile(xs, 0.5))
		}},
	}
}

func (c call) numbers() []float64 { return mapped(c.array(0), toNumber) }

func statistic(f func([]float64) float64) func(call) any {
	return orNone(func(c call) any {
		if xs := c.numbers(); len(xs) > 0 {
			return f(xs)
		}
		return nil
	})
}

func total(xs []float64) (sum float64) {
	for _, x := range xs {
		sum += x
	}
	return sum
}

func mean(xs []float64) float64 { return total(xs) / float64(len(xs)) }

func variance(xs []float64) float64 {
	middle := mean(xs)
	return mean(mapped(xs, func(x float64) float64 { return (x - middle) * (x - middle) }))
}

func deviation(xs []float64) float64 { return math.Sqrt(variance(xs)) }

func percentile(xs []float64, fraction float64) float64 {
	slices.Sort(xs)
	below, share := math.Modf(fraction * float64(len(xs)-1))
	if i := int(below); share > 0 {
		return xs[i] + share*(xs[i+1]-xs[i])
	}
	return xs[int(below)]
}

func mode(c call) any {
	groups, most := grouped(c.array(0), c.Identity).Values(), 0
	for _, group := range groups {
		most = max(most, length(group))
	}
	return mapped(filtered(groups, func(group any) bool { return length(group) == most }),
		func(group any) any { return group.(value.Array)[0] })
}
