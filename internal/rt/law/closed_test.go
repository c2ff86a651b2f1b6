package law

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lst-compiler/lstc/internal/rt/dist"
)

// A known is a distribution with a tail in closed form, in a random unit of time.
type known struct {
	name string
	d    dist.Distribution
	tail func(x float64) float64
	draw func() float64 // a point, out to a tail of about 1e-12
}

type drawer struct{ *rand.Rand }

func (r drawer) between(low, high float64) float64 { return low * math.Pow(high/low, r.Float64()) }

// load is a multiple of 2^-20 and unit a power of 2, so that the closed forms and
// the transforms see the same numbers.
func (r drawer) load(most float64) float64 {
	return math.Round((1-r.between(1-most, 0.9))*(1<<20)) / (1 << 20)
}

func (r drawer) unit() float64 { return math.Ldexp(1, r.IntN(61)-30) }

func (r drawer) knowns() []known {
	rho, unit := r.load(0.999), r.unit()
	mm1 := mg1{rho / unit, dist.Exp(1 / unit)}
	depth := func() float64 { return r.between(0.01, 27) }
	decay := func() float64 { return depth() * unit / (1 - rho) }

	moderate := r.load(0.95)
	md1 := mg1{moderate / unit, dist.Det(unit)}
	nearKinks := func() float64 {
		if t := depth() / (2 * (1 - moderate)) * moderate; t > 4 || r.IntN(3) > 0 {
			return min(t, 60) * unit
		}
		return (float64(1+r.IntN(3)) + []float64{0, -1e-3, 1e-3, 1e-6}[r.IntN(4)]) * unit
	}

	p, slow := 1-r.between(0.001, 0.5), r.between(0.01, 0.5)
	lambda := moderate / (p + (1-p)/slow)
	halves := 1 + r.IntN(40)
	name := func(what string, rho float64) string { return fmt.Sprintf("%s, load %v, unit %v", what, rho, unit) }
	return []known{
		{name("M/M/1 response", rho), mm1.response(), func(x float64) float64 { return math.Exp(-(1 - rho) * x / unit) }, decay},
		{name("M/M/1 wait", rho), mm1.wait(), func(x float64) float64 { return rho * math.Exp(-(1-rho)*x/unit) }, decay},
		{name("M/M/1 busy period", rho), mm1.busy(), func(x float64) float64 { return mm1BusyTail(rho, x/unit) },
			func() float64 { return unit * r.between(0.01, 15/math.Pow(1-math.Sqrt(rho), 2)) }},
		{name("M/M/1 jobs", rho), mm1.jobs(), func(x float64) float64 { return math.Pow(rho, math.Floor(x)+1) },
			func() float64 { return math.Floor(-depth() / math.Log(rho)) }},
		{name("M/D/1 wait", moderate), md1.wait(), func(x float64) float64 { return erlangWaitTail(moderate, x/unit) }, nearKinks},
		{name("M/H2/1 wait", moderate), mg1{lambda, dist.Hyperexp([]float64{1, slow}, []float64{p, 1 - p})}.wait(),
			func(x float64) float64 { return mh2WaitTail(lambda, p, 1, slow, x) },
			func() float64 { return depth() / (slow * (1 - moderate)) }},
		{fmt.Sprintf("Gamma of shape %d/2", halves), byTransform(dist.Gamma(float64(halves)/2, 1/unit)),
			func(x float64) float64 { return halfGammaTail(halves, x/unit) },
			func() float64 { return unit * (depth() + r.Float64()*float64(halves)) }},
	}
}

// referenceAccuracy allows for the rounding of the closed forms themselves.
const referenceAccuracy = 1e-13

func TestTailsAreWithinTheirBounds(t *testing.T) {
	r := drawer{rand.New(rand.NewPCG(5, 1))}
	var relative []float64
	for range 40 {
		for _, k := range r.knowns() {
			l := Of(k.d)
			for range 4 {
				x := k.draw()
				value, bound, err := l.Tail(x)
				require.NoError(t, err, "%s at %v", k.name, x)
				want := k.tail(x)
				assert.InDelta(t, want, value, bound+referenceAccuracy*want, "%s at %v", k.name, x)
				assert.Less(t, bound, 1e-6*want, "%s at %v", k.name, x)
				relative = append(relative, bound/want)
			}
		}
	}
	require.GreaterOrEqual(t, len(relative), 1000)
	slices.Sort(relative)
	median, most := relative[len(relative)/2], relative[len(relative)*99/100]
	t.Logf("%d relative bounds: median %.1e, 99%% below %.1e, largest %.1e", len(relative), median, most, slices.Max(relative))
	assert.Less(t, most, 1e-7)
}

func TestQuantilesAreWithinTheirBounds(t *testing.T) {
	r := drawer{rand.New(rand.NewPCG(5, 2))}
	for range 12 {
		for _, k := range r.knowns() {
			l := Of(k.d)
			for _, p := range []float64{r.between(1e-4, 0.5), r.Float64(), 1 - r.between(1e-7, 0.1)} {
				x, bound, err := l.Quantile(p)
				require.NoError(t, err, "%s at %v", k.name, p)
				slack := referenceAccuracy * (1 - p)
				assert.LessOrEqual(t, k.tail(x+bound), 1-p+slack, "%s at %v", k.name, p)
				if x > 0 {
					assert.Greater(t, k.tail(math.Nextafter(x-bound, 0)), 1-p-slack, "%s at %v", k.name, p)
				}
				assert.LessOrEqual(t, bound, 1e-6*x, "%s at %v", k.name, p)
			}
		}
	}
}
