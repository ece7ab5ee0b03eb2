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
// each page on the way. Writers need not stop. The copy of an encrypted store has the same key.
func (p *Pager) Backup(ctx context.Context, f *File, path string, patience time.Duration) error {
	to := NewPager(p.fs, path, Encryption{Passphrase: p.encryption.Passphrase})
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
	return to.saveCopy(ctx, f, ours, patience, func(save *atomicSave) error { return f.copyChecked(ctx, sealingFor(f.cipher, save)) })
}

// KeepCopy saves the store as it is, damage and all, under its own name and a suffix, and returns that name.
func (l *Lock) KeepCopy(ctx context.Context, f *File, suffix string) (string, error) {
	ours, err := l.fs.Stat(l.path)
	if err != nil {
		return "", err
	}
	suffix = l.unusedSuffix(suffix)
	to := NewPager(l.fs, l.path+suffix, Encryption{})
	defer to.Close()
	return l.name + suffix, to.saveCopy(ctx, f, ours, 0, func(save *atomicSave) error { return f.copySlots(ctx, save) })
}

// saveCopy replaces the store with a copy of f, which has its key header. write must end the save.
func (p *Pager) saveCopy(ctx context.Context, f *File, model fs.FileInfo, patience time.Duration, write func(*atomicSave) error) error {
	// The store that is replaced is read, and so needs its passphrase, only if it has a log.
	lock, err := p.waitForLock(ctx, patience)
	if err != nil {
		return err
	}
	defer lock.Release()
	save, err := lock.beginSave(model, f.cipher)
	if err != nil {
		return err
	}
	return write(save)
}

func (f *File) copyChecked(ctx context.Context, to sink) error {
	err := f.eachWindow(ctx, func(run []byte, first PageID, free []bool) error {
		for i := range free {
			// A writer may be reusing a free page at this very moment.
			if id, p := first+PageID(i), pageAt(run, i); free[i] {
				p.fill(typeFree, id, 0, nil)
			} else if fault := p.fault(p.kind(), id); fault != "" {
				return f.badPage(p, id, fault)
			}
		}
		return to.writePages(run, first)
	})
	if err != nil {
		return errors.Join(err, to.abort())
	}
	return to.commit(f.head[0])
}

// copySlots needs the write lock, since it takes pages 0 and 1 from the disk.
func (f *File) copySlots(ctx context.Context, to *atomicSave) error {
	header, window := make([]byte, to.slot), make([]byte, windowPages*to.slot)
	err := f.slots().readPages(header, 0)
	for first := 1; err == nil && first < f.Pages(); first += windowPages {
		run := window[:min(windowPages, f.Pages()-first)*to.slot]
		if err = errors.Join(context.Cause(ctx), f.slots().readPages(run, PageID(first))); err == nil {
			err = to.writePages(run, PageID(first))
		}
	}
	if err != nil {
		return errors.Join(err, to.abort())
	}
	return to.commit(header)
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
