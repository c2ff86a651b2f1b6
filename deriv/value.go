package deriv

import (
	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/limit"
	"github.com/lst-compiler/lstc/internal/op"
)

// value returns the formula of a number or condition that does not depend on t.
// The formula of a formula is itself.
func (d *Deriver) value(e *ast.Expr) *ast.Expr {
	if e.Op() == op.Num {
		return e
	}
	v := d.values.Get(e)
	if v == nil {
		v = d.compute(e)
		d.values.Set(e, v)
		d.values.Set(v, v)
	}
	return v
}

func (d *Deriver) compute(e *ast.Expr) *ast.Expr {
	args := e.Args()
	switch e.Op() {
	case op.Ref:
		return d.reference(d.member(e))
	case op.Named:
		return d.value(args[0]) // another deriver named it
	case op.Pow:
		return d.power(d.value(args[0]), d.value(args[1]))
	case op.If:
		return d.choose(args[0], func(branch int) *ast.Expr { return d.value(args[branch]) })
	case op.And, op.Or:
		first := d.value(args[0])
		if first.Op() == op.False && e.Op() == op.And || first.Op() == op.True && e.Op() == op.Or {
			return first // the second may name a member that does not exist
		}
	case op.Sum, op.Prod:
		return d.total(e)
	case op.Item:
		return d.value(d.item(e))
	case op.List, op.Each:
		return d.mapList(e, d.value)
	case op.Call:
		return d.call(e)
	case op.Diff:
		return d.derivative(d.value(args[0]), d.member(args[1]))
	case op.Expect:
		return d.expectation(args[0], d.distribution(args[1]), d.value(args[2]))
	case op.Transform, op.Moment, op.Variance, op.CDF, op.Tail, op.Atom, op.Quantile, op.Slowdown:
		return d.measure(e)
	case op.Remaining, op.Gittins:
		return d.pool.Make(e.Op(), 0, d.distribution(args[0]), d.value(args[1]))
	}
	return d.pool.Map(e, d.value)
}

// choose returns the branch that a condition selects, or both under an If.
func (d *Deriver) choose(condition *ast.Expr, branch func(which int) *ast.Expr) *ast.Expr {
	holds := d.value(condition)
	switch holds.Op() {
	case op.True:
		return branch(1)
	case op.False:
		return branch(2)
	}
	outer := d.guard
	under := func(guard *ast.Expr, which int) *ast.Expr {
		if d.guard = guard; outer != nil {
			d.guard = d.pool.Make(op.And, 0, outer, guard)
		}
		e := branch(which)
		d.guard = outer
		return e
	}
	return d.pool.Make(op.If, 0, holds, under(holds, 1), under(d.pool.Make(op.Not, 0, holds), 2))
}

func (d *Deriver) power(base, exponent *ast.Expr) *ast.Expr {
	r := exponent.Rat()
	if r != nil && r.Sign() < 0 && d.isZero(base) {
		return d.pool.Make(op.Undefined, 0)
	}
	result := d.pool.Pow(base, exponent)
	if r != nil && r.IsInt() && base.Op() == op.Num && result.Op() == op.Pow {
		d.fail(d.errorf("a power has more than %d bits, which is the limit for an exact number", limit.NumberBits))
	}
	return result
}

// reference returns the formula of a member with derived indices.
func (d *Deriver) reference(ref *ast.Expr) *ast.Expr {
	decl := ref.Decl()
	switch {
	case decl.Kind == op.Param:
		return d.parameter(ref)
	case decl.Kind == op.Const:
		return d.constant(ref)
	case d.general != nil && decl.Kind == op.Derived:
		return ref
	case d.general != nil && (symbolic(ref) || len(ref.Args()) > 0 && d.general.usesItself(decl)):
		return d.general.let(ref)
	}
	if v := d.values.Get(ref); v != nil {
		return v
	}
	done := d.reading(ref, decl)
	v := d.value(d.body(ref))
	if v.Op() == op.Undefined && decl.Kind == op.Let && d.guard == nil && d.sizes == nil && !d.lowered(decl) {
		d.defined(v)
	}
	done()
	if decl.Kind == op.Let {
		v = d.names.declare(v, ref)
	}
	d.values.Set(ref, v)
	return v
}

