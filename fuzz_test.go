package mqdb_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"mqdb"
	"mqdb/internal/vec"
)

// FuzzSQL runs any text, starting from the cases in testdata/sql. It may fail, but not by a bug.
func FuzzSQL(f *testing.F) {
	paths, _ := filepath.Glob("testdata/sql/*.test")
	for _, path := range paths {
		text, err := os.ReadFile(path)
		must(f, err)
		for testCase := range strings.SplitSeq(string(text), "\n\n") {
			if query, _, isQuery := strings.Cut(testCase, "\n----"); isQuery && query[0] != '#' && !strings.Contains(query, "00000") {
				f.Add(query)
			}
		}
	}
	const setup = `CREATE TABLE a (k INTEGER, x TEXT); INSERT INTO a VALUES (1, 'one'), (2, '[2]'), (NULL, NULL);
		CREATE TABLE b (k INTEGER, y TEXT); INSERT INTO b VALUES (2, 'deux'), (NULL, ''), (2, '2024-03-01');`
	f.Fuzz(func(t *testing.T, text string) {
		if strings.Contains(strings.ToLower(text), "read_") {
			t.Skip("the file readers have fuzz targets of their own, which touch only their own files")
		}
		markdown := strings.NewReader("---\ntags: [a]\n---\n# One\n\n## Two\n\n- [x] item\n\n```sh\nls\n```\n")
		db, _, err := mqdb.Load(t.Context(), []string{"-"}, mqdb.IndexOptions{Stdin: markdown},
			mqdb.Options{Timeout: 50 * time.Millisecond, MemoryLimit: 32 << 20})
		must(t, err)
		defer db.Close()
		for result, err := range db.Script(t.Context(), setup+text) {
			if err == nil {
				_, err = readRows(result)
			}
			if errors.Is(err, vec.ErrInternal) {
				t.Fatal(err)
			}
		}
	})
}
