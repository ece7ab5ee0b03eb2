package mq_test

import (
	"context"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v17/arrow/array"

	"mqdb"
)

var update = flag.Bool("update", false, "rewrite the answers in testdata, and docs/mq-functions.md")

const testMemory = 32 << 20

// load returns a store of documents named 000.md, 001.md and so on.
func load(t testing.TB, opts mqdb.Options, documents ...string) *mqdb.DB {
	t.Helper()
	folder := t.TempDir()
	for i, text := range documents {
		if err := os.WriteFile(filepath.Join(folder, fmt.Sprintf("%03d.md", i)), []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	db, _, err := mqdb.Load(context.Background(), []string{folder}, mqdb.IndexOptions{}, opts)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { db.Close() })
	return db
}

// texts reads the first column of a result.
func texts(result *mqdb.Result, err error) ([]string, error) {
	if err != nil {
		return nil, err
	}
	defer result.Release()
	var rows []string
	for result.Next() {
		column := result.Record().Column(0).(*array.String)
		for i := range column.Len() {
			rows = append(rows, column.ValueStr(i))
		}
	}
	return rows, result.Err()
}

// TestCases runs each line of a file as a program. The indented lines under it
// are its rows, each after "=", or its error after "!". A line `input "…"` sets
// the document, which is None at first, and a line "as …" the options.
func TestCases(t *testing.T) {
	files, err := filepath.Glob("testdata/*.cases")
	if err != nil || len(files) == 0 {
		t.Fatal("no cases", err)
	}
	for _, file := range files {
		written, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		answered := answerCases(t, string(written))
		if *update {
			if err := os.WriteFile(file, []byte(answered), 0o644); err != nil {
				t.Fatal(err)
			}
			continue
		}
		got, want := strings.Split(answered, "\n"), strings.Split(string(written), "\n")
		for i := range min(len(got), len(want)) {
			if got[i] != want[i] {
				t.Errorf("%s:%d:\n got %s\nwant %s", file, i+1, got[i], want[i])
				break
			}
		}
	}
}

func answerCases(t *testing.T, cases string) string {
	var answered strings.Builder
	limits := mqdb.Options{MemoryLimit: testMemory}
	db, opts := load(t, limits), mqdb.MQOptions{NullInput: true}
	for line := range strings.Lines(cases) {
		if strings.HasPrefix(line, "    ") {
			continue
		}
		answered.WriteString(line)
		line = strings.TrimSuffix(line, "\n")
		switch verb, rest, _ := strings.Cut(line, " "); verb {
		case "", "#":
		case "input":
			text, err := strconv.Unquote(rest)
			if err != nil {
				t.Fatal(line, err)
			}
			db, opts = load(t, limits, text), mqdb.MQOptions{}
		case "as":
			opts = map[string]mqdb.MQOptions{
				"aggregate": {Aggregate: true}, "markdown": {Format: mqdb.MQMarkdown}, "html": {Format: mqdb.MQHTML},
				"update": {Update: true, Format: mqdb.MQMarkdown},
			}[rest]
		default:
			rows, err := texts(db.MQ(t.Context(), line, opts))
			for _, row := range rows {
				answered.WriteString(indented("=", row))
			}
			if err != nil {
				answered.WriteString(indented("!", err.Error()))
			}
		}
	}
	return answered.String()
}

func indented(mark, text string) string {
	return "    " + mark + " " + strings.ReplaceAll(text, "\n", "\n      ") + "\n"
}
