package cli

import (
	"strings"
	"testing"
	"time"

	"mqdb"
	"mqdb/internal/render"
)

func TestProgressNeedsATerminalAndLongWork(t *testing.T) {
	t.Setenv("TERM", "xterm")
	const warning = "warning: w\n"
	terminal := render.Screen{Terminal: true, Width: 80}
	for _, c := range []struct {
		screen render.Screen
		wait   time.Duration
		want   string
	}{
		{render.Screen{}, -time.Hour, warning},
		{terminal, time.Hour, warning},
		{terminal, -time.Hour, "████████████░░░░░░░░░░░░ 1/4 files, 1.0 KiB of 2.0 KiB" + eraseLine + warning},
	} {
		var out strings.Builder
		p := progress{console: &console{w: &out, screen: c.screen}, due: time.Now().Add(c.wait)}
		p.update(mqdb.Progress{Files: 1, TotalFiles: 4, Bytes: 1024, TotalBytes: 2048})
		p.console.warning("w")
		p.clear()
		if out.String() != c.want {
			t.Errorf("%+v, due in %v: got %q, want %q", c.screen, c.wait, out.String(), c.want)
		}
	}
}
