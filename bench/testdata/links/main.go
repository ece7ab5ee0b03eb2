// Command links starts like its neighbour imports, but could call the five
// modules, so that the linker keeps their code as it must for mqdb.
package main

import (
	"os"

	"github.com/RoaringBitmap/roaring"
	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/pingcap/tidb/pkg/parser"
	"github.com/spf13/pflag"
	"github.com/yuin/goldmark"
)

func main() {
	if len(os.Args) < 3 {
		return
	}
	pflag.Parse()
	_, _, _ = parser.New().ParseSQL(pflag.Arg(0))
	_ = goldmark.Convert([]byte(pflag.Arg(0)), os.Stdout)
	_, _ = roaring.New().ReadFrom(os.Stdin)
	if reader, err := ipc.NewReader(os.Stdin); err == nil && reader.Next() {
		_ = ipc.NewWriter(os.Stdout).Write(reader.Record())
	}
}
