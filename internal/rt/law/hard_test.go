package law

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lst-compiler/lstc/internal/rt/dist"
)

type question func(float64) (value, bound float64, err error)

// holds checks that the answer at x is within its bound of want, and that the
// bound is at most that share of it.
func holds(t *testing.T, ask question, x, want, share float64) {
	t.Helper()
	value, bound, err := ask(x)
	require.NoError(t, err, "at %v", x)
	assert.InDelta(t, want, value, bound+1e-11*want, "at %v", x)
	assert.LessOrEqual(t, bound, share*want, "at %v", x)
}

func exact(t *testing.T, ask question, x, want float64) {
	t.Helper()
	value, bound, err := ask(x)
	require.NoError(t, err, "at %v", x)
	assert.InDelta(t, want, value, 4*epsilon*want, "at %v", x)
	assert.Zero(t, bound, "at %v", x)
}

func TestAtomsAndDelays(t *testing.T) {
	q := mg1{0.8, dist.Det(1)}
	w, response := Of(q.wait()), Of(q.response())
	holds(t, w.CDF, 0, 0.2, 1e-11)
	holds(t, response.Atom, 1, 0.2, 1e-11)
	exact(t, w.Quantile, 0.2, 0)
	exact(t, response.Quantile, 0.1, 1)
	exact(t, response.Tail, 0.999, 1)

	for _, rho := range []float64{1e-6, 1e-15} {
		holds(t, Of(mg1{rho, dist.Exp(1)}.wait()).Tail, 0, rho, 1e-12)
	}
	exact(t, Of(mg1{0, dist.Exp(1)}.wait()).Tail, 1, 0)
}

func TestCDFNeverFalls(t *testing.T) {
	l, before := Of(mg1{0.5, dist.Discrete([]float64{0.3, 1}, []float64{0.5, 0.5})}.response()), 0.0
	for i := range 80 {
		value, _, err := l.CDF(float64(i) / 20)
		require.NoError(t, err)
		require.True(t, before <= value && value <= 1, "%v after %v at step %d", value, before, i)
		before = value
	}
}

func TestBusyPeriodOfConstantSizesIsBorel(t *testing.T) {
	for _, c := range []struct {
		rho, size float64
		n         int
	}{{0.5, 1, 3}, {0.8, 0.1, 700}, {0.999, 1e-9, 5000}} {
		l, tail := Of(mg1{c.rho / c.size, dist.Det(c.size)}.busy()), 0.0
		for k := c.n + 1; k < 3000 && c.rho < 0.9; k++ {
			tail += borel(c.rho, k)
		}
		if c.rho > 0.9 {
			tail = 1
			for k := 1; k <= c.n; k++ {
				tail -= borel(c.rho, k)
			}
		}
		at, mass := float64(c.n)*c.size, borel(c.rho, c.n)
		holds(t, l.Tail, at, tail, 1e-7)
		holds(t, l.Tail, at-c.size/2, tail+mass, 1e-7)
		holds(t, l.Atom, at, mass, 1e-4)
		exact(t, l.Atom, at+c.size/3, 0)
		exact(t, l.Quantile, 1-tail-mass/2, at)
	}
}

func TestRipplesOfPeriodsThatNoPartHas(t *testing.T) {
	const p = 0.999
	for _, batch := range []float64{11, 13, 97} {
		l := Of(Count("X", func(g *Graph, z Node) Node {
			return g.Div(g.Const(1-p), g.Sub(oneNode, g.Mul(g.Const(p), g.Pow(z, g.Const(batch)))))
		}))
		holds(t, l.Tail, 20000, math.Pow(p, math.Floor(20000/batch)+1), 1e-6)
	}
	// Each job takes 1 + sqrt(2), give or take 1e-7, so the steps of Borel's tail last.
	const rho, n = 0.95, 300
	size := dist.Sum(dist.Det(1), dist.Det(math.Sqrt2))
	tail := 1.0
	for k := 1; k <= n; k++ {
		tail -= borel(rho, k)
	}
	blurred := dist.Sum(dist.Uniform(1-1e-7, 1+1e-7), dist.Det(math.Sqrt2))
	value, bound, err := Of(mg1{rho / size.Moment(1), blurred}.busy()).Tail((n + 0.1) * size.Moment(1))
	require.NoError(t, err)
	assert.InDelta(t, tail, value, bound)
}

// The tails of T are from Euler's inversion in mpmath with 55 digits, and those of
// N from the balance equations of the chain at departures.
func TestDeepHeavyTails(t *testing.T) {
	logNormal, pareto := dist.LogNormal(-0.125, 0.5), dist.Pareto(5.5, 9.0/11)
	holds(t, Of(mg1{0.3, logNormal}.response()).Tail, 32.4, 1.01223321807495e-12, 1e-6)
	holds(t, Of(mg1{0.999, logNormal}.response()).Tail, 17700, 1.05993146128231e-12, 1e-6)
	holds(t, Of(mg1{0.9, dist.Weibull(0.5, 0.5)}.response()).Tail, 891, 1.01127422966579e-12, 1e-6)
	holds(t, Of(mg1{0.3, pareto}.response()).Tail, 219, 1.00091010830031e-12, 1e-6)
	holds(t, Of(mg1{0.9, dist.Pareto(2.5, 0.6)}.response()).Tail, 1.41e8, 9.99311274668987e-13, 1e-7)
	holds(t, Of(mg1{0.9, dist.Pareto(1.5, 1.0/3)}.response()).Tail, 1.2e13, 9.9999999999835e-7, 1e-7)
	holds(t, Of(mg1{0.5, logNormal}.jobs()).Tail, 30, 1.0496121374427e-13, 1e-4)
	holds(t, Of(mg1{0.5, logNormal}.jobs()).Atom, 30, 1.5930554853826e-13, 1e-4)
	holds(t, Of(mg1{0.5, logNormal}.queued()).Tail, 29, 1.0496121374427e-13, 1e-3)
}

