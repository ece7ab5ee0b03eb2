package render

import (
	"strings"

	"github.com/apache/arrow/go/v17/arrow"
)

// formulaGuard makes a spreadsheet take a cell for text.
const formulaGuard = '\''

func csvLayout(schema *arrow.Schema, guard bool) layout {
	return delimitedLayout(schema, ",", guard, appendCSV)
}

func tsvLayout(schema *arrow.Schema, guard bool) layout {
	return delimitedLayout(schema, "\t", guard, appendTSV)
}

func delimitedLayout(schema *arrow.Schema, separator string, guard bool, field func([]byte, string, bool) []byte) layout {
	text := func(dst []byte, s string) []byte { return field(dst, s, guard) }
	literal := func(dst []byte, s string) []byte { return field(dst, s, false) }
	l := newLayout(schema, "", separator, "\n", plainStyle(text, literal))
	l.head = l.names(schema)
	return l
}

// appendCSV quotes as RFC 4180 says, and also the empty text, to tell it from NULL.
func appendCSV(dst []byte, s string, guard bool) []byte {
	quoted := s == "" || needsQuotes(s)
	if quoted {
		dst = append(dst, '"')
	}
	if guard && isFormula(s) {
		dst = append(dst, formulaGuard)
	}
	if !quoted {
		return append(dst, s...)
	}
	for {
		plain, rest, found := strings.Cut(s, `"`)
		dst = append(append(dst, plain...), '"')
		if !found {
			return dst
		}
		dst, s = append(dst, '"'), rest
	}
}

func needsQuotes(s string) bool {
	const special = uint64(1<<'"' | 1<<',' | 1<<'\n' | 1<<'\r')
	for i := range len(s) {
		if special>>s[i]&1 != 0 {
			return true
		}
	}
	return false
}

var tsvEscapes = escapes{'\t': `\t`, '\n': `\n`, '\r': `\r`, '\\': `\\`}

// appendTSV keeps a row on one line, for cut and awk.
func appendTSV(dst []byte, s string, guard bool) []byte {
	// TSV has no quoting, but a spreadsheet strips quotes all the same.
	if guard && isFormula(strings.TrimLeft(s, `"`)) {
		dst = append(dst, formulaGuard)
	}
	return tsvEscapes.append(dst, s)
}

// isFormula reports whether a spreadsheet might run s. A signed number is harmless.
func isFormula(s string) bool {
	for i := range len(s) {
		switch s[i] {
		case ' ', '\t', '\r', '\n':
		case '=', '@':
			return true
		case '+', '-':
			return !isDecimal(s[i+1:])
		default:
			return false
		}
	}
	return false
}

func isDecimal(s string) bool {
	const digits = "0123456789"
	whole, fraction, _ := strings.Cut(s, ".")
	return whole != "" && strings.Trim(whole, digits) == "" && strings.Trim(fraction, digits) == ""
}
