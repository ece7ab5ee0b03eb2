package jsontext

import (
	"slices"
	"strings"
)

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
func (p Path) FindAll(found []string, value string) []string {
	s := search{root: value, found: found}
	s.visit(p.steps, value)
	return s.found
}

type search struct {
	root  string
	found []string
}

func (s *search) visit(steps []step, value string) {
	if len(steps) == 0 {
		s.found = append(s.found, value)
		return
	}
	first, rest := &steps[0], steps[1:]
	start, end, stride := 0, len(value), 1
	switch first.kind {
	case every:
	case descend:
		// The elements of an array are filtered when the descent reaches them.
		if len(rest) == 0 || rest[0].kind != filter || value[0] != '[' {
			s.visit(rest, value)
		}
		rest = steps
	case slice:
		if value[0] != '[' {
			return
		}
		length := Length(value)
		start, end, stride = max(fromEnd(first.index, length), 0), fromEnd(first.end, length), first.stride
	case filter:
		s.visitPassing(first.test, rest, value)
		return
	case union:
		s.visitChosen(first.choices, rest, value)
		return
	default:
		if part := (Path{steps: steps[:1]}).Find(value); part != "" {
			s.visit(rest, part)
		}
		return
	}
	i := 0
	for _, part := range Members(value) {
		if start <= i && i < end && (i-start)%stride == 0 {
			s.visit(rest, part)
		}
		i++
	}
}

// visitPassing tests the elements of an array, and any other value itself.
func (s *search) visitPassing(test condition, rest []step, value string) {
	if value[0] != '[' {
		if test(s.root, value) {
			s.visit(rest, value)
		}
		return
	}
	for _, element := range Members(value) {
		if test(s.root, element) {
			s.visit(rest, element)
		}
	}
}

// visitChosen visits no member twice, or a chain of lists would double the matches at each step.
func (s *search) visitChosen(choices, rest []step, value string) {
	var seen []int
	for i := range choices {
		if at := choices[i].enter(value, 0); at >= 0 && !slices.Contains(seen, at) {
			seen = append(seen, at)
			s.visit(rest, value[at:skipValue(value, at)])
		}
	}
}

func fromEnd(index, length int) int {
	if index < 0 {
		return index + length
	}
	return index
}
