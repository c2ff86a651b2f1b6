package eval

import (
	"math"
	"math/big"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/family"
	"github.com/lst-compiler/lstc/internal/op"
	"github.com/lst-compiler/lstc/internal/rt/dist"
	"github.com/lst-compiler/lstc/internal/rt/law"
)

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
