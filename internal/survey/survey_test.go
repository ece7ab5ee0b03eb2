package survey

import (
	"reflect"
	"testing"

	"mqdb/mdingest"
)

func FuzzDecode(f *testing.F) {
	sample := &Survey{
		Root: "/notes", Folders: map[string][]string{".": {"images/", "logo.png"}, "empty": {}},
		Diagnostics: []mdingest.Diagnostic{{Path: "a.md", Line: 2, Code: "binary-file", Message: "why", Skipped: true}},
	}
	if got, err := Decode(sample.Encode()); err != nil || !reflect.DeepEqual(got, sample) {
		f.Fatalf("got %+v, %v", got, err)
	}
	f.Add(sample.Encode())
	f.Fuzz(func(t *testing.T, data []byte) {
		if s, err := Decode(data); err == nil {
			if again, err := Decode(s.Encode()); err != nil || !reflect.DeepEqual(again, s) {
				t.Errorf("%+v came back as %+v, %v", s, again, err)
			}
		}
	})
}
