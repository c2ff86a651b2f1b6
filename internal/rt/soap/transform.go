package soap

import (
	"math"
	"math/cmplx"

	"github.com/lst-compiler/lstc/internal/rt/dist"
)

// A transformKernel describes a time by its transform at s, as a real and an
// imaginary part. Its rate is sigma(s) - s.
type transformKernel struct {
	*solver
	s       complex128
	waiting bool    // the time does not include the job's own service
	shift   float64 // is taken off the time
	atomic  bool    // only the atoms of the time count

	guess complex128 // the last rate, which is usually near the next
}

func (k *transformKernel) width() int { return 2 }

func (k *transformKernel) rateFloors(length float64) []float64 {
	floor := max(length*k.arrivals, 1e-300)
	return []float64{floor, floor}
}

func (k *transformKernel) floors() []float64 {
	floor := 0.1 / max(1, real(k.s)*k.scale) * k.leftOut / fine
	return []float64{floor, floor}
}

func (k *transformKernel) extent() (int, float64) {
	if k.waiting {
		return 0, math.Inf(1)
	}
	return 0, k.shift + negligible/math.Abs(real(k.s))
}

// loss returns the sum, weighted by arrival rate, of 1 - exp(-u length) over a stream.
func (k *transformKernel) loss(work *stream, u complex128) (sum complex128, err float64) {
	size := cmplx.Abs(u)
	for _, l := range work.lumps {
		shrink := expm1(-u * complex(l.length.v, 0))
		sum -= complex(l.rate.v, 0) * shrink
		err += l.rate.err*min(2, size*l.length.v) + l.rate.v*size*l.length.err*math.Exp(-real(u)*l.length.v)
	}
	k.spend(2 * len(work.lumps))
	for i := range work.spreads {
		loss, lossErr := work.spreads[i].loss(u)
		sum, err = sum+complex(work.spreads[i].rate.v, 0)*loss, err+work.spreads[i].rate.v*lossErr
	}
	for _, c := range work.unseen {
		err += c.rate.v * size * c.beyondCutoff(1)[1]
	}
	return sum, err + 4*eps*cmplx.Abs(sum)
}

// rate solves x = loss(s + x) by secants. The map contracts the right half-plane,
// so it has one root there, and a plain step is always safe.
func (k *transformKernel) rate(later *stream, passing bool) []num {
	var endless complex128 // the rate of the work that no atom can include
	if k.atomic {
		lumps, total := k.fixedLumps(later, passing)
		later = &stream{lumps: lumps}
		endless = complex(max(0, total-k.powers(later, 0)[0].v), 0)
	}
	var last, lastGap complex128
	x := k.guess
	for step := range 500 {
		loss, err := k.loss(later, k.s+x)
		gap := loss + endless - x
		contraction := min(k.load, k.arrivals/(math.E*math.Abs(real(k.s+x))))
		err += 4 * eps * cmplx.Abs(k.s+x) * contraction // the point itself is rounded
		if cmplx.Abs(gap) <= 8*eps*cmplx.Abs(loss+endless) || step > 1 && cmplx.Abs(gap) <= err/2 {
			k.guess = x + gap
			return complexParts(x+gap, (cmplx.Abs(gap)+err)/(1-contraction))
		}
		next := x + gap
		if secant := x - gap*(x-last)/(gap-lastGap); step > 0 && step%8 != 0 && real(secant) >= 0 && !cmplx.IsInf(secant) {
			next = secant
		}
		last, lastGap, x = x, gap, next
	}
	fail(errAccuracy, "the busy period's transform at %.6g does not converge", k.s)
	return nil
}

// idle returns the probability that there is no backlog.
func (s *solver) idle(earlier *backlog) num {
	if earlier.idle.isZero() {
		earlier.idle = whole(1).sub(s.powers(&earlier.original, 1)[1]).sub(s.powers(&earlier.recycled, 1)[1])
	}
	return earlier.idle
}

func (k *transformKernel) wait(earlier *backlog, rate []num) []num {
	idle := k.idle(earlier)
	if k.atomic {
		return []num{idle, {}}
	}
	x, xErr := joined(rate)
	u := k.s + x
	original, originalErr := k.loss(&earlier.original, u)
	recycled, recycledErr := k.loss(&earlier.recycled, u)
	value := (complex(idle.v, 0)*u + recycled) / (u - original)
	size := cmplx.Abs(value)
	err := idle.err*cmplx.Abs(u) + recycledErr + size*originalErr + (1+2*size)*xErr
	return complexParts(value, err/cmplx.Abs(u-original))
}

func (k *transformKernel) finish(wait, residence []num, size num) []num {
	backlog, backlogErr := joined(wait)
	exponent, exponentErr := joined(residence)
	if !k.waiting {
		exponent += k.s * complex(size.v-k.shift, 0)
	}
	factor := cmplx.Exp(-exponent)
	exponentErr += eps * cmplx.Abs(exponent)
	return complexParts(backlog*factor, cmplx.Abs(factor)*(backlogErr+cmplx.Abs(backlog)*exponentErr))
}

func (k *transformKernel) alongLine(wait, start, slope []num, sizes slice) []num {
	first, firstErr := joined(k.finish(wait, start, sizes.lo))
	u, uErr := joined(slope)
	if !k.waiting {
		u += k.s
	}
	if real(u) < 0 {
		return nil
	}
	beyond := spread{slice: sizes, length: form{base: sizes.lo.neg(), size: whole(1)}}
	mass := sizes.mass()
	mean, meanErr := complex(mass.v, 0), mass.err
	switch {
	case u == 0:
	case sizes.entire() && sizes.lo.isZero():
		mean, meanErr = sizes.law.Law.Derivative(0, u), dist.Accuracy(sizes.law.Law)
	default:
		loss, lossErr := beyond.loss(u)
		mean, meanErr = mean-loss, meanErr+lossErr
	}
	meanErr += uErr * min(sizes.moments(beyond.length, 1)[1].v, mass.v/math.Abs(real(u)))
	return complexParts(first*mean, firstErr*cmplx.Abs(mean)+cmplx.Abs(first)*meanErr)
}

// mostKept limits the memory of the work that is kept, in lumps and spreads.
const mostKept = 60_000

func (s *stream) weight() int { return 2 + len(s.lumps)/8 + len(s.spreads) }

func (s *solver) cachedNewWork(l level) *stream {
	return cached(s, &s.newWorks, l, s.newWork, (*stream).weight)
}

func (s *solver) cachedOldWork(l level) *backlog {
	return cached(s, &s.oldWorks, l, s.oldWork, func(b *backlog) int { return b.original.weight() + b.recycled.weight() })
}

func cached[W any](s *solver, known *map[string]*W, l level, find func(level) *W, weight func(*W) int) *W {
	if !s.keeping {
		return find(l)
	}
	key := l.key()
	work := (*known)[key]
	if work == nil {
		// The levels come round in a cycle, so nothing is dropped to make room.
		if work = find(l); s.kept <= mostKept {
			(*known)[key], s.kept = work, s.kept+weight(work)
		}
	}
	return work
}
