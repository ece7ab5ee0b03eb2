package pagefile

import (
	"errors"
	"runtime"
	"slices"
	"sync"

	"mqdb/internal/crypt"
)

// An encrypted file is a key header, and then each page of a version 1 file,
// sealed. The key header has the form of a page 0, so that whatever reads only
// plain stores refuses it by its version. Its body is three u32 (magic, version,
// page_size), a [crypt.Header] and zeros. It is written once, with the file.
const (
	// encryptedVersion is far from mq-db's numbers, which count up from 1.
	encryptedVersion = 101

	keyHeaderSize  = pageSize
	sealedPageSize = pageSize + crypt.Overhead
)

func encodeKeyHeader(h *crypt.Header) page {
	p := make(page, keyHeaderSize)
	body := le.AppendUint32(le.AppendUint32(le.AppendUint32(nil, magic), encryptedVersion), pageSize)
	p.fill(typeFileHeader, 0, 0, append(body, h.Encode()...))
	return p
}

func isKeyHeader(p page) bool { return le.Uint32(p[headerSize+4:]) == encryptedVersion }

func decodeKeyHeader(path string, p page) (crypt.Header, error) {
	h, err := crypt.DecodeHeader(p[headerSize+12:])
	switch {
	case errors.Is(err, crypt.ErrSuite):
		return h, errorf(path, ErrVersion, "the key header: %v", err)
	case err != nil:
		return h, errorf(path, ErrDamaged, "the key header: %v", err)
	case !slices.Equal(p, encodeKeyHeader(&h)):
		return h, errorf(path, ErrDamaged, "the key header: wrong checksum, page size or reserved bytes")
	}
	return h, nil
}

// layoutFor returns that of a file with a cipher, which is nil for a plain one.
func layoutFor(cipher *crypt.Cipher) layout {
	if cipher == nil {
		return layout{slot: pageSize}
	}
	return layout{start: keyHeaderSize, slot: sealedPageSize}
}

var sealedWindows = sync.Pool{New: func() any { return new([windowPages * sealedPageSize]byte) }}

// decrypting is the source of the pages that another has sealed.
type decrypting struct {
	sealed source
	cipher *crypt.Cipher
}

func (d decrypting) readPages(run []byte, first PageID) error {
	window := sealedWindows.Get().(*[windowPages * sealedPageSize]byte)
	defer sealedWindows.Put(window)
	for part := range slices.Chunk(run, windowSize) {
		sealed := window[:len(part)/pageSize*sealedPageSize]
		if err := d.sealed.readPages(sealed, first); err != nil {
			return err
		}
		openPages(d.cipher, part, sealed, first)
		first += windowPages
	}
	return nil
}

// openPages gives a page that is not authentic a mark in place of its bytes. As
// with a wrong checksum, that is then an error only to whoever needs the page.
func openPages(cipher *crypt.Cipher, run, sealed []byte, first PageID) {
	onAllCores(len(run)/pageSize, func(i int) {
		if id, p := first+PageID(i), pageAt(run, i); !cipher.Open(p, sealed[i*sealedPageSize:][:sealedPageSize], uint32(id)) {
			clear(p)
			le.PutUint32(p, uint32(typeNotAuthentic))
		}
	})
}

// encrypting is the sink that seals pages on their way to another.
type encrypting struct {
	sink
	cipher *crypt.Cipher
	buffer []byte
}

// sealingFor puts a cipher, unless it is nil, in front of a sink.
func sealingFor(cipher *crypt.Cipher, to sink) sink {
	if cipher == nil {
		return to
	}
	return &encrypting{sink: to, cipher: cipher}
}

func (e *encrypting) seal(run []byte, first PageID) error {
	errs := make([]error, len(run)/pageSize)
	e.buffer = slices.Grow(e.buffer[:0], len(errs)*sealedPageSize)[:len(errs)*sealedPageSize]
	onAllCores(len(errs), func(i int) {
		errs[i] = e.cipher.Seal(e.buffer[i*sealedPageSize:][:sealedPageSize], pageAt(run, i), uint32(first)+uint32(i))
	})
	return errors.Join(errs...)
}

func (e *encrypting) writePages(run []byte, first PageID) error {
	if err := e.seal(run, first); err != nil {
		return err
	}
	return e.sink.writePages(e.buffer, first)
}

func (e *encrypting) commit(header page) error {
	if err := e.seal(header, 0); err != nil {
		return errors.Join(err, e.abort())
	}
	return e.sink.commit(e.buffer)
}

// onAllCores calls work for each page of a run. The cipher costs far more than the disk, so a long run is shared out.
func onAllCores(pages int, work func(i int)) {
	const leastShare = 4
	workers := max(1, min(runtime.GOMAXPROCS(0), pages/leastShare))
	share := func(worker int) {
		for i := worker; i < pages; i += workers {
			work(i)
		}
	}
	var others sync.WaitGroup
	for worker := 1; worker < workers; worker++ {
		others.Go(func() { share(worker) })
	}
	share(0)
	others.Wait()
}
