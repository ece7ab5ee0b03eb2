package builtin

import (
	"strconv"
	"strings"
	"time"

	"github.com/itchyny/timefmt-go"

	"mqdb/internal/mq/value"
)

const secondsPerDay = 24 * 60 * 60

// timeFunctions work on seconds since 1970, and on arrays of a time's parts. All are in UTC.
func timeFunctions() []entry {
	format := func(c call) any {
		const widestField = 1024
		c.ChargeEach(strings.Count(c.text(1), "%"), widestField)
		return timefmt.Format(c.instant(), c.text(1))
	}
	return []entry{
		{"strftime", "seconds, format", "The time in a format such as %Y-%m-%d.", format},
		{"to_date", "seconds, format", "The same as strftime.", format},
		{"to_date_iso8601", "seconds", "The time as in 2026-01-31T09:00:00Z.", func(c call) any { return c.instant().Format(time.RFC3339) }},
		{"strptime", "text, format", "The seconds of a time in a format.", func(c call) any {
			t, err := timefmt.Parse(c.text(0), c.text(1))
			c.check(err)
			return seconds(t)
		}},
		{"from_date", "text", "The seconds of a time in RFC 3339.", func(c call) any {
			t, err := time.Parse(time.RFC3339, c.text(0))
			c.check(err)
			return seconds(t)
		}},
		{"gmtime", "seconds", "Year, month from 0, day, hour, minute, second, weekday from Sunday, and day of the year from 0.", func(c call) any {
			return parts(c.instant())
		}},
		{"localtime", "seconds", "Like gmtime, in the machine's time zone.", func(c call) any { return parts(c.instant().Local()) }},
		{"mktime", "parts", "The seconds of what gmtime gives.", func(c call) any { return seconds(c.fromParts(0)) }},
		{"date_add", "parts, n, unit", "The parts of the time n seconds, minutes, hours, days, weeks, months or years later.", func(c call) any {
			return parts(c.later(c.fromParts(0), c.integer(1), c.key(2)))
		}},
		{"date_diff", "from, to, unit", "The whole seconds, minutes, hours, days or weeks between the parts of two times.", func(c call) any {
			return float64((c.fromParts(1).Unix() - c.fromParts(0).Unix()) / c.unitSeconds(c.key(2)))
		}},
		{"date_relative", "seconds, phrase", "The seconds of a phrase such as tomorrow, 3 days ago, in 2 weeks or next monday.", relative},
	}
}

func seconds(t time.Time) float64 { return float64(t.Unix()) }

// instant returns the first argument as a time.
func (c call) instant() time.Time { return time.Unix(int64(c.integer(0)), 0).UTC() }

func parts(t time.Time) value.Array {
	return mapped([]int{t.Year(), int(t.Month()) - 1, t.Day(), t.Hour(), t.Minute(), t.Second(), int(t.Weekday()), t.YearDay() - 1},
		func(part int) any { return float64(part) })
}

func (c call) fromParts(i int) time.Time {
	p := mapped(c.array(i), func(v any) int { return truncate(toNumber(v)) })
	if len(p) < 6 {
		c.fail("a time needs at least year, month, day, hour, minute and second")
	}
	return time.Date(p[0], time.Month(p[1]+1), p[2], p[3], p[4], p[5], 0, time.UTC)
}

func (c call) unitSeconds(unit string) int64 {
	size := map[string]int64{"second": 1, "minute": 60, "hour": 3600, "day": secondsPerDay, "week": 7 * secondsPerDay}[strings.TrimSuffix(unit, "s")]
	if size == 0 {
		c.fail("%.40q is not a unit here", unit)
	}
	return size
}

// later adds months without leaving the month: 31 January and a month is the last day of February.
func (c call) later(t time.Time, n int, unit string) time.Time {
	switch strings.TrimSuffix(unit, "s") {
	case "year":
		n *= 12
	case "month":
	default:
		return time.Unix(t.Unix()+int64(n)*c.unitSeconds(unit), 0).UTC()
	}
	moved := t.AddDate(0, n, 0)
	if moved.Day() != t.Day() {
		return moved.AddDate(0, 0, -moved.Day())
	}
	return moved
}

func relative(c call) any {
	base, words := c.instant(), strings.Fields(strings.ToLower(c.text(1)))
	direction := map[string]int{"yesterday": -1, "last": -1, "ago": -1, "now": 0, "today": 0, "tomorrow": 1, "next": 1, "in": 1}
	switch len(words) {
	case 1:
		if days, ok := direction[words[0]]; ok {
			return seconds(base.AddDate(0, 0, days))
		}
	case 2:
		if step := direction[words[0]]; step != 0 {
			for days := 1; days <= 7; days++ {
				if day := base.AddDate(0, 0, step*days); strings.EqualFold(day.Weekday().String(), words[1]) {
					return seconds(day)
				}
			}
			return seconds(c.later(base, step, words[1]))
		}
	case 3:
		if n, err := strconv.Atoi(words[1]); err == nil && words[0] == "in" {
			return seconds(c.later(base, n, words[2]))
		}
		if n, err := strconv.Atoi(words[0]); err == nil && words[2] == "ago" {
			return seconds(c.later(base, -n, words[1]))
		}
	}
	c.fail("%.40q is not a relative date", c.text(1))
	return nil
}
