package crosscheck_test

import (
	"math"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/eval"
	"github.com/lst-compiler/lstc/internal/crosscheck"
	"github.com/lst-compiler/lstc/internal/sim"
	"github.com/lst-compiler/lstc/models"
	"github.com/lst-compiler/lstc/parse"
)

func load(t require.TestingT, source []byte, sets []string, texts ...string) (*ast.Model, []ast.Query) {
	m, err := parse.Model("test.lst", source, sets...)
	require.NoError(t, err)
	var queries []ast.Query
	for _, text := range texts {
		query, err := parse.Query(m, text)
		require.NoError(t, err)
		queries = append(queries, query)
	}
	return m, queries
}

func run(t require.TestingT, source string, options sim.Options, texts ...string) (*crosscheck.Report, error) {
	m, queries := load(t, []byte(source), nil, texts...)
	return crosscheck.Run(m, queries, 2, options)
}

func TestLibrary(t *testing.T) {
	for _, name := range models.Names() {
		source, _ := models.Source(name)
		if m, _ := load(t, source, nil); m.Queue != nil {
			t.Run(name, func(t *testing.T) {
				report, err := run(t, string(source), sim.Options{Jobs: 300_000, Seed: 1}, "T", "rho")
				require.NoError(t, err)
				assert.Empty(t, report.Disagreements())
				for _, row := range report.Rows {
					assert.NoError(t, row.Refusal, row.Name)
				}
			})
		}
	}
}

func TestEstimateWithoutAnalysis(t *testing.T) {
	report, err := run(t, "queue shared { arrivals 0.5; size 1; limit 1 }", sim.Options{Jobs: 200_000}, "E[T]")
	require.NoError(t, err)
	row := report.Rows[0]
	assert.ErrorContains(t, row.Refusal, "phase-type")
	assert.True(t, math.IsNaN(row.Analysis.Value))
	assert.Equal(t, sim.Unjudged, row.Verdict)
	assert.InDelta(t, 1.5, row.Estimate.Value, 2*row.Estimate.HalfWidth) // M/D/1
}

func TestUnstableQueueIsNotRun(t *testing.T) {
	_, err := run(t, "queue priority k in 1..1 { arrivals 2; run 1 }", sim.Options{Jobs: sim.MaxJobs}, "T")
	assert.ErrorIs(t, err, eval.ErrUnstable)
}

// BenchmarkSharedQueue sets two moments of a shared queue with two phases and
// limit 60 against simulating 10 million of its jobs on all cores.
func BenchmarkSharedQueue(b *testing.B) {
	source, _ := models.Source("hyperbolic_slowdown")
	var solving, simulating time.Duration
	for b.Loop() {
		start := time.Now()
		m, queries := load(b, source, []string{"level=60", "b=199"}, "E[T]", "E[T^2]")
		ev := eval.New(m)
		_, err := ev.Results(2, queries...)
		require.NoError(b, err)
		solving += time.Since(start)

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
}
