package arrowexport

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/parquet/compress"
	"github.com/apache/arrow/go/v17/parquet/file"
	"github.com/apache/arrow/go/v17/parquet/metadata"
)

// The types, and what other programs make of the file, are checked by testdata/interop.py.

func readParquet(data []byte) (values []int64, err error) {
	reader, err := file.NewParquetReader(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	for i := range reader.NumRowGroups() {
		column, err := reader.RowGroup(i).Column(0)
		if err != nil {
			return nil, err
		}
		group := make([]int64, reader.RowGroup(i).NumRows())
		if _, _, err := column.(*file.Int64ColumnChunkReader).ReadBatch(int64(len(group)), group, make([]int16, len(group)), nil); err != nil {
			return nil, err
		}
		values = append(values, group...)
	}
	return values, nil
}

func TestParquetRowGroupsHaveBounds(t *testing.T) {
	var out bytes.Buffer
	_, err := writeParquet(&out, numbers(t, nil, slices.Repeat([]int64{-5, 5}, groupRows/2), []int64{9}, []int64{7}))
	must(t, err)
	reader, err := file.NewParquetReader(bytes.NewReader(out.Bytes()))
	must(t, err)
	var bounds []int64
	for i := range reader.NumRowGroups() {
		chunk, err := reader.MetaData().RowGroup(i).ColumnChunk(0)
		must(t, err)
		statistics, err := chunk.Statistics()
		must(t, err)
		bounds = append(bounds, statistics.(*metadata.Int64Statistics).Min(), statistics.(*metadata.Int64Statistics).Max())
		if chunk.Compression() != compress.Codecs.Zstd {
			t.Errorf("group %d is compressed with %v", i, chunk.Compression())
		}
	}
	if !slices.Equal(bounds, []int64{-5, 5, 7, 9}) || reader.NumRows() != groupRows+2 {
		t.Errorf("%d rows, with the bounds %v", reader.NumRows(), bounds)
	}
}

type fullDisk struct{}

var errFull = errors.New("no space left")

func (fullDisk) Write([]byte) (int, error) { return 0, errFull }

func TestParquetReportsAFailedWrite(t *testing.T) {
	if _, err := writeParquet(fullDisk{}, numbers(t, nil, []int64{1})); !errors.Is(err, errFull) {
		t.Errorf("got %v, want the writer's error", err)
	}
}

func TestParquetRefusesWhatItCannotHold(t *testing.T) {
	number := arrow.Field{Name: "n", Type: arrow.PrimitiveTypes.Int64}
	for want, fields := range map[string][]arrow.Field{
		"distinct names": {number, number},
		"of type uint8":  {{Name: "n", Type: arrow.PrimitiveTypes.Uint8}},
	} {
		records, err := array.NewRecordReader(arrow.NewSchema(fields, nil), nil)
		must(t, err)
		if _, err := writeParquet(fullDisk{}, records); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
