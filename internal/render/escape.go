package render

// escapes gives the replacement of each byte that has one.
type escapes [256]string

func (e *escapes) append(dst []byte, s string) []byte {
	start := 0
	for i := range len(s) {
		if replacement := e[s[i]]; replacement != "" {
			dst = append(append(dst, s[start:i]...), replacement...)
			start = i + 1
		}
	}
	return append(dst, s[start:]...)
}
