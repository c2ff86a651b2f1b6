package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// tuneCollector lets a small heap grow fivefold between collections, so that a
// short run has none and a sweep has few. A large heap only doubles, as usual.
func tuneCollector() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(400)
		afterCollection(watchHeap)
	}
}

func watchHeap() {
	const large = 48 << 20
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	if metrics.Read(live); live[0].Value.Uint64() < large {
		afterCollection(watchHeap)
	} else {
		debug.SetGCPercent(100)
	}
}

func afterCollection(f func()) {
	runtime.AddCleanup(new([64]byte), func(f func()) { f() }, f)
}
