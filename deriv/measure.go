package deriv

import (
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/closed"
	"github.com/lst-compiler/lstc/internal/limit"
	"github.com/lst-compiler/lstc/internal/op"
)

// measure returns the formula of a measure of a distribution.
func (d *Deriver) measure(e *ast.Expr) *ast.Expr {
	x := d.distribution(e.Args()[0])
	args := []*ast.Expr{x}
	for _, a := range e.Args()[1:] {
		if args = append(args, d.point(a)); args[len(args)-1].Op() == op.Undefined {
			return args[len(args)-1]
		}
	}
	var formula *ast.Expr
	switch e.Op() {
	case op.Moment:
		formula = d.momentOfOrder(x, args[1])
	case op.Variance:
		formula = d.variance(x)
	case op.Transform:
		d.requireInDomain(x, args[1])
		formula = d.transformOf(x, args[1:])
	default:
		formula = d.pool.Make(e.Op(), e.N(), args...)
	}
	if hasUnknown(formula) {
		d.fail(d.errorf("the transform of %s needs %s, which follows from that transform", x, e).
			WithHint("Solve for that value by hand, and write it as a let."))
	}
	return formula
}

// mostOrder is above the limit on a query, since E[W^k] needs E[S^(k+1)].
const mostOrder = limit.Order + searchDepth

func (d *Deriver) momentOfOrder(x, order *ast.Expr) *ast.Expr {
	r := order.Rat()
	if r == nil || !r.IsInt() || r.Sign() < 0 {
		size := d.pool.Var("x'")
		return d.expectation(size, x, d.pool.Pow(size, order))
	}
	k, ok := order.Int()
	if !ok || k > mostOrder {
		d.fail(d.errorf("the order of a moment is %s, and the limit is %d", order, limit.Order))
	}
	return d.at(d.around(x, d.zero), k)
}

// moment returns a moment of a distribution that has no series of its own.
func (d *Deriver) moment(x *ast.Expr, k int) *ast.Expr {
	of := func(part *ast.Expr) *ast.Expr { return d.at(d.around(part, d.zero), k) }
	formula := d.linearIn(x, of)
	switch {
	case formula != nil:
	case x.Op() == op.Scale:
		formula = d.pool.Mul(d.pool.Pow(x.Args()[0], d.pool.Int(k)), of(x.Args()[1]))
	case x.Op() == op.Family:
		formula = closed.Moment(d.pool, x, k)
	}
	if formula == nil {
		return d.pool.Make(op.Moment, 0, x, d.pool.Int(k))
	}
	return formula
}

// variance adds the variances of independent parts, which cancels nothing.
func (d *Deriver) variance(x *ast.Expr) *ast.Expr {
	leaf, args := d.pool.Make(op.Variance, 0, x), x.Args()
	switch {
	case isBuilt(x) && !symbolic(x):
		return d.names.name(within(d, x, d.variance), leaf)
	case x.Op() == op.Convolve:
		return d.pool.Add(d.pool.Map(d.pool.Make(op.List, 0, args...), d.variance).Args()...)
	case x.Op() == op.Scale:
		return d.pool.Mul(args[0], args[0], d.variance(args[1]))
	case x.Op() == op.Family:
		if formula := closed.Variance(d.pool, x); formula != nil {
			return formula
		}
		return leaf
	case x.Op() == op.Given, x.Op() == op.Ref && (x.Decl().Body == nil || x.Decl().Kind == op.RandomParam):
		return leaf
	}
	formula := d.spread(x)
	if o := formula.Op(); o != op.Num && o != op.Undefined {
		formula = d.names.wrap(formula, leaf)
	}
	if isDefined(x) {
		d.requireNotNegative(x.Decl(), leaf, formula)
	}
	return formula
}

func (d *Deriver) spread(x *ast.Expr) *ast.Expr {
	moments := d.around(x, d.zero)
	mean := d.at(moments, 1)
	return d.pool.Sub(d.at(moments, 2), d.pool.Mul(mean, mean))
}

