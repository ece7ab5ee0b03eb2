package vec

// Bitmap is an Arrow validity bitmap. Bits past the vector's length mean nothing.
type Bitmap []uint64

// Get reports whether bit i is set.
func (b Bitmap) Get(i int) bool { return b[i>>6]>>(uint(i)&63)&1 != 0 }

// Set sets bit i.
func (b Bitmap) Set(i int) { b[i>>6] |= 1 << (uint(i) & 63) }

// Clear clears bit i.
func (b Bitmap) Clear(i int) { b[i>>6] &^= 1 << (uint(i) & 63) }

func words(bits int) int { return (bits + 63) / 64 }

// AllValid returns a new bitmap of the rows that are NULL in none of the
// vectors, or nil if no vector has NULLs.
func AllValid(a *Arena, vectors ...*Vector) Bitmap {
	var valid Bitmap
	for _, v := range vectors {
		if v.Valid == nil {
			continue
		}
		if valid == nil {
			valid = a.Bitmap(v.Len)
		}
		for i := range valid {
			valid[i] &= v.Valid[i]
		}
	}
	return valid
}
