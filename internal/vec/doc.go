// Package vec holds the vectors and batches that operators pass to each other.
//
// A [Vector] is the buffers of an Arrow array (validity bitmap, values,
// offsets, dictionary indices) borrowed as plain slices, so that kernels are
// simple loops and nothing is reference counted. Its memory comes from a
// worker's [Arena] and is reused for the next batch: whoever keeps a vector
// longer calls [Vector.Retain]. A [Batch] pairs columns with a selection
// vector, and fetches a column only when it is first asked for.
package vec
