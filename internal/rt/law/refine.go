package law

import "math"

const (
	goal       = 1e-8 // the relative error at which refining stops
	maxSamples = 1 << 16
	maxWork    = 40e6 // of samples times steps
	maxOrder   = 4

	firstStretch = 4
	wideStretch  = 20
)

// plan returns the first plan to try for a time.
func (u *subject) plan(side side, t float64) (plan, error) {
	p := plan{centre: t, stretch: firstStretch, damping: 28, order: 1 - int(side)}
	if u.lattice {
		p.centre++
	}
	program, err := u.program(p.order, resolution{})
	if err != nil {
		return p, err
	}
	if p.tilt = findTilt(newMachine(program), side, p.centre); side == upper && p.tilt.point == 0 {
		p.damping = 23
	}
	return p, nil
}

// converge lengthens the series until it has converged at t, or may grow no more.
func (c *contour) converge(t float64) (reading, error) {
	work := float64(len(c.machine.steps) + c.breaks.count()/16)
	for sharpened := c.subject.lattice; ; {
		r := c.read(t)
		tolerance := max(goal*math.Abs(r.value), 4*r.rounding)
		last := len(c.samples) >= maxSamples || 2*float64(len(c.samples))*work > maxWork
		if r.truncation <= tolerance || last {
			ripple, err := c.ripple(t, tolerance/8)
			if r.truncation += ripple; err != nil || r.truncation <= tolerance || last {
				c.hidden = ripple
				return r, err
			}
		}
		if !sharpened {
			sharpened = true
			more := breaks{side: c.breaks.side, jumps: c.subject.breaks(c.breaks.side, c.centre, 1).jumps}
			more.subtract(c.samples, complex(c.line, 0), complex(0, c.spacing()))
			c.breaks.jumps = more.jumps
		}
		if err := c.extend(2 * len(c.samples)); err != nil {
			return r, err
		}
		work = float64(len(c.machine.steps) + c.breaks.count()/16)
	}
}

// refine converges c at t. While rounding or aliasing is what limits it, it tries
// other plans. It returns the best contour, and its reading.
func (c *contour) refine(t float64) (*contour, reading, error) {
	best, err := c.converge(t)
	if err != nil {
		return nil, best, err
	}
	try := func(p plan) bool {
		limit := best.rounding + best.aliasing
		if limit <= 2*goal*math.Abs(best.value) || best.truncation > 8*limit {
			return false
		}
		next, err := c.subject.contour(p)
		if err != nil {
			return false
		}
		r, err := next.converge(t)
		if err != nil || !(r.bound() < best.bound()) {
			return false
		}
		c, best = next, r
		return true
	}
	// Finer quadratures come first, since their error counts as rounding.
	for p := c.plan; c.subject.sampled && p.splits < maxSplits && best.bound() > 100*goal*math.Abs(best.value); {
		if p.splits++; !try(p) {
			break
		}
	}
	// A longer period amplifies rounding less.
	p := c.plan
	p.stretch = wideStretch
	p.damping += min(20, max(0, math.Log(16*best.aliasing/(goal*math.Abs(best.value)))))
	try(p)
	// Far in a heavy tail the transform is mostly a polynomial, which adds only rounding.
	for p = c.plan; p.tilt.side == upper && p.tilt.point == 0 && p.order < maxOrder && !c.whole; {
		if p.order++; !try(p) {
			break
		}
	}
	return c, best, nil
}

// invert returns one side's probability at t, or a count's probability of t itself.
func (u *subject) invert(side side, t float64, mass bool) (reading, error) {
	p, err := u.plan(side, t)
	if err != nil {
		return reading{}, err
	}
	if p.mass = mass; mass {
		p.damping += 6
	}
	c, err := u.contour(p)
	if err != nil {
		return reading{}, err
	}
	_, r, err := c.refine(t)
	return r, err
}
