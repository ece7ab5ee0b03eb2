package jsontext

import "testing"

func FuzzCanonicalizer(f *testing.F) {
	for _, seed := range []string{`{"b":[{"y":1,"x":{}},[]],"\u0061":"\/","b":0}`, `"\ud800"`, `{"":null}`, `1.50`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		compact, err := AppendCompact(nil, text)
		if err != nil {
			return
		}
		var c Canonicalizer
		once := string(c.Append(nil, string(compact)))
		if valid, err := AppendCompact(nil, once); err != nil || string(valid) != once {
			t.Fatalf("%s becomes %s: %v", text, once, err)
		}
		if twice := string(c.Append(nil, once)); twice != once {
			t.Errorf("%s becomes %s, and then %s", text, once, twice)
		}
	})
}
