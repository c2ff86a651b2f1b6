package soap

import (
	"math"
	"slices"
)

// A form is a smooth function of age and size, which is what a rank becomes once
// its branches are decided: base + age*a + size*y + terms. A form that does not
// use the age is a curve over the sizes. Its linear part is kept apart, so that
// linear pieces cancel and cross exactly.
type form struct {
	base, age, size num
	terms           []term
	origin          *origin
}

type term struct {
	weight num
	node   *node
}

// A node is a function that is not linear.
type node struct {
	kind    nodeKind
	args    []form
	powers  []num  // of a product; only a positive base has a negative or fractional one
	piece   *piece // of an index or its slope
	usesAge bool
	sized   bool
}

type nodeKind uint8

const (
	productNode nodeKind = iota
	expNode
	logNode
	indexNode
	slopeNode
	rootNode // the age between args[1] and args[2] at which args[0] is 0
	unknownNode
)

// An origin says that a value is that of a strictly monotone function of age.
// Values that round to the same number, as they do near an asymptote, are still
// ordered by their ages.
type origin struct {
	of        form
	age       form
	direction int
}

func constant(c num) form { return form{base: c} }

func (f *form) linear() bool { return len(f.terms) == 0 }

func (f *form) isConstant() bool { return f.linear() && f.age.v == 0 && f.size.v == 0 }

func (f *form) bendsWithAge() bool {
	return slices.ContainsFunc(f.terms, func(t term) bool { return t.node.usesAge })
}

func (f *form) usesAge() bool { return f.age.v != 0 || f.bendsWithAge() }

func (f *form) sized() bool {
	return f.size.v != 0 || slices.ContainsFunc(f.terms, func(t term) bool { return t.node.sized })
}

// single returns f's one term, if it has nothing else.
func (f *form) single() (term, bool) {
	if len(f.terms) != 1 || f.base.v != 0 || f.age.v != 0 || f.size.v != 0 {
		return term{}, false
	}
	return f.terms[0], true
}

func sameNumber(a, b num) bool { return a.compare(b) == 0 }

func sameForm(f, g form) bool {
	return sameNumber(f.base, g.base) && sameNumber(f.age, g.age) && sameNumber(f.size, g.size) &&
		slices.EqualFunc(f.terms, g.terms, func(a, b term) bool {
			return sameNumber(a.weight, b.weight) && sameNode(a.node, b.node)
		})
}

func sameNode(a, b *node) bool {
	return a == b || a.kind == b.kind && a.piece == b.piece &&
		slices.EqualFunc(a.args, b.args, sameForm) && slices.EqualFunc(a.powers, b.powers, sameNumber)
}

func (f form) scaled(c num) form {
	if c.isZero() {
		return form{}
	}
	g := form{base: c.mul(f.base), age: c.mul(f.age), size: c.mul(f.size)}
	for _, t := range f.terms {
		g.terms = append(g.terms, term{c.mul(t.weight), t.node})
	}
	return g
}

func (f form) plus(g form) form {
	sum := form{
		base:  f.base.add(g.base).snapped(),
		age:   f.age.add(g.age).snapped(),
		size:  f.size.add(g.size).snapped(),
		terms: slices.Clone(f.terms),
	}
	for _, t := range g.terms {
		i := slices.IndexFunc(sum.terms, func(u term) bool { return sameNode(t.node, u.node) })
		if i < 0 {
			sum.terms = append(sum.terms, t)
		} else if sum.terms[i].weight = sum.terms[i].weight.add(t.weight); sum.terms[i].weight.sign() == 0 {
			sum.terms = slices.Delete(sum.terms, i, i+1)
		}
	}
	return sum
}

func (f form) minus(g form) form { return f.plus(g.scaled(whole(-1))) }

func (f form) times(g form) form { return product([]form{f, g}, []num{whole(1), whole(1)}) }

// power needs a positive f, unless p is a whole number that is not negative.
func (f form) power(p num) form { return product([]form{f}, []num{p}) }

// product multiplies powers, and merges those of one base.
func product(bases []form, powers []num) form {
	p := factors{weight: whole(1)}
	for i, base := range bases {
		p.include(base, powers[i])
	}
	switch {
	case p.zero && p.weight.infinite():
		return constant(num{v: math.NaN()})
	case p.zero:
		return form{}
	case len(p.bases) == 0:
		return constant(p.weight)
	case len(p.bases) == 1 && sameNumber(p.powers[0], whole(1)):
		return p.bases[0].scaled(p.weight)
	}
	return node{kind: productNode, args: p.bases, powers: p.powers}.form().scaled(p.weight)
}

