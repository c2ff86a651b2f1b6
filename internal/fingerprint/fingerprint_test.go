package fingerprint

import (
	"math/big"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lst-compiler/lstc/parse"
)

func TestTheModulusIsPrime(t *testing.T) {
	assert.True(t, big.NewInt(prime).ProbablyPrime(20))
	for _, a := range []Print{1, 2, 12345, prime - 1} {
		assert.Equal(t, Print(1), a.Times(a.Inverse()))
	}
}

func TestEquality(t *testing.T) {
	m, err := parse.Model("m", []byte("param a; param b; param S ~ any"))
	require.NoError(t, err)
	var table Table
	print := func(text string) Print {
		q, err := parse.Query(m, text)
		require.NoError(t, err)
		return table.Of(q.Expr)
	}
	for _, c := range []struct {
		left, right string
		equal       bool
	}{
		{"(a + b)^2", "a^2 + 2*a*b + b^2", true},
		{"1 + a / (1 - a)", "1 / (1 - a)", true},
		{"exp(a + b) * exp(-2 * b)", "exp(a) / exp(b)", true},
		{"S((a + b) * (a - b))", "S(a^2 - b^2)", true},
		{"if a < b then a * (1 + b) else a + a * b", "a + a * b", true},
		{"if a < b then a else b", "a", false},
		{"E[S^2]", "E[S]^2", false},
		{"2^61 * a", "a", false},
		{"a + 1e-30", "a", false},
	} {
		assert.Equal(t, c.equal, print(c.left) == print(c.right), "%s and %s", c.left, c.right)
	}
	assert.Equal(t, None, print("1 / ((a + b)^2 - a^2 - 2*a*b - b^2)"))
}
