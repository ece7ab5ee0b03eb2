// Package calendar reads, writes and does arithmetic on instants, which are
// microseconds since 1970 in the Gregorian calendar, from year 0 to year 9999.
package calendar

import (
	"errors"
	"strings"
	"time"
)

// The lengths of time, in microseconds.
const (
	Second = 1_000_000
	Minute = 60 * Second
	Hour   = 60 * Minute
	Day    = 24 * Hour
)

// The first instant of year 0, and of year 10000.
const (
	first = -719_528 * Day
	limit = 2_932_897 * Day
)

// ErrRange reports an instant that four digits of year cannot spell.
var ErrRange = errors.New("date overflow: the result is outside the years 0 to 9999")

// Check returns an instant, with [ErrRange] if it is out of range.
func Check(instant int64) (int64, error) {
	if instant < first || instant >= limit {
		return 0, ErrRange
	}
	return instant, nil
}

// Days returns the day of an instant, counted from 1970.
func Days(instant int64) int64 { return floorDiv(instant, Day) }

func floorDiv(x, y int64) int64 {
	if x%y < 0 {
		return x/y - 1
	}
	return x / y
}

func civil(instant int64) time.Time { return time.UnixMicro(instant).UTC() }

func midnight(year, month, day int) int64 {
	return time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC).UnixMicro()
}

func daysInMonth(year, month int) int { return civil(midnight(year, month+1, 0)).Day() }

// AppendDate appends the day of an instant in ISO 8601.
func AppendDate(dst []byte, instant int64) []byte {
	return civil(instant).AppendFormat(dst, time.DateOnly)
}

// AppendISO appends an instant in ISO 8601, with a fraction only if it has one.
func AppendISO(dst []byte, instant int64) []byte {
	return civil(instant).AppendFormat(dst, "2006-01-02T15:04:05.999999")
}

// Reading is a date and time as a text gave them.
type Reading struct {
	// Local is the instant that the text would be in UTC, and Offset how far its clock is ahead of that.
	Local, Offset int64
}

// UTC returns the instant.
func (r Reading) UTC() int64 { return r.Local - r.Offset }

// reader collects the fields of a date from a text. Once it has failed, it stays failed.
type reader struct {
	rest                         string
	failed                       bool
	year, month, day             int
	hour, minute, second, micros int
	offset                       int64
}

// ParseISO reads an ISO 8601 date, with or without a time and an offset.
func ParseISO(s string) (Reading, bool) {
	r := reader{rest: s}
	r.year = r.number(4, 4)
	r.expect("-")
	r.month = r.number(2, 2)
	r.expect("-")
	r.day = r.number(2, 2)
	if r.accept("T") || r.accept(" ") {
		r.hour = r.number(1, 2)
		r.expect(":")
		r.minute = r.number(2, 2)
		if r.accept(":") {
			if r.second = r.number(2, 2); r.accept(".") {
				r.fraction()
			}
		}
		if r.accept(" ") || r.rest != "" {
			r.zone()
		}
	}
	return r.finish()
}

func (r *reader) finish() (Reading, bool) {
	if r.failed || r.rest != "" || r.month < 1 || r.month > 12 || r.day < 1 || r.hour > 23 || r.minute > 59 || r.second > 59 ||
		r.day > 28 && r.day > daysInMonth(r.year, r.month) {
		return Reading{}, false
	}
	clock := int64(r.hour)*Hour + int64(r.minute)*Minute + int64(r.second)*Second + int64(r.micros)
	reading := Reading{Local: midnight(r.year, r.month, r.day) + clock, Offset: r.offset}
	_, err := Check(reading.UTC())
	return reading, err == nil
}

// accept skips a word, in either case, if it comes next.
func (r *reader) accept(word string) bool {
	found := len(r.rest) >= len(word) && strings.EqualFold(r.rest[:len(word)], word)
	if found {
		r.rest = r.rest[len(word):]
	}
	return found
}

func (r *reader) expect(word string) { r.failed = !r.accept(word) || r.failed }

func (r *reader) atDigit() bool { return r.rest != "" && r.rest[0]-'0' <= 9 }

func (r *reader) number(fewest, most int) (n int) {
	digits := 0
	for ; digits < most && r.atDigit(); digits++ {
		n, r.rest = 10*n+int(r.rest[0]-'0'), r.rest[1:]
	}
	r.failed = r.failed || digits < fewest
	return n
}

// fraction reads the digits after a second's point, and drops those past the sixth.
func (r *reader) fraction() {
	r.failed = r.failed || !r.atDigit()
	for weight := Second / 10; r.atDigit(); weight /= 10 {
		r.micros += weight * r.number(1, 1)
	}
}

func (r *reader) zone() {
	if r.accept("Z") || r.accept("UTC") || r.accept("GMT") {
		return
	}
	sign := int64(-1)
	if !r.accept("-") {
		r.expect("+")
		sign = 1
	}
	hours, minutes := r.number(2, 2), 0
	if r.accept(":") || r.atDigit() {
		minutes = r.number(2, 2)
	}
	r.failed = r.failed || hours > 23 || minutes > 59
	r.offset = sign * (int64(hours)*Hour + int64(minutes)*Minute)
}
