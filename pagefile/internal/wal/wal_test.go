package wal

import (
	"bytes"
	"errors"
	"slices"
	"testing"

	"mqdb/internal/vfs"
	"mqdb/internal/vfs/crashfs"
)

const frameSize = frameHeaderSize + PageSize

// written returns a log of transactions that each write page 5, filled with one of the given bytes, and page 0.
func written(t testing.TB, fills ...byte) []byte {
	t.Helper()
	file, err := crashfs.New().Open("log", vfs.Create)
	log, startErr := Start(file, Header{Salt: 7, Store: 8, Base: 10})
	err = errors.Join(err, startErr)
	for _, fill := range fills {
		tx, beginErr := Begin(file, log, true)
		addErr := tx.Add(5, bytes.Repeat([]byte{fill}, PageSize))
		_, commitErr := tx.Commit(make([]byte, PageSize))
		if err = errors.Join(err, beginErr, addErr, commitErr); err == nil {
			log, err = log.Advance(file, log.End+2*frameSize)
		}
	}
	data := make([]byte, log.End)
	if _, readErr := file.ReadAt(data, 0); err != nil || readErr != nil {
		t.Fatal(err, readErr)
	}
	return data
}

func read(data []byte) (*Log, error) { return Read(bytes.NewReader(data), int64(len(data))) }

func TestATornTailIsDropped(t *testing.T) {
	data := written(t, 'a', 'b', 'c')
	for size := 0; size <= len(data); size += 1013 {
		log, err := read(data[:size])
		if want := max(size-headerSize, 0) / (2 * frameSize); err != nil || log.Commits() != want {
			t.Fatalf("%d bytes: got %d commits and %v, want %d", size, log.Commits(), err, want)
		}
		if n := log.Commits(); n > 0 && data[log.Pages[5]] != "abc"[n-1] {
			t.Fatalf("%d bytes: page 5 is of another transaction", size)
		}
	}
}

func TestDamageIsAFaultOnlyIfATransactionFollows(t *testing.T) {
	good := written(t, 'a', 'b', 'c')
	for at := 0; at < len(good); at += 509 {
		data := slices.Clone(good)
		data[at] ^= 1
		whole := max(at-headerSize, 0) / (2 * frameSize)
		log, err := read(data)
		fault, _ := errors.AsType[*Fault](err)
		if log.Commits() != whole || (fault == nil) != (whole == 2) || at >= headerSize && fault != nil && len(fault.Lost) != 3-whole {
			t.Fatalf("byte %d: got %d commits and %#v", at, log.Commits(), err)
		}
	}
}

func TestFramesOfTwoAttemptsDoNotMakeACommit(t *testing.T) {
	abandoned, rewritten := written(t, 'a'), written(t, 'b')
	mixed := slices.Concat(abandoned[:headerSize+frameSize], rewritten[headerSize+frameSize:])
	if log, err := read(mixed); err != nil || log.Commits() != 0 {
		t.Errorf("got %d commits and %v", log.Commits(), err)
	}
}

func FuzzRead(f *testing.F) {
	good := written(f, 'a', 'b')
	f.Add(uint16(0), good[:headerSize], uint16(0))
	f.Add(uint16(frameSize), good[headerSize:headerSize+frameHeaderSize], uint16(9))
	// Whole logs are too long for the fuzzer, so it patches and cuts a good one.
	f.Fuzz(func(t *testing.T, at uint16, patch []byte, cut uint16) {
		data := slices.Clone(good)
		copy(data[int(at)%len(data):], patch)
		data = data[:len(data)-int(cut)%len(data)]
		log, _ := read(data)
		for id, offset := range log.Pages {
			if offset+PageSize > int64(len(data)) || !bytes.Equal(data[offset:][:PageSize], good[offset:][:PageSize]) {
				t.Errorf("page %d is not as it was written", id)
			}
		}
	})
}

// overtaken is a log whose reader gets its first frames from before some commits, and all else from after them.
type overtaken struct {
	before, after []byte
	looked        bool
}

func (o *overtaken) ReadAt(p []byte, offset int64) (int, error) {
	n := copy(p, o.after[offset:])
	if offset == headerSize && !o.looked {
		o.looked = true
		copy(p, o.before[offset:])
	}
	return n, nil
}

func TestPaddingIsNeitherTornNorDamaged(t *testing.T) {
	data := written(t, 'a', 'b', 'c')
	padded := func(size int) []byte { return append(slices.Clone(data[:size]), make([]byte, len(data)-size)...) }
	for frames, torn := range []int64{0, frameSize, 0, frameSize, 0} {
		file := bytes.NewReader(padded(headerSize + frames*frameSize))
		log, err := Read(file, file.Size())
		length, tornErr := log.Torn(file, file.Size())
		if err != nil || tornErr != nil || log.Commits() != frames/2 || length != torn {
			t.Errorf("%d frames: got %d commits, %d torn bytes, %v and %v", frames, log.Commits(), length, err, tornErr)
		}
	}
	file := &overtaken{before: padded(headerSize + 2*frameSize)[:headerSize+4*frameSize], after: data}
	if log, err := Read(file, int64(len(data))); err != nil || log.Commits() != 3 {
		t.Errorf("an overtaken reader got %d commits and %v", log.Commits(), err)
	}
}
