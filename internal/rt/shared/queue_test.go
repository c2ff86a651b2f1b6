package shared

import (
	"fmt"
	"math"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lst-compiler/lstc/internal/rt/dist"
)

func hyperbolic(b float64) func(int) float64 {
	return func(j int) float64 { return (b + 1) / (b + float64(j)) }
}

func coxian(rates []float64, probs ...float64) dist.Distribution { return dist.Coxian(rates, probs) }

func mustQueue(t testing.TB, arrivals float64, size dist.Distribution, limit int, speed func(int) float64) *Queue {
	q, err := New(arrivals, size, limit, speed)
	require.NoError(t, err)
	return q
}

// within returns a check that a result lies within its own bound of want, which
// is itself known to a relative slack, and that the bound is useful.
func within(t *testing.T, want, slack float64) func(value, bound float64, err error) {
	return func(value, bound float64, err error) {
		t.Helper()
		require.NoError(t, err)
		assert.InDelta(t, want, value, bound+slack*want)
		assert.LessOrEqual(t, bound, 1e-7*want)
	}
}

const byHand = 4e-16

// The reference values were computed with 50 digits, and are rounded to 12.
func TestReferenceTable(t *testing.T) {
	twoServers := func(j int) float64 { return float64(min(j, 2)) }
	slowed := func(j int) float64 { return max(1/float64(j), 10.0/11) }
	long, longer := coxian([]float64{0.185, 4.651e-4}, 1e-4), coxian([]float64{0.185, 4.6e-6}, 1e-6)
	for i, c := range []struct {
		size           dist.Distribution
		arrivals       float64
		limit          int
		speed          func(int) float64
		n, t, tSquared float64
	}{
		{coxian([]float64{2, 0.4}, 0.2), 0.6, 3, hyperbolic(29), 2.02647456381, 3.37745760634, 39.9725710356},
		{coxian([]float64{2, 0.4}, 0.2), 0.8, 8, nil, 4.47493710668, 5.59367138335, 127.091996897},
		{coxian([]float64{2, 0.2}, 0.1), 0.6, 6, hyperbolic(29), 2.32194580766, 3.86990967943, 106.118174900},
		{coxian([]float64{2, 0.3}, 0.2), 0.6, 4, nil, 2.89194592897, 4.81990988161, 90.9848217311},
		{coxian([]float64{0.873685, 56.656, 0.0149258}, 0.00897159, 0.036498), 0.6, 4, nil, 2.55114124756, 4.25190207926, 88.6898916787},
		{coxian([]float64{3, 3, 3}, 1, 1), 0.7, 3, hyperbolic(29), 2.46232230512, 3.51760329303, 21.7915131729},
		{coxian([]float64{2, 0.4}, 0.2), 1.5, 4, twoServers, 4.20165872908, 2.80110581939, 23.1230760364},
		{long, 0.7 / long.Moment(1), 10, slowed, 3.57111551625, 28.6730626064, 27348.3382415},
		{longer, 0.3 / longer.Moment(1), 5, hyperbolic(99), 0.434587038353, 8.14531523118, 202231.888028},
		{longer, 0.7 / longer.Moment(1), 20, hyperbolic(99), 4.26471268756, 34.2565892395, 4538816.05187},
	} {
		t.Run(fmt.Sprint("row ", i+1), func(t *testing.T) {
			q := mustQueue(t, c.arrivals, c.size, c.limit, c.speed)
			within(t, c.n, 5e-12)(q.N.Moment(1))
			within(t, c.t, 5e-12)(q.T.Moment(1))
			within(t, c.tSquared, 5e-12)(q.T.Moment(2))
		})
	}
}

func TestLimitOneIsPollaczekKhinchine(t *testing.T) {
	const speed = 2
	for name, size := range map[string]dist.Distribution{
		"exponential": dist.Exp(1),
		"Erlang":      dist.Erlang(5, 4),
		"stiff":       dist.Hyperexp([]float64{1, 1e-5}, []float64{1 - 0x1p-20, 0x1p-20}),
		"cyclic":      dist.PhaseType([]float64{0.5, 0.25, 0.25}, [][]float64{{-3, 1, 1}, {2, -4, 1}, {0.5, 0.5, -1.5}}),
		"nanoseconds": dist.Erlang(2, 1e9),
	} {
		for _, load := range []float64{1e-9, 0.5, 0.99} {
			t.Run(fmt.Sprint(name, " at ", load), func(t *testing.T) {
				s1, s2, s3 := size.Moment(1)/speed, size.Moment(2)/(speed*speed), size.Moment(3)/(speed*speed*speed)
				arrivals := load / s1
				w1 := arrivals * s2 / (2 * (1 - load))
				w2 := 2*w1*w1 + arrivals*s3/(3*(1-load))
				q := mustQueue(t, arrivals, size, 1, func(int) float64 { return speed })
				for _, c := range []struct {
					x    Variable
					k    int
					want float64
				}{{q.W, 1, w1}, {q.W, 2, w2}, {q.T, 1, w1 + s1}, {q.T, 2, w2 + 2*w1*s1 + s2}} {
					value, bound, err := c.x.Moment(c.k)
					require.NoError(t, err)
					assert.InDelta(t, c.want, value, bound)
					assert.InEpsilon(t, c.want, value, 1e-8)
				}
			})
		}
	}
}

