// Package mqdb is a columnar analytics engine for Markdown.
//
// [Index] reads files into a store, and [Open] opens one; [Load] reads files
// straight into memory. A [DB] answers SQL, and a [Result] streams the answer
// as Arrow record batches.
package mqdb
