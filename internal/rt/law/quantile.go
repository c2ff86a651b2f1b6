package law

import "math"

// tie is the distance within which an exactly known probability has reached p.
// It lets the atom 1 - 0.8 hold the quantile 0.2.
const tie = 16 * epsilon

// A contour is trusted for times within a share of its centre, as long as its tilt
// magnifies errors by no more than exp(trustedTilt).
const (
	trusted     = 0.3
	trustedTilt = 10
)

// Quantile returns the least x with P[X <= x] >= p, for p between 0 and 1.
func (l *Law) Quantile(p float64) (value, bound float64, err error) {
	if !(0 < p && p < 1) {
		return 0, 0, invalid("a quantile needs a probability above 0 and below 1, not %g", p)
	}
	if shape := l.shape(); shape != nil {
		value, bound = shape.quantile(p)
	} else {
		u, err := l.subject()
		if err != nil {
			return 0, 0, err
		}
		if value, bound, err = u.quantile(p); err != nil {
			return 0, 0, err
		}
		if value = value*u.unit + u.delay; bound > 0 {
			bound = bound*u.unit + epsilon*value
		}
	}
	switch {
	case math.IsInf(value, 1):
		return 0, 0, inaccurate("the %g quantile overflows", p)
	case math.IsInf(bound, 1):
		return 0, 0, inaccurate("the CDF is too flat near %.3g to tell where it reaches %g", value, p)
	case !(bound <= usefulRelative*value):
		return 0, 0, inaccurate("the %g quantile is near %.3g, but is known only to within %.2g", p, value, bound)
	}
	return value, bound, nil
}

// A target is a quantile's probability, on the side where it is small enough to matter.
type target struct {
	side  side
	level float64
	slack float64 // for the rounding of p itself
}

func targetOf(p float64) target {
	if p < 1e-3 {
		return target{lower, p, epsilon * p}
	}
	return target{upper, 1 - p, epsilon}
}

// excess is positive once the target's side has that probability past the quantile.
func (q target) excess(probability float64) float64 { return q.side.sign() * (probability - q.level) }

// firstWhere returns the least number above low, and at most high, at which a
// condition that stays true holds. It stops at that relative distance.
func firstWhere(low, high, precision float64, holds func(t float64) bool) float64 {
	for a, b := math.Float64bits(low), math.Float64bits(high); b-a > 1 && high-low > precision*low; {
		middle := a + (b-a)/2
		if t := math.Float64frombits(middle); holds(t) {
			b, high = middle, t
		} else {
			a, low = middle, t
		}
	}
	return high
}

// enclose returns a distance, at most limit, within which the quantile surely is
// from t, or +Inf. The true probability is monotone, so two readings settle it.
func (q target) enclose(t, least, limit float64, read func(t float64) (value, bound float64)) float64 {
	for d := least; d <= limit; d *= 2 {
		before, beforeBound := read(t - d)
		after, afterBound := read(t + d)
		if q.excess(before) < -beforeBound-q.slack && q.excess(after) >= afterBound+q.slack {
			return d
		}
	}
	return math.Inf(1)
}

// A search brackets a quantile, and moves contours toward it.
type search struct {
	target
	*subject
	p         float64
	low, high float64
}

func (u *subject) quantile(p float64) (value, bound float64, err error) {
	if !u.lattice {
		if a, err := u.probability(lower, 0); err == nil && a.on(lower).value >= p-tie*p {
			return 0, 0, nil
		}
	}
	s := search{target: targetOf(p), subject: u, p: p, high: math.Inf(1)}
	t, err := s.guess()
	for attempt := 0; err == nil && attempt < 200 && t < math.MaxFloat64/1e3; attempt++ {
		if at, ok := s.climbStairs((1 + trusted) * t); ok {
			return at, 0, nil
		}
		var found bool
		if t, bound, found, err = s.near(t); found {
			return t, bound, err
		}
	}
	if err == nil {
		err = inaccurate("the search for the %g quantile does not converge", p)
	}
	return 0, 0, err
}

// guess returns the quantile of an exponential with the same mean or, if the mean
// is infinite, the time scale on which the transform leaves 1.
func (s *search) guess() (float64, error) {
	p, err := s.program(1, resolution{})
	if err != nil {
		return 0, err
	}
	m := newMachine(p)
	if mean, err := m.atReal(0); err == nil && real(mean.value) > 0 {
		return real(mean.value) * max(0.1, -math.Log1p(-s.p)), nil
	}
	return firstWhere(1e-150, 1e150, 0.2, func(t float64) bool {
		e, err := m.atReal(1 / t)
		return err != nil || real(e.value)/t < 1-s.p
	}), nil
}

