package dist

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func shapeOf(t *testing.T, d Distribution) *Shape {
	s, err := ShapeOf(d)
	require.NoError(t, err)
	return s
}

func TestShapesByHand(t *testing.T) {
	s := shapeOf(t, Mix([]Distribution{Det(0), Det(2), Uniform(1, 3)}, []float64{0.25, 0.25, 0.5}))
	values, probs := s.Atoms()
	low, high := s.Support()
	assert.Equal(t, [][]float64{{0, 2}, {0.25, 0.25}, {1, 3}, {0, 3}}, [][]float64{values, probs, s.Breakpoints(), {low, high}})
	assert.Equal(t, []float64{0, 0.25, 0.75, 1}, []float64{s.CDF(-1), s.CDF(0), s.CDF(2), s.CDF(3)})
	assert.Equal(t, []float64{0.25, 0, 0.25, 0}, []float64{s.Atom(2), s.Atom(1), s.Density(1), s.Density(3)})
	assert.Equal(t, []float64{1.375, 0.5, 0}, []float64{s.Limited(1, 2), s.Remaining(2), s.Remaining(3)})

	assert.InEpsilon(t, 1e-15, shapeOf(t, Pareto(2.5, 1)).Tail(1e6), 1e-14)
	assert.InEpsilon(t, 20, shapeOf(t, Pareto(1.5, 1)).Remaining(10), 1e-14)
	assert.Equal(t, math.Inf(1), shapeOf(t, Pareto(1, 1)).Remaining(10))
	assert.InEpsilon(t, math.Erfc(10), shapeOf(t, Gamma(0.5, 1)).Tail(100), 1e-13)
	assert.InEpsilon(t, math.Exp(-100), shapeOf(t, Weibull(2, 1)).Tail(10), 1e-13)
	assert.InEpsilon(t, 0.5+1/(3*math.Sqrt(2*math.Pi*1e8)), shapeOf(t, Erlang(1e8, 1)).CDF(1e8), 1e-11) // Ramanujan's expansion
	assert.InEpsilon(t, 1.0/48, shapeOf(t, Sum(Uniform(0, 1), Uniform(0, 1), Uniform(0, 1))).CDF(0.5), 1e-11)

	// Gammas of one rate add their shapes, however singular they are at 0.
	singular := shapeOf(t, Sum(Gamma(0.01, 1), Gamma(0.02, 1)))
	for _, x := range []float64{1e-200, 1e-40, 0.5} {
		assert.InEpsilon(t, math.Pow(x, -0.97)*math.Exp(-x)/math.Gamma(0.03), singular.Density(x), 1e-10, "at %v", x)
	}

	// The slow phase is entered at once with probability p, as its time scale sees it.
	const fast, slow, p = 0.185, 4.6e-6, 1e-6
	assert.InEpsilon(t, p*fast/(fast-slow)*math.Exp(-slow*1e7), shapeOf(t, Coxian([]float64{fast, slow}, []float64{p})).Tail(1e7), 1e-12)
}

func TestShapesAgreeWithMomentsAndTransforms(t *testing.T) {
	for name, d := range everyKind() {
		s := shapeOf(t, d)
		for _, x := range []float64{0.01, 1, 1.5, 7} {
			for k := range 3 {
				assert.InEpsilon(t, d.Moment(k), s.Partial(k, -1, x)+s.Partial(k, x, math.Inf(1)), 1e-11, "%s at %v", name, x)
			}
			want, bound, err := s.Expect(func(y float64) float64 { return raised(min(x, y), 2) })
			require.NoError(t, err, name)
			assert.InDelta(t, want, s.Limited(2, x), bound+1e-12*want, "%s at %v", name, x)
		}
		value, bound, err := s.Expect(func(x float64) float64 { return math.Exp(-2 * x) })
		require.NoError(t, err, name)
		assert.InDelta(t, RealDerivative(d, 0, 2), value, bound+1e-14, name)
		assert.Less(t, bound, 1e-11, name)
	}
}

// triangle is a caller's own type, with the density 2x on [0, 1].
type triangle struct{ Distribution }

func (triangle) Moment(k int) float64   { return 2 / float64(k+2) }
func (triangle) Breakpoints() []float64 { return []float64{1} }
func (triangle) Density(x float64) float64 {
	if x < 1 {
		return 2 * x
	}
	return 0
}

func TestCallersOwnShape(t *testing.T) {
	assert.InEpsilon(t, 0.75, shapeOf(t, Sum(triangle{}, Det(1))).Tail(1.5), 1e-12)
	value, _, err := Expect(triangle{}, math.Exp)
	require.NoError(t, err)
	assert.InEpsilon(t, 2, value, 1e-12)

	_, err = ShapeOf(Scale(2, bare{Exp(1)}))
	assert.ErrorIs(t, err, ErrInvalid)
	assert.ErrorContains(t, err, "only its transform is known")
}

func TestLongSumsKeepTheirMomentsAndTransform(t *testing.T) {
	for name, d := range map[string]Distribution{
		"uniforms": Sum(Uniform(0, 1), Uniform(1, 1.5), Uniform(0, 0.3), Uniform(0, 1), Uniform(0, 1)),
		"unlike":   Sum(Gamma(0.5, 3), LogNormal(-2, 1), Pareto(3.5, 0.1)),
		"singular": Sum(Gamma(0.25, 1), Det(1), Gamma(0.25, 2), Mix([]Distribution{Det(0), Uniform(0, 1)}, []float64{0.5, 0.5})),
		"near 0":   Sum(Gamma(0.01, 1), Gamma(0.02, 3)),
		"peaked":   Sum(Gamma(1e4, 1e4), Exp(1), Weibull(5, 2), Exp(3)),
	} {
		t.Run(name, func(t *testing.T) {
			s := shapeOf(t, d)
			assert.InEpsilon(t, d.Moment(2), s.Partial(2, -1, 2)+s.Partial(2, 2, math.Inf(1)), 1e-10)
			value, bound, err := s.Expect(growing(-1))
			require.NoError(t, err)
			assert.InDelta(t, RealDerivative(d, 0, 1), value, bound)
			assert.Less(t, bound, 1e-9)
		})
	}
	for rate, want := range map[float64]float64{0.5: 4 * math.Expm1(0.5), 0.99: math.Expm1(0.99) / 0.99 / 0.01, 1: math.Inf(1)} {
		value, _, err := Expect(Sum(Exp(1), Uniform(0, 1)), growing(rate))
		require.NoError(t, err)
		assert.True(t, value == want || math.Abs(value/want-1) < 1e-9, "rate %v gives %v", rate, value)
	}
}
