package pagefile

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
)

func expectOnly(t *testing.T, path string, want []byte) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || !bytes.Equal(got, want) {
		t.Errorf("the file has the wrong bytes, with error %v", err)
	}
	if _, err := os.Lstat(path + ".tmp"); !errors.Is(err, os.ErrNotExist) {
		t.Error("the temporary file was left behind")
	}
}

func TestAbortKeepsTheOldStoreAndFreesThePath(t *testing.T) {
	path, old, _ := save(t, samples, nil)
	check(t, os.WriteFile(path+".tmp", []byte("left by a crash"), 0o600))
	for range 2 {
		lock, err := lockOf(path)
		check(t, err)
		w, err := lock.Replace()
		check(t, err)
		if _, err := lockOf(path); !errors.Is(err, ErrBusy) || !strings.Contains(err.Error(), fmt.Sprintf("process %d holds the lock %s.lock", os.Getpid(), path)) {
			t.Errorf("a second writer got %v", err)
		}
		check(t, w.Abort())
		lock.Release()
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
				_, err := replace(path, samples, nil)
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
	newer[headerSize+4] = 6
	for _, c := range []struct {
		old  []byte
		want error
	}{{notes, ErrNotStore}, {newer, ErrVersion}, {nil, nil}, {store[:100], nil}} {
		check(t, os.WriteFile(path, c.old, 0o600))
		_, err := replace(path, samples, nil)
		if !errors.Is(err, c.want) {
			t.Fatalf("got %v, want %v", err, c.want)
		}
		if err == nil {
			c.old = store
		}
		expectOnly(t, path, c.old)
	}
	if _, err := replace(filepath.Dir(path), nil, nil); !errors.Is(err, ErrNotStore) {
		t.Errorf("a folder gave %v", err)
	}

	lock, err := lockOf(path)
	check(t, err)
	defer lock.Release()
	w, err := lock.Replace()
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
	_, err := replace(link, samples, nil)
	check(t, err)
	expectOnly(t, path, want)
	if info, err := os.Stat(path); err != nil || info.Mode().Perm() != 0o640 {
		t.Errorf("got %v, %v", info, err)
	}
}
