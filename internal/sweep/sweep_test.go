package sweep

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/eval"
	"github.com/lst-compiler/lstc/parse"
)

// With exponential sizes of rate mu, T is exponential with rate mu - lambda.
const mm1 = `
param lambda = 0.8
param mu = 1
param S ~ Exp(mu)
param idle = 1
let rho = lambda * E[S]
require rho < 1, "the queue is unstable"
dist W(s) = (1 - rho) * s / (s - lambda + lambda * S(s))
dist T ~ W + S
output T`

// With preemption and rate 1, E[T[k]] = 1 / ((1 - lambda[<k]) * (1 - lambda[<=k])).
const classes = `
const n = 2
param lambda[k in 1..n] = 0.25
queue priority k in 1..n { arrivals lambda[k]; run Exp(1) when preempted { yield } }`

func planOf(model string, queries []string, over ...string) Plan {
	return Plan{Models: []Source{{"first.lst", []byte(model)}}, Over: over, Queries: func(m *ast.Model) (all []ast.Query, err error) {
		for _, text := range queries {
			query, mistake := parse.Query(m, text)
			all, err = append(all, query), errors.Join(err, mistake)
		}
		return all, err
	}}
}

func (p Plan) with(change func(*Plan)) Plan {
	change(&p)
	return p
}

func (p Plan) setting(sets ...string) Plan { return p.with(func(p *Plan) { p.Sets = sets }) }

func of(queries ...string) []string { return queries }

// A table is a Sink that keeps its rows.
type table struct {
	names  []string
	rows   [][]float64
	points int
	notes  []string
}

func (t *table) Write(row []eval.Result) error {
	var values []float64
	t.names = nil
	for _, cell := range row {
		t.names, values = append(t.names, cell.Name), append(values, cell.Value)
	}
	t.rows = append(t.rows, values)
	return nil
}

func (t *table) Progress(points int) error {
	t.points += points
	return nil
}

func steps(n ...int) Spacing { return Spacing{Steps: n, Default: 3} }

func run(plan Plan, spacing Spacing) (*table, error) {
	t := new(table)
	s, err := New(plan, spacing, 1)
	if err == nil {
		t.notes, err = s.Run(3, t)
	}
	return t, err
}

