package pagefile

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strconv"
	"strings"
	"time"

	"mqdb/internal/vfs"
)

// Lock is the right to write a store, which one Pager in one process has at a
// time. It is a claim on PATH.lock, which the system drops if the process dies.
type Lock struct {
	*Pager
	claim  vfs.File
	rekeys bool
	logged int64
}

func (p *Pager) lockPath() string { return p.path + ".lock" }

// Lock waits for the write lock, and fails with [ErrBusy] once patience has run out.
func (p *Pager) Lock(ctx context.Context, patience time.Duration) (*Lock, error) {
	if err := p.prepareKey(); err != nil {
		return nil, err
	}
	return p.waitForLock(ctx, patience)
}

func (p *Pager) waitForLock(ctx context.Context, patience time.Duration) (*Lock, error) {
	deadline := time.Now().Add(patience)
	for pause := 100 * time.Microsecond; ; pause = min(2*pause, 5*time.Millisecond) {
		claim, err := p.fs.Claim(p.lockPath())
		if err == nil {
			// The process id only serves another's error message.
			_, _ = claim.WriteAt(fmt.Appendf(nil, "%-10d\n", os.Getpid()), 0)
			return &Lock{Pager: p, claim: claim}, nil
		}
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			return nil, fmt.Errorf("%s cannot be written: making %[1]s.lock: %w", p.name, pathErr.Err)
		} else if !errors.Is(err, vfs.ErrClaimed) {
			return nil, err
		}
		if !time.Now().Before(deadline) {
			return nil, errorf(p.name, ErrBusy, "%s holds the lock %s.lock; gave up after %v (--busy-timeout)", p.lockHolder(), p.name, patience)
		}
		select {
		case <-ctx.Done():
			return nil, context.Cause(ctx)
		case <-time.After(pause):
		}
	}
}

func (p *Pager) lockHolder() string {
	text := make([]byte, 16)
	if file, err := p.fs.Open(p.lockPath(), vfs.Read); err == nil {
		n, _ := file.ReadAt(text, 0)
		_ = file.Close()
		if id, err := strconv.Atoi(strings.TrimSpace(string(text[:n]))); err == nil {
			return fmt.Sprint("process ", id)
		}
	}
	return "it"
}

// Release gives up the lock. Its file stays for as long as there is a log, since making and removing
// it would cost each commit as much as its sync. One that is left behind does no harm: the next writer claims it.
func (l *Lock) Release() {
	if log, err := l.fs.Stat(l.logPath()); err != nil {
		_ = l.fs.Remove(l.lockPath())
	} else if own, err := l.claim.Stat(); err == nil && own.Mode().Perm() != log.Mode().Perm() {
		// Whoever may write the log must be able to claim it.
		_ = l.claim.Chmod(log.Mode().Perm())
	}
	_ = l.claim.Close()
}

// newest returns the state that the lock keeps from changing, and from losing any page. It is not pinned.
func (l *Lock) newest(salvage bool) (*state, func(), error) {
	s, err := l.acquire(salvage)
	if err != nil {
		return nil, nil, err
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	s.main.unpin(s.root.generation)
	return s, func() {
		l.mu.Lock()
		defer l.mu.Unlock()
		s.drop()
	}, nil
}

// Snapshot is [Pager.Snapshot] for the holder of the lock, whose own snapshot need not hold back the reuse of pages.
func (l *Lock) Snapshot() (file *File, release func(), err error) {
	s, release, err := l.newest(false)
	if err != nil {
		return nil, nil, err
	}
	return s.File, release, nil
}
