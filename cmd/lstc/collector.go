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
		debug.SetGCPercent(smallHeapPercent)
		afterCollection(watchHeap)
	}
}

const (
	smallHeapPercent = 400
	softMemoryLimit  = 1800 << 20 // above what the largest model keeps, but below twice that
)

// putOffCollection is for work that makes little garbage, as deriving does. The
// first collection then comes at 100 MB.
func putOffCollection() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(2500)
	}
}

func watchHeap() {
	const tiny, large = 4 << 20, 48 << 20
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	if metrics.Read(live); live[0].Value.Uint64() < large {
		if live[0].Value.Uint64() > tiny {
			debug.SetGCPercent(smallHeapPercent) // which ends putOffCollection
		}
		afterCollection(watchHeap)
	} else {
		debug.SetGCPercent(100)
		if os.Getenv("GOMEMLIMIT") == "" {
			debug.SetMemoryLimit(softMemoryLimit)
		}
	}
}

func afterCollection(f func()) {
	runtime.AddCleanup(new([64]byte), func(f func()) { f() }, f)
}
