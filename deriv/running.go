package deriv

import (
	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
)

// running returns the series of a Sum or Prod.
func (d *Deriver) running(e *ast.Expr) *series {
	if d.staysNode(e) {
		return d.general.running(e)
	}
	if f := d.throughArgument(e); f != nil {
		return f
	}
	var total *series
	start, steps := d.steps(e, func(whole *ast.Expr) bool { return d.series.Get(whole) != nil })
	if start != nil {
		total = d.expand(start)
	}
	for _, s := range steps {
		switch term := d.expand(s.term); {
		case total == nil:
			total = term
		case e.Op() == op.Sum:
			total = d.sum(total, term)
		default:
			total = d.times(total, term)
		}
		d.series.Set(s.whole, total)
	}
	switch {
	case total != nil:
		return total
	case e.Op() == op.Prod:
		return polynomial(d.one)
	}
	return polynomial(d.zero)
}

// throughArgument expands a long sum as a function of x, if its terms depend on t
// only through that one x, as sum(S[i](eta[k](s)) for i in 1..k) does. All k then
// share one running total and compose it once, which is linear in the classes.
func (d *Deriver) throughArgument(e *ast.Expr) *series {
	const shortSum = 4
	if low, high := d.bounds(e); d.general != nil || high-low < shortSum {
		return nil
	}
	var x *ast.Expr
	alone := true
	d.replacingArguments(e.Args()[3], func(argument *ast.Expr) *ast.Expr {
		alone, x = alone && (x == nil || x == argument), argument
		return argument
	})
	if !alone || x == nil || x.Op() == op.If || isList(x) || isCondition(x) || IsDistribution(x) {
		return nil
	}
	if f := d.expand(x); f.degree <= 1 || f.pole > 0 {
		return nil
	}
	plain := d.pool.Sub(d.pointOf(x), d.t)
	args := e.Args()
	term := d.replacingArguments(args[3], func(*ast.Expr) *ast.Expr { return plain })
	outer := d.expand(d.pool.Make(e.Op(), e.N(), args[0], args[1], args[2], term))
	if outer.pole > 0 {
		return nil
	}
	return d.along(outer, x)
}

// replacingArguments replaces the largest parts of e whose only variable is t. It
// stops at an If, where a branch that is not taken may name no member.
func (d *Deriver) replacingArguments(e *ast.Expr, by func(*ast.Expr) *ast.Expr) *ast.Expr {
	return d.replacing(e, func(part *ast.Expr) *ast.Expr {
		if len(part.Free()) == 1 || part.Op() == op.If {
			return by(part)
		}
		return nil
	})
}
