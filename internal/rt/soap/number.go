package soap

import (
	"cmp"
	"math"
	"math/big"
)

const (
	eps = 0x1p-52
	// A fraction of more bits than this is rounded, so that its cost stays bounded.
	fractionBits = 1 << 14
)

// A num is a real number that lies within err of v. It is known exactly if r is
// set or err is 0. Two numbers that cannot be told apart count as equal, which
// is how ranks tie in floating point: 0.1 + 0.2 ties with 0.3.
//
// Zero times infinity is 0, as it is in an expectation.
type num struct {
	v, err float64
	r      *big.Rat
}

func whole(n int) num { return num{v: float64(n)} }

func infinity() num { return num{v: math.Inf(1)} }

// measured returns an input that may have been rounded.
func measured(v float64) num { return rounded(v, 0) }

func rounded(v, err float64) num {
	if math.IsInf(v, 0) || err == 0 && v == math.Trunc(v) && math.Abs(v) < 1/eps {
		return num{v: v}
	}
	return num{v: v, err: err + eps*math.Abs(v)}
}

func fraction(r *big.Rat) num {
	v, _ := r.Float64()
	if r.Num().BitLen()+r.Denom().BitLen() > fractionBits || math.IsInf(v, 0) {
		r = nil
	}
	return num{v: v, err: eps * math.Abs(v), r: r}
}

func (a num) infinite() bool { return math.IsInf(a.v, 0) }

func (a num) isZero() bool { return a.v == 0 && a.err == 0 && (a.r == nil || a.r.Sign() == 0) }

// rat returns the exact value, or nil.
func (a num) rat() *big.Rat {
	if a.r == nil && a.err == 0 {
		return new(big.Rat).SetFloat64(a.v)
	}
	return a.r
}

// exactly applies an operation to fractions, if both operands are exact.
func exactly(operation func(z, x, y *big.Rat) *big.Rat, a, b num) (num, bool) {
	x, y := a.rat(), b.rat()
	if x == nil || y == nil {
		return num{}, false
	}
	return fraction(operation(new(big.Rat), x, y)), true
}

func (a num) neg() num {
	if a.r != nil {
		a.r = new(big.Rat).Neg(a.r)
	}
	a.v = 0 - a.v
	return a
}

func (a num) add(b num) num {
	if a.r != nil || b.r != nil {
		if sum, ok := exactly((*big.Rat).Add, a, b); ok {
			return sum
		}
	}
	return rounded(a.v+b.v, a.err+b.err)
}

func (a num) sub(b num) num { return a.add(b.neg()) }

func (a num) mul(b num) num {
	if a.isZero() || b.isZero() {
		return num{}
	}
	if a.r != nil || b.r != nil {
		if product, ok := exactly((*big.Rat).Mul, a, b); ok {
			return product
		}
	}
	return rounded(a.v*b.v, math.Abs(a.v)*b.err+(math.Abs(b.v)+b.err)*a.err)
}

func (a num) div(b num) num {
	if a.isZero() || b.infinite() && !a.infinite() {
		return num{}
	}
	if (a.r != nil || b.r != nil) && !b.isZero() {
		if quotient, ok := exactly((*big.Rat).Quo, a, b); ok {
			return quotient
		}
	}
	v := a.v / b.v
	return rounded(v, (a.err+math.Abs(v)*b.err)/max(math.Abs(b.v)-b.err, 0))
}

// within widens the error by more.
func (a num) within(more float64) num {
	if more == 0 || a.infinite() {
		return a
	}
	return num{v: a.v, err: a.err + more}
}

// compare returns -1, 0 or 1. It is 0 if either number is not a number.
func (a num) compare(b num) int {
	switch gap, slack := a.v-b.v, 2*(a.err+b.err); {
	case gap > slack:
		return 1
	case gap < -slack:
		return -1
	case a.r == nil && b.r == nil:
		return 0
	}
	if x, y := a.rat(), b.rat(); x != nil && y != nil {
		return x.Cmp(y)
	}
	return 0
}

func (a num) sign() int { return a.compare(num{}) }

// snapped returns 0 in place of a number that cannot be told from it.
func (a num) snapped() num {
	if a.sign() == 0 && !math.IsNaN(a.v) {
		return num{}
	}
	return a
}

// integer returns the value of a small whole number.
func (a num) integer() (int, bool) {
	n := math.Round(a.v)
	return int(n), math.Abs(n) < 1<<30 && a.compare(num{v: n}) == 0
}

// through applies a monotone function.
func (a num) through(f func(float64) float64) num {
	v := f(a.v)
	if math.IsInf(v, 0) {
		return num{v: v}
	}
	err := 2 * eps * math.Abs(v)
	if a.err > 0 {
		err += max(math.Abs(f(a.v+a.err)-v), math.Abs(f(a.v-a.err)-v))
	}
	return num{v: v, err: err}
}

func (a num) exp() num {
	if a.isZero() {
		return whole(1)
	}
	return a.through(math.Exp)
}

// log and pow take a base that is out of range to be 0. The sweep has checked
// the domain, so such a base is the limit at the end of a stretch.
func (a num) log() num {
	if a.sign() <= 0 {
		return infinity().neg()
	}
	return a.through(math.Log)
}

func (a num) pow(p num) num {
	n, isWhole := p.integer()
	switch {
	case math.IsNaN(a.v):
		return a
	case isWhole && 0 <= n && n <= 8:
		power := whole(1)
		for range n {
			power = power.mul(a)
		}
		return power
	case a.sign() <= 0 && p.v < 0:
		return infinity()
	case a.sign() <= 0 && !isWhole:
		return num{}
	case isWhole && -8 <= n && n < 0:
		return whole(1).div(a.pow(p.neg()))
	}
	power := a.through(func(x float64) float64 { return math.Pow(x, p.v) })
	if power.v == 0 {
		return power
	}
	return power.within(math.Abs(power.v * p.err * math.Log(math.Abs(a.v))))
}

func least(a, b num) num {
	if b.compare(a) < 0 {
		return b
	}
	return a
}

func greatest(a, b num) num {
	if b.compare(a) > 0 {
		return b
	}
	return a
}

// between returns a number strictly between lo and hi, which may be infinite.
func between(lo, hi num) num {
	switch {
	case lo.infinite() && hi.infinite():
		return num{}
	case lo.infinite():
		return between(hi.neg(), lo.neg()).neg()
	case hi.infinite():
		return lo.add(num{v: 1 + math.Ceil(math.Abs(lo.v))})
	}
	return lo.add(hi).div(whole(2))
}

func byValue(a, b num) int { return cmp.Compare(a.v, b.v) }

// addScaled adds weight times terms to sum.
func addScaled(sum []num, weight num, terms []num) {
	for i, term := range terms {
		sum[i] = sum[i].add(weight.mul(term))
	}
}
