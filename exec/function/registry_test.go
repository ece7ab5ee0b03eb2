package function

import (
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"
	"unicode/utf8"

	"pgregory.net/rapid"

	"mqdb/internal/jsontext"
	"mqdb/internal/vec"
)

func TestEveryNameHasOneFunction(t *testing.T) {
	for _, f := range library() {
		for _, name := range append([]string{f.Name}, f.Aliases...) {
			if Lookup(name) != f {
				t.Errorf("%s is registered twice", name)
			}
		}
		if (f.Usage == "") != (f.Help == "") {
			t.Errorf("%s needs both a usage and a line of help", f.Name)
		}
	}
}

func awkwardValues() []vec.Value {
	values := []vec.Value{
		vec.NullValue(vec.Null), vec.NullValue(vec.Text), vec.NullValue(vec.JSON), vec.BoolValue(true),
		{Type: vec.Date, Int: -719_528}, {Type: vec.Date, Int: 2_932_896}, {Type: vec.DateTime, Int: -1}, {Type: vec.Timestamp},
		{Type: vec.JSON, Text: `{"a":[1,null]}`}, {Type: vec.JSON, Text: `"é"`}, {Type: vec.JSON, Text: `2`},
	}
	values = append(values, vec.Value{Type: vec.Blob, Text: "\xff\x00ab"}, vec.Value{Type: vec.UUID, Text: strings.Repeat("\xff", 16)},
		vec.Value{Type: vec.EmbeddingOf(1), Text: "\x00\x00\x80\xbf"}, vec.NullValue(vec.DecimalOf(38, 38)))
	for _, digits := range []string{"-2.50", strings.Repeat("9", 38)} {
		exact, _ := ExactValue(digits)
		values = append(values, exact)
	}
	for _, n := range []int64{0, 1, -1, 3, 1 << 40, math.MaxInt64, math.MinInt64} {
		values = append(values, vec.IntValue(n))
	}
	for _, f := range []float64{0.5, -2, 1e300, math.Inf(1)} {
		values = append(values, vec.FloatValue(f))
	}
	for _, s := range []string{"", "é", "aéa", "$.a[0]", "$..*", "[1]", "%5s%d", "%Y", "(a)|", `\1`, "g", "month", "-1 day", "unixepoch", "2024-02-29"} {
		values = append(values, vec.TextValue(s))
	}
	return values
}

// callOn runs a scalar function on one row, telling it the arguments beforehand or not.
func callOn(f *Function, values []vec.Value, constant bool) (result vec.Value, err error) {
	args, cast := make([]Argument, len(values)), make([]vec.Value, len(values))
	for i := range values {
		if args[i].Type = values[i].Type; constant {
			args[i].Constant = &values[i]
		}
	}
	err = vec.Guard(func() error {
		overload, err := f.Resolve(args)
		for i := 0; i < len(values) && err == nil; i++ {
			cast[i], err = CastValue(values[i], overload.Params[i])
		}
		if err == nil {
			result, err = overload.Kernel.Once(vec.Heap(vec.NewBudget(1<<20)), cast...)
		}
		if err == nil && result.Type != overload.Result {
			panic("the result is not of the promised type")
		}
		return err
	})
	return result, err
}

func wellFormed(v vec.Value) bool {
	if v.Type == vec.JSON && !v.Null {
		compact, err := jsontext.AppendCompact(nil, v.Text)
		return err == nil && string(compact) == v.Text
	}
	if width := v.Type.Width(); width > 0 && !v.Null {
		return len(v.Text) == width
	}
	return (v.Type == vec.Blob || utf8.ValidString(v.Text)) && !math.IsNaN(v.Float)
}

