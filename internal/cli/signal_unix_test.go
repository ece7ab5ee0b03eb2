//go:build unix

package cli

import (
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

const (
	thousand = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 1000) "
	// endless has more rows than a test will ever read.
	endless = thousand + "SELECT a.i + b.i + c.i + d.i AS x FROM n a, n b, n c, n d"
)

type process struct {
	*exec.Cmd
	stdin  io.WriteCloser
	stdout io.ReadCloser
	stderr strings.Builder
}

func start(t *testing.T, args ...string) *process {
	p := &process{Cmd: exec.CommandContext(t.Context(), "mqdb", args...)}
	p.Dir, p.Stderr = t.TempDir(), &p.stderr
	p.stdin, _ = p.StdinPipe()
	p.stdout, _ = p.StdoutPipe()
	if err := p.Start(); err != nil {
		t.Fatal(err)
	}
	return p
}

func (p *process) expect(t *testing.T, status int, stderr string) {
	t.Helper()
	watchdog := time.AfterFunc(30*time.Second, func() { _ = p.Process.Kill() })
	defer watchdog.Stop()
	if err := p.Wait(); p.ProcessState.ExitCode() != status || p.stderr.String() != stderr {
		t.Errorf("got %v and %q, want status %d and %q", err, p.stderr.String(), status, stderr)
	}
	if files, _ := filepath.Glob(filepath.Join(p.Dir, "*")); len(files) > 0 {
		t.Errorf("left behind %v", files)
	}
}

func (p *process) interrupt(t *testing.T) {
	t.Helper()
	if err := p.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	p.expect(t, exitInterrupted, "error: interrupted\n")
}

func (p *process) awaitOutput(t *testing.T) {
	t.Helper()
	if _, err := p.stdout.Read(make([]byte, 1)); err != nil {
		t.Fatal(err, p.Wait(), p.stderr.String())
	}
}

func TestClosedPipeEndsQuietly(t *testing.T) {
	for _, format := range []string{"table", "csv", "arrow"} {
		p := start(t, "sql", "-d", ":memory:", "-F", format, endless+";"+endless)
		p.awaitOutput(t)
		p.stdout.Close()
		p.expect(t, exitOK, "")
	}
}

func TestInterruptWithAFullPipe(t *testing.T) {
	p := start(t, "sql", "-d", ":memory:", "-F", "csv", endless)
	p.awaitOutput(t)
	p.interrupt(t)
}

func TestInterruptDuringAQuery(t *testing.T) {
	p := start(t, "sql", "-d", ":memory:", "SELECT 1; SELECT max(x) FROM ("+endless+") t")
	p.awaitOutput(t)
	p.interrupt(t)
}

func TestInterruptWhileReadingStandardInput(t *testing.T) {
	for _, args := range [][]string{{"sql", "-d", ":memory:"}, {"sql", "SELECT 1", "-"}, {"index", "-"}} {
		p := start(t, args...)
		// This is more than a pipe holds, so it returns only once mqdb is reading.
		if _, err := io.WriteString(p.stdin, strings.Repeat(" ", 1<<20)); err != nil {
			t.Fatal(err)
		}
		p.interrupt(t)
	}
}

func TestInterruptedExportLeavesNothing(t *testing.T) {
	p := start(t, "export", "-d", ":memory:", "-o", "a.arrow", endless+" WHERE a.i + b.i + c.i + d.i < 0")
	for deadline := time.Now().Add(10 * time.Second); time.Now().Before(deadline); time.Sleep(time.Millisecond) {
		if files, _ := os.ReadDir(p.Dir); len(files) > 0 {
			break
		}
	}
	p.interrupt(t)
}
