package main

import (
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// These benchmarks time whole processes in turn, and report ratios.

func build(b *testing.B) string {
	binary := filepath.Join(b.TempDir(), "program.exe")
	shell(b, ".", nil, "go", "build", "-o", binary, ".")
	return binary
}

// timed runs a command line whose output is thrown away.
func timed(b *testing.B, binary, line string, env ...string) time.Duration {
	cmd := exec.Command(binary, words(line)...)
	cmd.Env = append(os.Environ(), env...)
	start := time.Now()
	require.NoError(b, cmd.Run(), line)
	return time.Since(start)
}

func BenchmarkSweepOfMeans(b *testing.B) {
	const points, evals = 100_000, 20
	binary := build(b)
	for model, line := range map[string]string{
		"mg1":          "--over lambda=0.1..0.9 'E[T]'",
		"pause_resume": "--over lambda[1]=0.1..0.3 'E[T[k]]'",
	} {
		b.Run(model, func(b *testing.B) {
			var sweeping, evaluating time.Duration
			for b.Loop() {
				sweeping += timed(b, binary, "sweep "+model+" --steps 100000 "+line)
				for range evals {
					evaluating += timed(b, binary, "eval "+model+" "+words(line)[2])
				}
			}
			b.ReportMetric(float64(evaluating)/evals/(float64(sweeping)/points), "points/eval")
		})
	}
}

func BenchmarkSweepOfQuantiles(b *testing.B) {
	if runtime.NumCPU() < 2 {
		b.Skip("this needs two cores")
	}
	const line = "sweep pause_resume --over lambda[1]=0.1..0.3 --steps 200 'quantile(T[3], 0.99)'"
	binary := build(b)
	var one, two time.Duration
	for b.Loop() {
		one += timed(b, binary, line, "GOMAXPROCS=1")
		two += timed(b, binary, line, "GOMAXPROCS=2")
	}
	b.ReportMetric(float64(one)/float64(two), "speedup")
}

// BenchmarkCommand runs commands in this process, for a profile to look into.
func BenchmarkCommand(b *testing.B) {
	tuneCollector()
	for name, line := range map[string]string{
		"derive8":  "derive preemption T --set n=100 --moments 8",
		"derive4":  "derive preemption T --set n=100 --moments 4",
		"eval1000": "eval preemption T --set n=1000 --moments 4",
		"evalMG1":  "eval mg1",
		"quantile": "eval preemption 'quantile(T[3], 0.99)'",
	} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				require.Zero(b, run(words(line), nil, io.Discard, os.Stderr))
			}
		})
	}
}
