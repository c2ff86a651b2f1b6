package parse

import (
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/limit"
	"github.com/lst-compiler/lstc/internal/op"
)

func (c *checker) call(n *node) value {
	if len(n.text) > limit.Order {
		return c.refuse(n.pos, "Ask for a lower order.", "this derivative is past the limit of order %d", limit.Order)
	}
	t := n.target
	if t.kind == nameNode && !c.declared(t.text) {
		return c.builtin(n)
	}
	if !c.holdsOnly(n, 0) {
		return c.invalid()
	}
	switch ref := c.callee(t); {
	case ref == nil:
		return c.transform(n)
	case ref.Op() == op.Ref:
		return c.apply(ref, n)
	}
	return c.invalid()
}

// callee returns a reference if n names a function or a count, and otherwise nil.
func (c *checker) callee(n *node) *ast.Expr {
	n = n.bare()
	name := n
	if n.kind == indexNode {
		name = n.target
	}
	switch d := c.declOf(name); {
	case d == nil || d.Kind != op.Count && (d.Kind != op.Let || d.Args == nil):
		return nil
	case n.kind == indexNode:
		return c.subscripted(d, n)
	default:
		return c.member(d, n, nil)
	}
}

// apply calls a function, or the generating function of a count.
func (c *checker) apply(ref *ast.Expr, n *node) value {
	d, primes := ref.Decl(), len(n.text)
	if wanted := max(1, len(d.Args)); len(n.args) != wanted {
		hint := "Write " + signature(d) + "."
		if d.Kind == op.Count {
			hint = "Write " + signature(d) + "(z) for its generating function."
		}
		return c.refuse(n.pos, hint, "%s takes %s, but has %d here", d.Name, counted(wanted, "argument", "arguments"), len(n.args))
	}
	if primes > 0 && (len(n.args) > 1 || d.Kind == op.Let && c.resultType(d).depth > 0) {
		return c.refuse(n.pos, "Name a function from one number to one number, and put the primes on that.", "%s cannot take primes", d.Name)
	}
	args := []*ast.Expr{ref}
	for i, a := range n.args {
		args = append(args, c.argument(d, i, a, primes > 0))
	}
	if slices.Contains(args, c.invalid().expr) || c.resultType(d) == (typ{}) {
		return c.invalid()
	}
	return value{expr: c.place(c.Make(op.Call, primes, args...), n.pos), typ: typ{numberBase, c.resultType(d).depth}}
}

func (c *checker) argument(d *ast.Decl, position int, n *node, differentiated bool) *ast.Expr {
	if d.Kind == op.Count || differentiated {
		c.later(func() {
			if c.argumentDepth(d, position) > 0 {
				c.fail(n.pos, "%s takes a list, and so cannot take primes", d.Name).WithHint("Name a function of one number, and put the primes on that.")
			}
		})
		return c.number(n)
	}
	var v value
	if c.free != nil && c.argumentDepth(d, position) == 0 {
		v = c.value(n)
	} else {
		v = c.listArgument(n)
	}
	if v.typ == argumentType {
		return v.expr
	}
	e := c.convert(v, typ{numberBase, v.depth}, n.pos)
	c.later(func() {
		if depth := c.argumentDepth(d, position); depth != anyDepth {
			c.convert(value{expr: e, typ: typ{numberBase, v.depth}}, typ{numberBase, depth}, n.pos)
		}
	})
	return e
}

// transform checks A(x), or a derivative of it.
func (c *checker) transform(n *node) value {
	leave := c.apart()
	target := c.value(n.target)
	leave()
	switch {
	case target.isInvalid():
		return target
	case target.typ != distributionType:
		return c.refuse(n.pos, "For a product, write * before the bracket. An index takes square brackets.",
			"%s is %s, and takes no arguments", brief(target.expr), target.typ)
	case len(n.args) != 1:
		return c.refuse(n.pos, "Write "+brief(target.expr)+"(s).", "a transform takes 1 argument, but has %d here", len(n.args))
	case isCount(target.expr):
		return c.refuse(n.pos, "Declare it as a count, and call that: count M ~ "+brief(target.expr), "only a named count has a generating function")
	}
	args := append([]*ast.Expr{target.expr}, slices.Repeat([]*ast.Expr{c.number(n.args[0])}, len(n.text)+1)...)
	return c.measured(op.Transform, n, args...)
}

// isCount reports whether a distribution is built from counts alone.
func isCount(e *ast.Expr) bool {
	switch e.Op() {
	case op.Ref:
		return e.Decl().Kind == op.Count
	case op.Convolve:
		return !slices.ContainsFunc(e.Args(), func(part *ast.Expr) bool { return !isCount(part) })
	case op.Scale:
		return isCount(e.Args()[1])
	case op.If:
		return isCount(e.Args()[1]) || isCount(e.Args()[2])
	}
	return false
}

// measured returns a number made from args, unless one of them is invalid.
func (c *checker) measured(o op.Op, n *node, args ...*ast.Expr) value {
	if slices.Contains(args, c.invalid().expr) {
		return c.invalid()
	}
	return number(c.place(c.Make(o, 0, args...), n.pos))
}