func (d *Deriver) transformLeaf(x *ast.Expr, points []*ast.Expr) *ast.Expr {
	return d.pool.Make(op.Transform, 0, append([]*ast.Expr{x}, points...)...)
}

// transformLabel is labelAt for the transform of any distribution.
func (d *Deriver) transformLabel(x, point *ast.Expr, j int) (label *ast.Expr, sign int) {
	if point == d.zero {
		return d.pool.Make(op.Moment, 0, x, d.pool.Int(j)), 0
	}
	return d.transformLeaf(x, slices.Repeat([]*ast.Expr{point}, j+1)), j
}

func allEqual(points []*ast.Expr) bool {
	return !slices.ContainsFunc(points, func(p *ast.Expr) bool { return p != points[0] })
}

// transformOf returns the formula of a Transform at derived points.
func (d *Deriver) transformOf(x *ast.Expr, points []*ast.Expr) *ast.Expr {
	if order := len(points) - 1; allEqual(points) {
		if order > mostOrder {
			d.fail(d.errorf("the order of a derivative is %d, and the limit is %d", order, limit.Order))
		}
		return d.signed(order, d.at(d.around(x, points[0]), order))
	}
	return d.transform(x, points)
}

// transform returns the same by the rules for each kind of distribution.
func (d *Deriver) transform(x *ast.Expr, points []*ast.Expr) *ast.Expr {
	if formula := d.linearIn(x, func(part *ast.Expr) *ast.Expr { return d.transformOf(part, points) }); formula != nil {
		return formula
	}
	args, order := x.Args(), len(points)-1
	switch {
	case isBuilt(x) && !symbolic(x):
		return within(d, x, func(body *ast.Expr) *ast.Expr { return d.transformOf(body, points) })
	case isBuilt(x) || isDefined(x):
		return d.names.wrap(d.dividedDifference(x, points), d.transformLeaf(x, points))
	case x.Op() == op.Scale:
		scaled := make([]*ast.Expr, len(points))
		for i, p := range points {
			scaled[i] = d.names.intern(d.pool.Mul(args[0], p))
		}
		return d.pool.Mul(d.pool.Pow(args[0], d.pool.Int(order)), d.transformOf(args[1], scaled))
	case x.Op() == op.Excess:
		slope := d.transformOf(args[0], append([]*ast.Expr{d.zero}, points...))
		return d.pool.Div(slope, d.pool.Mul(d.pool.Int(-order-1), d.at(d.around(args[0], d.zero), 1)))
	case x.Op() == op.Convolve: // the rule of Leibniz
		rest := args[len(args)-1]
		if len(args) > 2 {
			rest = d.pool.Make(op.Convolve, 0, args[1:]...)
		} else if len(args) == 1 {
			return d.transformOf(rest, points)
		}
		terms := make([]*ast.Expr, len(points))
		for i := range points {
			terms[i] = d.pool.Mul(d.binomial(order, i), d.transformOf(args[0], points[:i+1]), d.transformOf(rest, points[i:]))
		}
		return d.pool.Add(terms...)
	case x.Op() == op.Family && allEqual(points):
		if formula := closed.Derivative(d.pool, x, order, points[0]); formula != nil {
			return formula
		}
	}
	return d.transformLeaf(x, points)
}

// dividedDifference writes a Transform at points that differ as a quotient.
func (d *Deriver) dividedDifference(x *ast.Expr, points []*ast.Expr) *ast.Expr {
	points = d.transformLeaf(x, points).Args()[1:] // in order, so that the ends differ
	last := len(points) - 1
	without := func(rest []*ast.Expr) *ast.Expr { return d.value(d.transformLeaf(x, rest)) }
	rise := d.pool.Sub(without(points[1:]), without(points[:last]))
	return d.pool.Div(d.pool.Mul(d.pool.Int(last), rise), d.pool.Sub(points[last], points[0]))
}

// meaning tells fingerprints what the leaves have to do with each other.
func (d *Deriver) meaning(leaf *ast.Expr) *ast.Expr {
	switch args := leaf.Args(); {
	case leaf.Op() == op.Variance:
		return d.spread(args[0])
	case leaf.Op() == op.Transform && !allEqual(args[1:]):
		return d.dividedDifference(args[0], args[1:])
	}
	return nil
}

