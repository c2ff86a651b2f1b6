package soap

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/lst-compiler/lstc/internal/rt/dist"
	"github.com/lst-compiler/lstc/internal/rt/law"
)

// amplification bounds how much inversion magnifies an error in the transform.
const amplification = 2000

// leastSamples is how many values of the transform any inversion takes.
const leastSamples = 160

// least returns a time that the variable is never below.
func (v *Variable) least(s *solver) float64 {
	if v.waiting {
		return 0
	}
	if v.given {
		return v.size.v
	}
	low := math.Inf(1)
	for _, share := range v.shares(s) {
		low = min(low, share.class.law.low.v)
	}
	return low
}

// transform returns E[exp(-s (X - shift))], and a bound on its error.
func (v *Variable) transform(s *solver, at complex128, shift float64) (complex128, float64) {
	if at == 0 {
		return 1, 0
	}
	if !(real(at) >= 0) || cmplx.IsInf(at) {
		fail(errAccuracy, "the transform of a soap queue is computed only where the real part of s is finite and not negative")
	}
	s.keeping = true
	k := &transformKernel{solver: s, s: at, waiting: v.waiting, shift: shift}
	value, err := joined(v.describe(s.newPass(k, v.waiting)))
	for _, share := range v.shares(s) {
		if c := share.class; !v.given && !c.cutoff.infinite() {
			err += share.weight.v * c.beyondCutoff(0)[0]
		}
	}
	if !(err < worstAccuracy) {
		fail(errAccuracy, "the transform at %.6g is known only to within %.2g", at, err)
	}
	return value, err
}

// A tails is a variable less its least value, as package law needs it to invert
// its transform. Its methods run under the queue's lock, and fail by panic.
type tails struct {
	variable *Variable
	solver   *solver
	shift    float64
	atoms    *atomList
	known    map[complex128]sample
	cost     int
	worst    float64 // error of the samples for the present query
}

type sample struct {
	value complex128
	err   float64
}

// prepareTails takes a solver with lower cutoffs if the time grows steeply with
// them, as it does where each size has a profile of its own.
func (v *Variable) prepareTails(s *solver) *tails {
	if q := v.queue; slices.ContainsFunc(s.classes, func(c *class) bool { return c.blind == nil && !c.cutoff.infinite() }) {
		if q.rough == nil {
			q.rough = newSolver(q.classes, settings{leftOut: rough, scanned: firstScanned})
		}
		s = q.rough
		s.begin()
	}
	if v.tails == nil {
		s.keeping = true
		// The copy keeps its rougher moments to itself.
		own := &Variable{queue: v.queue, variableKey: v.variableKey, size: v.size}
		v.tails = &tails{variable: own, shift: v.least(s), atoms: v.findAtoms(s), known: map[complex128]sample{}}
	}
	if len(v.tails.known) > 1<<17 {
		clear(v.tails.known)
	}
	v.tails.solver, v.tails.worst = s, 0
	return v.tails
}

// at has no value to the left of 0, where the inversion may look for a better
// contour. It then keeps to the right.
func (t *tails) at(s complex128) complex128 {
	if real(s) < 0 {
		return cmplx.NaN()
	}
	known, ok := t.known[s]
	if !ok {
		before := t.solver.effort
		known.value, known.err = t.variable.transform(t.solver, s, t.shift)
		t.known[s], t.cost = known, before-t.solver.effort
		if t.cost > allowance/leastSamples {
			t.solver.spend(allowance)
		}
	}
	t.worst = max(t.worst, known.err)
	return known.value
}

// Cost keeps the inversion to a share of the allowance. Later samples are at
// higher frequencies, and cost more.
func (t *tails) Cost() int { return 2000 + 4*t.cost }

func (t *tails) Accuracy() float64 { return 1e-13 }

func (t *tails) DecayRate() float64 { return 0 }

func (t *tails) Atoms() (values, probs []float64) {
	for _, x := range t.atoms.values {
		values = append(values, max(0, x-t.shift))
	}
	return values, t.atoms.probs
}

// Moment is only a guide to the inversion, so one that cannot be found is infinite.
func (t *tails) Moment(k int) float64 {
	moments := make([]num, k+1)
	if attempt(func() {
		for j := k; j >= 0; j-- {
			moments[j] = t.variable.moment(t.solver, j)
		}
	}) != nil {
		return math.Inf(1)
	}
	mapMoments(moments, num{v: -t.shift}, whole(1))
	return max(0, moments[k].v)
}

func (t *tails) Derivative(k int, s complex128) complex128 {
	return derivative(k, s, t.Moment, t.at)
}

// Slope takes plain differences from the Taylor series at 0: the error that they
// magnify is counted in worst.
func (t *tails) Slope(points ...complex128) complex128 {
	k := len(points) - 1
	i := slices.IndexFunc(points, func(s complex128) bool { return s != 0 })
	if slices.ContainsFunc(points[i+1:], func(s complex128) bool { return s != 0 }) {
		return dist.Slope(struct{ dist.Distribution }{t}, points...)
	}
	slope := t.at(points[i])
	for j := range k {
		slope = (slope - t.Derivative(j, 0)) * complex(float64(j+1), 0) / points[i]
	}
	return slope
}

