package datafile

import (
	"bytes"
	"errors"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/apache/arrow/go/v17/arrow/memory"

	"mqdb/columnar"
	"mqdb/internal/vec"
)

// positionedBuffer is the least that the writer of IPC files takes: it only asks where it is.
type positionedBuffer struct{ bytes.Buffer }

func (b *positionedBuffer) Seek(int64, int) (int64, error) { return int64(b.Len()), nil }

// arrowForms returns rows, given as JSON, as an IPC file and as a stream.
func arrowForms(t testing.TB, fields []arrow.Field, rows string, options ...ipc.Option) []string {
	t.Helper()
	schema := arrow.NewSchema(fields, nil)
	record, _, err := array.RecordFromJSON(memory.DefaultAllocator, schema, strings.NewReader(rows), array.WithUseNumber())
	if err != nil {
		t.Fatal(err)
	}
	var file, stream positionedBuffer
	options = append(options, ipc.WithSchema(schema))
	files, err := ipc.NewFileWriter(&file, options...)
	streams := ipc.NewWriter(&stream, options...)
	if err := errors.Join(err, files.Write(record), files.Close(), streams.Write(record), streams.Close()); err != nil {
		t.Fatal(err)
	}
	return []string{file.String(), stream.String()}
}

func field(name string, t arrow.DataType) arrow.Field {
	return arrow.Field{Name: name, Type: t, Nullable: true}
}

func TestArrowTypes(t *testing.T) {
	types, text := arrow.PrimitiveTypes, arrow.BinaryTypes.String
	for _, c := range []struct {
		field       arrow.Field
		value, want string
	}{
		{field("a", types.Int8), "-8", "INTEGER\n-8"},
		{field("a", types.Uint64), "7", "INTEGER\n7"},
		{field("a", types.Uint64), `"18446744073709551615"`, "TEXT\n18446744073709551615"},
		{field("a", arrow.FixedWidthTypes.Float16), "1.5", "DOUBLE\n1.5"},
		{field("a", types.Float64), `"NaN"`, "DOUBLE\nNULL"},
		{field("a", &arrow.Decimal128Type{Precision: 9, Scale: 2}), `"-1.25"`, "DECIMAL(9,2)\n-1.25"},
		{field("a", &arrow.Decimal128Type{Precision: 38}), `"-99999999999999999999999"`, "DECIMAL(38,0)\n-99999999999999999999999"},
		{field("a", arrow.FixedSizeListOf(2, types.Float32)), "[0.1,-2]", "VECTOR(2)\n[0.1,-2.0]"},
		{field("a", arrow.FixedSizeListOf(2, types.Float32)), "[0.5,null]", "JSON\n[0.5,null]"},
		{field("a", arrow.FixedSizeListOf(2, types.Float64)), "[0.1,-2]", "JSON\n[0.1,-2.0]"},
		{vec.UUID.Field("a"), `"VQ6EAOKbQdSnFkRmVUQAAA=="`, "UUID\n550e8400-e29b-41d4-a716-446655440000"},
		{field("a", &arrow.Decimal256Type{Precision: 40}), `"12"`, "INTEGER\n12"},
		{field("a", arrow.FixedWidthTypes.Boolean), "true", "BOOLEAN\ntrue"},
		{field("a", arrow.BinaryTypes.LargeString), `"é"`, "TEXT\né"},
		{field("a", arrow.BinaryTypes.StringView), `"longer than twelve bytes"`, "TEXT\nlonger than twelve bytes"},
		{field("a", arrow.BinaryTypes.Binary), `"q80="`, "VARBINARY\nX'ABCD'"},
		{field("a", &arrow.DictionaryType{IndexType: types.Int8, ValueType: text}), `"x"`, "TEXT\nx"},
		{field("a", types.Date32), `"1969-12-31"`, "DATE\n1969-12-31"},
		{field("a", types.Date64), `"2024-02-29"`, "DATE\n2024-02-29"},
		{field("a", &arrow.TimestampType{Unit: arrow.Nanosecond}), `"1969-12-31T23:59:59.5"`, "DATETIME\n1969-12-31T23:59:59.5"},
		{field("a", arrow.FixedWidthTypes.Timestamp_s), `"2024-01-01T01:00:00+01:00"`, "TIMESTAMP\n2024-01-01T00:00:00"},
		{field("a", arrow.FixedWidthTypes.Duration_ms), `"1500ms"`, "DOUBLE\n1.5"},
		{field("a", arrow.Null), "null", "TEXT\nNULL"},
		{field("a", arrow.StructOf(field("d", arrow.ListOf(types.Date32)))), `{"d":["2024-01-01",null]}`, "JSON\n" + `{"d":["2024-01-01",null]}`},
		{field("a", arrow.MapOf(types.Int8, text)), `[{"key":1,"value":"x"}]`, "JSON\n" + `{"1":"x"}`},
		{columnar.JSONField("a"), `"{\"b\": 1}"`, "JSON\n" + `{"b":1}`},
	} {
		for _, data := range arrowForms(t, []arrow.Field{c.field}, `[{"a":`+c.value+`},{"a":null}]`) {
			if got := describe("read_arrow", data, options{}); got != "a "+c.want+"\nNULL" {
				t.Errorf("%s gives\n%s", c.field.Type, got)
			}
		}
	}
}

func sampleForms(t testing.TB, options ...ipc.Option) []string {
	return arrowForms(t, []arrow.Field{
		columnar.JSONField("j"), field("l", arrow.ListOf(arrow.BinaryTypes.String)),
		field("d", &arrow.DictionaryType{IndexType: arrow.PrimitiveTypes.Int8, ValueType: arrow.BinaryTypes.String}),
	}, `[{"j":"1","l":["a",null],"d":"x"}]`, options...)
}

func TestCompressedArrow(t *testing.T) {
	for _, data := range append(sampleForms(t, ipc.WithLZ4()), sampleForms(t, ipc.WithZstd())...) {
		if got := describe("read_arrow", data, options{}); got != "j JSON|l JSON|d TEXT\n1|[\"a\",null]|x" {
			t.Errorf("got\n%s", got)
		}
	}
}

func TestDamagedArrowNeitherPanicsNorAllocatesWhatItClaims(t *testing.T) {
	var before, after runtime.MemStats
	views := arrowForms(t, []arrow.Field{field("v", arrow.BinaryTypes.StringView)}, `[{"v":"longer than twelve bytes"}]`)
	for _, data := range slices.Concat(sampleForms(t), sampleForms(t, ipc.WithZstd()), views) {
		runtime.ReadMemStats(&before)
		for at := range len(data) {
			for _, damage := range []string{"\x00", "\x7f", "\x98"} {
				checkSurvives(t, "read_arrow", data[:at]+damage+data[at+1:])
			}
			if got := describe("read_arrow", data[:at], options{}); !strings.HasPrefix(got, "error: f: ") && !strings.Contains(got, "no end marker") {
				t.Errorf("the first %d bytes give\n%s", at, got)
			}
		}
		if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > 256<<20 {
			t.Errorf("reading damaged copies allocated %d bytes", after.TotalAlloc-before.TotalAlloc)
		}
	}
}

func FuzzArrow(f *testing.F) {
	for _, data := range append(sampleForms(f), sampleForms(f, ipc.WithLZ4())...) {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data string) { checkSurvives(t, "read_arrow", data) })
}
