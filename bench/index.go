package main

import (
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/text"
)

// fresh is a process that writes a file, run with none in the way.
type fresh struct {
	process
	file string
}

func (f fresh) once() (sample, error) {
	if err := os.RemoveAll(f.file); err != nil {
		return sample{}, err
	}
	// What the last run left unwritten must not compete with this one. Not every system has the command.
	_ = exec.Command("sync").Run()
	return f.process.once()
}

func (c *config) index() fresh { return c.indexInto(c.store()) }

func (c *config) indexInto(store string) fresh {
	return fresh{process{c.mqdb, "index", c.path("corpus"), "-r", "-o", store}, store}
}

// mqDBIndex returns mq-db's indexing, if mq-db is on the PATH.
func (c *config) mqDBIndex() (fresh, bool) {
	binary, err := exec.LookPath("mq-db")
	store := c.path("peer.mq-db")
	return fresh{process{binary, "index", c.path("corpus"), "-r", "-o", store}, store}, err == nil
}

func benchIndex(c *config) error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	subjects := []subject{c.index(), selfTimed{self, "goldmark", c.path("corpus")}}
	peer, found := c.mqDBIndex()
	if found {
		subjects = append(subjects, peer)
	}
	medians, err := race(c.runs, subjects...)
	if err != nil {
		return err
	}
	ours := medians[0]
	beginTable("Indexing", "Engine", "ms", "mqdb's time over it", "Peak memory", "Store", "Store over source")
	row := func(name string, run sample, store string) error {
		info, err := os.Stat(store)
		if err == nil {
			printRow(name, milliseconds(run), times(ratio(ours, run)), megabytes(run.peak), megabytes(info.Size()),
				times(float64(info.Size())/float64(c.sourceBytes)))
		}
		return err
	}
	if err := row("mqdb", ours, c.store()); err != nil {
		return err
	}
	printRow("goldmark GFM, parsing alone", milliseconds(medians[1]), times(ratio(ours, medians[1])), "", "", "")
	if !found {
		fmt.Println("\nmq-db is not on the PATH, and was left out.")
		return nil
	}
	version, err := process{peer.process[0], "--version"}.output()
	if err != nil {
		return err
	}
	return row(version, medians[2], peer.file)
}

// parseWithGoldmark prints the seconds that it takes to parse a folder's files, once they are in memory.
func parseWithGoldmark(args []string) error {
	var sources [][]byte
	err := eachMarkdownFile(args[0], func(_ string, text []byte) error {
		sources = append(sources, text)
		return nil
	})
	if err != nil {
		return err
	}
	start := time.Now()
	var claimed atomic.Int64
	var all sync.WaitGroup
	for range runtime.GOMAXPROCS(0) {
		all.Go(func() {
			parser := goldmark.New(goldmark.WithExtensions(extension.GFM)).Parser()
			for i := claimed.Add(1); i <= int64(len(sources)); i = claimed.Add(1) {
				parser.Parse(text.NewReader(sources[i-1]))
			}
		})
	}
	all.Wait()
	fmt.Printf("%f\n", time.Since(start).Seconds())
	return nil
}
