package dist

import (
	"math"
	"math/cmplx"
)

// A logLaw is a distribution given by the density of y = log(X / scale), which
// is analytic. Its transform is an integral over y, which is moved off the real
// line to pass near the saddle point. There exp(-s x) decays where it would have
// oscillated, and the trapezoid rule needs some tens of nodes.
type logLaw interface {
	Distribution
	// logDensity returns the logarithm of the density of y, and two derivatives of it.
	logDensity(y complex128) (value, slope, curvature complex128)
	// peak returns roughly where that density times exp(k y - rate exp(y)) is largest.
	peak(k int, rate float64) float64
	geometry() logGeometry
}

type logGeometry struct {
	scale float64
	// turn is how far from the real line the density of y still decays.
	turn float64
	// slowOnLeft says that the density of y falls only exponentially to the left.
	slowOnLeft bool
}

func contourDerivative(d logLaw, k int, s complex128) complex128 {
	if s == 0 {
		return derivativeAtZero(d, k)
	}
	if rate, _ := DecayRate(d); real(s) < -rate {
		return diverged(k)
	}
	if value, ok := contourIntegral(d, k, []complex128{s}); ok {
		return value
	}
	// The terms overflowed, or oscillated beyond following.
	if imag(s) == 0 {
		return diverged(k)
	}
	return cmplx.NaN()
}

func contourSlope(d logLaw, points []complex128) complex128 {
	if slope, loss := slopeByQuotients(d, 0, points); loss <= slightLoss {
		return slope
	}
	if slope, ok := contourIntegral(d, len(points)-1, points); ok {
		return slope
	}
	return slopeOfDerivative(d, 0, points)
}

// contourIntegral returns a slope of order k. One point stands for k+1 equal ones.
func contourIntegral(d logLaw, k int, points []complex128) (slope complex128, ok bool) {
	g := d.geometry()
	centre, step, ok := placeContour(d, k, points)
	if !ok {
		return 0, false
	}
	rotation := cmplx.Rect(g.scale, imag(centre))
	logFactor := float64(k) * math.Log(g.scale)
	unit := min(1, g.turn/(math.Pi/2))
	integral, ok := trapezoid(step, 1<<18, func(u float64) complex128 {
		stretch := 1.0
		if g.slowOnLeft { // take ever longer steps there
			squeeze := math.Exp(-3 - u/unit)
			u, stretch = u-unit*squeeze, 1+squeeze
		}
		y := centre + complex(u, 0)
		x := times(math.Exp(real(y)), rotation)
		exponent, _, _ := d.logDensity(y)
		exponent += times(float64(k), y) + complex(logFactor, 0)
		if len(points) == 1 {
			return times(stretch, complexExp(exponent-x*points[0]))
		}
		return times(stretch, complexExp(exponent)*meanExp(x, points))
	})
	return times(alternating(k), integral), ok
}

// placeContour returns the middle node and the step of the rule.
func placeContour(d logLaw, k int, points []complex128) (centre complex128, step float64, ok bool) {
	g := d.geometry()
	// The integrand decays at both ends of every line with lowest < Im y < highest.
	lowest, highest := -g.turn, g.turn
	leftward := false
	for _, s := range points {
		if s != 0 {
			lowest, highest = max(lowest, -math.Pi/2-cmplx.Phase(s)), min(highest, math.Pi/2-cmplx.Phase(s))
		}
		leftward = leftward || real(s) < 0
	}
	z := times(g.scale, centroid(points))
	if highest-lowest < min(g.turn, math.Pi/2)/2 {
		// A light tail is left to the real line, where the rule must follow each turn.
		rate, _ := DecayRate(d)
		step = min(g.turn/8, 0.25/(g.scale*radiusAbout(0, points)))
		return complex(d.peak(k, 0), 0), step, leftward && rate > 0
	}
	centre = complex(d.peak(k, cmplx.Abs(z)), 0)
	width := 0.0
	for range 30 {
		_, slope, curvature := d.logDensity(centre)
		pull := z * complexExp(centre)
		move := (slope + complex(float64(k), 0) - pull) / (pull - curvature)
		width = 1 / math.Sqrt(max(cmplx.Abs(pull-curvature), cmplx.Abs(curvature)))
		margin := min(1.5*width, (highest-lowest)/2)
		next := centre + times(min(1, min(1, g.turn)/cmplx.Abs(move)), move)
		next = complex(real(next), min(max(imag(next), lowest+margin), highest-margin))
		settled := cmplx.Abs(next-centre) < width/4
		if centre = next; settled {
			break
		}
	}
	clearance := min(imag(centre)-lowest, highest-imag(centre))
	return centre, min(0.45*width, 0.14*clearance), true
}
