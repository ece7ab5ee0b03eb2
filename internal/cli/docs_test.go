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

// TestDocumentedExamples runs each "$ " line of a page's console blocks, in one
// folder, and compares its output with the lines that follow it.
func TestDocumentedExamples(t *testing.T) {
	blocks := regexp.MustCompile("(?s)```console\n\\$ (.*?)```\n")
	for _, name := range []string{"cli.md", "schema.md", "interop.md"} {
		page, err := os.ReadFile(filepath.Join("..", "..", "docs", name))
		if err != nil {
			t.Fatal(err)
		}
		run, found := shell(t), blocks.FindAllStringSubmatch(string(page), -1)
		if len(found) == 0 {
			t.Errorf("%s has no examples", name)
		}
		for _, block := range found {
			for example := range strings.SplitSeq(block[1], "\n$ ") {
				line, want, _ := strings.Cut(example, "\n")
				if got := run(line); strings.TrimSpace(got) != strings.TrimSpace(want) {
					t.Errorf("%s: %s: got\n%swant\n%s", name, line, got, want)
				}
			}
		}
	}
}

func TestHelpExamplesSucceed(t *testing.T) {
	run := shell(t)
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
		run(examples)
	}
}
