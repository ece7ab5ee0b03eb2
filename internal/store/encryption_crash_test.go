package store

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"mqdb/internal/crypt"
	"mqdb/internal/vfs"
	"mqdb/internal/vfs/crashfs"
	"mqdb/pagefile"
)

func init() { crypt.NewKeyCost = crypt.LeastCost }

// keyedLife is a program's steps, in which each rekey takes the next of [passphrases].
type keyedLife struct {
	encrypt bool
	steps   func(next *string) []step
}

var passphrases = []string{"first", "second"}

func rekeyTo(next *string, passphrase string) step {
	return step{"rekey", func(s *Store) error {
		*next = passphrase
		return s.Rekey(context.Background())
	}}
}

func keyedLives() map[string]keyedLife {
	life := lifeOfAStore()
	insert := func(id int64) step { return step{"insert", func(s *Store) error { return insertNote(s, id, "keyed") }} }
	return map[string]keyedLife{
		"encrypted from the start": {true, func(*string) []step { return life }},
		// Each rekey meets a log, which must be neither lost nor left beside the new file.
		"encrypted by rekey": {false, func(next *string) []step {
			return []step{life[0], insert(101), rekeyTo(next, "first"), insert(102), rekeyTo(next, "second"), insert(103)}
		}},
	}
}

func (l keyedLife) start(system vfs.FS) (*Store, []step) {
	next := new(passphrases[0])
	encryption := pagefile.Encryption{Required: l.encrypt, Passphrase: func(string, bool) (string, error) { return *next, nil }}
	return New(crashPath, Options{FS: system, Encryption: encryption}), l.steps(next)
}

// unlockOn returns the store, and the passphrase that opens it, which is "" if it is plain or missing.
func unlockOn(t *testing.T, system vfs.FS) (s *Store, used string) {
	t.Helper()
	for _, passphrase := range passphrases {
		s = New(crashPath, Options{FS: system, Encryption: pagefile.Encryption{Passphrase: func(string, bool) (string, error) {
			used = passphrase
			return passphrase, nil
		}}})
		_, release, err := s.Snapshot(t.Context())
		if err == nil {
			release()
		}
		if !errors.Is(err, pagefile.ErrWrongPassphrase) {
			return s, used
		}
		check(t, s.Close())
	}
	t.Fatal("no passphrase opens the store")
	return nil, ""
}

// keyedStateOn returns a store's passphrase and what it holds, having checked it.
func keyedStateOn(t *testing.T, system vfs.FS) string {
	t.Helper()
	s, passphrase := unlockOn(t, system)
	return checkAndClose(t, s, passphrase+"\n")
}

func (l keyedLife) states(t *testing.T) []string {
	system := crashfs.New()
	s, steps := l.start(system)
	states := []string{keyedStateOn(t, system)}
	for _, step := range steps {
		check(t, step.run(s))
		states = append(states, keyedStateOn(t, system))
	}
	if strings.HasPrefix(states[len(steps)], "\n") {
		t.Fatal("the store ends up plain")
	}
	return states
}

func TestEveryCrashLeavesTheOldOrTheNewStateAndKey(t *testing.T) {
	for name, life := range keyedLives() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			states, random := life.states(t), rand.New(rand.NewPCG(7, 7))
			for at := 1; ; at++ {
				system := crashfs.New()
				system.FailAt(at, true)
				s, steps := life.start(system)
				done := 0
				for done < len(steps) && !system.Failed() && steps[done].run(s) == nil {
					done++
				}
				if !system.Failed() {
					if done < len(steps) || at < 5*len(steps) {
						t.Errorf("only %d steps and %d changes were made", done, at)
					}
					return
				}
				allowed := states[done:min(done+2, len(states))]
				for kind, after := range []*crashfs.FS{
					system.Restarted(), system.AfterPowerLoss(random, 0), system.AfterPowerLoss(random, 0.5), system.AfterPowerLoss(random, 0.995),
				} {
					state := keyedStateOn(t, after)
					if !slices.Contains(allowed, state) {
						t.Fatalf("crash %d, kind %d, after %d steps: the store is in state %d", at, kind, done, slices.Index(states, state))
					}
					if kind == 2 {
						crashKeyedRecovery(t, after, state, random)
					}
				}
			}
		})
	}
}

func crashKeyedRecovery(t *testing.T, crashed *crashfs.FS, state string, random *rand.Rand) {
	t.Helper()
	for at := 1; slices.Contains(crashed.Names(), crashPath+".wal"); at++ {
		system := crashed.Restarted()
		s, _ := unlockOn(t, system)
		system.FailAt(at, true)
		err := errors.Join(s.Update(t.Context(), EditOrCreate, func(*Tx) error { return nil }), s.Close())
		if keyedStateOn(t, system.AfterPowerLoss(random, 0.5)) != state {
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

// A rekey that is in doubt leaves the program unsure of its own key, and it must go on under either.
func TestAProgramCanGoOnAfterAnyFailureInRekey(t *testing.T) {
	life := keyedLives()["encrypted by rekey"]
	states := life.states(t)
	for at, failed := 1, true; failed; at++ {
		system := crashfs.New()
		system.FailAt(at, false)
		s, steps := life.start(system)
		for i, step := range steps {
			err := step.run(s)
			if err == nil || errors.Is(err, pagefile.ErrInDoubt) && keyedStateOn(t, system) == states[i+1] {
				continue
			}
			if !strings.Contains(err.Error(), crashfs.ErrInjected.Error()) || keyedStateOn(t, system) != states[i] {
				t.Fatalf("failure %d, in %s: the store changed, or the error is another: %v", at, step.name, err)
			}
			check(t, step.run(s))
		}
		if failed = system.Failed(); keyedStateOn(t, system) != states[len(steps)] {
			t.Fatalf("failure %d: the store ends up in another state", at)
		}
	}
}
