package shared

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/floats"
)

// population is N, the number of jobs present.
type population struct{ solve solver }

func (n population) Moment(k int) (value, bound float64, err error) {
	return n.solve.moment(k, func(p *steady) float64 { return p.populationMoment(k) })
}

func (n population) Variance() (value, bound float64, err error) { return varianceOf(n) }

func (p *steady) populationMoment(k int) float64 {
	sum := 0.0
	for n, weights := range p.levels[:p.limit] {
		sum += math.Pow(float64(n), float64(k)) * floats.Sum(weights)
	}
	// Write (limit + Q)^k in the basis C(Q, i), by (limit + Q) C(Q, i) = (limit + i) C(Q, i) + (i+1) C(Q, i+1).
	coefficients := make([]float64, k+1)
	coefficients[0] = 1
	for power := 1; power <= k; power++ {
		for i := power; i > 0; i-- {
			coefficients[i] = float64(p.limit+i)*coefficients[i] + float64(i)*coefficients[i-1]
		}
		coefficients[0] *= float64(p.limit)
	}
	return sum + floats.Dot(coefficients, p.waiting(k))
}

// A split is the probability below a whole number, at it and above it.
type split struct{ below, at, above float64 }

// splitAt adds up each part on its own, so that a small one keeps its digits.
func (p *steady) splitAt(n float64) split {
	switch {
	case n < 0:
		return split{above: 1}
	case n > 0x1p62:
		return split{below: 1}
	case n < float64(p.limit):
		s := split{below: p.upTo(int(n) - 1), at: floats.Sum(p.levels[int(n)]), above: p.waiting(0)[0]}
		for _, weights := range p.levels[int(n)+1 : p.limit] {
			s.above += floats.Sum(weights)
		}
		return s
	}
	s := split{below: p.upTo(p.limit - 1)}
	row, power, passed := p.full(), p.ratio(), allOnes(len(p.full()))
	for rest := int64(n) - int64(p.limit); rest > 0; rest >>= 1 {
		if rest&1 == 1 {
			s.below += floats.Dot(row, passed)
			row = rowTimes(row, power)
		}
		passed = vectorSum(passed, timesColumn(power, passed))
		power = matrixProduct(power, power)
	}
	s.at, s.above = floats.Sum(row), floats.Sum(p.further(row))
	return s
}

func (n population) probability(x float64, part func(split) float64) (value, bound float64, err error) {
	p, err := n.solve()
	if err != nil {
		return 0, 0, err
	}
	if math.IsNaN(x) {
		return 0, 0, refusef("the number of jobs is compared with something that is not a number")
	}
	value = min(1, part(p.splitAt(math.Floor(x))))
	return value, value * p.accuracyAt(min(max(0, x), 1000*(1+p.horizon))), nil
}

func (n population) CDF(x float64) (value, bound float64, err error) {
	return n.probability(x, func(s split) float64 { return s.below + s.at })
}

func (n population) Tail(x float64) (value, bound float64, err error) {
	return n.probability(x, func(s split) float64 { return s.above })
}

func (n population) Atom(x float64) (value, bound float64, err error) {
	if x != math.Floor(x) {
		return 0, 0, nil
	}
	return n.probability(x, func(s split) float64 { return s.at })
}

// Quantile returns the least n with P[N <= n] >= level. A probability that only
// rounding can tell from the level counts as equal to it.
func (n population) Quantile(level float64) (value, bound float64, err error) {
	if !(0 <= level && level <= 1) {
		return 0, 0, refusef("the level of a quantile must be between 0 and 1, but is %g", level)
	}
	p, err := n.solve()
	if err != nil {
		return 0, 0, err
	}
	if level == 1 && p.arrivals > 0 {
		return math.Inf(1), 0, nil
	}
	reached := func(n int) bool {
		s, slack := p.splitAt(float64(n)), p.accuracyAt(float64(n))
		if level < 0.5 {
			return s.below+s.at >= level*(1-slack)
		}
		return s.above <= (1-level)*(1+slack)
	}
	high := 1
	for !reached(high) {
		high *= 2
	}
	return float64(sort.Search(high, reached)), 0, nil
}

func (n population) Transform(s float64) (value, bound float64, err error) {
	return n.Expect(func(x float64) float64 { return math.Exp(-s * x) })
}

// Expect adds up level after level, until neither the probability that is left
// nor the terms can be felt.
func (n population) Expect(f func(float64) float64) (value, bound float64, err error) {
	const maxWork = 1 << 30
	p, err := n.solve()
	if err != nil {
		return 0, 0, err
	}
	rest, size := rowSums(p.geometric), 0.0
	var row []float64
	for level := 0; level <= p.limit+maxWork/(64+len(rest)*len(rest)); level++ {
		if level <= p.limit {
			row = p.levels[level]
		} else {
			row = rowTimes(row, p.ratio())
		}
		y, chance := f(float64(level)), floats.Sum(row)
		if chance > 0 {
			value, size = value+y*chance, size+math.Abs(y*chance)
		}
		if math.IsNaN(size) || math.IsInf(size, 0) {
			return 0, 0, refusef("the expectation over N is infinite or undefined: its term at N = %d is not finite", level)
		}
		if level < p.limit {
			continue
		}
		if left := floats.Dot(row, rest); left < 0x1p-1000 || left < negligible && left*max(1, math.Abs(y)) < negligible*size {
			return value, size*p.accuracyAt(float64(level)) + left*math.Abs(y), nil
		}
	}
	return 0, 0, advisef("Ask for moments or probabilities of N.", "the expectation over N converges too slowly")
}
