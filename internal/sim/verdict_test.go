package sim

import (
	"math"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestMeanTwoPercentOffIsCaught(t *testing.T) {
	const comparisons = 12
	truths := []float64{0.651543347435, 1.69718693186, 3.36124971684} // the reference values
	for i, e := range load(t, threeClasses).run(1e7, 1, "E[T[1]]", "E[T[2]]", "E[T[3]]") {
		for factor, want := range map[float64]Verdict{0.98: Disagrees, 1: Agrees, 1.02: Disagrees} {
			got, _ := e.Judge(factor*truths[i], 0, comparisons)
			assert.Equal(t, want, got, "class %d, times %g", i+1, factor)
		}
	}
}

func TestDoubts(t *testing.T) {
	const replay = "queue priority k in 1..2 { arrivals 0.3; run Exp(1) when preempted { yield; replay } }"
	const heavyLast = "param S[k in 1..2] ~ [Exp(1), Pareto(2.5, 1)]\nqueue priority k in 1..2 { arrivals 0.2; run S[k] when preempted { yield } }"
	for _, c := range []struct {
		source, query string
		jobs          int64
		doubt         string
	}{
		{firstComeFirstServed("0.5", "1"), "E[T[1]]", 1000, tooShort},
		{firstComeFirstServed("0.9999", "1"), "E[T[1]]", 10_000, tooShort},
		{firstComeFirstServed("0.3", "Pareto(3.5, 1)"), "E[T[1]]", 100_000, tooHeavy},
		{firstComeFirstServed("0.3", "Pareto(3.5, 1)"), "P[T[1] > 2]", 100_000, ""},
		{firstComeFirstServed("0.05", "Coxian([0.185, 4.6e-6], [1e-6])"), "E[T[1]]", 100_000, rareSizes},
		{firstComeFirstServed("0.5", "1"), "quantile(T[1], 0.99999)", 100_000, tooFewBeyond},
		{firstComeFirstServed("0.5", "1"), "P[T[1] > 8]", 100_000, fewEvents},
		{replay, "E[T[2]]", 100_000, tooHeavy},
		{heavyLast, "E[T[1]]", 100_000, ""},
		{heavyLast, "E[T[2]]", 100_000, tooHeavy},
	} {
		assert.Equal(t, c.doubt, load(t, c.source).run(c.jobs, 1, c.query)[0].Doubt, "%s in %s", c.query, c.source)
	}
}

func TestWhatNoRunCanJudge(t *testing.T) {
	estimates := load(t, firstComeFirstServed("0.5", "1")).run(100_000, 1, "P[T[1] > 100]", "E[T[1]]")
	verdict, why := estimates[0].Judge(1e-54, 0, 1)
	assert.Equal(t, []any{Unjudged, neverVaried}, []any{verdict, why})
	verdict, why = estimates[1].Judge(math.Inf(1), 0, 1)
	assert.Equal(t, []any{Unjudged, infinite}, []any{verdict, why})
}

func TestOneSeedOneOutput(t *testing.T) {
	for source, queries := range map[string][]string{
		threeClasses:                   {"Var[T[3]]", "quantile(T[2], 0.9)"},
		ranked("0.7", "Exp(1)", "age"): {"E[T]", "quantile(T | size = 2, 0.5)"},
	} {
		s := load(t, source)
		want := s.run(50_000, 5, queries...)
		for _, workers := range []int{1, 7} {
			var done atomic.Int64
			got, err := s.try(Options{Jobs: 50_000, Seed: 5, Workers: workers, Progress: func(n int64) { done.Add(n) }}, queries...)
			require.NoError(t, err)
			assert.Equal(t, want, got)
			assert.EqualValues(t, 50_000, done.Load())
		}
		assert.NotEqual(t, want, s.run(50_000, 6, queries...))
	}
}
