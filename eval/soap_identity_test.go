package eval_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/lst-compiler/lstc/eval"
)

var variedSizes = []string{
	wholeSizes, "Exp(1/2)", "Uniform(1, 3)", "Hyperexp([2, 0.2], [0.7, 0.3])", "BoundedPareto(1.5, 1, 30)", "Mix([Det(1), Erlang(2, 1)], [0.4, 0.6])",
}

func assertSameResults(t *testing.T, want, got []eval.Result, about any) {
	t.Helper()
	for i := range want {
		assert.InDelta(t, want[i].Value, got[i].Value, want[i].Bound+got[i].Bound+1e-12*want[i].Value, "%s of %v", got[i].Name, about)
	}
}

func TestFallingRanksGivePollaczekKhinchine(t *testing.T) {
	const formula = "\nparam lambda = 0.3\ndist W(s) = (1 - lambda * E[S]) * s / (s - lambda + lambda * S(s))\ndist T ~ W + S"
	queries := []string{"T", "W", "T(0.4)", "E[exp(-W)]", "P[W == 0]", "P[T > 7.5]", "quantile(W, 0.9)"}
	for _, size := range variedSizes {
		want := resultsOf(t, "param S ~ "+size+formula, (*eval.Evaluator).Fast, queries...)
		for _, rank := range []string{"-age", "(exp(-age), age)"} {
			p := policy{rank, size, "0.3"}
			assertSameResults(t, want, p.results(t, queries...), p)
		}
	}
}

func TestClassRanksGiveThePriorityQueue(t *testing.T) {
	const sizes = "param S[k in 1..2] ~ [Exp(2), Uniform(0, 3)]\n"
	for _, c := range []struct{ first, second, program string }{
		{"(1, -age)", "(2, -age)", "run S[k] when preempted { yield }"},
		{"(-age, 1)", "(-age, 2)", "run S[k]"},
	} {
		byProgram := sizes + "queue priority k in 1..2 { arrivals 0.3; " + c.program + " }"
		byRank := sizes + "queue soap {\nclass a { arrivals 0.3; size S[1]; rank " + c.first + " }\nclass b { arrivals 0.3; size S[2]; rank " + c.second + " }\n}"
		assertSameResults(t, resultsOf(t, byProgram, (*eval.Evaluator).Fast, "T", "W", "T[all]", "P[T[2] > 5]"),
			resultsOf(t, byRank, (*eval.Evaluator).Fast, "T", "W", "T[all]", "P[T[b] > 5]"), byRank)
	}
}

func TestARisingFunctionOfARankChangesNothing(t *testing.T) {
	for curved, straight := range map[string]string{
		"age^2": "age", "-1 / (1 + age)": "age", "sqrt(size - age)": "size - age", "exp(size / 10)": "size", "log(1 + abs(age - 2))": "abs(age - 2)",
	} {
		for _, size := range variedSizes[:3] {
			p := policy{curved, size, "0.3"}
			assertSameResults(t, policy{straight, size, "0.3"}.results(t, "T"), p.results(t, "T"), p)
		}
	}
}

func TestGittinsAndSRPTAreOptimal(t *testing.T) {
	blind := []string{"-age", "age", "remaining(S, age)", "min(age, 2)", "abs(age - 1)", "floor(age)", checkpointFB}
	knowing := []string{"gittins(S, age)", "size", "(-age, size)", "age - size", "size * (size - age)", "size - age / 2"}
	for _, size := range variedSizes[:5] {
		for best, rivals := range map[string][]string{"gittins(S, age)": blind, "size - age": knowing} {
			least := policy{best, size, "0.3"}.results(t, "E[T]")[0]
			for _, rank := range rivals {
				other := policy{rank, size, "0.3"}.results(t, "E[T]")[0]
				assert.LessOrEqual(t, least.Value-least.Bound, other.Value*(1+1e-12)+other.Bound, "%s against %s on %s", best, rank, size)
			}
		}
	}
}

// With exponential sizes the number of jobs is the same under any policy that is
// blind to size, and so is the mean time.
func TestBlindPoliciesTieOnExponentialSizes(t *testing.T) {
	for _, rank := range []string{"age", "abs(age - 1)", "floor(age)", "(age - 2)^2", "age * exp(-age)", "if age < 1 then -age else age", checkpointFB} {
		r := policy{rank, "Exp(1)", "0.75"}.results(t, "E[T]")[0]
		assert.InDelta(t, 4, r.Value, r.Bound+1e-12, rank)
	}
}

// By hand, under FB with every size 1: a job that meets no other takes 1, and
// otherwise it leaves at the end of its busy period.
func TestSOAPAtoms(t *testing.T) {
	alone := 0.5 * math.Exp(-0.5)
	results := policy{"age", "Det(1)", "0.5"}.results(t, "P[T == 1]", "P[T <= 1]", "P[T < 1]", "quantile(T, 0.3)", "P[W == 0]")
	for i, want := range []float64{alone, alone, 0, 1, 1} {
		assert.InDelta(t, want, results[i].Value, results[i].Bound+1e-12, results[i].Name)
	}
}

// The busy period's root must settle at the high frequencies that this inversion reaches.
func TestSOAPTailOfManyCheckpoints(t *testing.T) {
	results := policy{checkpointFB, "Exp(1)", "0.8"}.results(t, "quantile(T, 0.99)")
	assert.InEpsilon(t, 58.20, results[0].Value, 0.01) // as in a simulation of 10 million jobs
}

// Splitting each stretch of a rank in many changes nothing, and makes the profile
// long enough to be walked in blocks.
func TestLongProfilesGiveWhatShortOnesDo(t *testing.T) {
	const rank = "abs(abs(age - 2) - 1)"
	for _, size := range variedSizes[:3] {
		p := policy{"(" + rank + ", floor(40 * min(age, 6)))", size, "0.3"}
		assertSameResults(t, policy{"(" + rank + ", age)", size, "0.3"}.results(t, "T"), p.results(t, "T"), p)
	}
}
