package pagefile

import (
	"bytes"
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"mqdb/internal/crypt"
	"mqdb/internal/vfs"
	"mqdb/internal/vfs/crashfs"
)

func init() { crypt.NewKeyCost = crypt.LeastCost }

func keyedPager(system vfs.FS) *Pager {
	return NewPager(system, "store", Encryption{Required: true, Passphrase: func(string, bool) (string, error) { return "secret", nil }})
}

func encryptedSample(t testing.TB) []byte {
	system := crashfs.New()
	lock, err := keyedPager(system).Lock(context.Background(), 0)
	check(t, err)
	w, err := lock.Replace()
	check(t, err)
	_, err = write(w, samples[2:3], nil)
	check(t, err)
	file, err := system.Open("store", vfs.Read)
	check(t, err)
	info, err := file.Stat()
	check(t, err)
	data := make([]byte, info.Size())
	_, err = file.ReadAt(data, 0)
	check(t, err)
	return data
}

func openEncrypted(t testing.TB, data []byte) error {
	system := crashfs.New()
	file, err := system.Open("store", vfs.Create)
	check(t, err)
	_, err = file.WriteAt(data, 0)
	check(t, err)
	_, _, err = keyedPager(system).Snapshot()
	return err
}

func TestADamagedKeyHeaderIsNotAWrongPassphrase(t *testing.T) {
	good := encryptedSample(t)
	check(t, openEncrypted(t, good))
	const afterVersion = headerSize + 8
	for at := afterVersion; at < afterVersion+crypt.HeaderSize+20; at++ {
		data := slices.Clone(good)
		data[at] ^= 0x10
		if err := openEncrypted(t, data); !errors.Is(err, ErrDamaged) || !strings.Contains(err.Error(), "the key header") {
			t.Errorf("byte %d: got %v", at, err)
		}
	}
	for size := afterVersion; size < len(good); size += 2039 {
		if err := openEncrypted(t, good[:size]); !errors.Is(err, ErrDamaged) || !strings.Contains(err.Error(), "truncated") {
			t.Errorf("%d bytes: got %v", size, err)
		}
	}
}

// FuzzKeyHeader forges headers whose checksums are right, and lays other bytes over them.
func FuzzKeyHeader(f *testing.F) {
	good := encryptedSample(f)
	original, err := decodeKeyHeader("store", good[:keyHeaderSize])
	check(f, err)
	f.Add(uint32(8), uint32(1), uint32(1), uint64(1), uint16(0), []byte{})
	f.Add(uint32(1<<32-1), uint32(0), uint32(256), uint64(1), uint16(0), []byte{})
	f.Add(uint32(8), uint32(1), uint32(1), uint64(2), uint16(0), []byte{})
	f.Add(uint32(8), uint32(1), uint32(1), uint64(1), uint16(headerSize+4), []byte{1})
	f.Fuzz(func(t *testing.T, memory, passes, lanes uint32, epoch uint64, at uint16, patch []byte) {
		forged, data := original, slices.Clone(good)
		forged.Cost, forged.Epoch = crypt.Cost{MemoryKiB: memory, Passes: passes, Lanes: lanes}, epoch
		copy(data, encodeKeyHeader(&forged))
		copy(data[at%keyHeaderSize:keyHeaderSize], patch)
		if h, err := decodeKeyHeader("store", data[:keyHeaderSize]); err == nil && h.MemoryKiB > 512<<10 {
			t.Fatalf("a header may ask for %d KiB", h.MemoryKiB)
		} else if err == nil && h.MemoryKiB > 1<<10 {
			t.Skip("too slow to derive")
		}
		err := openEncrypted(t, data)
		if _, named := errors.AsType[*Error](err); named == bytes.Equal(data, good) {
			t.Errorf("got %v", err)
		}
	})
}
