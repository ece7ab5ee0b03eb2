package suggest_test

import (
	"testing"

	"mqdb/internal/suggest"
)

func TestNearest(t *testing.T) {
	known := []string{"id", "content", "block_type", "length", "lang", "Straße"}
	for typed, want := range map[string]string{
		"contnet": "content", "LENGHT": "length", "type": "block_type", "lng": "lang", "strase": "Straße",
		"x": "", "zebra": "", "": "",
	} {
		if got := suggest.Nearest(typed, known); got != want {
			t.Errorf("Nearest(%q) = %q, want %q", typed, got, want)
		}
	}
}
