package cli

import (
	"fmt"
	"math"
	"strings"
	"time"

	"mqdb"
)

const (
	// progressDelay keeps the bar from flashing by on short work.
	progressDelay    = 300 * time.Millisecond
	progressInterval = 80 * time.Millisecond
	barWidth         = 24
)

// progress draws a bar while files are read, on a terminal.
type progress struct {
	console *console
	due     time.Time
}

func newProgress(c *console) *progress {
	return &progress{console: c, due: time.Now().Add(progressDelay)}
}

func (p *progress) update(at mqdb.Progress) {
	screen := p.console.screen
	if !screen.Terminal || isDumbTerminal() || time.Now().Before(p.due) {
		return
	}
	p.due = time.Now().Add(progressInterval)
	line := fmt.Sprintf("%s %d/%d files, %s of %s",
		bar(at.Bytes, at.TotalBytes), at.Files, at.TotalFiles, formatSize(at.Bytes), formatSize(at.TotalBytes))
	// A line that wrapped could not be erased.
	p.console.setStatus(screen.Fit(line, 1))
}

func (p *progress) clear() { p.console.setStatus("") }

func bar(part, whole int64) string {
	full := min(int(math.Ceil(barWidth*share(part, whole))), barWidth)
	return strings.Repeat("█", full) + strings.Repeat("░", barWidth-full)
}

func share(part, whole int64) float64 { return float64(part) / float64(max(whole, 1)) }
