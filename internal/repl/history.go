package repl

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// historyLines is how many entries are kept. The file is cut back when it has twice as many.
const historyLines = 1000

// history is a file with an entry on each line, or nothing if its path is "".
// Each entry is appended as it is made, so sessions can share the file and a crash loses none.
type history struct{ path, last string }

func (h *history) load() ([]string, error) {
	if h.path == "" {
		return nil, nil
	}
	text, err := os.ReadFile(h.path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	all := slices.DeleteFunc(strings.Split(string(text), "\n"), func(line string) bool { return line == "" })
	lines := all[max(len(all)-historyLines, 0):]
	if len(all) >= 2*historyLines {
		err = os.WriteFile(h.path, []byte(strings.Join(lines, "\n")+"\n"), 0o600)
	}
	return lines, err
}

func (h *history) add(line string) error {
	if h.path == "" || line == h.last {
		return nil
	}
	h.last = line
	if err := os.MkdirAll(filepath.Dir(h.path), 0o700); err != nil {
		return err
	}
	f, err := os.OpenFile(h.path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o600)
	if err != nil {
		return err
	}
	_, err = f.WriteString(line + "\n")
	return errors.Join(err, f.Close())
}
