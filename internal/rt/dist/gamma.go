package dist

import (
	"cmp"
	"math"
	"math/cmplx"
)

// Exp returns the exponential distribution with mean 1 / rate.
func Exp(rate float64) Distribution {
	return newGamma(1, rate, needPositive("the rate of Exp", rate))
}

// Erlang returns the sum of shape independent exponentials of the given rate.
func Erlang(shape int, rate float64) Distribution {
	return newGamma(float64(shape), rate,
		cmp.Or(needPositive("the shape of Erlang", float64(shape)), needPositive("the rate of Erlang", rate)))
}

// Gamma returns the gamma distribution with mean shape / rate.
func Gamma(shape, rate float64) Distribution {
	return newGamma(shape, rate,
		cmp.Or(needPositive("the shape of Gamma", shape), needPositive("the rate of Gamma", rate)))
}

// fewStages is the largest whole shape for which products beat logarithms.
const fewStages = 8

func newGamma(shape, rate float64, fault error) Distribution {
	if fault != nil {
		return &refused{fault}
	}
	g := &gammaLaw{shape: shape, rate: rate}
	if shape <= fewStages && shape == math.Floor(shape) {
		g.stages = int(shape)
	}
	return completed(g, shape/rate/rate)
}

type gammaLaw struct {
	firstMoments
	shape, rate float64
	stages      int // the shape if it is whole and small, or else 0
}

func (g *gammaLaw) DecayRate() float64 { return g.rate }

// Cost is the work of one transform, in arithmetic steps.
func (g *gammaLaw) Cost() int {
	if g.stages == 0 {
		return 150
	}
	return 30
}

func (g *gammaLaw) Accuracy() float64 {
	if g.stages == 0 {
		return seriesAccuracy
	}
	return closedFormAccuracy
}

func (g *gammaLaw) Moment(k int) float64 {
	moment := 1.0
	for j := range k {
		moment = moment * (g.shape + float64(j)) / g.rate
	}
	return moment
}

func (g *gammaLaw) realDerivative(k int, s float64) float64 {
	shifted := g.rate + s
	if shifted <= 0 {
		return real(diverged(k))
	}
	value := raised(g.rate/shifted, g.stages)
	if g.stages == 0 {
		value = math.Exp(-g.shape * math.Log1p(s/g.rate))
	}
	for j := range k {
		value *= -(g.shape + float64(j)) / shifted
	}
	return value
}

func (g *gammaLaw) Derivative(k int, s complex128) complex128 {
	if imag(s) == 0 || real(s) <= -g.rate {
		return complex(g.realDerivative(k, real(s)), 0)
	}
	ratio := g.stage(s)
	value := raised(ratio, g.stages)
	if g.stages == 0 {
		value = complexExp(times(-g.shape, complexLog1p(times(1/g.rate, s))))
	}
	for j := range k {
		value *= times(-(g.shape+float64(j))/g.rate, ratio)
	}
	return value
}

// stage returns the transform of one exponential stage.
func (g *gammaLaw) stage(s complex128) complex128 {
	return complex(g.rate, 0) / (complex(g.rate, 0) + s)
}

func (g *gammaLaw) Slope(points ...complex128) complex128 {
	for _, p := range points {
		if real(p) <= -g.rate {
			return diverged(len(points) - 1)
		}
	}
	switch {
	case g.stages > 0:
		return g.stagedSlope(points)
	case len(points) == 2 && points[0] != points[1]:
		return g.chord(points[0], points[1])
	}
	return slopeOfDerivative(g, 0, points)
}

// stagedSlope sums over the ways to share the stages among the points.
func (g *gammaLaw) stagedSlope(points []complex128) complex128 {
	ways := [fewStages]complex128{1}
	product := complex128(1)
	for i, p := range points {
		ratio := g.stage(p)
		for j := 1; j < g.stages; j++ {
			ways[j] += ratio * ways[j-1]
		}
		if product *= ratio; i > 0 {
			product = times(-float64(i)/g.rate, product)
		}
	}
	return product * ways[g.stages-1]
}

// chord returns the slope between two points that differ.
func (g *gammaLaw) chord(a, b complex128) complex128 {
	rate := complex(g.rate, 0)
	if cmplx.Abs(rate+a) > cmplx.Abs(rate+b) {
		a, b = b, a
	}
	change := complexExpm1(times(-g.shape, complexLog1p((b-a)/(rate+a))))
	return g.Derivative(0, a) * (change / (b - a))
}

func (g *gammaLaw) landmarks() []float64 {
	return landmarksAround(g.raw[0], math.Sqrt(g.shape)/g.rate)
}

func (g *gammaLaw) density(x float64) float64 {
	if x == 0 {
		return g.rate * math.Pow(0, g.shape-1)
	}
	return gammaKernel(g.shape, g.rate*x) / x
}

func (g *gammaLaw) partial(k int, low, high float64) float64 {
	return g.Moment(k) * gammaBetween(g.shape+float64(k), g.rate*low, g.rate*high)
}
