package pagefile

import (
	"cmp"
	"fmt"
	"slices"

	"mqdb/columnar"
	"mqdb/pagefile/internal/wire"
)

// countSize is that of the number of entries, with which the catalog begins.
const countSize = 4

// Catalog is the list of documents that version 1 gives. Queries have no use for it.
type Catalog struct {
	// Legacy is what mq-db keeps after the entries.
	Legacy  Legacy
	file    *File
	entries []wire.Entry
	pages   PageList
	walker  *walker
}

// Catalog reads the whole catalog.
func (f *File) Catalog() (*Catalog, error) {
	c := &Catalog{file: f, walker: f.newWalker()}
	stream, err := c.walker.appendChain(make([]byte, 0, min(int64(f.root.catalogSize), f.Size())+pageSize), catalogPage, typeCatalog, typeCatalog, &c.pages)
	if err != nil {
		return nil, err
	}
	if end := countSize + f.root.catalogSize; f.root.generation > 0 && (end > len(stream) || updateCRC(0, stream[countSize:end]) != f.root.catalogCRC) {
		return nil, f.Damaged(catalogPage, "the catalog that begins here has a wrong CRC")
	}
	if c.entries, stream, err = wire.DecodeCatalog(stream, f.header.version); err == nil {
		c.Legacy, err = c.readLegacy(stream)
	} else {
		err = f.Damaged(catalogPage, "the catalog is "+err.Error())
	}
	slices.SortFunc(c.entries, func(a, b wire.Entry) int { return cmp.Compare(a.ID, b.ID) })
	for i := 1; err == nil && i < len(c.entries); i++ {
		if c.entries[i].ID == c.entries[i-1].ID {
			err = f.Damaged(catalogPage, fmt.Sprintf("the catalog lists document %d twice", c.entries[i].ID))
		}
	}
	return c, err
}

// Len returns the number of documents.
func (c *Catalog) Len() int { return len(c.entries) }

// Visitor is given a document and its chain, which is valid until it returns.
// Of a document's source, the chains know only the path.
type Visitor func(id uint32, doc *columnar.Document, chain *Chain) error

// EachDocument decodes, in order, the documents whose ids are from first to last. Each can be read once.
func (c *Catalog) EachDocument(first, last uint32, visit Visitor) (err error) {
	var stream []byte
	var chain Chain
	for _, entry := range c.from(first) {
		if entry.ID > last {
			break
		}
		chain.Pages = chain.Pages[:0]
		if stream, err = c.walker.appendChain(stream[:0], PageID(entry.FirstPage), typeBlockData, typeOverflow, &chain.Pages); err != nil {
			return err
		}
		doc := &columnar.Document{Path: entry.Path}
		if doc.Blocks, err = c.file.decodeBlocks(stream, entry.ID, entry.Blocks, &chain); err != nil {
			return err
		}
		if err := visit(entry.ID, doc, &chain); err != nil {
			return err
		}
	}
	return nil
}

func (c *Catalog) from(id uint32) []wire.Entry {
	at, _ := slices.BinarySearchFunc(c.entries, id, func(e wire.Entry, id uint32) int { return cmp.Compare(e.ID, id) })
	return c.entries[at:]
}

// Verify checks that the catalog has the very entry that a document would be given.
func (c *Catalog) Verify(id uint32, doc *columnar.Document, chain *Chain) error {
	if rest := c.from(id); len(rest) == 0 || !slices.Equal(rest[0].Bytes, wire.AppendEntry(nil, id, uint32(chain.Pages.id(0)), doc)) {
		return c.file.Damaged(catalogPage, fmt.Sprintf("the catalog's entry of document %d does not match its blocks", id))
	}
	return nil
}

// catalogWriter writes the catalog's pages as they fill. The first begins with
// the number of entries, so it alone is held back to the end.
type catalogWriter struct {
	out *appender
	// old holds the entries of the last commit that have not been passed yet.
	old []wire.Entry

	entries, crc uint32
	size         int
	pending      []byte // the stream from the start of page current
	current      PageID
	head         []byte // the body of the first page, once that is full
	headNext     PageID
}

func newCatalogWriter(out *appender, old []wire.Entry) *catalogWriter {
	return &catalogWriter{out: out, old: old, pending: make([]byte, countSize), current: catalogPage}
}

// skipTo keeps the old entries below an id, and drops the one that has it.
func (c *catalogWriter) skipTo(id int64) {
	for ; len(c.old) > 0 && int64(c.old[0].ID) <= id; c.old = c.old[1:] {
		if int64(c.old[0].ID) < id {
			c.added(append(c.pending, c.old[0].Bytes...))
		}
	}
}

func (c *catalogWriter) add(id uint32, first PageID, doc *columnar.Document) {
	c.skipTo(int64(id))
	c.added(wire.AppendEntry(c.pending, id, uint32(first), doc))
}

// added takes the pending stream with one more entry.
func (c *catalogWriter) added(stream []byte) {
	entry := stream[len(c.pending):]
	c.entries, c.size, c.crc = c.entries+1, c.size+len(entry), updateCRC(c.crc, entry)
	c.pending = stream
	for ; len(stream) > bodySize; stream = stream[bodySize:] {
		c.endPage(stream[:bodySize], c.out.allocate(1))
	}
	if len(stream) < len(c.pending) {
		c.pending = append(c.pending[:0], stream...)
	}
}

func (c *catalogWriter) endPage(body []byte, next PageID) {
	if c.current == catalogPage {
		c.head, c.headNext = append(c.head, body...), next
	} else {
		c.out.page(c.current).fill(typeCatalog, c.current, next, body)
	}
	c.current = next
}

func (c *catalogWriter) finish() {
	c.skipTo(1 << 32)
	c.endPage(c.pending, 0)
	le.PutUint32(c.head, c.entries)
	c.out.page(catalogPage).fill(typeCatalog, catalogPage, c.headNext, c.head)
}
