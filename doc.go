// Package mqdb is a columnar analytics engine for Markdown.
//
// [Index] reads files into a store, and [Open] opens one; [Load] and [Build]
// read files and strings straight into memory, and [DB.Save] writes them out.
//
// A [DB] is safe for concurrent use. [DB.Query] and [DB.MQ] stream a [Result]
// of Arrow record batches, [DB.Rows] gives Go values, [DB.Blocks] chooses blocks
// without SQL, and [DB.Lint] checks rules. The package is also the database/sql
// driver "mqdb". docs/library.md is a tour.
package mqdb
