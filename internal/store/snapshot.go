package store

import (
	"errors"
	"fmt"
	"math"

	"mqdb/columnar"
	"mqdb/internal/knowledge"
	"mqdb/internal/store/catalog"
	"mqdb/internal/store/lru"
	"mqdb/internal/survey"
	"mqdb/internal/table"
	"mqdb/pagefile"
)

// Snapshot is one unchanging state of a store. It is safe for concurrent use.
type Snapshot struct {
	// chains and derived are one file, unless it came without derived pages.
	chains, derived *pagefile.File
	manifest
	segmentList
	cache     *lru.Cache
	blocks    *blocksTable
	documents *documentsTable
	catalog   *catalog.Catalog
}

// readSnapshot reads only the directory and the list of segments, unless the
// file has none: then it derives them in memory. What is cached of an earlier
// snapshot, and has not changed, is carried over.
func readSnapshot(file *pagefile.File, cache *lru.Cache, earlier *Snapshot) (s *Snapshot, err error) {
	s = &Snapshot{chains: file, derived: file, cache: cache}
	var legacy pagefile.Legacy
	if !file.HasDirectory() {
		if s.derived, legacy, err = derive(file); err != nil {
			return nil, err
		}
	}
	if s.manifest, err = decodeManifest(s.derived, s.derived.Directory); err != nil {
		return nil, suggestVacuum(err)
	}
	if earlier != nil && earlier.list == s.list && file.HasDirectory() {
		s.segmentList = earlier.segmentList
	} else if s.segmentList, err = readSegments(s.derived, s.chains, s.list); err != nil {
		return nil, suggestVacuum(err)
	} else {
		s.giveSlots(earlier)
	}
	s.blocks, s.documents = newBlocksTable(s), newDocumentsTable(s)
	s.catalog = catalog.New(cache, s.documents, s.blocks).WithBuiltins(knowledge.Tables(s, cache)...)
	var earlierTables *catalog.Catalog
	if earlier != nil {
		earlierTables = earlier.catalog
	}
	if s.catalog, err = s.catalog.Load(s.derived, s.tables, earlierTables); err != nil {
		return nil, err
	}
	s.catalog, err = s.catalog.WithLegacy(legacy)
	return s, err
}

// suggestVacuum adds the cure to an error about a derived page.
func suggestVacuum(err error) error {
	if errors.Is(err, pagefile.ErrDamaged) {
		return fmt.Errorf("%w (`mqdb vacuum` can rebuild it)", err)
	}
	return err
}

// giveSlots lets the segments be cached. One whose content alone would flush the cache is always streamed.
func (s *Snapshot) giveSlots(earlier *Snapshot) {
	// What is cached has the store-wide bases added.
	type key struct {
		extent          pagefile.Extent
		idBase, preBase int64
	}
	slots := map[key]*[numParts]lru.Slot{}
	for i := 0; earlier != nil && i < len(earlier.segments); i++ {
		old := earlier.segments[i]
		slots[key{old.extent, old.idBase, old.preBase}] = old.cached
	}
	for _, segment := range s.segments {
		same := key{segment.extent, segment.idBase, segment.preBase}
		segment.cached = slots[same]
		delete(slots, same)
		if segment.cached == nil && s.cache.Admits(segment.chainSize) {
			segment.cached = new([numParts]lru.Slot)
		}
	}
	var replaced [][]lru.Slot
	for _, cached := range slots {
		if cached != nil {
			replaced = append(replaced, cached[:])
		}
	}
	s.cache.Retire(replaced)
}

// derive builds, in memory, the derived pages of a file that has only chains.
func derive(chains *pagefile.File) (*pagefile.File, pagefile.Legacy, error) {
	entries, err := chains.Catalog()
	if err != nil {
		return nil, pagefile.Legacy{}, err
	}
	pages, derived := pagefile.CreateInMemory()
	w := newWriter(pages)
	err = entries.EachDocument(0, math.MaxUint32, func(id uint32, doc *columnar.Document, chain *pagefile.Chain) error {
		doc.Size, w.nextID = unknownSize, id+1
		return w.segments.add(record{id: id, Document: doc, chain: *chain})
	})
	if err != nil {
		return nil, pagefile.Legacy{}, err
	}
	return derived, entries.Legacy, w.commitPages()
}

// Blocks returns the table whose columns are those of columnar.BlocksSchema.
func (s *Snapshot) Blocks() table.Table { return s.blocks }

// Documents returns the table whose columns are those of columnar.DocumentsSchema.
func (s *Snapshot) Documents() table.Table { return s.documents }

// Catalog returns every table and view.
func (s *Snapshot) Catalog() *catalog.Catalog { return s.catalog }

// Origin returns what was last given to [Writer.SetOrigin].
func (s *Snapshot) Origin() []byte { return s.origin }

// Survey returns what indexing saw besides the documents.
func (s *Snapshot) Survey() (*survey.Survey, error) {
	data, err := s.surveyBytes()
	if err != nil {
		return nil, suggestVacuum(err)
	}
	decoded, err := survey.Decode(data)
	if err != nil {
		return nil, s.derived.Damaged(s.survey.First, "the survey of the files is "+err.Error())
	}
	return decoded, nil
}

func (s *Snapshot) surveyBytes() ([]byte, error) {
	if s.survey.First == 0 {
		return nil, nil
	}
	data := make([]byte, s.survey.Size)
	_, err := s.derived.ReadExtent(data, s.survey, 0)
	return data, err
}

// HasSurvey reports whether data is what was last given to [Writer.SetSurvey].
func (s *Snapshot) HasSurvey(data []byte) bool { return s.survey.Has(data) }

// Size returns the length of the page file in bytes.
func (s *Snapshot) Size() int64 { return s.chains.Size() }

// Equal reports whether no commit lies between two snapshots of a store.
func (s *Snapshot) Equal(other *Snapshot) bool { return s == other || s.chains.SameState(other.chains) }
