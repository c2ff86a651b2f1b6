package deriv

import (
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/family"
	"github.com/lst-compiler/lstc/internal/op"
)

// IsDistribution reports whether e is a distribution, which may be a count.
func IsDistribution(e *ast.Expr) bool {
	return anyChoice(e, func(e *ast.Expr) bool {
		return op.Family <= e.Op() && e.Op() <= op.Given || e.Op() == op.Ref && e.Decl().Kind.Random()
	}, nil)
}

// IsCount reports whether e is a distribution that is declared as a count, or
// is a sum or a mixture of such.
func IsCount(e *ast.Expr) bool {
	return anyChoice(e, func(e *ast.Expr) bool {
		switch e.Op() {
		case op.Convolve:
			return !slices.ContainsFunc(e.Args(), func(part *ast.Expr) bool { return !IsCount(part) })
		case op.Mix:
			return IsCount(e.Args()[0])
		}
		return e.Op() == op.Ref && e.Decl().Kind == op.Count
	}, nil)
}

// anyChoice reports whether one of the things that e may select has a property.
func anyChoice(e *ast.Expr, has func(*ast.Expr) bool, reading []*ast.Decl) bool {
	choices := e.Args()
	switch decl := e.Decl(); {
	case e.Op() == op.If:
		choices = choices[1:]
	case e.Op() == op.Item, e.Op() == op.Call && choices[0].Decl().Kind == op.Let:
		choices = choices[:1]
	case e.Op() == op.Each:
		choices = choices[3:]
	case decl != nil && decl.Kind == op.Let && decl.Body != nil && !slices.Contains(reading, decl):
		choices, reading = []*ast.Expr{decl.Body}, append(reading, decl)
	case e.Op() != op.List:
		return has(e)
	}
	return slices.ContainsFunc(choices, func(choice *ast.Expr) bool { return anyChoice(choice, has, reading) })
}

// distribution returns a distribution with its indices and arguments derived.
// A dist that is built from others stays a Ref, to keep its name.
func (d *Deriver) distribution(e *ast.Expr) *ast.Expr {
	args := e.Args()
	switch e.Op() {
	case op.Ref:
		switch ref := d.member(e); {
		case e.Decl().Kind == op.RandomParam:
			return d.parameter(ref)
		case e.Decl().Kind.Random():
			return ref
		case IsDistribution(e):
			return d.built(ref)
		}
	case op.Call:
		if IsDistribution(e) {
			return d.built(d.member(args[0]), args[1:]...)
		}
	case op.Missing:
		return e
	case op.If:
		return d.choose(args[0], func(branch int) *ast.Expr { return d.distribution(args[branch]) })
	case op.Item:
		return d.distribution(d.item(e))
	case op.Convolve, op.Excess:
		return d.pool.Map(e, d.distribution)
	case op.Given:
		return d.pool.Make(op.Given, 0, d.distribution(args[0]), d.argument(args[1]))
	case op.Scale:
		factor := d.argument(args[0])
		d.requireAtLeastZero(factor, "a distribution cannot have a negative scale", nameOr(factor, "the factor"), e)
		return d.pool.Make(op.Scale, 0, factor, d.distribution(args[1]))
	case op.Mix:
		mix := d.pool.Make(op.Mix, e.N(), d.mapList(args[0], d.distribution), d.mapList(args[1], d.argument))
		d.requireMixture(mix)
		return mix
	case op.Family:
		literal := d.pool.Map(e, d.argument)
		d.requireValid(literal)
		return literal
	}
	return d.distribution(d.pool.Make(op.Family, int(family.Det), e))
}

func (d *Deriver) argument(e *ast.Expr) *ast.Expr {
	if e.Uses(d.t) {
		d.fail(d.errorf("the argument of a distribution depends on a transform's variable").
			WithHint("Write that transform out as a formula."))
	}
	if isList(e) {
		return d.mapList(e, d.argument)
	}
	v := d.value(e)
	if d.guard == nil {
		d.defined(v)
	}
	return v
}

// built returns the distribution that a member is built as.
func (d *Deriver) built(ref *ast.Expr, args ...*ast.Expr) *ast.Expr {
	done := d.reading(d.derivedCall(ref, args), ref.Decl())
	body := d.distribution(d.body(ref, args...))
	done()
	return body
}

// within calls f on the distribution that a member is built as.
func within[T any](d *Deriver, ref *ast.Expr, f func(body *ast.Expr) T) T {
	done := d.reading(ref, ref.Decl())
	result := f(d.distribution(d.body(ref)))
	done()
	return result
}

// isBuilt reports whether x is a name for a distribution built from others.
func isBuilt(x *ast.Expr) bool {
	decl := x.Decl()
	return decl != nil && decl.Kind != op.RandomParam && decl.Body != nil && len(decl.Args) == 0
}

