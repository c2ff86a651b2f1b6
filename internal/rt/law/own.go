package law

import (
	"math"
	"slices"

	"github.com/lst-compiler/lstc/internal/rt/dist"
)

// An ownShape is a distribution whose probabilities need no inversion.
type ownShape struct {
	*dist.Shape
	accuracy float64 // relative
}

// ownShapeOf returns the shape of d, or nil if it has none or inverting is faster.
func ownShapeOf(d dist.Distribution) *ownShape {
	integrals, ok := convolutions(d)
	if !ok || integrals > 1 || dist.Validate(d) != nil {
		return nil
	}
	shape, err := dist.ShapeOf(d)
	if err != nil {
		return nil
	}
	if _, density := d.(dist.Continuous); integrals > 0 || density {
		return &ownShape{shape, 1e-10}
	}
	return &ownShape{shape, 1e-12}
}

// convolutions returns how deeply integrals nest in the probabilities of d, and
// whether all its parts have shapes.
func convolutions(d dist.Distribution) (depth int, ok bool) {
	if _, defined := d.(*Definition); defined {
		return 0, false
	}
	form, spread := dist.FormOf(d), 0
	for _, part := range form.Parts {
		own, ok := convolutions(part)
		if !ok {
			return 0, false
		}
		if form.Kind != dist.Summed {
			depth = max(depth, own)
		} else if shape, err := dist.ShapeOf(part); err != nil {
			return 0, false
		} else if !shape.Discrete() {
			depth, spread = depth+own+min(spread, 1), spread+1
		}
	}
	return depth, true
}

func (shape *ownShape) probability(wanted side, x float64) answer {
	low, high := shape.Support()
	if atom, _ := shape.nearestAtom(x); atom > x {
		x = atom
	}
	switch {
	case x < low:
		return answer{lower, 0, 0}
	case x >= high:
		return answer{upper, 0, 0}
	}
	f := shape.Tail
	if wanted == lower {
		f = shape.CDF
	}
	value := f(x)
	return answer{wanted, value, shape.accuracy*value + 4*epsilon*x*shape.densityAt(x)}
}

func (shape *ownShape) densityAt(x float64) float64 {
	if x == 0 || shape.Discrete() {
		return 0
	}
	return shape.Density(x)
}

// nearestAtom returns the atom that rounding alone keeps from x, or else x.
func (shape *ownShape) nearestAtom(x float64) (at, mass float64) {
	values, probs := shape.Atoms()
	i, _ := slices.BinarySearch(values, x*(1-sameTime))
	for at = x; i < len(values) && values[i] <= x*(1+sameTime); i++ {
		at, mass = values[i], mass+probs[i]
	}
	return at, mass
}

func (shape *ownShape) quantile(p float64) (value, bound float64) {
	q, probability := targetOf(p), shape.Tail
	if q.side == lower {
		probability = shape.CDF
	}
	reached := func(t float64) bool { return q.excess(probability(t)) >= -tie*p }
	low, high := shape.Support()
	if value = low; !reached(low) {
		value = firstWhere(low, high, 0, reached)
	}
	if _, mass := shape.nearestAtom(value); mass > 0 || math.IsInf(value, 1) {
		return value, 0
	}
	value = firstWhere(low, high, 0, func(t float64) bool { return q.excess(probability(t)) >= 0 })
	return value, q.enclose(value, max(4*epsilon*value, math.SmallestNonzeroFloat64), value, func(t float64) (float64, float64) {
		v := probability(t)
		return v, shape.accuracy * v
	})
}