type factors struct {
	weight num
	zero   bool
	bases  []form
	powers []num
}

func (p *factors) include(base form, power num) {
	t, single := base.single()
	i := slices.IndexFunc(p.bases, func(b form) bool { return sameForm(b, base) })
	switch {
	case power.sign() == 0:
	case base.isConstant():
		if value := base.base.pow(power); value.isZero() {
			p.zero = true
		} else {
			p.weight = p.weight.mul(value)
		}
	case single && t.node.kind == productNode && sameNumber(power, whole(1)):
		p.weight = p.weight.mul(t.weight)
		for j, inner := range t.node.args {
			p.include(inner, t.node.powers[j])
		}
	case i < 0:
		p.bases, p.powers = append(p.bases, base), append(p.powers, power)
	default:
		if p.powers[i] = p.powers[i].add(power); p.powers[i].sign() == 0 {
			p.bases, p.powers = slices.Delete(p.bases, i, i+1), slices.Delete(p.powers, i, i+1)
		}
	}
}

func apply(kind nodeKind, x form) form { return node{kind: kind, args: []form{x}}.form() }

// form returns the node as a form, which is a constant if its arguments are.
func (n node) form() form {
	n.usesAge, n.sized = false, false
	for i := range n.args {
		n.usesAge = n.usesAge || n.kind != rootNode && n.args[i].usesAge()
		n.sized = n.sized || n.args[i].sized()
	}
	if n.usesAge || n.sized {
		return form{terms: []term{{whole(1), &n}}}
	}
	f := constant(n.value(num{}, num{}))
	if n.kind == indexNode {
		f.origin = &origin{n.piece.of(form{age: whole(1)}), n.args[0], n.piece.direction}
	}
	return f
}

// at returns the curve that f follows along an age that depends on the size.
func (f form) at(age form) form {
	g := form{base: f.base, size: f.size}.plus(age.scaled(f.age))
	for _, t := range f.terms {
		g = g.plus(t.node.at(age).scaled(t.weight))
	}
	return g
}

func (n *node) at(age form) form {
	if !n.usesAge {
		return form{terms: []term{{whole(1), n}}}
	}
	m := *n
	m.args = make([]form, len(n.args))
	for i, arg := range n.args {
		m.args[i] = arg.at(age)
	}
	if n.kind == productNode {
		return product(m.args, m.powers)
	}
	return m.form()
}

func (f *form) value(age, size num) num {
	v := f.base
	if f.age.v != 0 {
		v = v.add(f.age.mul(age))
	}
	if f.size.v != 0 {
		v = v.add(f.size.mul(size))
	}
	for _, t := range f.terms {
		v = v.add(t.weight.mul(t.node.value(age, size)))
	}
	return v
}

// of returns the value of a curve.
func (f *form) of(size num) num { return f.value(num{}, size) }

// fixed returns the value of a curve as a constant that keeps its origin.
func (f *form) fixed(size num) form {
	g := constant(f.of(size))
	if o := f.origin; o != nil {
		g.origin = &origin{o.of, constant(o.age.of(size)), o.direction}
	}
	return g
}

func (n *node) value(age, size num) num {
	switch n.kind {
	case productNode:
		v := whole(1)
		for i := range n.args {
			factor := n.args[i].value(age, size).pow(n.powers[i])
			if factor.infinite() && v.sign() == 0 || v.infinite() && factor.sign() == 0 {
				return num{v: math.NaN()}
			}
			v = v.mul(factor)
		}
		return v
	case expNode:
		return n.args[0].value(age, size).exp()
	case logNode:
		return n.args[0].value(age, size).log()
	case indexNode:
		return n.piece.value(n.args[0].value(age, size).v)
	case slopeNode:
		return n.piece.slopeAt(n.args[0].value(age, size).v)
	case rootNode:
		gap := func(a float64) num { return n.args[0].value(num{v: a}, size) }
		return solve(gap, n.args[1].of(size).v, n.args[2].of(size).v)
	}
	return num{v: math.NaN()}
}
