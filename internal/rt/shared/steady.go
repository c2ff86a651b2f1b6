package shared

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A result that rounding may have moved by more than this share is refused.
const usefulAccuracy = 1e-3

// A steady is the stationary distribution of the plain chain.
type steady struct {
	chain
	levels    [][]float64  // the probabilities of the states of levels 0..limit
	powers    []*mat.Dense // R, R^2, R^4, ... while they matter; level limit+j is full() R^j
	geometric *mat.Dense   // Z, the sum of all powers of R
	horizon   float64      // the length of line at which the third moment has its weight
}

func (s *system) steadyState() (*steady, error) {
	p := &steady{chain: chain{system: s, spaces: newSpaces(len(s.size.Initial), s.limit)}}
	d, err := p.descendWaiting()
	if err != nil {
		return nil, err
	}
	if err := p.sumPowers(d.within.times(scalarMatrix(p.states(p.limit), p.arrivals))); err != nil {
		return nil, err
	}
	sojourns := make([]sojourn, p.limit+1)
	for level := p.limit; level > 0; level-- {
		d = p.descend(level, d)
		sojourns[level] = d.within
	}
	p.climb(sojourns)
	if waiting := p.waiting(3); waiting[2] > 0 {
		p.horizon = waiting[3] / waiting[2]
	}
	if !(p.accuracy(2) < usefulAccuracy) {
		return nil, nearlyUnstable()
	}
	return p, nil
}

func (p *steady) sumPowers(ratio *mat.Dense) error {
	p.geometric = scalarMatrix(p.states(p.limit), 1)
	for power := ratio; len(p.powers) < maxDoublings; power = squared(power) {
		p.powers = append(p.powers, power)
		p.geometric.Add(p.geometric, matrixProduct(power, p.geometric))
		if largestRowSum(power) < negligible {
			return nil
		}
	}
	return nearlyUnstable()
}

// climb finds each level from the one below. Their weights can differ by more
// than a float holds, so each keeps its own power of two until all are known.
func (p *steady) climb(sojourns []sojourn) {
	p.levels = [][]float64{{1}}
	exponents, largest := make([]int, p.limit+1), 0
	for level := 1; level <= p.limit; level++ {
		weights := sojourns[level].afterRow(rowTimes(p.levels[level-1], p.entry(level)))
		floats.Scale(p.arrivals, weights)
		_, exponent := math.Frexp(floats.Sum(weights))
		floats.Scale(math.Ldexp(1, -exponent), weights)
		p.levels = append(p.levels, weights)
		exponents[level] = exponents[level-1] + exponent
		largest = max(largest, exponents[level])
	}
	for level, weights := range p.levels {
		floats.Scale(math.Ldexp(1, exponents[level]-largest), weights)
	}
	total := p.upTo(p.limit-1) + p.waiting(0)[0]
	for _, weights := range p.levels {
		floats.Scale(1/total, weights)
	}
}

func (p *steady) full() []float64 { return p.levels[p.limit] }

func (p *steady) ratio() *mat.Dense { return p.powers[0] }

// upTo returns P[N <= n] for n up to the limit.
func (p *steady) upTo(n int) float64 {
	sum := 0.0
	for _, weights := range p.levels[:n+1] {
		sum += floats.Sum(weights)
	}
	return sum
}

// waiting returns E[C(Q, k); the pool is full] for k = 0..order, where Q jobs
// wait and C is the binomial coefficient. That is full() R^k Z^(k+1) 1.
func (p *steady) waiting(order int) []float64 {
	moments := make([]float64, order+1)
	row := p.full()
	for k := range moments {
		row = rowTimes(row, p.geometric)
		moments[k] = floats.Sum(row)
		row = rowTimes(row, p.ratio())
	}
	return moments
}

// accuracy returns the relative error of a moment. Without subtraction, rounding
// moves each entry of R by a few units in the last place per state, and the
// j-th power by j times that. A moment weighs powers up to about the horizon.
func (p *steady) accuracy(order int) float64 {
	return p.accuracyAt(float64(order+1) * p.horizon)
}

// accuracyAt returns the relative error of the probability that so many jobs wait.
func (p *steady) accuracyAt(waiting float64) float64 {
	perLevel := roundoff * (16 + 4*math.Sqrt(float64(p.states(p.limit))))
	return perLevel * (float64(p.limit) + 4 + p.horizon + waiting)
}
