package document

import (
	"strconv"
	"strings"

	"mqdb/internal/jsontext"
)

// raw returns a property as JSON, or "" if the row has none of that name.
func (r *Row) raw(name string) string {
	if r.Properties == "" {
		return ""
	}
	for key, value := range jsontext.Members(r.Properties) {
		if key[1:len(key)-1] == name {
			return value
		}
	}
	return ""
}

// text returns a property that is a string, and else "".
func (r *Row) text(name string) string {
	switch value := r.raw(name); {
	case !strings.HasPrefix(value, `"`):
		return ""
	case !strings.Contains(value, `\`):
		return value[1 : len(value)-1]
	default:
		return string(jsontext.AppendBare(nil, value))
	}
}

// number returns a property that is a whole number, and else 0.
func (r *Row) number(name string) int32 {
	n, _ := strconv.ParseInt(r.raw(name), 10, 32)
	return int32(n)
}
