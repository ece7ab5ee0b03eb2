package jsontext

import (
	"iter"
	"strconv"
	"strings"
)

// Kind is the type of a JSON value.
type Kind uint8

// The kinds. An Integer is a number with no fraction or exponent that fits in 64 bits.
const (
	Null Kind = iota
	Boolean
	Integer
	Double
	String
	Array
	Object
)

// KindOf returns the kind of a compact value.
func KindOf(value string) Kind {
	switch value[0] {
	case 'n':
		return Null
	case 't', 'f':
		return Boolean
	case '"':
		return String
	case '[':
		return Array
	case '{':
		return Object
	}
	if strings.ContainsAny(value, ".eE") {
		return Double
	}
	if _, err := strconv.ParseInt(value, 10, 64); err != nil {
		return Double
	}
	return Integer
}

// skipString returns the end of the string that opens at s[i].
func skipString(s string, i int) int {
	for i++; i < len(s); i++ {
		switch s[i] {
		case '"':
			return i + 1
		case '\\':
			i++
		}
	}
	return len(s)
}

// skipValue returns the end of the compact value that starts at s[i].
func skipValue(s string, i int) int {
	for depth := 0; i < len(s); i++ {
		switch s[i] {
		case '"':
			i = skipString(s, i) - 1
		case '{', '[':
			depth++
		case '}', ']':
			if depth--; depth < 0 {
				return i
			}
		case ',':
			if depth == 0 {
				return i
			}
		}
	}
	return len(s)
}

// member locates one member of an object or array: s[start:value] is its key and
// colon, if it has them, and s[value:end] is its value.
type member struct{ start, value, end int }

// members walks the object or array that opens at s[i]. Other values have no members.
func members(s string, i int) iter.Seq[member] {
	return func(yield func(member) bool) {
		opener := s[i]
		if opener != '{' && opener != '[' {
			return
		}
		for start := i + 1; start < len(s) && s[start] != '}' && s[start] != ']'; {
			m := member{start: start, value: start}
			if opener == '{' {
				m.value = skipString(s, start) + 1
			}
			m.end = skipValue(s, m.value)
			if !yield(m) || m.end == len(s) || s[m.end] != ',' {
				return
			}
			start = m.end + 1
		}
	}
}

// Members walks a compact object or array. A key is a JSON string, quotes and
// all, and is empty in an array. Other values have no members.
func Members(container string) iter.Seq2[string, string] {
	return func(yield func(key, value string) bool) {
		for m := range members(container, 0) {
			if !yield(container[m.start:max(m.start, m.value-1)], container[m.value:m.end]) {
				return
			}
		}
	}
}

// Length returns the number of members of a compact object or array.
func Length(container string) int { return count(container, 0) }

func count(s string, i int) (n int) {
	for range members(s, i) {
		n++
	}
	return n
}

// Contains reports whether candidate is part of target: an object when each of
// its members is part of the member with the same key, an array when each of its
// elements is part of some element, and a scalar when it is equal. Anything but
// an array may also be part of one element of an array.
func Contains(target, candidate string) bool {
	switch {
	case target[0] == '[' && candidate[0] == '[':
		for _, element := range Members(candidate) {
			if !anyContains(target, "", element) {
				return false
			}
		}
		return true
	case target[0] == '[':
		return anyContains(target, "", candidate)
	case target[0] == '{' && candidate[0] == '{':
		for key, value := range Members(candidate) {
			if !anyContains(target, key, value) {
				return false
			}
		}
		return true
	default:
		return target == candidate || sameNumber(target, candidate)
	}
}

func anyContains(target, key, candidate string) bool {
	for k, value := range Members(target) {
		if k == key && Contains(value, candidate) {
			return true
		}
	}
	return false
}

// sameNumber sees through spellings such as 1.0 and 1e0.
func sameNumber(x, y string) bool {
	if p, q := KindOf(x), KindOf(y); min(p, q) < Integer || max(p, q) != Double {
		return false
	}
	f, _ := strconv.ParseFloat(x, 64)
	g, _ := strconv.ParseFloat(y, 64)
	return f == g
}
