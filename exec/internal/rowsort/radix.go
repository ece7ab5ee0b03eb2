package rowsort

// insertionRows is the size up to which insertion beats a radix sort's 256 buckets.
const insertionRows = 48

// sortByCode sorts codes, and rows along with them. It is stable.
func sortByCode(codes []uint64, rows []int32, spareCodes []uint64, spareRows []int32) {
	if len(codes) <= insertionRows {
		insertionSort(codes, rows)
		return
	}
	var varying uint64
	sorted := true
	for i := 1; i < len(codes); i++ {
		varying |= codes[i] ^ codes[0]
		sorted = sorted && codes[i-1] <= codes[i]
	}
	if sorted {
		return
	}
	inSpare := false
	for shift := uint(0); shift < 64; shift += 8 {
		if byte(varying>>shift) != 0 {
			distribute(spareCodes, spareRows, codes, rows, shift)
			codes, spareCodes, rows, spareRows, inSpare = spareCodes, codes, spareRows, rows, !inSpare
		}
	}
	if inSpare {
		copy(spareCodes, codes)
		copy(spareRows, rows)
	}
}

// distribute copies codes and rows in the order of one byte of the codes.
func distribute(toCodes []uint64, toRows []int32, codes []uint64, rows []int32, shift uint) {
	var next [256]int32
	for _, code := range codes {
		next[byte(code>>(shift&63))]++
	}
	var total int32
	for bucket, count := range next {
		next[bucket], total = total, total+count
	}
	for i, code := range codes {
		bucket := byte(code >> (shift & 63))
		toCodes[next[bucket]], toRows[next[bucket]] = code, rows[i]
		next[bucket]++
	}
}

func insertionSort(codes []uint64, rows []int32) {
	for i := 1; i < len(codes); i++ {
		code, row, at := codes[i], rows[i], i
		for ; at > 0 && codes[at-1] > code; at-- {
			codes[at], rows[at] = codes[at-1], rows[at-1]
		}
		codes[at], rows[at] = code, row
	}
}
