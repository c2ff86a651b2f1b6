package soap

import (
	"math"
	"math/big"
	"strconv"
)

// A result whose relative error might be greater than this is refused.
const worstAccuracy = 1e-3

// A Variable is the response time or the wait of a queue's jobs. It is a
// dist.Distribution, whose methods return NaN where the others return an error.
type Variable struct {
	queue *Queue
	variableKey
	size num

	moments [2][]num // rounded and exact
	scanned int      // by the solver of the rounded ones
	noExact bool
	tails   *tails
}

type variableKey struct {
	class   int // or anyClass
	waiting bool
	given   bool
	label   string // of the size
}

const anyClass = -1

// T returns the response time of a class, counted from 0.
func (q *Queue) T(class int) *Variable { return q.variable(variableKey{class: class}, num{}) }

// W returns the wait for first service of a class.
func (q *Queue) W(class int) *Variable {
	return q.variable(variableKey{class: class, waiting: true}, num{})
}

// All returns the response time of a job of any class.
func (q *Queue) All() *Variable { return q.T(anyClass) }

// Given returns v for the jobs of one size, which need not be a possible one.
func (v *Variable) Given(size float64) *Variable {
	return v.withSize(measured(size), strconv.FormatFloat(size, 'g', -1, 64))
}

// GivenFraction is Given for a size that is known exactly.
func (v *Variable) GivenFraction(size *big.Rat) *Variable {
	return v.withSize(fraction(size), size.String())
}

func (v *Variable) withSize(size num, label string) *Variable {
	return v.queue.variable(variableKey{v.class, v.waiting, true, label}, size)
}

func (q *Queue) variable(key variableKey, size num) *Variable {
	const mostVariables = 1 << 10
	q.mutex.Lock()
	defer q.mutex.Unlock()
	if q.variables[key] == nil {
		if len(q.variables) == mostVariables {
			clear(q.variables)
		}
		q.variables[key] = &Variable{queue: q, variableKey: key, size: size}
	}
	return q.variables[key]
}

// run answers a query with the solver that rounds, which is made anew if its
// cutoffs are too low for moments of that order.
func (v *Variable) run(order int, query func(s *solver)) error {
	q := v.queue
	q.mutex.Lock()
	defer q.mutex.Unlock()
	return attempt(func() {
		if order > q.rounding.order && q.rounding.truncated() {
			q.rounding = newSolver(q.classes, settings{order: order, leftOut: fine, scanned: q.rounding.scanned})
		}
		q.rounding.begin()
		query(q.rounding)
	})
}

// A share is a class, and the probability that the job is of it.
type share struct {
	class  *class
	weight num
}

func (v *Variable) shares(s *solver) []share {
	if v.given && !(v.size.v >= 0 && !v.size.infinite()) {
		fail(errNoJobs, "a size must be finite and not negative, and this one is %.6g", v.size.v)
	}
	switch {
	case v.class < anyClass || v.class >= len(s.classes):
		fail(errNoJobs, "the queue has no class %d", v.class+1)
	case v.class != anyClass || len(s.classes) == 1:
		return []share{{s.classes[max(v.class, 0)], whole(1)}}
	}
	size := s.input(v.size)
	shares := s.sharesBy(func(z *sizeLaw) num {
		if i, ok := z.atom(size); v.given && ok {
			return z.probs[i]
		} else if v.given {
			return num{}
		}
		return whole(1)
	})
	if shares == nil && v.given {
		shares = s.sharesBy(func(z *sizeLaw) num { z.table(); return z.densityAt(size.v) })
	}
	if shares == nil {
		fail(errNoJobs, "no class has such arrivals; name a class")
	}
	return shares
}

func (s *solver) sharesBy(likelihood func(*sizeLaw) num) (shares []share) {
	var total num
	for _, c := range s.classes {
		if weight := c.rate.mul(likelihood(c.law)); weight.sign() > 0 {
			shares, total = append(shares, share{c, weight}), total.add(weight)
		}
	}
	for i := range shares {
		shares[i].weight = shares[i].weight.div(total)
	}
	return shares
}

func (v *Variable) describe(p *pass) []num {
	sum := make([]num, p.kernel.width())
	for _, share := range v.shares(p.solver) {
		if v.given {
			addScaled(sum, share.weight, p.given(share.class, p.input(v.size)))
		} else {
			addScaled(sum, share.weight, p.overall(share.class))
		}
	}
	return sum
}

// findMoments returns the moments 0..order, or the slowdown in place of the first.
func (v *Variable) findMoments(s *solver, order int, slowdown bool) []num {
	s.keeping = false
	moments := v.describe(s.newPass(newMomentKernel(s, order, slowdown), v.waiting))
	for _, share := range v.shares(s) {
		for k := 1; k <= order && !v.given && !share.class.cutoff.infinite(); k++ {
			moments[k] = moments[k].within(share.weight.v * newMomentKernel(s, k, slowdown).unseenJobs(share.class))
		}
		if size := share.class.smallest; slowdown && size > 0 && !v.given {
			// The smallest jobs are few, but their slowdown may diverge.
			tiny := s.newPass(newMomentKernel(s, 1, true), v.waiting).given(share.class, num{v: size})
			moments[1] = moments[1].within(1e3 * share.class.law.shape.CDF(size) * tiny[1].v)
		}
	}
	for k := range moments {
		if s.curved { // ranks within rounding of a smooth peak tie, and that moves ages by its root
			moments[k] = moments[k].within(1e-9 * moments[k].v)
		}
	}
	return moments
}

