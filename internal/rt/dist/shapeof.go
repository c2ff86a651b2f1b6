package dist

import (
	"math"
	"slices"
)

// maxTerms is the most atoms, or a thousand times the most pieces, that the
// pairs in a sum of two shapes may come to.
const maxTerms = 4_000_000

// ShapeOf returns the shape of d. It fails if d is not valid, or has a part that
// is known only by its transform. It takes some work, so keep the result.
func ShapeOf(d Distribution) (*Shape, error) {
	if err := unusable(d); err != nil {
		return nil, err
	}
	switch own := d.(type) {
	case *discrete:
		return &Shape{atoms: own.atoms()}, nil
	case *phaseType:
		return phaseShape(d, own.phases), nil
	case curve:
		return curveShape(d, own, 1), nil
	}
	form := FormOf(d)
	if form.Kind == Simple {
		return callersShape(d)
	}
	if form.Kind == Summed {
		const fewPhases = 64
		if phases, ok := PhasesOf(d); ok && len(phases.Exit) <= fewPhases {
			return phaseShape(d, phases), nil
		}
	}
	parts := make([]*Shape, len(form.Parts))
	for i, part := range form.Parts {
		var err error
		if parts[i], err = ShapeOf(part); err != nil {
			return nil, err
		}
	}
	switch form.Kind {
	case Scaled:
		return mixedShape([]placement{{parts[0], 1, 0, form.Factor}}), nil
	case Mixed:
		placements := make([]placement, len(parts))
		for i, part := range parts {
			placements[i] = placement{part, form.Weights[i], 0, 1}
		}
		return mixedShape(placements), nil
	case Excessive:
		if mean := form.Parts[0].Moment(1); mean > 0 {
			return curveShape(d, excessCurve{parts[0], mean}, 1), Validate(d)
		}
		return parts[0], nil
	}
	return summedShape(d, parts)
}

// curveShape returns the shape that has one curve, with the tail of d.
func curveShape(d Distribution, c curve, weight float64) *Shape {
	rate, known := DecayRate(d)
	if !known {
		rate = math.NaN()
	}
	marks := c.landmarks()
	only := piece{curve: c, weight: weight, scale: 1, low: marks[0], high: marks[len(marks)-1], decayRate: rate}
	return &Shape{atoms: &atomSet{}, pieces: []piece{only}}
}

func phaseShape(d Distribution, p Phases) *Shape {
	zero, s := p.atomAtZero(), &Shape{}
	if zero < 1 {
		s = curveShape(d, newPhaseCurve(p), 1-zero)
	}
	s.atoms = newAtomSet([]float64{0}, []float64{zero})
	return s
}

// A placement is the variable shift + scale X, for a shape X, with probability weight.
type placement struct {
	*Shape
	weight, shift, scale float64
}

func mixedShape(placements []placement) *Shape {
	var values, probs []float64
	var pieces []piece
	for _, at := range placements {
		for i, x := range at.atoms.values {
			values, probs = append(values, at.shift+at.scale*x), append(probs, at.weight*at.atoms.probs[i])
		}
		for _, p := range at.pieces {
			p.weight, p.shift, p.scale = at.weight*p.weight, at.shift+at.scale*p.shift, at.scale*p.scale
			pieces = append(pieces, p)
		}
	}
	return &Shape{atoms: newAtomSet(values, probs), pieces: pieces}
}

// summedShape returns the shape of d, which is the sum of the parts.
func summedShape(d Distribution, parts []*Shape) (*Shape, error) {
	if len(parts) == 1 {
		return parts[0], nil
	}
	// Halving keeps the integrals that a density needs from nesting deeply.
	a, err := summedShape(d, parts[:len(parts)/2])
	if err != nil {
		return nil, err
	}
	b, err := summedShape(d, parts[len(parts)/2:])
	if err != nil {
		return nil, err
	}
	atomsA, atomsB := float64(len(a.atoms.values)), float64(len(b.atoms.values))
	if atomsA*atomsB+1000*(atomsA*float64(len(b.pieces))+atomsB*float64(len(a.pieces))) > maxTerms {
		return nil, invalidf("a sum of distributions takes too many different values to list them")
	}
	smoothA, smoothB := &Shape{&atomSet{}, a.pieces}, &Shape{&atomSet{}, b.pieces}
	var placements []placement
	for i, x := range a.atoms.values {
		placements = append(placements, placement{b, a.atoms.probs[i], x, 1})
	}
	for i, x := range b.atoms.values {
		placements = append(placements, placement{smoothA, b.atoms.probs[i], x, 1})
	}
	if !a.Discrete() && !b.Discrete() {
		if smoothA.depth()+smoothB.depth() >= 2 {
			return nil, invalidf("the density of a sum of more than three continuous distributions is known only if all are phase-type")
		}
		both := convolvedCurve{smoothA, smoothB}
		placements = append(placements, placement{curveShape(d, both, 1), 1, 0, 1})
	}
	return mixedShape(placements), nil
}

