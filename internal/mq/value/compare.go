package value

import (
	"cmp"
	"slices"
	"strconv"

	"mqdb/internal/mdnode"
)

// Equal reports whether two values are the same. Nodes are if they are of one kind and read the same.
func (m *Meter) Equal(a, b Value) bool {
	switch a := a.(type) {
	case Array:
		b, ok := b.(Array)
		m.Enter(1)
		defer m.Leave(1)
		return ok && slices.EqualFunc(a, b, m.Equal)
	case *Dict:
		b, ok := b.(*Dict)
		m.Enter(1)
		defer m.Leave(1)
		return ok && a.Len() == b.Len() &&
			!slices.ContainsFunc(a.keys, func(key string) bool { return !b.Has(key) || !m.Equal(a.Get(key), b.Get(key)) })
	case *mdnode.Node:
		b, ok := b.(*mdnode.Node)
		return ok && (a == b || a.Kind == b.Kind && m.String(a) == m.String(b))
	}
	m.Step()
	return a == b
}

// Compare orders all values: by type, and within a type as one would expect.
// Dicts and functions are all alike to it.
func (m *Meter) Compare(a, b Value) int {
	if order := cmp.Compare(rank(a), rank(b)); order != 0 {
		return order
	}
	m.Step()
	switch a := a.(type) {
	case float64:
		return cmp.Compare(a, b.(float64))
	case Array:
		m.Enter(1)
		defer m.Leave(1)
		return slices.CompareFunc(a, b.(Array), m.Compare)
	case nil, *Dict, *Function:
		return 0
	default:
		return cmp.Compare(m.Text(a), m.Text(b))
	}
}

func rank(v Value) int {
	return slices.Index([]string{"None", "bool", "number", "string", "symbol", "bytes", "markdown", "array", "dict"}, TypeName(v))
}

// Identity returns text that two values share exactly if they are equal.
func (m *Meter) Identity(v Value) string { return string(m.appendIdentity(nil, v)) }

func (m *Meter) appendIdentity(dst []byte, v Value) []byte {
	m.Enter(1)
	defer m.Leave(1)
	m.Charge(SlotSize)
	dst = append(dst, byte(rank(v)))
	switch v := v.(type) {
	case float64:
		dst = strconv.AppendFloat(dst, v+0, 'g', -1, 64)
	case Array:
		for _, item := range v {
			dst = m.appendIdentity(dst, item)
		}
	case *Dict:
		for _, key := range slices.Sorted(slices.Values(v.keys)) {
			dst = m.appendIdentity(m.appendIdentity(dst, key), v.Get(key))
		}
	default:
		text := m.String(v)
		m.Charge(len(text))
		dst = append(append(strconv.AppendInt(dst, int64(len(text)), 10), ':'), text...)
	}
	return append(dst, ';')
}
