package exec

import (
	"mqdb/internal/plan"
	"mqdb/internal/vec"
)

// probe joins one batch of left rows. A matcher offers it pairs of rows; it
// checks them against the rest of the conditions a batch at a time, and makes
// of them what the kind of join asks for.
type probe struct {
	*joiner
	arena *vec.Arena
	left  *vec.Batch
	next  push
	// leftRows and rightRows are the pairs that are waiting to be checked.
	leftRows, rightRows []int32
	// matches counts each left row's, and first is the earliest of them. An inner join needs neither.
	matches, first []int32
	// padded is how many of the left rows are past being padded with NULLs.
	padded int32
}

func (j *joiner) newProbe(a *vec.Arena, left *vec.Batch, next push) *probe {
	p := &probe{joiner: j, arena: a, left: left, next: next}
	p.leftRows, p.rightRows = vec.Alloc[int32](a, vec.BatchSize)[:0], vec.Alloc[int32](a, vec.BatchSize)[:0]
	if j.kind != plan.Inner && j.kind != plan.Right {
		p.matches = vec.Zeroed[int32](a, left.Len)
	}
	if j.kind == plan.Single {
		p.first = vec.Alloc[int32](a, left.Len)
		vec.Fill(p.first, j.count)
	}
	return p
}

func (p *probe) run() error {
	if err := p.match(p.arena, p); err != nil {
		return err
	}
	if err := p.flush(); err != nil {
		return err
	}
	a := p.arena
	switch p.kind {
	case plan.Left, plan.Full:
		left, right := p.pad(nil, nil, int32(p.left.Len))
		return p.emit(left, right)
	case plan.Single:
		return p.next(p.left.Beside(p.right.Select(a, p.first)))
	case plan.Semi, plan.Anti, plan.Mark:
		mark := vec.New(a, vec.Bool, p.left.Len)
		for i, count := range p.matches {
			mark.Ints[i] = vec.Bit(count > 0 != (p.kind == plan.Anti))
		}
		if p.kind == plan.Mark {
			return p.next(p.left.Beside(vec.NewBatch(mark.Len, mark)))
		}
		if rows := mark.True(a); len(rows) > 0 {
			return p.next(p.left.Select(a, rows))
		}
	}
	return nil
}

// offer adds one pair.
func (p *probe) offer(left, right int32) error {
	p.leftRows, p.rightRows = append(p.leftRows, left), append(p.rightRows, right)
	if len(p.leftRows) < vec.BatchSize {
		return nil
	}
	return p.flush()
}

// offerAll pairs a left row with ascending right rows, for as long as more matches can matter.
func (p *probe) offerAll(left int32, right []int32) error {
	if len(p.residual) == 0 {
		if right = right[:min(len(right), int(p.enough))]; !p.kind.PairsRows() && p.kind != plan.Single {
			p.matches[left] += int32(len(right))
			return nil
		}
	}
	if len(right) == 1 {
		return p.offer(left, right[0])
	}
	for len(right) > 0 {
		waiting := len(p.leftRows)
		n := min(len(right), vec.BatchSize-waiting)
		p.leftRows, p.rightRows = p.leftRows[:waiting+n], p.rightRows[:waiting+n]
		for i, row := range right[:n] {
			p.leftRows[waiting+i], p.rightRows[waiting+i] = left, row
		}
		if waiting+n < vec.BatchSize {
			break
		}
		if err := p.flush(); err != nil || p.matches != nil && p.matches[left] >= p.enough {
			return err
		}
		right = right[n:]
	}
	return nil
}

func (p *probe) pairs(left, right []int32) *vec.Batch {
	return p.left.Select(p.arena, left).Beside(p.right.Select(p.arena, right))
}

func (p *probe) emit(left, right []int32) error {
	if len(left) == 0 {
		return nil
	}
	return p.next(p.pairs(left, right))
}

func (p *probe) flush() error {
	left, right, a := p.leftRows, p.rightRows, p.arena
	if err := p.interrupted(); err != nil || len(left) == 0 {
		return err
	}
	p.leftRows, p.rightRows = left[:0], right[:0]
	defer a.Release(a.Mark())
	if len(p.residual) > 0 {
		_, kept, err := keepWhere(a, p.pairs(left, right), p.residual)
		if err != nil {
			return err
		}
		if kept != nil {
			left, right = vec.Gather(a, left, kept), vec.Gather(a, right, kept)
		}
	}
	p.record(left, right)
	switch {
	case len(left) == 0, p.kind == plan.Single, !p.kind.PairsRows():
		return nil
	case p.matches != nil && p.inOrder:
		left, right = p.pad(left, right, left[len(left)-1])
	}
	return p.emit(left, right)
}

func (p *probe) record(left, right []int32) {
	if p.matches != nil {
		for _, row := range left {
			p.matches[row]++
		}
	}
	if p.first != nil {
		several := false
		for i, row := range left {
			p.first[row], several = min(p.first[row], right[i]), several || p.matches[row] > 1
		}
		if several {
			p.warn(severalRowsWarning)
		}
	}
	if p.paired != nil {
		for _, row := range right {
			if !p.paired[row].Load() {
				p.paired[row].Store(true)
			}
		}
	}
}

// pad merges into ascending pairs the unmatched left rows below end, each paired with the row of NULLs.
func (p *probe) pad(left, right []int32, end int32) (paddedLeft, paddedRight []int32) {
	size := len(left) + int(end-p.padded)
	paddedLeft, paddedRight = vec.Alloc[int32](p.arena, size)[:0], vec.Alloc[int32](p.arena, size)[:0]
	for ; p.padded < end; p.padded++ {
		if p.matches[p.padded] > 0 {
			continue
		}
		for len(left) > 0 && left[0] < p.padded {
			paddedLeft, paddedRight = append(paddedLeft, left[0]), append(paddedRight, right[0])
			left, right = left[1:], right[1:]
		}
		paddedLeft, paddedRight = append(paddedLeft, p.padded), append(paddedRight, p.count)
	}
	return append(paddedLeft, left...), append(paddedRight, right...)
}
