package repl

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"mqdb"
)

// Whole sessions, piped and on a terminal, are tested in internal/cli.

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

type recordedLines struct {
	plainLines
	history []string
}

func (r *recordedLines) remember(line string) { r.history = append(r.history, line) }

func TestEntries(t *testing.T) {
	for _, c := range []struct {
		mq               bool
		input            string
		entries, history []string
	}{
		{false, "\uFEFF-- note\n\nSELECT 1, -- one;\n  2; /* ; */\nSELECT 3", []string{"SELECT 1, -- one;\n  2; /* ; */", "SELECT 3"}, []string{"SELECT 1, 2;", "SELECT 3"}},
		{false, "SELECT 'a;\n.quit\n''';\r\n.nope", []string{"SELECT 'a;\n.quit\n''';", ".nope"}, []string{"", ".nope"}},
		{false, "SELECT 1 +\n.5\n.tables\n", []string{"SELECT 1 +\n.5", ".tables"}, []string{"SELECT 1 + .5", ".tables"}},
		{true, "# note\n.table\n.tables\n.h1 |\n  select(\ntrue)\n", []string{".table", ".tables", ".h1 |\n  select(\ntrue)"}, []string{".table", ".tables", ".h1 | select( true)"}},
		{true, "upcase(\n\n)\n", []string{"upcase(\n", ")"}, []string{"upcase(", ")"}},
	} {
		lines := &recordedLines{plainLines: newPlainLines(strings.NewReader(c.input))}
		var entries []string
		for e, err := range (&session{Config: Config{MQ: c.mq}}).entries(lines) {
			must(t, err)
			entries = append(entries, e.text)
		}
		if !slices.Equal(entries, c.entries) || !slices.Equal(lines.history, c.history) {
			t.Errorf("%q: got %q and the history %q", c.input, entries, lines.history)
		}
	}
}

func TestCompletion(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.Mkdir("reports", 0o700))
	must(t, os.WriteFile(filepath.Join("reports", "a.sql"), nil, 0o600))
	db, err := mqdb.Open(mqdb.Memory, mqdb.Options{})
	must(t, err)
	defer db.Close()
	for _, err := range db.Rows(t.Context(), `CREATE TABLE crops (crop TEXT, "sown on" DATE)`) {
		must(t, err)
	}
	// ‸ is the cursor.
	for typed, want := range map[string]string{
		"sel‸":                          "select",
		"SELECT * FR‸":                  "SELECT * FROM",
		"SELECT * FROM cro‸":            "SELECT * FROM crops",
		"SELECT *\nFROM\nread_c‸":       "read_csv(",
		"SELECT ‸ FROM crops":           `SELECT "sown on"|crop`,
		"SELECT sow‸":                   `SELECT "sown on"`,
		"SELECT 1, heading_p‸":          "SELECT 1, heading_path",
		"SELECT group_c‸":               "SELECT group_concat(",
		"SELECT crops.c‸":               "SELECT crops.crop",
		"SELECT d.t‸ FROM documents d":  "SELECT d.tags|d.title",
		"SELECT 'a‸":                    "SELECT 'a ",
		".ti‸":                          ".timer",
		".format js‸":                   ".format json|jsonl",
		".schema cr‸":                   ".schema crops",
		".read rep‸":                    ".read " + filepath.FromSlash("reports/"),
		".read reports/‸":               ".read reports/a.sql",
		"mq .h1 | upc‸":                 ".h1 | upcase",
		"SELECT c.‸ FROM crops AS c, d": `SELECT c."sown on"|c.crop`,
	} {
		s := &session{db: db, names: &names{db: db}}
		typed, s.MQ = strings.CutPrefix(typed, "mq ")
		before, after, _ := strings.Cut(typed, "‸")
		lineStart := strings.LastIndexByte(before, '\n') + 1
		kept, choices := s.complete(t.Context(), before[:lineStart], before[lineStart:], after)
		if got := kept + strings.Join(choices, "|"); got != want {
			t.Errorf("%q: got %q, want %q", typed, got, want)
		}
	}
}

func TestHistoryIsCutBack(t *testing.T) {
	h := &history{path: filepath.Join(t.TempDir(), "history")}
	must(t, os.WriteFile(h.path, []byte(strings.Repeat("old\n", 2*historyLines)), 0o600))
	must(t, h.add("new"))
	must(t, h.add("new"))
	lines, err := h.load()
	must(t, err)
	text, err := os.ReadFile(h.path)
	must(t, err)
	if want := strings.Repeat("old\n", historyLines-1) + "new\n"; len(lines) != historyLines || string(text) != want {
		t.Errorf("loaded %d lines, and left %d bytes", len(lines), len(text))
	}
}
