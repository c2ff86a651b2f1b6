package codegen_test

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/codegen"
	"github.com/lst-compiler/lstc/deriv"
	"github.com/lst-compiler/lstc/eval"
	"github.com/lst-compiler/lstc/internal/op"
	"github.com/lst-compiler/lstc/models"
	"github.com/lst-compiler/lstc/parse"
)

// sourceOf returns a model of the library, or else the argument itself.
func sourceOf(model string) string {
	if src, ok := models.Source(model); ok {
		return string(src)
	}
	return model
}

func ask(t testing.TB, model string, sets []string, texts ...string) (*ast.Model, []ast.Query) {
	t.Helper()
	m, err := parse.Model("model.lst", []byte(sourceOf(model)), sets...)
	require.NoError(t, err, "%.3000s", model)
	var queries []ast.Query
	for _, text := range texts {
		q, err := parse.Query(m, text)
		require.NoError(t, err)
		queries = append(queries, q)
	}
	return m, queries
}

func printed(t testing.TB, format codegen.Format, model string, sets []string, texts ...string) string {
	t.Helper()
	m, queries := ask(t, model, sets, texts...)
	out, err := codegen.Formulas(m, queries, format, 3)
	require.NoError(t, err)
	return string(out)
}

// evaluated returns the values of the queries, or of the outputs.
func evaluated(t testing.TB, model string, sets []string, texts ...string) (values []float64) {
	t.Helper()
	m, queries := ask(t, model, sets, texts...)
	if queries == nil {
		queries = m.Outputs
	}
	results, err := eval.New(m).Results(3, queries...)
	require.NoError(t, err, "%v\n%.6000s", sets, model)
	for _, r := range results {
		values = append(values, r.Value)
	}
	return values
}

func assertSameValues(t testing.TB, want, got []float64, context any) {
	t.Helper()
	require.NotEmpty(t, want)
	require.Len(t, got, len(want), context)
	for i := range want {
		if want[i] != got[i] {
			assert.InDelta(t, want[i], got[i], 1e-8*math.Abs(want[i]), "value %d: %.6000v", i+1, context)
		}
	}
}

// classSettings gives n classes values that differ from class to class, with
// every distribution exponential.
func classSettings(t testing.TB, model string, n int) []string {
	m, _ := ask(t, model, nil)
	sets := []string{fmt.Sprintf("n=%d", n)}
	for position, d := range m.Decls {
		if len(d.Indices) != 1 || d.Kind > op.RandomParam {
			continue
		}
		var items []string
		for k := 1; k <= n; k++ {
			items = append(items, [...]string{
				op.Const:       fmt.Sprint((k + 2) / 2),
				op.Param:       fmt.Sprintf("%d/%d", k+1, 10*n*n),
				op.RandomParam: fmt.Sprintf("Exp(%d)", position+k),
			}[d.Kind])
		}
		sets = append(sets, d.Name+"=["+strings.Join(items, ",")+"]")
	}
	return sets
}

// overClasses returns a number that depends on a formula's value for each class.
func overClasses(formula, index string, first int) string {
	return fmt.Sprintf("sum(%s * (%s) for %[1]s in %[3]d..n)", index, formula, first)
}

func operatorsIn(formula string) int {
	withoutMoments := regexp.MustCompile(`E\[[^ ]*\]`).ReplaceAllString(formula, "E")
	return len(regexp.MustCompile(`[-+*/^]`).FindAllString(withoutMoments, -1))
}

