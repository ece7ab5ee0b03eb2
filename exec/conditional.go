package exec

import "mqdb/internal/vec"

// The evaluators in this file compute each argument only for the rows that the
// earlier ones have left undecided. That saves work, and it keeps a branch that
// is not taken from failing.

// connective is AND if decisive is 0, and OR if it is 1.
func connective(args []evaluator, decisive int64) evaluator {
	return func(a *vec.Arena, b *vec.Batch) (*vec.Vector, error) {
		out := vec.New(a, vec.Bool, b.Len)
		vec.Fill(out.Ints, 1-decisive)
		open, undecided := vec.Sequence(a, 0, b.Len), b
		for _, arg := range args {
			v, err := arg(a, undecided)
			if err != nil {
				return nil, err
			}
			left, n := vec.Alloc[int32](a, len(open)+1), 0
			for i, row := range open {
				value := v.Ints[i]
				if v.IsNull(i) {
					out.SetNull(a, int(row))
					value = 1 - decisive
				} else if out.Valid != nil && value == decisive {
					out.Valid.Set(int(row))
				}
				out.Ints[row], left[n] = value, row
				n += int(value ^ decisive)
			}
			if n == 0 {
				break
			}
			if n < len(open) {
				open, undecided = left[:n], b.Select(a, left[:n])
			}
		}
		return out, nil
	}
}

// patchwork assembles a vector from pieces that each cover some of its rows.
type patchwork struct {
	arena *vec.Arena
	// open is the rows that no piece covers yet, and rest the batch of them.
	open   []int32
	rest   *vec.Batch
	pieces []*vec.Vector
	// places gives each covered row's position among all the pieces' rows.
	places  []int32
	covered int32
}

func newPatchwork(a *vec.Arena, b *vec.Batch) *patchwork {
	return &patchwork{arena: a, open: vec.Sequence(a, 0, b.Len), rest: b, places: vec.Alloc[int32](a, b.Len)}
}

// cover adds the values for some rows of rest.
func (p *patchwork) cover(rows []int32, piece *vec.Vector) {
	for i, row := range rows {
		p.places[p.open[row]] = p.covered + int32(i)
	}
	p.pieces, p.covered = append(p.pieces, piece), p.covered+int32(len(rows))
	others := vec.Others(p.arena, rows, len(p.open))
	p.open, p.rest = vec.Gather(p.arena, p.open, others), p.rest.Select(p.arena, others)
}

// finish covers the remaining rows by last, and returns the whole.
func (p *patchwork) finish(t vec.Type, last evaluator) (*vec.Vector, error) {
	if len(p.open) > 0 {
		piece, err := last(p.arena, p.rest)
		if err != nil {
			return nil, err
		}
		for i, row := range p.open {
			p.places[row] = p.covered + int32(i)
		}
		p.pieces = append(p.pieces, piece)
	}
	if len(p.pieces) == 1 {
		return p.pieces[0], nil
	}
	return vec.Concat(p.arena, t, p.pieces...).Take(p.arena, p.places), nil
}

func caseWhen(t vec.Type, args []evaluator) evaluator {
	return func(a *vec.Arena, b *vec.Batch) (*vec.Vector, error) {
		p := newPatchwork(a, b)
		for i := 0; i+1 < len(args) && len(p.open) > 0; i += 2 {
			condition, err := args[i](a, p.rest)
			if err != nil {
				return nil, err
			}
			if rows := condition.True(a); len(rows) > 0 {
				result, err := args[i+1](a, p.rest.Select(a, rows))
				if err != nil {
					return nil, err
				}
				p.cover(rows, result)
			}
		}
		return p.finish(t, args[len(args)-1])
	}
}

func coalesce(t vec.Type, args []evaluator) evaluator {
	return func(a *vec.Arena, b *vec.Batch) (*vec.Vector, error) {
		p := newPatchwork(a, b)
		for i := 0; i+1 < len(args) && len(p.open) > 0; i++ {
			v, err := args[i](a, p.rest)
			if err != nil {
				return nil, err
			}
			if rows := v.NotNull(a); len(rows) > 0 {
				p.cover(rows, v.Take(a, rows))
			}
		}
		return p.finish(t, args[len(args)-1])
	}
}
