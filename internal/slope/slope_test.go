package slope_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lst-compiler/lstc/eval"
	"github.com/lst-compiler/lstc/internal/slope"
	"github.com/lst-compiler/lstc/parse"
)

// By hand: for Exp(2), k! f[x0..xk] = (-1)^k k! 2 / prod(2 + x).
func TestQuotientIsTheDividedDifference(t *testing.T) {
	m, err := parse.Model("m", []byte("param S ~ Exp(2); param a = 1; param b = 3; param zero = 0"))
	require.NoError(t, err)
	for text, want := range map[string]float64{
		"slope(S, 0, a)":          -2.0 / 6,
		"slope(S, 0, 0, a)":       4.0 / 12,
		"slope(S, 0, a, a)":       4.0 / 18,
		"slope(S, a, a, b, b, b)": 48.0 / (9 * 125),
		"slope(S, 0, a, b, b)":    -12.0 / (6 * 25),
		"slope(Exp(2), 0, 0, b)":  4.0 / 20,
		"abs(slope(S, 0, b))":     2.0 / 10,
		"slope(S, 0, zero)":       -2.0 / 4,
		"slope(S, 0, zero, a, a)": -12.0 / 36,
	} {
		q, err := parse.Query(m, text)
		require.NoError(t, err)
		require.True(t, slope.Is(q.Expr), text)
		got, err := eval.New(m).Value(slope.Guarded(m.Pool, q.Expr))
		require.NoError(t, err, text)
		assert.InDelta(t, want, got.Value, 1e-12, text)
	}
}