// The formulas are those of Harchol-Balter's lectures, with every product spelled out.
func TestClassicalFormulasAreAsShortAsInTheTextbook(t *testing.T) {
	const preemptive = "E[S[k]] / (1 - rho[<k]) + sum(lambda[i] * E[S[i]^2] for i in 1..k) / (2 * (1 - rho[<k]) * (1 - rho[<=k]))"
	const nonpreemptive = "sum(lambda[i] * E[S[i]^2] for i in 1..n) / (2 * (1 - rho[<k]) * (1 - rho[<=k]))"
	for _, c := range []struct{ model, query, textbook string }{
		{"mg1", "E[W]", "lambda * E[S^2] / (2 * (1 - rho))"},
		{"mg1", "E[W^2]", "lambda * E[S^3] / (3 * (1 - rho)) + lambda^2 * E[S^2]^2 / (2 * (1 - rho)^2)"},
		{"lcfs", "E[W^2]", "lambda * E[S^3] / (3 * (1 - rho)^2) + lambda^2 * E[S^2]^2 / (2 * (1 - rho)^3)"},
		{"mg1", "E[B^2]", "E[S^2] / (1 - rho)^3"},
		{"mg1", "E[B^3]", "E[S^3] / (1 - rho)^4 + 3 * lambda * E[S^2]^2 / (1 - rho)^5"},
		{"setup", "E[W]", "lambda * E[S^2] / (2 * (1 - rho)) + (2 * E[I] + lambda * E[I^2]) / (2 * (1 + lambda * E[I]))"},
		{"preemptive", "E[T[k]]", preemptive},
		{"priority", "E[Preemptive[k]]", preemptive},
		{"nonpreemptive", "E[W[k]]", nonpreemptive},
		{"priority", "E[Nonpreemptive[k]]", "E[S[k]] + " + nonpreemptive},
	} {
		t.Run(c.model+" "+c.query, func(t *testing.T) {
			result, where, _ := strings.Cut(printed(t, codegen.Text, c.model, nil, c.query), "where\n")
			formula, ok := strings.CutPrefix(strings.TrimSpace(result), c.query+" = ")
			require.True(t, ok, result)
			assert.LessOrEqual(t, float64(operatorsIn(formula)), 1.25*float64(operatorsIn(c.textbook)), formula)
			assert.Regexp(t, `^  rho(\[k\])? = [^\n]*\n$`, where, "nothing but the load may hide under where")
			if strings.Contains(c.query, "[k]") {
				formula, c.textbook = overClasses(formula, "k", 1), overClasses(c.textbook, "k", 1)
			}
			assertSameValues(t, evaluated(t, c.model, nil, c.textbook), evaluated(t, c.model, nil, formula), formula)
		})
	}
}

func TestPrintedModelOfEveryLibraryModelHasItsValues(t *testing.T) {
	for _, name := range models.Names() {
		t.Run(name, func(t *testing.T) {
			if m, _ := ask(t, name, nil); m.Queue != nil && m.Queue.Discipline != op.Priority {
				model := printed(t, codegen.LST, name, nil, "rho", "E[T]")
				assertSameValues(t, evaluated(t, name, nil, "rho", "E[T]"), evaluated(t, model, nil), model)
				return
			}
			model := printed(t, codegen.LST, name, nil)
			assertSameValues(t, evaluated(t, name, nil), evaluated(t, model, nil), model)
		})
	}
}

const tandem = `
const n = 3
param mu[k in 1..n] = k + 1
param S[k in 1..n] ~ Exp(k)
dist T[k in 1..n](s) = if k == 1 then S[k](s) else T[k - 1](s + mu[k] * (1 - S[k](s)))
`

func TestFormulaForEveryClassHoldsAtEverySize(t *testing.T) {
	for _, model := range []string{
		"preemptive", "nonpreemptive", "preemption", "pause_resume", "preemptible_resume", "checkpoint", "warmup",
		"resistance", "overhead_by_class", "repeat_different", "repeat_identical", "priority", tandem,
	} {
		t.Run(strings.Fields(model)[0], func(t *testing.T) {
			queries := []string{"E[T[k]]", "E[T[c]^2]", "Var[T[k]]", "E[T[k]^3]"}
			if model == "priority" {
				queries = []string{"E[Preemptive[k]^3]", "Var[Nonpreemptive[k]]", "E[B[k]^2]"}
			}
			general := printed(t, codegen.LST, model, nil, queries...)
			for _, n := range []int{1, 2, 5} {
				sets := classSettings(t, model, n)
				if model == "repeat_identical" {
					sets = sets[:2] // its sizes stay discrete, which spares the integrals
				}
				assertSameValues(t, evaluated(t, model, sets, queries...), evaluated(t, general, sets), general)
			}
		})
	}
}