// A stump must give a slope's fixed points what the whole tail gives them. Far to
// the right, the moving point sees nothing of either.
func TestStumpKeepsWhatIsNotDelayed(t *testing.T) {
	d := dist.Pareto(3.5, 1)
	shape, err := dist.ShapeOf(d)
	require.NoError(t, err)
	for _, fixed := range [][]float64{{}, {0}, {0.1}, {0, 0}, {0.1, 0.1}, {0, 0.1}} {
		points := []complex128{4 + 3i}
		for _, x := range fixed {
			points = append(points, complex(x, 0))
		}
		want := dist.Slope(d, points...)
		assert.Less(t, size(newStump(d, shape, 10, fixed).Slope(points...)-want), 1e-13*size(want), "%v", fixed)
	}
}

func TestQuantilesOfCounts(t *testing.T) {
	// P[N == 0] is 0.2, and the mean is so far above the low quantiles that the search overshoots.
	l := Of(mg1{0.8, dist.LogNormal(-2, 2)}.jobs())
	exact(t, l.Quantile, 0.15, 0)
	n, _, err := l.Quantile(0.3)
	require.NoError(t, err)
	before, _, _ := l.CDF(n - 1)
	at, _, _ := l.CDF(n)
	assert.True(t, before < 0.3 && at >= 0.3, "the CDF goes from %v to %v at %v", before, at, n)

	_, _, err = Of(mg1{0.8, dist.Pareto(1.1, 1.0/11)}.jobs()).Quantile(0.99)
	assert.ErrorIs(t, err, ErrAccuracy)
	assert.ErrorContains(t, err, "counts above")
}

// Past the top of the support the tilt is huge, and its contour says nothing of earlier times.
func TestQuantilesNearTheTopOfTheSupport(t *testing.T) {
	u := dist.Uniform(0, 1)
	for _, delay := range []float64{0, 0.7, 2.6, 9} {
		// Half of the mass is a sum of three uniforms, whose tail ends as (3 - x)^3 / 6.
		d := dist.Mix([]dist.Distribution{u, dist.Sum(u, u, u, dist.Det(delay))}, []float64{0.5, 0.5})
		for _, tail := range []float64{0.08, 0.01, 1e-4, 1e-7} {
			holds(t, Of(byTransform(d)).Quantile, 1-tail, delay+3-math.Cbrt(12*tail), 1e-7)
		}
	}
}

// A size that is averaged over inside the transform is a quadrature.
func TestAverageInsideATransform(t *testing.T) {
	averaged := Defined("X", func(g *Graph, s Node) Node {
		return g.Expect(dist.Gamma(1.5, 1), func(w float64) Node { return g.Apply(dist.Det(w), s) })
	})
	for _, x := range []float64{0.1, 2, 12} {
		holds(t, Of(averaged).Tail, x, halfGammaTail(3, x), 1e-5)
	}
}

// Up to twice the least size, Erlang's formula has two terms for any sizes.
func TestManySamplesInAQueue(t *testing.T) {
	random, sizes := rand.New(rand.NewPCG(5, 3)), make([]float64, 50000)
	for i := range sizes {
		sizes[i] = 1 + random.ExpFloat64()
	}
	q := mg1{0.4, dist.Empirical(sizes)}
	for _, x := range []float64{0.5, 1.3, 1.9} {
		sum := math.Exp(q.lambda * x)
		for _, size := range sizes {
			rest := q.lambda * max(0, x-size)
			sum -= rest * math.Exp(rest) / float64(len(sizes))
		}
		holds(t, Of(q.wait()).CDF, x, q.idle()*sum, 1e-4)
	}
}

func TestBadQuestions(t *testing.T) {
	l := Of(mg1{0.5, dist.Exp(1)}.response())
	for _, p := range []float64{0, 1, 99, math.NaN()} {
		_, _, err := l.Quantile(p)
		assert.ErrorIs(t, err, dist.ErrInvalid)
	}
	_, _, err := l.Tail(math.NaN())
	assert.ErrorIs(t, err, dist.ErrInvalid)
	// The inverse of 1/(1 + s + s^2) swings about 0.
	_, _, err = Of(Defined("X", func(g *Graph, s Node) Node { return g.inverse(g.Add(oneNode, s, g.Mul(s, s))) })).Tail(3.5)
	assert.ErrorContains(t, err, "not that of a distribution")
	value, bound, err := l.CDF(1e-300)
	require.NoError(t, err)
	assert.InDelta(t, 0.5e-300, value, bound, "an underflow is not exact")
}
