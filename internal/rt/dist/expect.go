package dist

import (
	"math"
	"slices"
)

// Expect returns E[f(X)] and a bound on its error. It sums over atoms, and
// integrates over a density. It is infinite if the integral diverges, or if f
// overflows where that matters. It fails if f is undefined for some X, or the
// integral cannot be found to six digits.
func Expect(d Distribution, f func(x float64) float64) (value, bound float64, err error) {
	shape, err := ShapeOf(d)
	if err != nil {
		return 0, 0, err
	}
	return shape.Expect(f)
}

// Expect is the function Expect, for a shape that is at hand.
func (s *Shape) Expect(f func(x float64) float64) (value, bound float64, err error) {
	var sum runningSum
	size := 0.0
	for i, x := range s.atoms.values {
		term := s.atoms.probs[i] * f(x)
		if math.IsNaN(term) {
			return 0, 0, undefinedAt(x)
		}
		sum.add(term)
		size += math.Abs(term)
	}
	bound = 4 * unitRoundoff * size
	for _, p := range s.pieces {
		e := expectation{piece: p, f: f}
		part, err := e.integral()
		if err != nil {
			return 0, 0, err
		}
		sum.add(p.weight * real(part.value))
		size += p.weight * part.size
		bound += p.weight * (part.error + p.densityAccuracy()*part.size)
	}
	switch value = sum.value(); {
	case math.IsNaN(value):
		return 0, 0, invalidf("the expectation is undefined: its positive and negative parts are both infinite")
	case math.IsInf(value, 0):
		return value, 0, nil
	case !(bound <= 1e-6*size):
		return 0, 0, invalidf("the integral for an expectation does not settle to six digits: it may be infinite, or close to that")
	}
	return value, bound, nil
}

// densityAccuracy estimates the relative error of the density, where it matters to an integral.
func (p *piece) densityAccuracy() float64 {
	switch p.curve.(type) {
	case *convolvedCurve, excessCurve:
		return tableAccuracy
	}
	return seriesAccuracy
}

func undefinedAt(x float64) error {
	return invalidf("the expression in an expectation is undefined where the variable is %.6g", x)
}

// An expectation is the integral of f over one piece. It is taken numerically
// over the range where f and the density fit a float64, and the integrand is
// extrapolated from there to an end at 0 or at infinity.
type expectation struct {
	piece
	f func(float64) float64
}

func (e *expectation) at(x float64) float64 { return e.f(e.place(x)) }

func (e *expectation) integrand(x float64) float64 {
	if density := e.density(x); density != 0 {
		return density * e.at(x)
	}
	return 0
}

func (e *expectation) integral() (panel, error) {
	marks := e.landmarks()
	inner := slices.DeleteFunc(slices.Clone(marks), func(x float64) bool { return x == 0 || !isFinite(x) })
	start := inner[(len(inner)-1)/2]
	if start == e.high {
		start /= 2
	}
	// Start from where f is finite, if there is such a place.
	for start > max(2*e.low, nearestX) && !isFinite(e.at(start)) {
		start /= 2
	}
	start = math.Nextafter(start, e.high)
	if y := e.at(start); math.IsNaN(y) {
		return panel{}, undefinedAt(e.place(start))
	} else if math.IsInf(y, 0) {
		return panel{value: complex(y, 0)}, nil
	}
	low, high := e.low, e.high
	var below, above panel
	var err error
	if low == 0 {
		if low, below, err = e.end(start, nearestX); err != nil {
			return panel{}, err
		}
	}
	if math.IsInf(high, 1) {
		if high, above, err = e.end(start, farthestX); err != nil {
			return panel{}, err
		}
	}
	if ends := real(below.value) + real(above.value); !isFinite(ends) {
		return panel{value: complex(ends, 0)}, nil
	}
	overflow, undefined := 0.0, math.Inf(1)
	whole := integrate(func(x float64) complex128 {
		y := e.integrand(x)
		switch {
		case math.IsNaN(y):
			undefined = min(undefined, x)
		case math.IsInf(y, 0):
			overflow += y
		}
		return complex(y, 0)
	}, cutsBetween(low, high, marks), 1e-13, 4000)
	switch {
	case overflow != 0:
		return panel{value: complex(overflow, 0)}, nil
	case isFinite(undefined):
		return panel{}, undefinedAt(e.place(undefined))
	}
	whole.value += below.value + above.value
	whole.size += below.size + above.size
	whole.error += below.error + above.error
	return whole, nil
}

