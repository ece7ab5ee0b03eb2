package function

import (
	"crypto/rand"
	"encoding/binary"
	"encoding/hex"
	"strings"
	"sync/atomic"
	"time"

	"mqdb/internal/vec"
)

func uuidFunctions() []Function {
	return []Function{
		{
			Name: "uuid_v4", Aliases: []string{"uuid", "uuidv4", "gen_random_uuid"}, Usage: "uuid_v4()", Help: "A random UUID.",
			Volatile: true, overloads: uuids(4),
		},
		{
			Name: "uuid_v7", Aliases: []string{"uuidv7"}, Usage: "uuid_v7()", Help: "A UUID that sorts after those made before it.",
			Volatile: true, overloads: uuids(7),
		},
	}
}

// tickBits is the size of the counter that follows the milliseconds in a version 7 UUID.
const tickBits = 12

// lastTick is the milliseconds and counter of the newest version 7 UUID.
var lastTick atomic.Uint64

// claimTicks reserves n ticks in a row that are later than all before, even if the clock has gone back.
func claimTicks(n int) (first uint64) {
	for {
		last := lastTick.Load()
		first = max(last+1, uint64(time.Now().UnixMilli())<<tickBits)
		if lastTick.CompareAndSwap(last, first+uint64(n)-1) {
			return first
		}
	}
}

func uuids(version byte) []Overload {
	return []Overload{{Result: vec.UUID, Kernel: func(a *vec.Arena, n int, _ []*vec.Vector) (*vec.Vector, error) {
		out, random := vec.NewText(a, vec.UUID, n), vec.Alloc[byte](a, vec.UUIDSize*n)
		if _, err := rand.Read(random); err != nil {
			return nil, err
		}
		var tick uint64
		if version == 7 {
			tick = claimTicks(n)
		}
		for i := range n {
			id := random[vec.UUIDSize*i:][:vec.UUIDSize]
			if version == 7 {
				binary.BigEndian.PutUint64(id, tick>>tickBits<<16|tick&(1<<tickBits-1))
				tick++
			}
			id[6], id[8] = version<<4|id[6]&0x0f, 0x80|id[8]&0x3f
			out.Data = append(out.Data, id...)
			out.End()
		}
		return out.Finish(), nil
	}}}
}

// parseUUID appends the bytes of 32 hexadecimal digits, whose pairs may have hyphens between them.
func parseUUID(dst []byte, text string) (_ []byte, ok bool) {
	for i := range vec.UUIDSize {
		if i > 0 {
			text = strings.TrimPrefix(text, "-")
		}
		var err error
		if dst, err = hex.AppendDecode(dst, bytesOf(text[:min(2, len(text))])); err != nil || text == "" {
			return nil, false
		}
		text = text[2:]
	}
	return dst, text == ""
}