func TestPrintedModelRefusesAnotherSizeIfItsClassesAreFixed(t *testing.T) {
	m, _ := ask(t, printed(t, codegen.LST, "pause_resume", nil, "E[T[1]]"), []string{"n=4"})
	assert.ErrorContains(t, eval.New(m).Check(), "only for n = 3")
}

func TestPrintedModelKnowsWhenItIsUnstable(t *testing.T) {
	m, _ := ask(t, printed(t, codegen.LST, "mg1", nil, "E[W]"), []string{"lambda=1.5"})
	assert.ErrorIs(t, eval.New(m).Check(), eval.ErrUnstable)
}

// Each printed line is an identity, which the model that it came from can check.
func TestEveryLineOfTextIsTrue(t *testing.T) {
	for _, c := range []struct{ model, query string }{
		{"mg1", "T"}, {"mg1", "NQ"}, {"mg1", "E[B^12]"}, {"mg1", "diff(Var[W], lambda)"}, {"lcfs", "W"}, {"setup", "T"},
		{"priority", "Preemptive"}, {"priority", "Nonpreemptive[k]"}, {"pause_resume", "T[2]"}, {"pause_resume", "T[k]"},
		{"state_dependent", "B"},
	} {
		t.Run(c.model+" "+c.query, func(t *testing.T) {
			text := strings.NewReplacer("\n    ", " ", "where\n", "").Replace(printed(t, codegen.Text, c.model, nil, c.query))
			model := sourceOf(c.model)
			var lefts, rights []string
			for line := range strings.Lines(text) {
				left, right, _ := strings.Cut(strings.TrimSpace(line), " = ")
				right, _, _ = strings.Cut(right, " for k in 2..n")
				member := regexp.MustCompile(`\[([a-z])\]`).FindStringSubmatch(left)
				switch {
				case regexp.MustCompile(`^a\d+`).MatchString(left):
					model += "\nlet " + strings.Replace(left, "]", " in 1..n]", 1) + " = " + right
					continue
				case member != nil:
					left, right = overClasses(left, member[1], 2), overClasses(right, member[1], 2)
				}
				lefts, rights = append(lefts, left), append(rights, right)
			}
			assertSameValues(t, evaluated(t, model, nil, lefts...), evaluated(t, model, nil, rights...), text)
		})
	}
}

func TestSignsAndBracketsSurvive(t *testing.T) {
	const model = "param a = 2; param b = 3; param c = 5"
	queries := []string{
		"1 - (a + b)", "a / (b * c)", "(-a)^2", "0.05 * (-0.5)", "6 * (1/2)", "-a^2", "(-2)^a", "a^(b^(1/2))", "(a^b)^(1/3)",
		"a - (b - c)", "a / (b / c)", "2^(-a)", "(1/3)^a", "-(a + b) * c", "1 / sqrt(a + b)", "(a * b)^c", "a^(-b / c)",
		"1 + (if a < b then 1 else c)", "if not (a < b or b < c) and a != 1 then a else -b", "exp(-a) / exp(b - a)", "abs(a - b) * min(a, -c)",
	}
	want := evaluated(t, model, nil, queries...)
	assertSameValues(t, want, evaluated(t, printed(t, codegen.LST, model, nil, queries...), nil), "lst")
	assertSameValues(t, want, runSymPy(t, printed(t, codegen.SymPy, model, nil, queries...), "{a: 2, b: 3, c: 5}", 0), "sympy")
}

func TestValuesThatAreSetArePutIn(t *testing.T) {
	// M/D/1 by hand: E[W] = rho d / (2 (1 - rho)).
	assert.Equal(t, "E[W] = rho / (1 - rho)\nwhere\n  rho = 2 * lambda\n", printed(t, codegen.Text, "mg1", []string{"S=Det(2)"}, "E[W]"))
	assert.Equal(t, "E[T] = 2\n", printed(t, codegen.Text, "mg1", []string{"S=Exp(1)", "lambda=0.5"}, "E[T]"))
	assert.Equal(t, "E[W^2] = inf\n", printed(t, codegen.Text, "mg1", []string{"S=Pareto(2.5, 0.1)"}, "E[W^2]"))

	sets := []string{"D[3]=Exp(2)", "lambda[1]=0.05"}
	for _, query := range []string{"T", "E[T[k]^2]"} {
		model := printed(t, codegen.LST, "preemption", sets, query)
		assertSameValues(t, evaluated(t, "preemption", sets, query), evaluated(t, model, nil), model)
	}
}

