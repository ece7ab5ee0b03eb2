package function

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"mqdb/internal/vec"
)

func textOf(alphabet string, longest int) *rapid.Generator[string] {
	return rapid.StringOfN(rapid.RuneFrom([]rune(alphabet)), 0, longest, -1)
}

func TestLikeAgreesWithARegularExpression(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		like, none := vec.TextValue(textOf("aBÉ漢%%_", 6).Draw(rt, "pattern")), vec.TextValue("")
		rows := rapid.SliceOfN(rapid.Map(textOf("aAbéÉ漢\n", 6), vec.TextValue), 1, 40).Draw(rt, "rows")
		model := regexp.MustCompile("(?is)^" + strings.NewReplacer("%", ".*", "_", ".").Replace(like.Text) + "$")
		args := []*vec.Vector{vec.FromValues(nil, vec.Text, rows), vec.Repeat(nil, like, len(rows)), vec.Repeat(nil, none, len(rows))}
		for _, known := range []*vec.Value{&like, nil} {
			kernel := resolved(t, "like", Argument{Type: vec.Text}, Argument{vec.Text, known}, Argument{vec.Text, &none})
			got, err := kernel(nil, len(rows), args)
			for i, row := range rows {
				if err != nil || got.Ints[i] != vec.Bit(model.MatchString(row.Text)) {
					rt.Fatalf("%q LIKE %q is wrong (%v)", row.Text, like.Text, err)
				}
			}
		}
	})
}

func TestRequiredLiteralNeverHidesAMatch(t *testing.T) {
	pieces := rapid.SampledFrom([]string{"a", "b", "ab", "|", "a?", "b*", "(ab)+", "(a|b)", "(?i)", "(b){0}", "[ab]"})
	rapid.Check(t, func(t *rapid.T) {
		p, err := compilePattern(strings.Join(rapid.SliceOfN(pieces, 0, 5).Draw(t, "pattern"), ""), "")
		if text := textOf("abA", 6).Draw(t, "text"); err != nil || p.MatchString(text) && !strings.Contains(text, p.required) {
			t.Fatalf("%v matches %q without its literal (%v)", p, text, err)
		}
	})
}

func TestReducersAgreeWithSortingEachRange(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		numbers := rapid.SliceOfN(rapid.Map(rapid.IntRange(0, 9), func(n int) float64 { return float64(n) }), 0, 30).Draw(t, "numbers")
		bounds := rapid.SliceOfN(rapid.Int32Range(0, int32(len(numbers))), 8, 8)
		starts, ends := bounds.Draw(t, "starts"), bounds.Draw(t, "ends")
		if rapid.Bool().Draw(t, "as groups") {
			slices.Sort(ends)
			starts = append([]int32{0}, ends[:len(ends)-1]...)
		}
		by, rows := &vec.Vector{Type: vec.Float, Len: len(numbers), Floats: numbers}, vec.New(nil, vec.Int, len(numbers))
		for i := range rows.Ints {
			rows.Ints[i] = int64(i)
		}
		medians, _ := quantile(nil, starts, ends, []*vec.Vector{by})
		argMax, _ := Lookup("arg_max").Resolve([]Argument{{Type: vec.Int}, {Type: vec.Float}})
		leaders, _ := argMax.Reduce(nil, starts, ends, []*vec.Vector{rows, by})
		for i, start := range starts {
			median, leader := vec.NullValue(vec.Float), vec.NullValue(vec.Int)
			if start < ends[i] {
				frame := numbers[start:ends[i]]
				sorted := slices.Sorted(slices.Values(frame))
				median = vec.FloatValue((sorted[len(frame)/2] + sorted[(len(frame)-1)/2]) / 2)
				leader = vec.IntValue(int64(int(start) + slices.Index(frame, slices.Max(frame))))
			}
			if medians.Value(i) != median || leaders.Value(i) != leader {
				t.Fatalf("range %d gives %v and %v, want %v and %v", i, medians.Value(i), leaders.Value(i), median, leader)
			}
		}
	})
}
