package soap

import "slices"

// A step is a range of a job's ages over which its worst future rank either stays
// at one level, or is its own rank and falls from that level to a lower value.
type step struct {
	from, to form
	level    level
	falling  *segment
	lowest   form
}

// courseOf returns the steps of a job with that profile, from the last to the
// first. The first one's level is the job's worst rank. The relief, which may be
// nil, is that of the segments before the last. The next call reuses the result.
func (s *solver) courseOf(sizes *sweep, relief relief, before []segment, last segment) []step {
	steps := append(s.steps[:0], step{from: last.to, to: last.to, level: last.bottom})
	for i := len(before); i >= 0; i-- {
		g := &last
		if i < len(before) {
			g = &before[i]
		}
		s.spend(1)
		next := &steps[len(steps)-1]
		if i < len(before) && next.falling == nil {
			if length := relief.stride(i+1, -1, func(b *block) bool { return sizes.order(*b.top, next.level) <= 0 }); length > 0 {
				i -= length - 1
				next.from = before[i].from
				continue
			}
		}
		switch order := sizes.order(g.top, next.level); {
		case order <= 0 && next.falling == nil:
			next.from = g.from
		case order <= 0:
			steps = append(steps, step{from: g.from, to: g.to, level: next.level})
		case g.direction >= 0 || level{parts: g.prefix()}.varying() >= 0:
			// A prefix that varies with the size ties with no job, so the rest is idle.
			steps = append(steps, step{from: g.from, to: g.to, level: g.top})
		case sizes.order(g.bottom, next.level) >= 0:
			steps = append(steps, step{g.from, g.to, g.top, g, *g.bottom.last()})
		default:
			meeting := g.crossing(next.level, 0)
			steps = append(steps,
				step{from: meeting, to: g.to, level: next.level},
				step{g.from, meeting, g.top, g, next.level.parts[len(g.prefix())]})
		}
	}
	s.steps = steps
	worst := steps[len(steps)-1]
	return append(slices.DeleteFunc(steps[:len(steps)-1], func(t step) bool { return sameForm(t.from, t.to) }), worst)
}

// firstLevel returns the worst rank of a job up to the moment that it is first
// served, given its first two segments.
func firstLevel(sizes *sweep, start, next *segment) level {
	if next.direction > 0 && sizes.order(next.bottom, start.top) > 0 {
		return next.bottom
	}
	return start.top
}

// residence returns the integral of the rate over the steps of a job. If its size
// is drawn from a density, its ranks that vary with the size tie with no job's.
func (p *pass) residence(steps []step, size num, drawn bool) []num {
	sum := make([]num, p.kernel.width())
	for i := range steps {
		t := &steps[i]
		from, to := t.from.of(size), t.to.of(size)
		p.spend(4)
		switch j := t.level.varying(); {
		case from.compare(to) >= 0:
		case t.falling != nil:
			p.addFall(sum, t, size, from, to)
		case drawn && j >= 0 && i < len(steps)-1 && t.level.parts[j].origin == nil:
			addScaled(sum, to.sub(from), p.track(t.level.parts[:j]).at(t.level.parts[j].of(size)))
		default:
			addScaled(sum, to.sub(from), p.rateAt(t.level.fixed(size)))
		}
	}
	return sum
}

func (p *pass) addFall(sum []num, t *step, size, from, to num) {
	rank, track := t.falling.moving, p.track(t.falling.prefix())
	lowest, highest := t.lowest.of(size), t.level.last().of(size)
	first := track.find(lowest)
	if first > 0 && track.edges[first].compare(highest) >= 0 {
		first-- // the fall is lost in rounding, as it is just past a peak
	}
	if track.edges[first+1].compare(highest) >= 0 && track.cell(first).constant != nil {
		addScaled(sum, to.sub(from), track.cell(first).constant)
		return
	}
	if slope := rank.derivative(1, 0); !slope.usesAge() {
		addScaled(sum, whole(-1).div(slope.of(size)), track.integral(lowest, highest))
		return
	}
	for i := first; from.compare(to) < 0; i++ {
		start := from
		if edge := track.edges[i+1]; edge.compare(highest) < 0 {
			start = solve(func(age float64) num { return rank.value(num{v: age}, size).sub(edge) }, from.v, to.v)
		}
		if c := track.cell(i); c.constant != nil {
			addScaled(sum, to.sub(start), c.constant)
		} else {
			rate := func(age float64) []num { return track.inCell(i, rank.value(num{v: age}, size)) }
			addIntegral(sum, rate, start.v, to.v, p.kernel.rateFloors(to.v-from.v))
		}
		to = start
	}
}

// confine shortens a sweep until no level of the steps passes a critical value in
// it. It reports whether the residence is then linear in the size, and the wait
// the same for all sizes.
func (p *pass) confine(sizes *sweep, steps []step) (steady bool) {
	steady = true
	for i := range steps {
		t := &steps[i]
		steady = steady && t.from.linear() && t.to.linear()
		if j := t.level.varying(); j >= 0 {
			first := i == len(steps)-1
			prefix, part := t.level.parts[:j], &t.level.parts[j]
			if first {
				confineBetween(sizes, part, p.criticals(prefix, false))
			}
			steady = p.confineToCell(sizes, prefix, part, steady && !first)
		}
		if t.falling != nil {
			rank := t.falling.moving
			steady = steady && (rank.linear() || !rank.sized())
			if !t.lowest.isConstant() {
				steady = p.confineToCell(sizes, t.falling.prefix(), &t.lowest, steady)
			}
		}
	}
	return steady
}

// confineToCell reports whether steady holds, and the rate is constant in the cell.
func (p *pass) confineToCell(sizes *sweep, prefix []form, part *form, steady bool) bool {
	i := confineBetween(sizes, part, p.criticals(prefix, true))
	return steady && p.track(prefix).cell(i).constant != nil
}

// confineBetween keeps a curve between two neighbours in a sorted list, and
// returns how many lie below it.
func confineBetween(sizes *sweep, curve *form, sorted []num) int {
	i, _ := slices.BinarySearchFunc(sorted, curve.of(sizes.from), num.compare)
	above := func(i int) bool {
		edge := constant(sorted[i])
		return sizes.compare(curve, &edge) > 0
	}
	for i < len(sorted) && above(i) {
		i++
	}
	for i > 0 && !above(i-1) {
		i--
	}
	return i
}
