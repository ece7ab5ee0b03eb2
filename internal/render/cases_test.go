package render

import (
	"errors"
	"flag"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/memory"
	"github.com/rogpeppe/go-internal/txtar"

	"mqdb/internal/vec"
)

var update = flag.Bool("update", false, "rewrite the expected output in testdata")

// TestCases runs testdata/*.txtar. The section "columns" has a type and a name
// on each line, and "values" a JSON array for each column. Any other
// section is named by a format and options, and holds the output, with ␛ for ESC.
func TestCases(t *testing.T) {
	paths, _ := filepath.Glob("testdata/*.txtar")
	if len(paths) == 0 {
		t.Fatal("no cases")
	}
	for _, path := range paths {
		archive, err := txtar.ParseFile(path)
		if err != nil {
			t.Fatal(err)
		}
		batch := parseBatch(t, string(archive.Files[0].Data), string(archive.Files[1].Data))
		for i := 2; i < len(archive.Files); i++ {
			section := &archive.Files[i]
			got := runCase(t, batch, strings.Fields(section.Name))
			if *update {
				section.Data = []byte(got)
			} else if got != string(section.Data) {
				t.Errorf("%s: %s: got\n%s\nwant\n%s", path, section.Name, got, section.Data)
			}
		}
		if *update {
			if err := os.WriteFile(path, txtar.Format(archive), 0o644); err != nil {
				t.Fatal(err)
			}
		}
	}
}

func runCase(t *testing.T, batch arrow.Record, words []string) string {
	opts, batches, results := Options{Format: words[0]}, []arrow.Record{batch}, 1
	var failure error
	for _, word := range words[1:] {
		switch name, value, _ := strings.Cut(word, "="); name {
		case "terminal":
			opts.Terminal = true
			opts.Width, _ = strconv.Atoi(value)
		case "color":
			opts.Color = true
		case "no-formula-guard":
			opts.NoFormulaGuard = true
		case "no-batches":
			batches = nil
		case "twice":
			results = 2
		case "fails":
			failure = errors.New("the query failed")
		default:
			t.Fatalf("unknown option %s", word)
		}
	}
	var out strings.Builder
	printer := NewPrinter(&out, opts)
	for range results {
		if err := printer.Print(result{readerOf(batch.Schema(), batches...), failure}); err != nil {
			out.WriteString("<error: " + err.Error() + ">\n")
		}
	}
	return strings.ReplaceAll(out.String(), "\x1b", "␛")
}

// result is a reader that ends with err.
type result struct {
	array.RecordReader
	err error
}

func (r result) Err() error { return r.err }

func readerOf(schema *arrow.Schema, batches ...arrow.Record) array.RecordReader {
	reader, err := array.NewRecordReader(schema, batches)
	if err != nil {
		panic(err)
	}
	return reader
}

func fieldOf(kind, name string) arrow.Field {
	if t, special := map[string]vec.Type{"json": vec.JSON, "uuid": vec.UUID, "decimal": vec.DecimalOf(6, 2), "vector": vec.EmbeddingOf(2)}[kind]; special {
		return t.Field(name)
	}
	return arrow.Field{Name: name, Nullable: true, Type: map[string]arrow.DataType{
		"null": arrow.Null, "bool": arrow.FixedWidthTypes.Boolean, "int": arrow.PrimitiveTypes.Int64,
		"float": arrow.PrimitiveTypes.Float64, "text": arrow.BinaryTypes.String, "date": arrow.FixedWidthTypes.Date32,
		"datetime": &arrow.TimestampType{Unit: arrow.Microsecond}, "timestamp": arrow.FixedWidthTypes.Timestamp_us,
		"byte": arrow.PrimitiveTypes.Uint8, "binary": arrow.BinaryTypes.Binary,
	}[kind]}
}

func parseBatch(t *testing.T, columns, lists string) arrow.Record {
	var fields []arrow.Field
	var arrays []arrow.Array
	values := strings.Split(lists, "\n")
	for i, line := range strings.Split(strings.TrimSpace(columns), "\n") {
		kind, name, _ := strings.Cut(line, " ")
		field := fieldOf(kind, name)
		column, _, err := array.FromJSON(memory.DefaultAllocator, field.Type, strings.NewReader(values[i]))
		if err != nil {
			t.Fatalf("column %s: %v", name, err)
		}
		fields, arrays = append(fields, field), append(arrays, column)
	}
	return array.NewRecord(arrow.NewSchema(fields, nil), arrays, -1)
}
