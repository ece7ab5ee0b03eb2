package jsontext

import (
	"encoding/json"
	"fmt"
	"reflect"
	"strings"
	"testing"
	"unicode/utf8"

	"pgregory.net/rapid"
)

func decode(text string) (value any) {
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	if err := decoder.Decode(&value); err != nil {
		return err
	}
	return value
}

func trees(depth int) *rapid.Generator[any] {
	texts := rapid.StringOfN(rapid.RuneFrom([]rune("a\"\\,:}]<é\x7f\n😀")), 0, 3, -1)
	leaves := rapid.OneOf(rapid.Just[any](nil), rapid.Bool().AsAny(), rapid.Int().AsAny(), rapid.Float64().AsAny(), texts.AsAny())
	if depth == 0 {
		return leaves
	}
	inner := trees(depth - 1)
	return rapid.OneOf(rapid.MapOfN(texts, inner, 0, 4).AsAny(), rapid.SliceOfN(inner, 0, 4).AsAny(), leaves)
}

// walk visits every part of a decoded value with its path.
func walk(path string, value any, visit func(path string, value any)) {
	visit(path, value)
	switch value := value.(type) {
	case map[string]any:
		for key, part := range value {
			quoted, _ := json.Marshal(key)
			walk(path+"."+string(quoted), part, visit)
		}
	case []any:
		for i, part := range value {
			walk(fmt.Sprintf("%s[%d]", path, i-i%2*len(value)), part, visit)
		}
	}
}

func TestPathsAgreeWithEncodingJSON(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		indented, _ := json.MarshalIndent(trees(3).Draw(t, "value"), "", "\t")
		compact, err := AppendCompact(nil, string(indented))
		if err != nil {
			t.Fatal(err)
		}
		whole, parts := string(compact), 0
		walk("$", decode(string(indented)), func(text string, want any) {
			path, err := ParsePath(text)
			if got := path.Find(whole); err != nil || !reflect.DeepEqual(decode(got), want) {
				t.Fatalf("%s of %s is %s (%v)", text, whole, got, err)
			}
			if changed := string(path.AppendSet(nil, whole, "[7]")); !json.Valid([]byte(changed)) || path.Find(changed) != "[7]" {
				t.Fatalf("setting %s of %s gives %s", text, whole, changed)
			}
			if rest := path.AppendRemoved(nil, whole); text != "$" && (!json.Valid(rest) || !Contains(whole, string(rest))) {
				t.Fatalf("removing %s of %s gives %s", text, whole, rest)
			}
			parts++
		})
		if all, _ := ParsePath("$..*"); len(all.FindAll(nil, whole)) != parts-1 {
			t.Fatalf("%s has %d parts inside, not %q", whole, parts-1, all.FindAll(nil, whole))
		}
	})
}

func TestNestingIsLimited(t *testing.T) {
	for depth, want := range map[int]bool{maxDepth: true, maxDepth + 1: false} {
		if _, got := Valid(nil, strings.Repeat("[", depth)+strings.Repeat("]", depth)); got != want {
			t.Errorf("%d levels: valid is %v", depth, got)
		}
	}
}

func FuzzCompact(f *testing.F) {
	f.Add(` {"a\u00e9\/": [1, -0.5e+3, true, null, "\ud83d\ude00\ud83d"], "": {}} `)
	f.Add(`[01, "\x"`)
	f.Fuzz(func(t *testing.T, text string) {
		if !utf8.ValidString(text) || len(text) > maxDepth {
			return
		}
		compact, err := AppendCompact(nil, text)
		if (err == nil) != json.Valid([]byte(text)) {
			t.Fatalf("%q: %v", text, err)
		}
		if again, _ := AppendCompact(nil, string(compact)); err == nil && (string(again) != string(compact) || !reflect.DeepEqual(decode(text), decode(string(again)))) {
			t.Fatalf("%q becomes %q and then %q", text, compact, again)
		}
	})
}

func FuzzPath(f *testing.F) {
	f.Add(`$.a[#-1]."b"['c']`, `{"a":[{"b":{"c":1}}]}`)
	f.Add(`$[?(@.a[0] > 1 && !(@.b == 'x' || $[0]))]['a',"b"][::2]`, `[{"a":[2,3,4]}]`)
	f.Add(`$..a[1:].*`, `[{"a":[1,{"b":2}]}]`)
	f.Fuzz(func(t *testing.T, text, document string) {
		path, err := ParsePath(text)
		compact, invalid := AppendCompact(nil, document)
		if err != nil || invalid != nil {
			return
		}
		results := path.FindAll(nil, string(compact))
		if !path.Many() {
			results = append(results, string(path.AppendSet(nil, string(compact), "1")))
			if rest := path.AppendRemoved(nil, string(compact)); len(rest) > 0 {
				results = append(results, string(rest))
			}
		}
		for _, result := range results {
			if !json.Valid([]byte(result)) {
				t.Fatalf("%q on %s gives %q", text, compact, result)
			}
		}
	})
}
