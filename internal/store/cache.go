package store

import (
	"cmp"
	"slices"
	"sync"
	"sync/atomic"
)

// cache bounds the decoded parts that segments keep, and drops the least
// recently used. A hit takes no lock: each segment has a slot for each of its
// parts, and recency is the number of the last scan to use the part.
type cache struct {
	limit int64
	clock atomic.Int64

	mu      sync.Mutex
	size    int64
	entries []*cacheEntry
}

type cacheEntry struct {
	value any
	size  int64
	slot  *atomic.Pointer[cacheEntry]
	used  atomic.Int64
}

// entryOverhead stands for an entry and the headers of its value.
const entryOverhead = 256

func newCache(limit int64) *cache {
	if limit <= 0 {
		return nil
	}
	return &cache{limit: limit}
}

// admit gives a segment its slots. One whose content alone would flush the
// cache gets none, and is always streamed.
func (c *cache) admit(s *segment) {
	if c != nil && int64(s.chainSize) <= c.limit {
		s.cached = new([numParts]atomic.Pointer[cacheEntry])
	}
}

// tick marks the start of a scan.
func (c *cache) tick() {
	if c != nil {
		c.clock.Add(1)
	}
}

func (c *cache) get(slot *atomic.Pointer[cacheEntry]) any {
	entry := slot.Load()
	if entry == nil {
		return nil
	}
	entry.used.Store(c.clock.Load())
	return entry.value
}

func (c *cache) put(slot *atomic.Pointer[cacheEntry], value any, size int) {
	entry := &cacheEntry{value: value, size: int64(size) + entryOverhead, slot: slot}
	entry.used.Store(c.clock.Load())
	c.mu.Lock()
	defer c.mu.Unlock()
	if entry.size > c.limit || !slot.CompareAndSwap(nil, entry) {
		return
	}
	c.entries = append(c.entries, entry)
	if c.size += entry.size; c.size > c.limit {
		c.evict()
	}
}

// evict frees an eighth of the cache, so that its sort is seldom paid for.
func (c *cache) evict() {
	// Scans go on touching entries, so the sort works on a copy of the times.
	type aged struct {
		entry *cacheEntry
		used  int64
	}
	byAge := make([]aged, len(c.entries))
	for i, entry := range c.entries {
		byAge[i] = aged{entry, entry.used.Load()}
	}
	slices.SortFunc(byAge, func(a, b aged) int { return cmp.Compare(a.used, b.used) })
	clear(c.entries)
	c.entries = c.entries[:0]
	for _, oldest := range byAge {
		if c.size > c.limit-c.limit/8 {
			oldest.entry.slot.Store(nil)
			c.size -= oldest.entry.size
		} else {
			c.entries = append(c.entries, oldest.entry)
		}
	}
}
