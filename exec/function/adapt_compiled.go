package function

import (
	"math"
	"slices"

	"mqdb/internal/vec"
)

// scratch is what the rows of one batch share: the memory budget, and buffers to reuse.
type scratch struct {
	arena  *vec.Arena
	bytes  []byte
	parts  []string
	bounds [2]int
}

// grow makes room in dst for count pieces of size bytes, if the budget allows.
func (s *scratch) grow(dst []byte, count int64, size int) []byte {
	total := int64(math.MaxInt64 / 2)
	if size == 0 || count < total/int64(size) {
		total = count * int64(size)
	}
	if total <= int64(cap(dst)-len(dst)) {
		return dst
	}
	s.arena.Afford(int64(len(dst)) + total)
	return slices.Grow(dst, int(total))
}

// add is append within the budget.
func (s *scratch) add(dst []byte, text string) []byte {
	return append(s.grow(dst, 1, len(text)), text...)
}

func (s *scratch) appendRepeated(dst []byte, text string, count int64) []byte {
	if count <= 0 || text == "" {
		return dst
	}
	start := len(dst)
	dst = s.grow(dst, count, len(text))[:start+int(count)*len(text)]
	for done := copy(dst[start:], text); start+done < len(dst); done *= 2 {
		copy(dst[start+done:], dst[start:start+done])
	}
	return dst
}

// perScratchRow is perTextRow for logic that needs a scratch.
func perScratchRow(params []vec.Type, row func(s *scratch, dst []byte, args []*vec.Vector, i int) ([]byte, error)) Overload {
	return Overload{Params: params, Result: vec.Text, Kernel: func(a *vec.Arena, n int, args []*vec.Vector) (*vec.Vector, error) {
		s := &scratch{arena: a}
		return textKernel(vec.Text, func(dst []byte, args []*vec.Vector, i int) ([]byte, error) {
			return row(s, dst, args, i)
		})(a, n, args)
	}}
}

// compiler turns a text argument, such as a pattern, a path or a format, into a
// P: once if it is constant, and otherwise once for each of its values in a batch.
type compiler[P any] struct {
	at int
	// modifierAt, unless 0, is a second argument that goes into P. A call may lack either.
	modifierAt int
	compile    func(text, modifier string) (P, error)
}

// compilerOf returns the compiler of an argument that has no modifier.
func compilerOf[P any](at int, compile func(string) (P, error)) compiler[P] {
	return compiler[P]{at: at, compile: func(text, _ string) (P, error) { return compile(text) }}
}

// overload runs each batch on the kernel that build makes of a way to get row i's P.
func (c compiler[P]) overload(params []vec.Type, result vec.Type, build func(s *scratch, get func(i int) (P, error)) Kernel) Overload {
	return Overload{Params: params, Result: result, prepare: func(constants []*vec.Value) (Kernel, error) {
		fixed, err := c.constant(constants)
		return func(a *vec.Arena, n int, args []*vec.Vector) (*vec.Vector, error) {
			get := fixed
			if get == nil {
				get = c.cached(args)
			}
			return build(&scratch{arena: a}, get)(a, n, args)
		}, err
	}}
}

// constant returns nil unless every row has the same P.
func (c compiler[P]) constant(constants []*vec.Value) (func(int) (P, error), error) {
	var texts [2]string
	for k, at := range c.arguments(len(constants)) {
		if constants[at] == nil || constants[at].Null {
			return nil, nil
		}
		texts[k] = constants[at].Text
	}
	compiled, err := c.compile(texts[0], texts[1])
	return func(int) (P, error) { return compiled, nil }, err
}

func (c compiler[P]) arguments(count int) []int {
	switch {
	case c.at >= count:
		return nil
	case c.modifierAt == 0 || c.modifierAt >= count:
		return []int{c.at}
	default:
		return []int{c.at, c.modifierAt}
	}
}

func (c compiler[P]) cached(args []*vec.Vector) func(int) (P, error) {
	const most = 1024
	seen, arguments := map[[2]string]P{}, c.arguments(len(args))
	return func(i int) (P, error) {
		var texts [2]string
		for k, at := range arguments {
			texts[k] = args[at].Text(i)
		}
		if compiled, ok := seen[texts]; ok {
			return compiled, nil
		}
		compiled, err := c.compile(texts[0], texts[1])
		if err == nil && len(seen) < most {
			seen[texts] = compiled
		}
		return compiled, err
	}
}

// compiledRow is perRow for logic that needs a compiled argument.
func compiledRow[T number, P any](params []vec.Type, result vec.Type, c compiler[P], row func(s *scratch, p P, args []*vec.Vector, i int) (T, error)) Overload {
	return c.overload(params, result, func(s *scratch, get func(int) (P, error)) Kernel {
		return rowKernel(result, func(args []*vec.Vector, i int) (T, error) {
			p, err := get(i)
			if err != nil {
				return 0, err
			}
			return row(s, p, args, i)
		})
	})
}

// compiledTextRow is perTextRow for logic that needs a compiled argument.
func compiledTextRow[P any](params []vec.Type, result vec.Type, c compiler[P], row func(s *scratch, p P, dst []byte, args []*vec.Vector, i int) ([]byte, error)) Overload {
	return c.overload(params, result, func(s *scratch, get func(int) (P, error)) Kernel {
		return textKernel(result, func(dst []byte, args []*vec.Vector, i int) ([]byte, error) {
			p, err := get(i)
			if err != nil {
				return nil, err
			}
			return row(s, p, dst, args, i)
		})
	})
}

// optional returns the overload, and its forms with up to count of the last parameters left out.
func optional(count int, overload Overload) []Overload {
	forms := []Overload{overload}
	for range count {
		overload.Params = overload.Params[:len(overload.Params)-1]
		forms = append(forms, overload)
	}
	return forms
}

// intOr returns row i of an optional integer argument.
func intOr(args []*vec.Vector, at, i int, absent int64) int64 {
	if at < len(args) {
		return args[at].Ints[i]
	}
	return absent
}

// textOr returns row i of an optional text argument.
func textOr(args []*vec.Vector, at, i int, absent string) string {
	if at < len(args) {
		return args[at].Text(i)
	}
	return absent
}

// ownTypes returns parameters that take the arguments as they are.
func ownTypes(args []Argument) []vec.Type {
	params := make([]vec.Type, len(args))
	for i, arg := range args {
		params[i] = arg.Type
	}
	return params
}
