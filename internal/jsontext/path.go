package jsontext

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Path is a parsed JSON path. The zero Path is the whole value.
type Path struct {
	steps []step
	many  bool
}

type stepKind uint8

const (
	byKey   stepKind = iota
	byIndex          // negative indexes count from the end
	pastEnd          // [#], where an element would be appended
	slice            // the elements from index up to end
	every            // .* and [*]
	descend          // .., the value and all that is inside it
	union            // [0,2] and ['a','b']
	filter           // [?(@.a > 1)]
)

type step struct {
	kind stepKind
	// key is a JSON string and a colon, just as a compact object holds it.
	key        string
	index, end int
	// stride is the distance between the elements of a slice.
	stride  int
	choices []step
	test    condition
}

func keyStep(key string) step { return step{key: string(append(AppendString(nil, key), ':'))} }

// Many reports whether the path can match more than one value.
func (p Path) Many() bool { return p.many }

// ParsePath reads $ and then steps: .key, ."key", ['key'], [0], [-1] or [#-1],
// [#], [1:3], [::2], [0,2], [?(…)], [*], .* and ..key.
// Any other text is taken whole as one key.
func ParsePath(text string) (Path, error) {
	if text != "$" && !strings.HasPrefix(text, "$.") && !strings.HasPrefix(text, "$[") {
		return Path{steps: []step{keyStep(text)}}, nil
	}
	var path Path
	for rest := text[1:]; rest != ""; {
		next, after, err := parseStep(rest)
		if err != nil {
			return Path{}, err
		}
		if len(path.steps) == maxDepth {
			return Path{}, errors.New("it has more than 1000 steps")
		}
		if next.kind == descend && path.descends() {
			return Path{}, errors.New(".. may be used only once")
		}
		path.steps, rest = append(path.steps, next), after
		path.many = path.many || next.kind >= slice
	}
	return path, nil
}

func (p Path) descends() bool {
	for _, s := range p.steps {
		if s.kind == descend {
			return true
		}
	}
	return false
}

func parseStep(s string) (next step, rest string, err error) {
	switch {
	case strings.HasPrefix(s, "..["):
		return step{kind: descend}, s[2:], nil
	case strings.HasPrefix(s, ".."):
		return step{kind: descend}, s[1:], nil
	case strings.HasPrefix(s, `."`):
		return parseQuotedKey(s[1:])
	case s[0] == '.':
		end := 1 + strings.IndexAny(s[1:]+".", ".[")
		if end == 1 {
			return next, "", errors.New("a key must follow the dot")
		}
		if s[1:end] == "*" {
			return step{kind: every}, s[end:], nil
		}
		return keyStep(s[1:end]), s[end:], nil
	case s[0] != '[':
		return next, "", errors.New("a step must start with . or [")
	case strings.HasPrefix(s, "[?"):
		return parseFilter(s[2:])
	}
	var choices []step
	for rest = s; !strings.HasPrefix(rest, "]"); {
		if next, rest, err = parseChoice(strings.TrimLeft(rest[1:], " ")); err != nil {
			return next, "", err
		}
		choices = append(choices, next)
	}
	if len(choices) == 1 {
		return next, rest[1:], nil
	}
	if slices.ContainsFunc(choices, func(choice step) bool { return choice.kind > byIndex }) {
		return next, "", errors.New("only indexes and quoted keys can be listed in brackets")
	}
	return step{kind: union, choices: choices}, rest[1:], nil
}

// parseChoice reads what is in brackets up to a comma or the ], with which the rest starts.
func parseChoice(s string) (next step, rest string, err error) {
	if !strings.HasPrefix(s, `"`) && !strings.HasPrefix(s, "'") {
		end := strings.IndexAny(s, ",]")
		if end < 0 {
			return next, "", errors.New("a [ is not closed")
		}
		next, err = parseSubscript(strings.ReplaceAll(s[:end], " ", ""))
		return next, s[end:], err
	}
	next, rest, err = parseQuotedKey(s)
	if rest = strings.TrimLeft(rest, " "); err == nil && strings.IndexAny(rest, ",]") != 0 {
		err = errors.New("a ] must follow the quoted key")
	}
	return next, rest, err
}

func parseQuotedKey(s string) (next step, rest string, err error) {
	for i := 1; i < len(s); i++ {
		switch s[i] {
		case '\\':
			i++
		case s[0]:
			return keyStep(string(AppendBare(nil, `"`+s[1:i]+`"`))), s[i+1:], nil
		}
	}
	return next, "", errors.New("a quote is not closed")
}

func parseSubscript(s string) (step, error) {
	bound := func(text string, absent int) (int, bool) {
		if text == "" {
			return absent, true
		}
		n, err := strconv.Atoi(text)
		return n, err == nil
	}
	switch first, last, isSlice := strings.Cut(s, ":"); {
	case s == "*":
		return step{kind: every}, nil
	case s == "#":
		return step{kind: pastEnd}, nil
	case isSlice:
		start, startOK := bound(first, 0)
		last, by, _ := strings.Cut(last, ":")
		stride, strideOK := bound(by, 1)
		if end, endOK := bound(last, math.MaxInt); startOK && endOK && strideOK && stride > 0 {
			return step{kind: slice, index: start, end: end, stride: stride}, nil
		}
	default:
		if index, err := strconv.Atoi(strings.Replace(s, "#-", "-", 1)); err == nil {
			return step{kind: byIndex, index: index}, nil
		}
	}
	return step{}, errors.New("brackets must hold an index, a range, * or a quoted key")
}
