package deriv_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/eval"
	"github.com/lst-compiler/lstc/parse"
)

// randomFunction returns an expression in x and a that is smooth and positive for x > 0.
func randomFunction(random *rand.Rand, depth int) string {
	if depth == 0 {
		return []string{"x", "x", "a", "(1 + x)", "0.7", "(a * x)"}[random.IntN(6)]
	}
	forms := []string{
		"(%s + %s)", "(%s * %s)", "(%s / %s)", "exp(-%s / (1 + %s))", "log(1 + %s + %s)", "sqrt(%s + %s)",
		"(%s^3 + %s^-2)", "(%s^(1 / (1 + %s)))", "S(%s * %s)", "(S + D)(%s / %s)", "excess(D)(%s + %s)",
		"(-slope(S, %s, %s))", "(-slope(2 * D + S, %s, %s))", "(-S'(%s) + W(%s))", "E[exp(-w * %s) * %s for w ~ S]",
	}
	return fmt.Sprintf(forms[random.IntN(len(forms))], randomFunction(random, depth-1), randomFunction(random, depth-1))
}

func number(t *testing.T, ev *eval.Evaluator, m *ast.Model, query string) float64 {
	q, err := parse.Query(m, query)
	require.NoError(t, err, query)
	results, err := ev.Results(0, q)
	require.NoError(t, err, "%s in\n%s", query, m.Source.Text)
	return results[0].Value
}

// The differences use no series: they are plain values at hundreds of bits.
func TestDerivativesAgreeWithDifferences(t *testing.T) {
	const model = `param a = 0.6; param S ~ Hyperexp([2, 0.5], [0.75, 0.25]); param D ~ Det(0.4)
		dist W(s) = (1 - 0.5 * E[S]) * s / (s - 0.5 + 0.5 * S(s))
		let h = 1e-12; let f(x) = F; let g(x, a2) = G`
	for seed := range uint64(60) {
		function := randomFunction(rand.New(rand.NewPCG(seed, 2)), 2+int(seed%2))
		other := strings.NewReplacer("(a ", "(a2 ", " a)", " a2)", "(a^", "(a2^", " a^", " a2^", "-a ", "-a2 ", "(a)", "(a2)", " a,", " a2,", " a ", " a2 ")
		source := strings.NewReplacer("= F", "= "+function, "= G", "= "+other.Replace(other.Replace(function))).Replace(model)
		m, err := parse.Model("random", []byte(source))
		require.NoError(t, err, source)
		ev := eval.New(m)
		for exact, difference := range map[string]string{
			"f'(0.3)":         "(f(0.3 + h) - f(0.3 - h)) / (2 * h)",
			"f''(0.3)":        "(f(0.3 + h) - 2 * f(0.3) + f(0.3 - h)) / h^2",
			"f'''(0.3)":       "(f(0.3 + 2*h) - 2 * f(0.3 + h) + 2 * f(0.3 - h) - f(0.3 - 2*h)) / (2 * h^3)",
			"diff(f(0.3), a)": "(g(0.3, a + h) - g(0.3, a - h)) / (2 * h)",
		} {
			want := number(t, ev, m, difference)
			assert.InDelta(t, want, number(t, ev, m, exact), 1e-10*math.Abs(want)+1e-15, "seed %d: %s of %s", seed, exact, function)
		}
	}
}
