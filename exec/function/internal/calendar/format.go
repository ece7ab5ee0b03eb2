package calendar

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"
)

// Format is a parsed layout of a date.
type Format []field

// field is a literal text, or else a letter of strftime with the flag that drops its padding.
type field struct {
	literal  string
	letter   byte
	unpadded bool
}

// secondsWithFraction is what SQLite means by %f.
const secondsWithFraction = 1

// ParseFormat reads a format of strftime. A %f is microseconds, unless the format
// has no seconds: then it is seconds with three decimals, as in SQLite.
func ParseFormat(text string) (Format, error) {
	format, err := parseFields(text, func(letter byte) (string, bool) {
		switch letter {
		case 'F':
			return "%Y-%m-%d", true
		case 'T':
			return "%H:%M:%S", true
		case 'R':
			return "%H:%M", true
		default:
			return "", strings.IndexByte("YymdejHIklMSfgpaAbBuwUWVGszZ", letter) >= 0
		}
	})
	if format.has("M") && !format.has("S") {
		for i := range format {
			if format[i].letter == 'f' {
				format[i].letter = secondsWithFraction
			}
		}
	}
	return format, err
}

// ParseMySQLFormat reads a format of date_format.
func ParseMySQLFormat(text string) (Format, error) {
	const letters = "cMehlkisWvxTr"
	spellings := [len(letters)]string{"%-m", "%B", "%-d", "%I", "%-I", "%-H", "%M", "%S", "%A", "%V", "%G", "%T", "%I:%M:%S %p"}
	return parseFields(text, func(letter byte) (string, bool) {
		if i := strings.IndexByte(letters, letter); i >= 0 {
			return spellings[i], true
		}
		return "", strings.IndexByte("YymdjHISfpabwU", letter) >= 0
	})
}

// parseFields asks meaning whether a letter exists, and if it stands for a format of strftime.
func parseFields(text string, meaning func(letter byte) (spelling string, known bool)) (Format, error) {
	var format Format
	for text != "" {
		literal, rest, found := strings.Cut(text, "%")
		if literal != "" {
			format = append(format, field{literal: literal})
		}
		if !found {
			break
		}
		rest, unpadded := strings.CutPrefix(rest, "-")
		if rest == "" {
			return nil, errors.New("the format ends with a lone %")
		}
		switch spelling, known := meaning(rest[0]); {
		case rest[0] == '%':
			format = append(format, field{literal: "%"})
		case !known:
			return nil, fmt.Errorf("%%%.1s means nothing in this date format", rest)
		case spelling != "":
			fields, _ := ParseFormat(spelling)
			format = append(format, fields...)
		default:
			format = append(format, field{letter: rest[0], unpadded: unpadded})
		}
		text = rest[1:]
	}
	return format, nil
}

func (f Format) has(letters string) bool {
	for _, field := range f {
		if strings.IndexByte(letters, field.letter) >= 0 {
			return true
		}
	}
	return false
}

// Append appends an instant in the format.
func (f Format) Append(dst []byte, instant int64) []byte {
	t := civil(instant)
	for _, field := range f {
		switch field.letter {
		case 0:
			dst = append(dst, field.literal...)
		case 'A':
			dst = append(dst, t.Weekday().String()...)
		case 'a':
			dst = append(dst, t.Weekday().String()[:3]...)
		case 'B':
			dst = append(dst, t.Month().String()...)
		case 'b':
			dst = append(dst, t.Month().String()[:3]...)
		case 'p':
			dst = t.AppendFormat(dst, "PM")
		case 'z':
			dst = append(dst, "+0000"...)
		case 'Z':
			dst = append(dst, "UTC"...)
		case secondsWithFraction:
			dst = t.AppendFormat(dst, "05.000")
		default:
			dst = field.appendNumber(dst, t)
		}
	}
	return dst
}

func (f field) appendNumber(dst []byte, t time.Time) []byte {
	n, width := f.number(t)
	padding := byte('0')
	if f.letter == 'e' || f.letter == 'k' || f.letter == 'l' {
		padding = ' '
	}
	for rest := n / 10; width > 1 && !f.unpadded && n >= 0; width, rest = width-1, rest/10 {
		if rest == 0 {
			dst = append(dst, padding)
		}
	}
	return strconv.AppendInt(dst, int64(n), 10)
}

func (f field) number(t time.Time) (n, width int) {
	switch f.letter {
	case 'Y':
		return t.Year(), 4
	case 'G':
		return isoYear(t), 4
	case 'y':
		return t.Year() % 100, 2
	case 'm':
		return int(t.Month()), 2
	case 'd', 'e':
		return t.Day(), 2
	case 'j':
		return t.YearDay(), 3
	case 'H', 'k':
		return t.Hour(), 2
	case 'I', 'l':
		return (t.Hour()+11)%12 + 1, 2
	case 'M':
		return t.Minute(), 2
	case 'S':
		return t.Second(), 2
	case 'g':
		return t.Nanosecond() / 1e6, 3
	case 'f':
		return t.Nanosecond() / 1e3, 6
	case 'u':
		return isoWeekday(t), 1
	case 'w':
		return int(t.Weekday()), 1
	case 'U':
		return (t.YearDay() + 6 - int(t.Weekday())) / 7, 2
	case 'W':
		return (t.YearDay() + 7 - isoWeekday(t)) / 7, 2
	case 'V':
		return isoWeek(t), 2
	default:
		return int(t.Unix()), 1
	}
}
