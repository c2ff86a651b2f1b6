package law

import "math"

const (
	goal       = 1e-8 // the relative error at which refining stops
	maxSamples = 1 << 16
	maxWork    = 200e6 // of samples times their cost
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
	for sharpened := c.subject.lattice; ; {
		r := c.read(t)
		tolerance := max(goal*math.Abs(r.value), 2*r.rounding)
		last := len(c.samples) >= maxSamples || 2*len(c.samples)*c.cost() > maxWork
		if r.truncation <= tolerance || last {
			var err error
			c.hidden, err = c.ripple(t, tolerance/8)
			if r.truncation += c.hidden; err != nil || r.truncation <= tolerance || last {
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
	}
}

// cost estimates the work of one sample, in arithmetic steps.
func (c *contour) cost() int {
	cost := c.breaks.count() / 4
	for _, st := range c.machine.stages {
		for _, i := range st.steps {
			each := 1
			if l := c.machine.steps[i].leaf; l != nil && l.accuracy > 2e-15 {
				each = 1000 // a quadrature or a long series
			} else if l != nil {
				each = 20
			}
			cost += each * (1 + min(3, 3*len(st.unknowns)))
		}
	}
	return cost
}

// A refinement holds the best contour so far for a time.
type refinement struct {
	*contour
	best reading
	t    float64
}

// refine converges c at t. While rounding or aliasing is what limits it, it tries
// other plans. It returns the best contour, and its reading.
func (c *contour) refine(t float64) (*contour, reading, error) {
	first, err := c.converge(t)
	if err != nil {
		return nil, first, err
	}
	r := refinement{c, first, t}
	// Finer quadratures come first, since their error counts as rounding.
	for p := r.plan; r.subject.sampled && p.splits < maxSplits && r.wanting(100*goal); {
		if p.splits++; !r.try(p) {
			break
		}
	}
	// Far in a heavy tail the transform is mostly a polynomial, which adds only rounding.
	if p := r.plan; r.wanting(2*goal) && p.tilt.side == upper && p.tilt.point == 0 && !r.whole {
		if p.order = r.quietestOrder(); p.order > r.order {
			r.try(p)
		}
	}
	// A longer period amplifies rounding less.
	if p := r.plan; r.wanting(2*goal) && p.stretch < wideStretch {
		p.stretch = wideStretch
		p.damping += min(20, max(0, math.Log(16*r.best.aliasing/(goal*math.Abs(r.best.value)))))
		r.try(p)
	}
	if r.wanting(2*goal) && r.stretch == wideStretch && !r.subject.sampled && !r.whole {
		r.listen()
		r.best = r.read(t)
		r.best.truncation += r.hidden
	}
	return r.contour, r.best, nil
}

// wanting reports whether rounding and aliasing keep the relative error above that.
func (r *refinement) wanting(relative float64) bool {
	limit := r.best.rounding + r.best.aliasing
	return limit > relative*math.Abs(r.best.value) && r.best.truncation <= 8*limit
}

// try keeps the contour of a plan if that is better.
func (r *refinement) try(p plan) bool {
	c, err := r.subject.contour(p)
	if err != nil {
		return false
	}
	reading, err := c.converge(r.t)
	if err != nil || !(reading.bound() < r.best.bound()) {
		return false
	}
	r.contour, r.best = c, reading
	return true
}

// quietestOrder returns the order whose samples have the least rounding error,
// going by one in the middle of the series.
func (c *contour) quietestOrder() int {
	middle := len(c.samples) / 2
	best, least := c.order, c.samples[middle].err
	for trial := (contour{plan: c.plan, subject: c.subject, line: c.line}); trial.order < maxOrder; {
		trial.order++
		if trial.start(resolution{}) != nil {
			break
		}
		sample, err := trial.sample(float64(middle)*c.spacing(), 0, 1)
		if err != nil || sample[0].err > least/3 {
			break
		}
		best, least = trial.order, sample[0].err
	}
	return best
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
