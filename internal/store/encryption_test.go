package store

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"mqdb/columnar"
	"mqdb/internal/vfs"
	"mqdb/internal/vfs/crashfs"
	"mqdb/pagefile"
)

const keyHeaderSize, sealedPageSize = 8192, 8220

func encryptedWith(passphrase string) pagefile.Encryption {
	return pagefile.Encryption{Required: true, Passphrase: func(string, bool) (string, error) { return passphrase, nil }}
}

// recordingFS keeps every byte that is ever written, by the name of its file.
type recordingFS struct {
	vfs.FS
	written map[string][]byte
}

type recordingFile struct {
	vfs.File
	name    string
	written map[string][]byte
}

func (r recordingFS) Open(path string, mode vfs.Mode) (vfs.File, error) {
	file, err := r.FS.Open(path, mode)
	return recordingFile{file, path, r.written}, err
}

func (f recordingFile) WriteAt(data []byte, offset int64) (int, error) {
	f.written[f.name] = append(f.written[f.name], data...)
	return f.File.WriteAt(data, offset)
}

func TestNoPlainTextIsEverWritten(t *testing.T) {
	secrets := []string{"quokkaword", "wombat-path", "numbatvalue"}
	document := func(n int) *columnar.Document {
		return &columnar.Document{Path: fmt.Sprint(secrets[1], n), Blocks: []columnar.Block{{Type: columnar.Paragraph, Content: secrets[0], Pre: 1, Post: 2}}}
	}
	for _, encrypted := range []bool{false, true} {
		system := recordingFS{crashfs.New(), map[string][]byte{}}
		options := Options{FS: system}
		if encrypted {
			options.Encryption = encryptedWith("first")
		}
		s := New(crashPath, options)
		check(t, errors.Join(edit(s, adding(document(1))), insertNote(s, 1, secrets[2]), edit(s, adding(document(2))), s.Backup(t.Context(), "copy"), s.Close()))
		_, _, err := s.Vacuum(t.Context())
		if check(t, err); encrypted {
			check(t, s.Rekey(t.Context()))
		}
		if names := slices.Sorted(maps.Keys(system.written)); !slices.Equal(names, []string{"copy.tmp", "store", "store.tmp", "store.wal"}) {
			t.Fatalf("the files written are %v", names)
		}
		// The plain store shows that the search would find them.
		for name, data := range system.written {
			for _, secret := range secrets {
				if found := bytes.Contains(data, []byte(secret)); found == encrypted {
					t.Errorf("encrypted %v: %s in %s: %v", encrypted, secret, name, found)
				}
			}
		}
	}
}

// testdata/version101.mq-db holds keptDocuments, under the cost that new keys have. It may never change.
func TestVersion101StoreKeepsOpening(t *testing.T) {
	s := New("testdata/version101.mq-db", Options{Encryption: encryptedWith("kept café")})
	snapshot, err := open(t, s)
	check(t, err)
	compareTable(t, snapshot.Blocks(), blockRows(keptDocuments()))
	compareTable(t, snapshot.Documents(), documentRows(keptDocuments(), false))
	if faults, err := s.Check(t.Context()); faults != nil || err != nil {
		t.Errorf("check gives %v, %v", faults, err)
	}
}

// sealedStore is an encrypted store's file, for a test to alter.
type sealedStore struct {
	path string
	data []byte
}

func newSealedStore(t *testing.T) sealedStore {
	s := sealedStore{path: filepath.Join(t.TempDir(), "store")}
	check(t, edit(s.open(t), adding(keptDocuments()...)))
	return s.reread(t)
}

func (s sealedStore) reread(t *testing.T) sealedStore {
	data, err := os.ReadFile(s.path)
	check(t, err)
	return sealedStore{s.path, data}
}

func (s sealedStore) open(t *testing.T) *Store {
	opened := New(s.path, Options{Encryption: encryptedWith("first")})
	t.Cleanup(func() { check(t, opened.Close()) })
	return opened
}

func (s sealedStore) pages() int { return (len(s.data) - keyHeaderSize) / sealedPageSize }

