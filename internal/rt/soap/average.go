package soap

import (
	"math"
	"slices"
)

// A kernel is one way to describe a time: by moments, by its transform at a
// point, or by its atoms. A job's response is a wait, which is the busy period
// that the backlog starts, and then a busy period for each slice of its service.
type kernel interface {
	// rate describes the busy period that a unit of service starts. Rates add up
	// over independent slices. With passing, the level holds for an instant.
	rate(later *stream, passing bool) []num
	width() int
	// rateFloors returns the size of a typical integral of the rate over a length.
	rateFloors(length float64) []float64

	// wait describes the busy period that a backlog starts, given the rate.
	wait(earlier *backlog, rate []num) []num

	// finish describes the whole time, in a way that averages over jobs.
	finish(wait, residence []num, size num) []num
	// floors returns the size of a typical result.
	floors() []float64
	// alongLine integrates finish over a slice of sizes in which the residence is
	// start + slope * (size - lo). It returns nil if it has no closed form.
	alongLine(wait, start, slope []num, sizes slice) []num
	// extent returns the power of the size that finish grows like, and a size
	// beyond which it is negligible, which may be infinite.
	extent() (power int, last float64)
}

// A pass evaluates one kernel.
type pass struct {
	*solver
	kernel  kernel
	waiting bool // it stops at the first service
	rates   map[string][]num
	waits   map[string][]num
	tracks  map[string]*track

	atomsOnly bool // jobs whose sizes have a density are left out
}

func (s *solver) newPass(k kernel, waiting bool) *pass {
	return &pass{solver: s, kernel: k, waiting: waiting, rates: map[string][]num{}, waits: map[string][]num{}, tracks: map[string]*track{}}
}

func (p *pass) rateAt(l level) []num {
	key := l.key()
	if p.rates[key] == nil {
		p.rates[key] = p.kernel.rate(p.cachedNewWork(l), false)
	}
	return p.rates[key]
}

func (p *pass) waitAt(l level) []num {
	key := l.key()
	if p.waits[key] == nil {
		p.waits[key] = p.kernel.wait(p.cachedOldWork(l), p.rateAt(l))
	}
	return p.waits[key]
}

// course returns the steps that the pass needs of a profile.
func (p *pass) course(sizes *sweep, relief relief, before []segment, last segment) []step {
	switch {
	case len(before) == 0:
		return []step{{level: last.top}}
	case !p.waiting:
		return p.courseOf(sizes, relief, before, last)
	case len(before) > 1:
		last = before[1]
	}
	return []step{{level: firstLevel(sizes, &before[0], &last)}}
}

func (p *pass) job(steps []step, size num, drawn bool) []num {
	worst, residence := steps[len(steps)-1].level, p.residence(steps, size, drawn)
	// A drawn size ties with no other, so a fall from its worst rank has tabulated the rate there.
	if j := worst.varying(); drawn && j >= 0 && len(steps) > 1 && worst.parts[j].origin == nil {
		if fall := steps[len(steps)-2].falling; fall != nil && len(fall.prefix()) == j {
			rate := p.track(worst.parts[:j]).at(worst.parts[j].of(size))
			return p.kernel.finish(p.kernel.wait(p.cachedOldWork(worst.fixed(size)), rate), residence, size)
		}
	}
	return p.kernel.finish(p.waitAt(worst.fixed(size)), residence, size)
}

// given describes a job of one size.
func (p *pass) given(c *class, size num) []num {
	segments := c.profileOf(size)
	return p.job(p.course(&sweep{}, nil, segments[:len(segments)-1], segments[len(segments)-1]), size, false)
}

// eachAtom describes the jobs of each size that has a positive probability.
func (p *pass) eachAtom(c *class, visit func(prob, size num, job []num)) {
	_, last := p.kernel.extent()
	for i, size := range c.law.values {
		if size.compare(c.cutoff) < 0 && size.v <= last {
			before, final := c.atomProfile(i)
			visit(c.law.probs[i], size, p.job(p.course(&sweep{}, c.relief, before, final), size, false))
		}
	}
}

// overall describes a random job of a class.
func (p *pass) overall(c *class) []num {
	sum := make([]num, p.kernel.width())
	p.eachAtom(c, func(prob, _ num, job []num) { addScaled(sum, prob, job) })
	if !c.law.continuous || p.atomsOnly {
		return sum
	}
	for i := 1; i < len(c.blind); i += 2 {
		g := &c.blind[i]
		p.addStrip(sum, c, greatest(g.from.base, c.law.low), g.to.base, c.blind[:i], g.endingAt(sizeVariable()))
	}
	for _, strip := range c.strips {
		n := len(strip.segments) - 1
		p.addStrip(sum, c, strip.lo, strip.hi, strip.segments[:n], strip.segments[n])
	}
	return sum
}

