package function

import "mqdb/internal/vec"

func markdownFunctions() []Function {
	return []Function{{
		Name:      "under",
		Usage:     "under(pre, post, outer_pre, outer_post)",
		Help:      "Whether the first interval lies strictly inside the second: a block in a section, item or quote.",
		overloads: []Overload{{Params: types(vec.Int, vec.Int, vec.Int, vec.Int), Result: vec.Bool, Kernel: under}},
	}}
}

func under(a *vec.Arena, n int, args []*vec.Vector) (*vec.Vector, error) {
	out := strictResult(a, vec.Bool, n, args)
	pre, post, outerPre, outerPost := args[0].Ints, args[1].Ints, args[2].Ints, args[3].Ints
	for i := range out.Ints {
		out.Ints[i] = vec.Bit(outerPre[i] < pre[i]) & vec.Bit(post[i] < outerPost[i])
	}
	return out, nil
}
