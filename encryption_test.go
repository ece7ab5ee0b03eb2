package mqdb_test

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"

	"mqdb"
	"mqdb/internal/crypt"
)

func init() { crypt.NewKeyCost = crypt.LeastCost }

// keyed returns options that encrypt. The last passphrase is the new one.
func keyed(passphrases ...string) mqdb.Options {
	return mqdb.Options{Encrypt: true, Passphrase: func(_ string, isNew bool) (string, error) {
		if isNew {
			return passphrases[len(passphrases)-1], nil
		}
		return passphrases[0], nil
	}}
}

func succeed(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func openWith(t *testing.T, path string, options mqdb.Options) *mqdb.DB {
	t.Helper()
	db, err := mqdb.Open(path, options)
	succeed(t, err)
	t.Cleanup(func() { succeed(t, db.Close()) })
	return db
}

// savedWith returns the path of a new store that has one heading.
func savedWith(t *testing.T, options mqdb.Options) string {
	path := filepath.Join(t.TempDir(), "store")
	db, err := mqdb.Build(t.Context(), []mqdb.Source{mqdb.Text("a.md", "# Title")}, options)
	succeed(t, err)
	succeed(t, db.Save(t.Context(), path), db.Close())
	return path
}

func TestNoFileOfAnEncryptedStoreHoldsPlainText(t *testing.T) {
	secrets := []string{"quokkaword", "wombatfolder", "bilbyfile", "numbatvalue", "dingotable"}
	docs := filepath.Join(t.TempDir(), secrets[1])
	// So many that the temporary file is written to while they are still being read.
	succeed(t, os.Mkdir(docs, 0o755))
	for i := range 80 {
		succeed(t, os.WriteFile(filepath.Join(docs, fmt.Sprint(secrets[2], i, ".md")), []byte("# "+secrets[0]), 0o644))
	}
	// The plain store shows that the search would find them.
	for _, options := range []mqdb.Options{{}, keyed("secret")} {
		folder, found, searched := t.TempDir(), map[string]bool{}, map[string]bool{}
		search := func() {
			entries, err := os.ReadDir(folder)
			succeed(t, err)
			for _, entry := range entries {
				data, err := os.ReadFile(filepath.Join(folder, entry.Name()))
				succeed(t, err)
				searched[entry.Name()] = searched[entry.Name()] || len(data) > 8192
				for _, secret := range secrets {
					if bytes.Contains(data, []byte(secret)) {
						found[secret] = true
					}
				}
			}
		}
		path := filepath.Join(folder, "store")
		index := func(rebuild bool) {
			atTheLast := func(at mqdb.Progress) {
				if at.Files == at.TotalFiles {
					search()
				}
			}
			_, err := mqdb.Index(t.Context(), path, []string{docs}, mqdb.IndexOptions{Rebuild: rebuild, Observer: mqdb.Observer{Progress: atTheLast}}, options)
			succeed(t, err)
			search()
		}
		index(false)
		// From here on it is the store that keeps itself encrypted.
		encrypted := options.Encrypt
		options.Encrypt = false
		db := openWith(t, path, options)
		succeed(t, failureOf(t.Context(), db, "CREATE TABLE dingotable (v TEXT)"), failureOf(t.Context(), db, "INSERT INTO dingotable VALUES ('numbatvalue')"))
		succeed(t, db.Save(t.Context(), path+"-saved"), mqdb.Backup(t.Context(), path, path+"-backup", options))
		search()
		_, _, err := mqdb.Vacuum(t.Context(), path, options)
		succeed(t, err)
		search()
		index(true)
		for _, name := range []string{"store", "store.tmp", "store.wal", "store-saved", "store-backup"} {
			if !searched[name] {
				t.Errorf("encrypted %v: %s was never there to search", encrypted, name)
			}
		}
		if encrypted && len(found) > 0 || !encrypted && len(found) < len(secrets) {
			t.Errorf("encrypted %v: found %v", encrypted, found)
		}
	}
}

func TestEachRefusalOfAPassphraseHasItsError(t *testing.T) {
	path, errVault := savedWith(t, keyed("right")), errors.New("the vault is closed")
	failing := mqdb.Options{Passphrase: func(string, bool) (string, error) { return "", errVault }}
	for _, c := range []struct {
		options mqdb.Options
		want    error
	}{
		{mqdb.Options{}, mqdb.ErrNoPassphrase}, {keyed(""), mqdb.ErrNoPassphrase}, {failing, mqdb.ErrNoPassphrase}, {failing, errVault},
		{keyed("wrong"), mqdb.ErrWrongPassphrase},
	} {
		_, openErr := mqdb.Open(path, c.options)
		_, indexErr := mqdb.Index(t.Context(), path, []string{"README.md"}, mqdb.IndexOptions{Rebuild: true}, c.options)
		for _, err := range []error{openErr, indexErr, mqdb.Rekey(t.Context(), path, c.options)} {
			if !errors.Is(err, c.want) || errors.Is(err, mqdb.ErrDamaged) {
				t.Errorf("got %v, want %v", err, c.want)
			}
		}
	}
	openWith(t, savedWith(t, failing), failing)
}

func TestThePassphraseIsAskedForOnce(t *testing.T) {
	path, asked := savedWith(t, keyed("secret")), 0
	db := openWith(t, path, mqdb.Options{Passphrase: func(string, bool) (string, error) {
		asked++
		return "secret", nil
	}})
	succeed(t, failureOf(t.Context(), db, "CREATE TABLE t (n INT)"))
	_, _, err := mqdb.Vacuum(t.Context(), path, keyed("secret"))
	if succeed(t, err, failureOf(t.Context(), db, "INSERT INTO t VALUES (1)")); asked != 1 {
		t.Errorf("it was asked for %d times", asked)
	}
}

func TestADatabaseThatOutlivesItsKeySaysSo(t *testing.T) {
	for _, options := range []mqdb.Options{{}, keyed("old")} {
		path := savedWith(t, options)
		db := openWith(t, path, options)
		succeed(t, failureOf(t.Context(), db, "CREATE TABLE t AS SELECT 7 AS n"), mqdb.Rekey(t.Context(), path, keyed("old", "new")))
		for _, query := range []string{"SELECT * FROM blocks", "INSERT INTO t VALUES (8)"} {
			if err := failureOf(t.Context(), db, query); !errors.Is(err, mqdb.ErrRekeyed) {
				t.Errorf("%s: got %v", query, err)
			}
		}
		const query = "SELECT n, content FROM t, blocks"
		if got, want := printedRows(t, openWith(t, path, keyed("new")), query), printedRows(t, openEmpty(t, mqdb.Options{}), "SELECT 7, 'Title'"); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestAPlainStoreCannotTakeAnEncryptedOnesPlace(t *testing.T) {
	path := savedWith(t, keyed("secret"))
	options := keyed("secret")
	options.Encrypt = false
	db := openWith(t, path, options)
	succeed(t, os.Rename(savedWith(t, mqdb.Options{}), path))
	if err := failureOf(t.Context(), db, "CREATE TABLE t (n INT)"); !errors.Is(err, mqdb.ErrRekeyed) {
		t.Errorf("got %v", err)
	}
}

func TestReadersOfAnEncryptedStoreMeetNoTornPage(t *testing.T) {
	path := savedWith(t, keyed("secret"))
	reader, done := openWith(t, path, keyed("secret")), make(chan struct{})
	var reading sync.WaitGroup
	reading.Go(func() {
		for {
			select {
			case <-done:
				return
			default:
			}
			if err := failureOf(t.Context(), reader, "SELECT content FROM blocks"); err != nil {
				t.Error(err)
				return
			}
		}
	})
	defer reading.Wait()
	defer close(done)
	// Each run commits, and then checkpoints over pages 0 and 1.
	doc := filepath.Join(t.TempDir(), "b.md")
	for i := range 40 {
		succeed(t, os.WriteFile(doc, slices.Repeat([]byte("word "), i+1), 0o644))
		_, err := mqdb.Index(t.Context(), path, []string{doc}, mqdb.IndexOptions{}, keyed("secret"))
		succeed(t, err)
	}
}