// depth returns the number of integrals that nest in the density of s.
func (s *Shape) depth() int {
	depth := 0
	for _, p := range s.pieces {
		switch c := p.curve.(type) {
		case convolvedCurve:
			depth = max(depth, 1+c.a.depth()+c.b.depth())
		case excessCurve:
			depth = max(depth, c.of.depth())
		}
	}
	return depth
}

// A convolvedCurve is the sum of two shapes that have no atoms.
// Its mass is the product of theirs.
type convolvedCurve struct{ a, b *Shape }

func pairwiseSums(a, b []float64) []float64 {
	var sums []float64
	for _, x := range a {
		for _, y := range b {
			sums = append(sums, x+y)
		}
	}
	return sortedSet(sums)
}

func (c convolvedCurve) breakpoints() []float64 {
	return pairwiseSums(c.a.Breakpoints(), c.b.Breakpoints())
}

func (c convolvedCurve) landmarks() []float64 {
	a, b := c.a.cuts(), c.b.cuts()
	middles := []float64{a[len(a)/2] + b[len(b)/2], a[len(a)-1] + b[len(b)-1]}
	return sortedSet(pairwiseSums(a, c.b.Breakpoints()), pairwiseSums(b, c.a.Breakpoints()), middles)
}

// reflected returns x - y for each y.
func reflected(x float64, ys []float64) []float64 {
	multiply(ys, -1)
	return pairwiseSums([]float64{x}, ys)
}

// density gives each part the half of the range that is nearer its own low end,
// where its density may be singular.
func (c convolvedCurve) density(x float64) float64 {
	lowA, _ := c.a.Support()
	lowB, _ := c.b.Support()
	half := func(a, b *Shape, low float64) float64 {
		return a.expectBelow(low+(x-lowA-lowB)/2, reflected(x, b.Landmarks()), func(y float64) float64 { return b.Density(x - y) })
	}
	return half(c.a, c.b, lowA) + half(c.b, c.a, lowB)
}

func (c convolvedCurve) partial(k int, low, high float64) float64 {
	lowB, _ := c.b.Support()
	cuts := slices.Concat(reflected(low, c.b.Landmarks()), reflected(high, c.b.Landmarks()))
	return real(binomialSum(k, func(j int) complex128 {
		// Where a alone is above low and nothing is too large, the two are independent.
		top, rest := high-lowB, 0.0
		if math.IsInf(high, 1) {
			top = low - lowB
			rest = c.a.Partial(k-j, top, high) * c.b.Partial(j, -1, high)
		}
		if math.IsInf(rest, 1) {
			return diverged(0)
		}
		return complex(rest+c.a.expectBelow(top, cuts, func(y float64) float64 {
			return raised(y, k-j) * c.b.Partial(j, low-y, high-y)
		}), 0)
	}))
}

// expectBelow returns E[f(X); X <= top] over the pieces, for an f that is smooth between the cuts.
func (s *Shape) expectBelow(top float64, cuts []float64, f func(x float64) float64) float64 {
	sum := 0.0
	for _, p := range s.pieces {
		marks := p.landmarks()
		for _, x := range cuts {
			marks = append(marks, (x-p.shift)/p.scale)
		}
		if end := min((top-p.shift)/p.scale, p.high); end > p.low {
			sum += p.weight * integrateReal(func(x float64) float64 { return p.density(x) * f(p.place(x)) }, p.low, end, marks)
		}
	}
	return sum
}

func partialByQuadrature(c curve, k int, low, high float64) float64 {
	return integrateReal(func(x float64) float64 {
		term := c.density(x)
		for j := 0; j < k && term != 0; j++ {
			term *= x
		}
		return term
	}, low, high, c.landmarks())
}
