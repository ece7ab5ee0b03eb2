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
	//go:embed more_queries.sql
	moreQueries string
	//go:embed duckdb_peer.py
	duckDBPeer string
)

// lastCoreQuery ends the standard queries that need only scans, joins, grouping and sorting.
const lastCoreQuery = "q12"

type query struct{ name, sql string }

// inDuckDB returns the query with the meaning that it has in mqdb.
func (q query) inDuckDB() string { return strings.ReplaceAll(q.sql, " LIKE ", " ILIKE ") }

func parseQueries(text string) (queries []query) {
	for _, match := range regexp.MustCompile(`(?m)^-- (\w\d+ .*)\n([A-Z].*);$`).FindAllStringSubmatch(text, -1) {
		queries = append(queries, query{name: match[1], sql: match[2]})
	}
	return queries
}

// querySet is queries whose ratios are averaged together.
type querySet struct {
	title   string
	queries []query
}

func benchQueries(c *config) error {
	sets := []querySet{{"Standard queries", parseQueries(standardQueries)}, {"Queries of other shapes", parseQueries(moreQueries)}}
	if c.queries != "" {
		file, err := os.ReadFile(c.queries)
		if err != nil {
			return err
		}
		if sets = []querySet{{"Queries", parseQueries(string(file))}}; len(sets[0].queries) == 0 {
			return fmt.Errorf("%s holds no query", c.queries)
		}
	}
	if err := c.loadDuckDB(); err != nil {
		return err
	}
	var bars []bar
	for _, set := range sets {
		raced, err := c.raceSet(set)
		if err != nil {
			return err
		}
		bars = append(bars, raced...)
	}
	if c.chart == "" {
		return nil
	}
	return writeChart(c.chart, bars)
}

func (c *config) raceSet(set querySet) (bars []bar, err error) {
	resident, err := c.raceResident(set.queries)
	if err != nil {
		return nil, err
	}
	version, whole, err := c.raceProcesses(set.queries)
	if err != nil {
		return nil, err
	}
	beginTable(set.title+", beside DuckDB "+version, "Query", "Resident ms", "DuckDB", "Ratio", "Process ms", "DuckDB", "Ratio", "Peak", "DuckDB")
	var residentRatios, wholeRatios []float64
	printMeans := func(name string) {
		printRow("**"+name+"**", "", "", "**"+times(geometricMean(residentRatios))+"**", "", "", "**"+times(geometricMean(wholeRatios))+"**", "", "")
	}
	for i, q := range set.queries {
		r, w := resident[i], whole[i]
		bars = append(bars, bar{q.name, ratio(r[0], r[1]), ratio(w[0], w[1])})
		residentRatios, wholeRatios = append(residentRatios, bars[i].resident), append(wholeRatios, bars[i].whole)
		printRow(q.name, milliseconds(r[0]), milliseconds(r[1]), times(bars[i].resident),
			milliseconds(w[0]), milliseconds(w[1]), times(bars[i].whole), megabytes(w[0].peak), megabytes(w[1].peak))
		if strings.HasPrefix(q.name, lastCoreQuery) {
			printMeans("geometric mean up to " + lastCoreQuery)
		}
	}
	printMeans("geometric mean")
	return bars, nil
}

func (c *config) duckDBFile() string { return c.path("corpus.duckdb") }

func (c *config) loadDuckDB() error {
	load := process{c.python, "-c", duckDBPeer, "load", c.duckDBFile()}
	for table, columns := range map[string]string{"blocks": "*", "documents": "*, front_matter", "links": "*"} {
		file := c.path(table + ".arrow")
		if _, err := (process{c.mqdb, "export", "SELECT " + columns + " FROM " + table, "-d", c.store(), "-o", file}).once(); err != nil {
			return err
		}
		load = append(load, table+"="+file)
	}
	_, err := load.once()
	return err
}

// raceResident returns mqdb's median and DuckDB's for each query, having checked that their results agree.
func (c *config) raceResident(queries []query) (medians [][]sample, err error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	ours, err := startEngine(process{self, "resident", c.store()})
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, ours.stop()) }()
	theirs, err := startEngine(process{c.python, "-c", duckDBPeer, "serve", c.duckDBFile(), strconv.Itoa(c.threads)})
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, theirs.stop()) }()
	medians = make([][]sample, len(queries))
	for i := 0; err == nil && i < len(queries); i++ {
		q := queries[i]
		if err = checkAgreement(q.name, question{ours, q.sql}, question{theirs, q.inDuckDB()}); err == nil {
			medians[i], err = race(c.runs, question{ours, q.sql}, question{theirs, q.inDuckDB()})
		}
	}
	return medians, err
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

func (c *config) raceProcesses(queries []query) (version string, medians [][]sample, err error) {
	cli, err := c.duckDBCLI()
	if err == nil {
		version, err = process{cli, "--version"}.output()
	}
	medians = make([][]sample, len(queries))
	for i := 0; err == nil && i < len(queries); i++ {
		medians[i], err = race(c.runs,
			process{c.mqdb, "sql", queries[i].sql, "-d", c.store(), "-F", "csv"},
			process{cli, "-readonly", "-csv", c.duckDBFile(), "-c", fmt.Sprintf("SET threads = %d; %s", c.threads, queries[i].inDuckDB())})
	}
	version, _, _ = strings.Cut(version, " ")
	return version, medians, err
}

// duckDBCLI returns the native binary. The one on a venv's PATH is a Python script, whose start would count against DuckDB.
func (c *config) duckDBCLI() (string, error) {
	folder, err := process{c.python, "-c", "import duckdb_cli; print(duckdb_cli.__path__[0])"}.output()
	return filepath.Join(folder, "duckdb"), err
}
