package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
)

// startRounds makes up for how short and how noisy a start is.
const startRounds = 30

func benchStart(c *config) error {
	for _, name := range []string{"imports", "links"} {
		build := exec.Command("go", "build", "-trimpath", "-o", c.path(name), "./bench/testdata/"+name)
		build.Env = append(os.Environ(), "CGO_ENABLED=0")
		if out, err := build.CombinedOutput(); err != nil {
			return fmt.Errorf("%w\n%s", err, out)
		}
	}
	var subjects []subject
	for i, binary := range []string{c.mqdb, c.path("imports"), c.path("links")} {
		// How a file was written decides how fast the system maps it, so all are installed alike, as copies.
		code, err := os.ReadFile(binary)
		installed := c.path(fmt.Sprint("installed", i, filepath.Ext(binary)))
		if err == nil {
			err = os.WriteFile(installed, code, 0o755)
		}
		if err != nil {
			return err
		}
		subjects = append(subjects, process{installed, "--version"})
	}
	medians, err := race(startRounds*c.runs, subjects...)
	if err != nil {
		return err
	}
	beginTable("Start", "Program", "ms", "mqdb's time over it")
	for i, name := range []string{
		"`mqdb --version`", "Only importing Arrow, goldmark, roaring, the TiDB parser and pflag", "The same, with their code linked in",
	} {
		printRow(name, milliseconds(medians[i]), times(ratio(medians[0], medians[i])))
	}
	return nil
}
