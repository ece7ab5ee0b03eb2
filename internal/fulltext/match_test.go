package fulltext

import (
	"errors"
	"testing"

	"mqdb/internal/vec"
)

func TestAMatcherGivesUpWhenItsStatementIsStopped(t *testing.T) {
	q := Parse(`"a b"`, Boolean)
	budget, cause := vec.NewBudget(1<<20), errors.New("stopped")
	matcher := q.NewMatcher(vec.Heap(budget))
	matcher.read("a a b a b")
	if n := matcher.occurrences(&q.items[0]); n != 2 {
		t.Errorf("found the phrase %d times, want 2", n)
	}
	budget.Stop(cause)
	err := vec.Guard(func() error {
		matcher.occurrences(&q.items[0])
		return nil
	})
	if !errors.Is(err, cause) {
		t.Errorf("got %v", err)
	}
}
