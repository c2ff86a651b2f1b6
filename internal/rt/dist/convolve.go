package dist

import (
	"math"
	"slices"
)

// Limits on the shape of a sum, whose atoms and kinks multiply with each part.
const (
	maxSumAtoms  = 4_000_000
	maxSumPieces = 4000
	maxSumCuts   = 500
)

// summedShape returns the shape of the sum of a and b.
func summedShape(a, b *Shape) (*Shape, error) {
	atomsA, atomsB := float64(len(a.atoms.values)), float64(len(b.atoms.values))
	piecesA, piecesB := float64(len(a.pieces)), float64(len(b.pieces))
	if atomsA*atomsB > maxSumAtoms || atomsA*piecesB+atomsB*piecesA+piecesA*piecesB > maxSumPieces {
		return nil, invalidf("a sum of distributions takes too many different values to list them")
	}
	smoothA := &Shape{&atomSet{}, a.pieces}
	var placements []placement
	for i, x := range a.atoms.values {
		placements = append(placements, placement{b, a.atoms.probs[i], x, 1})
	}
	for i, x := range b.atoms.values {
		placements = append(placements, placement{smoothA, b.atoms.probs[i], x, 1})
	}
	for _, p := range a.pieces {
		for _, q := range b.pieces {
			both, err := newConvolvedCurve(fromZero(p), fromZero(q))
			if err != nil {
				return nil, err
			}
			sum := curveShape(nil, both, p.weight*q.weight)
			sum.pieces[0].decayRate = min(p.decayRate/p.scale, q.decayRate/q.scale)
			placements = append(placements, placement{sum, 1, p.place(p.low) + q.place(q.low), 1})
		}
	}
	return mixedShape(placements), nil
}

// fromZero moves a piece so that it starts at 0, where numbers are finest.
func fromZero(p piece) piece {
	if p.low > 0 {
		p.curve, p.low, p.high = loweredCurve{p.curve, p.low, p.high}, 0, p.high-p.low
	}
	p.weight, p.shift = 1, 0
	return p
}

// A loweredCurve is a curve less the low end of its support.
type loweredCurve struct {
	of        curve
	low, high float64
}

func (c loweredCurve) density(x float64) float64 { return c.of.density(min(c.low+x, c.high)) }
func (c loweredCurve) landmarks() []float64      { return pairwiseSums(c.of.landmarks(), []float64{-c.low}) }

func (c loweredCurve) partial(k int, low, high float64) float64 {
	from, to := c.low+low, min(c.low+high, c.high)
	switch {
	case high-low < from/4:
		return real(newPanel(func(x float64) complex128 { return complex(raised(x, k)*c.density(x), 0) }, low, high).value)
	case math.IsInf(c.of.partial(k, from, to), 1):
		return math.Inf(1)
	}
	return real(binomialSum(k, func(j int) complex128 { return complex(raised(-c.low, k-j)*c.of.partial(j, from, to), 0) }))
}

// A convolvedCurve is the sum of two pieces that start at 0.
type convolvedCurve struct {
	a, b           *Shape
	marksA, marksB []float64
	marks, breaks  []float64
	table          *densityTable
}

func newConvolvedCurve(p, q piece) (*convolvedCurve, error) {
	a, b := &Shape{&atomSet{}, []piece{p}}, &Shape{&atomSet{}, []piece{q}}
	c := &convolvedCurve{a: a, b: b, marksA: a.Landmarks(), marksB: b.Landmarks()}
	breaksA, breaksB := a.Breakpoints(), b.Breakpoints()
	if len(c.marksA)*len(breaksB)+len(c.marksB)*len(breaksA) > maxSumCuts {
		return nil, invalidf("the density of a sum of distributions has too many kinks to follow")
	}
	middle, top := c.marksA[len(c.marksA)/2]+c.marksB[len(c.marksB)/2], p.place(p.high)+q.place(q.high)
	c.breaks = pairwiseSums(breaksA, breaksB)
	c.marks = sortedSet(pairwiseSums(c.marksA, breaksB), pairwiseSums(c.marksB, breaksA), []float64{middle, top})
	c.table = newDensityTable(c.integrateDensity, c.marks)
	return c, nil
}

func pairwiseSums(a, b []float64) []float64 {
	var sums []float64
	for _, x := range a {
		for _, y := range b {
			sums = append(sums, x+y)
		}
	}
	return sortedSet(sums)
}

// reflected returns x - y for each y.
func reflected(x float64, ys []float64) []float64 {
	differences := make([]float64, len(ys))
	for i, y := range ys {
		differences[i] = x - y
	}
	return differences
}

func (c *convolvedCurve) breakpoints() []float64    { return c.breaks }
func (c *convolvedCurve) landmarks() []float64      { return slices.Clone(c.marks) }
func (c *convolvedCurve) density(x float64) float64 { return c.table.at(x) }

// integrateDensity gives each part the half of the range that is nearer to 0,
// where its density may be singular.
func (c *convolvedCurve) integrateDensity(x float64) float64 {
	half := func(a, b *Shape, marksB []float64) float64 {
		height := max(1, b.Density(x/2)) // near 0 the product of two singular densities would overflow
		return height * a.pieces[0].expectBelow(x/2, reflected(x, marksB), func(y float64) float64 { return b.Density(x-y) / height })
	}
	return half(c.a, c.b, c.marksB) + half(c.b, c.a, c.marksA)
}

func (c *convolvedCurve) partial(k int, low, high float64) float64 {
	cuts := slices.Concat(reflected(low, c.marksB), reflected(high, c.marksB))
	return real(binomialSum(k, func(j int) complex128 {
		// With no upper limit, a alone can be so large that any value of b will do.
		top, rest := high, 0.0
		if math.IsInf(high, 1) {
			whole := c.b.Partial(j, 0, high)
			if top, rest = low, c.a.Partial(k-j, low, high)*whole; !isFinite(rest) {
				return diverged(0)
			}
		}
		return complex(rest+c.a.pieces[0].expectBelow(top, cuts, func(y float64) float64 {
			return raised(y, k-j) * c.b.Partial(j, low-y, high-y)
		}), 0)
	}))
}

// expectBelow returns E[f(X); X <= top] for a piece that starts at 0, and an f
// that is smooth between the cuts.
func (p *piece) expectBelow(top float64, cuts []float64, f func(x float64) float64) float64 {
	marks := p.landmarks()
	for _, x := range cuts {
		marks = append(marks, x/p.scale)
	}
	end := min(top/p.scale, p.high)
	// Up to start f is constant. The mass there is at hand, unless it is itself an integral.
	start, sum := nearestX, 0.0
	if _, summed := p.curve.(*convolvedCurve); !summed {
		start = max(start, negligible*min(end, marks[1]))
	}
	if end > 0 && (start > nearestX || p.density(start)*start > 1e-100) {
		sum = p.partial(0, 0, min(end, start)) * f(0)
	}
	if end > start {
		sum += integrateReal(func(x float64) float64 { return p.density(x) * f(p.place(x)) }, start, end, marks)
	}
	return sum
}
