package value

import (
	"iter"
	"maps"
	"slices"
)

// fewKeys is how many keys are searched without a map.
const fewKeys = 8

// Dict maps text to values, and keeps its keys in the order they were first set.
type Dict struct {
	keys   []string
	values Array
	places map[string]int
}

// NewDict returns a dict of alternating keys and values.
func NewDict(pairs ...Value) *Dict {
	d := &Dict{}
	for pair := range slices.Chunk(pairs, 2) {
		d.Put(pair[0].(string), pair[1])
	}
	return d
}

// Len returns the number of keys.
func (d *Dict) Len() int { return len(d.keys) }

// Keys returns the keys, which the caller must not change.
func (d *Dict) Keys() []string { return d.keys }

// Values returns the values, which the caller must not change.
func (d *Dict) Values() Array { return d.values }

// All yields the keys with their values.
func (d *Dict) All() iter.Seq2[string, Value] {
	return func(yield func(string, Value) bool) {
		for i, key := range d.keys {
			if !yield(key, d.values[i]) {
				return
			}
		}
	}
}

func (d *Dict) place(key string) int {
	if d.places == nil {
		return slices.Index(d.keys, key)
	}
	return d.places[key] - 1
}

// Has reports whether the dict has a key.
func (d *Dict) Has(key string) bool { return d.place(key) >= 0 }

// Get returns a key's value, or None.
func (d *Dict) Get(key string) Value {
	if i := d.place(key); i >= 0 {
		return d.values[i]
	}
	return nil
}

// Put sets a key of a dict under construction.
func (d *Dict) Put(key string, v Value) {
	if i := d.place(key); i >= 0 {
		d.values[i] = v
		return
	}
	d.keys, d.values = append(d.keys, key), append(d.values, v)
	if d.places == nil && len(d.keys) > fewKeys {
		d.places = map[string]int{}
	}
	for i := len(d.places); d.places != nil && i < len(d.keys); i++ {
		d.places[d.keys[i]] = i + 1
	}
}

// Clone returns a copy to go on constructing.
func (d *Dict) Clone() *Dict {
	return &Dict{slices.Clone(d.keys), slices.Clone(d.values), maps.Clone(d.places)}
}

// With returns a copy in which key has the value v.
func (d *Dict) With(key string, v Value) *Dict {
	changed := d.Clone()
	changed.Put(key, v)
	return changed
}

// Filter returns a dict of the entries that keep accepts.
func (d *Dict) Filter(keep func(key string, v Value) bool) *Dict {
	kept := &Dict{}
	for key, v := range d.All() {
		if keep(key, v) {
			kept.Put(key, v)
		}
	}
	return kept
}

// Map returns a dict with the same keys, and f of each value.
func (d *Dict) Map(f func(Value) Value) *Dict {
	mapped := d.Clone()
	for i, v := range d.values {
		mapped.values[i] = f(v)
	}
	return mapped
}
