package datafile

import (
	"strings"
)

// csvScanner cuts a text with LF line ends into records. Unlike encoding/csv it
// takes a delimiter of any length, spaces around quotes, and says where a quote opened.
type csvScanner struct {
	file      *file
	rest      string
	delimiter string
	// line is the number of the line that rest starts on.
	line int
}

// record is a row of a file, which starts on a line.
type record struct {
	cells []string
	line  int
}

// filled counts the cells that are not empty.
func (r record) filled() (n int) {
	for _, cell := range r.cells {
		if cell != "" {
			n++
		}
	}
	return n
}

// next returns the next record that is not empty, in the memory of cells. At the end it has no cells.
func (s *csvScanner) next(cells []string) (record, error) {
	for s.rest != "" {
		// Writers quote the empty value of a one-column row to tell it from a blank line.
		quotedNull := strings.HasPrefix(s.rest, "\"\"\n")
		r := record{cells: cells[:0], line: s.line}
		for more := true; more; {
			cell, err := s.cell()
			if err != nil {
				return record{}, err
			}
			if r.cells = append(r.cells, cell); len(r.cells) > maxColumns {
				return record{}, s.file.errorf(r.line, "the row has more than the limit of %d fields", maxColumns)
			}
			s.rest, more = strings.CutPrefix(s.rest, s.delimiter)
		}
		s.rest, s.line, cells = strings.TrimPrefix(s.rest, "\n"), s.line+1, r.cells
		if quotedNull || r.filled() > 0 {
			return r, nil
		}
	}
	return record{}, nil
}

// cell reads up to the next delimiter or line end.
func (s *csvScanner) cell() (string, error) {
	if opened := s.skipSpaces(s.rest); !s.file.noQuotes && strings.HasPrefix(opened, `"`) {
		return s.quoted(opened[1:])
	}
	text, first, end := s.rest, s.delimiter[0], 0
	for end < len(text) && text[end] != '\n' && (text[end] != first || !strings.HasPrefix(text[end:], s.delimiter)) {
		end++
	}
	if s.rest = text[end:]; s.file.noTrim {
		return text[:end], nil
	}
	return strings.TrimSpace(text[:end]), nil
}

func (s *csvScanner) skipSpaces(text string) string {
	for text != "" && (text[0] == ' ' || text[0] == '\t') && !strings.HasPrefix(text, s.delimiter) {
		text = text[1:]
	}
	return text
}

// quoted reads the cell whose opening quote came just before text.
func (s *csvScanner) quoted(text string) (string, error) {
	const advice = "write a quote inside quotes twice, or pass quote = '' if quotes mean nothing in this file"
	end := 0
	for {
		at := strings.IndexByte(text[end:], '"')
		if at < 0 {
			return "", s.file.errorf(s.line, "a quote is never closed: %s", advice)
		}
		if end += at; !strings.HasPrefix(text[end+1:], `"`) {
			break
		}
		end += 2
	}
	cell, rest := text[:end], s.skipSpaces(text[end+1:])
	closed := s.line + strings.Count(cell, "\n")
	if rest != "" && rest[0] != '\n' && !strings.HasPrefix(rest, s.delimiter) {
		return "", s.file.errorf(s.line, "a quoted field is followed on line %d by more text, not a delimiter: %s", closed, advice)
	}
	s.rest, s.line = rest, closed
	return strings.ReplaceAll(cell, `""`, `"`), nil
}
