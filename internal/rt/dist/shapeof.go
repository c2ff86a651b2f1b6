package dist

import "math"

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
	sum := parts[0]
	for _, part := range parts[1:] {
		var err error
		if sum, err = summedShape(sum, part); err != nil {
			return nil, err
		}
	}
	return sum, nil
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

func partialByQuadrature(c curve, k int, low, high float64) float64 {
	return integrateReal(func(x float64) float64 {
		term := c.density(x)
		for j := 0; j < k && term != 0; j++ {
			term *= x
		}
		return term
	}, low, high, c.landmarks())
}
