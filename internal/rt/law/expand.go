package law

import (
	"math"
	"slices"
)

// An expander runs a program on series.
type expander struct {
	algebra
	*program
	cells []series
}

// The budgets of an expansion, in steps of a few nanoseconds. Atoms are worth
// more than the jumps of a density, which only slow the inversion.
const (
	atomBudget     = 400e6
	fineAtomBudget = 60e6 // sums of sizes with more than lumpy values have only small atoms
	lumpy          = 8
	jumpBudget     = 20e6
	maxTerms       = 20000
)

// expand returns the series of a transform up to 1/s^order, for delays up to the
// horizon. If that is out of reach, the series knows nothing.
func expand(p *program, order int, horizon float64) series {
	e := expander{program: p, cells: make([]series, len(p.steps))}
	e.algebra = algebra{horizon: horizon * (1 + sameTime), top: order + 1, budget: atomBudget}
	if order > 0 {
		e.budget = jumpBudget
	}
	mostAtoms := 0
	for i, s := range p.steps {
		e.cells[i] = number(real(p.start[i].value))
		if s.leaf != nil && s.leaf.d != nil {
			mostAtoms = max(mostAtoms, len(s.leaf.rough().rows[0]))
		}
	}
	e.longest = max(maxTerms, 2*mostAtoms)
	if order == 0 && mostAtoms > lumpy {
		e.budget = fineAtomBudget
	}
	for _, st := range p.stages {
		if st.unknowns == nil {
			e.run(st.steps)
		} else {
			e.iterate(st)
		}
	}
	if result := e.cells[p.root]; !e.failed && result.order() >= 0 {
		return result
	}
	return series{known: -1}
}

func (e *expander) run(steps []int32) {
	for _, i := range steps {
		if e.failed {
			return
		}
		switch s := &e.steps[i]; s.op {
		case opVariable:
			e.cells[i] = monomial(1, -1, 0)
		case opAdd:
			e.cells[i] = e.add(e.cells[s.a], e.cells[s.b], 1)
		case opMul:
			e.cells[i] = e.mul(e.cells[s.a], e.cells[s.b])
		case opInverse:
			e.cells[i] = e.inverse(e.cells[s.a])
		case opAverage:
			e.cells[i] = e.smear(e.cells[s.a], e.cells[s.b])
		case opLeaf:
			points := make([]series, len(s.points))
			for k, p := range s.points {
				points[k] = e.cells[p]
			}
			e.cells[i] = e.slope(s.leaf, points)
		}
	}
}

// smear returns the series of an average from those of two quadratures. Delays
// that they do not share come from their nodes, and the average has none of them.
func (e *expander) smear(a, b series) series {
	result := series{low: a.low, known: min(a.known, b.known), start: min(a.start, b.start)}
	for i, row := range a.rows {
		other := b.row(a.low + i)
		shared := slices.DeleteFunc(slices.Clone(row), func(t term) bool {
			k, _ := slices.BinarySearchFunc(other, term{delay: t.delay * (1 - sameTime)}, byDelay)
			return k == len(other) || other[k].delay > t.delay*(1+sameTime)
		})
		result.rows = append(result.rows, shared)
		if len(shared) < len(row) {
			result.known = min(result.known, a.low+i)
		}
	}
	result.known, result.start = min(result.known, e.top), 0
	return e.tidy(result)
}

// iterate solves a stage's fixed point. A plain step reaches one delay further,
// and Newton's step for a single unknown twice as far.
func (e *expander) iterate(st stage) {
	for _, i := range st.unknowns {
		e.cells[i] = number(0)
	}
	for iteration := 0; !e.failed; iteration++ {
		e.run(st.steps)
		done := true
		for _, i := range st.unknowns {
			done = done && alike(e.cells[i], e.cells[e.steps[i].a])
		}
		switch i := st.unknowns[0]; {
		case done:
			return
		case len(st.unknowns) == 1 && 4 <= iteration && iteration < 30:
			const h = 0x1p-24
			u, f := e.cells[i], e.cells[e.steps[i].a]
			e.cells[i] = e.add(u, number(h), -1)
			e.run(st.steps)
			divisor := e.add(number(1), e.add(f, e.cells[e.steps[i].a], -1), -1/h)
			e.cells[i] = e.add(u, e.mul(e.add(f, u, -1), e.inverse(divisor)), 1)
		default:
			for _, i := range st.unknowns {
				e.cells[i] = e.cells[e.steps[i].a]
			}
			e.failed = e.failed || iteration > 5000
		}
	}
}

