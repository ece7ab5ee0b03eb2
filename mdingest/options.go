package mdingest

import (
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"mqdb/mdingest/internal/blocks"
)

const (
	stdinPath          = "-"
	defaultMaxFileSize = 64 << 20
	// Decoding can triple a file, and a block's numbers are 32 bits wide.
	highestMaxFileSize = math.MaxInt32 / 2
)

// Options control [Walk], [Read] and [Parse]. Zero values are the defaults.
type Options struct {
	// Folder is what relative paths start from: the working folder by default.
	Folder string
	// Entered, unless nil, is given the absolute path of each folder before a
	// walk lists it, and Listed its path as given and then its entries.
	Entered func(folder string)
	Listed  func(folder string, entries []fs.DirEntry)
	// Recursive makes a walk enter the folders below a named one.
	Recursive bool
	// NoIgnore makes a walk take hidden folders, node_modules and what a
	// .gitignore ignores.
	NoIgnore bool
	// NoSpans leaves every block's span zero.
	NoSpans bool
	// GFM reads only GitHub's Markdown: no admonitions, callouts, ids on headings or MDX.
	GFM bool
	// Exclude holds globs of the files and folders that a walk leaves out.
	Exclude []string
	// Encoding names the encoding of files that are not Unicode. Without it
	// they are read as Windows-1252, with a warning.
	Encoding string
	// MaxFileSize is the size in bytes above which a file is skipped: 64 MiB
	// by default, and under 1 GiB whatever is asked.
	MaxFileSize int64
	// Threads is the number of files parsed at once: one a core by default.
	Threads int
	// Stdin is what the path "-" reads: [os.Stdin] by default.
	Stdin io.Reader
}

func (o *Options) maxFileSize() int64 {
	if o.MaxFileSize <= 0 {
		return defaultMaxFileSize
	}
	return min(o.MaxFileSize, highestMaxFileSize)
}

func (o *Options) threads() int {
	if o.Threads <= 0 {
		return runtime.GOMAXPROCS(0)
	}
	return o.Threads
}

func (o *Options) stdin() io.Reader {
	if o.Stdin == nil {
		return os.Stdin
	}
	return o.Stdin
}

// locate returns the name to give the system for a path.
func (o *Options) locate(path string) string {
	if o.Folder == "" || path == "" || filepath.IsAbs(path) {
		return path
	}
	return o.Folder + string(filepath.Separator) + path
}

func (o *Options) dialectOf(path string) blocks.Dialect {
	switch {
	case o.GFM:
		return blocks.GFM
	case strings.EqualFold(filepath.Ext(path), ".mdx"):
		return blocks.MDX
	default:
		return blocks.Extended
	}
}
