package deriv

import (
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
)

// A member is the state of one declared name, or of one member of a family.
type member struct {
	depth     int  // how many times its body is being read
	solving   bool // its value at some point other than its origin is being derived
	recursive bool // it has needed itself
}

func (d *Deriver) memberOf(ref *ast.Expr) *member {
	if d.members[ref] == nil {
		d.members[ref] = &member{}
	}
	return d.members[ref]
}

// A cell is the coefficient that an unknown stands for.
type cell struct {
	solution func() *ast.Expr // nil until it is solved
}

// function returns the series of a function of one number at point - t.
func (d *Deriver) function(ref, point *ast.Expr) *series {
	decl := ref.Decl()
	if decl.Kind == op.Dist || decl.Kind == op.RandomParam {
		return d.around(d.distribution(ref), point)
	}
	if decl.Kind == op.Count && len(decl.Args) == 0 {
		return d.builtCount(ref, point)
	}
	return d.definedAt(ref, point)
}

// definedAt expands the body of a member at point - t, once.
func (d *Deriver) definedAt(ref, point *ast.Expr) *series {
	key := pointed{ref, point}
	if f := d.expansions[key]; f != nil {
		return f
	}
	var f *series
	if d.general != nil && symbolic(ref) {
		f = d.general.definedAt(ref, point)
	} else {
		f = d.expandBody(ref, point)
	}
	d.expansions[key] = f
	return f
}

func (d *Deriver) expandBody(ref, point *ast.Expr) *series {
	decl := ref.Decl()
	in := &instance{Deriver: d, ref: ref, point: point}
	if decl.Kind == op.Let && decl.Mass == nil {
		body := in.body()
		if body.pole > 0 {
			return body
		}
		return &series{degree: body.degree, name: in.name, term: func(j int) *ast.Expr { return in.read(body, j) }}
	}
	in.series = &series{degree: unbounded, term: in.term, name: in.name}
	return in.series
}

// An instance is a named function expanded at one point.
type instance struct {
	*Deriver
	ref, point *ast.Expr
	series     *series
	expanded   *series

	busy    bool      // a coefficient is being computed,
	order   int       // of this order,
	unknown *ast.Expr // and this stands for it, if it has needed itself

	slope    *ast.Expr // of the first order in itself
	inSystem bool
}

// origin returns the point at which a transform gives its whole mass.
func (d *Deriver) origin(decl *ast.Decl) *ast.Expr {
	if decl.Kind == op.Count {
		return d.one
	}
	return d.zero
}

func (in *instance) atOrigin() bool { return in.point == in.origin(in.ref.Decl()) }

func (in *instance) body() *series {
	if in.expanded == nil {
		argument := in.pool.Sub(in.point, in.t)
		done := in.reading(in.pool.Make(op.Call, 0, in.ref, argument), in.ref.Decl())
		in.expanded = in.expand(in.Deriver.body(in.ref, argument))
		done()
	}
	return in.expanded
}

// read returns a coefficient of the body, less any pole. A dist with a pole is
// refused by its check, unless the pole vanishes at the values in use.
func (in *instance) read(body *series, j int) *ast.Expr {
	outer := in.decl
	in.decl = in.ref.Decl()
	c := in.pool.Div(in.at(body, j+body.pole), in.falling(in.pool.Int(j+body.pole), body.pole))
	in.decl = outer
	return c
}

func (in *instance) term(j int) *ast.Expr {
	switch {
	case j == 0 && in.atOrigin():
		return in.mass() // the checks make sure of it
	case j == 0:
		return in.value()
	case in.busy && j == in.order:
		if in.unknown == nil {
			in.unknown = in.newUnknown()
		}
		return in.unknown
	case in.busy:
		in.unsolvable()
	}
	in.busy, in.order = true, j
	c := in.resolve(in.read(in.body(), j))
	unknown := in.unknown
	in.busy, in.unknown = false, nil
	if unknown == nil {
		return c
	}
	solution, slope := in.solve(unknown, c, in.unsolvable)
	in.memberOf(in.ref).recursive = true
	in.inSystem = in.inSystem || hasUnknown(solution)
	if in.atOrigin() {
		solution = in.leastSolution(j, solution, slope)
	}
	in.series.known[j] = solution
	in.unknowns[unknown] = cell{func() *ast.Expr { return in.at(in.series, j) }}
	return solution
}

func (in *instance) mass() *ast.Expr {
	if mass := in.ref.Decl().Mass; mass != nil {
		return in.Deriver.value(in.instantiate(mass, in.ref))
	}
	return in.one
}

