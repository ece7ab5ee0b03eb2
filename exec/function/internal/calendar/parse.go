package calendar

import (
	"errors"
	"strings"
	"time"
)

// CheckReadable returns an error if the format has a field that [Format.Parse] cannot use.
func (f Format) CheckReadable() error {
	if f.has("uwUWVGs") {
		return errors.New("a date cannot be read from the number of a week, a weekday or seconds since 1970")
	}
	return nil
}

// Parse reads a text in the format. What the format leaves out is the start of 1900.
func (f Format) Parse(s string) (Reading, bool) {
	r := reader{rest: s, year: 1900, month: 1, day: 1}
	dayOfYear, halfOfDay := -1, -1
	for _, field := range f {
		switch field.letter {
		case 0:
			r.literal(field.literal)
		case 'j':
			dayOfYear = r.number(1, 3)
		case 'p':
			if halfOfDay = 0; !r.accept("AM") {
				r.expect("PM")
				halfOfDay = 1
			}
		default:
			r.field(field.letter)
		}
	}
	if halfOfDay >= 0 && r.hour <= 12 {
		r.hour = r.hour%12 + 12*halfOfDay
	}
	if dayOfYear >= 0 {
		year, month, day := civil(midnight(r.year, 1, dayOfYear)).Date()
		r.failed, r.month, r.day = r.failed || year != r.year, int(month), day
	}
	return r.finish()
}

// literal lets a space stand for any run of spaces.
func (r *reader) literal(text string) {
	for word := range strings.SplitAfterSeq(text, " ") {
		word, spaced := strings.CutSuffix(word, " ")
		if r.expect(word); spaced {
			r.rest = strings.TrimLeft(r.rest, " ")
		}
	}
}

func (r *reader) field(letter byte) {
	if letter == 'e' || letter == 'k' || letter == 'l' {
		r.accept(" ")
	}
	switch letter {
	case 'Y':
		r.year = r.number(4, 4)
	case 'y':
		// POSIX puts 69 and above in the 1900s.
		r.year = (r.number(2, 2)+31)%100 + 1969
	case 'm':
		r.month = r.number(1, 2)
	case 'b', 'B':
		r.month = 1 + r.name(12, func(i int) string { return time.Month(i + 1).String() })
	case 'a', 'A':
		r.name(7, func(i int) string { return time.Weekday(i).String() })
	case 'd', 'e':
		r.day = r.number(1, 2)
	case 'H', 'k', 'I', 'l':
		r.hour = r.number(1, 2)
	case 'M':
		r.minute = r.number(1, 2)
	case 'S':
		r.second = r.number(1, 2)
	case secondsWithFraction:
		if r.second = r.number(1, 2); r.accept(".") {
			r.fraction()
		}
	case 'f', 'g':
		r.fraction()
	case 'z', 'Z':
		r.zone()
	default:
		r.failed = true
	}
}

// name reads one of count names, whole or by its first three letters.
func (r *reader) name(count int, nameOf func(i int) string) int {
	for i := range count {
		if r.accept(nameOf(i)) || r.accept(nameOf(i)[:3]) {
			return i
		}
	}
	r.failed = true
	return 0
}
