package mqdb_test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"

	"mqdb"
	"mqdb/columnar"
	"mqdb/internal/jsontext"
	"mqdb/internal/vec"
)

var update = flag.Bool("update", false, "rewrite the expected output in testdata/sql")

// TestSQL runs the files of testdata/sql, each in a folder and a database of its own.
//
// Cases are separated by a blank line, and may begin with # comments. A case is
// SQL, a line "----" and the output: a line for each row, warning or error.
// "file NAME" and the lines after it write a file, in which a line of one dot
// is a blank one. "load" reads the folder's Markdown into a new database.
func TestSQL(t *testing.T) {
	paths, _ := filepath.Glob("testdata/sql/*.test")
	if len(paths) == 0 {
		t.Fatal("no test files")
	}
	for _, path := range paths {
		path, _ = filepath.Abs(path)
		t.Run(strings.TrimSuffix(filepath.Base(path), ".test"), func(t *testing.T) {
			text, err := os.ReadFile(path)
			must(t, err)
			t.Chdir(t.TempDir())
			s := &session{}
			s.load(t)
			cases := strings.Split(strings.TrimSuffix(string(text), "\n"), "\n\n")
			for i := range cases {
				cases[i] = s.runCase(t, cases[i])
			}
			if *update {
				must(t, os.WriteFile(path, []byte(strings.Join(cases, "\n\n")+"\n"), 0o644))
			}
		})
	}
}

type session struct {
	db       *mqdb.DB
	warnings []string
}

func (s *session) load(t *testing.T) {
	options := mqdb.Options{MemoryLimit: 256 << 20, Warn: func(message string) { s.warnings = append(s.warnings, "warning: "+message) }}
	db, _, err := mqdb.Load(t.Context(), []string{"."}, mqdb.IndexOptions{Recursive: true}, options)
	must(t, err)
	t.Cleanup(func() { must(t, db.Close()) })
	s.db = db
}

// runCase returns the case with the output that it really gave.
func (s *session) runCase(t *testing.T, text string) string {
	body := text
	for strings.HasPrefix(body, "#") {
		_, body, _ = strings.Cut(body, "\n")
	}
	first, rest, _ := strings.Cut(body, "\n")
	switch name, isFile := strings.CutPrefix(first, "file "); {
	case body == "":
	case body == "load":
		s.load(t)
	case isFile:
		must(t, os.MkdirAll(filepath.Dir(name), 0o755))
		must(t, os.WriteFile(name, []byte(strings.ReplaceAll(rest+"\n", "\n.\n", "\n\n")), 0o644))
	default:
		query, want, _ := strings.Cut(body, "\n----")
		got := strings.Join(append([]string{""}, s.output(t, query)...), "\n")
		if got != want && !*update {
			t.Errorf("%s\n--- got%s\n--- want%s", query, got, want)
		}
		return text[:len(text)-len(body)] + query + "\n----" + got
	}
	return text
}

func (s *session) output(t *testing.T, script string) (lines []string) {
	s.warnings = nil
	for result, err := range s.db.Script(t.Context(), script) {
		if err == nil {
			var rows []string
			rows, err = readRows(result)
			lines = append(lines, rows...)
		}
		if err != nil {
			message, _, _ := strings.Cut(err.Error(), "\n")
			lines = append(lines, "error: "+message)
		}
	}
	return append(lines, s.warnings...)
}

// readRows returns a line for each row.
func readRows(result *mqdb.Result) (lines []string, err error) {
	for result.Next() {
		record := result.Record()
		for row := range int(record.NumRows()) {
			cells := make([]string, record.NumCols())
			for i, column := range record.Columns() {
				cells[i] = cell(record.Schema().Field(i), column, row)
			}
			lines = append(lines, strings.Join(cells, " | "))
		}
	}
	return lines, result.Err()
}

func cell(field arrow.Field, column arrow.Array, row int) string {
	if column.DataType().ID() == arrow.NULL || column.IsNull(row) {
		return "NULL"
	}
	switch column := column.(type) {
	case *array.String:
		text := column.Value(row)
		if columnar.IsJSON(field) {
			text = string(jsontext.AppendBare(nil, text))
		}
		if text == "" {
			return "''"
		}
		return strings.ReplaceAll(text, "\n", `\n`)
	case *array.Float64:
		return string(jsontext.AppendFloat(nil, column.Value(row)))
	case *array.Decimal128:
		return string(vec.Digits(column, row).Append(nil, vec.TypeOf(field).Scale()))
	case *array.Binary:
		return fmt.Sprintf("X'%X'", column.Value(row))
	case *array.FixedSizeBinary:
		return string(vec.AppendUUID(nil, string(column.Value(row))))
	case *array.FixedSizeList:
		return string(vec.AppendEmbedding(nil, vec.Elements(column, row)))
	case *array.Timestamp:
		return column.Value(row).ToTime(arrow.Microsecond).Format("2006-01-02T15:04:05.999999")
	default:
		return column.ValueStr(row)
	}
}

// tester is what testing and rapid have in common.
type tester interface {
	Helper()
	Fatal(args ...any)
}

func must(t tester, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