// Each value is worked out by hand, from the formulas above the models.
func TestRows(t *testing.T) {
	gap := math.NaN()
	versus := func(p *Plan) {
		p.Models = append(p.Models, Source{"second.lst", []byte("param lambda; dist T ~ Det(7)")})
	}
	for _, test := range []struct {
		name    string
		plan    Plan
		spacing Spacing
		rows    [][]float64
		notes   []string
	}{
		{"param", planOf(mm1, of("E[T]"), "lambda=0.5..0.9"), steps(), [][]float64{{0.5, 2}, {0.7, 1 / 0.3}, {0.9, 10}}, nil},
		{"Greek", planOf(mm1, of("E[T]"), "λ = 0.5, 3/4"), steps(), [][]float64{{0.5, 2}, {0.75, 4}}, nil},
		{"real with whole ends", planOf(mm1, of("E[T]"), "mu=1..2"), steps(), [][]float64{{1, 5}, {1.5, 1 / 0.7}, {2, 1 / 1.2}}, nil},
		{"named whole", planOf(mm1, of("E[T]"), "mu=1..2").with(func(p *Plan) { p.Whole = of("mu") }), steps(), [][]float64{{1, 5}, {2, 1 / 1.2}}, nil},
		{"ends that use names", planOf(mm1, of("E[T]"), "lambda=0..mu / 2").setting("mu=4"), steps(2), [][]float64{{0, 0.25}, {2, 0.5}}, nil},
		{"logarithmic", planOf(mm1, of("E[T]"), "mu=1..100"), Spacing{Default: 3, Log: true}, [][]float64{{1, 5}, {10, 1 / 9.2}, {100, 1 / 99.2}}, nil},
		{"new name in a set", planOf(mm1, of("E[W]"), "c=[0.5, 1]").setting("S=Det(c)"), steps(), [][]float64{{0.5, 1.0 / 6}, {1, 2}}, nil},
		{"new name in a query", planOf(mm1, of("P[T > t]"), "t=0..10"), steps(), [][]float64{{0, 1}, {5, math.Exp(-1)}, {10, math.Exp(-2)}}, nil},
		{"new name as an order", planOf(mm1, of("E[T^j]"), "j=1..3").with(func(p *Plan) { p.Whole = of("j") }), steps(), [][]float64{{1, 5}, {2, 50}, {3, 750}}, nil},
		{"new name as an index", planOf(classes, of("E[T[j]]"), "j=1..n"), steps(), [][]float64{{1, 4.0 / 3}, {2, 8.0 / 3}}, nil},
		{"member", planOf(classes, of("E[T[k]]"), "lambda[n]=0.25,0.5"), steps(), [][]float64{{0.25, 4.0 / 3, 8.0 / 3}, {0.5, 4.0 / 3, 16.0 / 3}}, nil},
		{"family", planOf(classes, of("E[T[2]]"), "lambda=0.25,0.4"), steps(), [][]float64{{0.25, 8.0 / 3}, {0.4, 1 / 0.12}}, nil},
		{"member and its family", planOf(classes, of("E[T[2]]"), "lambda[2]=0.5", "lambda=0,0.25"), steps(), [][]float64{{0.5, 0, 2}, {0.5, 0.25, 16.0 / 3}}, nil},
		{"const", planOf(classes, of("E[T[k]]"), "n=1..4"), steps(),
			[][]float64{{1, 4.0 / 3, gap, gap, gap}, {2, 4.0 / 3, 8.0 / 3, gap, gap}, {3, 4.0 / 3, 8.0 / 3, 8, gap}, {4, gap, gap, gap, gap}},
			[]string{"unstable at 1 of 4 points: n = 4"}},
		{"two variables", planOf(classes, of("E[T[n]]"), "lambda=0..0.25", "n=1..3"), steps(2),
			[][]float64{{0, 1, 1}, {0, 2, 1}, {0, 3, 1}, {0.25, 1, 4.0 / 3}, {0.25, 2, 8.0 / 3}, {0.25, 3, 8}}, nil},
		{"unstable at first", planOf(mm1, of("E[T]"), "mu=0.4..1"), steps(4), [][]float64{{0.4, gap}, {0.6, gap}, {0.8, gap}, {1, 5}},
			[]string{"unstable at 3 of 4 points: mu = 0.4 to 0.8"}},
		{"versus", planOf(mm1, of("E[T]"), "lambda=1,2").setting("mu=2").with(versus), steps(), [][]float64{{1, 1, 7}, {2, gap, 7}},
			[]string{"first: unstable at 1 of 2 points: lambda = 2"}},
	} {
		t.Run(test.name, func(t *testing.T) {
			got, err := run(test.plan, test.spacing)
			require.NoError(t, err)
			require.Len(t, got.rows, len(test.rows))
			for i, row := range test.rows {
				assert.InDeltaSlice(t, row, got.rows[i], 1e-7, "row %d is %v", i, got.rows[i])
			}
			assert.Equal(t, test.notes, got.notes)
		})
	}
}

func TestOneBadCellLeavesTheOthers(t *testing.T) {
	got, err := run(planOf(mm1, of("1 / x", "x + E[T]"), "x=0..1"), steps(2))
	require.NoError(t, err)
	assert.InDeltaSlice(t, []float64{0, math.NaN(), 5}, got.rows[0], 1e-12)
	require.Len(t, got.notes, 1)
	assert.Contains(t, got.notes[0], "1 of 2 points: x = 0")
}

func TestManyRowsComeInOrder(t *testing.T) {
	const points = 20_001
	got, err := run(planOf(mm1, of("E[T]"), "lambda=0..2"), steps(points))
	require.NoError(t, err)
	require.Len(t, got.rows, points)
	assert.Equal(t, points, got.points)
	for i, row := range got.rows {
		require.Equal(t, float64(i)/10_000, row[0])
		if i < 10_000 {
			require.InEpsilon(t, 1/(1-row[0]), row[1], 1e-10)
		} else {
			require.True(t, math.IsNaN(row[1]))
		}
	}
	assert.Equal(t, []string{"unstable at 10001 of 20001 points: lambda = 1 to 2"}, got.notes)
}

