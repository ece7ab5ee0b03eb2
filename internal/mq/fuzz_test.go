package mq_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"mqdb"
	"mqdb/internal/vec"
)

const sample = "# A *b*\n\n- [x] [c](d)\n  - `e`\n\n> f\n\n|g|h|\n|-|-|\n|1|2|\n"

// survive fails if a program meets a bug, or prints what is not UTF-8.
func survive(t *testing.T, db *mqdb.DB, program string, opts mqdb.MQOptions) {
	t.Helper()
	rows, err := texts(db.MQ(t.Context(), program, opts))
	if errors.Is(err, vec.ErrInternal) || !utf8.ValidString(strings.Join(rows, "\n")) {
		t.Fatalf("%s gave %q, %v", program, rows, err)
	}
}

func FuzzProgram(f *testing.F) {
	files, _ := filepath.Glob("testdata/*.cases")
	for _, file := range files {
		cases, err := os.ReadFile(file)
		if err != nil {
			f.Fatal(err)
		}
		for line := range strings.Lines(string(cases)) {
			if line[0] > ' ' {
				f.Add(line, uint8(len(line)))
			}
		}
	}
	db := load(f, mqdb.Options{MemoryLimit: 8 << 20, Timeout: 20 * time.Millisecond}, sample)
	f.Fuzz(func(t *testing.T, program string, mode uint8) {
		survive(t, db, program, mqdb.MQOptions{Format: mqdb.MQFormat(mode % 3), NullInput: mode&12 == 4, Aggregate: mode&12 == 8, Update: mode&12 == 12})
	})
}

func TestBuiltinsSurviveAwkwardArguments(t *testing.T) {
	const prelude = `let doc = to_markdown("# é\n\n- a\n\n|a|b|\n|-|-|\n|1|") | let t = first(table::tables(doc)) | `
	awkward := []string{
		"None", "true", "0", "1", "-1", "2.5", "1e18", "-1e18", "nan()", `""`, `"é"`, `"a,b"`, `"days"`, ":s", `b"\xff"`, "[]", "[0]", "[1, 2]", "[[1], []]",
		`["a", None]`, "[{a: 1}]", "{}", "{a: [1]}", "{type: :table}", "{type: :section}", "doc", "doc[0]", "doc[1]", "t", "section::sections(doc)", "identity", "add",
	}
	db, random := load(t, mqdb.Options{MemoryLimit: testMemory}), rand.New(rand.NewPCG(1, 2))
	for _, b := range mqdb.MQBuiltins() {
		if !strings.HasSuffix(b.Usage, ")") {
			continue
		}
		for _, first := range awkward {
			calls := make([]string, 6)
			for i := range calls {
				args := []string{first}
				for range strings.Count(b.Usage, ", ") {
					args = append(args, awkward[random.IntN(len(awkward))])
				}
				calls[i] = fmt.Sprintf("to_html(%s(%s)?)?", b.Name, strings.Join(args, ", "))
			}
			survive(t, db, prelude+"["+strings.Join(calls, ", ")+"]", mqdb.MQOptions{NullInput: true})
		}
	}
}
