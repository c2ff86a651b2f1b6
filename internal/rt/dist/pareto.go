package dist

import (
	"cmp"
	"math"
	"math/cmplx"
)

// Pareto returns the distribution with P[X > x] = (low / x)^shape above low.
func Pareto(shape, low float64) Distribution {
	if err := cmp.Or(needPositive("the shape of Pareto", shape), needPositive("the low end of Pareto", low)); err != nil {
		return &refused{err}
	}
	variance := math.Inf(1)
	if shape > 2 {
		variance = raised(low/(shape-1), 2) * shape / (shape - 2)
	}
	return completed(newPowerLaw(shape, low, math.Inf(1)), variance)
}

// BoundedPareto returns the distribution of a Pareto variable given that it is below high.
func BoundedPareto(shape, low, high float64) Distribution {
	err := cmp.Or(needPositive("the shape of BoundedPareto", shape),
		needPositive("the low end of BoundedPareto", low), needFinite("the high end of BoundedPareto", high))
	if err == nil && high <= low {
		err = invalidf("the high end of BoundedPareto must be above its low end, %v, and is %v", low, high)
	}
	if err != nil {
		return &refused{err}
	}
	p := newPowerLaw(shape, low, high)
	return completed(p, p.boundedVariance())
}

// A powerLaw has the density norm (low / x)^shape / x between low and high.
type powerLaw struct {
	firstMoments
	shape, low, high, norm float64
}

func newPowerLaw(shape, low, high float64) *powerLaw {
	return &powerLaw{shape: shape, low: low, high: high, norm: shape / -math.Expm1(-shape*logRatio(high, low))}
}

// logRatio returns log(a / b) for a >= b, and keeps its digits when they are close.
func logRatio(a, b float64) float64 {
	if excess := (a - b) / b; isFinite(excess) {
		return math.Log1p(excess)
	}
	return math.Log(a) - math.Log(b)
}

func (p *powerLaw) Accuracy() float64 { return seriesAccuracy }

func (p *powerLaw) DecayRate() float64 {
	if isFinite(p.high) {
		return math.Inf(1)
	}
	return 0
}

// weight returns x^(k+1) times the density at x.
func (p *powerLaw) weight(k int, x float64) float64 {
	power, fall := raised(x, k), math.Pow(p.low/x, p.shape)
	if x < 2*p.low {
		fall = math.Exp(-p.shape * logRatio(x, p.low)) // a large shape magnifies the rounding of low / x
	}
	if isFinite(power) && fall > nearestX {
		return p.norm * power * fall
	}
	return p.norm * math.Exp(float64(k)*math.Log(x)-p.shape*logRatio(x, p.low))
}

func (p *powerLaw) landmarks() []float64 {
	return sortedSet([]float64{p.low, min(p.low*(1+4/p.shape), p.high), min(p.low*(1+40/p.shape), p.high), p.high})
}

func (p *powerLaw) density(x float64) float64 { return p.weight(0, x) / x }

func (p *powerLaw) partial(k int, low, high float64) float64 {
	growth, span := float64(k)-p.shape, logRatio(high, low)
	switch {
	case growth < 0:
		return p.weight(k, low) * math.Expm1(growth*span) / growth
	case growth == 0:
		return p.weight(k, low) * span
	case math.IsInf(high, 1):
		return high
	}
	return p.weight(k, high) * -math.Expm1(-growth*span) / growth
}

func (p *powerLaw) Moment(k int) float64 {
	if k == 0 {
		return 1
	}
	return p.partial(k, p.low, p.high)
}

// boundedVariance works from the low end if the moments would cancel.
func (p *powerLaw) boundedVariance() float64 {
	if variance := varianceFromMoments(p); variance > raised(p.Moment(1), 2)/100 {
		return variance
	}
	moment := func(k int) float64 {
		return integrateReal(func(u float64) float64 {
			return p.norm * raised(u, k) * math.Exp(-(p.shape+1)*math.Log1p(u))
		}, 0, min((p.high-p.low)/p.low, 1e30), []float64{1 / p.shape})
	}
	return p.low * p.low * (moment(2) - raised(moment(1), 2))
}

