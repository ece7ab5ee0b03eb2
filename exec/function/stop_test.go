package function

import (
	"errors"
	"testing"

	"mqdb/internal/vec"
)

// One row of these can take long, so they may not leave stopping to the executor.
func TestKernelsHeedAStop(t *testing.T) {
	cause, budget := errors.New("enough"), vec.NewBudget(1<<20)
	budget.Stop(cause)
	for name, texts := range map[string][]string{
		"like": {"aab", "%a_b%", ""}, "regexp_like": {"aab", "a*b"}, "regexp_replace": {"aab", "a*b", "c"},
	} {
		var args []Argument
		var values []vec.Value
		for _, text := range texts {
			value := vec.TextValue(text)
			args, values = append(args, Argument{Type: vec.Text, Constant: &value}), append(values, value)
		}
		overload, err := Lookup(name).Resolve(args)
		if err != nil {
			t.Fatal(err)
		}
		err = vec.Guard(func() error {
			_, err := overload.Kernel.Once(vec.Heap(budget), values...)
			return err
		})
		if !errors.Is(err, cause) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
