package catalog

import (
	"slices"

	"mqdb/internal/vec"
)

// Conflict says what an insertion does with a row whose key is taken.
type Conflict struct {
	// Key, unless nil, is the columns of the only unique index that counts.
	Key []int
	// Replace deletes the old rows. Otherwise Merge, unless nil, returns the
	// values for some Places of the old row, and with neither the new one is dropped.
	Replace bool
	Places  []int
	Merge   func(old, proposed []*vec.Vector) ([]*vec.Vector, error)
}

// Upsert inserts rows as if one by one. It takes together as many as cannot affect one another.
func (c *Change) Upsert(name string, columns []*vec.Vector, on Conflict) (err error) {
	if columns, err = c.numbered(name, columns); err != nil {
		return err
	}
	for start := 0; start < columns[0].Len; {
		r, err := c.Table(name).nextRound(columns, start, on)
		if err == nil {
			err = c.settle(name, columns, r, on)
		}
		if err != nil {
			return err
		}
		start = r.end
	}
	return nil
}

// round is new rows, up to end, of which no two have the same key or meet the same old row.
type round struct {
	end int
	// free rows meet none. Each of the others meets the row with the id at the same place, and may be listed twice.
	free, meeting []int32
	ids           []int64
}

func (t *Table) nextRound(columns []*vec.Vector, start int, on Conflict) (r round, err error) {
	var indexes []*Index
	var finders []*finder
	movesKeys := false
	for i := range t.schema.Indexes {
		if x := &t.schema.Indexes[i]; x.isUnique() {
			movesKeys = movesKeys || slices.ContainsFunc(on.Places, func(place int) bool { return slices.Contains(x.Columns, place) })
			if on.Key == nil || sameSet(x.Columns, on.Key) {
				indexes, finders = append(indexes, x), append(finders, t.finder(x))
			}
		}
	}
	seen, met := map[string]bool{}, map[int64]bool{}
	var key []byte
	for r.end = start; r.end < columns[0].Len && (!movesKeys || len(r.ids) == 0); r.end++ {
		var ids []int64
		for i, x := range indexes {
			if hasNull(columns, x.Columns, r.end) {
				continue
			}
			if key = appendKey(append(key[:0], byte(i)), columns, x.Columns, r.end); seen[string(key)] {
				return r, nil
			}
			if seen[string(key)], ids = true, finders[i].appendIDs(ids, key[1:]); finders[i].Err() != nil {
				return r, finders[i].Err()
			}
		}
		if slices.ContainsFunc(ids, func(id int64) bool { return met[id] }) {
			return r, nil
		}
		if len(ids) == 0 || on.Replace {
			r.free = append(r.free, int32(r.end))
		}
		for i, id := range ids {
			if !met[id] && (i == 0 || on.Replace) {
				met[id], r.meeting, r.ids = true, append(r.meeting, int32(r.end)), append(r.ids, id)
			}
		}
	}
	return r, nil
}

func (c *Change) settle(name string, columns []*vec.Vector, r round, on Conflict) (err error) {
	if on.Replace {
		err = c.Delete(name, r.ids)
	}
	if err == nil && len(r.free) > 0 {
		err = c.Insert(name, vec.TakeAll(nil, columns, r.free))
	}
	if err != nil || on.Merge == nil || len(r.ids) == 0 {
		return err
	}
	old, err := c.Table(name).fetch(slices.Sorted(slices.Values(r.ids)))
	if err != nil {
		return err
	}
	proposed := make([]int32, len(old.IDs))
	for i, id := range r.ids {
		if at, found := slices.BinarySearch(old.IDs, id); found {
			proposed[at] = r.meeting[i]
		}
	}
	values, err := on.Merge(old.Columns, vec.TakeAll(nil, columns, proposed))
	if err != nil {
		return err
	}
	c.Affected += 2 * int64(len(old.IDs))
	return c.update(name, old.IDs, on.Places, values)
}
