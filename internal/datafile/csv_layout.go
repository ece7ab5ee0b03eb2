package datafile

import (
	"path/filepath"
	"slices"
	"strings"
)

// openCSV returns a scanner at the start of the rows that count, with the file's delimiter.
func (f *file) openCSV(text string) (*csvScanner, error) {
	s := &csvScanner{file: f, rest: text, delimiter: f.delimiter, line: 1}
	first, rest, _ := strings.Cut(text, "\n")
	if named := excelDelimiter(first); named != "" {
		if s.rest, s.line = rest, 2; s.delimiter == "" {
			s.delimiter = named
		}
	}
	for ; s.line <= f.skip && s.rest != ""; s.line++ {
		_, s.rest, _ = strings.Cut(s.rest, "\n")
	}
	if s.delimiter != "" {
		return s, nil
	}
	return s, s.detectDelimiter()
}

// excelDelimiter returns the delimiter that a first line such as sep=; names, or "".
func excelDelimiter(line string) string {
	line = strings.TrimRight(strings.ReplaceAll(line, `"`, ""), " ")
	const prefix = "sep="
	if len(line) <= len(prefix) || !strings.EqualFold(line[:len(prefix)], prefix) {
		return ""
	}
	named := line[len(prefix):][:1]
	if !strings.ContainsAny(named, ",;\t|:^~") || strings.Trim(line[len(prefix):], named) != "" {
		return ""
	}
	return named
}

// detectDelimiter chooses the one under which most of the first rows have the same number of fields.
func (s *csvScanner) detectDelimiter() error {
	best, rival, most := ",", "", 0
	if strings.EqualFold(filepath.Ext(s.file.path), ".tsv") {
		best = "\t"
	}
	for _, candidate := range []string{"\t", ",", ";", "|"} {
		trial := *s
		trial.delimiter = candidate
		switch agreeing := trial.agreement(); {
		case agreeing > most:
			best, rival, most = candidate, "", agreeing
		case agreeing == most && most > 0 && best != "\t": // Tabs are not there by chance.
			rival = candidate
		}
	}
	if s.delimiter = best; rival != "" {
		return s.file.errorf(s.line, "the rows divide as well at '%s' as at '%s': pass delimiter = '%[1]s' or delimiter = '%[2]s'", best, rival)
	}
	return nil
}

// agreement counts the sampled rows that have the commonest number of fields, unless that is one.
func (s *csvScanner) agreement() int {
	const sample = 200
	rows, commonest := map[int]int{}, 1
	var r record
	for range sample {
		// An error ends the sample. It is met again, and reported, if this delimiter wins.
		if r, _ = s.next(r.cells); r.cells == nil {
			break
		}
		width := len(r.cells)
		if rows[width]++; rows[width] > rows[commonest] || rows[width] == rows[commonest] && width > commonest {
			commonest = width
		}
	}
	if commonest == 1 {
		return 0
	}
	return rows[commonest]
}

// header returns the row that names the columns, after any title above it.
func (s *csvScanner) header() (record, error) {
	f, start := s.file, *s
	first, err := s.next(nil)
	if err != nil || first.cells == nil {
		return first, err
	}
	if f.noHeader {
		*s = start
		return record{cells: make([]string, len(first.cells)), line: first.line}, nil
	}
	if !f.skipGiven {
		if first, err = s.passTitle(first); err != nil {
			return first, err
		}
	}
	if at := slices.IndexFunc(first.cells, looksLikeData); at >= 0 && !f.headerGiven {
		f.warnf(first.line, "taken as the header although it holds %s: pass header = false if it is data, or header = true if it is not", quote(first.cells[at]))
	}
	return first, nil
}

// passTitle returns the first row with several cells if only lone cells in the
// first column come before it. Otherwise it returns first, and reads nothing.
func (s *csvScanner) passTitle(first record) (record, error) {
	const longestTitle = 10
	ahead, r := *s, first
	for n := 0; r.filled() == 1 && r.cells[0] != ""; n++ {
		if n == longestTitle {
			return first, nil
		}
		// The error is met again when the rows are read.
		r, _ = ahead.next(nil)
	}
	if r.line == first.line || r.filled() == 0 {
		return first, nil
	}
	// Above numbers, a lone cell may as well be the one name in a header.
	words := slices.ContainsFunc(r.cells, func(cell string) bool { return cell != "" && !looksLikeData(cell) })
	if padded := len(first.cells) >= len(r.cells); !words || padded && slices.ContainsFunc(r.cells, looksLikeData) {
		advice := "skip = 0"
		if !padded && s.delimiter == "," {
			advice = "delimiter = ';'"
		}
		return r, s.file.errorf(first.line, "%s may be a title or the header: pass skip = %d if it is a title, or %s if it is the header",
			quote(first.cells[0]), r.line-1, advice)
	}
	s.file.warnf(first.line, "%s was passed over as a title, and line %d is the header: pass skip = %d to say so, or skip = 0 if that is wrong",
		quote(first.cells[0]), r.line, r.line-1)
	*s = ahead
	return r, nil
}

func looksLikeData(cell string) bool {
	return readNumeral(cell, '.').valid || readNumeral(cell, ',').valid || hasISOShape(cell)
}
