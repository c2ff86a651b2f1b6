package sim

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/eval"
	"github.com/lst-compiler/lstc/parse"
)

const threeClasses = `
param lambda[k in 1..3] = [0.2, 0.15, 0.1]
param S[k in 1..3] ~ [Exp(2), Erlang(2, 2), Hyperexp([2, 0.25], [0.9, 0.1])]
param C[k in 1..3] ~ [Det(0.1), Det(0.2), Exp(4)]
param D[k in 1..3] ~ [Det(0.1), Exp(2), Det(0.8)]
queue priority k in 1..3 {
  arrivals lambda[k]
  run S[k] when preempted { run C[k]; yield; run D[k] }
}`

// firstComeFirstServed returns the M/G/1 queue.
func firstComeFirstServed(arrivals, size string) string {
	return "queue priority k in 1..1 { arrivals " + arrivals + "; run " + size + " }"
}

// A subject is a model under test.
type subject struct {
	testing.TB
	model  *ast.Model
	values Values
}

func load(t testing.TB, source string) subject {
	m, err := parse.Model("test.lst", []byte(source))
	require.NoError(t, err)
	ev := eval.New(m)
	return subject{t, m, func(e *ast.Expr) (float64, error) {
		result, err := ev.Value(e)
		return result.Value, err
	}}
}

func (s subject) expr(text string) *ast.Expr {
	query, err := parse.Query(s.model, text)
	require.NoError(s, err)
	return query.Expr
}

func (s subject) try(options Options, queries ...string) ([]Estimate, error) {
	return Run(s.model, s.values, mapped(queries, s.expr), options)
}

func (s subject) run(jobs int64, seed uint64, queries ...string) []Estimate {
	estimates, err := s.try(Options{Jobs: jobs, Seed: seed}, queries...)
	require.NoError(s, err)
	return estimates
}

// A fact is a query with its true value.
type fact struct {
	query string
	value float64
}

// confirm checks that each estimate is within two half-widths of its true value,
// and that the half-width is at most that share of it.
func (s subject) confirm(jobs int64, precision float64, facts ...fact) {
	s.Helper()
	for i, e := range s.run(jobs, 1, mapped(facts, func(f fact) string { return f.query })...) {
		assert.InDelta(s, facts[i].value, e.Value, 2*e.HalfWidth, "%s: %s", facts[i].query, e.Doubt)
		assert.LessOrEqual(s, e.HalfWidth, precision*math.Abs(facts[i].value), facts[i].query)
	}
}
