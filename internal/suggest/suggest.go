// Package suggest finds the name that a mistyped one was meant to be.
package suggest

import "strings"

// Nearest returns the known name that is fewest edits from name, ignoring case,
// or "" if none is close. Of equally close names it takes the first.
func Nearest(name string, known []string) string {
	const longest = 64
	typed := []rune(strings.ToLower(name))
	if len(typed) > longest {
		return ""
	}
	best, fewest := "", max(1, (len(typed)+1)/3)+1
	for _, candidate := range known {
		if len(candidate) > 4*longest {
			continue
		}
		if edits := distance(typed, []rune(strings.ToLower(candidate))); edits < fewest && edits < len(typed) {
			best, fewest = candidate, edits
		}
	}
	if best != "" || len(typed) < 3 {
		return best
	}
	for _, candidate := range known {
		if strings.Contains(strings.ToLower(candidate), string(typed)) && (best == "" || len(candidate) < len(best)) {
			best = candidate
		}
	}
	return best
}

// distance counts insertions, deletions, substitutions and swaps of neighbours.
func distance(a, b []rune) int {
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		older, old, row = old, row, older
		row[0] = i + 1
		for j := range b {
			substitution := old[j]
			if a[i] != b[j] {
				substitution++
			}
			row[j+1] = min(substitution, old[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
