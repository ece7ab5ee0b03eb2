package blocks

import (
	"cmp"
	"strings"

	"mqdb/internal/simd"
)

// locator turns offsets into lines and columns. It counts from the last offset
// asked for, which is near, so a whole document takes linear time.
type locator struct {
	source string
	offset int
	// lines and columns are the newlines and the line's characters before offset.
	lines, columns int
}

func (l *locator) moveTo(offset int) {
	passed, sign := l.source[min(offset, l.offset):max(offset, l.offset)], cmp.Compare(offset, l.offset)
	l.offset = offset
	if newlines := strings.Count(passed, "\n"); newlines > 0 {
		l.lines += sign * newlines
		lineStart := strings.LastIndexByte(l.source[:offset], '\n') + 1
		l.columns = simd.RuneCount(l.source[lineStart:offset])
		return
	}
	l.columns += sign * simd.RuneCount(passed)
}

// of returns the place of the character at offset.
func (l *locator) of(offset int) (line, column uint32) {
	line, column = l.before(offset)
	return line, column + 1
}

// before returns the place of the character that ends at offset.
func (l *locator) before(offset int) (line, column uint32) {
	l.moveTo(offset)
	return uint32(l.lines + 1), uint32(l.columns)
}

func (l *locator) line(offset int) int {
	l.moveTo(offset)
	return l.lines + 1
}
