package arrowexport

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"
)

// ErrExtension is wrapped by the error for a file name that selects no format.
var ErrExtension = errors.New("the name must end in .arrow, .feather, .arrows or .parquet")

// WriteFile writes records to path, and returns the number of rows. The
// extension selects the format: .arrow and .feather an IPC file, .arrows an IPC
// stream, .parquet Parquet. A file already at path is replaced only once the new one is whole.
func WriteFile(path string, records array.RecordReader) (rows int64, err error) {
	var write func(*os.File) error
	switch strings.ToLower(filepath.Ext(path)) {
	case ".arrow", ".feather":
		write = func(f *os.File) error {
			w, err := ipc.NewFileWriter(f, ipc.WithSchema(records.Schema()))
			if err == nil {
				rows, err = copyBatches(w, records)
			}
			return err
		}
	case ".arrows":
		write = func(f *os.File) (err error) {
			rows, err = WriteStream(f, records)
			return err
		}
	case ".parquet":
		write = func(f *os.File) (err error) {
			rows, err = writeParquet(f, records)
			return err
		}
	default:
		return 0, fmt.Errorf("%s: %w", path, ErrExtension)
	}
	if err := replace(path, write); err != nil {
		return 0, err
	}
	return rows, nil
}
