package cli

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/term"
)

// answer types a passphrase, which must not be echoed.
func (t *terminal) answer(prompt, passphrase string) *terminal {
	t.Helper()
	if echo := t.await(prompt).send(passphrase + "\r").readUpTo("\n"); strings.Contains(echo, passphrase) {
		t.Errorf("the terminal shows %q", echo)
	}
	return t
}

func TestPassphrasesOnATerminal(t *testing.T) {
	const newOne, again, old = "New passphrase for secret.mq-db: ", "The same again: ", "Passphrase for secret.mq-db: "
	folder := indexedFolder(t)
	start := func(line string) *terminal { return startOnTerminal(t, folder, line) }
	start("mqdb index design.md -o secret.mq-db --encrypt").answer(newOne, "naïve").answer(again, "other").await("differ").expectExit(exitFailure)
	start("mqdb index design.md -o secret.mq-db --encrypt --watch").answer(newOne, "naïve").answer(again, "naïve").await("watching").send(ctrlC).expectExit(exitOK)
	start("MQDB_PASSWORD=naïve mqdb check -d secret.mq-db").await("ok").expectExit(exitOK)
	start("mqdb rekey secret.mq-db").answer(old, "wrong").await("wrong passphrase").expectExit(exitFailure)
	start("mqdb rekey secret.mq-db").answer(old, "naïve").answer(newOne, "second").answer(again, "second").expectExit(exitOK)
	start("mqdb list -d secret.mq-db").await(old).send(ctrlC).await("none was typed").expectExit(exitFailure)
	// Standard input is taken by the query.
	start(`sh -c 'echo SELECT title FROM documents | mqdb sql -d secret.mq-db'`).answer(old, "second").await("Overview").expectExit(exitOK)
	start("mqdb tui -d secret.mq-db").answer(old, "second").await("Documents").send("q").expectExit(exitOK)
	start("mqdb tui").await("Documents").send("iATTACH 'secret.mq-db' AS s\r").await("no terminal").send(ctrlC).expectExit(exitOK)
	start("mqdb serve --port 0 -d secret.mq-db").answer(old, "second").await("listening on").send(ctrlC).expectExit(exitOK)

	r := start("mqdb repl").await("sql> ")
	r.send("ATTACH 'secret.mq-db' AS s;\r").answer(old, "wrong").await("wrong passphrase", "sql> ")
	r.send("ATTACH 'secret.mq-db' AS s;\r").answer(old, "second").await("sql> ")
	r.enter("SELECT title FROM s.documents;", "Overview").send(ctrlD).expectExit(exitOK)

	r = start("-u MQDB_HISTORY XDG_STATE_HOME=private mqdb repl -d secret.mq-db").answer(old, "second").await("sql> ")
	r.enter("SELECT 6 * 7;", "42").send(ctrlD).expectExit(exitOK)
	if _, err := os.Stat(filepath.Join(folder, "private")); err == nil {
		t.Error("the statements on an encrypted store were kept")
	}

	p := start("mqdb list -d secret.mq-db").await(old)
	raw, err := term.GetState(int(p.pty.Fd()))
	if err != nil || p.command.Process.Signal(syscall.SIGTERM) != nil {
		t.Fatal(err)
	}
	p.expectExit(exitInterrupted)
	if now, err := term.GetState(int(p.pty.Fd())); err != nil || *now == *raw {
		t.Errorf("the prompt left the terminal raw: %v", err)
	}
}
