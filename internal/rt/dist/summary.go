package dist

import "math/cmplx"

// A large set of atoms is summarised once, in a tree of cells. Each cell keeps
// the moments of its atoms about its low end. Where exp(-s x) varies little
// across a cell, a Taylor series in those moments stands in for all its atoms;
// elsewhere its two halves are asked. So the cost of a transform depends on s
// and not on the number of atoms, and its error is below rounding at every s.

const (
	// leafAtoms is the most atoms in a cell that has no halves.
	leafAtoms = 64
	// cellReach is the most that |s| times the width of a cell may be. The terms
	// left out are then below 2.5^28 / 28! exp(5) < 1e-16 of what the cell adds at Re s.
	cellReach = 2.5
	// exactPowers is the highest derivative for which the series has all its terms.
	exactPowers = 4
	cellMoments = seriesTerms + exactPowers
)

type cell struct {
	start, end  int // it holds the atoms start to end-1
	low, width  float64
	left, right *cell
	moments     [cellMoments]float64 // the sums of p ((x - low) / width)^j
}

func (a *atomSet) summarise(start, end int) *cell {
	c := &cell{start: start, end: end, low: a.values[start], width: a.values[end-1] - a.values[start]}
	if end-start <= leafAtoms {
		c.gather(a.values[start:end], a.probs[start:end])
		return c
	}
	middle := min(a.upTo(c.low+c.width/2), end-1)
	c.left, c.right = a.summarise(start, middle), a.summarise(middle, end)
	c.absorb(c.left)
	c.absorb(c.right)
	return c
}

// gather adds atoms to the moments.
func (c *cell) gather(values, probs []float64) {
	var offsets, terms [leafAtoms]float64
	copy(terms[:], probs)
	for i := 1; i < len(values); i++ {
		offsets[i] = (values[i] - c.low) / c.width
	}
	for j := range c.moments {
		sum := 0.0
		for i := range values {
			sum += terms[i]
			terms[i] *= offsets[i]
		}
		c.moments[j] = sum
	}
}

// absorb adds the moments of a part. No term is negative, so nothing cancels.
func (c *cell) absorb(part *cell) {
	moments, power := part.moments, 1.0
	for j := range moments {
		moments[j] *= power
		power *= part.width / c.width
	}
	shift := (part.low - c.low) / c.width
	for pass := 1; pass < len(moments) && shift > 0; pass++ {
		for j := len(moments) - 1; j >= pass; j-- {
			moments[j] += shift * moments[j-1]
		}
	}
	for j, moment := range moments {
		c.moments[j] += moment
	}
}

// An atomQuery asks for the sum of p (-x)^k exp(-s x) over the atoms start to end-1.
type atomQuery struct {
	k          int
	s          complex128
	start, end int
	lessOne    bool // exp(-s x) - 1 instead, for k = 0
}

func (q *atomQuery) at(x float64) complex128 {
	if q.lessOne {
		return complexExpm1(times(-x, q.s))
	}
	return atomDerivative(x, q.k, q.s)
}

func (a *atomSet) sum(q atomQuery) complex128 {
	if len(a.values) <= leafAtoms {
		return a.sumEach(&q, q.start, q.end)
	}
	a.once.Do(func() { a.root = a.summarise(0, len(a.values)) })
	return a.sumCell(&q, a.root, cmplx.Abs(q.s))
}

func (a *atomSet) sumEach(q *atomQuery, start, end int) complex128 {
	var sum complex128
	for i := start; i < end; i++ {
		sum += times(a.probs[i], q.at(a.values[i]))
	}
	return sum
}

func (a *atomSet) sumCell(q *atomQuery, c *cell, frequency float64) complex128 {
	start, end := max(q.start, c.start), min(q.end, c.end)
	reach := frequency * c.width
	if q.k > exactPowers {
		reach += float64(q.k) * c.width / c.low
	}
	switch {
	case end-start > 4 && start == c.start && end == c.end && reach <= cellReach:
		return c.series(q)
	case end-start <= 4 || c.left == nil:
		return a.sumEach(q, start, end)
	}
	return a.sumCell(q, c.left, frequency) + a.sumCell(q, c.right, frequency)
}

// series answers q for the whole cell from its moments.
func (c *cell) series(q *atomQuery) complex128 {
	z := times(-c.width, q.s)
	// change(j) is the sum of p u^j (exp(z u) - 1), where x = low + width u.
	change := func(j int) (sum complex128) {
		for n := min(seriesTerms, cellMoments-j) - 1; n > 0 && z != 0; n-- {
			sum = (sum + complex(c.moments[j+n], 0)) * times(1/float64(n), z)
		}
		return sum
	}
	damping := complexExp(times(-c.low, q.s))
	if q.lessOne {
		return times(c.moments[0], q.at(c.low)) + damping*change(0)
	}
	return damping * binomialSum(q.k, func(j int) complex128 {
		if j >= cellMoments {
			return 0
		}
		return times(raised(-c.low, q.k-j)*raised(-c.width, j), complex(c.moments[j], 0)+change(j))
	})
}
