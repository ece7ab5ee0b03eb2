package datafile

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"

	"mqdb/exec/function"
	"mqdb/internal/table"
	"mqdb/internal/vec"
)

// describe reads bytes as the file f. It returns a line of names and types, a
// line for each row, and then the warnings; or else the error.
func describe(reader, data string, o options) string {
	var lines, warnings []string
	f := &file{ctx: context.Background(), arena: vec.Heap(vec.NewBudget(32 << 20)), path: "f", options: o}
	f.warn = func(message string) { warnings = append(warnings, "warning: "+message) }
	err := vec.Guard(func() error {
		result, err := f.parse(reader, []byte(data))
		if err == nil {
			lines, err = tableLines(result)
		}
		return err
	})
	if err != nil {
		return "error: " + err.Error()
	}
	return strings.Join(append(lines, warnings...), "\n")
}

func tableLines(t table.Table) ([]string, error) {
	var all []int
	var heads []string
	for i, c := range t.Columns() {
		all, heads = append(all, i), append(heads, c.Name+" "+c.Type.String())
	}
	lines := []string{strings.Join(heads, "|")}
	scan, err := t.Scan(all, nil, nil)
	for morsel := 0; err == nil && morsel < scan.Morsels(); morsel++ {
		err = scan.Read(nil, morsel, func(b *vec.Batch) error {
			vectors, err := b.Columns(nil)
			for row := range b.Len {
				cells := make([]string, len(vectors))
				for i, v := range vectors {
					cells[i] = show(v.Value(row))
				}
				lines = append(lines, strings.Join(cells, "|"))
			}
			return err
		})
	}
	return lines, err
}

func show(value vec.Value) string {
	if value.Null {
		return "NULL"
	}
	if value.Type == vec.Blob {
		return function.Quote(value)
	}
	if value.Type != vec.JSON {
		value, _ = function.CastValue(value, vec.Text)
	}
	return value.Text
}

// checkSurvives fails if a reader panics or lets anything but UTF-8 into a table.
func checkSurvives(t *testing.T, reader, data string) {
	t.Helper()
	got := describe(reader, data, options{})
	if strings.HasPrefix(got, "error: "+vec.ErrInternal.Error()) || !strings.HasPrefix(got, "error: ") && !utf8.ValidString(got) {
		t.Fatalf("%q gives %s", data, got)
	}
}

func TestReadStopsAtItsLimits(t *testing.T) {
	path := filepath.Join(t.TempDir(), "rows")
	if err := os.WriteFile(path, []byte(strings.Repeat("[1]\n", 100_000)), 0o600); err != nil {
		t.Fatal(err)
	}
	read := func(ctx context.Context, reader string, limit int64) error {
		return vec.Guard(func() error {
			_, err := Read(ctx, vec.Heap(vec.NewBudget(limit)), reader, path, nil, func(string) {})
			return err
		})
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, reader := range Functions() {
		if _, ok := errors.AsType[*vec.MemoryLimitError](read(t.Context(), reader, 1<<10)); !ok {
			t.Errorf("%s ignores the memory limit", reader)
		}
		if err := read(cancelled, reader, 1<<30); !errors.Is(err, context.Canceled) {
			t.Errorf("%s, cancelled, gives %v", reader, err)
		}
	}
}

func TestTypesComeFromTheWholeFile(t *testing.T) {
	for reader, form := range map[string]string{"read_csv": "%v\n", "read_json": `{"n":%v}` + "\n"} {
		data := strings.Repeat(fmt.Sprintf(form, 1), 2*vec.BatchSize) + fmt.Sprintf(form, 0.5)
		if reader == "read_csv" {
			data = "n\n" + data
		}
		if got, want := describe(reader, data, options{}), "n DOUBLE\n"+strings.Repeat("1.0\n", 2*vec.BatchSize)+"0.5"; got != want {
			t.Errorf("%s gives %.40q…", reader, got)
		}
	}
}
