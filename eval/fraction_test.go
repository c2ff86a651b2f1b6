package eval

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestFractionsAgreeWithBigRat(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	draw := func() *big.Rat { return big.NewRat(random.Int64N(61)-30, 1+random.Int64N(36)) }
	for range 5000 {
		a, b := draw(), draw()
		require.Equal(t, new(big.Rat).Add(a, b).String(), addFractions(a, b).String())
		require.Equal(t, new(big.Rat).Mul(a, b).String(), mulFractions(a, b).String())
	}
}
