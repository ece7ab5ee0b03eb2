package function

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"mqdb/exec/function/internal/calendar"
	"mqdb/internal/vec"
)

func timeFunctions() []Function {
	return append([]Function{
		{
			Name: "now", Aliases: []string{"current_timestamp"}, Usage: "now()", Help: "The date and time in UTC, to the second, when the statement began.",
			Clock: func(now time.Time) vec.Value { return vec.Value{Type: vec.DateTime, Int: presentSecond(now)} },
		},
		{
			Name: "current_date", Aliases: []string{"today", "curdate"}, Usage: "current_date", Help: "The date in UTC.",
			Clock: func(now time.Time) vec.Value { return vec.Value{Type: vec.Date, Int: calendar.Days(now.UnixMicro())} },
		},
		{
			Name: "current_time", Aliases: []string{"curtime"}, Usage: "current_time", Help: "The time of day in UTC, as text.",
			Clock: func(now time.Time) vec.Value { return vec.TextValue(now.UTC().Format(time.TimeOnly)) },
		},
		{
			Name: "make_date", Usage: "make_date(year, month, day)", Help: "The date with these parts.",
			overloads: []Overload{perRow(types(vec.Int, vec.Int, vec.Int), vec.Date, makeDate)},
		},
		{
			Name: "to_timestamp", Aliases: []string{"from_unixtime"}, Usage: "to_timestamp(seconds)", Help: "The time so many seconds after the start of 1970.",
			overloads: []Overload{perRow(types(vec.Float), vec.Timestamp, fromEpoch)},
		},
		{
			Name: "date_add", Usage: "date_add(time, n, unit)", Help: "The time n units later. Also written time + INTERVAL n unit.",
			generic: resolveDateAdd,
		},
		{
			Name: "date_diff", Aliases: []string{"datediff"}, Usage: "date_diff(unit, from, to), datediff(to, from)",
			Help: "How many starts of the unit lie between two times; days if no unit is given.",
			overloads: []Overload{
				compiledRow(types(vec.Text, vec.DateTime, vec.DateTime), vec.Int, compilerOf(0, calendar.ParseUnit),
					func(_ *scratch, unit calendar.Unit, args []*vec.Vector, i int) (int64, error) {
						return unit.Between(args[1].Ints[i], args[2].Ints[i]), nil
					}),
				daysBetween(),
			},
		},
		{
			Name: "date_trunc", Usage: "date_trunc(unit, time)", Help: "The start of the year, month, week (a Monday) or other unit that the time is in.",
			generic: resolveDateTrunc,
		},
		{Name: "last_day", Usage: "last_day(time)", Help: "The last day of the month.", overloads: []Overload{perRow(types(vec.Date), vec.Date, lastDay)}},
		{
			Name: "date_part", Usage: "date_part(part, time)", Help: "A unit, dow, isodow, doy, isoyear or epoch of the time. Also written EXTRACT(part FROM time).",
			overloads: []Overload{compiledRow(types(vec.Text, vec.DateTime), vec.Int, compilerOf(0, calendar.ParsePart),
				func(_ *scratch, part calendar.Part, args []*vec.Vector, i int) (int64, error) {
					return part(args[1].Ints[i]), nil
				})},
		},
	},
		partFunction("year", "The year."),
		partFunction("quarter", "The quarter, from 1 to 4."),
		partFunction("month", "The month, from 1 to 12."),
		partFunction("week", "The ISO week, from 1 to 53.", "weekofyear"),
		partFunction("day", "The day of the month.", "dayofmonth"),
		partFunction("dayofweek", "The weekday, from 0 for Sunday to 6."),
		partFunction("dayofyear", "The day of the year, from 1."),
		partFunction("hour", "The hour, from 0 to 23."),
		partFunction("minute", "The minute."),
		partFunction("second", "The second, without its fraction."),
	)
}

func presentSecond(now time.Time) int64 { return now.Unix() * calendar.Second }

func partFunction(name, help string, aliases ...string) Function {
	part, _ := calendar.ParsePart(name)
	take := perRow(types(vec.DateTime), vec.Int, func(args []*vec.Vector, i int) (int64, error) { return part(args[0].Ints[i]), nil })
	return Function{Name: name, Aliases: aliases, Usage: name + "(time)", Help: help, overloads: []Overload{take}}
}

