package wal

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
)

// Log is the committed transactions of a log, up to some moment. It is never modified.
type Log struct {
	Header
	// Generation is that of the last commit, and End the offset after it. End is 0 if there is no header yet.
	Generation uint64
	End        int64
	// Pages gives the offset of each page's newest image.
	Pages map[uint32]int64
}

// Commits returns the number of committed transactions.
func (l *Log) Commits() int { return int(l.Generation - l.Base) }

// Frames returns the number of their frames.
func (l *Log) Frames() int { return int(max(l.End-headerSize, 0) / l.frameSize()) }

// The codes of faults. Programs match on them, so they never change.
const (
	BadHeader          = "BAD_HEADER"
	UnsupportedVersion = "UNSUPPORTED_VERSION"
	BadChecksum        = "FRAME_CHECKSUM_MISMATCH"
	OutOfSequence      = "FRAME_OUT_OF_SEQUENCE"
)

// Fault is damage that a crash cannot explain.
type Fault struct {
	Code, Detail string
	// Lost lists the generations that the log holds past the damage, or in it.
	Lost []uint64
}

func (f *Fault) Error() string { return f.Detail }

// Read reads a log of some size. With a [*Fault] it still returns what was committed before that.
func Read(file io.ReaderAt, size int64) (*Log, error) {
	if size <= headerSize {
		return &Log{}, nil
	}
	data := make([]byte, headerSize)
	if _, err := file.ReadAt(data, 0); errors.Is(err, io.EOF) {
		return &Log{}, nil
	} else if err != nil {
		return nil, err
	}
	h := Header{Salt: le.Uint64(data[16:]), Store: le.Uint64(data[24:]), Base: le.Uint64(data[32:]), Encrypted: le.Uint32(data[8:]) == encryptedVersion}
	switch whole := le.Uint32(data[headerSize-4:]) == checksum(data[:headerSize-4]); {
	case !whole || !bytes.HasPrefix(data, []byte(magic)):
		return &Log{}, &Fault{Code: BadHeader, Detail: "its header is damaged, or it is not a write-ahead log"}
	case !bytes.Equal(data, h.encode()):
		return &Log{}, &Fault{Code: UnsupportedVersion, Detail: fmt.Sprintf("it is version %d, and this mqdb reads version %d, and %d (encrypted)", le.Uint32(data[8:]), version, encryptedVersion)}
	}
	return (&Log{Header: h, Generation: h.Base, End: headerSize}).scan(file, size)
}

// Advance is Read for a log that has grown since l was read. It returns l itself if nothing was committed.
func (l *Log) Advance(file io.ReaderAt, size int64) (*Log, error) {
	if l.End == 0 || size < l.End {
		return Read(file, size)
	}
	frameSize := l.frameSize()
	frames := (size - l.End) / frameSize
	if frames == 0 || l.endsInPadding(file) {
		return l, nil
	}
	// While a long transaction is being written, its last frame tells that it is not over.
	isOpen := false
	err := l.eachFrame(file, l.End+(frames-1)*frameSize, size, func(last frame, _ int64) {
		isOpen = last.id() != 0 && last.generation() == l.Generation+1 && last.intact(l.Salt)
	})
	if err == nil && isOpen {
		return l, nil
	}
	return l.scan(file, size)
}

func (l *Log) endsInPadding(file io.ReaderAt) bool {
	next := make(frame, frameHeaderSize)
	_, err := file.ReadAt(next, l.End)
	return err == nil && next.isPadding()
}

// Torn returns the length of what follows the last commit, less any padding.
func (l *Log) Torn(file io.ReaderAt, size int64) (length int64, err error) {
	if l.End == 0 {
		return 0, nil
	} else if (size-l.End)%l.frameSize() != 0 {
		return size - l.End, nil
	}
	err = l.eachFrame(file, l.End, size, func(f frame, offset int64) {
		if !f.isPadding() {
			length = offset + l.frameSize() - l.End
		}
	})
	return length, err
}

// scan applies the transactions from End on. A writer that is filling the padding can overtake a reader, which
// then seems to find damage. But whatever lies before a later transaction is final, so a second look settles it.
func (l *Log) scan(file io.ReaderAt, size int64) (*Log, error) {
	for looked := false; ; looked = true {
		next, err := l.scanOnce(file, size)
		if _, damaged := errors.AsType[*Fault](err); !damaged || looked && next == l {
			return next, err
		}
		l = next
	}
}

// scanOnce stops at the first transaction that is not whole. That is a torn tail unless
// a later one follows, since a transaction begins only once the one before it is durable.
func (l *Log) scanOnce(file io.ReaderAt, size int64) (*Log, error) {
	next, pending, link := *l, map[uint32]int64{}, uint32(0)
	var fault *Fault
	err := l.eachFrame(file, l.End, size, func(f frame, offset int64) {
		intact := f.intact(l.Salt)
		if fault == nil && (!intact || f.generation() != next.Generation+1 || f.link() != link) {
			fault = l.faultAt(offset, intact, next.Generation+1)
		}
		if fault != nil {
			if intact && f.generation() > fault.Lost[len(fault.Lost)-1] {
				fault.Lost = append(fault.Lost, f.generation())
			}
			return
		}
		if pending[f.id()], link = offset+frameHeaderSize, f.crc(); f.id() != 0 {
			return
		}
		if next.End == l.End {
			next.Pages = make(map[uint32]int64, len(l.Pages)+len(pending))
			maps.Copy(next.Pages, l.Pages)
		}
		maps.Copy(next.Pages, pending)
		clear(pending)
		next.Generation, next.End, link = f.generation(), offset+l.frameSize(), 0
	})
	if next.End > l.End {
		l = &next
	}
	if err == nil && fault != nil && len(fault.Lost) > 1 {
		err = fault
	}
	return l, err
}

func (l *Log) faultAt(offset int64, intact bool, generation uint64) *Fault {
	code, what := BadChecksum, "has a wrong checksum"
	if intact {
		code, what = OutOfSequence, "is out of sequence"
	}
	number := (offset-headerSize)/l.frameSize() + 1
	return &Fault{Code: code, Lost: []uint64{generation}, Detail: fmt.Sprintf("frame %d, at byte %d, %s, and later transactions follow it", number, offset, what)}
}

func (l *Log) eachFrame(file io.ReaderAt, offset, size int64, visit func(f frame, offset int64)) error {
	frameSize, lent := l.frameSize(), buffers.Get().(*[]byte)
	defer buffers.Put(lent)
	length := int(max(min(size-offset, framesAtOnce*frameSize), 0))
	*lent = slices.Grow((*lent)[:0], length)
	buffer := (*lent)[:length]
	for size-offset >= frameSize {
		n, err := file.ReadAt(buffer[:min(int64(len(buffer)), size-offset)], offset)
		for rest := buffer[:n]; int64(len(rest)) >= frameSize; rest, offset = rest[frameSize:], offset+frameSize {
			visit(rest[:frameSize], offset)
		}
		// A writer has cut off a transaction that it gave up.
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
	}
	return nil
}
