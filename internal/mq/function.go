package mq

import (
	"context"
	"strings"

	"mqdb/internal/vec"
)

// SQLKernel returns the kernel of the SQL function mq(program, content). A
// constant program is compiled here, and any other when it differs from the row before.
func SQLKernel(ctx context.Context, resources Resources, program *vec.Value) (func(*vec.Arena, int, []*vec.Vector) (*vec.Vector, error), error) {
	var prepared *Query
	var preparedSource string
	if program != nil && !program.Null {
		var err error
		if prepared, err = Compile(program.Text, Options{}); err != nil {
			return nil, err
		}
		preparedSource = program.Text
	}
	return func(a *vec.Arena, n int, args []*vec.Vector) (*vec.Vector, error) {
		out, q, source := vec.NewText(a, vec.Text, n), prepared, preparedSource
		var results int
		var r *runner
		add := func(row []byte) {
			if out.Reserve(len(row) + 1); results > 0 {
				out.Data = append(out.Data, '\n')
			}
			out.Data = append(out.Data, row...)
			results++
		}
		for i := range n {
			if results = 0; !args[0].IsNull(i) && !args[1].IsNull(i) {
				if q == nil || args[0].Text(i) != source {
					var err error
					source, r = strings.Clone(args[0].Text(i)), nil
					if q, err = Compile(source, Options{}); err != nil {
						return nil, err
					}
				}
				if r == nil {
					r = q.newRunner(ctx, resources, add)
				}
				if err := r.text(args[1].Text(i)); err != nil {
					return nil, err
				}
			}
			if results == 0 {
				out.AddNull()
			} else {
				out.End()
			}
		}
		return out.Finish(), nil
	}, nil
}