func TestScalarsSurviveAwkwardArguments(t *testing.T) {
	calls := rapid.SliceOfN(rapid.SampledFrom(awkwardValues()), 0, 4)
	for _, f := range Documented() {
		if f.Family == Aggregates || f.Family == Windows || f.Family == Tables {
			continue
		}
		for seed := range 1000 {
			values := calls.Example(seed)
			prepared, preparedErr := callOn(f, values, true)
			plain, plainErr := callOn(f, values, false)
			if err := errors.Join(preparedErr, plainErr); errors.Is(err, vec.ErrInternal) {
				t.Fatalf("%s%+v: %v", f.Name, values, err)
			}
			if preparedErr == nil && !wellFormed(prepared) {
				t.Fatalf("%s%+v = %+v", f.Name, values, prepared)
			}
			// What a function of time takes and gives may depend on its constants, and so may the scale of a rounded DECIMAL.
			typeVaries := f.Family == "time" || prepared.Type.IsDecimal() && prepared.Type != plain.Type
			if preparedErr == nil && !f.Volatile && !typeVaries && (plainErr != nil || !reflect.DeepEqual(plain, prepared)) {
				t.Fatalf("%s%+v = %+v with constants, and %+v, %v without", f.Name, values, prepared, plain, plainErr)
			}
		}
	}
}

func resolved(t testing.TB, name string, args ...Argument) Kernel {
	t.Helper()
	overload, err := Lookup(name).Resolve(args)
	if err != nil {
		t.Fatal(err)
	}
	return overload.Kernel
}

// columnCall returns a call of a function on a full batch of one value, and on constants.
func columnCall(t testing.TB, name string, row vec.Value, constants ...vec.Value) func() {
	args, vectors := []Argument{{Type: row.Type}}, []*vec.Vector{vec.Repeat(nil, row, vec.BatchSize).Retain(nil)}
	for i := range constants {
		args = append(args, Argument{Type: constants[i].Type, Constant: &constants[i]})
		vectors = append(vectors, vec.Repeat(nil, constants[i], vec.BatchSize))
	}
	kernel, a := resolved(t, name, args...), vec.NewArena(nil)
	t.Cleanup(a.Close)
	return func() {
		defer a.Release(a.Mark())
		if _, err := kernel(a, vec.BatchSize, vectors); err != nil {
			t.Fatal(err)
		}
	}
}

var listItem = vec.Value{Type: vec.JSON, Text: `{"ordered":false,"level":2,"checked":null}`}

func TestKernelsDoNotAllocateForEachRow(t *testing.T) {
	text, date := vec.TextValue, vec.Value{Type: vec.DateTime, Int: 1e15}
	long := text("a text that is too long, at over thirty-two bytes, for a buffer on the stack")
	wide, _ := ExactValue("12345678901234567890.125")
	for name, args := range map[string][]vec.Value{
		"+": {wide, wide}, "/": {wide, wide}, "round": {wide}, "unhex": {text("abcd")}, "vec_dot": {text("[1, 2]"), text("[3, 4]")},
		"as jsonb":     {listItem},
		"json_extract": {listItem, text("$.level")}, "json_keys": {listItem}, "json_set": {listItem, text("$.a"), long},
		"json_valid": {text(`{"a": "\u00e9"}`)}, "json_contains": {listItem, text(`{"level":2}`)}, "typeof": {listItem},
		"split_part": {long, text(" "), vec.IntValue(3)}, "trim": {long, text("aé")}, "replace": {long, text("a"), text("bb")},
		"lpad": {long, vec.IntValue(99)}, "md5": {long}, "printf": {text("%5d %.2f"), vec.IntValue(1), vec.FloatValue(2)},
		"strftime": {date, text("%F %A")}, "strptime": {text("1 May 2024"), text("%d %b %Y")}, "date": {date, text("+1 month")},
	} {
		if count := testing.AllocsPerRun(2, columnCall(t, name, args[0], args[1:]...)); count > 100 {
			t.Errorf("%s allocates %v times for a batch", name, count)
		}
	}
}

func BenchmarkJSONExtract(b *testing.B) {
	call := columnCall(b, "json_extract", listItem, vec.TextValue("$.level"))
	b.SetBytes(int64(len(listItem.Text)) * vec.BatchSize)
	for b.Loop() {
		call()
	}
}
