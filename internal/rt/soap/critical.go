package soap

import (
	"math"
	"slices"
)

// criticals returns, in order, the values of the part of a level after a prefix
// at which the work that goes before it can jump or bend: the ranks at the
// corners of segments, atoms and breakpoints. With later, only the work of later
// jobs counts, so only a job's highest rank so far does.
func (s *solver) criticals(prefix []form, later bool) []num {
	key := level{prefix, 0}.key()
	if later {
		key += "later"
	}
	if values, ok := s.critical[key]; ok {
		return values
	}
	s.critical[key] = s.ranksAt(prefix, later, func(z *sizeLaw) []num {
		marks := slices.Clone(z.values)
		for _, x := range z.breaks {
			marks = append(marks, measured(x))
		}
		slices.SortFunc(marks, byValue)
		return marks
	})
	return s.critical[key]
}

// typicalRanks returns values that show the scale of a part of the rank.
func (s *solver) typicalRanks(prefix []form) []num {
	return s.ranksAt(prefix, true, func(z *sizeLaw) []num { return []num{measured(z.scale)} })
}

// ranksAt returns the ranks at the corners, and at the marked ages and sizes.
func (s *solver) ranksAt(prefix []form, later bool, marks func(*sizeLaw) []num) []num {
	f := criticalFinder{solver: s, prefix: level{prefix, 0}, later: later}
	for _, c := range s.classes {
		if c.rate.sign() > 0 {
			f.addClass(c, marks(c.law))
		}
	}
	slices.SortFunc(f.values, num.compare)
	return slices.CompactFunc(f.values, sameNumber)
}

type criticalFinder struct {
	*solver
	prefix level
	later  bool
	values []num
}

func (f *criticalFinder) addClass(c *class, marks []num) {
	if c.blind != nil {
		f.addProfile(c.blind, num{}, marks)
	}
	for i, size := range c.law.values {
		f.addProfile(c.singles[i], size, nil)
	}
	for _, strip := range c.strips {
		for _, size := range append([]num{strip.lo, strip.hi}, strictlyBetween(marks, strip.lo, strip.hi)...) {
			if size.infinite() && c.law.density != nil {
				size = num{v: c.law.reach()}
			}
			if !size.infinite() {
				f.addProfile(strip.segments, size, nil)
			}
		}
	}
}

// strictlyBetween returns the part of a sorted list that is in (lo, hi).
func strictlyBetween(sorted []num, lo, hi num) []num {
	first, found := slices.BinarySearchFunc(sorted, lo, num.compare)
	if found {
		first++
	}
	last, _ := slices.BinarySearchFunc(sorted, hi, num.compare)
	return sorted[first:max(first, last)]
}

// addProfile adds the corners of one job's profile, and its ranks at some ages.
func (f *criticalFinder) addProfile(segments []segment, size num, ages []num) {
	var highest level
	add := func(l level) {
		f.spend(3)
		n := len(f.prefix.parts)
		if f.later && highest.parts != nil && orderOf(l, highest) < 0 {
			return
		}
		highest = l
		if len(l.parts) > n && orderOf(level{l.parts[:n], 0}, f.prefix) == 0 {
			if value := l.parts[n].base; !value.infinite() && !math.IsNaN(value.v) {
				f.values = append(f.values, value)
			}
		}
	}
	for i := range segments {
		g := &segments[i]
		if g.direction != 0 {
			add(g.bottom.fixed(size))
			for _, age := range strictlyBetween(ages, g.from.base, g.to.base) {
				add(levelAt(g.prefix(), constant(g.moving.value(age, size)), 1))
			}
		}
		add(g.top.fixed(size))
	}
}