func (p *pass) addStrip(sum []num, c *class, lo, hi num, before []segment, last segment) {
	_, end := p.kernel.extent()
	for lo.compare(hi) < 0 && lo.v < end && (c.law.density == nil || lo.v < c.law.reach()) {
		sizes := &sweep{from: lo, until: hi, law: c.law}
		steps := p.course(sizes, c.relief, before, last)
		steady := p.confine(sizes, steps)
		if c.law.density != nil && sizes.until.v >= c.law.reach() {
			sizes.until = hi
		}
		part := c.law.inside(lo, sizes.until, false)
		if !steady || !p.addLine(sum, steps, part) {
			p.approximate()
			power, _ := p.kernel.extent()
			f := func(size num) []num { return p.job(steps, size, true) }
			part.integrate(sum, f, integrand{p.kernel.floors(), power, end})
		}
		lo = sizes.until
	}
}

// addLine reports whether it could add steady steps in closed form.
func (p *pass) addLine(sum []num, steps []step, sizes slice) bool {
	far := between(sizes.lo, sizes.hi)
	near := between(sizes.lo, far)
	start, slope := p.residence(steps, near, true), p.residence(steps, far, true)
	for k := range slope {
		if slope[k].infinite() {
			return false
		}
		slope[k] = slope[k].sub(start[k]).snapped().div(far.sub(near))
		start[k] = start[k].sub(slope[k].mul(near.sub(sizes.lo))).snapped()
	}
	line := p.kernel.alongLine(p.waitAt(steps[len(steps)-1].level), start, slope, sizes)
	addScaled(sum, whole(1), line)
	return line != nil
}

// An integrand says how a function of the size behaves; see kernel.
type integrand struct {
	floors []float64
	power  int
	last   float64
}

// integrate adds the integral of f against the density of a slice.
func (s slice) integrate(sum []num, f func(size num) []num, shape integrand) {
	z, table := s.law, s.law.table()
	weighted := func(size float64) []num {
		values := make([]num, len(sum))
		if density := z.densityAt(size); density.v > 0 {
			addScaled(values, density, f(num{v: size}))
		}
		return values
	}
	lo, hi := max(s.lo.v, z.low.v), min(s.hi.v, z.high.v, shape.last)
	if z.high.infinite() {
		// Further out, the powers of a size overflow or the law is not tabulated.
		horizon := min(z.horizon(max(shape.power, 0), 1e-16), table.top/16, math.Pow(1e250, 1/float64(shape.power+3)))
		if hi > 8*horizon && hi > table.top/2 {
			hi = max(lo, horizon)
			z.solver.addEnd(sum, weighted, hi, 2, shape.floors)
		}
	}
	if lo == 0 && (shape.power < 0 || z.shape.Density(0) > 1e30/z.scale) {
		lo = 1e-9 * min(hi, z.scale)
		z.solver.addEnd(sum, weighted, lo, 0.5, shape.floors)
	}
	edges := table.edges(lo, max(lo, hi))
	for i := 0; i < len(edges)-1; {
		// The table is finer than an integral needs.
		next := i + 1
		if next+1 < len(edges) && !slices.Contains(z.breaks, edges[next]) {
			next++
		}
		addIntegral(sum, weighted, edges[i], edges[next], shape.floors)
		i = next
	}
}

// addEnd adds the integral of f from an edge on, towards infinity or, if the
// factor is below 1, towards 0. The edge is so far out that f is negligible or
// follows a power law, and then the integrals over octaves are a geometric series.
func (s *solver) addEnd(sum []num, f func(float64) []num, edge, factor float64, floors []float64) {
	var octaves [3][]num
	for i := range octaves {
		octaves[i] = make([]num, len(sum))
		addIntegral(octaves[i], f, min(edge, edge*factor), max(edge, edge*factor), floors)
		addScaled(sum, whole(1), octaves[i])
		edge *= factor
	}
	for k := range sum {
		a, b, c := math.Abs(octaves[0][k].v), math.Abs(octaves[1][k].v), math.Abs(octaves[2][k].v)
		ratio, drift := c/b, math.Abs(c/b-b/a)
		switch {
		case sum[k].infinite() || c == 0:
		case ratio > 1-1e-6-4*drift && drift < 1e-3*ratio:
			sum[k], s.diverges = infinity(), true
		case ratio < 1:
			rest := octaves[2][k].mul(num{v: ratio / (1 - ratio)})
			sum[k] = sum[k].add(rest.within(math.Abs(rest.v) * 4 * (drift + 1e-12) / ((1 - ratio) * (1 - ratio))))
		case c < 1e-20*floors[k]:
		default:
			fail(errAccuracy, "the integral over sizes near %.3g neither converges nor follows a power law", edge)
		}
	}
}
