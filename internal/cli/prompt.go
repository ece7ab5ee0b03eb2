package cli

import (
	"context"
	"errors"
	"io"
	"os"
	"runtime"

	"golang.org/x/term"
)

var errNoTerminal = errors.New("there is no terminal to ask on")

// askHidden reads an answer to each prompt, without echo. It opens the terminal
// itself, since standard input may be the query and standard error a log.
func (a *app) askHidden(ctx context.Context, prompts []string) (answers []string, err error) {
	// With neither of them a terminal, nobody is likely to be watching. A full screen has the keyboard to itself.
	if !a.stdinIsTerminal && !a.console.screen.Terminal || a.console.isDiverted() {
		return nil, errNoTerminal
	}
	keyboardName, screenName := "/dev/tty", "/dev/tty"
	if runtime.GOOS == "windows" {
		keyboardName, screenName = "CONIN$", "CONOUT$"
	}
	keyboard, err := os.OpenFile(keyboardName, os.O_RDWR, 0)
	if err != nil {
		return nil, errNoTerminal
	}
	defer keyboard.Close()
	screen, err := os.OpenFile(screenName, os.O_RDWR, 0)
	if err != nil {
		return nil, errNoTerminal
	}
	defer screen.Close()
	// Echo is off before the prompt shows, so not even a paste is seen.
	before, err := term.MakeRaw(int(keyboard.Fd()))
	if err != nil {
		return nil, errNoTerminal
	}
	defer func() { err = errors.Join(err, term.Restore(int(keyboard.Fd()), before)) }()
	editor := term.NewTerminal(struct {
		io.Reader
		io.Writer
	}{interruptibleFile{ctx, keyboard}, screen}, "")
	for _, prompt := range prompts {
		answer, err := editor.ReadPassword(prompt)
		if err != nil {
			_, _ = io.WriteString(screen, "\r\n") // It only tidies up.
			return nil, errors.New("none was typed")
		}
		answers = append(answers, answer)
	}
	return answers, nil
}
