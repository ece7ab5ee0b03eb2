package pagefile

import (
	"errors"
	"fmt"

	"mqdb/pagefile/internal/wal"
)

// read reads the state that the store and a log, if it has one, make together.
func (p *Pager) read(log *wal.Log) (*state, error) {
	start := make([]byte, headSize, keyHeaderSize+2*sealedPageSize)
	size, err := identify(p.name, p.main, start)
	if err == nil && isKeyHeader(start) {
		start = start[:cap(start)]
		size, err = identify(p.name, p.main, start)
	}
	if err != nil {
		return nil, err
	}
	if size < pageSize || isKeyHeader(start) && size < keyHeaderSize+sealedPageSize {
		return nil, errorf(p.name, ErrDamaged, "page 0: the file is truncated to %d bytes", size)
	}
	cipher, err := p.cipherOf(pageAt(start, 0))
	if err != nil {
		return nil, err
	}
	main := disk{p.main, layoutFor(cipher)}
	bare := newFile(p.name, main, cipher)
	head := start[:headSize]
	if cipher != nil {
		head = make([]byte, headSize)
		openPages(cipher, head, start[keyHeaderSize:cap(start)], 0)
	}
	bare.head = splitHead(head)
	err = bare.load()
	if log != nil {
		return p.readLogged(log, bare, err == nil)
	}
	if err == nil {
		err = bare.checkSize(size)
	}
	s := &state{File: bare, main: p.main, start: start}
	// A sealed page 0 has a new nonce at each commit, so it alone tells states apart.
	if err == nil && cipher == nil && bare.HasDirectory() && bare.header.directory < bare.header.pages {
		s.rootPage = make([]byte, pageSize)
		err = bare.read(s.rootPage, bare.header.directory)
	}
	return s, err
}

// load decodes the header and the directory. Damage to the directory is left for whoever needs it.
func (f *File) load() (err error) {
	if f.header, err = f.decodeHeader(); err != nil || !f.HasDirectory() {
		return err
	}
	if f.root, err = f.readRoot(false); errors.Is(err, ErrDamaged) {
		f.root, f.rootErr, err = root{}, err, nil
	}
	return err
}

// readLogged lays a log over the store. A checkpoint that was cut short may
// have left the store's own header or directory unreadable, and the log repairs both.
func (p *Pager) readLogged(log *wal.Log, bare *File, readable bool) (*state, error) {
	foreign := log.Encrypted != (bare.cipher != nil) || log.Encrypted && log.Store != bare.cipher.File
	if foreign || readable && bare.rootErr == nil && (bare.root.id != log.Store || bare.root.generation < log.Base || bare.root.generation > log.Generation) {
		return nil, p.logError(&wal.Fault{Detail: "it belongs to another store, or to another copy of this one"})
	}
	f := newFile(p.name, logged{disk{p.main, layoutFor(bare.cipher)}, p.logFile, log}, bare.cipher)
	head := make([]byte, headSize)
	if err := f.source.readPages(head, 0); err != nil {
		return nil, fmt.Errorf("%s: %w", p.name, err)
	}
	f.head = splitHead(head)
	return &state{File: f, main: p.main, logFile: p.logFile, log: log}, f.load()
}

// adopt makes current the state that a commit has just added to base's log, which spares reading it back.
// The commit left page 1 alone.
func (p *Pager) adopt(base *state, log *wal.Log, first page, h header, r root) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.current != base || base.log == nil || p.log != base.log {
		return
	}
	f := newFile(p.name, logged{disk{base.main, layoutFor(base.cipher)}, base.logFile, log}, base.cipher)
	f.head, f.header, f.root, p.log = [2]page{first, base.head[1]}, h, r, log
	p.setCurrent(&state{File: f, main: base.main, logFile: base.logFile, log: log})
}