func TestWhatHasNoFormulaKeepsItsDefinition(t *testing.T) {
	assert.Equal(t, "# B(0.5) has no closed form; lstc eval computes it.\nwhere\n  B(s) = S(s + lambda * (1 - B(s)))\n",
		printed(t, codegen.Text, "mg1", nil, "B(0.5)"))
	for model, queries := range map[string][]string{
		"mg1":               {"B(0.5) * E[W]", "P[T > 3]"},
		"overhead_by_class": {"T[3](0.5)", "E[T[2]]"},
		"repeat_identical":  {"E[T[all]]", "B(0.5)"},
	} {
		whole := printed(t, codegen.LST, model, nil, queries...)
		assertSameValues(t, evaluated(t, model, nil, queries...), evaluated(t, whole, nil), whole)
	}
}

func TestListThatBlocksAGeneralFormulaIsNamed(t *testing.T) {
	m, queries := ask(t, "const n = 2; param a = 1; let x[k in 1..n] = [a, 2 * a]", nil, "x[k]")
	_, err := codegen.Formulas(m, queries, codegen.Text, 2)
	assert.ErrorIs(t, err, deriv.ErrNotGeneral)
}

func TestLargeRequestsGetNamedParts(t *testing.T) {
	for _, c := range []struct {
		model, query string
		sets         []string
		mostBytes    int
	}{
		{"preemption", "E[T[9]^3]", []string{"n=9"}, 100_000},
		{"preemption", "E[T^8]", []string{"n=10"}, 400_000},
		{"repeat_different", "E[T^6]", []string{"n=12"}, 400_000},
		{"preemption", "E[T[k]^7]", nil, 100_000},
		{"mg1", "E[B^30]", nil, 200_000},
	} {
		text := printed(t, codegen.Text, c.model, c.sets, c.query)
		assert.Less(t, len(text), c.mostBytes, c.query)
		for line := range strings.Lines(text) {
			require.Less(t, len(line), 1000, c.query)
		}
		model := printed(t, codegen.LST, c.model, c.sets, c.query)
		assertSameValues(t, evaluated(t, c.model, c.sets, c.query), evaluated(t, model, nil), c.query)
	}
}

func TestTextGrowsLinearlyWithTheClasses(t *testing.T) {
	size := func(n string) int { return len(printed(t, codegen.Text, "preemption", []string{n}, "T")) }
	assert.Less(t, size("n=400"), 5*size("n=100"))
}

func TestConditions(t *testing.T) {
	for model, want := range map[string]string{
		"mg1":         "stable if rho < 1\nwhere\n  rho = lambda * E[S]\n",
		"preemptive":  "stable if rho[<=n] < 1\nwhere\n  rho[k] = lambda[k] * E[S[k]]\n",
		"param a = 1": "",
		"param a = 1; param S ~ Exp(2); dist B(s) = S(s + a * (1 - B(s)))": "stable if a * E[S] < 1\n",
		"param a[k in 1..3] = k; require a[k] > 0 for k in 1..3":           "requires a[k] > 0 for k in 1..3\n",
	} {
		m, _ := ask(t, model, nil)
		got, err := codegen.Conditions(m)
		require.NoError(t, err)
		assert.Equal(t, want, string(got))
	}
}

// BenchmarkThirdMomentOfNineClasses reports the time to print a formula over the time to evaluate it.
func BenchmarkThirdMomentOfNineClasses(b *testing.B) {
	model, sets := "preemption", []string{"n=9"}
	var printing, evaluating, size float64
	for b.Loop() {
		start := b.Elapsed()
		size = float64(len(printed(b, codegen.Text, model, sets, "E[T[9]^3]")))
		middle := b.Elapsed()
		evaluated(b, model, sets, "E[T[9]^3]")
		printing, evaluating = printing+float64(middle-start), evaluating+float64(b.Elapsed()-middle)
	}
	b.ReportMetric(printing/evaluating, "derive/eval")
	b.ReportMetric(size/1000, "kB")
}
