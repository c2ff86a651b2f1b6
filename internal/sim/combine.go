package sim

import (
	"math"
	"math/rand/v2"
	"slices"
)

// maxShifts is the most pairs of atoms and kinks for which the tail of a sum is worked out.
const maxShifts = 4096

func scaled(factor float64, l *law) *law {
	if factor == 0 {
		return point(0)
	}
	kinks := mapped(l.kinks, func(x float64) float64 { return factor * x })
	if l.atoms != nil {
		return discrete(kinks, l.atoms.chances)
	}
	return &law{
		draw:   func(random *rand.Rand) float64 { return factor * l.draw(random) },
		tail:   func(x float64) float64 { return l.tail(x / factor) },
		kinks:  kinks,
		rough:  l.rough,
		phases: l.phases.scaled(factor),
		parts:  mapped(l.parts, func(part *law) *law { return scaled(factor, part) }),
	}
}

func mixture(parts []*law, weights []float64) *law {
	choice, chances := newChooser(weights), shares(weights)
	l := &law{
		draw: func(random *rand.Rand) float64 { return parts[choice.pick(random)].draw(random) },
		tail: func(x float64) float64 {
			total := 0.0
			for i, part := range parts {
				total += chances[i] * part.tail(x)
			}
			return total
		},
		phases: parts[0].phases,
	}
	for i, part := range parts {
		l.kinks, l.rough = append(l.kinks, part.kinks...), l.rough || part.rough
		if i == 1 {
			l.phases = l.phases.beside(part.phases, chances[0], chances[1])
		} else if i > 1 {
			l.phases = l.phases.beside(part.phases, 1, chances[i])
		}
	}
	if !slices.ContainsFunc(parts, func(part *law) bool { return part.atoms == nil }) {
		var all []float64
		for i, part := range parts {
			all = append(all, mapped(part.atoms.chances, func(chance float64) float64 { return chances[i] * chance })...)
		}
		return discrete(l.kinks, all)
	}
	l.kinks = sortedSet(l.kinks)
	return l
}

func sum(a, b *law) *law {
	if b.atoms != nil && (a.atoms == nil || len(b.kinks) < len(a.kinks)) {
		a, b = b, a
	}
	l := &law{phases: a.phases.then(b.phases)}
	switch {
	case a.atoms != nil && len(a.kinks)*max(1, len(b.kinks)) <= maxShifts:
		l = mixture(mapped(a.atoms.values, b.shifted), a.atoms.chances)
	case l.phases != nil:
		l.tail = l.phases.tail
	default:
		l.tail, l.rough = func(x float64) float64 { return max(a.tail(x), b.tail(x)) }, true
	}
	if l.atoms == nil {
		l.draw = func(random *rand.Rand) float64 { return a.draw(random) + b.draw(random) }
		l.parts = []*law{a, b}
	}
	return l
}

func (l *law) shifted(by float64) *law {
	kinks := mapped(l.kinks, func(x float64) float64 { return by + x })
	if l.atoms != nil {
		return discrete(kinks, l.atoms.chances)
	}
	return &law{
		draw:  func(random *rand.Rand) float64 { return by + l.draw(random) },
		tail:  func(x float64) float64 { return l.tail(x - by) },
		kinks: append([]float64{by}, kinks...),
		rough: l.rough,
	}
}

// excess returns what is left of a draw of l, seen from a random moment within it.
func (r *reader) excess(l *law) *law {
	if l.rough && len(l.parts) > 0 {
		a, b := l.parts[0], l.parts[1]
		return mixture([]*law{sum(r.excess(a), b), r.excess(b)}, []float64{r.mean(a), r.mean(b)})
	}
	c := r.curve(l, "the excess")
	if c.beyond[0] == 0 {
		return point(0)
	}
	if math.IsInf(c.beyond[0], 1) {
		fail(r.errorf("a distribution with an infinite mean has no excess"))
	}
	cells := newChooser(c.areas)
	draw := func(random *rand.Rand) float64 {
		i := cells.pick(random)
		for {
			x, height := c.nodes[i]+random.Float64()*(c.nodes[i+1]-c.nodes[i]), random.Float64()*c.tails[i]
			if height <= c.tails[i+1] || height <= l.tail(x) {
				return x
			}
		}
	}
	return &law{draw: draw, tail: func(x float64) float64 { return c.areaBeyond(max(0, x)) / c.beyond[0] }, kinks: l.kinks}
}

func (r *reader) mean(l *law) float64 {
	if l.rough && len(l.parts) > 0 {
		return r.mean(l.parts[0]) + r.mean(l.parts[1])
	}
	return r.curve(l, "the excess").beyond[0]
}