// lastWhere returns nearly the last point, from start towards limit, at which ok holds.
func lastWhere(start, limit float64, ok func(x float64) bool) float64 {
	good, bad := start, limit
	for ratio := 2.0; good != limit; ratio = min(ratio*ratio, 1e30) {
		next := min(good*ratio, limit)
		if limit < start {
			next = max(good/ratio, limit)
		}
		if !ok(next) {
			bad = next
			break
		}
		good = next
	}
	for step := 0; step < 80 && math.Abs(bad-good) > 1e-3*min(good, math.Abs(good-start)); step++ {
		if middle := math.Sqrt(good) * math.Sqrt(bad); ok(middle) {
			good = middle
		} else {
			bad = middle
		}
	}
	return good
}

// end returns where the numerical integral stops on the way from start to limit,
// and an estimate of the rest.
func (e *expectation) end(start, limit float64) (stop float64, rest panel, err error) {
	finite := lastWhere(start, limit, func(x float64) bool { return isFinite(e.at(x)) })
	growth := e.growthRate(finite)
	if limit > start && growth > 0 && growth >= e.decayRate*(1-1e-12) {
		return finite, panel{value: complex(math.Copysign(math.Inf(1), e.at(finite)), 0)}, nil
	}
	// Where f stops at a modest size, it is not the range of a float64 that stops it.
	if beyond := finite * math.Exp(math.Copysign(0.01, limit-start)); 1e-30 < finite/start && finite/start < 1e30 &&
		math.Abs(e.at(finite)) < 1e100 && e.density(finite)*finite > negligible {
		if y := e.at(beyond); math.IsInf(y, 0) {
			return finite, panel{value: complex(y, 0)}, nil
		}
		return 0, panel{}, undefinedAt(e.place(beyond))
	}
	stop = finite
	if e.density(start) > nearestX {
		stop = lastWhere(start, finite, func(x float64) bool {
			density := e.density(x)
			return density > nearestX && isFinite(density*e.at(x))
		})
	}
	return stop, e.extrapolate(start, stop, limit), nil
}

// growthRate returns r if f grows like x^b exp(r x) up to x, where it overflows, or else 0.
func (e *expectation) growthRate(x float64) float64 {
	logAt := func(x float64) float64 { return math.Log(math.Abs(e.at(x))) }
	top, half, quarter := logAt(x), logAt(x/2), logAt(x/4)
	// A power rises by the same amount at each doubling, and an exponential by twice as much.
	if rise, before := top-half, half-quarter; top > 200 && before > 0 && rise > 1.8*before {
		return (rise - before) / (x / 4)
	}
	return 0
}

// extrapolate returns the integral from stop to limit. It fits the integrand
// twice, to different points, and takes the difference for the error.
func (e *expectation) extrapolate(start, stop, limit float64) panel {
	last := e.integrand(stop)
	if last == 0 {
		return panel{}
	}
	span := math.Log(start / stop)
	span = math.Copysign(min(math.Abs(span), 64), span)
	near, far := e.fittedRest(stop, limit, span/32), e.fittedRest(stop, limit, span/12)
	switch {
	case math.IsInf(near, 1) && math.IsInf(far, 1) && (limit < start || !(e.decayRate > 0)):
		return panel{value: complex(math.Copysign(near, last), 0)}
	case isFinite(near) && isFinite(far):
		return panel{value: complex(last*near, 0), size: math.Abs(last) * near, error: math.Abs(last) * (4*math.Abs(near-far) + 1e-11*near)}
	}
	// No fit holds, which does not matter if the integrand has long been negligible.
	return panel{error: 1e12 * math.Abs(last) * stop}
}

// fittedRest fits c x^b exp(-r x) to the integrand at stop and at two points, a
// step of log x apart, before it. It returns the integral of that from stop to
// limit, over its value at stop.
func (e *expectation) fittedRest(stop, limit, step float64) float64 {
	logRatioAt := func(u float64) float64 { return math.Log(math.Abs(e.integrand(stop*math.Exp(u)) / e.integrand(stop))) }
	one, two := logRatioAt(step), logRatioAt(2*step)
	power, rate := one/step, 0.0 // the rate is in units of 1 / stop
	if bend := 2*one - two; step < 0 && e.decayRate != 0 && bend > 1e-10 {
		rate = bend / raised(math.Expm1(step), 2)
		power = (one + rate*math.Expm1(step)) / step
	}
	switch fall := (power + 1) * math.Copysign(1, step); {
	case !isFinite(power):
		return math.NaN()
	case rate > 0:
		return stop * integrateReal(func(u float64) float64 { return math.Exp(power*math.Log1p(u) - rate*u) }, 0, limit, []float64{1 / rate})
	case fall > 1e-12:
		return stop / fall
	}
	return math.Inf(1)
}
