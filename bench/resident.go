package main

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"time"

	"github.com/apache/arrow/go/v17/arrow"

	"mqdb"
)

// A resident engine is a process that reads a query on each line, and answers
// each with a line of JSON. duckdb_peer.py is the other one.
type answer struct {
	Seconds float64 `json:"seconds"`
	Rows    int     `json:"rows"`
	// Sample is the first and the last rows, up to sampleRows of each.
	Sample [][]any `json:"sample"`
}

const sampleRows = 500

type engine struct {
	command *exec.Cmd
	in      io.WriteCloser
	out     *json.Decoder
}

func startEngine(p process) (*engine, error) {
	e := &engine{command: exec.Command(p[0], p[1:]...)}
	e.command.Stderr = os.Stderr
	out, err := e.command.StdoutPipe()
	if err != nil {
		return nil, err
	}
	if e.in, err = e.command.StdinPipe(); err != nil {
		return nil, err
	}
	e.out = json.NewDecoder(out)
	return e, e.command.Start()
}

func (e *engine) ask(query string) (a answer, err error) {
	if _, err = fmt.Fprintln(e.in, query); err == nil {
		err = e.out.Decode(&a)
	}
	if err != nil {
		err = fmt.Errorf("%s gave no answer to %s: %w", e.command.Path, query, err)
	}
	return a, err
}

func (e *engine) stop() error { return errors.Join(e.in.Close(), e.command.Wait()) }

// question is a query for a resident engine.
type question struct {
	*engine
	query string
}

func (q question) once() (sample, error) {
	a, err := q.ask(q.query)
	return sample{time: time.Duration(a.Seconds * float64(time.Second))}, err
}

// serveQueries is mqdb as a resident engine. The time runs from the SQL text to the last Arrow batch.
func serveQueries(args []string) error {
	db, err := mqdb.Open(args[0], mqdb.Options{CacheBytes: 8 << 30})
	if err != nil {
		return err
	}
	defer db.Close()
	lines, out := bufio.NewScanner(os.Stdin), json.NewEncoder(os.Stdout)
	lines.Buffer(nil, 16<<20)
	for lines.Scan() {
		start := time.Now()
		result, err := db.Query(context.Background(), string(bytes.TrimSpace(lines.Bytes())))
		if err != nil {
			return err
		}
		var records []arrow.Record
		for result.Next() {
			records = append(records, result.Record())
		}
		took := time.Since(start)
		if err := errors.Join(result.Err(), out.Encode(summarize(took, records))); err != nil {
			return err
		}
	}
	return lines.Err()
}

func summarize(took time.Duration, records []arrow.Record) answer {
	a := answer{Seconds: took.Seconds()}
	for _, record := range records {
		a.Rows += int(record.NumRows())
	}
	n := 0
	for _, record := range records {
		for i := range int(record.NumRows()) {
			if n++; n > sampleRows && n <= a.Rows-sampleRows {
				continue
			}
			var row []any
			for _, column := range record.Columns() {
				row = append(row, column.GetOneForMarshal(i))
			}
			a.Sample = append(a.Sample, row)
		}
	}
	return a
}
