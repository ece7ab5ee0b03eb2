package pagefile

import (
	"bytes"
	"context"
	"fmt"
	"time"
)

// CheckPages reports each page whose checksum, CRC or id is wrong.
func (f *File) CheckPages(ctx context.Context, report func(error)) error {
	return f.eachWindow(ctx, func(run []byte, first PageID, free []bool) error {
		for i := range free {
			id, p := first+PageID(i), pageAt(run, i)
			if fault := p.fault(p.kind(), id); fault != "" && (!free[i] || !f.isBeingRewritten(p, id)) {
				report(f.badPage(p, id, fault))
			}
		}
		return nil
	})
}

// isBeingRewritten reports whether a free page was caught in the middle of a writer's checkpoint.
func (f *File) isBeingRewritten(seen page, id PageID) bool {
	time.Sleep(10 * time.Millisecond)
	again := make(page, pageSize)
	return f.read(again, id) == nil && !bytes.Equal(seen, again)
}

// Audit checks that each page has exactly one owner. It counts the structures
// of this package itself, and is told of the rest.
type Audit struct {
	file   *File
	owners []string
	report func(error)
}

// NewAudit starts an audit of a file that has a directory.
func (f *File) NewAudit(catalog *Catalog, report func(error)) *Audit {
	a := &Audit{file: f, owners: make([]string, f.header.pages), report: report}
	a.claim(0, 1, "the header")
	a.claim(f.header.directory, f.root.pages, "the directory")
	a.ClaimList(catalog.pages, "the catalog")
	for _, run := range f.root.free {
		a.claim(PageID(run.First), int(run.Count), "the free list")
	}
	pair := make([]byte, 2*pageSize)
	for i := 0; i < f.root.pages; i += 2 {
		id, start := f.header.directory+PageID(i), typeDirectory.bodyStart()
		if f.read(pair, id) != nil || pageAt(pair, 1).kind() != typeDirectoryCopy || !bytes.Equal(pageAt(pair, 0)[start:], pageAt(pair, 1)[start:]) {
			report(f.Damaged(id+1, "it is not a copy of the directory"))
		}
	}
	return a
}

func (a *Audit) claim(first PageID, count int, owner string) {
	for id := int(first); id < int(first)+count; id++ {
		if id >= len(a.owners) {
			a.report(a.file.Damaged(PageID(id), owner+" runs past the end of the file"))
			return
		}
		if a.owners[id] != "" {
			a.report(a.file.Damaged(PageID(id), fmt.Sprintf("it belongs to both %s and %s", a.owners[id], owner)))
		}
		a.owners[id] = owner
	}
}

// ClaimList gives some block pages an owner.
func (a *Audit) ClaimList(list PageList, owner string) {
	for i := range list.len() {
		a.claim(list.id(i), 1, owner)
	}
}

// ClaimExtent gives an extent's pages an owner.
func (a *Audit) ClaimExtent(e Extent, owner string) { a.claim(e.First, e.pages(), owner) }

// Finish reports the pages that nothing has claimed.
func (a *Audit) Finish() {
	for id, owner := range a.owners {
		if owner == "" {
			a.report(a.file.Damaged(PageID(id), "it belongs to nothing, and is not free"))
		}
	}
}
