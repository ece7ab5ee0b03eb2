package pagefile

import "bytes"

const (
	memoryPath = ":memory:"
	slabSize   = 256 << 10
)

// memory is a source that keeps each page without its trailing
// zeros, so that a tiny document costs its own size and not a page.
type memory struct {
	pages [][]byte
	slab  []byte
}

func (m *memory) keep(run []byte, first PageID) {
	for i := range len(run) / pageSize {
		used := trimZeros(pageAt(run, i))
		if len(used) > len(m.slab) {
			m.slab = make([]byte, min(slabSize, (len(m.pages)+1)*pageSize))
		}
		id := int(first) + i
		for len(m.pages) <= id {
			m.pages = append(m.pages, nil)
		}
		n := copy(m.slab, used)
		m.pages[id], m.slab = m.slab[:n], m.slab[n:]
	}
}

// trimZeros drops whole strides only, which is much quicker than going by bytes.
func trimZeros(p page) []byte {
	var stride [128]byte
	for bytes.HasSuffix(p, stride[:]) {
		p = p[:len(p)-len(stride)]
	}
	return p
}

func (m *memory) readPages(run []byte, first PageID) error {
	for i := range len(run) / pageSize {
		p := pageAt(run, i)
		clear(p[copy(p, m.pages[int(first)+i]):])
	}
	return nil
}

// memorySave is the sink that fills a memory, and on commit opens its File.
type memorySave struct {
	*memory
	file *File
}

func (s memorySave) writePages(run []byte, first PageID) error {
	s.keep(run, first)
	return nil
}

func (s memorySave) commit(header page) error {
	s.keep(header, 0)
	s.file.head[0] = header
	return s.file.load()
}

func (memorySave) abort() error { return nil }
