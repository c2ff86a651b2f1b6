package crosscheck_test

import (
	"math"
	"testing"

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
