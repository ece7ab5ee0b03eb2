// Package columnar is mqdb's data model: Markdown documents as lists of typed
// blocks, the Arrow schemas of the blocks and documents tables, and row views
// over record batches of blocks.
package columnar
