// Command imports only starts the five modules that mqdb cannot do without.
package main

import (
	_ "github.com/RoaringBitmap/roaring"
	_ "github.com/apache/arrow/go/v17/arrow/array"
	_ "github.com/apache/arrow/go/v17/arrow/ipc"
	_ "github.com/pingcap/tidb/pkg/parser"
	_ "github.com/spf13/pflag"
	_ "github.com/yuin/goldmark"
)

func main() {}
