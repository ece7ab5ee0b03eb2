package cli

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// shell returns a runner of command lines in an empty folder.
func shell(t *testing.T) func(line string) string {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("the examples need sh")
	}
	folder := t.TempDir()
	return func(line string) string {
		t.Helper()
		cmd := exec.Command("sh", "-ec", line)
		cmd.Dir = folder
		out, err := cmd.CombinedOutput()
		if err != nil {
			t.Errorf("%s: %v\n%s", line, err, out)
		}
		return string(out)
	}
}

// TestDocumentedExamples runs each page's examples in order, in one folder. In a
// console block, a "$ " line is a command and the lines after it are its output.
// A sql block that is followed by a text block is a query and its table. A
// block that follows a line such as "`a.md`:" is a file.
func TestDocumentedExamples(t *testing.T) {
	examples := regexp.MustCompile("(?s)```console\n\\$ (.*?)```\n|```sql\n([^`]*)```\n\n```text\n(.*?)```\n|\n`([\\w./]+)`:\n\n~~~\\w*\n(.*?)~~~\n")
	pages, _ := filepath.Glob(filepath.Join("..", "..", "docs", "*.md"))
	checked := 0
	for _, name := range pages {
		page, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		run := shell(t)
		expect := func(command, want string) {
			checked++
			if got := run(command); strings.TrimSpace(got) != strings.TrimSpace(want) {
				t.Errorf("%s: %s: got\n%swant\n%s", name, command, got, want)
			}
		}
		for _, found := range examples.FindAllStringSubmatch(string(page), -1) {
			switch console, query, table, file, content := found[1], found[2], found[3], found[4], found[5]; {
			case query != "":
				expect("mqdb sql <<'END'\n"+query+"END", table)
			case file != "":
				run("mkdir -p " + filepath.Dir(file) + "; cat > " + file + " <<'END'\n" + content + "END")
			default:
				for example := range strings.SplitSeq(console, "\n$ ") {
					command, want, _ := strings.Cut(example, "\n")
					expect(command, want)
				}
			}
		}
	}
	if checked < len(pages) {
		t.Errorf("found only %d examples in %d pages", checked, len(pages))
	}
}

func TestHelpExamplesSucceed(t *testing.T) {
	run := shell(t)
	folder := strings.TrimSpace(run("pwd"))
	run("mkdir docs; echo '# A' | tee README.md DESIGN.md docs/guide.md; echo 'SELECT 1' > report.sql")
	helps := []string{overview()}
	for _, c := range commands() {
		helps = append(helps, c.help())
	}
	for _, help := range helps {
		_, examples, found := strings.Cut(help, "\nExamples:\n")
		if !found || strings.TrimSpace(examples) == "" {
			t.Errorf("no examples in\n%s", help)
		}
		for example := range strings.Lines(examples) {
			// The commands that go on until they are stopped are stopped once they are up.
			switch example = strings.TrimSpace(example); {
			case strings.Contains(example, "mqdb serve"):
				startOnTerminal(t, folder, example+" --port 0").await("listening on").send(ctrlC).expectExit(exitOK)
			case strings.Contains(example, "mqdb tui"):
				startOnTerminal(t, folder, example).await("Documents").send("q").expectExit(exitOK)
			default:
				run(example)
			}
		}
	}
}
