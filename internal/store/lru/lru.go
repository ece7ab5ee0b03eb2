// Package lru bounds what is kept of a store from one query to the next.
package lru

import (
	"cmp"
	"slices"
	"sync"
	"sync/atomic"
)

// Slot is the place of one value. It belongs to whatever the value was decoded from.
type Slot struct {
	atomic.Pointer[cacheEntry]
	// retired is guarded by the cache's lock.
	retired bool
}

// Cache empties the least recently used slots. A hit takes no lock: recency is
// the number of the last scan to use the slot. A nil Cache keeps nothing.
type Cache struct {
	limit        int64
	clock        atomic.Int64
	hits, misses atomic.Int64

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
	if c == nil {
		return 0
	}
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
	if c == nil {
		return nil
	}
	entry := slot.Load()
	if entry == nil {
		c.misses.Add(1)
		return nil
	}
	c.hits.Add(1)
	entry.used.Store(c.clock.Load())
	return entry.value
}

// Put fills an empty slot with a value of a size in bytes.
func (c *Cache) Put(slot *Slot, value any, size int) {
	entry := &cacheEntry{value: value, size: int64(size) + entryOverhead, slot: slot}
	entry.used.Store(c.clock.Load())
	c.mu.Lock()
	defer c.mu.Unlock()
	if entry.size > c.limit || slot.retired || !slot.CompareAndSwap(nil, entry) {
		return
	}
	c.entries = append(c.entries, entry)
	if c.size += entry.size; c.size > c.limit {
		c.evict()
	}
}

// PutPart is Put for a part of a whole of some size. What is part of a small one is
// not counted, and goes with its slot: commits replace many of those.
func (c *Cache) PutPart(slot *Slot, value any, size, whole int) {
	const small = 32 << 10
	if whole > small {
		c.Put(slot, value, size)
	} else {
		slot.Store(&cacheEntry{value: value})
	}
}

// Lookups returns how often Get has found a value, and how often not.
func (c *Cache) Lookups() (hits, misses int64) {
	if c == nil {
		return 0, 0
	}
	return c.hits.Load(), c.misses.Load()
}

// Retire empties slots for good, once what they belong to has been replaced.
func (c *Cache) Retire(groups [][]Slot) {
	if len(groups) == 0 {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, slots := range groups {
		for i := range slots {
			slots[i].retired = true
		}
	}
	c.entries = slices.DeleteFunc(c.entries, func(entry *cacheEntry) bool {
		if entry.slot.retired {
			entry.slot.Store(nil)
			c.size -= entry.size
		}
		return entry.slot.retired
	})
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
