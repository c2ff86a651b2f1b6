package codegen_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lst-compiler/lstc/codegen"
	"github.com/lst-compiler/lstc/eval"
	"github.com/lst-compiler/lstc/models"
	"github.com/lst-compiler/lstc/parse"
)

func policyFormulas(t *testing.T, source string, sets ...string) string {
	m, err := parse.Model("policy.lst", []byte(source), sets...)
	require.NoError(t, err, source)
	text, err := codegen.Formulas(m, nil, codegen.Text, 2)
	require.NoError(t, err, source)
	return string(text)
}

// The lines are the classical formulas of Pollaczek and Khinchine, of Schrage and
// Miller for SRPT, of Schrage for FB and of Phipps for SJF, with ties kept apart.
func TestPoliciesReadAsInATextbook(t *testing.T) {
	for name, lines := range map[string][]string{
		"fcfs": {"E[W | size = x] = lambda * E[S^2] / (2 * (1 - rho))", "E[T | size = x] = E[W | size = x] + x"},
		"srpt": {
			"rho_old(x) = lambda * E[S; S <= x]",
			"rho_new(x, a) = lambda * E[S; S < x - a]",
			"E[W | size = x] = lambda * (E[S^2; S <= x] + x^2 * P[S > x]) / (2 * (1 - rho_old(x)) * (1 - rho_new(x, 0)))",
			"E[T | size = x] = E[W | size = x] + integral(1 / (1 - rho_new(x, a)) for a in 0..x)",
		},
		"fb": {
			"rho_old(x) = lambda * E[min(S, x)]",
			"E[T | size = x] = lambda * E[min(S, x)^2] / (2 * (1 - rho_old(x))^2) + x / (1 - rho_old(x))",
		},
		"sjf": {"E[W | size = x] = lambda * E[S^2] / (2 * (1 - rho_old(x)) * (1 - rho_new(x)))"},
	} {
		source, _ := models.Source(name)
		text := policyFormulas(t, string(source))
		for _, line := range lines {
			assert.Contains(t, text, "\n"+line+"\n", name)
		}
	}
}

func TestPolicyFormulasTakeSetValuesAndFreeNames(t *testing.T) {
	const source = "param x = 0.1; param a = 1; param S ~ Exp(1)\nqueue soap { arrivals x; size S; rank size - a * age }\noutput T"
	assert.Contains(t, policyFormulas(t, source), "\nN(z, t) = ", "the sign of a is open")
	text := policyFormulas(t, source, "a=2", "x=0.25", "S=Det(3)")
	assert.Contains(t, text, "\nrho_new(z, t) = 0.25 * E[S; S < z - 2 * t]\n")
	assert.Contains(t, text, "S ~ Det(3)")
}

func TestEachClassDefinesItsOwnWork(t *testing.T) {
	text := policyFormulas(t, twoSizes+"queue soap {\nclass one { arrivals lambda; size S; rank floor(age) }\nclass two { arrivals 0.25; size R; rank 1 }\n}")
	assert.Contains(t, text, "\nN[two, one](x, a) = min(S, inf(b for r[one](S, b) >= w[two](x, a)))\n")
	assert.Contains(t, text, "\nrho_new[two](x, a) = lambda * E[N[two, one](x, a)] + 0.25 * E[N[two, two](x, a)]\n")
}

const twoSizes = `param lambda = 0.125; param c = 1.5
param S ~ Discrete([0.5, 2, 3.5], [1/2, 1/4, 1/4])
param R ~ Discrete([1, 2], [3/4, 1/4])
output T
`

// confirmFormulas sets what the printed formulas give, with some further
// definitions, beside what the solver gives.
func confirmFormulas(t *testing.T, queue, definitions string, queries ...string) {
	text := policyFormulas(t, twoSizes+queue)
	r := reader{equations: map[string]equation{}, guesses: map[string]float64{}, sizes: map[string]map[float64]float64{
		"S": {0.5: 0.5, 2: 0.25, 3.5: 0.25}, "R": {1: 0.75, 2: 0.25},
	}}
	r.read(text + definitions)
	m, err := parse.Model("policy.lst", []byte(twoSizes+"let s = 0.3; let x = 2\n"+queue))
	require.NoError(t, err)
	ev := eval.New(m)
	for _, query := range queries {
		parsed, err := parse.Query(m, query)
		require.NoError(t, err)
		want, err := ev.Value(parsed.Expr)
		require.NoError(t, err, queue)
		got := r.answer(query, scope{"lambda": 0.125, "c": 1.5, "s": 0.3, "x": 2})
		require.InDelta(t, want.Value, got, 1e-7*want.Value+1e-12, "%s of %s by\n%s", query, queue, text)
	}
}

func measuresOf(variables ...string) (queries []string) {
	for _, v := range variables {
		for _, query := range []string{"E[@]", "E[@^2]", "Var[@ | size = x]", "E[exp(-s * @) | size = x]"} {
			queries = append(queries, strings.ReplaceAll(query, "@", v))
		}
	}
	return queries
}

func TestPrintedFormulasOfSteadyRanks(t *testing.T) {
	for _, rank := range []string{
		"-age", "age", "size - age", "size", "(-age, size)", "age - size", "-size", "(size, age)", "2 * size - 3 * age", "(floor(size / 2), age)",
		"(min(size, c), size - age)",
	} {
		confirmFormulas(t, "queue soap { arrivals lambda; size S; rank "+rank+" }", "", append(measuresOf("T", "W"), "E[T / size]", "T(s)")...)
	}
}

func TestPrintedFormulasOfRandomClasses(t *testing.T) {
	parts := []string{"0", "1", "c", "age", "-age", "size", "size - age", "2 * age - 1", "c - 2 * age", "size + age", "2 - size", "size - 3 * age"}
	random := rand.New(rand.NewPCG(1, 0))
	part := func() string { return parts[random.IntN(len(parts))] }
	for range 30 {
		queue := fmt.Sprintf("queue soap {\nclass one { arrivals lambda; size S; rank (%s, %s) }\nclass two { arrivals 0.25; size R; rank (%s, %s) }\n}",
			part(), part(), part(), part())
		confirmFormulas(t, queue, "", append(measuresOf("T[one]", "W[one]", "T[two]"), "E[T[all]]")...)
	}
}

// The formulas define this policy's work by its ranks. Here that is solved by hand:
// a job's worst rank is that of its last checkpoint.
func TestPrintedFormulasOfAnyRank(t *testing.T) {
	const work = `last(x) = -floor(-x) - 1
N(x, a) = (a <= last(x)) * min(S, last(x))
X(i, x) = (i == 0) * min(S, last(x) + 1) + (i > 0) * max(0, min(1, S - last(x) - i))
`
	confirmFormulas(t, "queue soap { arrivals lambda; size S; rank (floor(age) - age, age) }", work, append(measuresOf("T"), "T(s)")...)
}
