package tui

import (
	"fmt"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"

	"mqdb"
	"mqdb/internal/render"
)

// driver runs a model as a program would, but waits for each job.
type driver struct {
	*testing.T
	*model
}

func drive(t *testing.T, more ...mqdb.Source) driver {
	db, err := mqdb.Build(t.Context(), append([]mqdb.Source{
		mqdb.Text("DESIGN.md", "# Design\n\nProse\n\n```go\nmain()\n\tend\n```\n"),
		mqdb.Text("docs/a/long/way/down/日本語.md", "---\ntags: [api]\n---\n# 見出し\n\n\x1b[2J\n"),
	}, more...), mqdb.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { db.Close() })
	d := driver{t, newModel(t.Context(), db, false)}
	d.update(tea.WindowSizeMsg{Width: 72, Height: 12})
	d.finish(d.Init())
	return d
}

// finish runs a command and all that follow from it, leaving out the ticks of a job.
func (d driver) finish(cmd tea.Cmd) {
	for cmd != nil {
		msg := cmd()
		if batch, ok := msg.(tea.BatchMsg); ok {
			msg = batch[0]()
		}
		cmd = d.update(msg)
	}
}

func key(name string) tea.KeyPressMsg {
	codes := map[string]rune{
		"enter": tea.KeyEnter, "esc": tea.KeyEscape, "tab": tea.KeyTab, "up": tea.KeyUp, "down": tea.KeyDown,
		"left": tea.KeyLeft, "end": tea.KeyEnd, "pgdown": tea.KeyPgDown, "backspace": tea.KeyBackspace,
	}
	if code, ok := codes[name]; ok {
		return tea.KeyPressMsg{Code: code}
	}
	if letter, ok := strings.CutPrefix(name, "ctrl+"); ok {
		return tea.KeyPressMsg{Code: rune(letter[0]), Mod: tea.ModCtrl}
	}
	return tea.KeyPressMsg{Code: []rune(name)[0], Text: name}
}

func (d driver) keys(names string) driver {
	for name := range strings.FieldsSeq(names) {
		d.finish(d.update(key(name)))
	}
	return d
}

func (d driver) paste(text string) driver {
	d.finish(d.update(tea.PasteMsg{Content: text}))
	return d
}

func (d driver) ask(query string) driver { return d.keys("i ctrl+u").paste(query).keys("enter esc") }

// screen also checks that the frame fills the window exactly.
func (d driver) screen() string {
	d.Helper()
	text := ansi.Strip(d.View().Content)
	lines := strings.Split(text, "\n")
	for _, line := range lines {
		if render.Width(line) != d.width || render.Line(line) != line || len(lines) != d.height {
			d.Fatalf("%q does not fit a window of %d by %d:\n%s", line, d.width, d.height, text)
		}
	}
	return text
}

func (d driver) shows(texts ...string) driver {
	d.Helper()
	for _, text := range texts {
		if screen := d.screen(); !strings.Contains(screen, text) {
			d.Errorf("no %q in\n%s", text, screen)
		}
	}
	return d
}

func TestFirstScreen(t *testing.T) {
	d := drive(t)
	const want = ` mqdb  SQL  Tab:switch  i:input  j/k:nav  d/u:scroll  /:filter  ?:keys …
┌─ Documents ──────┬─ SQL ─────────────────────────────────────────────┐
│▸ DESIGN.md       │ Press i to type a query                           │
│  3 blocks  Design├─ DESIGN.md ───────────────────────────────────────┤
│  …/down/日本語.md│ block_type │ pre │ post │ content                 │
│  3 blocks  見出し│ ───────────┼─────┼──────┼──────────────           │
│                  │ heading H1 │   1 │    6 │ Design                  │
│                  │ paragraph  │   2 │    3 │ Prose                   │
│                  │ code go    │   4 │    5 │ main()↵\tend            │
│                  │                                                   │
└──────────────────┴───────────────────────────────────────────────────┘
 2 docs  6 blocks  3 rows`
	if got := d.screen(); strings.TrimRight(got, " ") != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	for _, painted := range []string{paint(blockStyle("heading"), "Design"), paint(blockStyle("code"), "code go")} {
		if !strings.Contains(d.View().Content, painted) {
			t.Errorf("no %q on the screen", painted)
		}
	}
	d.keys("j j").shows("▸ …/down/日本語.md", `\u001b[2J`, "2 docs  6 blocks  3 rows").keys("k").shows("▸ DESIGN.md")
}

