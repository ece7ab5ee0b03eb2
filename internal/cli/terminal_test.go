package cli

import (
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/creack/pty"
	"golang.org/x/term"
)

const (
	ctrlC, ctrlD = "\x03", "\x04"
	arrowUp      = "\x1b[A"
	endlessCount = "SELECT count(*) FROM generate_series(1, 1000000) a, generate_series(1, 1000000) b WHERE a.value + b.value < 0;"
)

// terminal is a shell's command line, running on a pseudo-terminal.
type terminal struct {
	*testing.T
	command *exec.Cmd
	pty     *os.File
	// unread is the output after the last text that was awaited.
	unread string
}

func startOnTerminal(t *testing.T, folder, line string) *terminal {
	t.Helper()
	command := exec.CommandContext(t.Context(), "sh", "-c", "exec env "+line)
	command.Dir = folder
	command.Env = append(os.Environ(), "TERM=xterm", "NO_COLOR=1", "MQDB_HISTORY="+filepath.Join(folder, "state", "history"))
	f, err := pty.StartWithSize(command, &pty.Winsize{Rows: 24, Cols: 200})
	if errors.Is(err, pty.ErrUnsupported) {
		t.Skip("needs a pseudo-terminal")
	} else if err != nil {
		t.Fatal(err)
	}
	watchdog := time.AfterFunc(time.Minute, func() { _ = command.Process.Kill() })
	t.Cleanup(func() {
		watchdog.Stop()
		f.Close()
	})
	return &terminal{T: t, command: command, pty: f}
}

func (t *terminal) send(keys string) *terminal {
	t.Helper()
	if _, err := io.WriteString(t.pty, keys); err != nil {
		t.Fatal(err)
	}
	return t
}

// await reads on until it has seen each of the texts, in order.
func (t *terminal) await(texts ...string) *terminal {
	t.Helper()
	for _, text := range texts {
		t.readUpTo(text)
	}
	return t
}

func (t *terminal) readUpTo(text string) string {
	t.Helper()
	for buf := make([]byte, 4096); ; {
		if before, after, found := strings.Cut(t.unread, text); found {
			t.unread = after
			return before
		}
		n, err := t.pty.Read(buf)
		if t.unread += string(buf[:n]); err != nil {
			t.Fatalf("%v: %q never came after:\n%s", t.command.Args, text, t.unread)
		}
	}
}

// enter types a line, and waits for an answer and the next prompt.
func (t *terminal) enter(line string, answer ...string) *terminal {
	t.Helper()
	return t.send(line + "\r").await("\r\n").await(answer...).await("> ")
}

func (t *terminal) expectExit(status int) {
	t.Helper()
	rest, _ := io.ReadAll(t.pty) // Linux ends it with an error.
	if err := t.command.Wait(); t.command.ProcessState.ExitCode() != status {
		t.Errorf("%v: got %v, want status %d, after:\n%s%s", t.command.Args, err, status, t.unread, rest)
	}
}

// indexedFolder returns a folder that holds design.md and its store.
func indexedFolder(t *testing.T) string {
	return strings.TrimSpace(shell(t)(`printf '%s\n' '# Overview' '## Architecture' '## Query Engine' > design.md
		mqdb index design.md >/dev/null 2>&1; pwd`))
}

func TestREPLOnATerminal(t *testing.T) {
	folder := indexedFolder(t)
	r := startOnTerminal(t, folder, "mqdb repl --db store.mq-db --mode sql").await(".help for commands", "mode: sql", "sql> ")
	r.enter("SELECT content FROM blocks WHERE block_type = 'heading' LIMIT 3;", "│ Query Engine │", "(3 rows)")
	r.enter(".mode mq", "→ mq mode").enter(".h2", "## Architecture\r\n## Query Engine").enter(".mode sql")
	r.enter("SELECT nonsense;", "error: unknown column")
	r.enter("SELECT tit\t FROM docum\t;", "│ Overview │")
	// Ctrl-C drops all the lines of the statement.
	r.enter("SELECT 'dropped'").send(", 2").await(", 2").send(ctrlC).await("^C", "sql> ")
	r.enter("SELECT 6 -- six").enter("* 7;", "42")
	r.send("SELECT 'begun'; "+endlessCount+"\r").await("(1 row)").send(ctrlC).await("cancelled", "sql> ")
	r.send(ctrlD).expectExit(exitOK)

	r = startOnTerminal(t, folder, "mqdb repl").await("sql> ")
	r.enter(arrowUp+arrowUp, "42").send(".quit\r").expectExit(exitOK)
}

func TestTerminalIsRestoredAfterSIGTERM(t *testing.T) {
	for line, ready := range map[string]string{"mqdb repl": "sql> ", "mqdb tui": "Documents"} {
		p := startOnTerminal(t, indexedFolder(t), line).await(ready)
		raw, err := term.GetState(int(p.pty.Fd()))
		if err != nil || p.command.Process.Signal(syscall.SIGTERM) != nil {
			t.Fatal(err)
		}
		p.expectExit(exitInterrupted)
		if now, err := term.GetState(int(p.pty.Fd())); err != nil || *now == *raw {
			t.Errorf("%s left the terminal raw: %v", line, err)
		}
	}
}

func TestTUIOnATerminal(t *testing.T) {
	p := startOnTerminal(t, indexedFolder(t), "mqdb tui --db store.mq-db").await("design.md", "Engine")
	p.send("iSELECT (SELECT content FROM blocks) AS first\r").await("warning:")
	p.send(ctrlC).expectExit(exitOK)
}