// transformed returns the series of a Transform whose points depend on t.
func (d *Deriver) transformed(x *ast.Expr, points []*ast.Expr) *series {
	order := len(points) - 1
	if allEqual(points) {
		return d.along(d.differentiated(d.around(x, d.pointOf(points[0])), order), points[0])
	}
	// Moving one point by -u adds (-u)^j times the difference with that point j more times.
	i := slices.IndexFunc(points, func(p *ast.Expr) bool { return p.Uses(d.t) })
	start, shift := d.pointOf(points[i]), d.expand(d.pool.Neg(points[i]))
	others := slices.Delete(slices.Clone(points), i, i+1)
	var repeated []*series
	return stream(func(n int) *ast.Expr {
		var terms []*ast.Expr
		for j := range n + 1 {
			if j == len(repeated) {
				all := slices.Concat(others, slices.Repeat([]*ast.Expr{start}, j+1))
				repeated = append(repeated, d.expand(d.transformLeaf(x, all)))
			}
			scale := d.signed(j, d.pool.Div(d.one, d.binomial(order+j, j)))
			for m := max(j, n-repeated[j].degree); m <= n; m++ {
				if weight := d.bell(shift, m, j); weight != d.zero {
					terms = append(terms, d.pool.Mul(scale, d.binomial(n, m), weight, d.at(repeated[j], n-m)))
				}
			}
		}
		return d.pool.Add(terms...)
	})
}

// expectation returns E[body for v ~ x]. It takes out what does not depend on
// v, and turns powers of v into moments and exponentials into transforms.
func (d *Deriver) expectation(v, x, body *ast.Expr) *ast.Expr {
	if !body.Uses(v) {
		return body
	}
	of := func(e *ast.Expr) *ast.Expr { return d.expectation(v, x, e) }
	if formula := d.linearIn(x, func(part *ast.Expr) *ast.Expr { return d.expectation(v, part, body) }); formula != nil {
		return formula
	}
	if values, probs := closed.Atoms(d.pool, x); values != nil {
		return d.sumOver(values, probs, func(value, p *ast.Expr) *ast.Expr { return d.pool.Mul(p, d.value(d.with(body, v, value))) })
	}
	factors := []*ast.Expr{body}
	if body.Op() == op.Mul {
		factors = body.Args()
	}
	var fixed, varying []*ast.Expr
	for _, f := range factors {
		if f.Uses(v) {
			varying = append(varying, f)
		} else {
			fixed = append(fixed, f)
		}
	}
	switch {
	case len(fixed) > 0:
		return d.pool.Mul(append(fixed, of(d.pool.Mul(varying...)))...)
	case body.Op() == op.Add && !slices.ContainsFunc(body.Args(), func(e *ast.Expr) bool { return !isMonomial(e, v) }):
		return d.pool.Map(body, of)
	case body == v:
		return d.momentOfOrder(x, d.one)
	case isMonomial(body, v):
		return d.momentOfOrder(x, body.Args()[1])
	case body.Op() == op.Exp:
		if rate := d.pool.Neg(d.pool.Div(body.Args()[0], v)); !rate.Uses(v) && (isBuilt(x) || isDefined(x)) {
			return d.transformOf(x, []*ast.Expr{d.point(rate)})
		}
	}
	return d.pool.Make(op.Expect, 0, v, x, body)
}

// isMonomial reports whether e is a multiple of a whole power of v.
func isMonomial(e, v *ast.Expr) bool {
	switch args := e.Args(); e.Op() {
	case op.Mul:
		others := slices.DeleteFunc(slices.Clone(args), func(f *ast.Expr) bool { return !f.Uses(v) })
		return len(others) == 0 || len(others) == 1 && isMonomial(others[0], v)
	case op.Pow:
		if n, ok := args[1].Int(); ok && n > 0 && args[0] == v {
			return true
		}
	}
	return e == v || !e.Uses(v)
}
