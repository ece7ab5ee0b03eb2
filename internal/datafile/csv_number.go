package datafile

import (
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"mqdb/internal/vec"
)

// numeral is a cell read as a number with a given decimal mark.
type numeral struct {
	valid bool
	// code marks digits that a number would not keep: leading zeros, a telephone's +, or too many.
	code bool
	// fraction says that it has decimals or an exponent, and marked that it has the mark.
	fraction, marked bool
	// group is the character between its thousands, or 0.
	group rune
	whole int64
	value float64
}

func digitRun(s string) (digits, rest string) {
	n := 0
	for n < len(s) && s[n]-'0' <= 9 {
		n++
	}
	return s[:n], s[n:]
}

func readNumeral(text string, mark byte) (n numeral) {
	var buffer [48]byte
	plain := buffer[:0]
	text = strings.TrimSpace(text)
	sign, size := utf8.DecodeRuneInString(text)
	switch sign {
	case '-', '−':
		plain, text = append(plain, '-'), text[size:]
	case '+':
		text = text[size:]
	}
	lead, rest := digitRun(text)
	plain = append(plain, lead...)
	if lead != "" && len(lead) <= 3 && lead[0] != '0' {
		plain, rest, n.group = appendThousands(plain, rest, mark)
	}
	decimals := ""
	if rest != "" && rest[0] == mark {
		decimals, rest = digitRun(rest[1:])
		plain, n.marked = append(append(plain, '.'), decimals...), true
	}
	if lead == "" && decimals == "" || n.marked && decimals == "" || rest != "" && !isExponent(rest) {
		return numeral{}
	}
	var err error
	if n.fraction = n.marked || rest != ""; n.fraction {
		n.value, err = strconv.ParseFloat(string(append(plain, rest...)), 64)
	} else {
		n.whole, err = strconv.ParseInt(string(plain), 10, 64)
		n.value = float64(n.whole)
	}
	const shortestTelephone = 1e7
	n.code = err != nil || len(lead) > 1 && lead[0] == '0' || sign == '+' && n.whole >= shortestTelephone
	n.valid = !n.code
	return n
}

func appendThousands(plain []byte, text string, mark byte) (_ []byte, rest string, group rune) {
	for text != "" && text[0] != mark {
		next, size := utf8.DecodeRuneInString(text)
		digits, after := digitRun(text[size:])
		if len(digits) != 3 || group != 0 && next != group || !strings.ContainsRune(".,' ’\u00a0\u202f", next) {
			break
		}
		plain, text, group = append(plain, digits...), after, next
	}
	return plain, text, group
}

func isExponent(s string) bool {
	if len(s) < 2 || s[0] != 'e' && s[0] != 'E' {
		return false
	}
	if s = s[1:]; s[0] == '+' || s[0] == '-' {
		s = s[1:]
	}
	digits, rest := digitRun(s)
	return digits != "" && rest == ""
}

// isAmount reports whether a text is a number with a currency or percent sign.
func isAmount(text string) bool {
	bare := strings.TrimFunc(text, func(r rune) bool { return r == '%' || r == '-' || unicode.Is(unicode.Sc, r) })
	return strings.Trim(text, "-") != bare && (readNumeral(bare, '.').valid || readNumeral(bare, ',').valid)
}

// reading is what a column is under one decimal mark.
type reading struct {
	fit
	codes, fractions, inexact bool
	// marked is the first value with the mark, and grouped the first with thousands set apart by other than commas.
	marked, grouped cell
}

func (r *reading) add(value cell, n numeral) {
	r.count(value, n.valid)
	r.codes, r.fractions = r.codes || n.code, r.fractions || n.valid && n.fraction
	r.inexact = r.inexact || !n.fraction && math.Abs(n.value) > 1<<53
	if n.valid && n.marked && r.marked.line == 0 {
		r.marked = value
	}
	if n.valid && n.group != 0 && n.group != ',' && r.grouped.line == 0 {
		r.grouped = value
	}
}

