package mq

import (
	"fmt"
	"testing"

	"mqdb/internal/mq/value"
	"mqdb/internal/vec"
)

func TestWhatIsLeftToTheIndexes(t *testing.T) {
	const limit, everything = 1 << 20, "[] [] []"
	resources := Resources{Account: value.NewAccount(vec.NewBudget(limit), limit)}
	for program, want := range map[string]string{
		".h2 | to_text | upcase":            "[heading] [2] []",
		"def f(): 1; | .h(1, 3).depth":      "[heading] [1 3] []",
		`.code("rust")`:                     "[code] [] [rust]",
		`select(.code_lang == "go")`:        "[code] [] [go]",
		`select(.code.lang != "go")`:        everything,
		".h2 | type":                        everything,
		".h2 | if (rand() < 0.5): self":     everything,
		"def select(c): self; | select(.h)": everything,
	} {
		q, err := Compile(program, Options{})
		if err != nil {
			t.Fatal(err)
		}
		if p := q.plan(t.Context(), resources); fmt.Sprintf("%v %v %v", p.types, p.Depths, p.Languages) != want {
			t.Errorf("%s reads %v, %v, %v; want %s", program, p.types, p.Depths, p.Languages, want)
		}
	}
}
