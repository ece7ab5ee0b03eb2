package cli

import (
	"testing"
	"time"
)

func TestParseSize(t *testing.T) {
	for text, want := range map[string]int64{
		"4096": 4096, "10B": 10, "2k": 2 << 10, "512MB": 512 << 20, "1.5 GiB": 3 << 29, "1TB": 1 << 40,
		"": 0, "MB": 0, "0": 0, "-1MB": 0, "1BM": 0, "NaN": 0, "Inf": 0, "1e30": 0, "12 parsecs": 0,
	} {
		if got, err := parseSize(text); got != want || (err != nil) != (want == 0) {
			t.Errorf("%q: got %d, %v; want %d", text, got, err, want)
		}
	}
}

func TestParseTimeout(t *testing.T) {
	for text, want := range map[string]time.Duration{
		"30": 30 * time.Second, "0.5": 500 * time.Millisecond, "2m": 2 * time.Minute, "-1": 0, "soon": 0,
	} {
		if got, err := parseTimeout(text); got != want || (err != nil) != (want == 0) {
			t.Errorf("%q: got %v, %v; want %v", text, got, err, want)
		}
	}
}
