package mqdb_test

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"mqdb"
	"mqdb/internal/vec"
)

// addCases seeds a fuzzer with the cases of a file of testdata/sql, each after those that made and filled its tables.
func addCases(f *testing.F, file string) {
	made := regexp.MustCompile(`(?i)(?:CREATE (?:TEMP )?(?:TABLE|VIEW)|INSERT INTO) (\w+)`)
	setups := map[string][]string{}
	for testCase := range strings.SplitSeq(file, "\n\n") {
		for strings.HasPrefix(testCase, "#") {
			_, testCase, _ = strings.Cut(testCase, "\n")
		}
		query, _, isQuery := strings.Cut(testCase, "\n----")
		if !isQuery || strings.Contains(query, "00000") {
			continue
		}
		var scripts []string
		for _, word := range strings.FieldsFunc(query, func(r rune) bool { return strings.ContainsRune(" \n,;()", r) }) {
			for _, script := range setups[word] {
				if !slices.Contains(scripts, script) {
					scripts = append(scripts, script)
				}
			}
		}
		f.Add(strings.Join(append(scripts, query), "\n\n"))
		for _, match := range made.FindAllStringSubmatch(query, -1) {
			if name := match[1]; len(setups[name]) < 2 {
				setups[name] = append(setups[name], query)
			}
		}
	}
}

// FuzzSQL runs any scripts, with a blank line between them. They may fail, but not by a bug.
func FuzzSQL(f *testing.F) {
	paths, _ := filepath.Glob("testdata/sql/*.test")
	for _, path := range paths {
		text, err := os.ReadFile(path)
		must(f, err)
		addCases(f, string(text))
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
		for script := range strings.SplitSeq(setup+text, "\n\n") {
			for result, err := range db.Script(t.Context(), script) {
				if err == nil {
					_, err = readRows(result)
				}
				if errors.Is(err, vec.ErrInternal) {
					t.Fatal(err)
				}
			}
		}
	})
}
