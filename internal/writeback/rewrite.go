package writeback

import "strings"

// passage is text that a block has on consecutive lines of a page.
type passage struct {
	lines []string
	// first is the number of its first line, where it starts at the byte from.
	// If from is negative, that line has only indentation before it, like the others.
	first, from int
	indent      string
	// prose says that one blank line of the text may stand for several.
	prose bool
}

// rewrite gives a passage other lines. Those that it keeps at either end, or in the same place, are not touched.
func (p *page) rewrite(old passage, lines []string) {
	starts := p.startsOf(old)
	head, tail := commonEnds(old.lines, lines)
	// A first line may hold a marker, so it stays first. A last one may have spaces that were not part of the text.
	if head == 0 && old.from >= 0 {
		tail = min(tail, len(old.lines)-1, len(lines)-1)
	}
	if head == len(old.lines) && head < len(lines) && old.prose {
		head--
	}
	gone, fresh := len(old.lines)-tail, len(lines)-tail
	for i := head; i < gone; i++ {
		isLast := i == len(old.lines)-1 && i == len(lines)-1
		if i < fresh && old.lines[i] == lines[i] && (i < len(old.lines)-1 || isLast) {
			continue
		}
		for number := starts[i]; number < starts[i+1]; number++ {
			p.line(number).deleted = i >= fresh || number > starts[i]
		}
		if i < fresh {
			p.line(starts[i]).rewrite(&old, i, lines[i], isLast)
		}
	}
	for i := gone; i < fresh; i++ {
		above := p.line(starts[gone] - 1)
		above.after = append(above.after, indented(old.indent, lines[i]))
	}
}

// startsOf returns the line at which each line of a passage starts, and then the line after it.
func (p *page) startsOf(old passage) []int {
	starts := []int{old.first}
	for i, text := range old.lines {
		next := starts[i] + 1
		for old.prose && text == "" && i > 0 && next < len(p.lines) && p.lines[next].isBlank() {
			next++
		}
		starts = append(starts, next)
	}
	return starts
}

func commonEnds(a, b []string) (head, tail int) {
	shorter := min(len(a), len(b))
	for head < shorter && a[head] == b[head] {
		head++
	}
	for head+tail < shorter && a[len(a)-1-tail] == b[len(b)-1-tail] {
		tail++
	}
	return head, tail
}

// rewrite replaces line i of a passage. What follows the passage stays if the line remains the last.
func (l *line) rewrite(old *passage, i int, text string, isLast bool) {
	from, to := strings.LastIndex(l.text, old.lines[i]), len(l.text)
	if i == 0 && old.from >= 0 {
		from = old.from
	} else if from < 0 || old.lines[i] == "" || text == "" || !old.prose && from < len(old.indent) {
		from, text, isLast = 0, indented(old.indent, text), false
	}
	if isLast {
		to = min(to, from+len(old.lines[i]))
	}
	l.replace(from, to, text)
}
