// Package lru bounds what is kept of a store from one query to the next.
package lru

import (
	"cmp"
	"slices"
	"sync"
	"sync/atomic"
)

// Slot is the place of one value. It belongs to whatever the value was decoded from.
type Slot struct{ atomic.Pointer[cacheEntry] }

// Cache empties the least recently used slots. A hit takes no lock: recency is
// the number of the last scan to use the slot. A nil Cache keeps nothing.
type Cache struct {
	limit int64
	clock atomic.Int64

	mu      sync.Mutex
	size    int64
	entries []*cacheEntry
}

type cacheEntry struct {
	value any
	size  int64
	slot  *Slot
	used  atomic.Int64
}

// entryOverhead stands for an entry and the headers of its value.
const entryOverhead = 256

// New returns a cache of so many bytes.
func New(limit int64) *Cache {
	if limit <= 0 {
		return nil
	}
	return &Cache{limit: limit}
}

// Admits reports whether something of a size could be kept at all.
func (c *Cache) Admits(size int) bool { return c != nil && int64(size) <= c.limit }

// Size returns the bytes that are kept.
func (c *Cache) Size() int64 {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.size
}

// Tick marks the start of a scan.
func (c *Cache) Tick() {
	if c != nil {
		c.clock.Add(1)
	}
}

// Get returns the value in a slot, or nil.
func (c *Cache) Get(slot *Slot) any {
	entry := slot.Load()
	if entry == nil {
		return nil
	}
	entry.used.Store(c.clock.Load())
	return entry.value
}

// Put fills an empty slot with a value of a size in bytes.
func (c *Cache) Put(slot *Slot, value any, size int) {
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
func (c *Cache) evict() {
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
