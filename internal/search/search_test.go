package search

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func value(v float64, constraints ...Constraint) Outcome {
	return Outcome{Defined: true, Value: v, Constraints: constraints}
}

func atMost(a, b float64) Constraint { return Constraint{Excess: a - b, Met: a <= b} }

func equal(a, b float64) Constraint {
	return Constraint{Excess: a - b, Equal: true, Met: math.Abs(a-b) <= 1e-9*math.Abs(b)}
}

func reals(ends ...float64) (box []Variable) {
	for i := 0; i < len(ends); i += 2 {
		box = append(box, Variable{Low: ends[i], High: ends[i+1]})
	}
	return box
}

// servers is the total number of jobs at M/M/1 queues with those service rates
// and arrival rates 1, 4, 9 and so on. Under a budget for the rates, the best
// spare capacities go as the square roots of the arrival rates: 1, 2, 3.
func servers(budget float64, limit func(a, b float64) Constraint) Function {
	return func(x []float64) Outcome {
		jobs, total := 0.0, 0.0
		for i, rate := range x {
			arrivals := float64((i + 1) * (i + 1))
			if rate <= arrivals {
				return Outcome{}
			}
			jobs, total = jobs+arrivals/(rate-arrivals), total+rate
		}
		return value(jobs, limit(total, budget))
	}
}

