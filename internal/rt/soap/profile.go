package soap

import (
	"fmt"
	"math"
)

// A segment is a single age, or an open stretch of ages in which the rank stays
// the same, rises or falls. A job's profile lists its segments in order: a single
// age first, and then stretches and single ages in turn.
type segment struct {
	from, to    form
	top, bottom level // the supremum and infimum of its ranks

	direction int   // 1, -1, or 0 for a single age and a flat stretch
	moving    *form // the first part of the rank that changes, which is the last of top
}

// newStretch returns the stretch on which a rank has a fixed prefix and then a
// part that moves.
func newStretch(from, to form, prefix []form, moving *form, direction int, far float64) segment {
	end := to
	if to.base.infinite() && !moving.linear() {
		end = constant(num{v: far})
	}
	ends := [2]form{moving.at(from), moving.at(end)}
	for i, age := range [2]form{from, end} {
		if math.IsNaN(ends[i].base.v) {
			fail(errUnbounded, "its limit at the end of a stretch has the form 0/0")
		}
		if !moving.linear() && !moving.sized() {
			ends[i].origin = &origin{*moving, age, direction}
		}
	}
	if direction < 0 {
		ends[0], ends[1] = ends[1], ends[0]
	}
	return segment{from, to, levelAt(prefix, ends[1], -1), levelAt(prefix, ends[0], 1), direction, moving}
}

func (g *segment) prefix() []form { return g.top.parts[:len(g.top.parts)-1] }

// first returns the level that a stretch begins at.
func (g *segment) first() level {
	if g.direction > 0 {
		return g.bottom
	}
	return g.top
}

// endingAt returns the part of a stretch that comes before an age.
func (g *segment) endingAt(age form) segment {
	if g.direction == 0 {
		return segment{from: g.from, to: age, top: g.top, bottom: g.bottom}
	}
	return newStretch(g.from, age, g.prefix(), g.moving, g.direction, 0)
}

// crossing returns the age at which a stretch passes a level that lies within it.
func (g *segment) crossing(l level, far float64) form {
	target := l.parts[len(g.top.parts)-1]
	if o := target.origin; o != nil && o.direction == g.direction && sameForm(o.of, *g.moving) && g.holds(o.age) {
		return o.age
	}
	gap := g.moving.minus(target)
	if !gap.bendsWithAge() {
		return gap.zeroOfLine()
	}
	end := g.to
	if end.base.infinite() {
		end = constant(num{v: far})
	}
	return node{kind: rootNode, args: []form{gap, g.from, end}}.form()
}

// holds reports whether an age is known to lie in the stretch.
func (g *segment) holds(age form) bool {
	return age.isConstant() && g.from.isConstant() && g.to.isConstant() &&
		g.from.base.compare(age.base) <= 0 && age.base.compare(g.to.base) <= 0
}

// profile returns the segments of the ages below end, for a job whose size is a
// constant or else the variable of the sweep. If more is not nil, it is asked
// before each further segment.
func (c *class) profile(sizes *sweep, size, end form, more func(age num, count int) bool) []segment {
	var segments []segment
	r := resolver{solver: c.solver, size: size, done: map[*Rank]form{}}
	rankAt := func(at *cursor) []form {
		clear(r.done)
		r.cursor = at
		parts := make([]form, len(c.Rank))
		for i, rank := range c.Rank {
			parts[i] = r.resolve(rank)
		}
		return parts
	}
	for age := constant(c.solver.input(num{})); ; age = r.until {
		at := level{parts: rankAt(&cursor{sizes: sizes, from: age, point: true})}
		point := segment{from: age, to: age, top: at, bottom: at}
		if end.isConstant() && end.base.isZero() {
			return []segment{point}
		}
		parts := rankAt(&cursor{sizes: sizes, from: age, until: end})
		stretch := r.stretch(parts)
		point.top = r.withJump(at, stretch.first().parts, parts)
		point.bottom = point.top
		if n := len(segments); n > 0 && segments[n-1].direction > 0 && sizes.order(point.top, segments[n-1].top) < 0 {
			fail(errOutsideTheory, "it climbs and then drops %s without taking its peak value there, so tied jobs would drop together; give it the peak value at that age, as in `if age == 2 then 2 else ...`", r.place("at"))
		}
		segments = append(segments, point, stretch)
		if sizes.compare(&r.until, &end) >= 0 || more != nil && !more(r.until.base, len(segments)) {
			return segments
		}
		if len(segments) > mostSegments {
			failTooManyPieces()
		}
	}
}

// stretch finds the first part of a rank that moves after the cursor.
func (r *resolver) stretch(parts []form) segment {
	for i, part := range parts {
		if !part.usesAge() {
			continue
		}
		if direction := r.sign(part.derivative(1, 0)); direction != 0 {
			far := 0.0
			if !part.linear() {
				far = max(r.sizes.law.reach(), 4*r.from.base.v)
			}
			return newStretch(r.from, r.until, parts[:i], &part, direction, far)
		}
		parts[i] = part.at(r.from)
	}
	return segment{from: r.from, to: r.until, top: level{parts: parts}, bottom: level{parts: parts}}
}

// withJump returns the rank at a single age, which is the new value if the rank
// jumps up there. The next stretch has those parts, and begins at the limit.
func (r *resolver) withJump(at level, limit, parts []form) level {
	order := r.sizes.order(level{parts: at.parts[:len(limit)]}, level{parts: limit})
	if order > 0 {
		return at
	}
	copy(at.parts, limit)
	for i := len(limit); order < 0 && i < len(parts); i++ {
		at.parts[i] = parts[i].at(r.from)
	}
	return at
}

// describeAge says where a fault lies.
func describeAge(preposition string, age num, size form, sizes *sweep) string {
	place := fmt.Sprintf("%s age %.6g", preposition, age.v)
	switch {
	case !size.isConstant():
		return fmt.Sprintf("%s, for sizes just above %.6g", place, sizes.from.v)
	case !size.base.infinite():
		return fmt.Sprintf("%s, for size %.6g", place, size.base.v)
	}
	return place
}
