//go:build unix

package main

import (
	"os/exec"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"
)

func BenchmarkSweepMemory(b *testing.B) {
	binary := build(b)
	peak := func(steps string) float64 {
		cmd := exec.Command(binary, "sweep", "mg1", "--over", "lambda=0.1..0.9", "--steps", steps, "E[T]")
		require.NoError(b, cmd.Run())
		return float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)
	}
	var long, short float64
	for b.Loop() {
		long, short = long+peak("2000000"), short+peak("200000")
	}
	b.ReportMetric(long/short, "peak-at-10x-steps")
}
