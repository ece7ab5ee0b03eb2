package function

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"mqdb/exec/function/internal/calendar"
	"mqdb/internal/vec"
)

// The functions in this file take a time as SQLite's do: the present if it is
// left out, and then changed by each modifier in turn.
func modifiedTimeFunctions() []Function {
	ofInstant := func(result vec.Type, f func(int64) int64) Overload {
		return perRow(nil, result, func(args []*vec.Vector, i int) (int64, error) { return f(args[0].Ints[i]), nil })
	}
	seconds, _ := calendar.ParsePart("epoch")
	return []Function{
		{
			Name: "date", Usage: "date([time [, modifier, ...]])", Help: "The DATE of a time, after modifiers such as '-7 days' or 'start of month'.",
			generic: afterModifiers(ofInstant(vec.Date, calendar.Days)),
		},
		{
			Name: "datetime", Usage: "datetime([time [, modifier, ...]])", Help: "Like date, but gives a DATETIME.",
			generic: afterModifiers(Overload{Result: vec.DateTime, Kernel: identity}),
		},
		{
			Name: "time", Usage: "time([time [, modifier, ...]])", Help: "Like date, but gives the time of day as text.",
			generic: afterModifiers(inLayout(time.TimeOnly)),
		},
		{
			Name: "unixepoch", Aliases: []string{"epoch", "unix_timestamp"}, Usage: "unixepoch([time [, modifier, ...]])",
			Help: "Like date, but gives whole seconds since 1970.", generic: afterModifiers(ofInstant(vec.Int, seconds)),
		},
		{
			Name: "julianday", Usage: "julianday([time [, modifier, ...]])", Help: "Like date, but gives the Julian day with its fraction.",
			generic: afterModifiers(perRow(nil, vec.Float, func(args []*vec.Vector, i int) (float64, error) {
				const startOf1970 = 2440587.5
				return float64(args[0].Ints[i])/calendar.Day + startOf1970, nil
			})),
		},
	}
}

func afterModifiers(last Overload) func([]Argument) (Overload, error) {
	return func(args []Argument) (Overload, error) {
		moment := modifiedTime(args)
		return Overload{Params: moment.Params, Result: last.Result, prepare: func(constants []*vec.Value) (Kernel, error) {
			instants, err := moment.prepare(constants)
			return func(a *vec.Arena, n int, args []*vec.Vector) (*vec.Vector, error) {
				times, err := instants(a, n, args)
				if err != nil {
					return nil, err
				}
				return last.Kernel(a, n, []*vec.Vector{times})
			}, err
		}}, nil
	}
}

// modifiedTime returns the function of a time and its modifiers that gives a DATETIME.
func modifiedTime(args []Argument) Overload {
	params, start, skipped := slices.Repeat(types(vec.Text), len(args)), Kernel(identity), 1
	switch {
	case len(args) == 0:
		now := vec.Value{Type: vec.DateTime, Int: presentSecond(time.Now())}
		start = func(a *vec.Arena, n int, _ []*vec.Vector) (*vec.Vector, error) { return vec.Repeat(a, now, n), nil }
	case len(args) > 1 && args[1].Constant != nil && strings.EqualFold(args[1].Constant.Text, "unixepoch"):
		params[0], start, skipped = vec.Float, rowKernel(vec.DateTime, fromEpoch), 2
	default:
		params[0] = vec.DateTime
	}
	apply := compiledRow(nil, vec.DateTime, compilerOf(1, parseModifier), func(_ *scratch, m modifier, args []*vec.Vector, i int) (int64, error) {
		return m(args[0].Ints[i])
	})
	return Overload{Params: params, Result: vec.DateTime, prepare: func(constants []*vec.Value) (Kernel, error) {
		var steps []Kernel
		for _, constant := range constants[min(skipped, len(constants)):] {
			step, err := apply.prepare([]*vec.Value{nil, constant})
			if err != nil {
				return nil, err
			}
			steps = append(steps, step)
		}
		return func(a *vec.Arena, n int, args []*vec.Vector) (*vec.Vector, error) {
			times, err := start(a, n, args[:min(len(args), 1)])
			for k := 0; k < len(steps) && err == nil; k++ {
				times, err = steps[k](a, n, []*vec.Vector{times, args[skipped+k]})
			}
			return times, err
		}, nil
	}}
}

type modifier func(instant int64) (int64, error)

func parseModifier(text string) (modifier, error) {
	words := strings.Fields(strings.ToLower(text))
	switch {
	case len(words) == 3 && words[0] == "start" && words[1] == "of":
		unit, err := calendar.ParseUnit(words[2])
		return unit.Truncate, err
	case len(words) == 2 && words[0] == "weekday":
		if wanted, ok := smallNatural(words[1]); ok && wanted < 7 {
			weekday, err := calendar.ParsePart("dow")
			return func(instant int64) (int64, error) {
				return calendar.Check(instant + (wanted-weekday(instant)+7)%7*calendar.Day)
			}, err
		}
	case len(words) == 2:
		if n, ok := parseFloat(words[0]); ok {
			unit, err := calendar.ParseUnit(words[1])
			return func(instant int64) (int64, error) { return unit.Add(instant, n) }, err
		}
	}
	return nil, fmt.Errorf("%s is not a modifier like '+1 day', 'start of month', 'weekday 0' or, first after a number, 'unixepoch'", preview(text))
}
