package soap

import (
	"errors"
	"math"
	"slices"
	"sort"
)

const (
	// mostSegments limits the memory for one class's profiles.
	mostSegments = 200_000
	// mostEndless is how many segments are followed of a rank that never stops
	// changing, when it is blind to size.
	mostEndless = 6_000
	// Where strips never end, their number times that of their segments is limited,
	// since the time grows as that product. The second limit is for a second try.
	firstScanned, mostScanned = 120_000, 2_000_000
	// spareSegments are examined beyond the sizes that matter, in case the rank
	// ends there, or is undefined.
	spareSegments = 32
	// fewAtoms is the most sizes that each get a profile of their own.
	fewAtoms = 200
)

// A class holds the profiles of all its jobs.
type class struct {
	Class
	solver *solver
	rate   num
	law    *sizeLaw

	// A rank that is blind to size has one profile, which each job follows
	// until it ends. Otherwise there are strips, and single sizes between them.
	blind   []segment
	relief  relief // of that profile
	strips  []strip
	singles map[int][]segment // by atom
	bulk    bool              // the strips include the atoms inside them

	// Sizes above the cutoff are left out, and enter the error bound.
	cutoff num
	beyond []float64
	// So are those below the smallest, unless that is 0.
	smallest float64
}

// A strip is an open range of sizes whose profiles have the same segments.
type strip struct {
	lo, hi   num
	segments []segment
}

func sizeVariable() form { return form{size: whole(1)} }

func failTooManyPieces() {
	fail(errUnbounded, "it has more than %d pieces over all ages and sizes; space its steps more widely, or bound the sizes", mostSegments)
}

func (c *class) survey() {
	c.cutoff = infinity()
	if slices.ContainsFunc(c.Rank, func(r *Rank) bool { return r.sized }) {
		c.surveySizes()
		return
	}
	c.bulk = true
	more := c.patience(func(count int) bool { return count > mostEndless })
	c.blind = c.profile(&sweep{law: c.law}, constant(infinity()), constant(c.law.high), more)
	c.relief = reliefOf(c.blind)
}

// patience returns a function that says whether to go on past an age or a size,
// given the segments so far, and sets the cutoff if not.
func (c *class) patience(tooMany func(count int) bool) func(at num, count int) bool {
	spare, horizon := spareSegments, 0.0
	return func(at num, count int) bool {
		if count < spareSegments || !c.law.high.infinite() {
			return true
		}
		if horizon == 0 {
			horizon = c.law.horizon(c.solver.order+1, c.solver.leftOut)
		}
		if at.v > horizon {
			spare -= max(1, count/spareSegments)
		}
		if spare < 0 || tooMany(count) {
			c.cutoff = at
		}
		return c.cutoff.infinite()
	}
}

func (c *class) surveySizes() {
	law, count := c.law, 0
	c.bulk = len(law.values) > fewAtoms
	c.singles = map[int][]segment{}
	single := func(i int) {
		c.singles[i] = c.profileOf(law.values[i])
		if count += len(c.singles[i]); count > mostSegments {
			failTooManyPieces()
		}
	}
	if !c.bulk {
		for i := range law.values {
			single(i)
		}
		if !law.continuous {
			return
		}
	}
	more := c.patience(func(count int) bool { return count*len(c.strips) > c.solver.scanned })
	for from := c.firstSize(); ; {
		if i, ok := law.atom(from); ok && c.bulk {
			single(i)
		}
		if from.compare(law.high) >= 0 || !more(from, count) {
			return
		}
		sizes := &sweep{from: from, until: law.high, law: law}
		segments := c.profile(sizes, sizeVariable(), sizeVariable(), nil)
		c.strips = append(c.strips, strip{from, sizes.until, segments})
		if count += len(segments); count > mostSegments {
			failTooManyPieces()
		}
		from = sizes.until
	}
}

// firstSize returns the size that the strips begin at. If a rank such as
// floor(log(size)) has no first piece, they leave out a share that is lost in rounding.
func (c *class) firstSize() num {
	law := c.law
	if !law.continuous || !law.low.isZero() || law.shape == nil {
		return law.low
	}
	err := attempt(func() { c.profile(&sweep{until: law.high, law: law}, sizeVariable(), sizeVariable(), nil) })
	if !errors.Is(err, errEndless) {
		return law.low
	}
	for c.smallest = law.scale; law.shape.CDF(c.smallest) > eps && c.smallest > 1e-200; {
		c.smallest /= 4
	}
	if c.solver.approximate(); law.shape.CDF(c.smallest) > eps {
		return law.low
	}
	return num{v: c.smallest}
}

// profileOf works out the profile of one size, which need not be a possible one.
func (c *class) profileOf(size num) (segments []segment) {
	c.blaming(func() {
		segments = c.profile(&sweep{from: size, until: size, law: c.law}, constant(size), constant(size), nil)
	})
	return segments
}

// atomProfile returns the profile of an atom, in two parts so that the first can be shared.
func (c *class) atomProfile(i int) (before []segment, last segment) {
	size := c.law.values[i]
	segments := c.singles[i]
	switch {
	case c.blind != nil && size.sign() > 0:
		n := sort.Search(len(c.blind), func(j int) bool { return c.blind[j].from.base.compare(size) >= 0 })
		return c.blind[:n-1], c.blind[n-1].endingAt(constant(size))
	case segments == nil:
		segments = c.profileOf(size)
	}
	return segments[:len(segments)-1], segments[len(segments)-1]
}

// far returns an age beyond which no job matters.
func (c *class) far(g *segment) float64 {
	if g.moving.linear() || !g.to.base.infinite() {
		return math.Inf(1)
	}
	return max(c.law.reach(), 4*g.from.base.v)
}
