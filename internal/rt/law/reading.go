package law

import (
	"math"
	"math/cmplx"
)

const (
	filterEdge = 5.7 // erfc of this is below 1e-15

	// bandFactor turns the size of the last octave of the series into a bound on
	// the rest. At a jump J that octave is 0.22 J, and the error at most J/2.
	bandFactor = 4
)

// A filtered sample is a term of the whole series, and of its last octave.
type filtered struct{ whole, octave complex128 }

// A reading is a probability with the parts of its error.
type reading struct {
	value                          float64
	truncation, rounding, aliasing float64
}

func (r reading) bound() float64 { return r.truncation + r.rounding + r.aliasing }

// drowned reports whether a longer series would gain little.
func (r reading) drowned() bool { return r.truncation <= 8*(r.rounding+r.aliasing) }

// lowPass falls smoothly from 1 at the first sample to 0 at the n-th.
func lowPass(j, n int) float64 { return math.Erfc(filterEdge*(2*float64(j)/float64(n)-1)) / 2 }

// filter weighs the samples.
func (c *contour) filter() {
	n := len(c.samples)
	c.terms, c.noise = make([]filtered, n), 0
	for j, e := range c.samples {
		weight, octave := 1.0, 0.0
		if !c.whole {
			weight = lowPass(j, n)
			if octave = weight; j < n/2 {
				octave -= lowPass(j, n/2)
			}
		}
		if j == 0 || c.whole && j == n-1 {
			weight /= 2
		}
		c.terms[j] = filtered{times(weight, e.value), times(octave, e.value)}
		// Each sample's error is a worst case, and they do not conspire.
		c.noise = math.Hypot(c.noise, 2*weight*(e.err+phaseRun*epsilon*size(e.value)))
	}
}

// phaseRun is the number of rotations between freshly computed phases.
const phaseRun = 8

// sum returns the series at t. Its imaginary part is the conjugate series, which
// makes the size of the last octave independent of its phase.
func (c *contour) sum(t float64) (total filtered) {
	share := t / c.period
	rest := math.FMA(-share, c.period, t) / c.period
	rotation := turn(2 * math.Pi * share)
	for from := 0; from < len(c.terms); from += phaseRun {
		var part filtered
		for j := min(from+phaseRun, len(c.terms)) - 1; j >= from; j-- {
			part = filtered{part.whole*rotation + c.terms[j].whole, part.octave*rotation + c.terms[j].octave}
		}
		j := float64(from)
		phase := turn(2 * math.Pi * (math.FMA(j, share, -math.Round(j*share)) + j*rest))
		total = filtered{total.whole + part.whole*phase, total.octave + part.octave*phase}
	}
	return total
}

// value returns the probability at t alone.
func (c *contour) value(t float64) float64 {
	taken, _ := c.breaks.at(t)
	return 2*math.Exp(c.line*t)/c.period*real(c.sum(t).whole) + taken
}

func (c *contour) read(t float64) reading {
	sum, scale := c.sum(t), 2*math.Exp(c.line*t)/c.period
	taken, takenSize := c.breaks.at(t)
	r := reading{value: scale*real(sum.whole) + taken, truncation: bandFactor * scale * cmplx.Abs(sum.octave)}
	// The octave of many small breaks is random, and may be small at one time by chance.
	for i := 0; c.grainy && !c.whole && i < 4; i++ {
		offset := []float64{-3, -1.5, 1.5, 3}[i] * c.period / float64(len(c.terms))
		r.truncation = max(r.truncation, bandFactor*scale*cmplx.Abs(c.sum(t+offset).octave))
	}
	r.rounding = scale*c.noise + 8*epsilon*(takenSize+math.Abs(c.line*t*r.value))
	r.rounding += (1 + scale*float64(len(c.terms))) * math.SmallestNonzeroFloat64 // samples may underflow
	r.aliasing = c.aliasing(t, math.Abs(r.value)+r.truncation+r.rounding)
	return r
}

// listen lowers the bound on rounding to a multiple of the noise that is there.
// At negative times the series should be 0, so all that it shows is noise.
func (c *contour) listen() {
	const (
		points     = 32
		deviations = 8
		mostGain   = 64 // errors that vary slowly along the line make no noise
	)
	heard := 0.0
	for i := range points {
		heard = math.Hypot(heard, real(c.sum(-c.centre*(0.6+float64(i)/points)).whole))
	}
	c.noise = min(c.noise, max(c.noise/mostGain, deviations*heard/math.Sqrt(points)))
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
