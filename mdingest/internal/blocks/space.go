package blocks

import "strings"

// trimEnd is faster than [strings.TrimRight], which shows when run on every line.
func trimEnd(line string) string {
	for line != "" && isSpace(line[len(line)-1]) {
		line = line[:len(line)-1]
	}
	return line
}

func trimStart(line string) string {
	for line != "" && isSpace(line[0]) {
		line = line[1:]
	}
	return line
}

func isSpace(c byte) bool { return c == ' ' || c == '\n' || c == '\t' }

func isRunOf(line string, c byte) bool { return strings.TrimLeft(line, string(c)) == "" }
