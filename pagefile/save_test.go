package pagefile

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"sync"
	"testing"

	"mqdb/pagefile/internal/vfs"
)

var errInjected = errors.New("injected failure")

// faultyFS fails one write, sync or rename, and logs them all.
type faultyFS struct {
	vfs.OS
	failAt int
	log    []string
}

func (f *faultyFS) do(name string, operation func() error) error {
	if f.log = append(f.log, name); len(f.log) == f.failAt {
		return errInjected
	}
	return operation()
}

func (f *faultyFS) Claim(path string) (vfs.File, error) {
	file, err := f.OS.Claim(path)
	return faultyFile{file, f}, err
}

func (f *faultyFS) Rename(from, to string) error {
	return f.do("rename", func() error { return f.OS.Rename(from, to) })
}

func (f *faultyFS) SyncFolder(path string) error {
	return f.do("sync folder", func() error { return f.OS.SyncFolder(path) })
}

type faultyFile struct {
	vfs.File
	fs *faultyFS
}

func (f faultyFile) Sync() error { return f.fs.do("sync", f.File.Sync) }

func (f faultyFile) WriteAt(data []byte, offset int64) (n int, err error) {
	err = f.fs.do("write", func() error {
		n, err = f.File.WriteAt(data, offset)
		return err
	})
	return n, err
}

func expectOnly(t *testing.T, path string, want []byte) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || !bytes.Equal(got, want) {
		t.Errorf("the file has the wrong bytes, with error %v", err)
	}
	if _, err := os.Lstat(path + ".tmp"); !errors.Is(err, os.ErrNotExist) {
		t.Error("the temporary file was left behind")
	}
}

func TestEveryFailureLeavesAWholeStore(t *testing.T) {
	docs := slices.Repeat(samples, 10)
	path, old, _ := save(t, samples, nil)
	_, replacement, _ := save(t, docs, nil)
	for failAt := 1; ; failAt++ {
		system := &faultyFS{failAt: failAt}
		w, err := create(system, path)
		check(t, err)
		if _, err = write(w, docs, nil); len(system.log) < failAt {
			check(t, err)
			if last := system.log[len(system.log)-4:]; !slices.Equal(last, []string{"write", "sync", "rename", "sync folder"}) {
				t.Errorf("the save ended with %q", last)
			}
			return
		}
		if !errors.Is(err, errInjected) {
			t.Errorf("failure %d gave %v", failAt, err)
		}
		if system.log[failAt-1] == "sync folder" {
			old = replacement
		}
		expectOnly(t, path, old)
	}
}

func TestAbortKeepsTheOldStoreAndFreesThePath(t *testing.T) {
	path, old, _ := save(t, samples, nil)
	check(t, os.WriteFile(path+".tmp", []byte("left by a crash"), 0o600))
	for range 2 {
		w, err := Create(path)
		check(t, err)
		if _, err := Create(path); !errors.Is(err, ErrBusy) {
			t.Errorf("a second writer got %v", err)
		}
		check(t, w.Abort())
		expectOnly(t, path, old)
	}
}

func TestRacingWritersNeverCorrupt(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows does not replace a file that is open for reading")
	}
	path, _, extent := save(t, samples, nil)
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			for range 20 {
				w, err := Create(path)
				if err == nil {
					_, err = write(w, samples, nil)
				}
				if _, readErr := readAll(path, extent); readErr != nil || err != nil && !errors.Is(err, ErrBusy) {
					t.Errorf("write: %v, read: %v", err, readErr)
				}
			}
		})
	}
	group.Wait()
}

func TestOnlyStoresAndEmptyFilesAreReplaced(t *testing.T) {
	path, store, _ := save(t, samples, nil)
	newer, notes := slices.Clone(store), []byte("# My notes\n")
	newer[headerSize+4] = 2
	for _, c := range []struct {
		old  []byte
		want error
	}{{notes, ErrNotStore}, {newer, ErrVersion}, {nil, nil}, {store[:100], nil}} {
		check(t, os.WriteFile(path, c.old, 0o600))
		w, err := Create(path)
		if !errors.Is(err, c.want) {
			t.Fatalf("got %v, want %v", err, c.want)
		}
		if err == nil {
			_, err = write(w, samples, nil)
			check(t, err)
			c.old = store
		}
		expectOnly(t, path, c.old)
	}
	if _, err := Create(filepath.Dir(path)); !errors.Is(err, ErrNotStore) {
		t.Errorf("a folder gave %v", err)
	}

	w, err := Create(path)
	check(t, err)
	check(t, os.WriteFile(path, notes, 0o600))
	if err := w.Commit(nil); !errors.Is(err, ErrNotStore) {
		t.Errorf("a file that appeared during the save gave %v", err)
	}
	expectOnly(t, path, notes)
}

func TestSaveKeepsLinksAndPermissions(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs symbolic links and permission bits")
	}
	path, _, _ := save(t, nil, nil)
	_, want, _ := save(t, samples, nil)
	link := filepath.Join(t.TempDir(), "link")
	check(t, errors.Join(os.Symlink(path, link), os.Chmod(path, 0o640)))
	w, err := Create(link)
	check(t, err)
	_, err = write(w, samples, nil)
	check(t, err)
	expectOnly(t, path, want)
	if info, err := os.Stat(path); err != nil || info.Mode().Perm() != 0o640 {
		t.Errorf("got %v, %v", info, err)
	}
}
