package vec

// Distill splits a dictionary vector into one row for each entry in use (and
// for NULL), in order of first use, and the row of those that each of its own
// rows equals. Work done on the former serves all of v's rows. It declines,
// with ok false, when that would not save at least half of the work.
func (v *Vector) Distill(a *Arena) (distinct *Vector, rows []int32, ok bool) {
	entries := len(v.Offsets) - 1
	if v.Codes == nil || entries > 8*v.Len {
		return nil, nil, false
	}
	codes := v.Codes
	if v.Valid != nil {
		codes = Alloc[int32](a, v.Len)
		for i, code := range v.Codes {
			if !v.Valid.Get(i) {
				code = int32(entries)
			}
			codes[i] = code
		}
	}
	rowOf := Alloc[int32](a, entries+1)
	Fill(rowOf, -1)
	firsts := Alloc[int32](a, v.Len/2)
	rows = Alloc[int32](a, len(codes))
	used := 0
	for i, code := range codes {
		row := rowOf[code]
		if row < 0 {
			if used == len(firsts) {
				return nil, nil, false
			}
			row = int32(used)
			rowOf[code], firsts[used] = row, int32(i)
			used++
		}
		rows[i] = row
	}
	return v.Take(a, firsts[:used]), rows, true
}
