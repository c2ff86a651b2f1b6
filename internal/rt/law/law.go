package law

import (
	"math"
	"math/cmplx"
	"sync"

	"github.com/lst-compiler/lstc/internal/rt/dist"
)

// A Law answers questions about one distribution. Each answer comes with a bound
// on its absolute error, which is 0 only if it is exact. A Law is safe for
// concurrent use.
type Law struct {
	d       dist.Distribution
	shape   func() *ownShape // nil unless d has its own tail
	subject func() (*subject, error)
}

// A probability is of no use if its bound is above both of these.
const (
	usefulRelative = 0.01
	usefulAbsolute = 1e-13
)

// Of returns the law of d. It does no work until it is asked.
func Of(d dist.Distribution) *Law {
	return &Law{
		d:       d,
		shape:   sync.OnceValue(func() *ownShape { return ownShapeOf(d) }),
		subject: sync.OnceValues(func() (*subject, error) { return newSubject(d) }),
	}
}

// Transform returns E[exp(-sX)].
func (l *Law) Transform(s complex128) (value complex128, bound float64, err error) {
	if !finite(s) {
		return 0, 0, invalid("a transform needs a finite point, not %v", s)
	}
	u, err := l.subject()
	if err != nil {
		return 0, 0, err
	}
	if s == 0 {
		return 1, 0, nil
	}
	var e estimate
	for rule := (resolution{}); rule.splits <= maxSplits; rule.splits++ {
		if u.sampled && imag(s) != 0 {
			rule.width, rule.damping = 8/math.Abs(imag(s)), real(s)
		}
		p, err := u.program(0, rule)
		if err != nil {
			return 0, 0, err
		}
		if e, err = newMachine(p).converged(times(u.unit, s)); err != nil {
			return 0, 0, err
		}
		if !u.sampled || e.err <= 1e-12*size(e.value) {
			break
		}
	}
	shift := cmplx.Exp(times(-u.delay, s))
	value = e.value * shift
	if !finite(value) {
		return 0, 0, invalid("the transform overflows at %v", s)
	}
	return value, e.err*size(shift) + 4*epsilon*size(s)*u.delay*size(value), nil
}

// CDF returns P[X <= x].
func (l *Law) CDF(x float64) (value, bound float64, err error) { return l.probability(lower, x) }

// Tail returns P[X > x].
func (l *Law) Tail(x float64) (value, bound float64, err error) { return l.probability(upper, x) }

func (l *Law) probability(wanted side, x float64) (value, bound float64, err error) {
	if math.IsNaN(x) {
		return 0, 0, invalid("a probability needs a time, not NaN")
	}
	var a answer
	if shape := l.shape(); shape != nil {
		a = shape.probability(wanted, x)
	} else {
		u, err := l.subject()
		if err != nil {
			return 0, 0, err
		}
		if a, err = u.probability(wanted, u.undelayed(x)); err != nil {
			return 0, 0, err
		}
	}
	return a.on(wanted).checked(x, usefulAbsolute)
}

// An answer is the probability of one side of a time.
type answer struct {
	side         side
	value, bound float64
}

func (a answer) on(wanted side) answer {
	switch {
	case a.side == wanted:
		return a
	case a.bound == 0 && (a.value == 0 || a.value == 1):
		return answer{wanted, 1 - a.value, 0}
	}
	return answer{wanted, 1 - a.value, a.bound + epsilon}
}

// checked refuses an answer that is of no use, or that is no probability.
func (a answer) checked(x, floor float64) (value, bound float64, err error) {
	switch {
	case math.Abs(a.value-0.5) > 0.5+a.bound+1e-9:
		return 0, 0, invalid("the transform is not that of a distribution: it gives a probability of %.6g at %g", a.value, x)
	case !(a.bound <= max(usefulRelative*a.value, floor)):
		return 0, 0, inaccurate("the probability at %g is known only to within %.2g", x, a.bound)
	}
	return min(1, max(0, a.value)), a.bound, nil
}

// undelayed returns the time of the subject's programs that stands for x.
func (u *subject) undelayed(x float64) float64 {
	switch t := x - u.delay; {
	case u.lattice:
		n, _ := u.steps(x)
		return n
	case math.Abs(t) <= sameTime*u.delay:
		return 0
	case u.delay > 0 && t > 0 && t < u.delay: // the subtraction may have moved it off an atom
		slack := sameTime * x
		if near := between(u.expanded(0, (1+window)*t+slack).row(0), t-slack, t+slack); len(near) > 0 {
			return near[len(near)-1].delay
		}
		return t
	default:
		return t
	}
}