// derivative differentiates a transform by Cauchy's formula, on a circle that
// stays well within the right half-plane.
func derivative(k int, s complex128, moment func(int) float64, transform func(complex128) complex128) complex128 {
	switch {
	case k == 0:
		return transform(s)
	case s == 0:
		return complex(float64(1-2*(k%2))*moment(k), 0)
	case !(real(s) > 0):
		return cmplx.NaN()
	}
	radius, count := real(s)*float64(k)/float64(k+2), 32+16*k
	var sum complex128
	for j := range count {
		turn := 2 * math.Pi * float64(j) / float64(count)
		sum += transform(s+cmplx.Rect(radius, turn)) * cmplx.Rect(1, -turn*float64(k))
	}
	return sum * complex(math.Gamma(float64(k+1))/math.Pow(radius, float64(k))/float64(count), 0)
}

func (t *tails) law() *law.Law { return law.Of(dist.Sum(dist.Det(t.shift), t)) }

func must(value, bound float64, err error) (float64, float64) {
	if err != nil {
		panic(failure{err})
	}
	return value, bound
}

// probability asks the inversion about a time.
func (v *Variable) probability(x float64, ask func(*law.Law, float64) (float64, float64, error)) (value, bound float64, err error) {
	err = v.run(2, func(s *solver) {
		t := v.prepareTails(s)
		value, bound = must(ask(t.law(), t.atoms.snap(x)))
		if bound += amplification*t.worst + t.atoms.doubt(x); bound > max(value/10, 1e-7) {
			fail(errAccuracy, "the probability at %g is known only to within %.2g", x, bound)
		}
	})
	return value, bound, err
}

// CDF returns P[X <= x], and a bound on its error.
func (v *Variable) CDF(x float64) (value, bound float64, err error) {
	return v.probability(x, (*law.Law).CDF)
}

// Tail returns P[X > x], and a bound on its error.
func (v *Variable) Tail(x float64) (value, bound float64, err error) {
	return v.probability(x, (*law.Law).Tail)
}

// Atom returns P[X == x], and a bound on its error.
func (v *Variable) Atom(x float64) (value, bound float64, err error) {
	err = v.run(2, func(s *solver) {
		atoms := v.prepareTails(s).atoms
		if i, ok := slices.BinarySearch(atoms.values, atoms.snap(x)); ok {
			value = min(1, atoms.probs[i])
		}
		bound = 1e-10*value + atoms.doubt(x)
	})
	return value, bound, err
}

// Quantile returns the least x with P[X <= x] >= p, and a bound on its error.
func (v *Variable) Quantile(p float64) (value, bound float64, err error) {
	err = v.run(2, func(s *solver) {
		t := v.prepareTails(s)
		value, bound = must(t.law().Quantile(p))
		if bound == 0 {
			return // it is an atom
		}
		// An error in the probabilities moves the quantile by as much over the density.
		// The inversion has allowed for some, and if there is more it is measured.
		doubt := amplification*t.worst + t.atoms.doubt(value)
		if share := doubt / min(p, 1-p); share < 1e-7 {
			bound += 10 * share * value
			return
		}
		if p-doubt <= 0 || p+doubt >= 1 {
			fail(errAccuracy, "the probabilities near the %g quantile are known only to within %.2g", p, doubt)
		}
		for _, level := range [2]float64{p - doubt, p + doubt} {
			other, otherBound := must(t.law().Quantile(level))
			bound = max(bound, math.Abs(other-value)+otherBound)
		}
	})
	return value, bound, err
}

// Transform returns E[exp(-sX)] for Re s >= 0, and a bound on its error.
func (v *Variable) Transform(s complex128) (value complex128, bound float64, err error) {
	err = v.run(2, func(solver *solver) {
		shift := v.least(solver)
		value, bound = v.transform(solver, s, shift)
		delay := cmplx.Exp(-s * complex(shift, 0))
		value, bound = value*delay, (bound+2*eps*cmplx.Abs(s*value)*shift)*cmplx.Abs(delay)
	})
	return value, bound, err
}

// RealTransform is Transform at a real point.
func (v *Variable) RealTransform(s float64) (value, bound float64, err error) {
	z, bound, err := v.Transform(complex(s, 0))
	return real(z), bound, err
}

// Derivative returns the k-th derivative of the transform.
func (v *Variable) Derivative(k int, s complex128) complex128 {
	value := cmplx.NaN()
	_ = attempt(func() { // a Distribution reports a failure as NaN
		value = derivative(k, s, v.Moment, func(s complex128) complex128 {
			z, _, err := v.Transform(s)
			must(0, 0, err)
			return z
		})
	})
	return value
}

// Atoms returns the values that have a positive probability, or the first
// thousands of them, and those probabilities.
func (v *Variable) Atoms() (values, probs []float64) {
	_ = v.run(2, func(s *solver) { // what fails here fails in the transform too
		atoms := v.prepareTails(s).atoms
		values, probs = atoms.values, atoms.probs
	})
	return values, probs
}

// Accuracy is the relative error to expect of the transform.
func (v *Variable) Accuracy() float64 { return 1e-11 }

// DecayRate is 0, since the transform is not computed to the left of 0.
func (v *Variable) DecayRate() float64 { return 0 }

// Cost says how dear a value of the transform is, in arithmetic steps.
func (v *Variable) Cost() int { return 300_000 }
