package store

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"mqdb/internal/store/catalog"
	"mqdb/internal/table/col"
	"mqdb/internal/vec"
	"mqdb/internal/vfs/crashfs"
	"mqdb/pagefile"
)

// contents returns a line for each block, each row of a user's table, and each view.
func contents(t failer, s *Snapshot) (lines []string) {
	t.Helper()
	add := func(name string, rows []row, err error) {
		check(t, err)
		for _, r := range rows {
			lines = append(lines, fmt.Sprint(name, ": ", r[0].Int, " ", r[1].Text))
		}
	}
	rows, err := query(s.Blocks(), []int{col.DocumentID, col.Content}, nil)
	add("blocks", rows, err)
	for _, entry := range s.Catalog().Entries() {
		if entry.View != nil {
			lines = append(lines, entry.Name+": "+entry.View.Definition)
		} else if entry.Table != nil {
			rows, err := query(entry.Table, []int{0, 1}, nil)
			add(entry.Name, rows, err)
		}
	}
	return lines
}

// withNote returns a catalog with one more row in the table notes, which it makes if need be.
func withNote(c *catalog.Catalog, id int64, text string) (*catalog.Catalog, error) {
	change := &catalog.Change{Catalog: c, Interrupted: func() error { return nil }}
	if change.Table("notes") == nil {
		key := catalog.NewColumn("id", catalog.Type{Name: "INT", Held: vec.Int, Bits: 32})
		key.NotNull = true
		err := change.Create("notes", catalog.Schema{
			Columns: []catalog.Column{key, catalog.NewColumn("body", catalog.TypeOf(vec.Text))},
			Indexes: []catalog.Index{{Name: "PRIMARY", Kind: catalog.Primary, Columns: []int{0}}},
		}, false)
		if err != nil {
			return nil, err
		}
	}
	if err := change.Insert("notes", []*vec.Vector{vec.Repeat(nil, vec.IntValue(id), 1), vec.Repeat(nil, vec.TextValue(text), 1)}); err != nil {
		return nil, err
	}
	return change.Finish()
}

func insertNote(s *Store, id int64, text string) error {
	return edit(s, func(w *Writer) error {
		c, err := withNote(w.base.catalog, id, text)
		if err != nil {
			return err
		}
		return w.SetTables(c)
	})
}

// step is one thing that a program does to a store.
type step struct {
	name string
	run  func(*Store) error
}

func lifeOfAStore() []step {
	docs := corpus(5, 0, 30, 400, 3, 8)
	insert := func(id int64) step {
		return step{"insert", func(s *Store) error { return insertNote(s, id, strings.Repeat("x", 3000*int(id))) }}
	}
	checkpoint := step{"checkpoint", (*Store).Close}
	return []step{
		{"first index", func(s *Store) error { return edit(s, adding(docs[:3]...)) }},
		insert(1),
		{"index", func(s *Store) error {
			return edit(s, func(w *Writer) error { return errors.Join(w.Remove(0), w.Replace(2, docs[3], 0), w.Add(docs[4], 0)) })
		}},
		insert(2),
		checkpoint,
		insert(3),
		{"index into freed pages", func(s *Store) error { return edit(s, func(w *Writer) error { return w.Replace(2, docs[5], 0) }) }},
		{"vacuum", func(s *Store) error {
			_, _, err := s.Vacuum(context.Background())
			return err
		}},
		insert(4),
		checkpoint,
	}
}

// runOfSmallCommits is long enough for the log to be padded, and for the padding to run out.
func runOfSmallCommits() []step {
	steps := []step{{"first index", func(s *Store) error { return edit(s, adding(corpus(1, 3)...)) }}}
	for id := range int64(16) {
		steps = append(steps, step{"insert", func(s *Store) error { return insertNote(s, id, "x") }})
	}
	return steps
}

const crashPath = "store"

func storeOn(system *crashfs.FS) *Store { return New(crashPath, Options{FS: system}) }

// stateOn returns what a store holds, having checked it.
func stateOn(t *testing.T, system *crashfs.FS) string {
	t.Helper()
	return checkAndClose(t, storeOn(system), "")
}

// checkAndClose returns what a store holds after a prefix, or that there is none.
func checkAndClose(t *testing.T, s *Store, prefix string) string {
	t.Helper()
	defer s.Close()
	snapshot, release, err := s.Snapshot(t.Context())
	if errors.Is(err, fs.ErrNotExist) {
		return "no store"
	}
	check(t, err)
	defer release()
	faults, err := s.Check(t.Context())
	check(t, errors.Join(append(faults, err)...))
	return prefix + strings.Join(contents(t, snapshot), "\n")
}

