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
}

// A contour holds a probability's transform on a vertical line. The trapezoidal
// rule there is a Fourier series, which gives the probability at all times near
// the centre. A smooth filter cuts the series off: it then converges faster than
// any power of its length, except near a break that has not been taken out.
type contour struct {
	plan
	subject *subject
	machine *machine
	period  float64
	line    float64    // the real part of the samples
	samples []estimate // at heights 0, 2 pi/period, ..., less the transform of the breaks
	breaks  breaks
	filters [2][]float64 // for all the samples, and for half of them
	whole   bool         // a count's samples go all round the circle, and need no filter
	hidden  float64      // the size of the ripples above the samples, once it has converged
}

const (
	samplesPerStretch = 40
	filterEdge        = 5.5 // erfc of this is below 1e-14
	wholeSamples      = 1 << 11
	// bandFactor turns the size of the last octave of the series into a bound on
	// the rest. At a jump J that octave is 0.22 J, and the error at most J/2.
	bandFactor = 4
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
	c.breaks = u.breaks(p.tilt.side, p.centre, 0)
	return c, c.extend(n)
}

func (c *contour) spacing() float64 { return 2 * math.Pi / c.period }

// extend takes samples until there are n.
func (c *contour) extend(n int) error {
	if c.whole = c.subject.lattice && float64(n) > c.period/2; c.whole {
		n = int(c.period/2) + 1
	}
	if c.machine == nil || c.subject.sampled {
		rule := resolution{splits: c.splits}
		if c.subject.sampled {
			rule.width, rule.reach = 12/(float64(n)*c.spacing()), 25/max(c.line, 0)
		}
		p, err := c.subject.program(c.order, rule)
		if err != nil {
			return err
		}
		c.machine = newMachine(p)
		if _, err := c.machine.atReal(c.line); err != nil {
			return err
		}
	}
	more, err := c.sample(float64(len(c.samples))*c.spacing(), c.spacing(), n-len(c.samples))
	if err != nil {
		return err
	}
	c.samples = append(c.samples, more...)
	c.filters = [2][]float64{lowPass(n, n), lowPass(n/2, n)}
	return nil
}

// lowPass returns room weights that fall smoothly from 1 at the first to 0 at the n-th.
func lowPass(n, room int) []float64 {
	weights := make([]float64, room)
	for j := range n {
		weights[j] = math.Erfc(filterEdge*(2*float64(j)/float64(n)-1)) / 2
	}
	return weights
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

// A reading is a probability with the parts of its error.
type reading struct {
	value                          float64
	truncation, rounding, aliasing float64
}

func (r reading) bound() float64 { return r.truncation + r.rounding + r.aliasing }

func (c *contour) read(t float64) reading {
	var full, half complex128
	var noise, loudest float64
	for _, e := range c.samples {
		loudest = max(loudest, e.err)
	}
	rotation, phase := turn(c.spacing()*t), complex(1, 0)
	for j, e := range c.samples {
		if j%16 == 0 {
			phase = turn(2 * math.Pi * math.Mod(float64(j)*t, c.period) / c.period)
		}
		weights := [2]float64{c.filters[0][j], c.filters[1][j]}
		if c.whole {
			weights = [2]float64{1, 1}
		}
		if j == 0 || c.whole && j == len(c.samples)-1 {
			weights[0], weights[1] = weights[0]/2, weights[1]/2
		}
		z := e.value * phase
		full, half = full+times(weights[0], z), half+times(weights[1], z)
		err := weights[0] * (e.err + epsilon*(16+float64(j))*size(z)) / loudest
		noise += err * err
		phase *= rotation
	}
	scale := 2 * math.Exp(c.line*t) / c.period
	taken, takenSize := c.breaks.at(t)
	r := reading{value: scale*real(full) + taken, truncation: bandFactor * scale * cmplx.Abs(full-half)}
	// Each sample's error is a worst case, and they do not conspire.
	r.rounding = 2*scale*loudest*math.Sqrt(noise) + 8*epsilon*(takenSize+math.Abs(c.line*t*r.value))
	r.aliasing = c.aliasing(t, math.Abs(r.value)+r.truncation+r.rounding)
	return r
}

// aliasing bounds what the times t + period, t + 2 period, ... add to a value.
func (c *contour) aliasing(t, value float64) float64 {
	leak := 1.01 * math.Exp(-(c.line-c.tilt.point)*c.period)
	if c.subject.lattice && c.tilt.side == upper {
		t++ // X > t is X >= t + 1
		if c.mass {
			leak *= math.Exp(-c.tilt.point)
		}
	}
	switch {
	case c.tilt.side == lower:
		_, taken := c.breaks.at(t + c.period)
		return leak*c.tilt.ceiling(t) + 2*taken*math.Exp(-c.line*c.period)
	case c.tilt.point == 0 && c.mass:
		return leak
	case c.tilt.point == 0:
		return leak * value // a tail never rises
	}
	return leak * c.tilt.ceiling(t)
}

// ripple returns the size at t of the oscillations that lie above the samples.
// Nearly constant sizes cause them, and the series can seem to converge in the
// quiet band below. Only what exceeds tolerance is measured with care.
func (c *contour) ripple(t, tolerance float64) (float64, error) {
	total := 0.0
	for _, period := range c.subject.ripples {
		frequency := 2 * math.Pi / period
		if c.whole || frequency < float64(len(c.samples))*c.spacing()/2 {
			continue
		}
		size, err := c.band(t, frequency, 12)
		if err == nil && size > tolerance {
			size, err = c.band(t, frequency, 96)
		}
		if err != nil {
			return 0, err
		}
		total += size
	}
	return total, nil
}

// band returns the size at t of the part of the series near a frequency, through
// a binomial window of an even order.
func (c *contour) band(t, frequency float64, order int) (float64, error) {
	step := math.Pi / t
	if order > 12 {
		step /= 2 // which keeps the far breaks, at t/2 and 3t/2, apart from the next period
		order *= 4
	}
	const negligible = 1e-17
	weights := []float64{1}
	for j := 0; weights[j] > negligible && j < order/2; j++ {
		weights = append(weights, weights[j]*float64(order/2-j)/float64(order/2+j+1))
	}
	middle := len(weights) - 1
	samples, err := c.sample(frequency-float64(middle)*step, step, 2*middle+1)
	var sum complex128
	noise := 0.0
	for j, e := range samples {
		weight := weights[max(j-middle, middle-j)]
		sum += times(weight, e.value*turn(float64(j)*step*t))
		noise += weight * e.err
	}
	return bandFactor * math.Exp(c.line*t) * step / math.Pi * max(0, cmplx.Abs(sum)-noise), err
}
