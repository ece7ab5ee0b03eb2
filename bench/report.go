package main

import (
	"fmt"
	"strings"
)

// beginTable prints a heading, and the head of a table whose columns but the first are numbers.
func beginTable(title string, columns ...string) {
	fmt.Printf("\n### %s\n\n", title)
	printRow(columns...)
	fmt.Println("|---|" + strings.Repeat("--:|", len(columns)-1))
}

func printRow(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

func milliseconds(s sample) string {
	ms := s.time.Seconds() * 1e3
	if ms >= 100 {
		return fmt.Sprintf("%.0f", ms)
	}
	return fmt.Sprintf("%.3g", ms)
}

func megabytes(size int64) string { return fmt.Sprintf("%.0f MB", float64(size)/1e6) }

func times(factor float64) string {
	if factor < 0.1 {
		return fmt.Sprintf("%.3f", factor)
	}
	return fmt.Sprintf("%.2f", factor)
}
