package render

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"reflect"
	"strconv"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/apache/arrow/go/v17/arrow/memory"
	"github.com/rivo/uniseg"
	"pgregory.net/rapid"
)

// row is one of each type whose text varies. A nil field is NULL.
type row struct {
	Int   *int64   `json:"int"`
	Float *float64 `json:"float"`
	Bool  *bool    `json:"bool"`
	Text  *string  `json:"text"`
}

func drawRows(t *rapid.T) []row {
	awkward := rapid.RuneFrom([]rune("\",\n\r\t\\|=-' a\x00\x1b\u009b\u202e\u0301語"))
	text := rapid.StringOf(rapid.OneOf(awkward, rapid.Rune()))
	return rapid.SliceOf(rapid.Custom(func(t *rapid.T) row {
		return row{
			rapid.Ptr(rapid.Int64(), true).Draw(t, "int"), rapid.Ptr(rapid.Float64(), true).Draw(t, "float"),
			rapid.Ptr(rapid.Bool(), true).Draw(t, "bool"), rapid.Ptr(text, true).Draw(t, "text"),
		}
	})).Draw(t, "rows")
}

func batchOf(rows []row) arrow.Record {
	var fields []arrow.Field
	for _, kind := range []string{"int", "float", "bool", "text"} {
		fields = append(fields, fieldOf(kind, kind))
	}
	b := array.NewRecordBuilder(memory.DefaultAllocator, arrow.NewSchema(fields, nil))
	for _, r := range rows {
		appendValue(b.Field(0), r.Int)
		appendValue(b.Field(1), r.Float)
		appendValue(b.Field(2), r.Bool)
		appendValue(b.Field(3), r.Text)
	}
	return b.NewRecord()
}

func appendValue[T any](b array.Builder, value *T) {
	if value == nil {
		b.AppendNull()
		return
	}
	b.(interface{ Append(T) }).Append(*value)
}

// printed returns the output for rows, cut into two batches at a random place.
func printed(t *rapid.T, rows []row, opts Options) []byte {
	batch, cut := batchOf(rows), rapid.Int64Range(0, int64(len(rows))).Draw(t, "cut")
	var out bytes.Buffer
	reader := readerOf(batch.Schema(), batch.NewSlice(0, cut), batch.NewSlice(cut, batch.NumRows()))
	if err := NewPrinter(&out, opts).Print(reader); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func TestJSONReadsBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		want := drawRows(t)
		out := printed(t, want, Options{Format: "json", Screen: Screen{Terminal: rapid.Bool().Draw(t, "terminal")}})
		var got []row
		if err := json.Unmarshal(out, &got); err != nil || !reflect.DeepEqual(got, want) || bytes.Count(out, []byte("\n")) != 1 {
			t.Fatalf("%s does not read back: %v", out, err)
		}
	})
}

func TestCSVReadsBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		want := drawRows(t)
		out := string(printed(t, want, Options{Format: "csv", NoFormulaGuard: true}))
		// encoding/csv drops a CR before an LF, even inside quotes.
		const carriageReturn = "<carriage return>"
		reader, got := csv.NewReader(strings.NewReader(strings.ReplaceAll(out, "\r", carriageReturn))), []row{}
		lines := strings.Split(out, "\n")
		_, _ = reader.Read()
		for fields, err := reader.Read(); err == nil; fields, err = reader.Read() {
			r := row{
				Int:   parseField(fields[0], func(s string) (int64, error) { return strconv.ParseInt(s, 10, 64) }),
				Float: parseField(fields[1], func(s string) (float64, error) { return strconv.ParseFloat(s, 64) }),
				Bool:  parseField(fields[2], strconv.ParseBool),
			}
			if line, _ := reader.FieldPos(3); fields[3] != "" || strings.HasSuffix(lines[line-1], `""`) {
				r.Text = new(strings.ReplaceAll(fields[3], carriageReturn, "\r"))
			}
			got = append(got, r)
		}
		if !reflect.DeepEqual(got, want) {
			t.Fatalf("%q does not read back", out)
		}
	})
}

func parseField[T any](field string, parse func(string) (T, error)) *T {
	if value, err := parse(field); err == nil {
		return &value
	}
	return nil
}

func TestArrowReadsBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rows := drawRows(t)
		reader, err := ipc.NewReader(bytes.NewReader(printed(t, rows, Options{Format: "arrow"})))
		if err != nil {
			t.Fatal(err)
		}
		want, at := batchOf(rows), int64(0)
		for reader.Next() {
			got := reader.Record()
			if !array.RecordEqual(got, want.NewSlice(at, at+got.NumRows())) {
				t.Fatalf("from row %d: got %v", at, got)
			}
			at += got.NumRows()
		}
		if reader.Err() != nil || at != want.NumRows() || !reader.Schema().Equal(want.Schema()) {
			t.Fatalf("read %d rows of %v: %v", at, reader.Schema(), reader.Err())
		}
	})
}

func TestTerminalGetsNoControls(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		format := rapid.SampledFrom(Formats()).Filter(func(f string) bool { return f != "arrow" }).Draw(t, "format")
		rows := append(drawRows(t), row{Text: new("raw C1: \x9b")})
		out := printed(t, rows, Options{Format: format, Screen: Screen{Terminal: true}})
		raw := bytes.ContainsFunc(out, func(r rune) bool {
			return r != '\n' && r != '\t' && unicode.In(r, unicode.Cc, unicode.Bidi_Control)
		})
		if raw || !utf8.Valid(out) {
			t.Fatalf("%q", out)
		}
	})
}

func TestTableIsAlignedAndFits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.StringOf(rapid.SampledFrom([]rune("ab \n語é\u0301😀")))
		rows := drawRows(t)
		for i := range rows {
			// A combining mark with no letter would join the border's space.
			rows[i].Text = new("a" + text.Draw(t, fmt.Sprint("text", i)))
		}
		width := rapid.IntRange(24, 120).Draw(t, "width")
		out := string(printed(t, rows, Options{Format: Table, Screen: Screen{Terminal: true, Width: width}}))
		box := strings.Split(out, "\n")[:len(rows)+4]
		for _, line := range box {
			if got := uniseg.StringWidth(line); got != uniseg.StringWidth(box[0]) || got > width {
				t.Fatalf("in %d columns:\n%s", width, out)
			}
		}
	})
}