// With exponential sizes and constant speed, N is geometric whatever the limit.
func TestGeometricPopulation(t *testing.T) {
	for _, limit := range []int{1, 3, 50} {
		q := mustQueue(t, 0.75, dist.Exp(1), limit, nil)
		within(t, 3, byHand)(q.N.Moment(1))
		within(t, 12, byHand)(q.N.Variance())
		within(t, 219, byHand)(q.N.Moment(3))
		within(t, 0.4, byHand)(q.N.Transform(math.Log(2)))
		within(t, 0.75+0.75*0.75, byHand)(q.N.Expect(func(n float64) float64 { return min(n, 2) }))
		within(t, 16, 0)(q.N.Quantile(0.99))
		within(t, 1, 0)(q.N.Quantile(1 - 0.75*0.75))
		within(t, 0, 0)(q.N.Atom(1.5))
		within(t, 0, 0)(q.N.CDF(-1))
		within(t, 0, 0)(q.N.Tail(1e300))
		within(t, math.Pow(0.75, float64(limit)), 1e-14)(q.W.Tail(0))
		within(t, 6*64*math.Pow(0.75, float64(limit)), 1e-14)(q.W.Moment(3))
		for _, n := range []float64{0, 2, 3, 7, 500} {
			within(t, 0.25*math.Pow(0.75, n), 1e-14)(q.N.Atom(n))
			within(t, math.Pow(0.75, n+1), 1e-14)(q.N.Tail(n + 0.5))
			within(t, 1-math.Pow(0.75, n+1), 1e-14)(q.N.CDF(n))
		}
	}
}

// With a server for every job, T is the size and N is Poisson. At this load the
// weights of the levels span more than a float's range.
func TestManyServers(t *testing.T) {
	perJob := func(j int) float64 { return float64(j) }
	q := mustQueue(t, 2000, dist.Exp(1), 3000, perJob)
	within(t, 2000, byHand)(q.N.Moment(1))
	within(t, 2, byHand)(q.T.Moment(2))

	q = mustQueue(t, 0.25, dist.Erlang(3, 3), 14, perJob)
	within(t, 1.0/3, byHand)(q.T.Variance())
}

// Coffman, Muntz and Trotter's variance for M/M/1 with processor sharing is
// E[T]^2 (2 + rho) / (2 - rho).
func TestLargeLimitIsProcessorSharing(t *testing.T) {
	within(t, 4*2.5/1.5, byHand)(mustQueue(t, 0.5, dist.Exp(1), 100, nil).T.Variance())
}

func TestNoArrivals(t *testing.T) {
	q := mustQueue(t, 0, dist.Erlang(2, 1), 3, func(j int) float64 { return 2 / float64(j) })
	within(t, 1, byHand)(q.T.Moment(1))
	within(t, 1.5, byHand)(q.T.Moment(2))
	within(t, 0, 0)(q.W.Moment(2))
	within(t, 0, 0)(q.N.Moment(1))
	within(t, 0, 0)(q.N.Quantile(1))
}

func TestBadInput(t *testing.T) {
	for _, c := range []struct {
		arrivals float64
		size     dist.Distribution
		limit    int
		speed    func(int) float64
		cause    error
		message  string
	}{
		{1, dist.Exp(1), 3, nil, dist.ErrUnstable, "the load is 1"},
		{0.6, dist.Exp(1), 25, hyperbolic(29), dist.ErrUnstable, "full pool is 0.555"},
		{-1, dist.Exp(1), 3, nil, dist.ErrInvalid, "arrival rate"},
		{math.NaN(), dist.Exp(1), 3, nil, dist.ErrInvalid, "arrival rate"},
		{0.5, dist.Exp(-1), 3, nil, dist.ErrInvalid, "rate"},
		{0.5, dist.Exp(1), 0, nil, dist.ErrInvalid, "limit must be 1 or more"},
		{0.5, dist.Det(1), 3, nil, dist.ErrInvalid, "Fit"},
		{0.5, dist.Exp(1), 3, func(j int) float64 { return math.Abs(float64(j - 2)) }, dist.ErrInvalid, "speed(2) is 0"},
		{0.5, dist.Erlang(20, 20), 50, nil, dist.ErrInvalid, "state space"},
		{0.5, dist.Exp(1), math.MaxInt, nil, dist.ErrInvalid, "state space"},
	} {
		_, err := New(c.arrivals, c.size, c.limit, c.speed)
		assert.ErrorIs(t, err, c.cause)
		assert.ErrorContains(t, err, c.message)
	}
}

func TestQuestionsWithoutAnswers(t *testing.T) {
	q := mustQueue(t, 0.5, dist.Exp(1), 2, nil)
	errorOf := func(_, _ float64, err error) error { return err }
	assert.ErrorContains(t, errorOf(q.T.Moment(3)), "simulate")
	assert.ErrorContains(t, errorOf(q.T.Tail(1)), "simulate")
	assert.ErrorContains(t, errorOf(q.W.Quantile(0.99)), "simulate")
	assert.ErrorContains(t, errorOf(q.N.Quantile(99)), "between 0 and 1")
	assert.ErrorContains(t, errorOf(q.N.Transform(-1)), "infinite")
	assert.ErrorContains(t, errorOf(mustQueue(t, 1-1e-14, dist.Exp(1), 2, nil).N.Moment(1)), "too close to unstable")
}

func TestConcurrentUse(t *testing.T) {
	q := mustQueue(t, 0.6, coxian([]float64{2, 0.4}, 0.2), 3, hyperbolic(29))
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() { within(t, 39.9725710356, 5e-12)(q.T.Moment(2)) })
	}
	group.Wait()
}

func BenchmarkLimit60(b *testing.B) {
	for b.Loop() {
		_, _, err := mustQueue(b, 0.6, coxian([]float64{2, 0.4}, 0.2), 60, hyperbolic(199)).T.Moment(2)
		require.NoError(b, err)
	}
}
