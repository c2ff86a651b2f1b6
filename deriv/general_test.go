package deriv_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/deriv"
	"github.com/lst-compiler/lstc/eval"
	"github.com/lst-compiler/lstc/parse"
)

const classes = `param lambda[k in 1..n] = 0.3 / (n + k); param S[k in 1..n] ~ Erlang(2, 1 + k)
	param C[k in 1..n, i in 1..n] ~ Det(0.1 / i); param D[k in 1..n] ~ Exp(4 + k)
	`

// The sizes here are not those that the deriver verifies its own formulas at.
func TestGeneralFormulasHoldForEveryClass(t *testing.T) {
	queue := func(program string) string { return "queue priority k in 1..n { arrivals lambda[k]; " + program + " }" }
	for _, body := range []string{
		queue("run S[k] when preempted by i { run C[k, i]; yield; try D[k] }; run D[k]"),
		queue("resist max(1, k - 1); run S[k] when preempted { yield; run D[k]; restart }"),
		// For the first class, the general formula would be 0/0.
		`let f[k in 1..n](x) = (1 - D[k](x + lambda[<k])) / (x + lambda[<k])
		 dist T[k in 1..n](s) = f[k](s) / f[k](0)`,
		`dist T[k in 1..n] ~ if k == 1 then S[1] else T[k - 1] + S[k]`,
		`dist T[k in 1..n](s) = prod(S[i](s) for i in k..n)`,
		`dist T[k in 1..n] ~ Mix([S[i] for i in 1..k], weights: [lambda[i] for i in 1..k])`,
	} {
		for _, n := range []int{1, 2, 7} {
			m, err := parse.Model("m", fmt.Appendf(nil, "const n = %d; %s%s", n, classes, body))
			require.NoError(t, err)
			q, err := parse.Query(m, "E[T[k]^2]")
			require.NoError(t, err)
			formula, err := deriv.General(m).Formula(q.Expr)
			require.NoError(t, err, body)
			ev := eval.New(m)
			for k := 1; k <= n; k++ {
				got, err := ev.Value(m.Pool.Substitute(formula, map[*ast.Expr]*ast.Expr{q.Indices[0].Var: m.Pool.Int(k)}))
				require.NoError(t, err, body)
				assert.InEpsilon(t, number(t, ev, m, fmt.Sprintf("E[T[%d]^2]", k)), got.Value, 1e-12, "%s, class %d of %d", body, k, n)
			}
		}
	}
}

func TestNoGeneralFormula(t *testing.T) {
	for body, why := range map[string]string{
		"dist T[k in 1..n] ~ [S[1], D[2], S[3]]":                                        "one by one",
		"dist T[k in 1..n](s) = S[k](s + sum(lambda[i] * (1 - T[i](s)) for i in 1..n))": "system",
	} {
		m, err := parse.Model("m", []byte("const n = 3; "+classes+body))
		require.NoError(t, err)
		q, err := parse.Query(m, "E[T[k]]")
		require.NoError(t, err)
		_, err = deriv.General(m).Formula(q.Expr)
		require.ErrorIs(t, err, deriv.ErrNotGeneral)
		assert.ErrorContains(t, err, why)
	}
}
