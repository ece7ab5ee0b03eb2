//go:build unix

package cli

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"strings"
	"sync"
	"testing"
	"time"

	"mqdb"
)

// The store is sound if all its documents are of one edition, and the table has each number up to its last, with its negative.
const soundness = `SELECT CASE WHEN (SELECT count(DISTINCT content) = 1 AND count(*) = 12 * 300 FROM blocks)
	AND coalesce(sum(n), 0) = 0 AND count(*) = 2 * coalesce(max(n), 0) THEN count(*) / 2 ELSE -1 END FROM t`

func committedPairs(t *testing.T, db *mqdb.DB) (pairs int64) {
	result, err := db.Query(t.Context(), soundness)
	if err == nil {
		for result.Next() {
			pairs = intAt(result.Record(), 0, 0)
		}
		err = result.Err()
	}
	if err != nil || pairs < 0 {
		t.Errorf("the store is not sound: %v", err)
	}
	return pairs
}

// TestKilledWritersLoseNothing kills real processes as they insert, index, vacuum
// and recover, while readers look on. Each insert is acknowledged by a line of output.
func TestKilledWritersLoseNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	writeEdition := func(edition int) {
		for n := range 12 {
			if err := os.WriteFile(fmt.Sprint(n, ".md"), bytes.Repeat(fmt.Appendln(nil, "# edition", edition), 300), 0o644); err != nil {
				t.Fatal(err)
			}
		}
	}
	writeEdition(0)
	if out, err := exec.Command("sh", "-ec", "mqdb index .; mqdb sql 'CREATE TABLE t (n INTEGER PRIMARY KEY)'").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	db, err := mqdb.Open(defaultStore, mqdb.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	defer readAlongside(t, db)()

	const insert = "INSERT INTO t SELECT (SELECT count(*) / 2 + 1 FROM t) * column1 FROM (VALUES (1), (-1)); SELECT 1;"
	random, lifetimes := rand.New(rand.NewPCG(9, 9)), map[string]time.Duration{}
	for round, kills := 1, 0; kills < 200 && !t.Failed(); round++ {
		args := [][]string{{"sql", "-F", "json", strings.Repeat(insert, 5)}, {"index", "."}, {"vacuum"}}[random.IntN(3)]
		if args[0] == "index" {
			writeEdition(round)
		}
		before := committedPairs(t, db)
		// Most of a process's life is its start, so the kills aim at its second half.
		out, killed, lived := runAndKill(t, args, time.Duration((0.5+random.Float64()/2)*float64(lifetimes[args[0]])))
		if killed {
			kills++
			lifetimes[args[0]] += lifetimes[args[0]] / 20
		} else {
			lifetimes[args[0]] = lived
		}
		acknowledged := int64(strings.Count(out, "}]\n"))
		if added := committedPairs(t, db) - before; added < acknowledged || added > acknowledged+1 {
			t.Errorf("round %d: %d commits were acknowledged, and %d made", round, acknowledged, added)
		}
		if faults, err := mqdb.Check(t.Context(), defaultStore, mqdb.Options{}); err != nil || faults != nil {
			t.Errorf("round %d: %v", round, errors.Join(append(faults, err)...))
		}
	}
}

// readAlongside reads through a long-lived DB and through fresh ones, until stop is called.
func readAlongside(t *testing.T, db *mqdb.DB) (stop func()) {
	done := make(chan struct{})
	var reader sync.WaitGroup
	reader.Go(func() {
		for last := int64(0); ; {
			select {
			case <-done:
				return
			case <-time.After(time.Millisecond):
			}
			fresh, err := mqdb.Open(defaultStore, mqdb.Options{CacheBytes: -1})
			if err != nil {
				t.Error(err)
				return
			}
			first, second := committedPairs(t, fresh), committedPairs(t, db)
			if fresh.Close() != nil || first < last || second < first {
				t.Errorf("readers saw %d, %d and then %d commits", last, first, second)
			}
			last = second
		}
	})
	return func() {
		close(done)
		reader.Wait()
	}
}

// runAndKill kills a command after a delay, unless that is 0.
func runAndKill(t *testing.T, args []string, delay time.Duration) (out string, killed bool, lived time.Duration) {
	var stdout, stderr strings.Builder
	command, start := exec.Command("mqdb", args...), time.Now()
	command.Stdout, command.Stderr = &stdout, &stderr
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	if delay > 0 {
		defer time.AfterFunc(delay, func() { _ = command.Process.Kill() }).Stop()
	}
	if err := command.Wait(); err != nil && command.ProcessState.Exited() {
		t.Errorf("%s: %v\n%s", args[0], err, stderr.String())
	}
	return stdout.String(), !command.ProcessState.Exited(), time.Since(start)
}
