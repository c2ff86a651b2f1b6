package parse

import (
	"math"
	"math/big"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/limit"
	"github.com/lst-compiler/lstc/internal/op"
)

// foldingSteps bounds the work on constants. Past it they count as unknown, and
// their mistakes are left for derivation to find.
const foldingSteps = 400_000

// constants is the state of working out what is known when compiling.
type constants struct {
	folded      map[*ast.Expr]*ast.Expr
	spent, deep int
}

// whole checks a whole number that must be known when compiling.
func (c *checker) whole(n *node, role string) *ast.Expr {
	defer c.apart()()
	e := c.number(n)
	if e.Op() == op.Var || e.Op() == op.Num && e.Rat().IsInt() {
		return e
	}
	c.later(func() {
		if d := c.firstVarying(e); d != nil {
			c.fail(n.pos, "%s must be known when compiling, but this depends on %s", role, d.Name).
				WithHint("Use only numbers, indices and names declared with const.")
		} else if r := c.constant(e); r != nil && !r.IsInt() || e.Op() == op.Inf {
			c.fail(n.pos, "%s must be a whole number, but this is %s", role, brief(c.fold(e))).WithHint("Write a whole number, or round with floor(x).")
		}
	})
	return e
}

// firstVarying returns a param or a distribution that e depends on, or nil.
func (c *checker) firstVarying(e *ast.Expr) *ast.Decl {
	if d := e.Decl(); d != nil && d.Kind != op.Const {
		if d.Kind != op.Let || c.ownedByQueue(d) {
			return d
		}
		c.define(d)
		if _, known := c.varying[d]; !known && d.Body != nil {
			c.varying[d] = nil
			c.varying[d] = c.firstVarying(d.Body)
		}
		if c.varying[d] != nil {
			return c.varying[d]
		}
	}
	for _, a := range e.Args() {
		if d := c.firstVarying(a); d != nil {
			return d
		}
	}
	return nil
}

// constant returns the value of e if the consts decide it, and otherwise nil.
func (c *checker) constant(e *ast.Expr) *big.Rat {
	if len(e.Free()) > 0 {
		return nil
	}
	return c.fold(e).Rat()
}

// length returns the number of values in low..high, or -1 if that is not known.
func (c *checker) length(low, high *ast.Expr) int {
	a, b := c.constant(low), c.constant(high)
	if a == nil || b == nil || !a.IsInt() || !b.IsInt() {
		return -1
	}
	gap, _ := new(big.Rat).Sub(b, a).Float64()
	return int(max(0, min(gap+1, math.MaxInt32)))
}

// fold puts the values of consts and lets into e, as far as that gives numbers.
func (c *checker) fold(e *ast.Expr) *ast.Expr {
	if e.Op() == op.Num || len(e.Free()) > 0 || c.spent > foldingSteps || c.deep > limit.CallDepth {
		return e
	}
	if c.folded[e] == nil {
		c.spent, c.deep, c.folded[e] = c.spent+1, c.deep+1, e
		if folded := c.foldNode(e); !oversized(folded) {
			c.folded[e] = folded
		}
		c.deep--
	}
	return c.folded[e]
}

func (c *checker) foldNode(e *ast.Expr) *ast.Expr {
	switch args := e.Args(); e.Op() {
	case op.Ref:
		return c.foldReference(e)
	case op.If:
		switch c.fold(args[0]).Op() {
		case op.True:
			return c.fold(args[1])
		case op.False:
			return c.fold(args[2])
		}
		return e
	case op.Item:
		if item := c.Make(op.Item, 0, c.listOf(args[0]), c.fold(args[1])); item.Op() != op.Item {
			return c.fold(item)
		}
		return e
	case op.Sum, op.Prod:
		return c.foldSeries(e)
	case op.List, op.Each, op.Call:
		return e
	}
	return c.Map(e, c.fold)
}

func (c *checker) foldReference(ref *ast.Expr) *ast.Expr {
	d := ref.Decl()
	if d.Kind != op.Const && d.Kind != op.Let || d.Body == nil || d.Args != nil || c.ownedByQueue(d) {
		return ref
	}
	values := map[*ast.Expr]*ast.Expr{}
	for i, a := range ref.Args() {
		if values[d.Indices[i].Var] = c.fold(a); c.fold(a).Op() != op.Num {
			return ref
		}
	}
	if value := c.fold(c.Substitute(d.Body, values)); value.Op() == op.Num || value.Op() == op.List || value.Op() == op.Each {
		return value
	}
	return ref
}

// listOf returns a list with its items written out, if its length is known.
func (c *checker) listOf(e *ast.Expr) *ast.Expr {
	if e = c.fold(e); e.Op() != op.Each {
		return e
	}
	if terms, ok := c.terms(e); ok {
		return c.Make(op.List, 0, terms...)
	}
	return e
}

func (c *checker) foldSeries(e *ast.Expr) *ast.Expr {
	terms, ok := c.terms(e)
	apply := c.Add
	if e.Op() == op.Prod {
		apply = c.Mul
	}
	total := apply()
	for _, term := range terms {
		if total = apply(total, c.fold(term)); total.Op() != op.Num || oversized(total) {
			return e
		}
	}
	if !ok {
		return e
	}
	return total
}

// terms returns the body of a sum, a product or a list at each value of its variable.
func (c *checker) terms(e *ast.Expr) (terms []*ast.Expr, ok bool) {
	args := e.Args()
	count := c.length(args[1], args[2])
	if count < 0 || count > min(limit.Terms, foldingSteps-c.spent) {
		return nil, false
	}
	c.spent += count
	for i := range count {
		terms = append(terms, c.with(args[3], args[0], c.Add(c.fold(args[1]), c.Int(i))))
	}
	return terms, true
}

// members calls visit with values for the indices, until it returns false or a
// range is not known. The map is reused.
func (c *checker) members(indices []ast.Index, values map[*ast.Expr]*ast.Expr, visit func() bool) bool {
	if len(indices) == 0 {
		return visit()
	}
	low, high := c.Substitute(indices[0].Low, values), c.Substitute(indices[0].High, values)
	count := c.length(low, high)
	for i := range count {
		values[indices[0].Var] = c.Add(c.fold(low), c.Int(i))
		if c.spent++; c.spent > foldingSteps || !c.members(indices[1:], values, visit) {
			return false
		}
	}
	return count >= 0
}
