package jsontext

import (
	"slices"
	"strings"
	"unsafe"
)

// Canonicalizer rewrites JSON so that two spellings of one value are the same
// text. Its buffers serve one value after another. The zero value is ready.
type Canonicalizer struct {
	// open holds the members of every object that is being written.
	open []keyed
	bare []byte
}

type keyed struct{ key, value string }

// Append appends a compact value with the keys of each object in order, the first of equal
// keys alone, and only the escapes that [AppendString] writes. Numbers stay as they are written.
func (c *Canonicalizer) Append(dst []byte, value string) []byte {
	switch value[0] {
	case '"':
		c.bare = AppendBare(c.bare[:0], value)
		return AppendString(dst, unsafe.String(unsafe.SliceData(c.bare), len(c.bare)))
	case '[':
		dst = append(dst, '[')
		for m := range members(value, 0) {
			if m.start > 1 {
				dst = append(dst, ',')
			}
			dst = c.Append(dst, value[m.value:m.end])
		}
		return append(dst, ']')
	case '{':
		return c.appendObject(dst, value)
	default:
		return append(dst, value...)
	}
}

func (c *Canonicalizer) appendObject(dst []byte, object string) []byte {
	first := len(c.open)
	for key, value := range Members(object) {
		if strings.Contains(key, `\`) {
			key = string(AppendBare(nil, key))
		} else {
			key = key[1 : len(key)-1]
		}
		c.open = append(c.open, keyed{key, value})
	}
	own := c.open[first:]
	slices.SortStableFunc(own, func(x, y keyed) int { return strings.Compare(x.key, y.key) })
	dst = append(dst, '{')
	for i, member := range slices.CompactFunc(own, func(x, y keyed) bool { return x.key == y.key }) {
		if i > 0 {
			dst = append(dst, ',')
		}
		dst = c.Append(append(AppendString(dst, member.key), ':'), member.value)
	}
	c.open = c.open[:first]
	return append(dst, '}')
}
