package eval

import (
	"math"

	"github.com/lst-compiler/lstc/internal/op"
)

// This file extends a field by infinities. Zero times infinity is zero, since
// a class that never arrives delays nobody, whatever its sizes.

// worse returns the operand that has no value, if there is one.
func worse[T any](a, b value[T]) (value[T], bool) {
	if b.state > a.state {
		a = b
	}
	return a, a.state >= indeterminate
}

func (w *walker[T]) add(a, b value[T]) value[T] {
	if a.state == finite && b.state == finite {
		return value[T]{x: w.field.add(a.x, b.x), state: finite, approximate: a.approximate || b.approximate}
	}
	switch bad, ok := worse(a, b); {
	case ok:
		return bad
	case a.state.isInfinite() && b.state.isInfinite() && a.state != b.state:
		return value[T]{state: indeterminate}
	case a.state.isInfinite() || b.state == vanishing:
		return a
	}
	return b
}

func (w *walker[T]) neg(a value[T]) value[T] { return w.mul(w.whole(-1), a) }

func (w *walker[T]) mul(a, b value[T]) value[T] {
	if a.state > b.state {
		a, b = b, a
	}
	switch {
	case b.state == finite:
		approximate := a.approximate && !w.field.isZero(b.x) || b.approximate && !w.field.isZero(a.x)
		return value[T]{x: w.field.mul(a.x, b.x), state: finite, approximate: approximate}
	case b.state == undefined:
		return b
	case a.state == finite && w.sign(a) == 0:
		return w.whole(0)
	case b.state == indeterminate || b.state == vanishing && a.state.isInfinite():
		return value[T]{state: indeterminate}
	case b.state == vanishing:
		return b
	}
	return value[T]{state: infinity(w.sign(a) * w.sign(b))}
}

// sign returns the sign of a value that has one. More bits cannot help an
// approximate one, so its middle decides.
func (w *walker[T]) sign(a value[T]) int {
	switch {
	case a.state == vanishing:
		return 0
	case a.state != finite:
		return a.state.sign()
	case a.approximate && w.field.relativeError(a.x) >= 1:
		if middle, bound := w.field.float(a.x); !math.IsNaN(middle) && !math.IsInf(bound, 0) && w.isWide() {
			return w.field.sign(w.field.near(middle, 0))
		}
	}
	return w.field.sign(a.x)
}

func (w *walker[T]) isWide() bool {
	_, isWide := any(w.field).(*wides)
	return isWide
}

func (w *walker[T]) inverse(a value[T]) value[T] {
	switch {
	case a.state.isInfinite():
		return value[T]{state: vanishing}
	case a.state == vanishing:
		return value[T]{state: indeterminate}
	case a.state != finite:
		return a
	case w.sign(a) == 0:
		return w.undefined("it divides by zero")
	}
	a.x = w.field.inverse(a.x)
	return a
}

func (w *walker[T]) wholePower(base value[T], n int) value[T] {
	switch {
	case n < 0:
		return w.wholePower(w.inverse(base), -n)
	case n == 0:
		return w.whole(1)
	case n == 1:
		return base
	}
	half := w.wholePower(base, n/2)
	square := w.mul(half, half)
	if n%2 == 1 {
		return w.mul(square, base)
	}
	return square
}

func (w *walker[T]) power(base, exponent value[T]) value[T] {
	if bad, ok := worse(base, exponent); ok {
		return bad
	}
	if exponent.state == finite {
		if n, bound := w.field.float(exponent.x); bound == 0 && math.Abs(n) < 1<<30 {
			switch {
			case n == math.Trunc(n):
				return w.wholePower(base, int(n))
			case 2*n == math.Trunc(2*n) && base.state == finite && w.sign(base) > 0:
				base.x = w.field.root(base.x)
				return w.wholePower(base, int(2*n))
			}
		}
	}
	switch sign := w.sign(base); {
	case sign < 0 && !w.isWide():
		panic(unsure{}) // the exponent may be whole after all
	case sign < 0:
		return w.undefined("it takes a root of a negative number")
	case sign == 0 && w.sign(exponent) < 0:
		return w.inverse(base)
	case sign == 0:
		return w.truth(w.sign(exponent) == 0)
	}
	return w.function(op.Exp, w.mul(exponent, w.function(op.Log, base)))
}

func (w *walker[T]) function(o op.Op, a value[T]) value[T] {
	if a.state == vanishing {
		a = w.whole(0)
	}
	switch {
	case a.state >= indeterminate:
		return a
	case o == op.Log && w.sign(a) <= 0:
		return w.undefined("it takes the log of a number that is not positive")
	case o == op.Abs && a.state == finite && w.field.relativeError(a.x) >= 1:
		return a // either sign is within its bound
	case o == op.Abs && w.sign(a) < 0:
		return w.neg(a)
	case o == op.Exp && a.state == minusInfinite:
		return value[T]{state: vanishing}
	case a.state != finite:
		return a
	}
	switch o {
	case op.Exp:
		a.x = w.field.exp(a.x)
	case op.Log:
		a.x = w.field.log(a.x)
	case op.Floor:
		a.x = w.field.floor(a.x)
	case op.Gamma:
		return w.gamma(a)
	}
	return a
}

// gamma is exact at whole numbers, and otherwise has the accuracy of a float64.
func (w *walker[T]) gamma(a value[T]) value[T] {
	x, bound := w.field.float(a.x)
	if x <= 0 {
		return w.undefined("it takes the gamma function of a number that is not positive")
	}
	if x == math.Trunc(x) && bound == 0 && x <= 1000 {
		return w.of(w.pool.Make(op.Gamma, 0, w.pool.Int(int(x))))
	}
	logarithm, _ := math.Lgamma(x)
	slope := math.Abs(math.Log(x)) + 1/x
	a.x, a.approximate = w.field.exp(w.field.near(logarithm, 8*ulp*(1+math.Abs(logarithm))+bound*slope)), true
	return a
}

func (w *walker[T]) comparison(o op.Op, a, b value[T]) value[T] {
	if bad, ok := worse(a, b); ok {
		return bad
	}
	order := 0
	if a.state != b.state || a.state == finite {
		order = w.sign(w.add(a, w.neg(b)))
	}
	switch {
	case o == op.Min && order <= 0, o == op.Max && order >= 0:
		return a
	case o == op.Min, o == op.Max:
		return b
	}
	return w.truth(order < 0 && o != op.Equal || order == 0 && o != op.Less)
}