// survey is a column read with a decimal point, and with a decimal comma.
type survey struct{ point, comma reading }

func (s *sheet) surveyNumbers(c *column) (v survey) {
	// So many words in the lead settle it, and spare reading the rest.
	const hopeless = 100
	for value := range s.cells(c) {
		n := readNumeral(value.text, '.')
		if v.point.add(value, n); !n.valid || n.marked || n.group != 0 {
			n = readNumeral(value.text, ',')
		}
		if v.comma.add(value, n); min(v.point.bad-v.point.good, v.comma.bad-v.comma.good) > hopeless {
			break
		}
	}
	return v
}

// decimalMark returns the mark that was given, or that the columns which fit only one agree on, or 0.
func (s *sheet) decimalMark(surveys []survey) byte {
	var point, comma bool
	for _, v := range surveys {
		point = point || v.point.bad == 0 && v.comma.bad > 0 && v.point.marked.line > 0
		comma = comma || v.comma.bad == 0 && v.point.bad > 0 && v.comma.marked.line > 0
	}
	switch {
	case s.decimal != 0 || point == comma:
		return s.decimal
	case point:
		return '.'
	default:
		return ','
	}
}

// chooseMark returns the decimal mark to read a column with, given the file's.
func (s *sheet) chooseMark(c *column, v *survey, fileMark byte) (byte, error) {
	switch {
	case s.decimal != 0:
		return s.decimal, nil
	case v.comma.bad < v.point.bad:
		return ',', nil
	case v.point.bad < v.comma.bad || v.point.bad > 0:
		return '.', nil
	case fileMark == '.' || fileMark == ',' && s.delimiter != ",":
		return fileMark, nil
	}
	doubtful := v.comma.marked
	if doubtful.line == 0 && (s.delimiter == ";" || fileMark == ',') {
		doubtful = v.point.marked
	}
	if doubtful.line == 0 {
		if pointed := v.point.marked; pointed.line > 0 && s.delimiter != "," {
			s.warnf(pointed.line, "%s in column %s was read with a decimal point: pass decimal = '.' to say so, or decimal = ',' if it has thousands",
				quote(pointed.text), quote(c.name))
		}
		return '.', nil
	}
	return 0, s.errorf(doubtful.line, "%s in column %s may have decimals or thousands: pass decimal = '.' or decimal = ','",
		quote(doubtful.text), quote(c.name))
}

func (s *sheet) inferNumbers(c *column, v *survey, fileMark byte) error {
	mark, err := s.chooseMark(c, v, fileMark)
	if err != nil {
		return err
	}
	r := &v.point
	if mark == ',' {
		r = &v.comma
	}
	switch {
	case r.codes || r.fractions && r.inexact:
		return nil
	case r.bad > 0:
		s.warnIfSpoiled(c, r.fit, "a number")
		if r.good < r.bad && isAmount(r.firstBad.text) {
			s.warnf(r.firstBad.line, "column %s is TEXT because %s has a unit: save it as plain numbers, or use replace and CAST", quote(c.name), quote(r.firstBad.text))
		}
		return nil
	case r.grouped.line > 0 && !r.fractions && s.decimal == 0 && fileMark != ',':
		// Addresses and telephone numbers come in threes too.
		s.warnf(r.grouped.line, "column %s is TEXT because %s may not be a number: pass decimal to read it as one", quote(c.name), quote(r.grouped.text))
		return nil
	case mark == ',' && s.delimiter == "," && s.decimal == 0 && r.marked.line > 0:
		s.warnf(r.marked.line, "%s in column %s was read with a decimal comma: pass decimal = ',' to say so, or decimal = '.' to keep it as text",
			quote(r.marked.text), quote(c.name))
	}
	if r.fractions {
		s.convert(c, vec.Float, func(out *vec.Vector, i int, text string) { out.Floats[i] = readNumeral(text, mark).value })
	} else {
		s.convert(c, vec.Int, func(out *vec.Vector, i int, text string) { out.Ints[i] = readNumeral(text, mark).whole })
	}
	return nil
}