func (v *Variable) moment(s *solver, k int) num {
	if k < 0 {
		fail(errNoJobs, "a moment cannot have the order %d", k)
	}
	for _, share := range v.shares(s) {
		if !v.given && !v.waiting && share.class.law.moment(k).infinite() {
			return infinity()
		}
	}
	known := &v.moments[0]
	if s.exact {
		known = &v.moments[1]
	} else if v.scanned != s.scanned {
		*known, v.scanned = nil, s.scanned
	}
	if k == 0 {
		return whole(1)
	}
	// The second moment usually comes next, and costs little more.
	if k == 1 && *known == nil && attempt(func() { *known = v.findMoments(s, 2, false) }) != nil && s.effort < 0 {
		s.spend(0)
	}
	if k >= len(*known) {
		*known = v.findMoments(s, k, false)
	}
	return (*known)[k]
}

func (v *Variable) variance(s *solver) num {
	second := v.moment(s, 2)
	if second.infinite() {
		return second
	}
	return second.sub(v.moment(s, 1).pow(whole(2)))
}

func (v *Variable) slowdown(s *solver) num { return v.findMoments(s, 1, true)[1] }

// bounded answers a query of that order, if its error is small.
func (v *Variable) bounded(order int, query func(*solver) num) (value, bound float64, err error) {
	err = v.run(order, func(s *solver) {
		x := query(s)
		tolerance := worstAccuracy*math.Abs(x.v) + 1e-9*math.Pow(s.scale, float64(order))
		// The work that is left out enters a moment through the next one.
		for x.err > tolerance {
			wider := s.settings
			if wider.scanned = s.enough(order+1, tolerance/x.err/2); wider.scanned == 0 {
				break
			}
			s = newSolver(v.queue.classes, wider)
			v.queue.rounding, x = s, query(s)
		}
		switch loose := !(x.err <= tolerance); {
		case x.infinite() && !s.diverges:
			fail(errAccuracy, "it is finite, but too large for floating point")
		case loose && s.truncated():
			fail(errAccuracy, "the rank has endlessly many pieces, and too many jobs reach the far ones to leave them out; space its steps more widely, or bound the sizes")
		case loose || math.IsNaN(x.v):
			fail(errAccuracy, "too many digits are lost; the load may be too near 1, or a tail too near to making the result infinite")
		}
		value, bound = max(x.v, 0), x.err
	})
	return value, bound, err
}

// exactly returns the result of a query as a fraction, or nil if it finds none.
func (v *Variable) exactly(query func(*solver) num) (result *big.Rat) {
	q := v.queue
	q.mutex.Lock()
	defer q.mutex.Unlock()
	if q.exact == nil && !q.inexact {
		q.inexact = attempt(func() {
			q.exact = newSolver(q.classes, settings{exact: true, order: 2, leftOut: fine, scanned: firstScanned})
		}) != nil
	}
	if q.inexact || v.noExact {
		return nil
	}
	q.exact.begin()
	_ = attempt(func() { result = query(q.exact).rat() }) // the solver that rounds reports any real fault
	v.noExact = q.exact.effort < 0
	return result
}

// BoundedMoment returns E[X^k], which may be +Inf, and a bound on its error.
func (v *Variable) BoundedMoment(k int) (value, bound float64, err error) {
	return v.bounded(k, func(s *solver) num { return v.moment(s, k) })
}

// BoundedVariance returns the variance, and a bound on its error.
func (v *Variable) BoundedVariance() (value, bound float64, err error) {
	return v.bounded(2, v.variance)
}

// BoundedSlowdown returns E[X / size], and a bound on its error.
func (v *Variable) BoundedSlowdown() (value, bound float64, err error) {
	return v.bounded(0, v.slowdown)
}

// ExactMoment returns E[X^k] if it finds that to be rational, and otherwise nil.
func (v *Variable) ExactMoment(k int) *big.Rat {
	return v.exactly(func(s *solver) num { return v.moment(s, k) })
}

// ExactVariance is ExactMoment for the variance.
func (v *Variable) ExactVariance() *big.Rat { return v.exactly(v.variance) }

// ExactSlowdown is ExactMoment for E[X / size].
func (v *Variable) ExactSlowdown() *big.Rat { return v.exactly(v.slowdown) }

// Moment returns E[X^k].
func (v *Variable) Moment(k int) float64 {
	value, _, err := v.BoundedMoment(k)
	if err != nil {
		return math.NaN()
	}
	return value
}
