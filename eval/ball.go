package eval

import (
	"math"
	"math/big"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/memo"
)

// A ball is a float64 and a bound on its error. Overflow and underflow show as
// a bound that is useless, so that more precision takes over.
type ball struct{ mid, radius float64 }

const (
	ulp = 0x1p-53
	// tiny covers underflow. It is not subnormal, since those are slow.
	tiny = 0x1p-1000
)

// floats is the field of balls.
type floats struct{ numbers memo.Table[ball] }

func (f *floats) number(e *ast.Expr) ball {
	if n, ok := e.Int(); ok {
		return ball{mid: float64(n)}
	}
	b := f.numbers.Get(e)
	if b == (ball{}) {
		b = f.rational(e.Rat())
		f.numbers.Set(e, b)
	}
	return b
}

func (f *floats) rational(r *big.Rat) ball {
	x, exact := r.Float64()
	if exact {
		return ball{mid: x}
	}
	return rounded(x, 0)
}

func rounded(x, radius float64) ball { return ball{x, radius + ulp*math.Abs(x) + tiny} }

func (*floats) near(value, bound float64) ball { return ball{value, bound} }

func (*floats) add(a, b ball) ball {
	sum := a.mid + b.mid
	kept := sum - a.mid
	lost := (a.mid - (sum - kept)) + (b.mid - kept) // exactly, so that whole numbers stay exact
	return ball{sum, a.radius + b.radius + math.Abs(lost)}
}

func (f *floats) mul(a, b ball) ball {
	if f.isZero(a) || f.isZero(b) {
		return ball{}
	}
	product := a.mid * b.mid
	if a.radius == 0 && b.radius == 0 && math.Abs(product) > tiny && math.FMA(a.mid, b.mid, -product) == 0 {
		return ball{mid: product}
	}
	return rounded(product, math.Abs(a.mid)*b.radius+(math.Abs(b.mid)+b.radius)*a.radius)
}

func (*floats) inverse(a ball) ball {
	x, size := 1/a.mid, math.Abs(a.mid)
	if a.radius == 0 && math.FMA(x, a.mid, -1) == 0 {
		return ball{mid: x}
	}
	return rounded(x, a.radius/(size-a.radius)/size)
}

func (f *floats) exp(a ball) ball {
	if f.isZero(a) {
		return ball{mid: 1}
	}
	x := math.Exp(a.mid)
	return rounded(x, x*(math.Expm1(a.radius)+2*ulp))
}

func (*floats) log(a ball) ball {
	if a == (ball{mid: 1}) {
		return ball{}
	}
	x := math.Log(a.mid)
	return rounded(x, a.radius/(a.mid-a.radius)+2*ulp*math.Abs(x))
}

func (*floats) root(a ball) ball {
	x := math.Sqrt(a.mid)
	return rounded(x, a.radius/x)
}

func (*floats) floor(a ball) ball {
	x := math.Floor(a.mid)
	if a.radius != 0 && !(a.mid-x > 2*a.radius && x+1-a.mid > 2*a.radius) {
		panic(unsure{})
	}
	return ball{mid: x}
}

func (f *floats) sign(a ball) int {
	switch {
	case f.isZero(a):
		return 0
	case a.mid > a.radius:
		return 1
	case -a.mid > a.radius:
		return -1
	}
	panic(unsure{})
}

func (*floats) isZero(a ball) bool { return a.mid == 0 && a.radius == 0 }

func (*floats) float(a ball) (value, bound float64) { return a.mid, a.radius }

func (*floats) fraction(ball) *big.Rat { return nil }

func (f *floats) relativeError(a ball) float64 {
	if f.isZero(a) {
		return 0
	}
	if relative := a.radius / math.Abs(a.mid); relative >= 0 && !math.IsInf(a.mid, 0) {
		return relative
	}
	return math.Inf(1)
}
