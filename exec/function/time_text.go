package function

import (
	"strings"
	"time"

	"mqdb/internal/vec"
)

const microsPerDay = 24 * 60 * 60 * 1_000_000

func floorDiv(x, y int64) int64 { return x/y - vec.Bit(x%y < 0) }

// appendTime writes a date or time in ISO 8601, with a fraction only if it has one.
func appendTime(dst []byte, t vec.Type, value int64) []byte {
	if t == vec.Date {
		return time.UnixMicro(value*microsPerDay).UTC().AppendFormat(dst, time.DateOnly)
	}
	return time.UnixMicro(value).UTC().AppendFormat(dst, "2006-01-02T15:04:05.999999")
}

// parseTime reads an ISO 8601 date, with or without a time and an offset, as microseconds in UTC.
func parseTime(s string) (int64, bool) {
	t, ok := parseISO(s)
	return t.UnixMicro(), ok
}

// parseDate reads the same forms as parseTime, and keeps the day as it is written.
func parseDate(s string) (int64, bool) {
	t, ok := parseISO(s)
	_, offset := t.Zone()
	return floorDiv(t.UnixMicro()+int64(offset)*1_000_000, microsPerDay), ok
}

var clockLayouts = []string{
	"15:04:05", "15:04:05Z07:00", "15:04", "15:04Z07:00", "15:04:05Z0700", "15:04:05Z07",
	"15:04:05 Z07:00", "15:04:05 Z0700", "15:04:05 UTC",
}

func parseISO(s string) (time.Time, bool) {
	const dateLength = len(time.DateOnly)
	if len(s) < dateLength || s[4] != '-' {
		return time.Time{}, false
	}
	day, err := time.Parse(time.DateOnly, s[:dateLength])
	if err != nil || len(s) == dateLength {
		return day, err == nil
	}
	if !strings.ContainsRune("Tt ", rune(s[dateLength])) {
		return time.Time{}, false
	}
	for _, layout := range clockLayouts {
		if clock, err := time.ParseInLocation(layout, s[dateLength+1:], time.UTC); err == nil {
			return clock.AddDate(day.Year(), int(day.Month())-1, day.Day()-1), true
		}
	}
	return time.Time{}, false
}

// isDate reports whether an argument is a DATE, or a constant text that spells one and no time.
func isDate(arg Argument) bool {
	if arg.Type == vec.Text && arg.Constant != nil && len(arg.Constant.Text) == len(time.DateOnly) {
		_, ok := parseDate(arg.Constant.Text)
		return ok
	}
	return arg.Type == vec.Date
}
