package dist

import (
	"cmp"
	"math"
)

// callersShape builds the shape of a distribution from its optional methods.
func callersShape(d Distribution) (*Shape, error) {
	atoms := &atomSet{}
	if own, ok := d.(Atomic); ok {
		values, probs := own.Atoms()
		if len(values) != len(probs) {
			return nil, invalidf("Atoms must return one probability for each value, and returns %d for %d", len(probs), len(values))
		}
		err := cmp.Or(needEach("value", "Atoms", values, needNonnegative), needEach("probability", "Atoms", probs, needProbability))
		if err != nil {
			return nil, err
		}
		atoms = newAtomSet(values, probs)
	}
	mass := total(atoms.probs)
	if math.Abs(mass-1) <= massTolerance {
		return &Shape{atoms: atoms}, nil
	}
	own, ok := d.(Continuous)
	if !ok {
		return nil, invalidf("this needs the density or the atoms of a distribution, and only its transform is known")
	}
	c := &callersCurve{d: d, Continuous: own, atoms: atoms}
	mean, deviation := d.Moment(1), math.Sqrt(Variance(d))
	if !isFinite(mean) {
		mean = 1
	}
	c.marks = sortedSet(landmarksAround(mean, min(deviation, mean)), c.breakpoints())
	if mass += partialByQuadrature(c, 0, 0, math.Inf(1)); !(math.Abs(mass-1) <= 1e-6) {
		return nil, invalidf("the density and the atoms of a distribution must add up to 1, and add up to %.9g", mass)
	}
	s := curveShape(d, c, 1)
	s.atoms = atoms
	return s, nil
}

// A callersCurve is the part of a caller's distribution that is not atoms.
// Its mass is what they leave.
type callersCurve struct {
	Continuous
	d     Distribution
	atoms *atomSet
	marks []float64
}

func (c *callersCurve) landmarks() []float64 { return sortedSet(c.marks) }

// density forgives a formula such as x*x*exp(-x) for its NaN far out in the tail.
func (c *callersCurve) density(x float64) float64 {
	density := c.Density(x)
	if math.IsNaN(density) && x > 1000*c.marks[len(c.marks)-2] {
		return 0
	}
	return density
}

func (c *callersCurve) breakpoints() []float64 {
	var points []float64
	if own, ok := c.d.(Piecewise); ok {
		for _, x := range own.Breakpoints() {
			if x > 0 {
				points = append(points, x)
			}
		}
	}
	return points
}

func (c *callersCurve) partial(k int, low, high float64) float64 {
	if math.IsInf(high, 1) {
		if own, ok := c.d.(Tailed); ok && k == 0 && len(c.atoms.values) == 0 {
			return own.Tail(low)
		}
		if math.IsInf(c.d.Moment(k), 1) {
			return high
		}
	}
	return partialByQuadrature(c, k, low, high)
}
