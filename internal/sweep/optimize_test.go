package sweep

import (
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// From section 6.1 of Balsamo, Marin and Mitrani, "A Mixed PS-FCFS Policy for CPU
// Intensive Workloads". E[N] at each best limit was computed apart from lstc.
const limitedSharing = `
param S ~ Coxian([2, 0.4], [0.2])
param level = 1
queue shared { arrivals 0.6; size S; limit level; speed(j) = 30 / (29 + j) }`

const twoServers = `
param a; param b
require a > 1 and b > 4, "a queue is unstable"
let jobs = 1 / (a - 1) + 4 / (b - 4)`

func TestOptimize(t *testing.T) {
	least := func(objective string, conditions ...string) Goal { return Goal{objective, false, conditions} }
	most := func(objective string, conditions ...string) Goal { return Goal{objective, true, conditions} }
	load := 1 - math.Log(100)/20
	for _, test := range []struct {
		name string
		plan Plan
		goal Goal
		want []float64 // by hand: the variables, the objective, then the queries
	}{
		{"load under a p99", planOf(mm1, nil, "lambda=0..2"), most("lambda", "quantile(T, 0.99) <= 20"), []float64{load, load}},
		{"cost of speed", planOf(mm1, of("rho"), "mu=0..10"), least("E[T] + mu / 2"), []float64{0.8 + math.Sqrt2, 0.4 + math.Sqrt2, 0.8 / (0.8 + math.Sqrt2)}},
		{"equation", planOf(mm1, nil, "lambda=0..1"), least("lambda", "E[T] == 3"), []float64{2.0 / 3, 2.0 / 3}},
		{"equation with 0", planOf(mm1, nil, "lambda=0..1"), least("lambda", "E[T] - 3 == 0"), []float64{2.0 / 3, 2.0 / 3}},
		{"sensitivity", planOf(mm1, nil, "lambda=0..1"), most("lambda", "diff(E[T], lambda) <= 25"), []float64{0.8, 0.8}},
		{"or and not", planOf(mm1, nil, "lambda=0..1"), most("lambda", "E[T] < 2 or E[T] > 4 and not E[T] > 5"), []float64{0.8, 0.8}},
		{"every class", planOf(classes, nil, "lambda=0..1"), most("lambda[1]", "E[T[k]] <= 8/3"), []float64{0.25, 0.25}},
		{"whole family", planOf(classes, nil, "lambda=0..1"), most("2 * lambda", "E[T[k]] <= 8/3"), []float64{0.25, 0.5}},
		{"const", planOf(classes, nil, "n=1..9"), most("n", "E[T[n]] <= 8"), []float64{3, 3}},
		{"list", planOf(mm1, nil, "lambda=1/3,2/3,2"), most("E[T]"), []float64{2.0 / 3, 3}},
		{"budget", planOf(twoServers, nil, "a=0..10", "b=0..10"), least("jobs", "a + b <= 8"), []float64{2, 6, 3}},
		{"whole and real", planOf(classes, nil, "n=1..3", "lambda=0..1"), most("n + lambda[1]", "E[T[n]] <= 8"), []float64{3, 0.25, 3.25}},
	} {
		t.Run(test.name, func(t *testing.T) {
			results, notes, err := Optimize(test.plan, test.goal, 1)
			require.NoError(t, err)
			require.Len(t, results, len(test.want))
			for i, want := range test.want {
				assert.InEpsilon(t, want, results[i].Value, 1e-6, results[i].Name)
			}
			assert.Empty(t, notes)
		})
	}
}

func TestTheBestSharingLimit(t *testing.T) {
	for size, want := range map[string][2]float64{"S=Coxian([2, 0.4], [0.2])": {3, 2.0265}, "S=Coxian([2, 0.2], [0.1])": {6, 2.3219}} {
		results, _, err := Optimize(planOf(limitedSharing, nil, "level=1..30").setting(size), Goal{Objective: "E[N]"}, 1)
		require.NoError(t, err)
		assert.Equal(t, "level", results[0].Name)
		assert.Equal(t, want[0], results[0].Value)
		assert.InDelta(t, want[1], results[1].Value, 5e-5)
	}
}

func TestOptimizeSaysWhyThereIsNoPoint(t *testing.T) {
	_, _, err := Optimize(planOf(mm1, nil, "lambda=1..2"), Goal{Objective: "E[T]"}, 1)
	assert.ErrorContains(t, err, "no point of lambda=1..2 is stable")
	_, _, err = Optimize(planOf(mm1, nil, "lambda=0..2"), Goal{Objective: "E[T]", Conditions: of("E[T] < 0.5")}, 1)
	assert.ErrorContains(t, err, "no point of lambda=0..2 is feasible")
	_, _, err = Optimize(planOf(mm1, nil, "lambda=0..2"), Goal{Objective: "T"}, 1)
	assert.ErrorContains(t, err, "not one number")
}

func TestAnOptimumAtTheStabilityLimitHasANote(t *testing.T) {
	results, notes, err := Optimize(planOf(mm1, nil, "lambda=0..2"), Goal{Objective: "lambda", Maximize: true}, 1)
	require.NoError(t, err)
	assert.InDelta(t, 1, results[0].Value, 1e-6)
	require.Len(t, notes, 1)
	assert.Contains(t, notes[0], "edge")
}

func TestPointsThatCannotBeSolvedAreReported(t *testing.T) {
	plan := planOf("param level = 1\nqueue shared { arrivals 0.5; size Erlang(2, 2); limit level }", nil, "level=1,2,5000")
	_, notes, err := Optimize(plan, Goal{Objective: "E[T]"}, 1)
	require.NoError(t, err)
	assert.Contains(t, strings.Join(notes, "\n"), "at level = 5000, the state space is too large")
	_, _, err = Optimize(plan, Goal{Objective: "level", Conditions: []string{"E[T] < 1"}}, 1)
	assert.ErrorContains(t, err, "passed over")
}
