package mqdb_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"mqdb"
)

func TestWindowFramesAgreeWithALoop(t *testing.T) {
	db, err := mqdb.Open(mqdb.Memory, mqdb.Options{})
	must(t, err)
	defer db.Close()
	bounds := []struct {
		sql    string
		offset int
	}{{"UNBOUNDED PRECEDING", -99}, {"2 PRECEDING", -2}, {"CURRENT ROW", 0}, {"1 FOLLOWING", 1}, {"UNBOUNDED FOLLOWING", 99}}
	rapid.Check(t, func(r *rapid.T) {
		values := rapid.SliceOfN(rapid.IntRange(0, 9), 1, 20).Draw(r, "values")
		size := rapid.IntRange(1, 20).Draw(r, "rows of a partition")
		first := rapid.IntRange(0, len(bounds)-2).Draw(r, "start")
		start, end := bounds[first], bounds[rapid.IntRange(max(first, 1), len(bounds)-1).Draw(r, "end")]
		var rows, want []string
		for i, value := range values {
			sum, count := 0, 0
			for k, other := range values {
				if k/size == i/size && i+start.offset <= k && k <= i+end.offset && other > 2 {
					sum, count = sum+other, count+1
				}
			}
			rows, want = append(rows, fmt.Sprintf("(%d, %d, %d)", i, i/size, value)), append(want, fmt.Sprint(sum, " | ", count))
		}
		query := fmt.Sprintf(`SELECT coalesce(sum(v) FILTER (WHERE v > 2) OVER w, 0), count(*) FILTER (WHERE v > 2) OVER w
			FROM (VALUES %s) t (i, p, v) WINDOW w AS (PARTITION BY p ORDER BY i ROWS BETWEEN %s AND %s) ORDER BY i`,
			strings.Join(rows, ", "), start.sql, end.sql)
		if got := rowsOf(t, db, query); !slices.Equal(got, want) {
			r.Fatalf("%s\ngot %q, want %q", query, got, want)
		}
	})
}
