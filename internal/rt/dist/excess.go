package dist

import (
	"math"
	"slices"
)

// Excess returns the distribution of the time left, at a random instant, of an
// interval of distribution d. The excess of the constant 0 is 0.
func Excess(d Distribution) Distribution {
	if err := unusable(d); err != nil {
		return &refused{err}
	}
	if c, ok := d.(*constant); ok {
		return Uniform(0, c.value)
	}
	return &excess{combination{[]Distribution{d}}}
}

type excess struct{ combination }

func (e *excess) form() Form { return Form{Kind: Excessive, Parts: e.parts} }

func (e *excess) Validate() error {
	if err := e.combination.Validate(); err != nil {
		return err
	}
	if math.IsInf(e.parts[0].Moment(1), 1) {
		return invalidf("the argument of excess must have a finite mean, and its mean is infinite")
	}
	return nil
}

// mean returns the mean of the interval.
func (e *excess) mean() float64 {
	var mean [1]float64
	Moments(e.parts[0], mean[:])
	return mean[0]
}

func (e *excess) Moment(k int) float64 {
	mean := e.mean()
	if k == 0 || mean == 0 {
		return raised(0.0, k)
	}
	if math.IsInf(mean, 1) {
		return mean
	}
	return e.parts[0].Moment(k+1) / (float64(k+1) * mean)
}

func (e *excess) Derivative(k int, s complex128) complex128 {
	if s == 0 {
		return derivativeAtZero(e, k)
	}
	points := borrowPoints()
	defer pointBuffers.Put(points)
	for range k + 1 {
		*points = append(*points, s)
	}
	return e.Slope(*points...)
}

// Slope is one of the interval's transform V, as (1 - V(s)) / s is its slope from 0.
func (e *excess) Slope(points ...complex128) complex128 {
	mean := e.mean()
	if mean == 0 {
		return atomSlope(0, points)
	}
	fromZero := borrowPoints()
	defer pointBuffers.Put(fromZero)
	*fromZero = append(append(*fromZero, 0), points...)
	return times(-1/(float64(len(points))*mean), Slope(e.parts[0], *fromZero...))
}

// An excessCurve has the tail of a distribution, over its mean, for density.
type excessCurve struct {
	of   *Shape
	mean float64
}

func (e excessCurve) density(x float64) float64 { return e.of.Tail(x) / e.mean }
func (e excessCurve) landmarks() []float64      { return sortedSet([]float64{0}, e.of.cuts()) }

func (e excessCurve) breakpoints() []float64 {
	return slices.Concat(e.of.Breakpoints(), e.of.atoms.values)
}

// partial integrates by parts.
func (e excessCurve) partial(k int, low, high float64) float64 {
	sum := e.of.Partial(k+1, low, high) - raised(low, k+1)*e.of.Partial(0, low, high)
	if tail := e.of.Tail(high); tail > 0 {
		sum += tail * (high - low) * float64(k+1) * meanPower(k, low, high)
	}
	return max(0, sum/(float64(k+1)*e.mean))
}