// The transform is split where |s| x = headReach. Below that it is a series in
// partial moments, and above it an exponential integral. Neither part has a
// special case at a whole shape.
const headReach = 1.5

func (p *powerLaw) Derivative(k int, s complex128) complex128 {
	size := cmplx.Abs(s)
	split := min(max(headReach/size, p.low), p.high)
	q := float64(k) - p.shape
	switch {
	case real(s) < 0 && math.IsInf(math.Exp(-real(s)*p.high), 1):
		return diverged(k)
	case s == 0 || math.IsInf(split, 1):
		return derivativeAtZero(p, k)
	case split == p.high:
		return p.head(k, []complex128{s}, split)
	case real(s) < -math.Abs(imag(s)), (size+(math.Abs(q)+8)/p.low)*(p.high-p.low) < 4:
		return p.byQuadrature(k, s)
	}
	end := func(x float64, scaled complex128) complex128 {
		return times(alternating(k)*p.weight(k, x), scaled) * complexExp(times(-x, s))
	}
	if q > size*p.high { // the integrand grows to the end, so integrate from 0
		return end(p.high, lowerGammaSeries(q, times(p.high, s))) - end(p.low, lowerGammaSeries(q, times(p.low, s)))
	}
	beyond := func(x float64) complex128 {
		if !isFinite(size*x) || real(s)*x > 746 {
			return 0
		}
		return end(x, scaledExpIntegral(q, times(x, s)))
	}
	return p.head(k, []complex128{s}, split) + beyond(split) - beyond(p.high)
}

// head returns the part of a slope of order k that comes from x below split.
// One point stands for k+1 equal ones.
func (p *powerLaw) head(k int, points []complex128, split float64) complex128 {
	if split == p.low {
		return 0
	}
	var sum complex128
	span := logRatio(split, p.low)
	atLow, atSplit := p.weight(k, p.low), p.weight(k, split)
	for j, weight := range taylorWeights(points, 0, complex(-split, 0)) {
		// This is the partial moment of order k+j, over split^j.
		growth := float64(k+j) - p.shape
		moment := (atSplit - atLow) / growth
		if math.Abs(growth*span) < 1 {
			moment = atLow * span * real(expQuotient(complex(growth*span, 0)))
		}
		sum += times(moment, weight)
		atLow *= p.low / split
	}
	return times(alternating(k), sum)
}

// byQuadrature serves a narrow range, where the two ends of the integral would
// cancel, and the negative axis, where the exponential integral has its cut.
func (p *powerLaw) byQuadrature(k int, s complex128) complex128 {
	integrand := func(x float64) complex128 { return times(p.weight(k, x)/x, complexExp(times(-x, s))) }
	return times(alternating(k), integrate(integrand, p.landmarks(), 1e-13, 4000).value)
}

func (p *powerLaw) Slope(points ...complex128) complex128 {
	k := len(points) - 1
	split := min(headReach/radiusAbout(0, points), p.high)
	if split <= p.low || math.IsInf(split, 1) {
		return slopeOfDerivative(p, 0, points)
	}
	head := p.head(k, points, split)
	if split == p.high {
		return head
	}
	// Above the split the points are no longer all near 0. That part is
	// measured in units of the split, which may be too large to raise to a power.
	rest := newPowerLaw(p.shape, 1, p.high/split)
	scaled := make([]complex128, len(points))
	for i, s := range points {
		scaled[i] = times(split, s)
	}
	slope := slopeOfDerivative(rest, 0, scaled)
	if cmplx.IsInf(slope) {
		return slope
	}
	return head + times(p.weight(k, split)/rest.norm, slope)
}
