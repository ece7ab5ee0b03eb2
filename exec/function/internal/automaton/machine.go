package automaton

import (
	"encoding/binary"
	"regexp/syntax"
	"slices"
	"unicode/utf8"
)

// edge leads to a state. It is the offset of the state's row of the table, plus flags.
type edge uint32

const (
	matched edge = 1 << iota // a match ended just before the character
	dead                     // no later match is possible
	unknown                  // the edge has not been worked out
	flags   = matched | dead | unknown
)

const (
	// noRune stands past either end of the text.
	noRune rune = -1
	// A row has an edge for each ASCII character and one for noRune, and leaves the flags' bits clear.
	rowSize = utf8.RuneSelf + 8
	// mostBytes bounds the memory of one machine's states.
	mostBytes = 2 << 20
)

// neighbours has a character of each kind that ^, $ and \b tell apart.
var neighbours = [...]rune{noRune, '\n', 'a', ' '}

func kindOf(r rune) byte {
	switch {
	case r == noRune:
		return 0
	case r == '\n':
		return 1
	case syntax.IsWordChar(r):
		return 2
	default:
		return 3
	}
}

// machine is the part of a program's automaton that has been needed so far.
type machine struct {
	program *syntax.Prog
	// longest finds every match that starts at the first character. Otherwise
	// one may start anywhere, and a match ends all that the program likes less.
	longest bool
	poller  Poller

	// A state's key is the kind of the last character, whether a match may still
	// start, and then its instructions, the best liked first.
	keys   []string
	states map[string]edge
	table  []edge
	// wide has the edges of characters outside ASCII.
	wide   map[wideEdge]edge
	starts [len(neighbours)]edge
	bytes  int

	key     []byte
	pending []uint32
	visited []bool
}

type wideEdge struct {
	from edge
	by   rune
}

func (m *machine) forget() {
	m.keys, m.table, m.states, m.wide, m.bytes = nil, m.table[:0], map[string]edge{}, map[wideEdge]edge{}, 0
	m.visited = make([]bool, len(m.program.Inst))
	for kind := range m.starts {
		m.starts[kind] = m.state([]byte{byte(kind), 1})
	}
}

// begin returns the state in which a search starts after a character.
func (m *machine) begin(before rune) edge {
	if m.states == nil {
		m.forget()
	}
	return m.starts[kindOf(before)]
}

func (m *machine) state(key []byte) edge {
	at, known := m.states[string(key)]
	if !known {
		at = edge(len(m.table))
		m.keys = append(m.keys, string(key))
		m.states[m.keys[len(m.keys)-1]] = at
		m.table = slices.Grow(m.table, rowSize)
		for range rowSize {
			m.table = append(m.table, unknown)
		}
		m.bytes += len(key) + 4*rowSize
	}
	return at
}

// follow returns a state's edge for a character. It may renumber the states.
func (m *machine) follow(from edge, r rune) edge {
	column := edge(min(uint32(r), utf8.RuneSelf))
	if r < utf8.RuneSelf {
		if next := m.table[from+column]; next != unknown {
			return next
		}
	} else if next, known := m.wide[wideEdge{from, r}]; known {
		return next
	}
	m.poller.Poll()
	key := m.keys[from/rowSize]
	if m.bytes > mostBytes {
		m.forget()
		from = m.state([]byte(key))
	}
	next := m.step(key, r)
	if r < utf8.RuneSelf {
		m.table[from+column] = next
	} else {
		const entrySize = 24
		m.wide[wideEdge{from, r}], m.bytes = next, m.bytes+entrySize
	}
	return next
}

// step runs a state's instructions on one character.
func (m *machine) step(key string, r rune) (next edge) {
	context, seeking := syntax.EmptyOpContext(neighbours[key[0]], r), key[1] == 1
	// The list is a stack, so the best liked goes on last.
	if m.pending = m.pending[:0]; seeking {
		m.pending = append(m.pending, uint32(m.program.Start))
	}
	for at := len(key) - 4; at >= 2; at -= 4 {
		m.pending = append(m.pending, binary.LittleEndian.Uint32([]byte(key[at:at+4])))
	}
	m.key = append(m.key[:0], kindOf(r), 0)
	clear(m.visited)
	for len(m.pending) > 0 && (m.longest || next == 0) {
		pc := m.pending[len(m.pending)-1]
		if m.pending = m.pending[:len(m.pending)-1]; !m.visited[pc] {
			m.visited[pc] = true
			next |= m.execute(&m.program.Inst[pc], context, r)
		}
	}
	if seeking && next == 0 && !m.longest && m.program.StartCond()&syntax.EmptyBeginText == 0 {
		m.key[1] = 1
	}
	if r == noRune || len(m.key) == 2 && m.key[1] == 0 {
		return next | dead
	}
	return next | m.state(m.key)
}

func (m *machine) execute(inst *syntax.Inst, context syntax.EmptyOp, r rune) edge {
	switch inst.Op {
	case syntax.InstMatch:
		return matched
	case syntax.InstAlt, syntax.InstAltMatch:
		m.pending = append(m.pending, inst.Arg, inst.Out)
	case syntax.InstCapture, syntax.InstNop:
		m.pending = append(m.pending, inst.Out)
	case syntax.InstEmptyWidth:
		if syntax.EmptyOp(inst.Arg)&^context == 0 {
			m.pending = append(m.pending, inst.Out)
		}
	case syntax.InstRune, syntax.InstRune1, syntax.InstRuneAny, syntax.InstRuneAnyNotNL:
		if inst.MatchRune(r) {
			m.key = binary.LittleEndian.AppendUint32(m.key, inst.Out)
		}
	}
	return 0
}
