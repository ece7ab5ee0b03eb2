package jsontext

import "strings"

// Find returns the part of a compact value that a path without wildcards leads
// to, or "" if there is none. Of two equal keys the first counts.
func (p Path) Find(value string) string {
	if len(p.steps) == 0 {
		return value
	}
	at := 0
	for i := range p.steps {
		if at = p.steps[i].enter(value, at); at < 0 {
			return ""
		}
	}
	return value[at:skipValue(value, at)]
}

// Element returns an element of a compact array, or "" if there is none.
func Element(array string, index int) string {
	return Path{steps: []step{{kind: byIndex, index: index}}}.Find(array)
}

// enter returns where the step's member of the value at s[i] starts, or -1.
// Nothing after that member is read.
func (t *step) enter(s string, i int) int {
	if t.kind == byKey {
		return enterObject(s, i, t.key)
	}
	if t.kind != byIndex || s[i] != '[' {
		return -1
	}
	left := t.index
	if left < 0 {
		left += count(s, i)
	}
	for m := range members(s, i) {
		if left == 0 {
			return m.value
		}
		left--
	}
	return -1
}

func enterObject(s string, i int, key string) int {
	if s[i] != '{' {
		return -1
	}
	for i++; i+len(key) < len(s) && s[i] == '"'; i++ {
		if s[i+1] == key[1] && strings.HasPrefix(s[i:], key) {
			return i + len(key)
		}
		if i = skipValue(s, skipString(s, i)+1); i == len(s) || s[i] != ',' {
			break
		}
	}
	return -1
}

// FindAll appends to found every part of a compact value that the path matches.
func (p Path) FindAll(found []string, value string) []string { return findAll(found, p.steps, value) }

func findAll(found []string, steps []step, value string) []string {
	if len(steps) == 0 {
		return append(found, value)
	}
	first, rest := steps[0], steps[1:]
	start, end := 0, len(value)
	switch first.kind {
	case every:
	case descend:
		found, rest = findAll(found, rest, value), steps
	case slice:
		if value[0] != '[' {
			return found
		}
		length := Length(value)
		start, end = fromEnd(first.index, length), fromEnd(first.end, length)
	default:
		if part := (Path{steps: steps[:1]}).Find(value); part != "" {
			found = findAll(found, rest, part)
		}
		return found
	}
	i := 0
	for _, part := range Members(value) {
		if start <= i && i < end {
			found = findAll(found, rest, part)
		}
		i++
	}
	return found
}

func fromEnd(index, length int) int {
	if index < 0 {
		return index + length
	}
	return index
}
