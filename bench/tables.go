package main

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"time"
)

const (
	tableDefinition = "CREATE TABLE items (id INTEGER PRIMARY KEY, owner TEXT, amount INTEGER, note TEXT)"
	rowsAtOnce      = 500
)

// script is statements for a resident engine, new for each run, and timed as their mean.
type script struct {
	*engine
	next func() []string
}

func (s script) once() (sample, error) {
	statements, total := s.next(), time.Duration(0)
	for _, statement := range statements {
		run, err := question{s.engine, statement}.once()
		if err != nil {
			return sample{}, err
		}
		total += run.time
	}
	return sample{time: total / time.Duration(len(statements))}, nil
}

// workload makes the same statements for each engine.
type workload struct {
	*rand.Rand
	rows, lastID int
}

func (w *workload) newRow() string {
	w.lastID++
	return fmt.Sprintf("(%d, 'owner %d', %d, 'note %x')", w.lastID, w.IntN(100), w.IntN(10000), w.Uint64())
}

func (w *workload) bulkInsert() []string {
	statements := []string{"DROP TABLE IF EXISTS items", tableDefinition, "BEGIN"}
	for w.lastID = 0; w.lastID < w.rows; {
		rows := make([]string, rowsAtOnce)
		for i := range rows {
			rows[i] = w.newRow()
		}
		statements = append(statements, "INSERT INTO items VALUES "+strings.Join(rows, ", "))
	}
	return append(statements, "COMMIT")
}

func repeated(n int, statement func() string) []string {
	statements := make([]string, n)
	for i := range statements {
		statements[i] = statement()
	}
	return statements
}

var tableWork = []struct {
	name string
	make func(*workload) []string
}{
	{"bulk insert, each statement of 500 rows", (*workload).bulkInsert},
	{"point select", func(w *workload) []string {
		return repeated(500, func() string { return fmt.Sprint("SELECT * FROM items WHERE id = ", 1+w.IntN(w.rows)) })
	}},
	{"one-row commit, INSERT", func(w *workload) []string {
		return repeated(100, func() string { return "INSERT INTO items VALUES " + w.newRow() })
	}},
	{"one-row commit, UPDATE", func(w *workload) []string {
		return repeated(100, func() string { return fmt.Sprint("UPDATE items SET amount = amount + 1 WHERE id = ", 1+w.IntN(w.rows)) })
	}},
	{"grouped scan", func(*workload) []string { return []string{groupedScan} }},
}

const groupedScan = "SELECT owner, count(*), sum(amount) FROM items GROUP BY owner ORDER BY owner"

func benchTables(c *config) error {
	beginTable("Tables of one's own, resident", "Work", "Rows", "mqdb ms", "SQLite ms", "Ratio")
	return errors.Join(c.raceTables(20000), c.raceTables(200000))
}

func (c *config) raceTables(rows int) (err error) {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	store := c.path(fmt.Sprint(rows, ".mq-db"))
	if _, err := (process{c.mqdb, "index", "-", "-o", store}).once(); err != nil {
		return err
	}
	ours, err := startEngine(process{self, "resident", store})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, ours.stop()) }()
	theirs, err := startEngine(process{c.python, "-c", sqlitePeer, c.path(fmt.Sprint(rows, ".sqlite"))})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, theirs.stop()) }()
	loads := [2]*workload{{Rand: rand.New(rand.NewPCG(1, 1)), rows: rows}, {Rand: rand.New(rand.NewPCG(1, 1)), rows: rows}}
	for _, work := range tableWork {
		medians, err := race(c.runs, script{ours, func() []string { return work.make(loads[0]) }}, script{theirs, func() []string { return work.make(loads[1]) }})
		if err != nil {
			return err
		}
		printRow(work.name, fmt.Sprint(rows), milliseconds(medians[0]), milliseconds(medians[1]), times(ratio(medians[0], medians[1])))
	}
	return checkAgreement("the tables", question{ours, groupedScan}, question{theirs, groupedScan})
}