func TestQueries(t *testing.T) {
	d := drive(t)
	d.ask("SELECT block_type, -- kind\ncount(*), NULL FROM blocks GROUP BY 1 ORDER BY 1").shows("Results", "heading    │        2 │ NULL", "4 rows")
	d.ask("SELECT titel FROM documents").shows("did you mean title?", "^", "failed")
	d.ask("SELECT 1 AS nothing WHERE false").shows("nothing", "0 rows").keys("v j G l")
	d.ask("CREATE TABLE t AS SELECT id FROM blocks").shows("OK, 6 rows written")
	d.keys("tab").ask(".code").shows("─ mq ─", "│ ```go ", "│     end ", "1 row")
	d.keys("?").shows("Switch between SQL and mq").keys("esc").shows("```go")
	d.update(warning("warning: mind"))
	d.shows("warning: mind")
}

func TestScrolling(t *testing.T) {
	d := drive(t).ask("SELECT value, repeat('ab', 40) AS long, -value AS minus, repeat('c', 40) AS more, 'x' AS last FROM generate_series(1, 1000000)")
	d.shows("1000000 rows  at 1-4", "h/l:column 1 of 5").keys("d pgdown").shows("at 7-10").keys("G d u").shows("999998")
	d.keys("g l l l l l").shows("│ last ", "column 5 of 5")
	d.keys("v j j").shows("value  3 ", "minus  -3", "row 3 of 1000000").keys("G").shows("last   x").keys("esc").shows("at 3-6")

	d.maxBytes = 1
	d.ask("SELECT * FROM generate_series(1, 1000000)").shows("stopped")
}

func TestCancel(t *testing.T) {
	d := drive(t)
	d.keys("i").paste("SELECT count(*) FROM generate_series(1, 1000000) a, generate_series(1, 1000000) b WHERE a.value + b.value < 0")
	d.update(key("enter"))
	running := d.job
	d.shows("running", "Prose").keys("esc").shows("cancelled")
	// The job ends, and whatever it still says is ignored.
	for e := range running.events {
		d.update(e)
	}
	d.shows("cancelled", "Prose", "Enter:run")
}

func TestFilter(t *testing.T) {
	var many []mqdb.Source
	for n := range 500 {
		many = append(many, mqdb.Text(fmt.Sprintf("n%03d.md", n), fmt.Sprint("# Note ", n)))
	}
	d := drive(t, many...)
	d.keys("end").shows("▸ n499.md").keys("K").shows("▸ n495.md")
	d.keys("/").paste("NOTE 49").shows("15 of 502 docs", "▸ n495.md").keys("up enter k").shows("/NOTE 49", "Note 493")
	d.keys("/ q").shows("0 of 502 docs", "No documents").keys("down ctrl+u a p i").shows("見出し")
	d.keys("esc").shows("Documents", " 502 docs", "▸ …/down/日本語.md")
}

func TestInput(t *testing.T) {
	d := drive(t)
	for _, c := range [][2]string{
		{"i q j 1 left backspace é", "qé1"}, {"ctrl+k ctrl+a x", "xqé"}, {"end enter ctrl+w y enter", "y"},
		{"up up", "xqé"}, {"down down", ""}, {"z up", "y"}, {"down", "z"},
	} {
		if d.keys(c[0]); d.query.String() != c[1] {
			t.Errorf("after %s: got %q, want %q", c[0], d.query.String(), c[1])
		}
	}
	if d.paste(strings.Repeat("語", 100) + "!").shows("語!"); d.View().Cursor.X >= d.width-1 {
		t.Errorf("the cursor is at %d", d.View().Cursor.X)
	}
	if _, quits := d.keys("esc").update(key("q"))().(tea.QuitMsg); !quits {
		t.Error("q does not quit")
	}
}

func TestEverySizeIsFilled(t *testing.T) {
	d := drive(t)
	for _, step := range []func(){
		func() { d.keys("j") }, func() { d.ask("SELECT *, path, 1e300 * id FROM blocks") }, func() { d.keys("v") },
		func() { d.ask("SELECT 見出し") }, func() { d.keys("?") }, func() { d.keys("/").paste(strings.Repeat("語", 30)) },
	} {
		step()
		for width := minWidth; width < 140; width += 7 {
			d.update(tea.WindowSizeMsg{Width: width, Height: minHeight + width%13})
			d.screen()
		}
	}
	if d.update(tea.WindowSizeMsg{Width: 30, Height: 2}); !strings.Contains(d.View().Content, "too small") {
		t.Error(d.View().Content)
	}
}
