package law

import (
	"math"
	"math/cmplx"
)

// A plan says where a contour samples a transform.
type plan struct {
	tilt    tilt
	centre  float64 // the time that it is for
	stretch int     // the period of the Fourier series, in centres
	damping float64 // later periods leak in with weight exp(-damping)
	order   int     // how many terms of Taylor's series at 0 are taken from the transform
	splits  int     // of quadratures
	mass    bool    // invert P[X == t] of a count
	enough  float64 // an absolute error that is not worth lowering

	light *program // the transform with its heavy tails cut, if they are

	periods  []float64 // of the ripples at the centre
	searched bool      // for them
}

// A contour holds a probability's transform on a vertical line. The trapezoidal
// rule there is a Fourier series, which gives the probability at all times near
// the centre. A smooth filter cuts the series off: it then converges faster than
// any power of its length, except near a break that has not been taken out.
type contour struct {
	plan
	subject   *subject
	machine   *machine
	period    float64
	line      float64    // the real part of the samples
	samples   []estimate // at heights 0, 2 pi/period, ..., less the transform of the breaks
	breaks    breaks
	terms     []filtered
	noise     float64 // a bound on the rounding error of their sum
	whole     bool    // a count's samples go all round the circle, and need no filter
	sharpened bool    // the breaks have the jumps of the density
	grainy    bool    // many small breaks may be left in the samples
	hidden    float64 // the size of the ripples above the samples, once it has converged
}

const (
	samplesPerStretch = 40
	fewAtoms          = 64
	wholeSamples      = 1 << 11
	largestCount      = 1e13
)

func (u *subject) contour(p plan) (*contour, error) {
	c := &contour{plan: p, subject: u, period: float64(p.stretch) * p.centre}
	n := samplesPerStretch * p.stretch
	if u.lattice {
		c.period = 2 * math.Ceil(c.period/2)
		if c.period < 2*wholeSamples {
			n = wholeSamples
		}
	}
	c.line = p.tilt.point + p.damping/c.period
	if math.Abs(c.line)*p.centre < 0.5 { // the transform of the breaks would cancel
		c.line = 0.5 / p.centre
	}
	atoms, all := u.near(p.centre, 0)
	c.breaks, c.grainy = newBreaks(p.tilt.side, atoms), !all || u.atoms > fewAtoms
	err := c.extend(n)
	if err != nil && u.lattice && p.centre > largestCount {
		err = inaccurate("a generating function cannot tell counts above %g apart", largestCount)
	}
	return c, err
}

func (c *contour) spacing() float64 { return 2 * math.Pi / c.period }

// capped returns n, or the samples that take a count all round the circle if those are fewer.
func (c *contour) capped(n float64) float64 {
	if c.subject.lattice {
		return min(n, c.period/2+1)
	}
	return n
}

// extend takes samples until there are n.
func (c *contour) extend(n int) error {
	if c.whole = c.subject.lattice && float64(n) > c.period/2; c.whole {
		n = int(c.period/2) + 1
	}
	if c.machine == nil || c.subject.sampled {
		rule := resolution{splits: c.splits}
		if c.subject.sampled {
			// The filter leaves little of the upper half of the samples, so they are
			// rough, and are taken again when the series grows.
			rule.width, rule.damping = 20/(float64(n)*c.spacing()), c.line
			if c.samples = c.samples[:len(c.samples)/2]; c.whole {
				rule.width /= 2
			}
		}
		if err := c.start(rule); err != nil {
			return err
		}
	}
	more, err := c.sample(float64(len(c.samples))*c.spacing(), c.spacing(), n-len(c.samples))
	if err != nil {
		return err
	}
	c.samples = append(c.samples, more...)
	c.filter()
	return nil
}

// start puts a machine at the foot of the line.
func (c *contour) start(rule resolution) error {
	p, err := c.subject.program(c.order, rule)
	if err != nil {
		return err
	}
	if c.light != nil {
		p = c.light
	}
	c.machine = newMachine(p)
	_, err = c.machine.atReal(c.line)
	return err
}

// sample returns the transform of the probability, less that of the breaks, at n heights.
func (c *contour) sample(first, step float64, n int) ([]estimate, error) {
	samples := make([]estimate, n)
	for j := range samples {
		s := complex(c.line, first+float64(j)*step)
		e, err := c.machine.above(imag(s))
		if err != nil {
			return nil, err
		}
		factor := c.kernel(s)
		value := e.value * factor
		samples[j] = estimate{value, e.err*size(factor) + 4*epsilon*size(value)}
	}
	c.breaks.subtract(samples, complex(c.line, first), complex(0, step))
	return samples, nil
}

// kernel turns the program's value into the probability's transform. For a tail
// that value is (1 - F(s))/s, or what is left of it, and for a CDF it is F(s).
func (c *contour) kernel(s complex128) complex128 {
	factor := complex(1, 0)
	for range c.order {
		factor *= s
	}
	switch {
	case c.mass:
		return times(c.tilt.side.sign(), factor)
	case c.subject.lattice:
		return factor / (2 * cmplx.Exp(-s/2) * cmplx.Sinh(s/2))
	}
	return factor * reciprocal(s)
}
