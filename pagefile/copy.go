package pagefile

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"strings"
	"time"
)

// Backup copies a snapshot of the store to another path, atomically, and checks
// each page on the way. Writers need not stop.
func (p *Pager) Backup(ctx context.Context, f *File, path string, patience time.Duration) error {
	to := NewPager(p.fs, path)
	defer to.Close()
	ours, err := p.fs.Stat(p.path)
	if err != nil {
		return err
	}
	if theirs, err := p.fs.Stat(to.path); err == nil && p.fs.SameFile(ours, theirs) {
		return fmt.Errorf("%s is the store %s itself", path, p.name)
	}
	if suffix, beside := strings.CutPrefix(to.path, p.path); beside && (suffix == ".wal" || suffix == ".lock" || suffix == ".tmp") {
		return fmt.Errorf("%s is a name that the store %s needs for itself", path, p.name)
	}
	return copyTo(ctx, to, f, ours, patience, true)
}

// KeepCopy saves the store as it is, damage and all, under its own name and a suffix, and returns that name.
func (l *Lock) KeepCopy(ctx context.Context, f *File, suffix string) (string, error) {
	ours, err := l.fs.Stat(l.path)
	if err != nil {
		return "", err
	}
	suffix = l.unusedSuffix(suffix)
	to := NewPager(l.fs, l.path+suffix)
	defer to.Close()
	return l.name + suffix, copyTo(ctx, to, f, ours, 0, false)
}

func copyTo(ctx context.Context, to *Pager, f *File, model fs.FileInfo, patience time.Duration, check bool) error {
	lock, err := to.Lock(ctx, patience)
	if err != nil {
		return err
	}
	defer lock.Release()
	save, err := lock.beginSave(model)
	if err != nil {
		return err
	}
	err = f.eachWindow(ctx, func(run []byte, first PageID, free []bool) error {
		for i := 0; check && i < len(free); i++ {
			// A writer may be reusing a free page at this very moment.
			if id, p := first+PageID(i), pageAt(run, i); free[i] {
				p.fill(typeFree, id, 0, nil)
			} else if fault := p.fault(p.kind(), id); fault != "" {
				return f.Damaged(id, fault)
			}
		}
		return save.writePages(run, first)
	})
	if err != nil {
		return errors.Join(err, save.abort())
	}
	return save.commit(f.head[:pageSize])
}

// eachWindow reads all the pages, unchecked, and says which of them are free.
func (f *File) eachWindow(ctx context.Context, visit func(run []byte, first PageID, free []bool) error) error {
	free := make([]bool, f.header.pages)
	for _, run := range f.root.free {
		for i := range run.Count {
			free[run.First+i] = true
		}
	}
	window := make([]byte, windowSize)
	for first := 0; first < len(free); first += windowPages {
		count := min(windowPages, len(free)-first)
		err := errors.Join(context.Cause(ctx), f.read(window[:count*pageSize], PageID(first)))
		if err == nil {
			err = visit(window[:count*pageSize], PageID(first), free[first:first+count])
		}
		if err != nil {
			return err
		}
	}
	return nil
}
