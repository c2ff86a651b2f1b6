package soap

import "math"

// A search that needs more intervals than this is refused.
const mostIntervals = 50_000

// solve returns where a monotone function is 0 between lo and hi, or else the
// end at which it is nearest to 0. It uses the Illinois method, and bisects
// when that is slow.
func solve(f func(float64) num, lo, hi float64) num {
	left, right := f(lo).v, f(hi).v
	if left > 0 == (right > 0) || left == 0 || right == 0 {
		if math.Abs(left) <= math.Abs(right) {
			return measured(lo)
		}
		return measured(hi)
	}
	last, lastValue, kept, width := lo, left, 0, hi-lo
	for step := 1; hi-lo > 2*eps*math.Abs(hi) && step < 5000; step++ {
		t := lo + (hi-lo)*(left/(left-right))
		if slow := step%3 == 0 && hi-lo > width/8; slow || !(lo < t && t < hi) {
			t = middle(lo, hi)
		}
		if step%3 == 0 {
			width = hi - lo
		}
		value := f(t)
		if math.Abs(value.v) <= value.err {
			slope := math.Abs((value.v - lastValue) / (t - last))
			return num{v: t, err: min(4*value.err/slope, hi-lo) + eps*math.Abs(t)}
		}
		last, lastValue = t, value.v
		if value.v > 0 == (left > 0) {
			if lo, left = t, value.v; kept > 0 {
				right /= 2
			}
			kept = 1
		} else {
			if hi, right = t, value.v; kept < 0 {
				left /= 2
			}
			kept = -1
		}
	}
	return num{v: (lo + hi) / 2, err: hi - lo}
}

// middle cuts a range in half, or its orders of magnitude if it has many.
func middle(lo, hi float64) float64 {
	if lo > 0 && hi > 16*lo {
		return math.Sqrt(lo) * math.Sqrt(hi)
	}
	return lo + (hi-lo)/2
}

// signAfter returns the sign of a form of one variable just after lo, and its
// first zero before hi, which is infinite if there is none. The scale is a
// typical value of the variable.
func signAfter(f form, lo num, hi, scale float64) (sign int, zero num) {
	s := zeroSearch{f: f, slope: f.derivative(1, 1), scale: scale, zero: infinity(), flatFrom: math.Inf(1)}
	s.sign = f.value(lo, lo).sign()
	for from := lo.v + 2*lo.err; from < hi; {
		to := min(hi, 4*max(from, 0.3*scale))
		if s.scan(from, to) {
			break
		}
		from = to
	}
	return s.sign, s.zero
}

// A zeroSearch goes from left to right through intervals in which interval
// arithmetic shows that the function has one sign or is monotone.
type zeroSearch struct {
	f, slope  form
	scale     float64
	intervals int

	sign     int     // the first that was not 0
	flatFrom float64 // where the function became too small to have a sign
	zero     num
}

func (s *zeroSearch) value(t float64) num { return s.f.value(num{v: t}, num{v: t}) }

// scan reports whether it found the zero.
func (s *zeroSearch) scan(lo, hi float64) bool {
	if s.intervals++; s.intervals > mostIntervals {
		fail(errUnbounded, "its turning points and crossings near %.6g cannot be told apart", lo)
	}
	// An uneven cut is unlikely to fall on a zero.
	if cut := lo + 0.4871*(hi-lo); !s.settled(lo, cut, hi) {
		return s.scan(lo, cut) || s.scan(cut, hi)
	}
	switch sign := s.value(hi).sign(); {
	case s.sign == 0:
		s.sign = sign
	case sign == 0:
		s.flatFrom = min(s.flatFrom, hi)
	case s.flatFrom <= lo:
		s.zero = rounded((s.flatFrom+lo)/2, lo-s.flatFrom+4*eps*lo)
	case sign != s.sign:
		s.zero = solve(s.value, lo, hi)
	}
	return !s.zero.infinite()
}

func (s *zeroSearch) settled(lo, inside, hi float64) bool {
	t := interval{lo, hi}
	if hi-lo < 16*eps*max(hi, eps*s.scale) || s.f.enclose(t).oneSigned() {
		return true
	}
	slope, value := s.slope.enclose(t), s.value(inside)
	return slope.oneSigned() ||
		value.interval().plus(slope.times(interval{lo - inside, hi - inside})).oneSigned() ||
		value.sign() == 0 && !math.IsNaN(value.v) && s.value(lo).sign() == 0 && s.value(hi).sign() == 0
}
