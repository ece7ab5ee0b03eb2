package vec

// True returns the rows of a BOOLEAN vector that are true.
func (v *Vector) True(a *Arena) []int32 {
	// Storing every row and advancing by the value leaves no branch to mispredict.
	rows, n := Alloc[int32](a, v.Len+1), 0
	if v.Valid == nil {
		for i, value := range v.Ints[:v.Len] {
			rows[n] = int32(i)
			n += int(value & 1)
		}
		return rows[:n]
	}
	for i, value := range v.Ints[:v.Len] {
		rows[n] = int32(i)
		n += int(value & Bit(v.Valid.Get(i)))
	}
	return rows[:n]
}

// NotNull returns the rows that are not NULL.
func (v *Vector) NotNull(a *Arena) []int32 {
	rows, n := Alloc[int32](a, v.Len+1), 0
	for i := range v.Len {
		rows[n] = int32(i)
		n += int(Bit(!v.IsNull(i)))
	}
	return rows[:n]
}

// Others returns the rows below n that are missing from the ascending rows.
func Others(a *Arena, rows []int32, n int) []int32 {
	missing := Alloc[uint8](a, n)
	Fill(missing, 1)
	for _, row := range rows {
		missing[row] = 0
	}
	others, count := Alloc[int32](a, n-len(rows)+1), 0
	for i, bit := range missing {
		others[count] = int32(i)
		count += int(bit)
	}
	return others[:count]
}

// TakeAll returns the same rows of several vectors.
func TakeAll(a *Arena, vectors []*Vector, rows []int32) []*Vector {
	taken := make([]*Vector, len(vectors))
	for i, v := range vectors {
		taken[i] = v.Take(a, rows)
	}
	return taken
}

// WithNullRow returns v and then one NULL, so that taking row v.Len gives NULL.
func (v *Vector) WithNullRow(a *Arena) *Vector {
	if v.Len == 0 {
		null := Repeat(a, NullValue(v.Type), 1)
		null.Const = false
		return null
	}
	rows := Sequence(a, 0, v.Len+1)
	rows[v.Len] = 0
	out := v.Take(a, rows)
	out.Const = false
	out.SetNull(a, v.Len)
	return out
}
