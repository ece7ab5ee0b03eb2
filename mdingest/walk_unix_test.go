//go:build unix

package mdingest_test

import (
	"os"
	"testing"

	"golang.org/x/sys/unix"

	"mqdb/mdingest"
)

func TestWalkSurvivesLinksAndPipes(t *testing.T) {
	enterTree(t, map[string]string{"docs/z/a.md": "", "outside/b.md": ""})
	for link, target := range map[string]string{
		"docs/alias.md": "z/a.md", "docs/early": "z", "docs/z/loop": "..", "docs/out": "../outside", "docs/broken.md": "nowhere",
	} {
		if err := os.Symlink(target, link); err != nil {
			t.Fatal(err)
		}
	}
	if err := unix.Mkfifo("docs/pipe.md", 0o644); err != nil {
		t.Fatal(err)
	}
	const want = "docs/out/b.md docs/z/a.md unreadable not-a-file"
	if got := walked(t, "docs outside/b.md", mdingest.Options{Recursive: true}); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}