// slope returns k! times a leaf's divided difference over k+1 points.
func (e *expander) slope(l *leaf, points []series) series {
	if l.d == nil && len(points) == 1 && points[0].order() != 0 {
		return e.raise(l.power, points[0])
	}
	rate, offset := points[0].prompt(-1), points[0].prompt(0)
	for i, p := range points {
		growing := p.row(-1)
		if p.known < 0 || p.order() < -1 || len(growing) > 1 || len(growing) == 1 && (p.prompt(-1) <= 0 || l.d == nil) {
			e.failed = true
			return p
		}
		apart := math.Abs(p.prompt(-1)-rate) > 1e-12*rate
		if apart || rate == 0 && math.Abs(p.prompt(0)-offset) > 1e-12*math.Abs(offset) {
			change := e.add(e.slope(l, points[1:]), e.slope(l, slices.Delete(slices.Clone(points), i, i+1)), -1)
			return e.mul(e.mul(change, number(float64(len(points)-1))), e.inverse(e.add(p, points[0], -1)))
		}
		offset = max(offset, p.prompt(0))
	}
	nearby := make([]series, len(points))
	for i, p := range points {
		nearby[i] = e.add(e.add(p, monomial(p.prompt(-1), -1, 0), -1), number(offset), -1)
	}
	if rate == 0 {
		return e.taylor(nearby, func(k int, unit float64) series {
			derivative := l.slope(slices.Repeat([]complex128{complex(offset, 0)}, k+1))
			return number(real(derivative) * taylorFactor(unit, k))
		})
	}
	return e.taylor(nearby, func(k int, unit float64) series { return e.far(l.rough(), rate, offset, k, unit) })
}

// taylorFactor returns x^k / k!.
func taylorFactor(x float64, k int) float64 {
	factor := 1.0
	for i := 1; i <= k; i++ {
		factor *= x / float64(i)
	}
	return factor
}

// far returns unit^k / k! times the k-th derivative of a transform at rate s + offset.
func (e *expander) far(r *roughness, rate, offset float64, k int, unit float64) series {
	s := series{rows: make([][]term, 2), known: r.known, start: rate * r.low}
	if r.known == exactly {
		s.start = math.Inf(1)
	}
	for power, row := range r.rows {
		row = between(row, 0, e.horizon/rate)
		if rate == 1 && offset == 0 && k == 0 {
			s.rows[power] = row
			continue
		}
		s.rows[power] = make([]term, 0, len(row))
		for _, t := range row {
			weight := t.weight
			if offset != 0 || k > 0 {
				weight *= math.Exp(-offset*t.delay) * taylorFactor(-unit*t.delay, k)
				e.failed = e.failed || offset*t.delay > 700 && t.weight > 1e-20
			}
			if power == 1 {
				weight /= rate
			}
			if weight != 0 {
				s.rows[power] = append(s.rows[power], term{rate * t.delay, weight})
			}
		}
		e.budget -= (8 + k) * len(s.rows[power])
	}
	return e.tidy(s)
}

// taylor returns k! times the divided difference of a function over k+1 points
// near a centre, from its coefficients there in some unit of distance.
func (e *expander) taylor(offsets []series, coefficient func(k int, unit float64) series) series {
	k, unit := len(offsets)-1, 0.0
	for _, o := range offsets {
		unit = max(unit, weightOf(o.row(0)))
	}
	if unit == 0 {
		unit = 1
	}
	sum := coefficient(k, unit)
	if sum.order() == exactly && coefficient(0, unit).order() == exactly { // all is past the horizon
		return sum
	}
	// products[i] is the sum of all products of j of the first i+1 offsets.
	products := slices.Repeat([]series{number(1)}, k+1)
	for j, last := 1, math.Inf(1); !e.failed; j++ {
		previous := number(0)
		for i, o := range offsets {
			previous = e.add(previous, e.mul(products[i], o), 1/unit)
			products[i] = previous
		}
		if previous.order() == exactly {
			break
		}
		next := e.mul(coefficient(k+j, unit), previous)
		sum = e.add(sum, next, 1)
		share := 0.0
		for i, row := range next.rows {
			if len(row) > 0 {
				share = max(share, weightOf(row)/weightOf(sum.row(next.low+i)))
			}
		}
		if len(previous.rows) == 0 || share < 1e-20 && share <= last && j > e.top {
			break
		}
		last, e.failed = share, e.failed || j > 2000
	}
	return e.mul(sum, number(1/taylorFactor(unit, k)))
}

// raise returns a power of a series that grows or falls as a power of s.
func (e *expander) raise(f powerFunction, x series) series {
	const highestPower = 1000 // a series has a row for each power of s
	lead, power, rest := e.split(x)
	order := float64(power) * f.exponent
	switch {
	case f.exponent == 0 || lead < 0 || order < 0 && order != math.Trunc(order) || order < -highestPower:
		e.failed = true
		return x
	case order != math.Trunc(order) || order > highestPower:
		return series{known: int(min(order, highestPower))}
	}
	e.top -= int(order)
	near := e.taylor([]series{rest}, func(k int, unit float64) series {
		return number(real(f.derivative(k, 1)) * taylorFactor(unit, k))
	})
	e.top += int(order)
	return e.mul(near, monomial(math.Pow(lead, f.exponent), int(order), 0))
}
