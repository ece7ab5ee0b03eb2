package datafile

import (
	"context"
	"strings"

	"mqdb/internal/vec"
)

// inferTypes gives each column the type that all its values have, if there is one.
func (s *sheet) inferTypes() error {
	surveys := make([]survey, len(s.columns))
	for i := range s.columns {
		if surveys[i] = s.surveyNumbers(&s.columns[i]); s.ctx.Err() != nil {
			return context.Cause(s.ctx)
		}
	}
	mark := s.decimalMark(surveys)
	for i := range s.columns {
		c := &s.columns[i]
		first := s.firstCell(c)
		if first.text == "" {
			continue
		}
		// A format that the user gave comes first: 20240301 may be a date.
		err := s.inferGivenDates(c, first)
		if err == nil && c.t == vec.Text {
			err = s.inferNumbers(c, &surveys[i], mark)
		}
		if err == nil && c.t == vec.Text {
			s.inferBooleans(c)
		}
		if err == nil && c.t == vec.Text {
			err = s.inferDates(c, first)
		}
		if err != nil {
			return err
		}
		if s.ctx.Err() != nil {
			return context.Cause(s.ctx)
		}
	}
	return nil
}

// convert changes the type of a text column. set gives row i of out its value.
func (s *sheet) convert(c *column, t vec.Type, set func(out *vec.Vector, i int, text string)) {
	for k, texts := range c.batches {
		out := vec.New(s.arena, t, texts.Len)
		out.Valid = texts.Valid
		for i := range texts.Len {
			if !texts.IsNull(i) {
				set(out, i, texts.Text(i))
			}
		}
		c.batches[k] = out
	}
	c.t = t
}

func (s *sheet) inferBooleans(c *column) {
	for value := range s.cells(c) {
		if !strings.EqualFold(value.text, "true") && !strings.EqualFold(value.text, "false") {
			return
		}
	}
	s.convert(c, vec.Bool, func(out *vec.Vector, i int, text string) { out.Ints[i] = vec.Bit(strings.EqualFold(text, "true")) })
}

// fit counts the values of a column that can be read in some way, and those that cannot.
type fit struct {
	good, bad int
	firstBad  cell
}

func (f *fit) count(value cell, ok bool) {
	if ok {
		f.good++
		return
	}
	if f.bad++; f.bad == 1 {
		f.firstBad = value
	}
}

// warnIfSpoiled speaks up when a few values keep a column text, which then sorts and compares as text.
func (s *sheet) warnIfSpoiled(c *column, f fit, kind string) {
	if f.bad > 0 && f.good >= f.bad {
		s.warnf(f.firstBad.line, "column %s is TEXT because %s is not %s like the others: pass nullstr if it stands for no value",
			quote(c.name), quote(f.firstBad.text), kind)
	}
}
