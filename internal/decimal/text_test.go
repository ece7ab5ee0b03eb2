package decimal

import (
	"math/big"
	"strings"
	"testing"
)

// The arithmetic is checked against math/big where SQL's functions use it, in exec/function.

func FuzzScan(f *testing.F) {
	for _, seed := range []string{
		"0", "-0.005", "+.5", "1.", "12.345e1", "1E-3", "0e999", "1e38", "5e-3", ".", "1e", "1.2.3", "--1",
		strings.Repeat("9", 36) + ".995", strings.Repeat("0", 50) + "1", "0." + strings.Repeat("0", 50) + "1e51",
	} {
		f.Add(seed, uint8(2))
	}
	f.Fuzz(func(t *testing.T, text string, wanted uint8) {
		written, ok := Scan(text)
		scale := int(wanted) % (MaxDigits + 1)
		x, fits := written.At(scale)
		if !ok || max(written.exponent, -written.exponent) > 1000 {
			return
		}
		exact, ok := new(big.Rat).SetString(text)
		if !ok {
			t.Fatalf("%q is no number", text)
		}
		rounded, _ := new(big.Rat).SetString(exact.FloatString(scale))
		want := rounded.FloatString(scale)
		if digits := len(strings.TrimLeft(strings.Replace(want, ".", "", 1), "-0")); fits != (digits <= MaxDigits) {
			t.Fatalf("%q has %d digits at scale %d, and fits is %v", text, digits, scale, fits)
		}
		if got := string(FromKey(string(x.AppendKey(nil))).Append(nil, scale)); fits && got != want {
			t.Errorf("%q is %s, want %s", text, got, want)
		}
	})
}
