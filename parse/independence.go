package parse

import (
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/op"
)

func (c *checker) refuseDifference(pos diag.Pos, a, b *ast.Expr) value {
	return c.refuse(pos, "For the difference of their means, write E["+brief(a)+"] - E["+brief(b)+"].",
		"subtracting %s from %s needs their joint distribution, and they may not be independent", brief(b), brief(a))
}

// requireIndependent refuses parts among which are two of the queue's own variables.
func (c *checker) requireIndependent(parts []*ast.Expr, pos diag.Pos) {
	if c.model.Queue == nil {
		return
	}
	c.later(func() {
		own := slices.DeleteFunc(slices.Clone(parts), func(e *ast.Expr) bool { return !c.comesFromQueue(e) })
		if len(own) > 1 {
			a, b := brief(own[0]), brief(own[1])
			c.fail(pos, "%s and %s come from one queue, so they are not independent", a, b).
				WithHint("Add their means, as in E[%s] + E[%s]. For independent copies, multiply their transforms.", a, b)
		}
	})
}

// comesFromQueue reports whether a distribution is one of the queue's own, or is built from one.
func (c *checker) comesFromQueue(e *ast.Expr) bool {
	switch e.Op() {
	case op.Convolve, op.Scale, op.Mix, op.Given, op.If, op.List, op.Each, op.Item:
		return slices.ContainsFunc(e.Args(), c.comesFromQueue)
	case op.Ref:
		d := e.Decl()
		if !d.Kind.Random() || c.ownedByQueue(d) {
			return d.Kind.Random()
		}
		if _, known := c.fromQueue[d]; !known && d.Args == nil && d.Body != nil {
			c.fromQueue[d] = false
			c.fromQueue[d] = c.comesFromQueue(d.Body)
		}
		return c.fromQueue[d]
	}
	return false
}
