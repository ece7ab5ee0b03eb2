package indexing

import (
	"context"
	"path/filepath"
	"strings"
	"time"

	"github.com/fsnotify/fsnotify"

	"mqdb/internal/store"
	"mqdb/mdingest"
)

const (
	// settleTime lets a save, or a checkout of many files, finish before they are read.
	settleTime = 50 * time.Millisecond
	// longestWait bounds how long a stream of events can put that off.
	longestWait = time.Second
	// A refresh runs this often with no event, which covers network file systems, and folders that cannot be watched.
	pollWhenWatching, pollOtherwise = 30 * time.Second, 2 * time.Second
)

// Watch refreshes a store now and whenever its files change, until ctx ends. It
// tells done of each refresh that changed something or failed, and goes on after a failure.
func Watch(ctx context.Context, s *store.Store, opts Options, done func(Summary, error)) {
	w := newWatcher(s.Location())
	defer w.close()
	opts.entered, opts.Report = w.add, w.withoutRepeats(opts.Report)
	var lastFailure string
	for {
		w.complete, w.reportedBefore, w.reported = w.events != nil, w.reported, map[mdingest.Diagnostic]bool{}
		summary, err := Refresh(ctx, s, opts)
		if ctx.Err() != nil {
			return
		}
		if err == nil && summary.Added+summary.Updated+summary.Removed > 0 || err != nil && err.Error() != lastFailure {
			done(summary, err)
		}
		if lastFailure = ""; err != nil {
			lastFailure, w.complete = err.Error(), false
		}
		w.wait(ctx)
	}
}

type watcher struct {
	events *fsnotify.Watcher // nil if the system gives none
	store  string
	// complete says that every folder is watched.
	complete                 bool
	reported, reportedBefore map[mdingest.Diagnostic]bool
}

func newWatcher(store string) *watcher {
	events, _ := fsnotify.NewWatcher()
	return &watcher{events: events, store: store}
}

func (w *watcher) close() {
	if w.events != nil {
		_ = w.events.Close()
	}
}

// add is called before a folder is listed, so no file can appear in it unnoticed.
func (w *watcher) add(folder string) {
	if w.events != nil && w.events.Add(folder) != nil {
		w.complete = false
	}
}

// withoutRepeats drops what the last refresh reported too, as it would every skipped file.
func (w *watcher) withoutRepeats(report func(mdingest.Diagnostic)) func(mdingest.Diagnostic) {
	return func(d mdingest.Diagnostic) {
		if w.reported[d] = true; !w.reportedBefore[d] {
			report(d)
		}
	}
}

// wait returns when it is time for another refresh.
func (w *watcher) wait(ctx context.Context) {
	timer, deadline := time.NewTimer(pollOtherwise), time.Time{}
	defer timer.Stop()
	if w.complete {
		timer.Reset(pollWhenWatching)
	}
	var events <-chan fsnotify.Event
	var failures <-chan error
	if w.events != nil {
		events, failures = w.events.Events, w.events.Errors
	}
	for {
		select {
		case <-ctx.Done():
			return
		case <-timer.C:
			return
		case <-failures:
			// Events were lost, so anything may have changed.
			return
		case event := <-events:
			if rest, ours := strings.CutPrefix(filepath.Clean(event.Name), w.store); ours && (rest == "" || rest == ".wal" || rest == ".lock" || rest == ".tmp") {
				continue
			}
			if deadline.IsZero() {
				deadline = time.Now().Add(longestWait)
			}
			timer.Reset(min(settleTime, time.Until(deadline)))
		}
	}
}
