package render

import (
	"math"
	"unicode/utf8"

	"github.com/rivo/uniseg"

	"mqdb/internal/simd"
)

// Escape sequences for Screen.Paint.
const (
	Bold   = "\x1b[1m"
	Dim    = "\x1b[2m"
	Red    = "\x1b[31m"
	Green  = "\x1b[32m"
	Yellow = "\x1b[33m"
	Cyan   = "\x1b[36m"
	reset  = "\x1b[0m"
)

const ellipsis = "…"

// Paint returns text in a colour, if the screen has colours.
func (s Screen) Paint(color, text string) string { return string(s.appendPainted(nil, color, text)) }

func (s Screen) appendPainted(dst []byte, color, text string) []byte {
	if !s.Color || color == "" {
		return append(dst, text...)
	}
	return append(append(append(dst, color...), text...), reset...)
}

// Fit returns text as one harmless line, cut to what is left of the screen
// after its first used columns.
func (s Screen) Fit(text string, used int) string {
	line := Line(text)
	if room := max(s.Width-used, minTextWidth); s.Width > 0 && Width(line) > room {
		kept, _ := prefix(line, room-1)
		return kept + ellipsis
	}
	return line
}

// Line returns s with every control character spelled out, line breaks too.
func Line(s string) string { return string(appendVisible(nil, s, false)) }

// Lines is like Line, but keeps line feeds and tabs.
func Lines(s string) string { return string(appendVisible(nil, s, true)) }

// appendVisible spells out what a terminal would act on. The spelling is
// JSON's, so that JSON output stays valid.
func appendVisible(dst []byte, s string, keepLines bool) []byte {
	const hex = "0123456789abcdef"
	start := 0
	for i := 0; i < len(s); {
		if c := s[i]; ' ' <= c && c <= '~' || keepLines && (c == '\n' || c == '\t') {
			i++
			continue
		}
		r, size := utf8.DecodeRuneInString(s[i:])
		invalid := r == utf8.RuneError && size == 1
		if !invalid && !isControl(r) {
			i += size
			continue
		}
		dst = append(dst, s[start:i]...)
		switch r {
		case utf8.RuneError:
			dst = utf8.AppendRune(dst, r)
		case '\n':
			dst = append(dst, `\n`...)
		case '\r':
			dst = append(dst, `\r`...)
		case '\t':
			dst = append(dst, `\t`...)
		default:
			dst = append(dst, '\\', 'u', hex[r>>12], hex[r>>8&15], hex[r>>4&15], hex[r&15])
		}
		i += size
		start = i
	}
	return append(dst, s[start:]...)
}

// isControl covers C0, DEL, C1, Unicode's line separators, and the marks that reorder text.
func isControl(r rune) bool {
	return r < ' ' || 0x7f <= r && r <= 0x9f || r == 0x61c || r == 0x200e || r == 0x200f ||
		0x2028 <= r && r <= 0x202e || 0x2066 <= r && r <= 0x2069
}

// Width returns the number of terminal columns that a Line takes.
func Width(line string) int {
	if simd.RuneCount(line) == len(line) {
		return len(line)
	}
	_, width := prefix(line, math.MaxInt)
	return width
}

// prefix returns the longest run of whole characters that fits in limit columns, and its width.
func prefix(line string, limit int) (string, int) {
	end, width := 0, 0
	for end < len(line) {
		size, columns := 1, 1
		// An ASCII character stands alone unless a combining mark follows.
		if line[end] >= utf8.RuneSelf || end+1 < len(line) && line[end+1] >= utf8.RuneSelf {
			var cluster string
			cluster, _, columns, _ = uniseg.FirstGraphemeClusterInString(line[end:], -1)
			size = len(cluster)
		}
		if width+columns > limit {
			break
		}
		end, width = end+size, width+columns
	}
	return line[:end], width
}
