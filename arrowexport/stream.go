// Package arrowexport writes query results in Arrow's IPC formats, which
// pandas, pyarrow, Polars and DuckDB read without parsing, and as Parquet.
// Batches are written as they arrive, or a row group at a time, so memory does
// not grow with the result.
package arrowexport

import (
	"io"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"
)

// tornMessage announces eight bytes of metadata that never come. Readers take
// a stream that stops between two messages for a whole one.
const tornMessage = "\xff\xff\xff\xff\x08\x00\x00\x00\x00"

// WriteStream writes records to w as an IPC stream, and returns the number of
// rows. If records fails before its first batch nothing is written. If it fails
// later the stream is left torn, so that its reader fails too.
func WriteStream(w io.Writer, records array.RecordReader) (rows int64, err error) {
	rows, err = copyBatches(ipc.NewWriter(w, ipc.WithSchema(records.Schema())), records)
	if err != nil && rows > 0 {
		_, _ = io.WriteString(w, tornMessage) // err already says what went wrong.
	}
	return rows, err
}

// batchWriter is what the writers of the formats have in common.
type batchWriter interface {
	Write(arrow.Record) error
	Close() error
}

// copyBatches closes w only after the last batch, since closing marks the output as whole.
func copyBatches(w batchWriter, records array.RecordReader) (rows int64, err error) {
	for records.Next() {
		batch := records.Record()
		if batch.NumRows() == 0 {
			continue
		}
		if err := w.Write(batch); err != nil {
			return rows, err
		}
		rows += batch.NumRows()
	}
	if err := records.Err(); err != nil {
		return rows, err
	}
	return rows, w.Close()
}
