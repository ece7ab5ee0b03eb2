package cli

import (
	"os"
	"runtime"
	"runtime/debug"
)

// firstGCPercent moves the first collection from a heap of 4 MB to one of 24 MB.
const firstGCPercent = 600

// delayFirstGC lets a short query end without a collection, which would cost
// about a quarter of its time. Longer work goes on at the usual pace, so that
// its memory does not grow.
func delayFirstGC() {
	if os.Getenv("GOGC") != "" {
		return
	}
	usual := debug.SetGCPercent(firstGCPercent)
	// The first collection finds this object dead. Holding a pointer keeps it
	// from sharing its memory with a live one.
	runtime.AddCleanup(new(*byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
}
