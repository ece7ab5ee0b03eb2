package store

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"sync"
	"time"

	"mqdb/internal/suggest"
	"mqdb/pagefile"
)

// checkpoints is when a Store folds the log into its file, and what it has counted.
type checkpoints struct {
	mu sync.Mutex
	// settings holds a value for each of settingNames. A trigger that is 0 is off.
	settings [len(settingNames)]int64
	last     time.Time

	commits, inDoubt, made, failed, deferred, pending int64
}

var settingNames = [...]string{"checkpoint_tx_threshold", "checkpoint_wal_bytes_threshold", "checkpoint_interval_ms"}

// The places of the settings.
const (
	everyCommits = iota
	everyBytes
	everyMilliseconds
)

const defaultLogSize = 4 << 20

// Set changes a setting, for as long as the Store is open.
func (s *Store) Set(name string, value int64) error {
	s.checkpoints.mu.Lock()
	defer s.checkpoints.mu.Unlock()
	for i, known := range settingNames {
		if strings.EqualFold(name, known) && value >= 0 {
			s.checkpoints.settings[i] = value
			return nil
		}
	}
	if nearest := suggest.Nearest(name, settingNames[:]); nearest != "" {
		return fmt.Errorf("unknown setting %s (did you mean %s?)", name, nearest)
	}
	return fmt.Errorf("unknown setting %s; there are %s", name, strings.Join(settingNames[:], ", "))
}

// noteCommit counts the outcome of a commit, and reports whether a checkpoint is due.
func (c *checkpoints) noteCommit(err error, logSize int64) (due bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if errors.Is(err, pagefile.ErrInDoubt) {
		c.inDoubt++
	} else if err == nil {
		c.commits++
	}
	if err != nil || logSize == 0 {
		return false
	}
	c.pending++
	for i, reached := range [...]int64{everyCommits: c.pending, everyBytes: logSize, everyMilliseconds: time.Since(c.last).Milliseconds()} {
		due = due || c.settings[i] > 0 && reached >= c.settings[i]
	}
	if !due {
		c.deferred++
	}
	return due
}

// checkpoint only warns if it fails, since every commit is safe in the log.
func (s *Store) checkpoint(lock *pagefile.Lock) {
	err := lock.Checkpoint()
	if err != nil && !errors.Is(err, pagefile.ErrDamagedLog) {
		s.options.Warn(fmt.Sprintf("%v; the changes are safe in the store's .wal file, which must stay beside it until the next write", err))
	}
	c := &s.checkpoints
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.made++; err != nil {
		c.failed++
	} else {
		c.pending, c.last = 0, time.Now()
	}
}

// Stat is a figure about a Store. Its Value is whole, except for a percentage.
type Stat struct {
	Name  string
	Value float64
}

// Stats returns the figures about checkpoints since the Store was opened, and with all the others too.
func (s *Store) Stats(ctx context.Context, all bool) (stats []Stat, err error) {
	add := func(name string, value int64) { stats = append(stats, Stat{name, float64(value)}) }
	var logSize int64
	if s.pager != nil {
		logSize, _ = s.pager.LogSize()
	}
	snapshot, release, err := s.Snapshot(ctx)
	if err != nil {
		return nil, err
	}
	defer release()
	c := &s.checkpoints
	c.mu.Lock()
	defer c.mu.Unlock()
	add("total_checkpoints", c.made)
	add("failed_checkpoints", c.failed)
	add("deferred_checkpoints", c.deferred)
	add("checkpoint_pending_ops", c.pending)
	for i, name := range settingNames {
		add(strings.Replace(name, "_", "_policy_", 1), c.settings[i])
	}
	if add("wal_file_size_bytes", logSize); !all {
		return stats, nil
	}
	add("total_commits", c.commits)
	add("commit_in_doubt_count", c.inDoubt)
	add("store_size_bytes", snapshot.Size())
	hits, misses := s.cache.Lookups()
	add("pager_cache_size_bytes", s.cache.Size())
	add("pager_cache_hits", hits)
	add("pager_cache_misses", misses)
	return append(stats, Stat{"pager_cache_hit_rate_pct", math.Round(1e4*float64(hits)/float64(max(hits+misses, 1))) / 100}), nil
}
