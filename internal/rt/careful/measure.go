package careful

import (
	"cmp"
	"math"
	"math/cmplx"

	"github.com/lst-compiler/lstc/internal/rt/dist"
	"github.com/lst-compiler/lstc/internal/rt/law"
)

// measured returns a value that may be infinite, with its bound.
func measured(value, bound float64, err error) Number {
	switch {
	case err != nil:
		return Failed(err)
	case math.IsNaN(value):
		return Failed(invalid("a distribution gives NaN"))
	}
	return outcome(value, bound, false)
}

// taken returns a value that d gave. If that is NaN, it asks d why.
func taken(d dist.Distribution, value, bound float64) Number {
	if math.IsNaN(value) {
		return measured(value, 0, dist.Validate(d))
	}
	return measured(value, bound+8*rounding*math.Abs(value), nil)
}

// MomentOf returns E[X^k].
func MomentOf(d dist.Distribution, k int) Number {
	moment := d.Moment(k)
	if moment < 0 {
		return Failed(invalid("a distribution has a negative moment"))
	}
	if rate, _ := dist.DecayRate(d); math.IsInf(moment, 1) && rate > 0 {
		return Number{value: moment, err: errOverflow} // a light tail has all its moments
	}
	return taken(d, moment, 0)
}

// RealMoment returns E[X^order] for any order.
func RealMoment(d dist.Distribution, order Number) Number {
	if k := order.value; order.err == nil && k >= 0 && k <= math.MaxInt16 && k == math.Floor(k) {
		return MomentOf(d, int(k))
	}
	return Expectation(d, func(x Number) Number { return x.Pow(order) })
}

// VarianceOf returns the variance of d.
func VarianceOf(d dist.Distribution) Number {
	variance := dist.Variance(d)
	if math.IsInf(variance, 1) {
		return MomentOf(d, 2)
	}
	return taken(d, variance, 0)
}

// TransformAt returns the transform of d at one point, or k! times its divided difference over k+1.
func TransformAt(d dist.Distribution, points ...Number) Number {
	values := make([]float64, len(points))
	for i, point := range points {
		if err := point.failed(); err != nil {
			return Failed(err)
		}
		values[i] = point.value
	}
	value := dist.RealSlope(d, values...)
	return taken(d, value, dist.Accuracy(d)*math.Abs(value))
}

func atPoint(measure func(float64) (float64, float64, error), x Number) Number {
	if err := x.failed(); err != nil {
		return Failed(err)
	}
	return measured(measure(x.value))
}

// ChanceAtMost returns P[X <= x].
func ChanceAtMost(d dist.Distribution, x Number) Number { return atPoint(law.Of(d).CDF, x) }

// ChanceAbove returns P[X > x].
func ChanceAbove(d dist.Distribution, x Number) Number { return atPoint(law.Of(d).Tail, x) }

// ChanceOf returns P[X == x].
func ChanceOf(d dist.Distribution, x Number) Number { return atPoint(law.Of(d).Atom, x) }

// QuantileOf returns the least x with P[X <= x] >= p.
func QuantileOf(d dist.Distribution, p Number) Number { return atPoint(law.Of(d).Quantile, p) }

// Expectation returns E[f(X)].
func Expectation(d dist.Distribution, f func(Number) Number) Number {
	var cause error
	value, bound, err := dist.Expect(d, func(x float64) float64 {
		y := f(Num(x))
		if y.err == nil || y.err == errOverflow { // far out in the tail, an overflow may not matter
			return y.value
		}
		cause = cmp.Or(cause, y.err)
		return math.NaN()
	})
	if err != nil {
		return Failed(cmp.Or(cause, err))
	}
	return measured(value, bound, nil)
}

// Solve returns the value of a graph with no variable.
func Solve(build func(g *law.Graph) law.Node) Number { return measured(law.Value(build)) }

// NodeOf returns a as a node of a graph.
func NodeOf(g *law.Graph, a Number) law.Node {
	if err := a.failed(); err != nil {
		return g.Fail(err)
	}
	return g.Const(a.value)
}

// Real returns the value of a node that turns out not to depend on the variable.
func Real(g *law.Graph, n law.Node) Number {
	if value, ok := g.Real(n); ok {
		return measured(value, 0, nil)
	}
	return Failed(invalid("a transform's variable stands where a real number must"))
}

// Refused returns a distribution that is not valid, for that reason.
func Refused(err error) dist.Distribution { return noDistribution{err} }

type noDistribution struct{ err error }

func (d noDistribution) Validate() error                       { return d.err }
func (d noDistribution) Moment(int) float64                    { return math.NaN() }
func (d noDistribution) Derivative(int, complex128) complex128 { return cmplx.NaN() }
