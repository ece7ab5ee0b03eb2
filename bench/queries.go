package main

import (
	_ "embed"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var (
	//go:embed queries.sql
	standardQueries string
	//go:embed duckdb_peer.py
	duckDBPeer string
)

// coreQueries is how many of the standard queries need only scans, joins, grouping and sorting.
const coreQueries = 12

type query struct{ name, sql string }

// inDuckDB returns the query with the meaning that it has in mqdb.
func (q query) inDuckDB() string { return strings.ReplaceAll(q.sql, " LIKE ", " ILIKE ") }

func parseQueries(text string) (queries []query) {
	for _, match := range regexp.MustCompile(`(?m)^-- (\w\d+ .*)\n([A-Z].*);$`).FindAllStringSubmatch(text, -1) {
		queries = append(queries, query{name: match[1], sql: match[2]})
	}
	return queries
}

func benchQueries(c *config) error {
	text := standardQueries
	if c.queries != "" {
		file, err := os.ReadFile(c.queries)
		if err != nil {
			return err
		}
		text = string(file)
	}
	queries := parseQueries(text)
	if len(queries) == 0 {
		return fmt.Errorf("%s holds no query", c.queries)
	}
	if err := c.loadDuckDB(); err != nil {
		return err
	}
	if err := c.raceResident(queries); err != nil {
		return err
	}
	return c.raceProcesses(queries)
}

func (c *config) duckDBFile() string { return c.path("corpus.duckdb") }

func (c *config) loadDuckDB() error {
	load := process{c.python, "-c", duckDBPeer, "load", c.duckDBFile()}
	for table, columns := range map[string]string{"blocks": "*", "documents": "*, front_matter"} {
		file := c.path(table + ".arrow")
		if _, err := (process{c.mqdb, "export", "SELECT " + columns + " FROM " + table, "-d", c.store(), "-o", file}).once(); err != nil {
			return err
		}
		load = append(load, table+"="+file)
	}
	_, err := load.once()
	return err
}

func (c *config) raceResident(queries []query) (err error) {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	ours, err := startEngine(process{self, "resident", c.store()})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, ours.stop()) }()
	theirs, err := startEngine(process{c.python, "-c", duckDBPeer, "serve", c.duckDBFile(), strconv.Itoa(c.threads)})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, theirs.stop()) }()
	beginTable("Queries, resident", "Query", "mqdb ms", "DuckDB ms", "Ratio")
	var ratios []float64
	for _, q := range queries {
		if err := checkAgreement(q.name, question{ours, q.sql}, question{theirs, q.inDuckDB()}); err != nil {
			return err
		}
		medians, err := race(c.runs, question{ours, q.sql}, question{theirs, q.inDuckDB()})
		if err != nil {
			return err
		}
		ratios = append(ratios, ratio(medians[0], medians[1]))
		printRow(q.name, milliseconds(medians[0]), milliseconds(medians[1]), times(ratios[len(ratios)-1]))
	}
	c.printMeans(ratios)
	return nil
}

func checkAgreement(name string, ours, theirs question) error {
	got, err := ours.ask(ours.query)
	if err != nil {
		return err
	}
	want, err := theirs.ask(theirs.query)
	if err != nil {
		return err
	}
	if got.Rows != want.Rows {
		return fmt.Errorf("%s: mqdb gives %d rows, and its peer %d", name, got.Rows, want.Rows)
	}
	for i := range got.Sample {
		if !slices.EqualFunc(got.Sample[i], want.Sample[i], sameValue) {
			return fmt.Errorf("%s: mqdb gives the row %.200v, and its peer %.200v", name, got.Sample[i], want.Sample[i])
		}
	}
	return nil
}

// sameValue allows for the order in which doubles were added.
func sameValue(x, y any) bool {
	a, isNumber := x.(float64)
	b, bothNumbers := y.(float64)
	return x == y || isNumber && bothNumbers && math.Abs(a-b) <= 1e-12*math.Abs(b)
}

func (c *config) raceProcesses(queries []query) error {
	cli, err := c.duckDBCLI()
	if err != nil {
		return err
	}
	version, err := process{cli, "--version"}.output()
	if err != nil {
		return err
	}
	beginTable("Queries, whole process", "Query", "mqdb ms", "DuckDB "+strings.Fields(version)[0]+" ms", "Ratio", "mqdb peak", "DuckDB peak")
	var ratios []float64
	for _, q := range queries {
		medians, err := race(c.runs,
			process{c.mqdb, "sql", q.sql, "-d", c.store(), "-F", "csv"},
			process{cli, "-readonly", "-csv", c.duckDBFile(), "-c", fmt.Sprintf("SET threads = %d; %s", c.threads, q.inDuckDB())})
		if err != nil {
			return err
		}
		ratios = append(ratios, ratio(medians[0], medians[1]))
		printRow(q.name, milliseconds(medians[0]), milliseconds(medians[1]), times(ratios[len(ratios)-1]),
			megabytes(medians[0].peak), megabytes(medians[1].peak))
	}
	c.printMeans(ratios)
	return nil
}

// duckDBCLI returns the native binary. The one on a venv's PATH is a Python script, whose start would count against DuckDB.
func (c *config) duckDBCLI() (string, error) {
	folder, err := process{c.python, "-c", "import duckdb_cli; print(duckdb_cli.__path__[0])"}.output()
	return filepath.Join(folder, "duckdb"), err
}

func (c *config) printMeans(ratios []float64) {
	if c.queries == "" {
		printRow(fmt.Sprintf("**geometric mean, q01 to q%02d**", coreQueries), "", "", "**"+times(geometricMean(ratios[:coreQueries]))+"**")
	}
	printRow("**geometric mean, all**", "", "", "**"+times(geometricMean(ratios))+"**")
}