func TestWholeStepsNeverRepeat(t *testing.T) {
	for _, log := range []bool{false, true} {
		for _, n := range []int{2, 7, 29, 30, 99} {
			got, err := run(planOf("param x", of("x"), "x=1..30").with(func(p *Plan) { p.Whole = of("x") }), Spacing{Steps: []int{n}, Log: log})
			require.NoError(t, err)
			require.Len(t, got.rows, min(n, 30))
			assert.Equal(t, 30.0, got.rows[len(got.rows)-1][0])
			for i, row := range got.rows[1:] {
				assert.GreaterOrEqual(t, row[0], got.rows[i][0]+1)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	for want, plan := range map[string]Plan{
		"reversed":                             planOf(mm1, of("E[T]"), "lambda=0.9..0.1"),
		"neither a range nor a list":           planOf(mm1, of("E[T]"), "lambda=0..1..2"),
		"nothing uses idle":                    planOf(mm1, of("E[T]"), "idle=0..1"),
		"nothing uses mu":                      planOf(mm1, of("E[T]"), "mu=1..2").setting("S=Det(1)"),
		"Did you mean lambda":                  planOf(mm1, of("E[T]"), "lamda=0..1"),
		"S is a distribution":                  planOf(mm1, of("E[T]"), "S=0..1"),
		"cannot vary rho":                      planOf(mm1, of("E[T]"), "rho=0..1"),
		"is not a name":                        planOf(mm1, of("E[T]"), "a; output 1=0..1"),
		"twice":                                planOf(mm1, of("E[T]"), "lambda=0..1", "λ=0,1"),
		"takes whole values":                   planOf(classes, of("E[T[1]]"), "n=1..2.5"),
		"no point of lambda=1..2 is stable":    planOf(mm1, of("E[T]"), "lambda=1..2"),
		"no point of mu=-2..-1 has a value":    planOf(mm1, of("E[T]"), "mu=-2..-1"),
		"more points than the limit":           planOf(classes, of("E[T[1]]"), "n=1..10^12"),
		"--whole x names no variable":          planOf(mm1, of("E[T]"), "mu=1..2").with(func(p *Plan) { p.Whole = of("x") }),
		"--over mu takes numbers, but S is no": planOf(mm1, of("E[T]"), "mu=1..S"),
	} {
		got, err := run(plan, steps())
		assert.ErrorContains(t, err, want)
		assert.Empty(t, got.rows)
	}
	_, err := run(planOf(mm1, of("E[T]"), "lambda=0..1"), Spacing{Default: 3, Log: true})
	assert.ErrorContains(t, err, "above 0")
}

type brokenSink struct{ table }

func (*brokenSink) Progress(int) error { return errors.New("broken") }

func TestAFailedWriteEndsTheSweep(t *testing.T) {
	s, err := New(planOf(mm1, of("E[T]"), "lambda=0..0.9"), steps(10_000_000), 1)
	require.NoError(t, err)
	sink := new(brokenSink)
	_, err = s.Run(2, sink)
	assert.EqualError(t, err, "broken")
	assert.Len(t, sink.rows, 1)
}

type chartSink struct{ *Chart }

func (chartSink) Progress(int) error { return nil }

func (s chartSink) Write(row []eval.Result) error {
	s.Add(row)
	return nil
}

func TestAChartHasACurveForEachValueOfTheSecondVariable(t *testing.T) {
	s, err := New(planOf(mm1, of("E[T]"), "lambda=0.5,0", "mu=1,2.5"), steps(), 1)
	require.NoError(t, err)
	chart, err := s.Chart()
	require.NoError(t, err)
	_, err = s.Run(2, chartSink{chart})
	require.NoError(t, err)
	figure := chart.Figure()
	assert.Equal(t, []string{"lambda", "E[T]"}, []string{figure.X.Label, figure.Y.Label})
	for i, curve := range figure.Curves {
		assert.Equal(t, []string{"mu = 1", "mu = 2.5"}[i], curve.Name)
		got := slices.Concat([]float64{curve.Points[0].X, curve.Points[0].Y}, []float64{curve.Points[1].X, curve.Points[1].Y})
		assert.InDeltaSlice(t, [][]float64{{0, 1, 0.5, 2}, {0, 0.4, 0.5, 0.5}}[i], got, 1e-12)
	}
}
