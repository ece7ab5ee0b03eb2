package repl

import (
	"bufio"
	"errors"
	"io"
	"iter"
	"strings"

	"mqdb/internal/mq/syntax"
)

// maxEntryBytes is the limit of both languages.
const maxEntryBytes = 16 << 20

// entry is what runs as one: a dot command, a program, or some statements.
type entry struct {
	text      string
	isCommand bool
	// line is where it starts in its input, from 1.
	line int
}

type lineSource interface {
	// next returns a line, errCleared or [io.EOF]. pending is the entry so far.
	next(mode, pending string) (string, error)
	// remember is given each whole entry, as one line.
	remember(line string)
}

// errCleared means that the user has given up the entry.
var errCleared = errors.New("cleared")

type plainLines struct{ *bufio.Scanner }

func newPlainLines(r io.Reader) plainLines {
	scanner := bufio.NewScanner(r)
	scanner.Buffer(nil, maxEntryBytes)
	return plainLines{scanner}
}

func (p plainLines) next(_, _ string) (string, error) {
	switch {
	case p.Scan():
		return p.Text(), nil
	case errors.Is(p.Err(), bufio.ErrTooLong):
		return "", errTooLong
	case p.Err() != nil:
		return "", p.Err()
	}
	return "", io.EOF
}

func (plainLines) remember(string) {}

var errTooLong = errors.New("the input has an entry over the limit of 16 MiB")

// entries gathers lines. It reads none ahead, since an entry may change the mode.
func (s *session) entries(lines lineSource) iter.Seq2[entry, error] {
	return func(yield func(entry, error) bool) {
		var d draft
		finish := func() bool {
			e, oneLine := entry{text: d.text.String(), line: d.line}, d.oneLine(s.MQ)
			if d = (draft{}); e.text == "" {
				return true
			}
			lines.remember(oneLine)
			return yield(e, nil)
		}
		for n, more := 1, true; more; n++ {
			line, err := lines.next(s.mode(), d.text.String())
			if n == 1 {
				line = strings.TrimPrefix(line, "\uFEFF")
			}
			switch {
			case errors.Is(err, errCleared):
				d = draft{}
			case errors.Is(err, io.EOF):
				finish()
				return
			case err != nil:
				yield(entry{}, err)
				return
			case d.text.Len()+len(line) > maxEntryBytes:
				yield(entry{}, errTooLong)
				return
			case s.isCommand(line, &d):
				if more = finish(); more {
					lines.remember(line)
					more = yield(entry{text: line, isCommand: true, line: n}, nil)
				}
			case d.add(line, n, s.MQ):
				more = finish()
			}
		}
	}
}

// isCommand takes only a known name for a command where a dot could start anything else, such as a selector.
func (s *session) isCommand(line string, d *draft) bool {
	name, _ := splitCommand(line)
	return strings.HasPrefix(name, ".") && d.sql.closer == "" && (findCommand(name) != nil || !s.MQ && d.text.Len() == 0)
}

// draft is an entry that is not whole yet.
type draft struct {
	text strings.Builder
	line int
	sql  sqlScanner
}

// add takes line n of the input, and reports whether the entry is now whole.
func (d *draft) add(line string, n int, isMQ bool) bool {
	trimmed := strings.TrimSpace(line)
	if !isMQ {
		d.sql.scan(line)
	}
	if d.text.Len() == 0 {
		if trimmed == "" || isMQ && trimmed[0] == '#' || !isMQ && d.sql.isEmpty() {
			return false
		}
		d.line = n
	} else {
		d.text.WriteByte('\n')
	}
	d.text.WriteString(line)
	if isMQ {
		return trimmed == "" || !endsTooSoon(d.text.String())
	}
	return d.sql.isWhole()
}

// endsTooSoon reports whether a program's first fault is its end.
func endsTooSoon(program string) bool {
	_, err := syntax.Parse(program + "\n")
	fault, ok := errors.AsType[*syntax.Error](err)
	return ok && fault.Line > strings.Count(program, "\n")+1
}

// oneLine returns the entry for the history, or "" if it could mean something else on one line.
func (d *draft) oneLine(isMQ bool) string {
	text := d.text.String()
	switch {
	case !strings.Contains(text, "\n"):
		return text
	case isMQ && strings.Contains(text, "#"), d.sql.hasLongLiteral:
		return ""
	case !isMQ:
		text = d.sql.code.String()
	}
	var lines []string
	for line := range strings.Lines(text) {
		if line = strings.TrimSpace(line); line != "" {
			lines = append(lines, line)
		}
	}
	return strings.Join(lines, " ")
}

// sqlScanner follows quotes and comments from line to line.
type sqlScanner struct {
	// closer ends the quote or comment that is open.
	closer string
	// code is the text less its comments, and last the end of it that is not space.
	code           strings.Builder
	last           byte
	hasLongLiteral bool
}

const endOfComment = "*/"

func (s *sqlScanner) scan(line string) {
	for i := 0; i < len(line); i++ {
		c, rest := line[i], line[i:]
		switch {
		case s.closer == endOfComment:
			if strings.HasPrefix(rest, endOfComment) {
				s.closer, i = "", i+1
			}
			continue
		case s.closer != "":
			if c == s.closer[0] {
				s.closer = ""
			}
		case strings.HasPrefix(rest, "--"):
			i, c = len(line), ' '
		case strings.HasPrefix(rest, "/*"):
			s.closer, i, c = endOfComment, i+1, ' '
		case c == '\'' || c == '"' || c == '`':
			s.closer = rest[:1]
		}
		if s.code.WriteByte(c); c > ' ' {
			s.last = c
		}
	}
	s.code.WriteByte('\n')
	s.hasLongLiteral = s.hasLongLiteral || s.closer != "" && s.closer != endOfComment
}

func (s *sqlScanner) isEmpty() bool { return s.closer == "" && s.last == 0 }
func (s *sqlScanner) isWhole() bool { return s.closer == "" && (s.last == ';' || s.last == 0) }
