package law

import "math"

const (
	goal       = 1e-8 // the relative error that rounding should not exceed
	poor       = 1e-4 // a relative error that is worth more work
	maxSamples = 1 << 17
	maxWork    = 150e6 // of samples times their cost
	maxOrder   = 4

	plainDamping  = 23
	tiltedDamping = 28
	massDamping   = 6 // more for one value of a count, which is smaller than its tail

	firstStretch  = 4
	wideStretch   = 20
	widestStretch = 160
)

// plan returns the first plan to try for a time.
func (u *subject) plan(side side, t float64) (plan, error) {
	p := plan{centre: t, stretch: firstStretch, damping: tiltedDamping, order: 1 - int(side)}
	if u.lattice {
		p.centre++
	}
	program, err := u.program(p.order, resolution{})
	if err != nil {
		return p, err
	}
	if p.tilt = findTilt(newMachine(program), side, p.centre); side == upper && p.tilt.point == 0 {
		p.damping = plainDamping
	}
	return p, nil
}

// converge lengthens the series until it has converged at t, or may grow no more.
func (c *contour) converge(t float64) (reading, error) {
	unreachable := 0.0
	for {
		r := c.read(t)
		tolerance := max(c.subject.goal()*math.Abs(r.value), 2*r.rounding, c.enough)
		most := c.mostSamples()
		if c.subject.sampled && r.truncation > poor*math.Abs(r.value) {
			most *= 3 // a quadrature hides the jumps of its density, which then need a longer series
		}
		last := c.whole || c.capped(2*float64(len(c.samples))) > float64(most)
		if last || r.truncation <= tolerance+unreachable || len(c.samples) == samplesPerStretch*c.stretch<<3 {
			var err error
			c.hidden, unreachable, err = c.ripple(t, tolerance/8)
			if r.truncation += c.hidden; err != nil || last || r.truncation <= tolerance+1.5*unreachable {
				return r, err
			}
		}
		c.takeOutJumps()
		if err := c.extend(2 * len(c.samples)); err != nil {
			return r, err
		}
	}
}

// takeOutJumps adds the jumps of the density to the breaks. They cost more to find
// than atoms, and most series converge without them.
func (c *contour) takeOutJumps() {
	if !c.sharpened {
		c.sharpened = true
		c.breaks.jumps, _ = c.subject.near(c.centre, 1)
		jumps := breaks{side: c.breaks.side, jumps: c.breaks.jumps}
		jumps.subtract(c.samples, complex(c.line, 0), complex(0, c.spacing()))
	}
}

// mostSamples returns how many samples are affordable.
func (c *contour) mostSamples() int {
	cost := 1 + min(c.breaks.count(), 4*len(c.samples))/2
	for _, st := range c.machine.stages {
		for _, i := range st.steps {
			cost += c.machine.steps[i].leaf.cost() * (1 + min(3, 3*len(st.unknowns)))
		}
	}
	return min(maxSamples, maxWork/cost)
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
	r.widen(wideStretch, 2*goal)
	if first.drowned() && r.best.bound() > max(20*goal*math.Abs(r.best.value), r.enough) && r.cutOff() {
		r.widen(wideStretch, 10*goal)
		return r.contour, r.best, nil
	}
	r.widen(widestStretch, 1000*goal)
	return r.contour, r.best, nil
}

// widen tries a longer period, if the relative error is above that.
func (r *refinement) widen(stretch int, relative float64) {
	p := r.plan
	if stretch = min(stretch, r.mostSamples()/samplesPerStretch); !r.wanting(relative) || stretch < 2*p.stretch {
		return
	}
	p.stretch = stretch
	p.damping += min(20, max(0, math.Log(16*r.best.aliasing/(goal*math.Abs(r.best.value)))))
	r.try(p)
}

// wanting reports whether rounding and aliasing keep the relative error above that.
func (r *refinement) wanting(relative float64) bool {
	return r.best.drowned() && r.best.rounding+r.best.aliasing > max(relative*math.Abs(r.best.value), r.enough)
}

// try keeps the contour of a plan if that is better.
func (r *refinement) try(p plan) bool {
	c, err := r.subject.contour(p)
	if err != nil {
		return false
	}
	reading, err := c.converge(r.t)
	if err != nil {
		return false
	}
	// Far in a tail, the worst case of rounding is all that limits a value.
	if p.stretch > firstStretch && reading.rounding > 2*goal*math.Abs(reading.value) && !c.subject.sampled && !c.whole && c.light == nil {
		c.listen()
		reading.rounding = c.read(r.t).rounding
	}
	if !(reading.bound() < r.best.bound()) {
		return false
	}
	r.contour, r.best = c, reading
	return true
}

// quietestOrder returns the order whose samples have the least rounding error,
// going by one in the middle of the series.
func (c *contour) quietestOrder() int {
	middle := samplesPerStretch * c.stretch / 3
	best, least := c.order, c.samples[middle].err/2
	for trial := (contour{plan: c.plan, subject: c.subject, line: c.line}); trial.order < maxOrder; {
		trial.order++
		if trial.start(resolution{}) != nil {
			break
		}
		sample, err := trial.sample(float64(middle)*c.spacing(), 0, 1)
		if err != nil {
			break
		}
		if sample[0].err < least {
			best, least = trial.order, sample[0].err
		}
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
		p.damping += massDamping
	}
	c, err := u.contour(p)
	if err != nil {
		return reading{}, err
	}
	_, r, err := c.refine(t)
	return r, err
}
