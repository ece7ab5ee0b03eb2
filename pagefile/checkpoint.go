package pagefile

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"slices"
	"time"

	"mqdb/internal/vfs"
)

// LogSize returns the length of the log in bytes, and whether there is one.
func (p *Pager) LogSize() (size int64, exists bool) {
	info, err := p.fs.Stat(p.logPath())
	if err != nil {
		return 0, false
	}
	return info.Size(), true
}

// Checkpoint copies the log's pages into the store, and removes the log. It is
// also all that recovery has to do. If it is cut short it can be run again, and
// readers are never in its way, since no page that it writes is theirs.
func (l *Lock) Checkpoint() error {
	if _, exists := l.LogSize(); !exists {
		return nil
	}
	if err := l.applyLog(false); err != nil {
		return err
	}
	return l.fs.Remove(l.logPath())
}

func (l *Lock) applyLog(salvage bool) error {
	s, release, err := l.newest(salvage)
	if err != nil {
		return err
	}
	defer release()
	if s.log == nil {
		return nil
	}
	if err := l.withFile(l.logPath(), func(log vfs.File) error { return l.makeDurable(log, s.log) }); err != nil {
		return err
	}
	return l.withFile(l.path, func(store vfs.File) error {
		// Page 0 goes last, so that the store's own header is never ahead of its
		// pages. That is what lets it be matched against a log.
		ids := slices.Sorted(maps.Keys(s.log.Pages))
		to := disk{store, layoutFor(s.cipher)}
		if err := copyPages(to, s.slots(), ids[1:]); err != nil {
			return err
		}
		return copyPages(to, s.slots(), ids[:1])
	})
}

// copyPages copies ascending pages, adjacent ones together, and syncs them. Sealed ones stay as they are.
func copyPages(to disk, from source, ids []uint32) error {
	window := windows.Get().(*[windowSize]byte)
	defer windows.Put(window)
	for len(ids) > 0 {
		n := 1
		for n < min(len(ids), windowSize/to.slot) && ids[n] == ids[0]+uint32(n) {
			n++
		}
		run, first := window[:n*to.slot], PageID(ids[0])
		if err := from.readPages(run, first); err != nil {
			return err
		}
		if err := to.writePages(run, first); err != nil {
			return err
		}
		ids = ids[n:]
	}
	return to.Sync()
}

func (l *Lock) withFile(path string, use func(vfs.File) error) error {
	file, err := l.fs.Open(path, vfs.Write)
	if err != nil {
		return err
	}
	return errors.Join(use(file), file.Close())
}

// Quarantine recovers from a damaged log. It keeps the transactions before the
// damage, since each one builds on all before it, and gives the log a new name,
// which it returns. Nothing is kept from a log of another store.
func (l *Lock) Quarantine() (string, error) {
	if err := l.applyLog(true); err != nil && !errors.Is(err, ErrDamagedLog) {
		return "", err
	}
	stamp := fmt.Sprintf(".wal.quarantine.%s.%d", time.Now().UTC().Format("20060102_150405"), os.Getpid())
	suffix := l.unusedSuffix(stamp)
	if err := l.fs.Rename(l.logPath(), l.path+suffix); err != nil {
		return "", err
	}
	return l.name + suffix, l.syncFolder()
}

// unusedSuffix returns the first of suffix, suffix.2, suffix.3 and so on that makes the store's name a new one.
func (p *Pager) unusedSuffix(suffix string) string {
	for n, try := 2, suffix; ; n, try = n+1, fmt.Sprint(suffix, ".", n) {
		if _, err := p.fs.Stat(p.path + try); err != nil {
			return try
		}
	}
}

// settleLog leaves the store with no log, durably, so that another file can take its place.
func (l *Lock) settleLog() error {
	err := l.Checkpoint()
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, ErrNotStore) || errors.Is(err, ErrDamaged) {
		// The log has no store to belong to. It is set aside, in case that was an accident.
		err = l.fs.Rename(l.logPath(), l.path+l.unusedSuffix(".wal.quarantine.orphan"))
	}
	if err != nil {
		return err
	}
	return l.syncFolder()
}
