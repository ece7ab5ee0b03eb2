package calendar

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"time"
)

// Unit is a step of the calendar: a number of months, or else a fixed length.
type Unit struct{ months, length int64 }

// singular reduces the names that dialects give a unit or a part to one.
func singular(name string) string {
	switch name = strings.ToLower(strings.TrimSpace(name)); name {
	case "centuries":
		return "century"
	case "ms":
		return "millisecond"
	case "us":
		return "microsecond"
	default:
		return strings.TrimSuffix(name, "s")
	}
}

const unitNames = "century, decade, year, quarter, month, week, day, hour, minute, second, millisecond, microsecond"

// ParseUnit reads the name of a unit, in the singular or the plural.
func ParseUnit(name string) (Unit, error) {
	switch singular(name) {
	case "century":
		return Unit{months: 1200}, nil
	case "decade":
		return Unit{months: 120}, nil
	case "year":
		return Unit{months: 12}, nil
	case "quarter":
		return Unit{months: 3}, nil
	case "month":
		return Unit{months: 1}, nil
	case "week":
		return Unit{length: 7 * Day}, nil
	case "day":
		return Unit{length: Day}, nil
	case "hour":
		return Unit{length: Hour}, nil
	case "minute":
		return Unit{length: Minute}, nil
	case "second":
		return Unit{length: Second}, nil
	case "millisecond":
		return Unit{length: Second / 1000}, nil
	case "microsecond":
		return Unit{length: 1}, nil
	default:
		return Unit{}, fmt.Errorf("%.40q is not a unit of time: they are %s", name, unitNames)
	}
}

// WholeDays reports whether the unit leaves the time of day alone.
func (u Unit) WholeDays() bool { return u.length%Day == 0 }

// Add moves an instant by n units. A day that the new month lacks becomes its last.
func (u Unit) Add(instant int64, n float64) (int64, error) {
	const longestMonth = 31 * Day
	if math.Abs(n)*float64(u.length+u.months*longestMonth) > 2*(limit-first) {
		return 0, ErrRange
	}
	whole, fraction := math.Modf(n)
	if u.months == 0 {
		return Check(instant + int64(whole)*u.length + int64(math.Round(fraction*float64(u.length))))
	}
	months := n * float64(u.months)
	if months != math.Trunc(months) {
		return 0, errors.New("a part of a month cannot be added to a date")
	}
	year, month, day := civil(instant).Date()
	moved := int(month) + int(months)
	return Check(midnight(year, moved, min(day, daysInMonth(year, moved))) + instant - Days(instant)*Day)
}

// weekShift moves the start of 1970, a Thursday, to the Monday before it.
const weekShift = 3 * Day

// ordinal numbers the unit that an instant falls in.
func (u Unit) ordinal(instant int64) int64 {
	if u.months == 0 {
		return floorDiv(instant+weekShift, u.length)
	}
	year, month, _ := civil(instant).Date()
	return floorDiv(int64(year)*12+int64(month)-1, u.months)
}

// Truncate returns the start of the unit that an instant falls in. Weeks start on Monday.
func (u Unit) Truncate(instant int64) (int64, error) {
	if u.months == 0 {
		return Check(u.ordinal(instant)*u.length - weekShift)
	}
	return Check(midnight(0, int(u.ordinal(instant)*u.months)+1, 1))
}

// Between counts the starts of a unit that are passed on the way from one instant
// to another. Weeks are the exception: they are the days between, divided by 7.
func (u Unit) Between(from, to int64) int64 {
	if u.length > Day {
		return (Days(to) - Days(from)) / 7
	}
	return u.ordinal(to) - u.ordinal(from)
}

// Part takes one number from an instant.
type Part func(instant int64) int64

// ParsePart reads the name of a unit, or of another number that a date has.
func ParsePart(name string) (Part, error) {
	part := datePart(singular(name))
	if part == nil {
		part = clockPart(singular(name))
	}
	if part == nil {
		return nil, fmt.Errorf("%.40q is not a part of a date: they are %s, dow, isodow, doy, isoyear, epoch", name, unitNames)
	}
	return func(instant int64) int64 { return int64(part(civil(instant))) }, nil
}

func datePart(name string) func(time.Time) int {
	switch name {
	case "century":
		return func(t time.Time) int { return (t.Year() + 99) / 100 }
	case "decade":
		return func(t time.Time) int { return t.Year() / 10 }
	case "year":
		return time.Time.Year
	case "isoyear":
		return isoYear
	case "quarter":
		return func(t time.Time) int { return (int(t.Month()) + 2) / 3 }
	case "month":
		return func(t time.Time) int { return int(t.Month()) }
	case "week":
		return isoWeek
	case "day", "dayofmonth":
		return time.Time.Day
	case "dow", "dayofweek":
		return func(t time.Time) int { return int(t.Weekday()) }
	case "isodow":
		return isoWeekday
	case "doy", "dayofyear":
		return time.Time.YearDay
	default:
		return nil
	}
}

func clockPart(name string) func(time.Time) int {
	switch name {
	case "hour":
		return time.Time.Hour
	case "minute":
		return time.Time.Minute
	case "second":
		return time.Time.Second
	case "millisecond":
		return func(t time.Time) int { return t.Second()*1e3 + t.Nanosecond()/1e6 }
	case "microsecond":
		return func(t time.Time) int { return t.Second()*1e6 + t.Nanosecond()/1e3 }
	case "epoch":
		return func(t time.Time) int { return int(t.Unix()) }
	default:
		return nil
	}
}

func isoYear(t time.Time) int {
	year, _ := t.ISOWeek()
	return year
}

func isoWeek(t time.Time) int {
	_, week := t.ISOWeek()
	return week
}

func isoWeekday(t time.Time) int { return (int(t.Weekday())+6)%7 + 1 }
