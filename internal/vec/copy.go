package vec

// Gather returns the elements of s at the given positions.
func Gather[T Fixed](a *Arena, s []T, rows []int32) []T {
	out := Alloc[T](a, len(rows))
	for i, row := range rows {
		out[i] = s[row]
	}
	return out
}

// Take returns the given rows of v, which may repeat and be in any order. Text
// is not copied: the result is a dictionary over v's entries, and may share rows.
func (v *Vector) Take(a *Arena, rows []int32) *Vector {
	out := *v
	out.Len = len(rows)
	switch {
	case v.Type == Float:
		out.Floats = Gather(a, v.Floats, rows)
	case !v.Type.IsText():
		out.Ints = Gather(a, v.Ints, rows)
	case v.Codes != nil:
		out.Codes = Gather(a, v.Codes, rows)
	case rows == nil:
		out.Codes = []int32{}
	default:
		out.Codes = rows
	}
	if v.Valid != nil {
		out.Valid = Zeroed[uint64](a, words(len(rows)))
		for i, row := range rows {
			out.Valid[i>>6] |= (v.Valid[row>>6] >> (uint(row) & 63) & 1) << (uint(i) & 63)
		}
	}
	return &out
}

// Retain returns v's rows in the memory of a, so that they outlive v's own arena.
func (v *Vector) Retain(a *Arena) *Vector { return Concat(a, v.Type, v) }

// Concat returns the rows of all the parts, which are of type t, in the memory of a.
func Concat(a *Arena, t Type, parts ...*Vector) *Vector {
	out := &Vector{Type: t}
	for _, part := range parts {
		out.Len += part.Len
	}
	switch {
	case t == Float:
		out.Floats = join(a, out.Len, parts, func(v *Vector) []float64 { return v.Floats })
	case !t.IsText():
		out.Ints = join(a, out.Len, parts, func(v *Vector) []int64 { return v.Ints })
	case shareStableEntries(parts):
		out.Offsets, out.Data, out.Stable = parts[0].Offsets, parts[0].Data, true
		if len(parts) > 1 || parts[0].Codes != nil {
			out.Codes = join(a, out.Len, parts, func(v *Vector) []int32 { return v.Codes })
		}
	default:
		concatText(a, out, parts)
	}
	concatValid(a, out, parts)
	return out
}

func join[T Fixed](a *Arena, n int, parts []*Vector, values func(*Vector) []T) []T {
	out := Alloc[T](a, n)[:0]
	for _, part := range parts {
		out = append(out, values(part)[:part.Len]...)
	}
	return out
}

func shareStableEntries(parts []*Vector) bool {
	for _, part := range parts {
		if !part.Stable || len(parts) > 1 && (part.Codes == nil || !sameEntries(part, parts[0])) {
			return false
		}
	}
	return len(parts) > 0
}

// sameEntries reports whether two text vectors draw on the very same entries in memory.
func sameEntries(v, w *Vector) bool {
	return len(v.Offsets) == len(w.Offsets) && &v.Offsets[0] == &w.Offsets[0]
}

func concatText(a *Arena, out *Vector, parts []*Vector) {
	var size int64
	for _, part := range parts {
		size += part.TextSize()
	}
	data := Alloc[byte](a, int(size))[:0]
	offsets := Alloc[int64](a, out.Len+1)[:1]
	offsets[0] = 0
	for _, part := range parts {
		if part.Codes == nil {
			shift := int64(len(data)) - part.Offsets[0]
			data = append(data, part.Data[part.Offsets[0]:part.Offsets[part.Len]]...)
			for _, end := range part.Offsets[1 : part.Len+1] {
				offsets = append(offsets, end+shift)
			}
			continue
		}
		for _, code := range part.Codes {
			data = append(data, part.Entry(int(code))...)
			offsets = append(offsets, int64(len(data)))
		}
	}
	out.Offsets, out.Data, out.Stable = offsets, data, a.onHeap()
}

func concatValid(a *Arena, out *Vector, parts []*Vector) {
	first := 0
	for _, part := range parts {
		if part.Valid != nil {
			for i := range part.Len {
				if !part.Valid.Get(i) {
					out.SetNull(a, first+i)
				}
			}
		}
		first += part.Len
	}
}
