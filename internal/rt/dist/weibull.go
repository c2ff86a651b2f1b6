package dist

import (
	"cmp"
	"math"
)

// Weibull returns the distribution with P[X > x] = exp(-(x / scale)^shape).
func Weibull(shape, scale float64) Distribution {
	if err := cmp.Or(needPositive("the shape of Weibull", shape), needPositive("the scale of Weibull", scale)); err != nil {
		return &refused{err}
	}
	if shape == 1 {
		return Exp(1 / scale)
	}
	w := &weibull{shape: shape, scale: scale, logShape: math.Log(shape)}
	if shape < 30 {
		return completed(w, varianceFromMoments(w))
	}
	return completed(w, raised(w.Moment(1), 2)*math.Expm1(logGammaSpread(1/shape)))
}

// logGammaSpread returns log Gamma(1 + 2e) - 2 log Gamma(1 + e) for a small e.
func logGammaSpread(e float64) float64 {
	zeta := [...]float64{ // from 2 on
		1.6449340668482264, 1.2020569031595942, 1.0823232337111381, 1.03692775514337, 1.0173430619844492, 1.008349277381923,
		1.0040773561979444, 1.0020083928260821, 1.000994575127818, 1.0004941886041194, 1.000246086553308, 1.0001227133475785,
	}
	sum := 0.0
	for i, z := range zeta {
		n := i + 2
		sum += z * raised(-e, n) * (raised(2.0, n) - 2) / float64(n)
	}
	return sum
}

type weibull struct {
	firstMoments
	shape, scale, logShape float64
}

func (w *weibull) Accuracy() float64 { return seriesAccuracy }

// Cost is the work of one transform, in arithmetic steps. A peak needs finer nodes.
func (w *weibull) Cost() int { return int(1000 * min(max(1, w.shape), 20)) }

func (w *weibull) DecayRate() float64 {
	if w.shape > 1 {
		return math.Inf(1)
	}
	return 0
}

func (w *weibull) Moment(k int) float64 {
	argument := 1 + float64(k)/w.shape
	if moment := raised(w.scale, k) * math.Gamma(argument); moment > 0 && isFinite(moment) {
		return moment
	}
	logGamma, _ := math.Lgamma(argument)
	return math.Exp(float64(k)*math.Log(w.scale) + logGamma)
}

func (w *weibull) Derivative(k int, s complex128) complex128 { return contourDerivative(w, k, s) }
func (w *weibull) Slope(points ...complex128) complex128     { return contourSlope(w, points) }

func (w *weibull) geometry() logGeometry {
	return logGeometry{scale: w.scale, turn: math.Pi / 2 / w.shape, slowOnLeft: true}
}

func (w *weibull) logDensity(y complex128) (value, slope, curvature complex128) {
	hazard := complexExp(times(w.shape, y))
	return complex(w.logShape, 0) + times(w.shape, y) - hazard, times(w.shape, 1-hazard), times(-w.shape*w.shape, hazard)
}

// peak is where the first of the two decays takes hold.
func (w *weibull) peak(k int, rate float64) float64 {
	growth := float64(k) + w.shape
	return min(math.Log(growth/w.shape)/w.shape, math.Log(growth/rate))
}

func (w *weibull) landmarks() []float64 {
	marks := []float64{0, math.Inf(1)}
	for _, hazard := range [...]float64{1e-18, 1e-6, 0.02, 1, 6, 40, 700} {
		marks = append(marks, w.scale*math.Pow(hazard, 1/w.shape))
	}
	return sortedSet(marks)
}

// hazard returns -log P[X > x].
func (w *weibull) hazard(x float64) float64 { return math.Pow(x/w.scale, w.shape) }

func (w *weibull) density(x float64) float64 {
	if x == 0 {
		return math.Pow(0, w.shape-1)
	}
	return w.shape * gammaKernel(1, w.hazard(x)) / x
}

func (w *weibull) partial(k int, low, high float64) float64 {
	return w.Moment(k) * gammaBetween(1+float64(k)/w.shape, w.hazard(low), w.hazard(high))
}
