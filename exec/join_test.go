package exec_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"mqdb"
)

func drawTable(t *rapid.T) string {
	cell := rapid.SampledFrom([]string{"0", "1", "2", "3", "4", "NULL", "9223372036854775807", "-9223372036854775808"})
	rows := []string{"(1, 2)"}
	for range rapid.IntRange(0, 12).Draw(t, "rows") {
		rows = append(rows, fmt.Sprintf("(%s, %s)", cell.Draw(t, "x"), cell.Draw(t, "y")))
	}
	return "(VALUES " + strings.Join(rows, ", ") + ")"
}

func drawCondition(t *rapid.T) string {
	terms := make([]string, rapid.IntRange(1, 3).Draw(t, "terms"))
	operators, joiner := []string{"<", "<=", ">", ">="}, " AND "
	if rapid.Bool().Draw(t, "or") {
		operators, joiner = []string{"=", "=", "IS", "<"}, " OR "
	}
	for i := range terms {
		form := rapid.SampledFrom([]string{"a.x %s b.x", "a.x %s b.y", "a.y %s b.y", "b.x %s a.y", "b.x %s a.x"}).Draw(t, "form")
		terms[i] = fmt.Sprintf(form, rapid.SampledFrom(operators).Draw(t, "operator"))
	}
	return strings.Join(terms, joiner)
}

// TestJoinMethodsAgreeWithNestedLoops hides each condition from the planner behind IS TRUE.
func TestJoinMethodsAgreeWithNestedLoops(t *testing.T) {
	db, _, err := mqdb.Load(t.Context(), nil, mqdb.IndexOptions{}, mqdb.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = db.Close() }()
	forms := []string{
		"SELECT * FROM a JOIN b ON %s", "SELECT * FROM a LEFT JOIN b ON %s", "SELECT * FROM a FULL JOIN b ON %s",
		"SELECT *, EXISTS (SELECT 1 FROM b WHERE %s) FROM a", "SELECT * FROM a WHERE NOT EXISTS (SELECT 1 FROM b WHERE %s)",
		"SELECT *, (SELECT b.y FROM b WHERE %s) FROM a",
	}
	rapid.Check(t, func(t *rapid.T) {
		with := fmt.Sprintf("WITH a(x, y) AS %s, b(x, y) AS %s ", drawTable(t), drawTable(t))
		same := func(query, model string) {
			if got, want := sortedRows(t, db, with+query), sortedRows(t, db, with+model); !slices.Equal(got, want) {
				t.Fatalf("%s%s\ngot  %v\nwant %v", with, query, got, want)
			}
		}
		condition := drawCondition(t)
		for _, form := range forms {
			same(fmt.Sprintf(form, condition), fmt.Sprintf(form, "("+condition+") IS TRUE"))
		}
		test := "(a.x, a.y) " + rapid.SampledFrom([]string{"=", "<>", "<", ">="}).Draw(t, "test")
		same("SELECT *, "+test+" ANY (SELECT x, y FROM b) FROM a", fmt.Sprintf(`SELECT *, (SELECT CASE WHEN bool_or(%[1]s (b.x, b.y))
			THEN true WHEN count(%[1]s (b.x, b.y)) = count(*) THEN false END FROM b) FROM a`, test))
	})
}

func sortedRows(t *rapid.T, db *mqdb.DB, query string) (rows []string) {
	result, err := db.Query(t.Context(), query)
	if err != nil {
		t.Fatal(err)
	}
	for result.Next() {
		record := result.Record()
		for i := range int(record.NumRows()) {
			row := ""
			for _, column := range record.Columns() {
				row += column.ValueStr(i) + " "
			}
			rows = append(rows, row)
		}
	}
	if err := result.Err(); err != nil {
		t.Fatal(err)
	}
	slices.Sort(rows)
	return rows
}
