// Package crypt turns a passphrase into a key, and seals pages with it by AES-256-GCM-SIV.
package crypt

import (
	"crypto/rand"
	"crypto/sha256"
	"fmt"
	"slices"
	"sync"

	"github.com/tink-crypto/tink-go/v2/aead/subtle"
	"golang.org/x/crypto/argon2"
	"golang.org/x/text/unicode/norm"
)

// Cost is the parameters of Argon2id.
type Cost struct{ MemoryKiB, Passes, Lanes uint32 }

// NewKeyCost is the cost of each new key: RFC 9106's choice for where memory is scarce. Only tests change it.
var NewKeyCost = Cost{MemoryKiB: 64 << 10, Passes: 3, Lanes: 4}

// LeastCost is the cheapest that a header may ask for.
var LeastCost = Cost{MemoryKiB: leastKiBPerLane, Passes: 1, Lanes: 1}

// A header is read before anything can vouch for it, so what it may ask for is bounded.
const (
	leastKiBPerLane = 8
	mostMemoryKiB   = 512 << 10
	mostPasses      = 16
	mostLanes       = 16
)

func (c Cost) check() error {
	if c.Lanes < 1 || c.Lanes > mostLanes || c.Passes < 1 || c.Passes > mostPasses ||
		c.MemoryKiB < leastKiBPerLane*c.Lanes || c.MemoryKiB > mostMemoryKiB {
		return fmt.Errorf("it asks Argon2id for %d KiB, %d passes and %d lanes, and the limits are %d KiB a lane to %d KiB, 1 to %d passes and 1 to %d lanes",
			c.MemoryKiB, c.Passes, c.Lanes, leastKiBPerLane, mostMemoryKiB, mostPasses, mostLanes)
	}
	return nil
}

// Recipe is all that goes into a key but the passphrase. It is no secret.
type Recipe struct {
	Cost
	Salt [16]byte
	// Epoch counts the keys that a store has had, from 1.
	Epoch uint64
}

// Key is safe for concurrent use.
type Key struct {
	Recipe
	aead *subtle.AESGCMSIV
}

// NewKey makes a key with a salt of its own.
func NewKey(passphrase string, epoch uint64) (*Key, error) {
	recipe := Recipe{Cost: NewKeyCost, Epoch: epoch}
	if _, err := rand.Read(recipe.Salt[:]); err != nil {
		return nil, err
	}
	return recipe.Derive(passphrase)
}

// recent holds the last keys that were derived, since that is slow by design and
// a program may open one store many times. Its lock also keeps two derivations
// from taking their memory at once.
var recent struct {
	sync.Mutex
	keys []derivedKey
}

const mostRecentKeys = 16

type derivedKey struct {
	*Key
	passphraseHash [sha256.Size]byte
}

// Derive returns the key that a passphrase gives, be that the right one or not.
func (r Recipe) Derive(passphrase string) (*Key, error) {
	if err := r.check(); err != nil {
		return nil, err
	}
	// One system types é as one character, and another as two.
	secret := []byte(norm.NFC.String(passphrase))
	hash := sha256.Sum256(slices.Concat(r.Salt[:], secret))
	recent.Lock()
	defer recent.Unlock()
	for _, known := range recent.keys {
		if known.Recipe == r && known.passphraseHash == hash {
			return known.Key, nil
		}
	}
	const keySize = 32
	aead, err := subtle.NewAESGCMSIV(argon2.IDKey(secret, r.Salt[:], r.Passes, r.MemoryKiB, uint8(r.Lanes), keySize))
	if err != nil {
		return nil, err
	}
	if len(recent.keys) == mostRecentKeys {
		recent.keys = slices.Delete(recent.keys, 0, 1)
	}
	key := &Key{Recipe: r, aead: aead}
	recent.keys = append(recent.keys, derivedKey{key, hash})
	return key, nil
}
