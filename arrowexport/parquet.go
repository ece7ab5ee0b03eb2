package arrowexport

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/compress"
	"github.com/apache/arrow/go/v17/parquet/file"
	"github.com/apache/arrow/go/v17/parquet/schema"
)

// A row group ends with the batch that takes it to either of these. It is the
// unit that readers skip and share out, and all that the writer holds.
const (
	groupRows      = 128 << 10
	groupTextBytes = 32 << 20
)

// longestBound is the longest text that is written as a minimum or a maximum.
const longestBound = 4096

// writeParquet writes records with zstd, and with the bounds of each column in each row group.
func writeParquet(w io.Writer, records array.RecordReader) (rows int64, err error) {
	root, err := parquetSchema(records.Schema())
	if err != nil {
		return 0, err
	}
	p := &parquetWriter{sink: &sink{w: bufio.NewWriterSize(w, 64<<10)}, properties: parquetProperties(nil)}
	p.file = file.NewParquetWriter(p.sink, root, file.WithWriterProps(p.properties))
	defer p.dropGroup()
	return copyBatches(p, records)
}

func parquetProperties(withoutBounds []string) *parquet.WriterProperties {
	properties := []parquet.WriterProperty{
		parquet.WithCompression(compress.Codecs.Zstd), parquet.WithStats(true), parquet.WithMaxStatsSize(longestBound),
	}
	for _, name := range withoutBounds {
		properties = append(properties, parquet.WithStatsFor(name, false))
	}
	return parquet.NewWriterProperties(properties...)
}

func parquetSchema(from *arrow.Schema) (*schema.GroupNode, error) {
	var nodes schema.FieldList
	for _, field := range from.Fields() {
		if len(from.FieldIndices(field.Name)) > 1 {
			return nil, fmt.Errorf("two columns are named %s, and Parquet needs distinct names: give one an alias", field.Name)
		}
		node, err := parquetNode(field)
		if err != nil {
			return nil, err
		}
		nodes = append(nodes, node)
	}
	return schema.NewGroupNode("schema", parquet.Repetitions.Required, nodes, -1)
}

// sink keeps the first error for later. The Parquet library would panic on it in some places, and lose it in others.
type sink struct {
	w   *bufio.Writer
	err error
}

func (s *sink) Write(p []byte) (int, error) {
	if s.err == nil {
		_, s.err = s.w.Write(p)
	}
	return len(p), nil
}

type parquetWriter struct {
	sink       *sink
	file       *file.Writer
	properties *parquet.WriterProperties

	group           []arrow.Record
	rows, textBytes int64
}

func (p *parquetWriter) Write(batch arrow.Record) error {
	batch.Retain()
	p.group, p.rows = append(p.group, batch), p.rows+batch.NumRows()
	for _, column := range batch.Columns() {
		switch column := column.(type) {
		case byteStrings:
			p.textBytes += int64(len(column.ValueBytes()))
		case *array.FixedSizeList:
			p.textBytes += int64(column.ListValues().Len() * arrow.Float32SizeBytes)
		}
	}
	if p.rows < groupRows && p.textBytes < groupTextBytes {
		return nil
	}
	return p.writeGroup()
}

func (p *parquetWriter) writeGroup() error {
	if len(p.group) == 0 {
		return nil
	}
	defer p.dropGroup()
	// Left to itself the library drops only the bound that is too long, and some readers take the missing one for "".
	*p.properties = *parquetProperties(p.columnsWithLongText())
	group := p.file.AppendRowGroup()
	for i := range group.NumColumns() {
		chunk, err := group.NextColumn()
		for _, batch := range p.group {
			if err == nil {
				err = writeColumn(chunk, batch.Column(i))
			}
		}
		if err != nil {
			return err
		}
	}
	return cmp.Or(group.Close(), p.sink.err)
}

func (p *parquetWriter) columnsWithLongText() (names []string) {
	for i, field := range p.group[0].Schema().Fields() {
		if slices.ContainsFunc(p.group, func(batch arrow.Record) bool { return hasLongText(batch.Column(i)) }) {
			names = append(names, field.Name)
		}
	}
	return names
}

func hasLongText(column arrow.Array) bool {
	text, ok := column.(byteStrings)
	for row := 0; ok && row < text.Len(); row++ {
		if text.ValueLen(row) > longestBound {
			return true
		}
	}
	return false
}

func (p *parquetWriter) dropGroup() {
	for _, batch := range p.group {
		batch.Release()
	}
	p.group, p.rows, p.textBytes = nil, 0, 0
}

func (p *parquetWriter) Close() error {
	if err := p.writeGroup(); err != nil {
		return err
	}
	// The library's Close would do the same, but it drops the error.
	return cmp.Or(p.file.FlushWithFooter(), p.sink.err, p.sink.w.Flush())
}
