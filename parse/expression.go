package parse

import (
	"slices"
	"strings"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/limit"
	"github.com/lst-compiler/lstc/internal/op"
	"github.com/lst-compiler/lstc/internal/precedence"
)

// expression is value, but allows `any`.
func (c *checker) expression(n *node) value {
	switch n.kind {
	case numberNode:
		return c.literal(n)
	case stringNode:
		return value{expr: c.Text(n.text), typ: textType}
	case nameNode:
		return c.name(n)
	case prefixNode:
		return c.prefix(n)
	case infixNode:
		return c.infix(n)
	case ifNode:
		return c.choice(n)
	case givenNode:
		return c.conditioned(n, c.value)
	case groupNode:
		return c.group(n)
	case listNode:
		return c.list(n)
	case indexNode:
		return c.explainingHidden(n, c.index)
	case callNode:
		return c.explainingHidden(n, c.call)
	}
	return c.invalid()
}

// extras are what brackets may hold in some places only.
type extras uint8

const (
	withRelations extras = 1 << iota
	withLabels
	withBinders
)

// holdsOnly reports whether the brackets n hold no extras but those allowed.
func (c *checker) holdsOnly(n *node, allowed extras) bool {
	before := len(c.mistakes)
	for _, a := range n.args {
		if a.relation.text != "" && allowed&withRelations == 0 {
			c.fail(a.relation.pos, "%s has nothing on its left", a.relation.text).
				WithHint("Only the index of a family can start with it, as in lambda[<k].")
		}
		if a.label.text != "" && allowed&withLabels == 0 {
			c.fail(a.label.pos, "an argument cannot be named here").WithHint("Remove `%s:`. A range reads 1..n.", a.label.text)
		}
	}
	if n.binders != nil && (allowed&withBinders == 0 || len(n.args) != 1) {
		c.fail(n.binders[0].pos, "a for cannot stand here").
			WithHint("It follows one expression in sum(...), prod(...), E[...] or a list: [x[i] for i in 1..n].")
	}
	return len(c.mistakes) == before
}

func (c *checker) group(n *node) value {
	switch {
	case !c.holdsOnly(n, 0):
		return c.invalid()
	case len(n.args) == 0:
		return c.refuse(n.pos, "Put a value in them.", "these brackets are empty")
	case len(n.args) > 1:
		return c.refuse(n.pos, "Write a list in square brackets, and a decimal with a point.", "only a whole rank can be a tuple")
	}
	return c.expression(n.args[0])
}

func (c *checker) prefix(n *node) value {
	switch n.text {
	case "not":
		return condition(c.Make(op.Not, 0, c.condition(n.args[0])))
	case "-":
		return number(c.Neg(c.number(n.args[0])))
	}
	return number(c.number(n.args[0]))
}

func (c *checker) infix(n *node) value {
	switch n.level() {
	case precedence.Sum:
		return c.sum(n)
	case precedence.Product:
		return c.product(n)
	case precedence.Power:
		return number(c.power(c.number(n.args[0]), c.number(n.args[1]), n.operators[0].pos))
	case precedence.Compare:
		return c.comparison(n)
	}
	defer c.enter()()
	logic, e := op.And, c.condition(n.args[0])
	if n.level() == precedence.Or {
		logic = op.Or
	}
	c.guarded = true
	for _, a := range n.args[1:] {
		e = c.Make(logic, 0, e, c.condition(a))
	}
	return condition(e)
}

func (c *checker) comparison(n *node) value {
	if len(n.args) > 2 {
		return c.refuse(n.operators[1].pos, "Join two of them with and: a < b and b < c", "comparisons do not chain")
	}
	a, b := c.number(n.args[0]), c.number(n.args[1])
	switch n.operators[0].text {
	case "<":
		return condition(c.Make(op.Less, 0, a, b))
	case "<=":
		return condition(c.Make(op.LessEq, 0, a, b))
	case ">":
		return condition(c.Make(op.Less, 0, b, a))
	case ">=":
		return condition(c.Make(op.LessEq, 0, b, a))
	case "==":
		return condition(c.Make(op.Equal, 0, a, b))
	}
	return condition(c.Make(op.Not, 0, c.Make(op.Equal, 0, a, b)))
}

func (c *checker) choice(n *node) value {
	defer c.enter()()
	test := c.condition(n.args[0])
	c.guarded = true
	branches, v := c.unify(n.args[1:])
	switch {
	case v.base == textBase:
		return c.refuse(n.pos, "Choose between two whole distributions instead.", "an if cannot choose a text")
	case v.typ == conditionType:
		then := c.Make(op.And, 0, test, branches[0])
		return condition(c.Make(op.Or, 0, then, c.Make(op.And, 0, c.Make(op.Not, 0, test), branches[1])))
	}
	v.expr = c.Make(op.If, 0, test, branches[0], branches[1])
	return v
}

