package parse_test

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/lst-compiler/lstc/parse"
)

// forms give the ways to write a number (#), a distribution (@) and a condition
// (?) in the model names. The first few of each use no other.
var forms = map[rune]struct {
	leaves int
	forms  []string
}{
	'#': {12, []string{
		"a", "b", "c", "n", "0", "1", "2", "0.05", "(1/3)", "1e-30", "lambda[2]", "v[2]",
		"# + #", "# - #", "# * #", "# / #", "# + # - # + #", "(#)", "(# + #)", "(# - #)", "-#", "(#)^2", "(#)^-3", "(#)^(#)", "a^#",
		"exp(#)", "log(#)", "sqrt(#)", "abs(#)", "floor(#)", "gamma(#)", "min(#, #)", "max(#, #, #)", "f(#)", "f''(#)", "dot([#, #, #])",
		"(if ? then # else #)", "lambda[<n]", "lambda[>1]", "m[3, <=2]", "sum(i * # for i in 1..n)", "prod(lambda[<j] + # for j in 2..n)",
		"sum(m[j, >1] for j in 1..n)", "(@)(#)", "(@)'(#)", "N'(#)", "slope(@, #, #)", "E[@]", "E[(@)^2]", "E[(@)^n]", "E[(@ - #)^2]",
		"E[exp(-x * #) for x ~ @]", "E[min(@, #)]", "Var[@]", "SD[@]", "P[@ > #]", "P[@ <= #]", "P[@ != #]", "quantile(@, 0.99)", "diff(#, a)",
		"E[T[robot]^2 | size = #]", "P[W[human] > # | size = #]", "Var[T[all] | size = #]", "E[T[human] / size]",
	}},
	'@': {5, []string{
		"S", "C", "D[2]", "T[robot]", "Empirical(\"a\\\"b.csv\")",
		"@ + @", "(@ + @)", "(#) * (@)", "@ + 2", "excess(@)", "Exp(#)", "Erlang(2, mean: #)", "Discrete([#, #], [#, #])",
		"PhaseType([1], [[#]])", "Mix([@, 0], [#, #])", "Mix([D[i] for i in 2..n], weights: lambda)", "(if ? then @ else @)",
	}},
	'?': {2, []string{"a < b", "n == 2", "# < #", "# >= #", "# != #", "# == #", "not ?", "? and ?", "? or ?", "(?)"}},
}

func randomText(r *rand.Rand, pattern string, depth int) string {
	var text strings.Builder
	for _, char := range pattern {
		kind, ok := forms[char]
		switch {
		case !ok:
			text.WriteRune(char)
		case depth == 0 || r.IntN(5) == 0:
			text.WriteString(kind.forms[r.IntN(kind.leaves)])
		default:
			text.WriteString(randomText(r, kind.forms[r.IntN(len(kind.forms))], depth-1))
		}
	}
	return text.String()
}

func TestPrintingThenParsingGivesTheSameNode(t *testing.T) {
	const tries = 5000
	r, m, accepted := rand.New(rand.NewPCG(1, 2)), mustParse(t, names), 0
	for i := range tries {
		text := randomText(r, []string{"#", "# - # * #", "@"}[i%3], 1+i%4)
		first, err := parse.Query(m, text)
		if err != nil {
			continue // it divides by zero, say
		}
		accepted++
		printed := first.Expr.String()
		second, err := parse.Query(m, printed)
		require.NoError(t, err, "from %s", text)
		require.True(t, first.Expr == second.Expr, "%s\nprints as %s\nand then as %s", text, printed, second.Expr)
	}
	require.Greater(t, accepted, tries*3/4)
}
