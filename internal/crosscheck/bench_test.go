package crosscheck_test

import (
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/eval"
	"github.com/lst-compiler/lstc/internal/sim"
	"github.com/lst-compiler/lstc/models"
)

func BenchmarkSharedQueue(b *testing.B) { race(b, "hyperbolic_slowdown", "level=60", "b=199") }

func BenchmarkSRPT(b *testing.B) { race(b, "srpt", "lambda=1/4", "S=BoundedPareto(1.5, 1, 100)") }

// race sets two moments of a model, from its text on, against simulating 10 million
// of its jobs on all cores. All that the analysis allocates bounds its peak memory.
func race(b *testing.B, model string, sets ...string) {
	source, _ := models.Source(model)
	var solving, simulating time.Duration
	var before, after runtime.MemStats
	for b.Loop() {
		runtime.ReadMemStats(&before)
		start := time.Now()
		m, queries := load(b, source, sets, "E[T]", "E[T^2]")
		ev := eval.New(m)
		_, err := ev.Results(2, queries...)
		require.NoError(b, err)
		solving += time.Since(start)
		runtime.ReadMemStats(&after)

		start = time.Now()
		values := func(e *ast.Expr) (float64, error) {
			result, err := ev.Value(e)
			return result.Value, err
		}
		_, err = sim.Run(m, values, []*ast.Expr{queries[0].Expr, queries[1].Expr}, sim.Options{Jobs: 1e7})
		require.NoError(b, err)
		simulating += time.Since(start)
	}
	b.ReportMetric(float64(simulating)/float64(solving), "times-faster")
	b.ReportMetric(float64(after.TotalAlloc-before.TotalAlloc)/1e6, "MB-allocated")
}
