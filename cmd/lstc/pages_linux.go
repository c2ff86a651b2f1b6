package main

import (
	"runtime"
	"syscall"
)

// preferHugePages asks for huge pages where the heap will grow next. A large
// derivation otherwise spends a third of its time on page faults and their
// look-ups. The block is never touched, so it costs no memory until it is reused.
func preferHugePages() {
	if syscall.Madvise(make([]byte, 64<<20), syscall.MADV_HUGEPAGE) == nil {
		runtime.GC()
	}
}
