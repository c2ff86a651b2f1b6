package sim

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
)

// inTurn returns a function that gives the values one after another.
func inTurn[A, T any](values ...T) func(A) T {
	return func(A) T {
		value := values[0]
		values = values[1:]
		return value
	}
}

// A class 2 job of size 6, whose next draw is 3, arrives at time 1. A class 1 job
// of size 10 arrives at time 3. The departures are worked by hand.
func TestOneJobByHand(t *testing.T) {
	for handler, leaves := range map[string]float64{
		"yield":               17,
		"yield; replay":       19,
		"yield; restart":      16,
		"run 1; yield; run 2": 20,
		"try 1; yield; yield": 17,
		"run 1 when preempted { run 2; yield }; yield; replay": 22,
	} {
		s := load(t, "param S[k in 1..2] ~ [Det(10), Det(6)]\nqueue priority k in 1..2 { arrivals 0.01; run S[k] when preempted { "+handler+" } }")
		r := newReader(s.model, s.values)
		p := r.plan()
		response := newSurvey(r, p).question(s.expr("E[T[2]]")).tallies[0]
		r.law(s.expr("S[2]")).draw = inTurn[*rand.Rand](6.0, 3)
		p.class, p.gap = inTurn[*batch](1, 0), inTurn[*batch](2, math.Inf(1))
		b := p.newBatch(1, 0, 1, 10)
		b.run()
		assert.Equal(t, leaves, 1+b.totals[response.slot], handler)
	}
}

// The values are reference values of the transform analysis, computed apart from lstc.
func TestPauseAndResume(t *testing.T) {
	load(t, threeClasses).confirm(2e6, 0.06,
		fact{"rho[<=3]", 0.399431267513}, fact{"E[W[2]]", 0.414964709637},
		fact{"E[T[1]]", 0.651543347435}, fact{"E[T[2]]", 1.69718693186}, fact{"E[T[3]]", 3.36124971684},
		fact{"E[T[1]^2]", 0.776276472091}, fact{"E[T[3]^2]", 50.759745286})
}

// All values are the textbook's for M/M/1 with load 1/2.
func TestEveryKindOfQuery(t *testing.T) {
	load(t, firstComeFirstServed("1/2", "Exp(1)")+"\ndist Trip ~ 2 * T[1] + Uniform(0, 2)\nlet ratio(x) = E[W[1]] / x").confirm(1e6, 0.05,
		fact{"E[T[1]]", 2}, fact{"E[T[all]^3]", 48}, fact{"Var[T[1]]", 4}, fact{"SD[T[1]]", 2},
		fact{"P[T[1] > 4]", math.Exp(-2)}, fact{"P[W[1] <= 0]", 0.5}, fact{"P[N[1] == 2]", 0.125}, fact{"P[N[1] >= 2]", 0.25},
		fact{"quantile(T[1], 0.99)", 2 * math.Log(100)}, fact{"quantile(W[1], 0.3)", 0}, fact{"quantile(N[1], 0.9)", 3},
		fact{"E[N[1]]", 1}, fact{"E[B]", 2}, fact{"E[B^2]", 16}, fact{"E[R[1]^2]", 2}, fact{"rho[1]", 0.5},
		fact{"T[1](1)", 1.0 / 3}, fact{"T[1]'(1)", -2.0 / 9}, fact{"N[1](0.5)", 2.0 / 3}, fact{"N[1]'(0.5)", 4.0 / 9},
		fact{"E[min(x, 2) for x ~ T[1]]", 2 * (1 - math.Exp(-1))}, fact{"E[Trip]", 5}, fact{"ratio(E[T[1]])", 0.5})
}

func TestAtomsSurviveRounding(t *testing.T) {
	load(t, "queue priority k in 1..2 { arrivals 1; run 0.1 when preempted { yield }; run 0.2 when preempted { yield } }").
		confirm(2e5, 0.01, fact{"P[T[1] <= 0.3]", 0.7}, fact{"P[T[1] == 0.3]", 0.7}, fact{"E[R[2]]", 0.3}, fact{"quantile(T[1], 0.5)", 0.3})
}

func TestWhatCannotBeSimulated(t *testing.T) {
	for source, message := range map[string]string{
		"dist V(s) = 1 / (1 + s)\n" + firstComeFirstServed("0.5", "V"): "cannot draw V, because only its transform is known",
		"param V ~ any\n" + firstComeFirstServed("0.5", "V"):           "V has no value",
		firstComeFirstServed("0", "1"):                                 "no job ever arrives",
	} {
		_, err := load(t, source).try(Options{Jobs: 100}, "E[T[1]]")
		assert.ErrorContains(t, err, message)
	}
}

func TestQueriesWithoutEstimates(t *testing.T) {
	s := load(t, "param a[k in 1..2] = [0.5, 0]\ndist X(s) = T[1](s)^2\nqueue priority k in 1..2 { arrivals a[k]; run 1 }")
	for query, doubt := range map[string]string{
		"E[T[2]]": neverSeen, "a[1]": "does not depend", "E[X]": "cannot observe X", "diff(E[T[1]], a[1])": "cannot evaluate",
	} {
		e := s.run(1000, 1, query)[0]
		assert.True(t, math.IsNaN(e.Value), query)
		assert.Contains(t, e.Doubt, doubt)
	}
}
