// Package store serves the blocks and documents of a page file as tables.
//
// The block chains hold the documents. Beside them the [Writer] derives, for
// each segment of consecutive documents, narrow columns and indexes that point
// back into the chains, and a directory of the segments. A query reads the
// directory, the few sections of a segment that it needs, and last the chain
// pages that hold the content of its surviving rows.
package store

import (
	"errors"

	"mqdb/internal/table"
	"mqdb/pagefile"
)

// Options configures a Store.
type Options struct {
	// CacheBytes bounds the decoded columns and indexes that are kept from one
	// query to the next. Zero keeps nothing, which suits a single query.
	CacheBytes int64
}

// Store is one unchanging state of a page file. It is safe for concurrent use.
type Store struct {
	// chains and derived are one file, unless it came without derived pages.
	chains, derived *pagefile.File
	directory
	cache     *cache // nil if nothing is kept
	blocks    *blocksTable
	documents *documentsTable
}

// Open opens a store for reading. It reads only the header and the directory,
// unless the file has no directory: then it derives one in memory.
func Open(path string, options Options) (*Store, error) {
	file, err := pagefile.Open(path)
	if err != nil {
		return nil, err
	}
	s, err := open(file, options)
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return s, nil
}

func open(file *pagefile.File, options Options) (*Store, error) {
	s := &Store{chains: file, derived: file, cache: newCache(options.CacheBytes)}
	var err error
	if !file.HasDirectory() {
		if s.derived, err = derive(file); err != nil {
			return nil, err
		}
	}
	if s.directory, err = readDirectory(s.derived, s.chains); err != nil {
		return nil, err
	}
	for _, segment := range s.segments {
		s.cache.admit(segment)
	}
	s.blocks, s.documents = newBlocksTable(s), newDocumentsTable(s)
	return s, nil
}

// Blocks returns the table whose columns are those of columnar.BlocksSchema.
func (s *Store) Blocks() table.Table { return s.blocks }

// Documents returns the table whose columns are those of columnar.DocumentsSchema.
func (s *Store) Documents() table.Table { return s.documents }

// Root returns the folder that relative paths start from, or "" if none is known.
func (s *Store) Root() string { return s.root }

// Size returns the length of the page file in bytes.
func (s *Store) Size() int64 { return s.chains.Size() }

// Close releases the file. No scan may be running.
func (s *Store) Close() error { return s.chains.Close() }
