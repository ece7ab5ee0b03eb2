package cli

import (
	"context"
	"embed"
	"os"
	"strconv"

	"github.com/rogpeppe/go-internal/testscript"

	"mqdb"
)

// flip FILE OFFSET changes a bit of a file. With "type N" for the offset, it does so in each page of that type.
func flip(ts *testscript.TestScript, _ bool, args []string) {
	const pageSize = 8192
	data := []byte(ts.ReadFile(args[0]))
	number, err := strconv.Atoi(args[len(args)-1])
	ts.Check(err)
	if args[1] != "type" {
		data[number] ^= 1
	}
	for page := 0; args[1] == "type" && page < len(data); page += pageSize {
		if int(data[page]) == number {
			data[page+40] ^= 1
		}
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), data, 0o644))
}

// abandon STORE SQL runs statements, and leaves the files as a process that then died would.
func abandon(ts *testscript.TestScript, _ bool, args []string) {
	path := ts.MkAbs(args[0])
	db, err := mqdb.Open(path, mqdb.Options{Passphrase: func(string, bool) (string, error) { return ts.Getenv(passwordVariable), nil }})
	ts.Check(err)
	for _, err := range db.Script(context.Background(), args[1]) {
		ts.Check(err)
	}
	store, log := ts.ReadFile(path), ts.ReadFile(path+".wal")
	ts.Check(db.Close())
	ts.Check(os.WriteFile(path, []byte(store), 0o644))
	ts.Check(os.WriteFile(path+".wal", []byte(log), 0o644))
}

// kept NAME FILE copies a store from testdata/stores.
func kept(ts *testscript.TestScript, _ bool, args []string) {
	data, err := keptStores.ReadFile("testdata/stores/" + args[0])
	ts.Check(err)
	ts.Check(os.WriteFile(ts.MkAbs(args[1]), data, 0o644))
}

//go:embed testdata/stores
var keptStores embed.FS
