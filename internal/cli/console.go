package cli

import (
	"io"
	"os"
	"sync"

	"golang.org/x/term"

	"mqdb/internal/render"
)

const eraseLine = "\r\x1b[K"

// console is standard error: messages, and under them at most one status line.
// Warnings come from the engine's goroutines, hence the lock.
type console struct {
	w      io.Writer
	screen render.Screen

	mu        sync.Mutex
	hasStatus bool
	// elsewhere, while it is set, takes the messages in place of w.
	elsewhere func(text string)
}

func (c *console) error(message string)   { c.message(render.Red, "error:", message) }
func (c *console) warning(message string) { c.message(render.Yellow, "warning:", message) }

// message spells out control characters, since messages quote file names and data.
func (c *console) message(color, label, message string) {
	c.print(c.screen.Paint(color, label) + " " + render.Lines(message) + "\n")
}

func (c *console) print(text string) { c.write(text, false) }

// divert sends messages to a function, or with nil to standard error again.
func (c *console) divert(elsewhere func(text string)) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.elsewhere = elsewhere
}

func (c *console) isDiverted() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.elsewhere != nil
}

// setStatus shows a line that the next write replaces.
func (c *console) setStatus(line string) { c.write(line, line != "") }

func (c *console) write(text string, isStatus bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.elsewhere != nil {
		c.elsewhere(text)
		return
	}
	if c.hasStatus {
		text = eraseLine + text
	}
	c.hasStatus = isStatus
	if text != "" {
		_, _ = io.WriteString(c.w, text) // There is nowhere left to report a failure.
	}
}

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }

func isDumbTerminal() bool { return os.Getenv("TERM") == "dumb" }

func screenOf(f *os.File) render.Screen {
	if !isTerminal(f) {
		return render.Screen{}
	}
	width, _, _ := term.GetSize(int(f.Fd())) // An unknown width is 0, and nothing is cut.
	return terminalScreen(max(width, 0))
}

func terminalScreen(width int) render.Screen {
	return render.Screen{Terminal: true, Width: width, Color: os.Getenv("NO_COLOR") == "" && !isDumbTerminal()}
}