// climbStairs finds a quantile that lies among atoms with nothing else before them.
func (s *search) climbStairs(limit float64) (at float64, ok bool) {
	if s.lattice || s.p > 1-1e-6 {
		return 0, false
	}
	var sum accumulator
	for _, atom := range between(s.expanded(0, limit).row(0), 0, limit) {
		if sum.add(atom.weight); sum.total() >= s.p-tie*s.p {
			_, ok = s.stairs(atom.delay)
			return atom.delay, ok
		}
	}
	return 0, false
}

// near looks for the quantile around t. If it is not there, it returns the next time to try.
func (s *search) near(t float64) (at, bound float64, found bool, err error) {
	if s.lattice {
		t = math.Round(t)
	}
	p, err := s.plan(s.side, t)
	if err != nil {
		return 0, 0, false, err
	}
	p.enough = s.slack
	c, err := s.contour(p)
	if err != nil {
		return 0, 0, false, err
	}
	reach := min(trusted*p.centre, trustedTilt/math.Abs(p.tilt.point))
	from, to := t-reach, t+reach
	if s.lattice {
		from, to = math.Ceil(from)-1, math.Floor(to)
	}
	at, inside := s.cross(c, from, to)
	if r := c.read(at); inside || math.Abs(s.excess(r.value)) <= r.bound() {
		// The root moves as the series grows, perhaps to where it has not converged.
		for range 3 {
			var r reading
			if c, r, err = c.refine(at); err != nil {
				return 0, 0, false, err
			}
			if at, inside = s.cross(c, from, to); !inside || c.read(at).bound() <= 4*r.bound() {
				break
			}
		}
	}
	if inside {
		return s.settle(c, at, 2*trusted*p.centre+1)
	}
	return s.step(c, t, from, to, at == to), 0, false, nil
}

func (s *search) read(c *contour, t float64) (value, bound float64) {
	if s.lattice {
		t = math.Floor(t)
	}
	if t < 0 {
		return 1 - float64(s.side), 0
	}
	r := c.read(t)
	return r.value, r.bound() + c.hidden
}

// cross returns where the contour's series reaches the target, or the nearer end.
func (s *search) cross(c *contour, from, to float64) (at float64, inside bool) {
	reached := func(t float64) bool { return t >= 0 && s.excess(c.value(t)) >= 0 }
	switch {
	case reached(from):
		return from, false
	case !reached(to):
		return to, false
	case !s.lattice:
		return firstWhere(from, to, 1e-12, reached), true
	}
	for to-from > max(1, 4*epsilon*to) {
		if middle := math.Floor((from + to) / 2); reached(middle) {
			to = middle
		} else {
			from = middle
		}
	}
	return to, true
}

// settle bounds a quantile that the contour puts at t.
func (s *search) settle(c *contour, t, room float64) (at, bound float64, found bool, err error) {
	read := func(t float64) (float64, float64) { return s.read(c, t) }
	if s.lattice {
		// Where a probability agrees with p to ten digits, they are taken to be equal.
		if value, bound := read(t - 1); t > 0 && bound < 10*goal*s.level && -s.excess(value) <= 1e-10*s.level {
			return t - 1, 0, true, nil
		}
		if value, bound := read(t); bound < 10*goal*s.level && s.excess(value) <= 1e-10*s.level {
			return t, 0, true, nil
		}
		return t, math.Floor(s.enclose(t, 0.5, room, read) + 0.25), true, nil
	}
	for _, atom := range between(c.breaks.atoms, t*(1-1e-11), t*(1+1e-11)) {
		if least := 4 * sameTime * t; s.enclose(atom.delay, least, least, read) == least {
			return atom.delay, 0, true, nil
		}
	}
	return t, s.enclose(t, 1e-12*t, trusted*t/2, read), true, nil
}

// step narrows the bracket, and returns the next centre. It extends the logarithm
// of the probability in a straight line, against time and against its logarithm.
func (s *search) step(c *contour, t, from, to float64, later bool) float64 {
	end := from
	if later {
		if end, s.low = to, max(s.low, to); s.lattice {
			s.low = max(s.low, to+0.5) // so that the next centre rounds to a later count
		}
	} else {
		s.high = min(s.high, from)
	}
	next := math.NaN()
	near, nearBound := s.read(c, t)
	far, farBound := s.read(c, end)
	if near > 4*nearBound && far > 4*farBound && end > 0 && t > 0 {
		steps := math.Log(s.level/far) / math.Log(far/near)
		next = end + steps*(end-t)
		if c.tilt.point == 0 && steps > 8 || s.side == lower || next <= 0 {
			next = end * math.Pow(end/t, min(steps, 30))
		}
	}
	switch {
	case next > s.low && next < s.high:
		return next
	case math.IsInf(s.high, 1):
		return 4 * max(s.low, c.centre)
	case s.low == 0:
		return max(s.high, 0) / 4
	}
	return math.Sqrt(s.low) * math.Sqrt(s.high)
}
