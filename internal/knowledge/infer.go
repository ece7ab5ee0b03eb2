package knowledge

import (
	"strconv"
	"strings"
	"time"

	"mqdb/exec/function"
	"mqdb/internal/vec"
)

// inferValues fills values with the cells, as the first type that they all have. Version 1.10 is no number.
func inferValues(values []vec.Value, column string, cells []cell) vec.Type {
	for _, t := range []vec.Type{vec.Int, vec.Float, vec.Bool, vec.Date, vec.DateTime, vec.Text} {
		fits := t == vec.Text || len(cells) > 0 && (t != vec.Float || !strings.Contains(strings.ToLower(column), "version"))
		for i := 0; fits && i < len(cells); i++ {
			values[i], fits = parseCell(cells[i].text, t)
		}
		if fits {
			return t
		}
	}
	return vec.Text
}

func parseCell(text string, t vec.Type) (vec.Value, bool) {
	switch t {
	case vec.Int:
		n, err := strconv.ParseInt(text, 10, 64)
		return vec.IntValue(n), err == nil && isPlainNumber(text)
	case vec.Float:
		// An integer too long for 64 bits would lose digits.
		f, err := strconv.ParseFloat(text, 64)
		const exactDigits = 15
		return vec.FloatValue(f), err == nil && isPlainNumber(text) && (strings.Contains(text, ".") || len(text) <= exactDigits)
	case vec.Bool:
		return vec.BoolValue(strings.EqualFold(text, "true")), strings.EqualFold(text, "true") || strings.EqualFold(text, "false")
	case vec.Text:
		return vec.TextValue(text), true
	default:
		if len(text) < len(time.DateOnly) || t == vec.Date && len(text) > len(time.DateOnly) {
			return vec.Value{}, false
		}
		value, err := function.CastValue(vec.TextValue(text), t)
		return value, err == nil
	}
}

// isPlainNumber rules out what only looks like one: 007, +49, 1e5, 3. and the like.
func isPlainNumber(text string) bool {
	digits := strings.TrimPrefix(text, "-")
	return digits != "" && strings.Trim(digits, "0123456789.") == "" &&
		!strings.HasSuffix(digits, ".") && (digits[0] != '0' || len(digits) == 1 || digits[1] == '.')
}