func (s sealedStore) page(id int) []byte {
	return s.data[keyHeaderSize+id*sealedPageSize:][:sealedPageSize]
}

// with writes the file with other bytes for a page.
func (s sealedStore) with(t *testing.T, id int, sealed []byte) *Store {
	altered := sealedStore{s.path, slices.Clone(s.data)}
	copy(altered.page(id), sealed)
	check(t, os.WriteFile(s.path, altered.data, 0o644))
	return s.open(t)
}

func TestEveryAlteredOrMovedPageIsNamed(t *testing.T) {
	older := newSealedStore(t)
	_, _, err := older.open(t).Vacuum(t.Context())
	check(t, err)
	file := older.reread(t)
	for id := range file.pages() {
		flipped := slices.Clone(file.page(id))
		flipped[id*977%sealedPageSize] ^= 1
		for how, sealed := range map[string][]byte{
			"flipped": flipped, "zeroed": make([]byte, sealedPageSize), "swapped": file.page((id + 1) % file.pages()), "from before the vacuum": older.page(id),
		} {
			isNamed := func(err error) bool {
				return errors.Is(err, pagefile.ErrTampered) && errors.Is(err, pagefile.ErrDamaged) && strings.Contains(err.Error(), fmt.Sprintf("page %d ", id))
			}
			s := file.with(t, id, sealed)
			if faults, err := s.Check(t.Context()); len(faults) > 1 || !isNamed(errors.Join(append(faults, err)...)) {
				t.Errorf("page %d %s: check gives %v, %v", id, how, faults, err)
			}
			if err := s.Backup(t.Context(), file.path+".copy"); !isNamed(err) {
				t.Errorf("page %d %s: backup gives %v", id, how, err)
			}
			// A query fails only if it needs the page.
			snapshot, err := open(t, s)
			if err == nil {
				err = exercise(snapshot)
			}
			if err == nil {
				compareTable(t, snapshot.Blocks(), blockRows(keptDocuments()))
			} else if !isNamed(err) {
				t.Errorf("page %d %s: a query gives %v", id, how, err)
			}
		}
	}
}

func TestALostDirectoryIsKeptEncrypted(t *testing.T) {
	file := newSealedStore(t)
	// The directory and its copy are the last pages of a new file.
	clear(file.page(file.pages() - 1))
	clear(file.page(file.pages() - 2))
	s := file.with(t, 0, file.page(0))
	if err := s.Rekey(t.Context()); !errors.Is(err, pagefile.ErrTampered) || !bytes.Equal(file.reread(t).data, file.data) {
		t.Errorf("rekey gives %v, or has changed the store", err)
	}
	_, _, err := s.Vacuum(t.Context())
	check(t, err)
	if kept := (sealedStore{path: file.path + ".damaged.bak"}).reread(t); !bytes.Equal(kept.data, file.data) {
		t.Error("the old file was not kept as it was")
	}
	snapshot, err := open(t, file.open(t))
	check(t, err)
	compareTable(t, snapshot.Blocks(), blockRows(keptDocuments()))
}

func TestALogOfAnotherFileIsRefused(t *testing.T) {
	logOf := func(s *Store) []byte {
		check(t, edit(s, func(w *Writer) error { return w.Remove(0) }))
		log, err := os.ReadFile(s.Location() + ".wal")
		check(t, errors.Join(err, s.Close()))
		return log
	}
	plain, ours := save(t, keptDocuments()), newSealedStore(t)
	plainLog, sealedLog := logOf(New(plain, Options{})), logOf(newSealedStore(t).open(t))
	for _, c := range []struct {
		store *Store
		log   []byte
	}{{ours.open(t), plainLog}, {ours.open(t), sealedLog}, {New(plain, Options{}), sealedLog}} {
		check(t, os.WriteFile(c.store.Location()+".wal", c.log, 0o644))
		if _, err := open(t, c.store); !errors.Is(err, pagefile.ErrDamagedLog) {
			t.Errorf("got %v", err)
		}
	}
}