// statesOf returns the state before each step, and after the last, when nothing fails.
func statesOf(t *testing.T, steps []step) []string {
	system := crashfs.New()
	states, s := []string{stateOn(t, system)}, storeOn(system)
	for _, step := range steps {
		check(t, step.run(s))
		states = append(states, stateOn(t, system))
	}
	return states
}

// recoverOn is what the next writer does.
func recoverOn(system *crashfs.FS) error {
	s := storeOn(system)
	return errors.Join(s.Update(context.Background(), EditOrCreate, func(*Tx) error { return nil }), s.Close())
}

// TestEveryCrashLeavesTheOldOrTheNewState stops a program at each write, sync,
// rename and so on in turn, and then also the recovery from that.
func TestEveryCrashLeavesTheOldOrTheNewState(t *testing.T) {
	t.Run("one of each change", func(t *testing.T) { crashAtEachChange(t, lifeOfAStore(), 5) })
	t.Run("small commits", func(t *testing.T) { crashAtEachChange(t, runOfSmallCommits(), 2) })
}

func crashAtEachChange(t *testing.T, steps []step, leastChangesEach int) {
	states, random := statesOf(t, steps), rand.New(rand.NewPCG(5, 5))
	for at := 1; ; at++ {
		system := crashfs.New()
		system.FailAt(at, true)
		s, done := storeOn(system), 0
		for done < len(steps) && steps[done].run(s) == nil {
			if done++; system.Failed() {
				break
			}
		}
		if !system.Failed() {
			if at < leastChangesEach*len(steps) {
				t.Errorf("only %d changes were made", at)
			}
			return
		}
		allowed := states[done:min(done+2, len(states))]
		for i, after := range []*crashfs.FS{
			system.Restarted(), system.AfterPowerLoss(random, 0), system.AfterPowerLoss(random, 0.5), system.AfterPowerLoss(random, 0.995),
		} {
			state := stateOn(t, after)
			if !slices.Contains(allowed, state) {
				t.Fatalf("crash %d, kind %d, after %d steps: the store is in state %d", at, i, done, slices.Index(states, state))
			}
			switch i {
			case 0:
				// What a killed process left unsynced may still be lost.
				crashRecovery(t, after, allowed, random)
			case 2:
				crashRecovery(t, after, []string{state}, random)
			}
		}
	}
}

func crashRecovery(t *testing.T, crashed *crashfs.FS, allowed []string, random *rand.Rand) {
	t.Helper()
	for at := 1; ; at++ {
		system := crashed.Restarted()
		system.FailAt(at, true)
		err := recoverOn(system)
		if !slices.Contains(allowed, stateOn(t, system.AfterPowerLoss(random, 0.5))) {
			t.Fatalf("a crash at change %d of recovery changed the store", at)
		}
		if !system.Failed() {
			if check(t, err); slices.Contains(system.Names(), crashPath+".wal") {
				t.Fatal("recovery left the log")
			}
			return
		}
	}
}

// TestAProgramCanGoOnAfterAnyFailure fails each change in turn, as a full disk would, and repeats the step.
func TestAProgramCanGoOnAfterAnyFailure(t *testing.T) {
	t.Run("one of each change", func(t *testing.T) { failEachChange(t, lifeOfAStore()) })
	t.Run("small commits", func(t *testing.T) { failEachChange(t, runOfSmallCommits()) })
}

func failEachChange(t *testing.T, steps []step) {
	states, random := statesOf(t, steps), rand.New(rand.NewPCG(6, 6))
	for at, failed := 1, true; failed; at++ {
		system := crashfs.New()
		system.FailAt(at, false)
		s := storeOn(system)
		for i, step := range steps {
			err := step.run(s)
			if errors.Is(err, pagefile.ErrInDoubt) && stateOn(t, system) == states[i+1] {
				continue
			}
			if err != nil {
				if !strings.Contains(err.Error(), crashfs.ErrInjected.Error()) || stateOn(t, system) != states[i] {
					t.Fatalf("failure %d, in %s: the store changed, or the error is another: %v", at, step.name, err)
				}
				check(t, step.run(s))
			}
			// A step that only checkpoints promises nothing about a commit that was in doubt.
			if system.Failed() && states[i+1] != states[i] && stateOn(t, system.AfterPowerLoss(random, 0.3)) != states[i+1] {
				t.Fatalf("failure %d: %s was acknowledged, and is not durable", at, step.name)
			}
		}
		failed = system.Failed()
	}
}