func makeDate(args []*vec.Vector, i int) (int64, error) {
	year, month, day := args[0].Ints[i], args[1].Ints[i], args[2].Ints[i]
	t := time.Date(int(year), time.Month(month), int(day), 0, 0, 0, 0, time.UTC)
	if year < 0 || year > 9999 || int64(t.Month()) != month || int64(t.Day()) != day {
		return 0, fmt.Errorf("there is no date with year %d, month %d and day %d", year, month, day)
	}
	return calendar.Days(t.UnixMicro()), nil
}

func fromEpoch(args []*vec.Vector, i int) (int64, error) {
	micros, err := truncateToInt(math.Round(args[0].Floats[i] * calendar.Second))
	if err != nil {
		return 0, calendar.ErrRange
	}
	return calendar.Check(micros)
}

func lastDay(args []*vec.Vector, i int) (int64, error) {
	year, month, _ := time.UnixMicro(args[0].Ints[i] * calendar.Day).UTC().Date()
	return calendar.Days(time.Date(year, month+1, 0, 0, 0, 0, 0, time.UTC).UnixMicro()), nil
}

// timeType returns the type in which a function that moves an argument takes and gives it.
func timeType(arg Argument, staysDate bool) vec.Type {
	switch {
	case staysDate && isDate(arg):
		return vec.Date
	case arg.Type == vec.Timestamp:
		return vec.Timestamp
	default:
		return vec.DateTime
	}
}

// microsIn returns the length of what a type's values count.
func microsIn(t vec.Type) int64 {
	if t == vec.Date {
		return calendar.Day
	}
	return 1
}

func resolveDateAdd(args []Argument) (Overload, error) {
	if len(args) != 3 {
		return Overload{}, errNoRule
	}
	n, name := args[1], args[2].Constant
	wholeDays := name != nil && n.Type.Scale() == 0 && (n.Type != vec.Float || n.Constant != nil && n.Constant.Float == math.Trunc(n.Constant.Float))
	if wholeDays {
		unit, _ := calendar.ParseUnit(name.Text)
		wholeDays = unit.WholeDays()
	}
	t := timeType(args[0], wholeDays)
	scale := microsIn(t)
	add := func(_ *scratch, unit calendar.Unit, args []*vec.Vector, i int) (int64, error) {
		moved, err := unit.Add(args[0].Ints[i]*scale, args[1].Floats[i])
		if moved%scale != 0 {
			return 0, errors.New("a part of a day cannot be added to a DATE: cast it to DATETIME first")
		}
		return moved / scale, err
	}
	return compiledRow(types(t, vec.Float, vec.Text), t, compilerOf(2, calendar.ParseUnit), add), nil
}

func resolveDateTrunc(args []Argument) (Overload, error) {
	if len(args) != 2 {
		return Overload{}, errNoRule
	}
	t := timeType(args[1], true)
	scale := microsIn(t)
	truncate := func(_ *scratch, unit calendar.Unit, args []*vec.Vector, i int) (int64, error) {
		start, err := unit.Truncate(args[1].Ints[i] * scale)
		return start / scale, err
	}
	return compiledRow(types(vec.Text, t), t, compilerOf(0, calendar.ParseUnit), truncate), nil
}

func daysBetween() Overload {
	return perRow(types(vec.Date, vec.Date), vec.Int, func(args []*vec.Vector, i int) (int64, error) {
		return args[0].Ints[i] - args[1].Ints[i], nil
	})
}

// dateArithmetic resolves + (with sign 1) and - where a side is a date. It is a
// rule because overloads would draw in text and JSON that are meant as numbers.
func dateArithmetic(sign int64) func([]Argument) (Overload, error) {
	return func(args []Argument) (Overload, error) {
		at := slices.IndexFunc(args, func(arg Argument) bool { return arg.Type.IsTemporal() })
		if at < 0 {
			return Overload{}, errNoRule
		}
		other := args[1-at].Type
		switch {
		case args[at].Type != vec.Date || other.IsTemporal() && other != vec.Date:
			return Overload{}, errors.New("a time is moved with INTERVAL n unit, and date_diff(unit, from, to) measures between two")
		case sign < 0 && (other == vec.Date || other.IsString()):
			return daysBetween(), nil
		case other == vec.Date || other == vec.Float || other.Scale() > 0 || sign < 0 && at == 1:
			return Overload{}, errNoRule
		}
		params := types(vec.Int, vec.Int)
		params[at] = vec.Date
		return perRow(params, vec.Date, func(args []*vec.Vector, i int) (int64, error) {
			const beyondAnyDate = 1 << 24
			days := args[at].Ints[i] + sign*min(max(args[1-at].Ints[i], -beyondAnyDate), beyondAnyDate)
			_, err := calendar.Check(days * calendar.Day)
			return days, err
		}), nil
	}
}
