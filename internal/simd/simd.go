package simd

// vectorSize is the bytes in an AVX2 register.
const vectorSize = 32

// ByteSum returns the wrapping sum of b's bytes.
func ByteSum(b []byte) uint32 {
	if !hasAVX2 || len(b) < vectorSize {
		return byteSumPortable(b)
	}
	whole := len(b) &^ (vectorSize - 1)
	return byteSumAVX2(b[:whole]) + byteSumPortable(b[whole:])
}

// RuneCount returns the number of characters in s, which is valid UTF-8.
func RuneCount(s string) int {
	if !hasAVX2 {
		return runeCountPortable(s)
	}
	return runeCountAVX2(s)
}

// IndexFold returns the first place where lowerNeedle occurs in s once the
// ASCII letters of s are in lower case, or -1.
func IndexFold(s, lowerNeedle string) int {
	if !hasAVX2 || lowerNeedle == "" || len(s)-len(lowerNeedle)+1 < vectorSize {
		return indexFoldPortable(s, lowerNeedle)
	}
	return indexFoldAVX2(s, lowerNeedle)
}
