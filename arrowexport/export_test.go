package arrowexport

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/apache/arrow/go/v17/arrow/memory"
)

var errQuery = errors.New("the query failed")

// result is a reader that ends with err.
type result struct {
	array.RecordReader
	err error
}

func (r result) Err() error { return r.err }

// numbers returns one column, with a batch for each list.
func numbers(t *testing.T, failure error, lists ...[]int64) array.RecordReader {
	t.Helper()
	schema := arrow.NewSchema([]arrow.Field{{Name: "n", Type: arrow.PrimitiveTypes.Int64}}, nil)
	builder := array.NewRecordBuilder(memory.DefaultAllocator, schema)
	var batches []arrow.Record
	for _, list := range lists {
		builder.Field(0).(*array.Int64Builder).AppendValues(list, nil)
		batches = append(batches, builder.NewRecord())
	}
	reader, err := array.NewRecordReader(schema, batches)
	must(t, err)
	return result{reader, failure}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func readStream(data []byte) (values []int64, err error) {
	reader, err := ipc.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	for reader.Next() {
		values = append(values, reader.Record().Column(0).(*array.Int64).Int64Values()...)
	}
	return values, reader.Err()
}

func readFile(data []byte) (values []int64, err error) {
	reader, err := ipc.NewFileReader(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	for i := range reader.NumRecords() {
		batch, err := reader.Record(i)
		if err != nil {
			return nil, err
		}
		values = append(values, batch.Column(0).(*array.Int64).Int64Values()...)
	}
	return values, nil
}

func TestExtensionSelectsFormat(t *testing.T) {
	for name, read := range map[string]func([]byte) ([]int64, error){
		"a.arrow": readFile, "a.FEATHER": readFile, "a.arrows": readStream, "a.parquet": readParquet,
	} {
		for _, lists := range [][][]int64{nil, {{1, 2}, {}, {3}}} {
			path, want := filepath.Join(t.TempDir(), name), slices.Concat(lists...)
			rows, err := WriteFile(path, numbers(t, nil, lists...))
			must(t, err)
			data, err := os.ReadFile(path)
			must(t, err)
			if got, err := read(data); err != nil || !slices.Equal(got, want) || rows != int64(len(want)) {
				t.Errorf("%s: wrote %d rows and read %v, %v; want %v", name, rows, got, err, want)
			}
		}
	}
}

func TestUnknownExtension(t *testing.T) {
	for name, want := range map[string]string{"a.csv": "must end in", "a": "must end in"} {
		_, err := WriteFile(filepath.Join(t.TempDir(), name), numbers(t, nil))
		if !errors.Is(err, ErrExtension) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", name, err, want)
		}
	}
}

func TestFailureLeavesTheOldFile(t *testing.T) {
	for _, name := range []string{"a.arrow", "a.arrows", "a.parquet"} {
		folder := t.TempDir()
		path := filepath.Join(folder, name)
		must(t, os.WriteFile(path, []byte("old"), 0o600))
		if _, err := WriteFile(path, numbers(t, errQuery, []int64{1})); !errors.Is(err, errQuery) {
			t.Errorf("%s: got %v, want the query's error", name, err)
		}
		data, _ := os.ReadFile(path)
		if files, _ := os.ReadDir(folder); string(data) != "old" || len(files) != 1 {
			t.Errorf("%s holds %q, among %v", name, data, files)
		}
	}
}

func TestReplacingKeepsLinkAndPermissions(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs Unix links and permissions")
	}
	target, link := filepath.Join(t.TempDir(), "private"), filepath.Join(t.TempDir(), "link.arrow")
	must(t, os.WriteFile(target, nil, 0o600))
	must(t, os.Symlink(target, link))
	_, err := WriteFile(link, numbers(t, nil, []int64{1}))
	must(t, err)
	info, err := os.Stat(target)
	must(t, err)
	if info.Size() == 0 || info.Mode().Perm() != 0o600 {
		t.Errorf("the link's target has %d bytes and mode %v", info.Size(), info.Mode())
	}
}

func TestFailedStreamDoesNotReadAsWhole(t *testing.T) {
	var early, late bytes.Buffer
	if _, err := WriteStream(&early, numbers(t, errQuery)); !errors.Is(err, errQuery) || early.Len() > 0 {
		t.Errorf("before the first batch: wrote %d bytes, and got %v", early.Len(), err)
	}
	if _, err := WriteStream(&late, numbers(t, errQuery, []int64{1})); !errors.Is(err, errQuery) {
		t.Errorf("got %v, want the query's error", err)
	}
	if values, err := readStream(late.Bytes()); err == nil {
		t.Errorf("the torn stream reads as %v", values)
	}
}
