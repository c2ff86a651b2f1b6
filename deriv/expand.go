package deriv

import (
	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
)

// expand returns the series of an expression in t.
func (d *Deriver) expand(e *ast.Expr) *series {
	if f := d.series.Get(e); f != nil {
		return f
	}
	f := d.build(e)
	d.series.Set(e, f)
	return f
}

func (d *Deriver) build(e *ast.Expr) *series {
	if !e.Uses(d.t) {
		return &series{term: func(int) *ast.Expr { return d.value(e) }}
	}
	args := e.Args()
	switch e.Op() {
	case op.Var:
		return polynomial(d.zero, d.one)
	case op.Add:
		terms := make([]*series, len(args))
		for i, a := range args {
			terms[i] = d.expand(a)
		}
		return d.sum(terms...)
	case op.Mul:
		return d.fraction(e, args)
	case op.Pow:
		if _, ok := d.wholeExponent(e); ok {
			return d.fraction(e, []*ast.Expr{e})
		}
		return d.realPower(args[0], args[1])
	case op.Exp:
		return d.apply(args[0], func(x *ast.Expr, _ int) *ast.Expr { return d.pool.Make(op.Exp, 0, x) })
	case op.Log:
		return d.apply(args[0], d.logDerivative)
	case op.Abs, op.Min, op.Max, op.If:
		return d.piecewise(d.asChoice(e))
	case op.Floor:
		return polynomial(d.pool.Make(op.Floor, 0, d.at(d.operand(args[0]), 0)))
	case op.Sum, op.Prod:
		return d.running(e)
	case op.Item:
		return d.expand(d.item(e))
	case op.Call:
		return d.called(e)
	case op.Transform:
		if !args[0].Uses(d.t) {
			return d.transformed(d.distribution(args[0]), args[1:])
		}
	case op.Expect:
		if !args[1].Uses(d.t) {
			over := d.distribution(args[1])
			return d.termwise(d.operand(args[2]), func(c *ast.Expr) *ast.Expr { return d.expectation(args[0], over, c) })
		}
	}
	d.fail(d.errorf("a transform's variable stands where it cannot be differentiated").
		WithHint("Use it in arithmetic, exp, log and sqrt, and as the argument of a function or a transform."))
	return nil
}

// operand returns the series of an expression that must be finite.
func (d *Deriver) operand(e *ast.Expr) *series {
	f := d.expand(e)
	if f.pole > 0 {
		d.fail(d.errorf("an argument is infinite at the point where the transform is expanded"))
	}
	return f
}

func (d *Deriver) termwise(f *series, each func(c *ast.Expr) *ast.Expr) *series {
	return &series{pole: f.pole, degree: f.degree, term: func(j int) *ast.Expr { return each(d.at(f, j)) }}
}

func (d *Deriver) wholeExponent(power *ast.Expr) (int, bool) {
	if power.Op() != op.Pow || power.Args()[1].Uses(d.t) {
		return 0, false
	}
	return d.value(power.Args()[1]).Int()
}

// fraction multiplies factors with one division, so that zeros above and below cancel first.
func (d *Deriver) fraction(whole *ast.Expr, factors []*ast.Expr) *series {
	var constants []*ast.Expr
	var above, below *series
	multiply := func(into **series, f *series) {
		if *into != nil {
			f = d.times(*into, f)
		}
		*into = f
	}
	for _, factor := range factors {
		n, isPower := d.wholeExponent(factor)
		switch {
		case !factor.Uses(d.t):
			constants = append(constants, factor)
		case !isPower:
			multiply(&above, d.expand(factor))
		case n > 0:
			multiply(&above, d.raised(d.expand(factor.Args()[0]), n))
		case n < 0:
			if f := d.throughDivisor(whole, factor.Args()[0]); f != nil {
				return f
			}
			multiply(&below, d.raised(d.expand(factor.Args()[0]), -n))
		}
	}
	if above == nil || len(constants) > 0 {
		multiply(&above, d.expand(d.pool.Mul(constants...)))
	}
	if below == nil {
		return above
	}
	return d.quotient(above, below)
}

// throughDivisor expands e as a function of its divisor x, if x is zero here and
// e depends on t only through x, as (1 - V(x)) / x does. Cancelling 0/0 then
// needs no coefficient of x, which a recursion may have yet to solve for.
func (d *Deriver) throughDivisor(e, x *ast.Expr) *series {
	if f := d.expand(x); f.degree <= 1 || f.pole > 0 || d.at(f, 0) != d.zero {
		return nil
	}
	alone := true
	outer := d.replacing(e, func(part *ast.Expr) *ast.Expr {
		if part == x {
			return d.pool.Neg(d.t)
		}
		alone = alone && part != d.t
		return nil
	})
	if alone && d.expand(outer).pole == 0 {
		return d.composed(d.expand(outer), d.expand(d.pool.Neg(x)))
	}
	return nil
}

// replacing puts what by returns in place of the parts of e that use t. Where by
// returns nil, it looks inside the part.
func (d *Deriver) replacing(e *ast.Expr, by func(part *ast.Expr) *ast.Expr) *ast.Expr {
	done := map[*ast.Expr]*ast.Expr{}
	var replace func(*ast.Expr) *ast.Expr
	replace = func(e *ast.Expr) *ast.Expr {
		if !e.Uses(d.t) {
			return e
		}
		if done[e] == nil {
			if done[e] = by(e); done[e] == nil {
				done[e] = d.pool.Map(e, replace)
			}
		}
		return done[e]
	}
	return replace(e)
}

