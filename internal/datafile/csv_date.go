package datafile

import (
	"slices"
	"strings"

	"mqdb/exec/function"
	"mqdb/internal/vec"
)

// timeReader turns a batch of text into times, with NULL for what it cannot read.
// The readers are SQL's own, so a file and a query agree on what a date is.
type timeReader func(a *vec.Arena, texts *vec.Vector) (*vec.Vector, error)

func dateReader(format string) (timeReader, error) {
	constant := vec.TextValue(format)
	parse, err := function.Lookup("try_strptime").Resolve([]function.Argument{{Type: vec.Text}, {Type: vec.Text, Constant: &constant}})
	return func(a *vec.Arena, texts *vec.Vector) (*vec.Vector, error) {
		return parse.Kernel(a, texts.Len, []*vec.Vector{texts, vec.Repeat(a, constant, texts.Len)})
	}, err
}

// readISO casts as from JSON, which gives NULL where a cast from text would fail.
func readISO(a *vec.Arena, texts *vec.Vector) (*vec.Vector, error) {
	cast, err := function.Cast(vec.JSON, vec.DateTime)
	if err != nil {
		return nil, err
	}
	return cast(a, texts.Len, []*vec.Vector{texts.As(vec.JSON)})
}

func hasISOShape(text string) bool {
	year, _ := digitRun(text)
	return len(year) == 4 && len(text) >= len("2006-01-02") && text[4] == '-' && text[7] == '-'
}

// isoType returns the type that a text of ISO shape spells.
func isoType(text string) vec.Type {
	switch clock := strings.TrimSpace(text[len("2006-01-02"):]); {
	case clock == "":
		return vec.Date
	case strings.ContainsAny(clock, "+-ZzUG"):
		return vec.Timestamp
	default:
		return vec.DateTime
	}
}

func formatType(format string) vec.Type {
	has := func(letters string) bool {
		return slices.ContainsFunc(strings.Split(letters, ""), func(letter string) bool {
			return strings.Contains(format, "%"+letter) || strings.Contains(format, "%-"+letter)
		})
	}
	switch {
	case has("zZ"):
		return vec.Timestamp
	case has("HIklTR"):
		return vec.DateTime
	default:
		return vec.Date
	}
}

// attempt is a column read as times in one format.
type attempt struct {
	fit
	format string
	times  []*vec.Vector
}

func (s *sheet) try(c *column, read timeReader) (attempt, error) {
	var result attempt
	for k, texts := range c.batches {
		times, err := read(s.arena, texts)
		if err != nil {
			return result, err
		}
		for i := range texts.Len {
			if !texts.IsNull(i) {
				result.count(cell{text: texts.Text(i), line: s.lines[k][i]}, !times.IsNull(i))
			}
		}
		result.times = append(result.times, times)
	}
	return result, nil
}

// tryFormat reads nothing more if the column's first value does not fit.
func (s *sheet) tryFormat(c *column, first cell, format string) (attempt, error) {
	read, err := dateReader(format)
	if err != nil {
		return attempt{}, err
	}
	if probe, err := read(nil, vec.Repeat(nil, vec.TextValue(first.text), 1)); err != nil || probe.IsNull(0) {
		return attempt{}, err
	}
	result, err := s.try(c, read)
	result.format = format
	return result, err
}

func (s *sheet) adopt(c *column, times []*vec.Vector, t vec.Type) error {
	cast, err := function.Cast(vec.DateTime, t)
	for k := 0; k < len(times) && err == nil; k++ {
		c.batches[k], err = cast(s.arena, times[k].Len, times[k:k+1])
	}
	c.t = t
	return err
}

func (s *sheet) inferGivenDates(c *column, first cell) error {
	if s.dateFormat == "" {
		return nil
	}
	result, err := s.tryFormat(c, first, s.dateFormat)
	switch {
	case err != nil || result.good == 0:
		return err
	case result.bad > 0:
		return s.errorf(result.firstBad.line, "%s in column %s is not a date in the format '%s', as the first value is: change date_format, or pass nullstr",
			quote(result.firstBad.text), quote(c.name), s.dateFormat)
	default:
		return s.adopt(c, result.times, formatType(s.dateFormat))
	}
}

func (s *sheet) inferDates(c *column, first cell) error {
	if hasISOShape(first.text) {
		return s.inferISO(c)
	}
	var best attempt
	for _, format := range likelyFormats(first.text) {
		result, err := s.tryFormat(c, first, format)
		if err != nil {
			return err
		}
		if result.good > best.good {
			best = result
		} else if result.good > 0 && result.bad == 0 && !slices.EqualFunc(best.times, result.times, sameTimes) {
			return s.errorf(first.line, "%s in column %s can be read as two dates: pass date_format = '%s' or date_format = '%s'",
				quote(first.text), quote(c.name), best.format, format)
		}
	}
	if best.good == 0 || best.bad > 0 {
		s.warnIfSpoiled(c, best.fit, "a date")
		return nil
	}
	if strings.Contains(best.format, "%y") {
		s.warnf(first.line, "%s in column %s was read as '%s', in the years 1969 to 2068: pass date_format to say so", quote(first.text), quote(c.name), best.format)
	}
	return s.adopt(c, best.times, formatType(best.format))
}

func sameTimes(x, y *vec.Vector) bool { return slices.Equal(x.Ints, y.Ints) }

func (s *sheet) inferISO(c *column) error {
	var shapes fit
	seen := map[vec.Type]bool{}
	t := vec.Date
	for value := range s.cells(c) {
		ok := hasISOShape(value.text)
		if shapes.count(value, ok); ok {
			own := isoType(value.text)
			seen[own], t = true, max(t, own)
		}
	}
	if shapes.bad > 0 {
		s.warnIfSpoiled(c, shapes, "a date")
		return nil
	}
	result, err := s.try(c, readISO)
	if err != nil || result.bad > 0 {
		s.warnIfSpoiled(c, result.fit, "a date")
		return err
	}
	if t == vec.Timestamp && len(seen) > 1 {
		s.warnf(0, "some times in column %s have no zone, and were taken to be in UTC", quote(c.name))
	}
	return s.adopt(c, result.times, t)
}

// likelyFormats returns the ways in which spreadsheets write a date that a text may be in.
func likelyFormats(text string) (formats []string) {
	const longest = len("September 30, 2006 12:00:00 PM")
	if len(text) > longest || !strings.ContainsAny(text, "0123456789") {
		return nil
	}
	// Only day-first countries use dots. With a short year, those may be a version's.
	days := []string{"%d.%m.%Y", "%d %b %Y", "%d-%b-%Y", "%d-%b-%y", "%b %d, %Y", "%b %d %Y", "%Y.%m.%d"}
	if strings.Contains(text, "/") {
		days = []string{"%d/%m/%Y", "%m/%d/%Y", "%Y/%m/%d", "%d/%m/%y", "%m/%d/%y", "%y/%m/%d"}
	} else if strings.Contains(text, "-") {
		days = append(days, "%d-%m-%Y", "%m-%d-%Y", "%Y-%m-%d")
	}
	if !strings.Contains(text, ":") {
		// Without a time, a year and two dotted numbers is a version more often than a date.
		return slices.DeleteFunc(days, func(day string) bool { return day == "%Y.%m.%d" })
	}
	for _, day := range days {
		for _, clock := range []string{" %H:%M", " %H:%M:%S", " %I:%M %p", " %I:%M:%S %p"} {
			formats = append(formats, day+clock)
		}
	}
	return formats
}
