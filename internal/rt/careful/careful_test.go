package careful

import (
	"errors"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lst-compiler/lstc/internal/rt/dist"
)

func TestRoundingDecidesNoTie(t *testing.T) {
	var w Work
	sum := Num(0.1).Plus(Num(0.2))
	assert.True(t, w.Equal(sum, Num(0.3)))
	assert.False(t, w.Less(Num(0.3), sum))
	assert.True(t, w.Less(sum, Num(0.3+1e-14)))
	assert.Equal(t, 3, w.Int(Num(0.3).Over(Num(0.1)).Floor()))
	assert.NoError(t, w.Err())

	assert.False(t, SafelyBelow(0.3, sum.value))
	assert.True(t, TooClose(0.3, sum.value))
}

func TestInfinities(t *testing.T) {
	var w Work
	assert.Zero(t, w.Result("x", Num(0).Times(Infinity())))
	assert.Equal(t, math.Inf(1), w.ResultVariance("X", Infinity().Minus(Infinity())))
	assert.Equal(t, math.Inf(1), w.Result("x", MomentOf(dist.Pareto(1.5, 1), 2)))
	assert.NoError(t, w.Err())
}

func TestAFailureNamesItsCause(t *testing.T) {
	for cause, x := range map[string]Number{
		"division by zero": Num(1).Over(Num(0)),
		"overflows":        Num(1e200).Times(Num(1e200)),
		"a finite value":   MomentOf(dist.Exp(1), 200),
		"not positive":     Num(0).Log(),
		"negative number":  Num(-1).Pow(Num(0.5)),
		"inf - inf":        Infinity().Minus(Infinity()),
		"the rate of Exp":  MomentOf(dist.Exp(-1), 1),
	} {
		var w Work
		w.Result("x", x.Plus(Num(1)).Max(Num(0)))
		assert.ErrorContains(t, w.Err(), cause)
		assert.ErrorIs(t, w.Err(), dist.ErrInvalid, cause)
	}
}

func TestSlope(t *testing.T) {
	outside := errors.New("outside")
	expWithin := func(low, high float64) func(float64) (float64, float64, error) {
		return func(x float64) (float64, float64, error) {
			if x < low || x > high {
				return 0, 0, outside
			}
			return math.Exp(x), 0, nil
		}
	}
	for _, ends := range [][2]float64{{0, 2}, {1, 2}, {0, 1}} {
		slope, bound, err := Slope(1, expWithin(ends[0], ends[1]))
		require.NoError(t, err)
		assert.InDelta(t, math.E, slope, bound, ends)
		assert.Less(t, bound, 1e-7, ends)
	}
	_, _, err := Slope(1, expWithin(1, 1))
	assert.ErrorIs(t, err, outside)
	_, _, err = Slope(1, func(float64) (float64, float64, error) { return math.Inf(1), 0, nil })
	assert.ErrorIs(t, err, ErrNoSlope)
}