// top returns the greatest value as a time of the subject's programs.
func (u *subject) top() float64 {
	if u.lattice {
		return u.undelayed(u.greatest)
	}
	return u.greatest - u.delay
}

// atomAccuracy bounds the error of a sum of atoms from an expansion.
func atomAccuracy(sum float64) float64 {
	if sum == 0 {
		return 0
	}
	return 1e-12*sum + 8*epsilon*min(1, 1e6*sum)
}

// probability returns one side's probability at t, or the other's if that is the
// more accurate way to it.
func (u *subject) probability(wanted side, t float64) (answer, error) {
	switch {
	case t < 0:
		return answer{lower, 0, 0}, nil
	case math.IsInf(t, 1):
		return answer{upper, 0, 0}, nil
	}
	if atoms, ok := u.stairs(t); ok {
		sum := massOf(atoms)
		listed := answer{lower, sum, atomAccuracy(sum)}
		if wanted == lower || sum < 1-1e-4 {
			return listed, nil
		}
		if t = atoms[len(atoms)-1].delay; t == 0 { // so that the whole step has one value
			if rest, err := u.limitAtInfinity(upper); err == nil && rest.bound < listed.bound {
				return rest, nil
			}
			return listed, nil
		}
	}
	if t >= u.top() {
		return answer{upper, 0, 0}, nil
	}
	if t == 0 && !u.lattice {
		return u.limitAtInfinity(lower)
	}
	r, err := u.invert(upper, t, false)
	if err != nil {
		return answer{}, err
	}
	if r.value > 0.5 && r.bound() > 10*goal*(1-r.value) {
		if other, err := u.invert(lower, t, false); err == nil && other.bound() < r.bound() {
			return answer{lower, other.value, other.bound()}, nil
		}
	}
	return answer{upper, r.value, r.bound()}, nil
}

// limitAtInfinity returns P[X == 0] as the limit of the transform, which falls to
// it, or P[X > 0] as the limit of 1 less the transform.
func (u *subject) limitAtInfinity(wanted side) (answer, error) {
	p := u.plain
	if wanted == upper {
		var err error
		if p, err = u.program(1, resolution{}); err != nil {
			return answer{}, err
		}
	}
	m := newMachine(p)
	var values [2]estimate
	for i, s := range [2]float64{1e50, 1e100} {
		var err error
		if values[i], err = m.atReal(s); err != nil {
			return answer{}, err
		}
		if wanted == upper {
			values[i] = arithmetic(opMul, values[i], estimate{value: complex(s, 0)})
		}
	}
	return answer{wanted, real(values[1].value), size(values[0].value-values[1].value) + values[1].err}, nil
}

// Atom returns P[X == x].
func (l *Law) Atom(x float64) (value, bound float64, err error) {
	if math.IsNaN(x) {
		return 0, 0, invalid("a probability needs a time, not NaN")
	}
	if shape := l.shape(); shape != nil {
		_, mass := shape.nearestAtom(x)
		return mass, shape.accuracy * mass, nil
	}
	u, err := l.subject()
	if err != nil {
		return 0, 0, err
	}
	t := u.undelayed(x)
	switch _, on := u.steps(x); {
	case t < 0 || math.IsInf(t, 1) || u.lattice && !on:
		return 0, 0, nil
	case t == 0:
		return l.CDF(x)
	case u.lattice:
		return u.countMass(t)
	}
	s := u.expanded(0, t)
	if s.known < 0 {
		return 0, 0, inaccurate("P[X == %g] needs the atoms of every distribution that X is made of, and they are unknown or too many; "+
			"a type of your own lists them with a method Atoms", x)
	}
	mass := massOf(between(s.row(0), t*(1-sameTime), t*(1+sameTime)))
	return answer{lower, mass, atomAccuracy(math.Abs(mass))}.checked(x, usefulAbsolute)
}

func (u *subject) countMass(n float64) (value, bound float64, err error) {
	r, err := u.invert(upper, n, true)
	if err != nil {
		return 0, 0, err
	}
	if r.bound() > 10*goal*r.value {
		if other, err := u.invert(lower, n, true); err == nil && other.bound() < r.bound() {
			r = other
		}
	}
	return answer{lower, r.value, r.bound()}.checked(n, 10*usefulAbsolute)
}
