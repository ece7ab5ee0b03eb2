package function

import (
	"fmt"
	"strings"
	"time"

	"mqdb/exec/function/internal/calendar"
	"mqdb/internal/vec"
)

func timeTextFunctions() []Function {
	twoTexts := types(vec.Text, vec.Text)
	return []Function{
		{
			Name: "strftime", Usage: "strftime(format, time [, modifier, ...]), strftime(time, format)",
			Help: "The time written in a format such as '%Y-%m-%d %H:%M:%S'.", generic: resolveStrftime,
		},
		{
			Name: "date_format", Usage: "date_format(time, format)", Help: "The time written in a MySQL format such as '%Y-%m-%d %H:%i:%s'.",
			overloads: []Overload{compiledTextRow(types(vec.DateTime, vec.Text), vec.Text, compilerOf(1, calendar.ParseMySQLFormat), writeTime)},
		},
		{
			Name: "strptime", Usage: "strptime(text, format)", Help: "The time that the text spells in a format of strftime.",
			overloads: []Overload{compiledRow(twoTexts, vec.DateTime, readable(calendar.ParseFormat), readTime(true))},
		},
		{
			Name: "try_strptime", Usage: "try_strptime(text, format)", Help: "Like strptime, but NULL where the text does not fit.",
			overloads: []Overload{compiledRow(twoTexts, vec.DateTime, readable(calendar.ParseFormat), readTime(false))},
		},
		{
			Name: "str_to_date", Usage: "str_to_date(text, format)", Help: "Like try_strptime, with a format of date_format.",
			overloads: []Overload{compiledRow(twoTexts, vec.DateTime, readable(calendar.ParseMySQLFormat), readTime(false))},
		},
		{
			Name: "monthname", Usage: "monthname(time)", Help: "The month's name in English.",
			overloads: []Overload{inLayout("January")},
		},
		{
			Name: "dayname", Usage: "dayname(time)", Help: "The weekday's name in English.",
			overloads: []Overload{inLayout("Monday")},
		},
	}
}

func inLayout(layout string) Overload {
	return perTextRow(types(vec.DateTime), vec.Text, func(dst []byte, args []*vec.Vector, i int) ([]byte, error) {
		return time.UnixMicro(args[0].Ints[i]).UTC().AppendFormat(dst, layout), nil
	})
}

func writeTime(_ *scratch, format calendar.Format, dst []byte, args []*vec.Vector, i int) ([]byte, error) {
	return format.Append(dst, args[0].Ints[i]), nil
}

// resolveStrftime takes the arguments in SQLite's order unless they look like DuckDB's.
func resolveStrftime(args []Argument) (Overload, error) {
	if len(args) == 0 {
		return Overload{}, errNoRule
	}
	write := compiledTextRow(types(vec.DateTime, vec.Text), vec.Text, compilerOf(1, calendar.ParseFormat), writeTime)
	if len(args) == 2 && (args[0].Type != vec.Text || args[1].Constant != nil && strings.Contains(args[1].Constant.Text, "%")) {
		return write, nil
	}
	moment := modifiedTime(args[1:])
	prepare := func(constants []*vec.Value) (Kernel, error) {
		format, err := write.prepare([]*vec.Value{nil, constants[0]})
		if err != nil {
			return nil, err
		}
		instants, err := moment.prepare(constants[1:])
		return func(a *vec.Arena, n int, args []*vec.Vector) (*vec.Vector, error) {
			times, err := instants(a, n, args[1:])
			if err != nil {
				return nil, err
			}
			return format(a, n, []*vec.Vector{times, args[0]})
		}, err
	}
	return Overload{Params: append(types(vec.Text), moment.Params...), Result: vec.Text, prepare: prepare}, nil
}

func readable(parse func(string) (calendar.Format, error)) compiler[calendar.Format] {
	return compilerOf(1, func(text string) (calendar.Format, error) {
		format, err := parse(text)
		if err != nil {
			return nil, err
		}
		return format, format.CheckReadable()
	})
}

func readTime(strict bool) func(*scratch, calendar.Format, []*vec.Vector, int) (int64, error) {
	return func(_ *scratch, format calendar.Format, args []*vec.Vector, i int) (int64, error) {
		switch reading, ok := format.Parse(strings.TrimSpace(args[0].Text(i))); {
		case ok:
			return reading.UTC(), nil
		case strict:
			return 0, fmt.Errorf("%s is not a date in the format %s", preview(args[0].Text(i)), preview(args[1].Text(i)))
		default:
			return 0, errNull
		}
	}
}

// appendTime writes a date or time in ISO 8601.
func appendTime(dst []byte, t vec.Type, value int64) []byte {
	if t == vec.Date {
		return calendar.AppendDate(dst, value*calendar.Day)
	}
	return calendar.AppendISO(dst, value)
}

func parseReading(s string) (calendar.Reading, bool) {
	if strings.EqualFold(s, "now") {
		return calendar.Reading{Local: presentSecond(time.Now())}, true
	}
	return calendar.ParseISO(s)
}

// parseTime reads an ISO 8601 date, with or without a time and an offset, as microseconds in UTC.
func parseTime(s string) (int64, bool) {
	reading, ok := parseReading(s)
	return reading.UTC(), ok
}

// parseDate reads the same forms as parseTime, and keeps the day as it is written.
func parseDate(s string) (int64, bool) {
	reading, ok := parseReading(s)
	return calendar.Days(reading.Local), ok
}

// isDate reports whether an argument is a DATE, or a constant text that spells one and no time.
func isDate(arg Argument) bool {
	if arg.Type == vec.Text && arg.Constant != nil && len(arg.Constant.Text) == len(time.DateOnly) {
		_, ok := parseDate(arg.Constant.Text)
		return ok
	}
	return arg.Type == vec.Date
}