// apply composes a function, given by its derivatives, with an argument.
func (d *Deriver) apply(argument *ast.Expr, derivative func(x *ast.Expr, order int) *ast.Expr) *series {
	inner := d.operand(argument)
	return d.composed(stream(func(j int) *ast.Expr { return derivative(d.at(inner, 0), j) }), inner)
}

func (d *Deriver) logDerivative(x *ast.Expr, order int) *ast.Expr {
	if x == d.zero {
		d.fail(d.errorf("log is taken of 0 at the point where the transform is expanded"))
	}
	if order == 0 {
		return d.pool.Make(op.Log, 0, x)
	}
	return d.pool.Mul(d.falling(d.pool.Int(-1), order-1), d.power(x, d.pool.Int(-order)))
}

func (d *Deriver) realPower(base, exponent *ast.Expr) *series {
	if exponent.Uses(d.t) {
		return d.expand(d.pool.Make(op.Exp, 0, d.pool.Mul(exponent, d.pool.Make(op.Log, 0, base))))
	}
	a := d.value(exponent)
	return d.apply(base, func(x *ast.Expr, order int) *ast.Expr {
		if x != d.zero {
			return d.pool.Mul(d.falling(a, order), d.pool.Pow(x, a), d.pool.Pow(x, d.pool.Int(-order)))
		}
		if order > 0 && d.at(d.expand(base), 1) == d.zero {
			d.fail(d.errorf("a root is taken of a multiple zero, where it has no series").WithHint("Take the factor out of the root."))
		}
		// The derivatives of x^a at 0 are zero below order a, and infinite above.
		n := d.pool.Int(order)
		from := d.pool.Make(op.If, 0, d.pool.Make(op.Equal, 0, a, n), d.one, d.pool.Make(op.Inf, order))
		return d.pool.Make(op.If, 0, d.pool.Make(op.Less, 0, n, a), d.zero, d.pool.Mul(d.falling(a, order), from))
	})
}

// asChoice writes Abs, Min and Max as an If.
func (d *Deriver) asChoice(e *ast.Expr) *ast.Expr {
	args := e.Args()
	less := func(a, b, then, otherwise *ast.Expr) *ast.Expr {
		return d.pool.Make(op.If, 0, d.pool.Make(op.Less, 0, a, b), then, otherwise)
	}
	switch e.Op() {
	case op.Abs:
		return less(args[0], d.zero, d.pool.Neg(args[0]), args[0])
	case op.Min:
		return less(args[0], args[1], args[0], args[1])
	case op.Max:
		return less(args[0], args[1], args[1], args[0])
	}
	return e
}

func (d *Deriver) piecewise(choice *ast.Expr) *series {
	args := choice.Args()
	holds := d.nearby(args[0])
	switch holds.Op() {
	case op.True:
		return d.expand(args[1])
	case op.False:
		return d.expand(args[2])
	}
	return d.either(holds, d.expand(args[1]), d.expand(args[2]))
}

func (d *Deriver) either(holds *ast.Expr, then, otherwise *series) *series {
	pole := max(then.pole, otherwise.pole)
	branches := [...]*series{1: d.shifted(then, pole-then.pole), 2: d.shifted(otherwise, pole-otherwise.pole)}
	f := stream(func(j int) *ast.Expr {
		return d.choose(holds, func(which int) *ast.Expr { return d.at(branches[which], j) })
	})
	f.pole = pole
	return f
}

// nearby returns the formula of a condition close to the point of expansion.
func (d *Deriver) nearby(condition *ast.Expr) *ast.Expr {
	args := condition.Args()
	switch o := condition.Op(); {
	case !condition.Uses(d.t):
		return d.value(condition)
	case o == op.Equal:
		return d.pool.Make(op.False, 0) // it holds at single points at most
	case o == op.Less || o == op.LessEq:
		a, b := d.at(d.operand(args[0]), 0), d.at(d.operand(args[1]), 0)
		if d.isZero(d.pool.Sub(a, b)) {
			d.fail(d.errorf("a condition changes just at the point where the transform is expanded").
				WithHint("Write the transform without it: a limit such as 0/0 is taken for you."))
		}
		return d.pool.Make(o, 0, a, b)
	}
	return d.pool.Map(condition, d.nearby)
}

// called returns the series of a call. A function of one number is expanded
// once and composed. Any other is written out in place.
func (d *Deriver) called(e *ast.Expr) *series {
	ref, args := d.member(e.Args()[0]), e.Args()[1:]
	if d.isUnary(e) && d.expand(args[0]).pole == 0 {
		if f := d.function(ref, d.pointOf(args[0])); f.pole == 0 {
			return d.along(d.differentiated(f, e.N()), args[0])
		}
	}
	if e.N() > 0 || ref.Decl().Kind != op.Let || ref.Decl().Mass != nil {
		d.fail(d.errorf("%s or its argument is infinite at the point where it is expanded", ref))
	}
	call := d.derivedCall(ref, args)
	if call != e {
		return d.expand(call)
	}
	if d.general != nil && d.memberOf(d.pool.Ref(ref.Decl())).depth > inlineDepth {
		d.general.refuse("%s calls itself with several arguments", ref.Decl().Name)
	}
	done := d.reading(call, ref.Decl())
	f := d.expand(d.body(ref, args...))
	done()
	return f
}

// along composes an expansion at the start of an argument with that argument.
func (d *Deriver) along(f *series, argument *ast.Expr) *series {
	return d.composed(f, d.expand(d.pool.Neg(argument)))
}

// pointOf returns the value of an argument at t = 0.
func (d *Deriver) pointOf(argument *ast.Expr) *ast.Expr { return d.at(d.operand(argument), 0) }

// point returns an argument's formula, as the same node for equal arguments.
func (d *Deriver) point(argument *ast.Expr) *ast.Expr { return d.names.intern(d.value(argument)) }