func (c *checker) list(n *node) value {
	defer c.apart()()
	if !c.holdsOnly(n, withBinders) {
		return c.invalid()
	}
	var v value
	switch len(n.binders) {
	case 0:
		var items []*ast.Expr
		if items, v = c.unify(n.args); len(items) == 0 {
			v.typ = numberType
		}
		v.expr = c.Make(op.List, 0, items...)
	case 1:
		index := c.bindRange(n.binders[0])
		v = c.expression(n.args[0])
		v.expr = c.Make(op.Each, 0, index.Var, index.Low, index.High, v.expr)
	default:
		return c.refuse(n.binders[1].pos, "Nest two lists: [[e for j in 1..n] for i in 1..n]", "a list takes one for")
	}
	if v.base == conditionBase || v.base == textBase {
		return c.refuse(n.pos, "Put numbers or distributions in it.", "a list cannot hold %s", v.typ)
	}
	v.typ = v.typ.list()
	return v
}

// listArgument is value, but reads a family with one index as the list of its members.
func (c *checker) listArgument(n *node) value {
	d := c.declOf(n)
	if d == nil || len(d.Indices) != 1 || d.Kind == op.Let && d.Args != nil || !c.defineRanges(d) {
		return c.value(n)
	}
	index := d.Indices[0]
	i := c.fresh(indexLetters, index.Low, index.High)
	members := c.Make(op.Each, 0, i, index.Low, index.High, c.place(c.Ref(d, i), n.pos))
	return value{expr: members, typ: c.resultType(d).list()}
}

// bindRange brings the variable of a sum, a product or a list into scope.
func (c *checker) bindRange(b binding) ast.Index {
	index := c.bindIndex(b)
	c.later(func() {
		if count := c.length(index.Low, index.High); count > limit.Terms {
			c.fail(b.pos, "this range has more terms than the limit of %d", limit.Terms).WithHint("Use a shorter range, or a closed form.")
		}
	})
	return index
}

func (c *checker) bindIndex(b binding) ast.Index {
	index := ast.Index{Low: c.invalid().expr, High: c.invalid().expr}
	if b.drawn != nil {
		c.fail(b.pos, "only E[...] can draw %s from a distribution", b.name).WithHint("Give it a range: for %s in 1..n", b.name)
	} else {
		index.Low, index.High = c.whole(b.low, "the end of a range"), c.whole(b.high, "the end of a range")
	}
	index.Var, c.guarded = c.bind(b.name, numberType), true
	return index
}

// series checks sum(...) or prod(...).
func (c *checker) series(n *node, o op.Op) value {
	if !c.holdsOnly(n, withBinders) {
		return c.invalid()
	}
	if name := n.target.text; n.binders == nil {
		return c.refuse(n.pos, "Write "+name+"(x[i] for i in 1..n).", "%s needs a range", name)
	}
	defer c.enter()()
	var indices []ast.Index
	for _, b := range n.binders {
		indices = append(indices, c.bindRange(b))
	}
	v := c.value(n.args[0])
	if v.typ == distributionType && c.draws == nil {
		return c.refuse(n.args[0].pos, "For an independent sum, multiply the transforms: dist X(s) = prod(S[i](s) for i in 1..n)",
			"%s takes numbers, but this is a distribution", n.target.text)
	}
	e := c.convert(v, numberType, n.args[0].pos)
	c.draws.repeat(e)
	for _, index := range slices.Backward(indices) {
		e = c.over(o, index, e)
	}
	return number(e)
}

const (
	indexLetters = "ijlm"
	unnamed      = "<" // starts the variable of lambda[<k] until it has a name
)

// over returns a sum or a product. A sum of a family's members has one name for
// its variable, however it is written, since lambda[<k] shows none.
func (c *checker) over(o op.Op, index ast.Index, body *ast.Expr) *ast.Expr {
	if body.Op() == op.Undefined {
		return body
	}
	e := c.Make(o, 0, index.Var, index.Low, index.High, body)
	if e.Op() != op.Sum || body.Op() != op.Ref && !strings.HasPrefix(index.Var.Text(), unnamed) {
		return e
	}
	i := c.fresh(indexLetters, e)
	return c.Make(o, 0, i, index.Low, index.High, c.with(body, index.Var, i))
}

func (c *checker) with(e, variable, value *ast.Expr) *ast.Expr {
	return c.Substitute(e, map[*ast.Expr]*ast.Expr{variable: value})
}
