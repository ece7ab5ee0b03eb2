package mdingest_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"mqdb/mdingest"
)

// enterTree makes a folder of the given files the working directory.
func enterTree(t *testing.T, files map[string]string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, text := range files {
		if err := os.MkdirAll(filepath.Dir(name), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(name, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

// walked lists the paths found, and then the diagnostics' codes.
func walked(t *testing.T, paths string, opts mdingest.Options) string {
	t.Helper()
	files, diagnostics, err := mdingest.Walk(t.Context(), strings.Fields(paths), opts)
	if err != nil {
		return "error: " + err.Error()
	}
	var found []string
	for _, file := range files {
		found = append(found, file.Path)
	}
	return strings.TrimSpace(strings.Join(found, " ") + " " + codes(diagnostics))
}

func TestWalk(t *testing.T) {
	enterTree(t, map[string]string{
		"b.MD": "", "a.markdown": "", "notes.txt": "", "a/c.mdx": "", "a/d/e.md": "", ".hidden/f.md": "",
		"node_modules/g.md": "", "out/h.md": "", ".gitignore": "out\n", "a/.gitignore": "",
	})
	recursive := mdingest.Options{Recursive: true}
	excluding := func(globs ...string) mdingest.Options { return mdingest.Options{Recursive: true, Exclude: globs} }
	for _, c := range []struct {
		paths string
		opts  mdingest.Options
		want  string
	}{
		{".", mdingest.Options{}, "a.markdown b.MD"},
		{".", recursive, "a.markdown a/c.mdx a/d/e.md b.MD"},
		{".", mdingest.Options{Recursive: true, NoIgnore: true}, ".hidden/f.md a.markdown a/c.mdx a/d/e.md b.MD node_modules/g.md out/h.md"},
		{"notes.txt out .hidden - -", recursive, "- .hidden/f.md notes.txt out/h.md"},
		{"./a/ a/d/../c.mdx a", recursive, "a/c.mdx a/d/e.md"},
		{".", excluding("d/", "*.{MD,markdown}"), "a/c.mdx"},
		{"a", excluding("d/*.md"), "a/c.mdx"},
		{"a", excluding("./a/d/**"), "a/c.mdx"},
		{".", excluding("[a"), `error: --exclude "[a": syntax error in pattern`},
	} {
		if got := walked(t, c.paths, c.opts); got != c.want {
			t.Errorf("%s %+v\ngot  %s\nwant %s", c.paths, c.opts, got, c.want)
		}
	}
	if got := walked(t, "absent.md", recursive); !strings.HasPrefix(got, "error: absent.md: ") {
		t.Errorf("a missing path: %s", got)
	}
	if got := walked(t, ".", mdingest.Options{Encoding: "klingon"}); !strings.HasPrefix(got, `error: unknown encoding "klingon"`) {
		t.Errorf("an unknown encoding: %s", got)
	}
}

func TestGitignore(t *testing.T) {
	for _, c := range []struct{ top, nested, want string }{
		{"a.md", "", "d/e/b1.md {x}.md"},
		{"/a.md", "", "d/a.md d/e/b1.md {x}.md"},
		{"# a.md\r\n{x}.md  \r\na.md/\r\n", "", "a.md d/a.md d/e/b1.md"},
		{"*.md\n!/a.md", "!b[[:digit:]].md", "a.md d/e/b1.md"},
		{"d\n!d/a.md", "", "a.md {x}.md"},
		{"d/**\n!d/a.md", "", "a.md d/a.md {x}.md"},
		{"**/e/\n[!a]x?.md", "/a.md", "a.md"},
		{"e/b1.md", "", "a.md d/a.md d/e/b1.md {x}.md"},
	} {
		enterTree(t, map[string]string{
			"a.md": "", "{x}.md": "", "d/a.md": "", "d/e/b1.md": "", ".gitignore": c.top, "d/.gitignore": c.nested,
		})
		if got := walked(t, ".", mdingest.Options{Recursive: true}); got != c.want {
			t.Errorf("%q and %q\ngot  %s\nwant %s", c.top, c.nested, got, c.want)
		}
	}
}
