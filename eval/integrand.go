package eval

import (
	"math"
	"math/big"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/deriv"
	"github.com/lst-compiler/lstc/internal/family"
	"github.com/lst-compiler/lstc/internal/op"
	"github.com/lst-compiler/lstc/internal/rt/dist"
	"github.com/lst-compiler/lstc/internal/rt/law"
)

// quadrature evaluates any Expect, with a checked error.
func (ev *Evaluator) quadrature(e *ast.Expr) (r Result) {
	variable, x, body := e.Args()[0], e.Args()[1], e.Args()[2]
	f := &integrand{Evaluator: ev, bound: map[*ast.Expr]float64{}, fixed: map[*ast.Expr]float64{}}
	if deriv.IsCount(x) {
		return ev.overCount(x, f.of(variable, body))
	}
	var err error
	r.Value, r.Bound, err = dist.Expect(ev.distribution(x), f.of(variable, body))
	must(0, err)
	r.Bound += runtimeAccuracy * math.Abs(r.Value)
	return r
}

// mostCounts is how many values of a count are summed over before giving up.
const mostCounts = 5000

// overCount sums f over the values of a count, until what is left of the tail
// would be negligible even if f were as large as it is far beyond.
func (ev *Evaluator) overCount(x *ast.Expr, f func(float64) float64) (sum Result) {
	chance := func(kind op.Op, n int) Result { return ev.numerical(ev.pool.Make(kind, 0, x, ev.pool.Int(n))) }
	for n := range mostCounts {
		p, term := chance(op.Atom, n), f(float64(n))
		sum.Value += p.Value * term
		sum.Bound += (p.Bound + runtimeAccuracy*p.Value) * math.Abs(term)
		if n%8 == 7 {
			tail := chance(op.Tail, n)
			rest := (tail.Value + tail.Bound) * max(math.Abs(f(float64(n+1))), math.Abs(f(float64(2*n))), math.Abs(f(float64(8*n))))
			if rest <= 1e-10*math.Abs(sum.Value) && (sum.Value != 0 || tail.Value < 1e-12) {
				sum.Bound += rest + (tail.Value+tail.Bound)*math.Abs(sum.Value)
				return sum
			}
		}
	}
	ev.fail(ev.invalid(nil, "a sum over the values of %s has not converged after %d terms", x, mostCounts).
		WithHint("Write it with moments, or with the generating function."))
	return sum
}

// An integrand evaluates a formula with free variables in plain float64, for a
// quadrature that calls it many times.
type integrand struct {
	*Evaluator
	bound map[*ast.Expr]float64 // the variables, and the nodes that use them
	fixed map[*ast.Expr]float64 // the other nodes
}

// of returns the body as a function of a variable.
func (f *integrand) of(variable, body *ast.Expr) func(float64) float64 {
	inner := &integrand{f.Evaluator, map[*ast.Expr]float64{}, f.fixed}
	return func(x float64) float64 {
		clear(inner.bound)
		for _, v := range body.Free() {
			inner.bound[v] = f.bound[v]
		}
		inner.bound[variable] = x
		return inner.at(body)
	}
}

func (f *integrand) at(e *ast.Expr) float64 {
	known, compute := f.bound, f.compute
	if len(e.Free()) == 0 {
		known, compute = f.fixed, f.float
	}
	x, ok := known[e]
	if !ok {
		x = compute(e)
		known[e] = x
	}
	return x
}

func indicator(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

func (f *integrand) compute(e *ast.Expr) float64 {
	args := e.Args()
	at := func(i int) float64 { return f.at(args[i]) }
	switch e.Op() {
	case op.Named:
		return at(0)
	case op.Add:
		sum := 0.0
		for i := range args {
			sum += at(i)
		}
		return sum
	case op.Mul, op.And:
		product := 1.0
		for i := range args {
			product *= at(i)
		}
		return product
	case op.Pow:
		return math.Pow(at(0), at(1))
	case op.Exp:
		return math.Exp(at(0))
	case op.Log:
		return math.Log(at(0))
	case op.Abs:
		return math.Abs(at(0))
	case op.Floor:
		return math.Floor(at(0))
	case op.Gamma:
		return math.Gamma(at(0))
	case op.Min:
		return min(at(0), at(1))
	case op.Max, op.Or:
		return max(at(0), at(1))
	case op.Less:
		return indicator(at(0) < at(1))
	case op.LessEq:
		return indicator(at(0) <= at(1))
	case op.Equal:
		return indicator(at(0) == at(1))
	case op.Not:
		return 1 - at(0)
	case op.If:
		return at(2 - int(at(0)))
	}
	return f.measureAt(e)
}

// measureAt evaluates a measure that depends on a variable.
func (f *integrand) measureAt(e *ast.Expr) float64 {
	var d dist.Distribution
	switch {
	case !isMeasure(e):
	case len(subject(e).Free()) == 0 && e.Op() != op.Moment:
		d = f.distribution(subject(e))
	case subject(e).Op() == op.Family && family.ID(subject(e).N()) == family.Det:
		d = dist.Det(f.at(subject(e).Args()[0]))
	}
	args := e.Args()
	switch {
	case d != nil && e.Op() == op.Transform:
		return dist.RealSlope(d, each(args[1:], f.at)...)
	case d != nil && e.Op() == op.Expect:
		value, _, err := dist.Expect(d, f.of(args[0], args[2]))
		return must(value, err)
	case d != nil && op.CDF <= e.Op() && e.Op() <= op.Quantile:
		return f.inverted(e.Op(), law.Of(d), f.at(args[1])).Value
	}
	// Anything else is evaluated as a query of its own.
	values := map[*ast.Expr]*ast.Expr{}
	for _, v := range e.Free() {
		values[v] = f.pool.Num(new(big.Rat).SetFloat64(f.bound[v]))
	}
	return f.float(f.pool.Substitute(e, values))
}
