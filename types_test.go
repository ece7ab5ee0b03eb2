package mqdb_test

import (
	"database/sql"
	"math"
	"os"
	"reflect"
	"strings"
	"testing"

	"mqdb"
	"mqdb/arrowexport"
)

const (
	typedTable = "CREATE TABLE t (d DECIMAL(6,2), w DECIMAL(38,2), b VARBINARY, u UUID, v VECTOR(2))"
	wideDigits = "-123456789012345678901234567890123456.78"
	someUUID   = "550e8400-e29b-41d4-a716-446655440000"
)

func TestTypesSurviveAStoreAndAnArrowFile(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("a.md", []byte("# A"), 0o644))
	_, err := mqdb.Index(t.Context(), "t.mqdb", []string{"."}, mqdb.IndexOptions{}, mqdb.Options{})
	must(t, err)
	open := func() *mqdb.DB {
		db, err := mqdb.Open("t.mqdb", mqdb.Options{})
		must(t, err)
		return db
	}
	rowsOf := func(db *mqdb.DB, text string, args ...any) (rows []mqdb.Row) {
		for row, err := range db.Rows(t.Context(), text, args...) {
			must(t, err)
			rows = append(rows, row)
		}
		return rows
	}
	want := []mqdb.Row{{"0.10", wideDigits, []byte{0, 0xff}, someUUID, []float32{0.1, -2}}, {nil, nil, []byte{}, nil, nil}}
	db := open()
	rowsOf(db, typedTable)
	for _, row := range want {
		rowsOf(db, "INSERT INTO t VALUES (?, ?, ?, ?, ?)", row...)
	}
	must(t, db.Close())

	db = open()
	defer func() { must(t, db.Close()) }()
	result, err := db.Query(t.Context(), "SELECT * FROM t")
	must(t, err)
	defer result.Release()
	_, err = arrowexport.WriteFile("t.arrow", result)
	must(t, err)
	for _, from := range []string{"t", "read_arrow('t.arrow')"} {
		if got := rowsOf(db, "SELECT * FROM "+from); !reflect.DeepEqual(got, want) {
			t.Errorf("%s holds %v, want %v", from, got, want)
		}
	}
}

func TestDriverTakesAndGivesEveryType(t *testing.T) {
	db, err := sql.Open("mqdb", ":memory:")
	must(t, err)
	defer func() { must(t, db.Close()) }()
	_, err = db.ExecContext(t.Context(), typedTable)
	must(t, err)
	_, err = db.ExecContext(t.Context(), "INSERT INTO t VALUES (?, ?, ?, ?, ?)", 19.99, wideDigits, []byte("\xff"), someUUID, []float64{3, 4})
	must(t, err)

	rows, err := db.QueryContext(t.Context(), "SELECT *, vec_distance_l2(v, ?) FROM t WHERE w = ? AND u = ?", []float32{0, 0}, wideDigits, someUUID)
	must(t, err)
	defer func() { must(t, rows.Close()) }()
	columns, err := rows.ColumnTypes()
	must(t, err)
	var names []string
	var targets, got []any
	for _, column := range columns {
		names, targets = append(names, column.DatabaseTypeName()), append(targets, reflect.New(column.ScanType()).Interface())
	}
	if precision, scale, _ := columns[0].DecimalSize(); precision != 6 || scale != 2 || strings.Join(names, " ") != "DECIMAL DECIMAL VARBINARY UUID VECTOR DOUBLE" {
		t.Errorf("the types are %v, the first of size %d, %d", names, precision, scale)
	}
	for rows.Next() {
		must(t, rows.Scan(targets...))
	}
	must(t, rows.Err())
	for _, target := range targets {
		got = append(got, reflect.ValueOf(target).Elem().Interface())
	}
	if want := []any{"19.99", wideDigits, []byte("\xff"), someUUID, []float32{3, 4}, 5.0}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}

	for want, vector := range map[string][]float32{"dimension 3": {1, 2, 3}, "dimension of a vector": {}, "cannot hold NaN": {1, float32(math.NaN())}} {
		if _, err := db.ExecContext(t.Context(), "INSERT INTO t (v) VALUES (?)", vector); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v gives %v, want %s", vector, err, want)
		}
	}
}