// isDefined reports whether x is given by its transform or generating function.
func isDefined(x *ast.Expr) bool {
	return x.Op() == op.Ref && x.Decl().Body != nil && len(x.Decl().Args) > 0
}

// around returns the series of a derived distribution's transform at point - t.
func (d *Deriver) around(x, point *ast.Expr) *series {
	if isDefined(x) && x.Decl().Kind == op.Dist {
		return d.definedAt(x, point)
	}
	key := pointed{x, d.pool.Make(op.List, 0, point)} // apart from a count's generating function
	if d.expansions[key] == nil {
		f := d.transformAt(x, point)
		d.expansions[key] = f
	}
	return d.expansions[key]
}

func (d *Deriver) transformAt(x, point *ast.Expr) *series {
	args, s := x.Args(), d.pool.Sub(point, d.t)
	var f *series
	switch {
	case x.Op() == op.Missing:
		d.fail(d.errorf("a distribution has no value"))
	case isBuilt(x) && d.general != nil && symbolic(x):
		f = d.general.builtAt(x, point)
	case isBuilt(x):
		f = within(d, x, func(body *ast.Expr) *series { return d.around(body, point) })
	case isDefined(x):
		f = d.expand(d.pool.Make(op.Call, 0, x, d.pool.Make(op.Exp, 0, d.pool.Neg(s))))
	case x.Op() == op.Convolve:
		f = d.around(args[0], point)
		for _, part := range args[1:] {
			f = d.times(f, d.around(part, point))
		}
	case x.Op() == op.Excess && point == d.zero:
		whole := d.around(args[0], point)
		f = d.termwise(d.shifted(whole, -1), func(c *ast.Expr) *ast.Expr { return d.pool.Div(c, d.at(whole, 1)) })
	default:
		f = stream(func(j int) *ast.Expr {
			if point == d.zero {
				return d.moment(x, j)
			}
			return d.signed(j, d.transform(x, slices.Repeat([]*ast.Expr{point}, j+1)))
		})
	}
	named := stream(func(j int) *ast.Expr {
		if j == 0 && point == d.zero {
			return d.one
		}
		return d.at(f, j)
	})
	if x.Op() == op.Ref && x.Decl().Body != nil && x.Decl().Kind != op.RandomParam {
		named.name = func(j int, c *ast.Expr) *ast.Expr {
			label, sign := d.transformLabel(x, point, j)
			if c = d.signed(sign, d.names.name(d.signed(sign, c), label)); isDefined(x) && sign == 0 && j > 1 {
				d.requireNotNegative(x.Decl(), label, c)
			}
			return c
		}
	}
	return named
}

// linearIn returns a measure that is linear in the distribution, of a Mix or an
// If, from that of its parts. For any other distribution it returns nil.
func (d *Deriver) linearIn(x *ast.Expr, measure func(part *ast.Expr) *ast.Expr) *ast.Expr {
	args := x.Args()
	switch x.Op() {
	case op.If:
		return d.choose(args[0], func(branch int) *ast.Expr { return measure(args[branch]) })
	case op.Mix:
		sum := d.sumOver(args[0], args[1], func(part, weight *ast.Expr) *ast.Expr {
			if weight == d.zero {
				return weight
			}
			return d.pool.Mul(weight, measure(part))
		})
		if x.N() == 1 {
			return d.pool.Div(sum, d.sumOf(args[1]))
		}
		return sum
	}
	return nil
}

func (d *Deriver) sumOf(list *ast.Expr) *ast.Expr {
	return d.names.intern(d.sumOver(list, list, func(a, _ *ast.Expr) *ast.Expr { return a }))
}

// generating writes E[z^X] in terms of the generating functions of X's parts.
func (d *Deriver) generating(x, z *ast.Expr) *ast.Expr {
	of := func(part *ast.Expr) *ast.Expr { return d.generating(part, z) }
	args := x.Args()
	switch {
	case isBuilt(x):
		return within(d, x, of)
	case isDefined(x) && x.Decl().Kind == op.Count:
		return d.pool.Make(op.Call, 0, x, z)
	case x.Op() == op.Convolve:
		return d.pool.Mul(d.pool.Map(d.pool.Make(op.List, 0, args...), of).Args()...)
	case x.Op() == op.Scale:
		return d.generating(args[1], d.pool.Pow(z, args[0]))
	case x.Op() == op.Mix || x.Op() == op.If:
		return d.linearIn(x, of)
	case isFamily(x, family.Det):
		return d.pool.Pow(z, args[0])
	case isFamily(x, family.Discrete):
		return d.sumOver(args[0], args[1], func(v, p *ast.Expr) *ast.Expr { return d.pool.Mul(p, d.pool.Pow(z, v)) })
	}
	return d.pool.Make(op.Transform, 0, x, d.pool.Neg(d.pool.Make(op.Log, 0, z)))
}

func isFamily(x *ast.Expr, id family.ID) bool { return x.Op() == op.Family && family.ID(x.N()) == id }
