package deriv

import (
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
)

// derivative returns the derivative of a formula by a numeric param. Other
// params move with it where their defaults use it. A leaf that is itself
// numerical, such as a quantile, gets a Diff node.
func (d *Deriver) derivative(formula, by *ast.Expr) *ast.Expr {
	if formula.Op() == op.Num {
		return d.zero
	}
	if d.general != nil && (symbolic(by) || len(by.Args()) > 0 || len(formula.Free()) > 0) {
		d.general.refuse("a derivative by %s is taken for one member at a time", by)
	}
	key := pointed{formula, by}
	if slope := d.derivatives[key]; slope != nil {
		return d.resolve(slope)
	}
	slope := d.differentiate(formula, by)
	d.derivatives[key] = slope
	return slope
}

func (d *Deriver) differentiate(e, by *ast.Expr) *ast.Expr {
	args, p := e.Args(), d.pool
	of := func(a *ast.Expr) *ast.Expr { return d.derivative(a, by) }
	switch e.Op() {
	case op.Ref:
		return d.throughDefault(e, by)
	case op.Named:
		return d.namedSlope(of(args[0]), args[1], by)
	case op.Add:
		return p.Map(e, of)
	case op.Mul:
		terms := make([]*ast.Expr, len(args))
		for i, factor := range args {
			factors := slices.Clone(args)
			factors[i] = of(factor)
			terms[i] = p.Mul(factors...)
		}
		return p.Add(terms...)
	case op.Pow:
		slope := p.Mul(args[1], p.Pow(args[0], p.Sub(args[1], d.one)), of(args[0]))
		if of(args[1]) == d.zero {
			return slope
		}
		return p.Add(slope, p.Mul(e, p.Make(op.Log, 0, args[0]), of(args[1])))
	case op.Exp:
		return p.Mul(e, of(args[0]))
	case op.Log:
		return p.Div(of(args[0]), args[0])
	case op.Abs, op.Min, op.Max, op.If:
		choice := d.asChoice(e).Args()
		return p.Make(op.If, 0, choice[0], of(choice[1]), of(choice[2]))
	case op.Floor, op.Var:
		return d.zero
	case op.Inf, op.Undefined:
		return e
	case op.Sum:
		return p.Make(op.Sum, e.N(), args[0], args[1], args[2], of(args[3]))
	case op.Expect:
		if !d.moves(args[1], by) {
			return d.expectation(args[0], args[1], of(args[2]))
		}
	case op.Transform, op.Call, op.Moment, op.Variance:
		if slope := d.leafSlope(e, by); slope != nil {
			return slope
		}
	}
	if !d.moves(e, by) {
		return d.zero
	}
	return p.Make(op.Diff, 0, e, by)
}

func (d *Deriver) namedSlope(slope, label, by *ast.Expr) *ast.Expr {
	if hasUnknown(slope) {
		return slope
	}
	return d.names.name(d.names.intern(slope), d.pool.Make(op.Diff, 0, label, by))
}

func (d *Deriver) throughDefault(ref, by *ast.Expr) *ast.Expr {
	switch {
	case ref == by:
		return d.one
	case ref.Decl().Kind == op.Derived:
		d.general.refuse("a derivative by %s is taken for one member at a time", by)
	case ref.Decl().Kind != op.Param || !d.moves(ref, by):
		return d.zero
	}
	return d.names.wrap(d.derivative(d.defaultOf(ref), by), d.pool.Make(op.Diff, 0, ref, by))
}

// leafSlope returns the derivative of a measure, or nil if it has no formula.
func (d *Deriver) leafSlope(leaf, by *ast.Expr) *ast.Expr {
	x, points := leaf.Args()[0], leaf.Args()[1:]
	switch {
	case isDefined(x) && len(points) == 1 && leaf.Op() != op.Moment:
		return d.implicitSlope(leaf, by)
	case d.moves(x, by) && x.Op() == op.Ref && x.Decl().Kind == op.RandomParam:
		measure := d.value(d.pool.Make(leaf.Op(), 0, append([]*ast.Expr{d.defaultOf(x)}, points...)...))
		return d.names.wrap(d.derivative(measure, by), d.pool.Make(op.Diff, 0, leaf, by))
	case leaf.Op() != op.Transform:
		return nil
	case d.moves(x, by) && !allEqual(points) && x.Op() == op.Family:
		return d.derivative(d.dividedDifference(x, points), by)
	case d.moves(x, by):
		return nil
	}
	terms := make([]*ast.Expr, len(points))
	for i, point := range points {
		if terms[i] = d.derivative(point, by); terms[i] != d.zero {
			terms[i] = d.pool.Mul(terms[i], d.transformOf(x, append(slices.Clone(points), point)))
		}
	}
	return d.pool.Div(d.pool.Add(terms...), d.pool.Int(len(points)))
}

// implicitSlope differentiates the equation of a fixed point, and solves it.
func (d *Deriver) implicitSlope(leaf, by *ast.Expr) *ast.Expr {
	ref, key := leaf.Args()[0], pointed{leaf, by}
	m := d.memberOf(ref)
	if m.solving { // it calls itself at ever new points
		return nil
	}
	in := &instance{Deriver: d, ref: ref, point: leaf.Args()[1]}
	right := in.read(in.body(), 0)
	unknown := d.newUnknown()
	d.derivatives[key], m.solving = unknown, true
	solution, _ := d.solve(unknown, d.resolve(d.derivative(right, by)), in.unsolvable)
	m.solving = false
	d.unknowns[unknown] = cell{func() *ast.Expr { return d.namedSlope(d.resolve(solution), leaf, by) }}
	return d.resolve(unknown)
}

// moves reports whether e may change with a param, through any definition or default.
func (d *Deriver) moves(e, by *ast.Expr) bool {
	seen := map[*ast.Expr]bool{}
	var visit func(e *ast.Expr) bool
	visit = func(e *ast.Expr) bool {
		if e == nil || seen[e] {
			return false
		}
		seen[e] = true
		decl := e.Decl()
		switch {
		case e.Op() == op.Named:
			return visit(e.Args()[0])
		case decl == by.Decl():
			return e == by || symbolic(e)
		case decl != nil && decl.Body == nil && d.lowered(decl):
			return true // a queue that is solved by numbers
		case decl != nil && decl.Body != nil:
			if !symbolic(e) {
				return visit(d.body(e))
			}
			return visit(decl.Body)
		}
		return slices.ContainsFunc(e.Args(), visit)
	}
	return visit(e)
}
