package crypt

import (
	"bytes"
	"errors"
	"testing"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

var cheap = Recipe{Cost: LeastCost, Salt: [16]byte{1}, Epoch: 1}

func TestAKeyIsDerivedOnceAndOpensOnlyItsOwnFiles(t *testing.T) {
	key := must(cheap.Derive("caf\u00e9"))
	header := must(key.NewFile()).Header
	if must(cheap.Derive("cafe\u0301")) != key {
		t.Error("the other spelling of é derived a key again")
	}
	if key.Unlock(header) == nil || must(cheap.Derive("cafe")).Unlock(header) != nil {
		t.Error("the proof does not tell the right passphrase from a wrong one")
	}
}

func TestAPageIsBoundToItsIDEpochAndFile(t *testing.T) {
	cipher := must(must(cheap.Derive("secret")).NewFile())
	page := []byte("the page")
	sealed, again, opened := make([]byte, len(page)+Overhead), make([]byte, len(page)+Overhead), make([]byte, len(page))
	if err := errors.Join(cipher.Seal(sealed, page, 5), cipher.Seal(again, page, 5)); err != nil || bytes.Equal(sealed, again) {
		t.Fatalf("got %v, or the same bytes twice", err)
	}
	otherEpoch, otherFile := *cipher, *cipher
	otherEpoch.Epoch++
	otherFile.File++
	if cipher.Open(opened, sealed, 6) || otherEpoch.Open(opened, sealed, 5) || otherFile.Open(opened, sealed, 5) {
		t.Error("the page opens out of its place")
	}
	if !cipher.Open(opened, sealed, 5) || !bytes.Equal(opened, page) {
		t.Errorf("got %q", opened)
	}
}

func TestAHeaderCannotAskForTooMuch(t *testing.T) {
	for cost, allowed := range map[Cost]bool{
		NewKeyCost: true, LeastCost: true, {mostMemoryKiB, mostPasses, mostLanes}: true,
		{mostMemoryKiB + 1, 1, 1}: false, {1<<32 - 1, 1, 1}: false, {8, 1, 2}: false,
		{64, 0, 1}: false, {64, mostPasses + 1, 1}: false, {64, 1, 0}: false, {4096, 1, 256}: false,
	} {
		header := Header{Recipe: Recipe{Cost: cost}}
		if got, err := DecodeHeader(header.Encode()); (err == nil) != allowed || allowed && got != header {
			t.Errorf("%v: got %v, %v", cost, got, err)
		}
	}
}

func BenchmarkCipher(b *testing.B) {
	cipher := must(must(cheap.Derive("secret")).NewFile())
	page, sealed := make([]byte, 8192), make([]byte, 8192+Overhead)
	_ = cipher.Seal(sealed, page, 1)
	for name, work := range map[string]func() bool{
		"seal": func() bool { return cipher.Seal(sealed, page, 1) == nil },
		"open": func() bool { return cipher.Open(page, sealed, 1) },
	} {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(page)))
			for b.Loop() {
				if !work() {
					b.Fatal("it failed")
				}
			}
		})
	}
}

func BenchmarkNewKey(b *testing.B) {
	for b.Loop() {
		must(NewKey("secret", 1))
	}
}
