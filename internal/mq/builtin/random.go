package builtin

import (
	secure "crypto/rand"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"
	"unicode/utf8"

	"mqdb/internal/mq/value"
)

func randomFunctions() []entry {
	return []entry{
		{"now", "", "The seconds since 1970.", func(call) any { return seconds(time.Now()) }},
		{"rand", "", "A number from 0 up to 1.", func(call) any { return rand.Float64() }},
		{"rand_int", "min, max", "A whole number from min to max.", func(c call) any {
			if c.integer(1) < c.integer(0) {
				c.fail("min must not be above max")
			}
			return float64(c.integer(0) + rand.IntN(c.integer(1)-c.integer(0)+1))
		}},
		{"random_string", "length, characters", "Text of characters drawn from the given ones.", func(c call) any {
			size, alphabet := max(c.integer(0), 0), []rune(c.text(1))
			if len(alphabet) == 0 {
				c.fail("there are no characters to draw from")
			}
			c.ChargeEach(size, 2*utf8.UTFMax)
			return string(mapped(make([]struct{}, size), func(struct{}) rune {
				c.Step()
				return alphabet[rand.IntN(len(alphabet))]
			}))
		}},
		{"shuffle", "array", "The members in a random order.", func(c call) any { return shuffled(c.array(0)) }},
		{"sample", "array, n", "n members, none drawn twice.", func(c call) any { return clamped(shuffled(c.array(0)), 0, c.integer(1)) }},
		{"uuid", "", "The same as uuid_v4.", func(call) any { return uuid(4) }},
		{"uuid_v4", "", "A random UUID.", func(call) any { return uuid(4) }},
		{"uuid_v7", "", "A UUID that starts with the time.", func(call) any { return uuid(7) }},
	}
}

func shuffled(items value.Array) value.Array {
	items = slices.Clone(items)
	rand.Shuffle(len(items), func(i, j int) { items[i], items[j] = items[j], items[i] })
	return items
}

func uuid(version byte) string {
	var id [16]byte
	_, _ = secure.Read(id[:]) // It never fails.
	if version == 7 {
		copy(id[:], binary.BigEndian.AppendUint64(nil, uint64(time.Now().UnixMilli()))[2:])
	}
	id[6], id[8] = id[6]&0x0f|version<<4, id[8]&0x3f|0x80
	return fmt.Sprintf("%x-%x-%x-%x-%x", id[:4], id[4:6], id[6:8], id[8:10], id[10:])
}