// Each answer is worked out by hand.
func TestMinimize(t *testing.T) {
	noise := rand.New(rand.NewPCG(1, 2))
	for _, test := range []struct {
		name string
		box  []Variable
		f    Function
		want []float64
	}{
		{"smooth", reals(0.1, 10), func(x []float64) Outcome { return value(x[0] + 2/x[0]) }, []float64{math.Sqrt2}},
		{"noisy", reals(0.1, 10), func(x []float64) Outcome {
			return Outcome{Defined: true, Value: x[0] + 2/x[0] + 1e-9*noise.Float64(), Noise: 1e-9}
		}, []float64{math.Sqrt2}},
		{"level", reals(0.1, 10), func(x []float64) Outcome { return value(1e5 + x[0] + 2/x[0]) }, []float64{math.Sqrt2}},
		{"tiny", reals(1e-12, 1), func(x []float64) Outcome { return value(x[0] + 4e-18/x[0]) }, []float64{2e-9}},
		{"kink", reals(0, 1), func(x []float64) Outcome { return value(max(x[0]-0.3, 0.9-3*x[0])) }, []float64{0.3}},
		{"end", reals(0, 1), func(x []float64) Outcome { return value(1 + x[0]*x[0]) }, []float64{0}},
		{"zero", reals(-1, 2.1), func(x []float64) Outcome { return value(1 + x[0]*x[0]) }, []float64{0}},
		{"a narrow valley is the deeper", reals(0, 10), func(x []float64) Outcome {
			return value(min(1+(x[0]-2)*(x[0]-2)/10, 0.9+100*(x[0]-7.1)*(x[0]-7.1)))
		}, []float64{7.1}},
		{"boundary", reals(0, 2), func(x []float64) Outcome {
			if x[0] >= 1 {
				return Outcome{}
			}
			return value(-x[0], atMost(math.Log(100)/(1-x[0]), 20))
		}, []float64{1 - math.Log(100)/20}},
		{"narrow window", reals(0, 10), func(x []float64) Outcome { return value(x[0], atMost(math.Abs(x[0]-3.3), 1e-4)) }, []float64{3.2999}},
		{"equation", reals(0, 10), func(x []float64) Outcome { return value(x[0], equal(x[0]*x[0], 3)) }, []float64{math.Sqrt(3)}},
		{"curved valley", reals(-2, 2, -1, 3), func(x []float64) Outcome {
			return value(1 + math.Pow(1.1-x[0], 2) + 100*math.Pow(x[1]-x[0]*x[0], 2))
		}, []float64{1.1, 1.21}},
		{"face", reals(0, 1, 0, 5), func(x []float64) Outcome { return value(math.Pow(x[1]-x[0]-1, 2) - x[0]) }, []float64{1, 2}},
		{"curved boundary", reals(0, 2, 0, 2), func(x []float64) Outcome {
			return value(-3*x[0]-4*x[1], atMost(x[0]*x[0]+x[1]*x[1], 1))
		}, []float64{0.6, 0.8}},
		{"corner", reals(0, 5, 0, 5), func(x []float64) Outcome {
			return value(-x[0]-x[1], atMost(2*x[0]+x[1], 4), atMost(x[0]+3*x[1], 7))
		}, []float64{1, 2}},
		{"budget", reals(0, 10, 0, 10), servers(8, atMost), []float64{2, 6}},
		{"budget spent", reals(0, 10, 0, 10), servers(8, equal), []float64{2, 6}},
		{"budget for four", reals(0, 30, 0, 30, 0, 30, 0, 30), servers(40, atMost), []float64{2, 6, 12, 20}},
		{"whole, with two valleys", []Variable{{Low: 1, High: 60, Whole: true}}, func(x []float64) Outcome {
			return value(min(100*x[0], 60+math.Abs(x[0]-47)*10))
		}, []float64{47}},
		{"whole ties", []Variable{{Low: 1, High: 9, Whole: true}}, func(x []float64) Outcome { return value(max(4-x[0], 1)) }, []float64{3}},
		{"many whole values", []Variable{{Low: 1, High: 1e12, Whole: true}}, func(x []float64) Outcome {
			return value(math.Abs(x[0] - 12345))
		}, []float64{12345}},
		{"whole and real", []Variable{{Low: 0, High: 9}, {Low: 1, High: 5, Whole: true}, {Choices: []float64{7, 0.5, 2}}}, func(x []float64) Outcome {
			return value(math.Pow(x[0]-x[1]/2, 2) + math.Abs(x[1]-3.2) + x[2])
		}, []float64{1.5, 3, 0.5}},
	} {
		t.Run(test.name, func(t *testing.T) {
			calls := 0
			got, err := Minimize(test.box, func(x []float64) Outcome { calls++; return test.f(x) })
			require.NoError(t, err)
			t.Log(got.X, calls)
			for i, want := range test.want {
				assert.InDelta(t, want, got.X[i], 1e-6*want)
			}
			assert.True(t, trial{Outcome: test.f(got.X)}.feasible())
			assert.False(t, got.AtEdge)
			assert.Equal(t, test.name == "many whole values", got.Sampled)
		})
	}
}

func TestFailuresSayWhich(t *testing.T) {
	for _, box := range [][]Variable{reals(0, 1), reals(0, 1, 0, 1), {{Low: 1, High: 1e9, Whole: true}}} {
		_, err := Minimize(box, func([]float64) Outcome { return Outcome{} })
		assert.ErrorIs(t, err, ErrUndefined)
		_, err = Minimize(box, func(x []float64) Outcome { return value(0, atMost(x[0], -1)) })
		assert.ErrorIs(t, err, ErrInfeasible)
	}
}

func TestAnOptimumAtTheEdgeOfTheDomainIsMarked(t *testing.T) {
	got, err := Minimize(reals(0, 3), func(x []float64) Outcome { return Outcome{Defined: x[0] < 1, Value: -x[0]} })
	require.NoError(t, err)
	assert.Equal(t, Result{X: []float64{0.99999999}, AtEdge: true}, got)
}

func TestAPoleIsRoundedToAPointBeforeIt(t *testing.T) {
	got, err := Minimize(reals(0, 1), func(x []float64) Outcome { return Outcome{Defined: x[0] < 1, Value: 1 / (x[0] - 1)} })
	require.NoError(t, err)
	assert.Equal(t, Result{X: []float64{0.99999999}, AtEdge: true}, got)
}
