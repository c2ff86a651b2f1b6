package codegen_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lst-compiler/lstc/codegen"
	"github.com/lst-compiler/lstc/parse"
)

// The generators are written out by hand from the families' definitions.
func TestSharedQueueEquations(t *testing.T) {
	const source = "param a; param mu; param R = 2; param S ~ any\nqueue shared { arrivals a; size S; limit R }\noutput T"
	for size, lines := range map[string][]string{
		"Exp(mu)":                               {"alpha = [[1]]", "Q = [[-mu]]"},
		"Erlang(2, mu)":                         {"alpha = [[1, 0]]", "Q = [[-mu, mu], [0, -mu]]"},
		"Hyperexp([1, mu], [0.25, 0.75])":       {"alpha = [[0.25, 0.75]]", "Q = [[-1, 0], [0, -mu]]"},
		"Coxian([4, mu], [0.5])":                {"alpha = [[1, 0]]", "Q = [[-4, 2], [0, -mu]]"},
		"PhaseType([0, 1], [[-2, 1], [1, -3]])": {"alpha = [[0, 1]]", "Q = [[-2, 1], [1, -3]]"},
		"Fit(1, 3)":                             {"E[T] = E[N] / a", "R0 = a * (-M[4])^(-1)", "D = D[4] * U[3] / a"},
	} {
		m, err := parse.Model("pool.lst", []byte(source), "S="+size, "R=4")
		require.NoError(t, err)
		text, err := codegen.Formulas(m, nil, codegen.Text, 2)
		require.NoError(t, err)
		for _, line := range lines {
			assert.Contains(t, string(text), "\n"+line+"\n", size)
		}
	}
}
