package soap

import (
	"math"
	"slices"
	"sort"
)

// An index is remaining or gittins of one law, as a function of the age.
type index struct {
	name   string
	pieces []*piece
}

// A piece of an index is a straight line, or else strictly monotone, on [lo, hi).
type piece struct {
	lo, hi      num
	base, slope num

	curve     func(age float64) num
	direction int
	grid      []float64 // ages that resolve the curve, from its start to its end
	gradients []float64 // its slopes there

	known map[float64]num // each sample of a transform comes back to the same ages
}

func (p *piece) of(age form) form {
	if p.curve == nil {
		return age.scaled(p.slope).plus(constant(p.base))
	}
	return node{kind: indexNode, args: []form{age}, piece: p}.form()
}

func (p *piece) clamped(age float64) float64 { return max(p.grid[0], min(age, p.grid[len(p.grid)-1])) }

func (p *piece) value(age float64) num {
	// This covers the search for the ends of pieces, so that they meet.
	const accuracy, mostKnown = 2e-12, 1 << 16
	v, ok := p.known[age]
	if !ok {
		if p.known == nil || len(p.known) == mostKnown {
			p.known = map[float64]num{}
		}
		v = p.curve(p.clamped(age))
		p.known[age] = v
	}
	return v.within(accuracy * v.v)
}

func (p *piece) slopeAt(age float64) num {
	i := min(max(1, sort.SearchFloat64s(p.grid, age)), len(p.grid)-1)
	step := 1e-3 * (p.grid[i] - p.grid[i-1])
	lo, hi := p.clamped(p.clamped(age)-step), p.clamped(p.clamped(age)+step)
	slope := p.curve(hi).sub(p.curve(lo)).div(num{v: hi - lo})
	return slope.within(1e-8 * math.Abs(slope.v))
}

// slopes bounds the slope over a range of ages. Between ages of the grid, it
// allows for as much again as the slope bends.
func (p *piece) slopes(ages interval) interval {
	for _, age := range p.grid[len(p.gradients):] {
		p.gradients = append(p.gradients, p.slopeAt(age).v)
	}
	lo, hi := p.clamped(ages.lo), p.clamped(ages.hi)
	a, mid, b := p.slopeAt(lo).v, p.slopeAt((lo+hi)/2).v, p.slopeAt(hi).v
	inner := p.gradients[sort.SearchFloat64s(p.grid, lo):sort.SearchFloat64s(p.grid, hi)]
	bend := math.Abs(a - 2*mid + b)
	return hull(append([]float64{a, b, mid - bend, mid + bend}, inner...)...)
}

type indexKey struct {
	operator operator
	law      *sizeLaw
}

func (s *solver) index(rank *Rank) *index {
	z := s.law(rank.law)
	key := indexKey{rank.operator, z}
	if s.indexes[key] != nil {
		return s.indexes[key]
	}
	var table *index
	switch gittins := rank.operator == opGittins; {
	case gittins && z.continuous:
		table = &index{"gittins", z.gittinsCurves()}
	case gittins:
		table = &index{"gittins", z.gittinsLines()}
	case z.moment(1).infinite():
		fail(errUndefined, "remaining is infinite, as its distribution has no finite mean")
	case z.continuous:
		table = &index{"remaining", z.remainingCurves()}
	default:
		table = &index{"remaining", z.remainingLines()}
	}
	s.indexes[key] = table
	s.curved = s.curved || len(table.pieces) > 1 && z.continuous
	return table
}

// A corner is an age of a discrete law, with P[S > age] and E[S - age; S > age].
type corner struct{ age, tail, rest num }

// corners returns those of 0 and of the atoms, from the last to the first.
func (z *sizeLaw) corners() []corner {
	corners := []corner{{age: z.high}}
	for i := len(z.values) - 1; i >= 0 && z.values[i].sign() > 0; i-- {
		later := corners[len(corners)-1]
		c := corner{tail: later.tail.add(z.probs[i])}
		if i > 0 {
			c.age = z.values[i-1]
		}
		c.rest = later.rest.add(c.tail.mul(later.age.sub(c.age)))
		corners = append(corners, c)
	}
	return corners
}

// line returns the service per completion that a job can expect until a later
// corner, for the ages from c to the next atom.
func (c corner) line(later corner, lo, hi num) *piece {
	mass := c.tail.sub(later.tail)
	base := c.rest.sub(later.rest).add(c.tail.mul(c.age)).div(mass)
	return &piece{lo: lo, hi: hi, base: base, slope: c.tail.div(mass).neg()}
}

func (c corner) ratio(later corner) num { return c.rest.sub(later.rest).div(c.tail.sub(later.tail)) }

func (z *sizeLaw) remainingLines() (pieces []*piece) {
	corners := z.corners()
	for i := len(corners) - 1; i > 0; i-- {
		pieces = append(pieces, corners[i].line(corners[0], corners[i].age, corners[i-1].age))
	}
	return pieces
}

// gittinsLines builds the convex hull of the corners from the last one. The
// corners that a new one hides are the best ages to stop at, just after it.
func (z *sizeLaw) gittinsLines() (pieces []*piece) {
	corners := z.corners()
	hull := corners[:1:1]
	for i, c := range corners[1:] {
		end := corners[i].age
		for len(hull) > 1 {
			near, far := hull[len(hull)-1], hull[len(hull)-2]
			p := c.line(near, num{}, end)
			if p.lo = near.ratio(far).sub(p.base).div(p.slope); p.lo.compare(c.age) <= 0 {
				break
			}
			if p.lo.compare(end) < 0 {
				pieces, end = append(pieces, p), p.lo
			}
			hull = hull[:len(hull)-1]
		}
		pieces = append(pieces, c.line(hull[len(hull)-1], c.age, end))
		hull = append(hull, c)
	}
	slices.Reverse(pieces)
	return pieces
}
