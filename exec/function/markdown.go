package function

import (
	"errors"

	"mqdb/internal/vec"
)

func markdownFunctions() []Function {
	return []Function{{
		Name:      "under",
		Usage:     "under(pre, post, outer_pre, outer_post)",
		Help:      "Whether the first interval lies strictly inside the second: a block in a section, item or quote.",
		overloads: []Overload{{Params: types(vec.Int, vec.Int, vec.Int, vec.Int), Result: vec.Bool, Kernel: under}},
	}, {
		Name:  "mq",
		Usage: "mq(program, content)",
		Help:  "The results of an mq program on Markdown text, one a line, or NULL if it has none.",
		overloads: []Overload{{
			Params: types(vec.Text, vec.Text), Result: vec.Text,
			prepare: func([]*vec.Value) (Kernel, error) { return nil, errors.New("mq cannot be used here") },
		}},
	}}
}

// Supply returns a function of one signature with its kernel made by prepare,
// from the arguments that are constant. That is how mq gets its engine.
func (f *Function) Supply(prepare func(constants []*vec.Value) (Kernel, error)) *Function {
	supplied := *f
	supplied.overloads = []Overload{{Params: f.overloads[0].Params, Result: f.overloads[0].Result, prepare: prepare}}
	return &supplied
}

func under(a *vec.Arena, n int, args []*vec.Vector) (*vec.Vector, error) {
	out := strictResult(a, vec.Bool, n, args)
	pre, post, outerPre, outerPost := args[0].Ints, args[1].Ints, args[2].Ints, args[3].Ints
	for i := range out.Ints {
		out.Ints[i] = vec.Bit(outerPre[i] < pre[i]) & vec.Bit(post[i] < outerPost[i])
	}
	return out, nil
}