func (d *Deriver) constant(ref *ast.Expr) *ast.Expr {
	switch {
	case d.general != nil && (d.general.open[ref.Decl()] || symbolic(ref)):
		return ref
	case d.sizes != nil && d.sizes.open[ref.Decl()]:
		return d.pool.Int(d.sizes.valueOf(ref))
	}
	done := d.reading(ref, ref.Decl())
	v := d.value(d.body(ref))
	if r := v.Rat(); d.general == nil && (r == nil || !r.IsInt()) {
		d.fail(d.errorf("the const %s must be a whole number, and is %s", ref, v).
			WithHint("Use param for any other number."))
	}
	done()
	return v
}

// parameter returns a member of a param, or its value if that was pinned.
func (d *Deriver) parameter(ref *ast.Expr) *ast.Expr {
	decl := ref.Decl()
	if !d.pinned || decl.Pinned == nil {
		return ref
	}
	return d.choose(d.instantiate(decl.Pinned, ref), func(branch int) *ast.Expr {
		listed := symbolic(ref) && hasList(decl.Body)
		if branch == 2 || listed {
			return ref
		}
		return d.defaultOf(ref)
	})
}

func (d *Deriver) defaultOf(ref *ast.Expr) *ast.Expr {
	decl := ref.Decl()
	if decl.Body == nil {
		return nil
	}
	done := d.reading(ref, decl)
	var v *ast.Expr
	if decl.Kind.Random() {
		v = d.distribution(d.body(ref))
	} else {
		v = d.value(d.body(ref))
	}
	if d.guard == nil {
		d.defined(v)
	}
	done()
	if v.Op() == op.Missing {
		return nil
	}
	return v
}

// call returns a function's value or derivative at arguments that do not depend on t.
func (d *Deriver) call(e *ast.Expr) *ast.Expr {
	ref, args := d.member(e.Args()[0]), e.Args()[1:]
	decl := ref.Decl()
	atPoint := func() *ast.Expr {
		return d.signed(e.N(), d.at(d.regular(d.function(ref, d.point(args[0])), ref), e.N()))
	}
	if decl.Kind == op.Count {
		d.requireInDisc(ref, d.point(args[0]))
	}
	if decl.Kind != op.Let || decl.Mass != nil || e.N() > 0 || d.general != nil && d.isUnary(e) && symbolic(ref) {
		return atPoint()
	}
	label := d.derivedCall(ref, args)
	if v := d.values.Get(label); v != nil {
		return v
	}
	done := d.reading(label, decl)
	v := d.value(d.body(ref, label.Args()[1:]...))
	done()
	if v.Op() == op.Undefined && d.isUnary(e) {
		if f := d.function(ref, d.point(args[0])); f.pole == 0 {
			return atPoint() // the limit
		}
	}
	v = d.names.name(d.names.intern(v), label)
	d.values.Set(label, v)
	return v
}

// derivedCall returns a call with the formulas of its arguments, so that a
// function that calls itself on n - 1 does not pile up the subtractions.
func (d *Deriver) derivedCall(ref *ast.Expr, args []*ast.Expr) *ast.Expr {
	all := []*ast.Expr{ref}
	for _, a := range args {
		if !a.Uses(d.t) && !isList(a) && !IsDistribution(a) {
			a = d.value(a)
		}
		all = append(all, a)
	}
	return d.pool.Make(op.Call, 0, all...)
}

func (d *Deriver) isUnary(call *ast.Expr) bool {
	return len(call.Args()) == 2 && !isList(call.Args()[1])
}

// signed returns (-1)^n e.
func (d *Deriver) signed(n int, e *ast.Expr) *ast.Expr {
	if n%2 == 1 {
		return d.pool.Neg(e)
	}
	return e
}

// lowered reports whether a queue made the declaration, which then needs no checks.
func (d *Deriver) lowered(decl *ast.Decl) bool {
	return d.model.Queue != nil && decl.Pos == d.model.Queue.Pos
}
