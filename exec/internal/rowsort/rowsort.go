// Package rowsort orders rows by several key columns without comparing rows.
//
// A range of rows is radix sorted by one 64-bit code a row: a number, or the
// next seven bytes of a text. Each run of equal codes then becomes a range of
// its own, to be sorted by the next code.
package rowsort

import (
	"context"
	"encoding/binary"
	"sync"
	"sync/atomic"

	"mqdb/internal/vec"
)

// Key is one level of an order.
type Key struct {
	Vector     *vec.Vector
	Descending bool
	NullsLast  bool
}

const (
	textStep = 7
	// parallelRows is the size from which other threads are worth waking.
	parallelRows = 16 << 10
)

// Order returns the numbers of n rows in order. Rows that tie keep theirs.
func Order(ctx context.Context, a *vec.Arena, n int, keys []Key, threads int) ([]int32, error) {
	s := &sorter{keys: keys, rows: vec.Sequence(a, 0, n)}
	if n < 2 || len(keys) == 0 {
		return s.rows, nil
	}
	s.codes, s.spareCodes, s.spareRows = vec.Alloc[uint64](a, n), vec.Alloc[uint64](a, n), vec.Alloc[int32](a, n)
	ranges := []span{{end: int32(n)}}
	for len(ranges) == 1 {
		ranges = s.refine(ranges[0], ranges[:0])
	}
	var claimed atomic.Int64
	work := func() {
		var stack []span
		for next := claimed.Add(1); next <= int64(len(ranges)); next = claimed.Add(1) {
			for stack = append(stack, ranges[next-1]); len(stack) > 0; {
				if ctx.Err() != nil {
					return
				}
				stack = s.refine(stack[len(stack)-1], stack[:len(stack)-1])
			}
		}
	}
	var helpers sync.WaitGroup
	for range min(threads, len(ranges), 1+n/parallelRows) - 1 {
		helpers.Go(work)
	}
	work()
	helpers.Wait()
	return s.rows, context.Cause(ctx)
}

// sorter's slices are shared by the threads, which work on separate ranges of them.
type sorter struct {
	keys              []Key
	rows, spareRows   []int32
	codes, spareCodes []uint64
}

// span is a range of rows that tie on the keys before key, and on depth bytes of that one.
type span struct {
	start, end int32
	key        int32
	nullsGone  bool
	depth      int
}

// refine sorts a span by one code, and appends to todo what still ties.
func (s *sorter) refine(r span, todo []span) []span {
	key, rows, codes := s.keys[r.key], s.rows[r.start:r.end], s.codes[r.start:r.end]
	v := key.Vector
	byNull := v.Valid != nil && !r.nullsGone
	switch {
	case byNull:
		for i, row := range rows {
			codes[i] = uint64(vec.Bit(v.Valid.Get(int(row)) != key.NullsLast))
		}
	case v.Type.IsText():
		r.depth = textCodes(codes, v, rows, r.depth)
	default:
		numberCodes(codes, v, rows)
	}
	if key.Descending && !byNull {
		for i := range codes {
			codes[i] = ^codes[i]
		}
	}
	sortByCode(codes, rows, s.spareCodes[r.start:r.end], s.spareRows[r.start:r.end])
	for start, end := 0, 1; start < len(codes); start, end = end, end+1 {
		for end < len(codes) && codes[end] == codes[start] {
			end++
		}
		if end-start == 1 {
			continue
		}
		tie, row := span{start: r.start + int32(start), end: r.start + int32(end), key: r.key, nullsGone: true}, int(rows[start])
		switch {
		case byNull && !v.IsNull(row):
		case !byNull && v.Type.IsText() && len(v.Text(row)) > r.depth+textStep:
			tie.depth = r.depth + textStep
		case int(r.key)+1 < len(s.keys):
			tie.key, tie.nullsGone = r.key+1, false
		default:
			continue
		}
		todo = append(todo, tie)
	}
	return todo
}

func numberCodes(codes []uint64, v *vec.Vector, rows []int32) {
	if v.Type == vec.Float {
		for i, row := range rows {
			codes[i] = vec.OrderedBits(v.Floats[row])
		}
		return
	}
	for i, row := range rows {
		codes[i] = uint64(v.Ints[row]) ^ 1<<63
	}
}

// textCodes encodes seven bytes of each text and, in the last byte, how many
// are left (at most 8). It first skips what all the texts share beyond depth,
// and returns the depth that it reached.
func textCodes(codes []uint64, v *vec.Vector, rows []int32, depth int) int {
	shared := v.Text(int(rows[0]))[depth:]
	for i := 1; i < len(rows) && shared != ""; i++ {
		shared = commonPrefix(shared, v.Text(int(rows[i]))[depth:])
	}
	depth += len(shared)
	for i, row := range rows {
		var word [8]byte
		rest := v.Text(int(row))[depth:]
		copy(word[:textStep], rest)
		word[textStep] = byte(min(len(rest), textStep+1))
		codes[i] = binary.BigEndian.Uint64(word[:])
	}
	return depth
}

func commonPrefix(x, y string) string {
	n := min(len(x), len(y))
	if x[:n] == y[:n] {
		return x[:n]
	}
	i := 0
	for x[i] == y[i] {
		i++
	}
	return x[:i]
}
