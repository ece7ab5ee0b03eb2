package simd

import (
	"bytes"
	"strings"
	"testing"
	"unicode/utf8"

	"pgregory.net/rapid"
)

func TestByteSumAgreesWithALoop(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		b := bytes.Repeat(rapid.SliceOf(rapid.Byte()).Draw(t, "bytes"), rapid.IntRange(1, 300).Draw(t, "times"))
		var want uint32
		for _, c := range b {
			want += uint32(c)
		}
		if got, twin := ByteSum(b), byteSumPortable(b); got != want || twin != want {
			t.Fatalf("got %d, portable %d, want %d", got, twin, want)
		}
	})
}

func TestRuneCountAgreesWithTheLibrary(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.StringN(100, 200, -1).Draw(t, "text")
		for start := range text {
			s := text[start:]
			want := utf8.RuneCountInString(s)
			if got, twin := RuneCount(s), runeCountPortable(s); got != want || twin != want {
				t.Fatalf("%q: got %d, portable %d, want %d", s, got, twin, want)
			}
		}
	})
}

func lowerASCII(s string) string {
	b := []byte(s)
	for i, c := range b {
		if 'A' <= c && c <= 'Z' {
			b[i] += 'a' - 'A'
		}
	}
	return string(b)
}

func TestIndexFoldAgreesWithTheLibrary(t *testing.T) {
	// Each pair differs only in bit 5, and only the letters may match.
	alphabet := rapid.SampledFrom([]rune("aAzZ@`[{éÉ"))
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.StringOfN(alphabet, 100, 200, -1).Draw(t, "text")
		start := rapid.IntRange(0, len(text)).Draw(t, "start")
		size := rapid.IntRange(0, min(40, len(text)-start)).Draw(t, "size")
		needle := lowerASCII(text[start : start+size])
		for end := range len(text) + 1 {
			s := text[:end]
			want := strings.Index(lowerASCII(s), needle)
			if got, twin := IndexFold(s, needle), indexFoldPortable(s, needle); got != want || twin != want {
				t.Fatalf("%q in %q: got %d, portable %d, want %d", needle, s, got, twin, want)
			}
		}
	})
}

func BenchmarkKernels(b *testing.B) {
	text := strings.Repeat("The déjà vu of a Deprecation notice, repeated. ", 175)
	raw := []byte(text)
	for name, kernel := range map[string]func(){
		"ByteSum":   func() { ByteSum(raw) },
		"RuneCount": func() { RuneCount(text) },
		"IndexFold": func() { IndexFold(text, "deprecated") },
	} {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				kernel()
			}
		})
	}
}
