package table

import "mqdb/internal/vec"

// Each passes some columns of the rows that meet the conditions to visit, a
// batch at a time and on the caller's goroutine. They are good only until it returns.
func Each(t Table, columns []int, conditions []Condition, visit func(columns []*vec.Vector) error) error {
	scan, err := t.Scan(columns, conditions, nil)
	if err != nil {
		return err
	}
	a := vec.NewArena(nil)
	defer a.Close()
	for morsel := 0; err == nil && morsel < scan.Morsels(); morsel++ {
		a.Release(vec.Mark{})
		err = scan.Read(a, morsel, func(b *vec.Batch) error {
			vectors, err := b.Columns(a)
			if err != nil {
				return err
			}
			return visit(vectors)
		})
	}
	return err
}