// value returns the transform away from its origin. If it needs itself, it is
// a fixed point, which stays a leaf of the formula.
func (in *instance) value() *ast.Expr {
	m, leaf := in.memberOf(in.ref), in.label(0)
	if m.solving || m.recursive {
		m.recursive = true
		return leaf
	}
	m.solving = true
	body := in.regular(in.body(), in.ref)
	c := in.read(body, 0)
	m.solving = false
	if m.recursive {
		return leaf
	}
	return c
}

// leastSolution makes sure that the solution of an order is the least
// nonnegative one. For the first order, the slopes are the pivots of the
// elimination, which are all below 1 just when the spectral radius is.
func (in *instance) leastSolution(j int, solution, slope *ast.Expr) *ast.Expr {
	below := in.pool.Make(op.Less, 0, slope, in.one)
	switch {
	case in.ref.Decl().Mass != nil:
	case j == 1:
		in.slope = slope
		in.requireStable(in.ref, slope)
	case slope == in.slope || in.inSystem:
	case in.slope != nil && in.isZero(in.pool.Sub(slope, in.pool.Pow(in.slope, in.pool.Int(j)))): // stability implies it
	default:
		return in.pool.Make(op.If, 0, below, solution, in.pool.Make(op.Inf, j))
	}
	return solution
}

func (in *instance) unsolvable() {
	in.decl = in.ref.Decl()
	in.fail(in.errorf("the recursion for %s cannot be solved order by order", in.ref).
		WithHint("It divides by something that is 0 there and depends on %s. Use excess(V) for (1 - V(x)) / (x * E[V]).", in.ref))
}

// label returns what coefficient j is, up to its sign.
func (in *instance) label(j int) *ast.Expr {
	label, _ := in.labelAt(in.ref, in.point, j)
	return label
}

// labelAt returns a label for coefficient j of a member at a point, and the
// power of -1 that turns the one into the other.
func (d *Deriver) labelAt(ref, point *ast.Expr, j int) (label *ast.Expr, sign int) {
	switch {
	case ref.Decl().Kind != op.Dist:
		return d.pool.Make(op.Call, j, ref, point), j
	case point == d.zero:
		return d.pool.Make(op.Moment, 0, ref, d.pool.Int(j)), 0
	}
	return d.transformLeaf(ref, slices.Repeat([]*ast.Expr{point}, j+1)), j
}

func (in *instance) name(j int, c *ast.Expr) *ast.Expr {
	label, sign := in.labelAt(in.ref, in.point, j)
	if c == label {
		return c
	}
	c = in.signed(sign, in.names.name(in.signed(sign, c), label))
	if decl := in.ref.Decl(); j > 0 && decl.Kind.Random() && in.atOrigin() {
		if decl.Kind == op.Count {
			in.requireNotNegative(decl, label, in.signed(j, c))
		} else {
			in.requireNotNegative(decl, label, c)
		}
	}
	return c
}

// regular returns f, which must have no pole.
func (d *Deriver) regular(f *series, ref *ast.Expr) *series {
	if f.pole > 0 {
		d.decl = ref.Decl()
		d.fail(d.errorf("%s is infinite at a point where it is needed", ref))
	}
	return f
}

func (d *Deriver) newUnknown() *ast.Expr {
	unknown := d.pool.Make(op.Unknown, len(d.unknowns))
	d.unknowns[unknown] = cell{}
	return unknown
}

// resolve replaces the unknowns of e that have been solved.
func (d *Deriver) resolve(e *ast.Expr) *ast.Expr {
	var solved map[*ast.Expr]*ast.Expr
	for _, v := range e.Free() {
		if v.Op() != op.Unknown || d.unknowns[v].solution == nil {
			continue
		}
		if solved == nil {
			solved = map[*ast.Expr]*ast.Expr{}
		}
		solved[v] = d.unknowns[v].solution()
	}
	if solved == nil {
		return e
	}
	return d.pool.Substitute(e, solved)
}

// solve solves unknown = e. The solution is linear in any other unknowns.
func (d *Deriver) solve(unknown, e *ast.Expr, unsolvable func()) (solution, slope *ast.Expr) {
	form := (&linearizer{Deriver: d, forms: map[*ast.Expr]linear{}, unsolvable: unsolvable}).of(e)
	slope = d.zero
	if form.slopes[unknown] != nil {
		slope = d.names.intern(form.slopes[unknown])
	}
	pivot := d.names.intern(d.pool.Sub(d.one, slope))
	terms := []*ast.Expr{d.pool.Div(form.rest, pivot)}
	for _, other := range e.Free() {
		if other != unknown && form.slopes[other] != nil {
			terms = append(terms, d.pool.Mul(d.names.intern(d.pool.Div(form.slopes[other], pivot)), other))
		}
	}
	return d.pool.Add(terms...), slope
}
