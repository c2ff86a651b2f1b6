package parse

import (
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/op"
)

// querySource is the name of a query in messages.
const querySource = "query"

// freeIndices are the undeclared names of a query. Each is a mistake unless it
// stands as an index somewhere, which gives it a range.
type freeIndices struct {
	uses    []operator
	indices []ast.Index
}

func (f *freeIndices) use(v *ast.Expr, pos diag.Pos) *ast.Expr {
	f.uses = append(f.uses, operator{v.Text(), pos})
	return v
}

func (f *freeIndices) find(v *ast.Expr) int {
	return slices.IndexFunc(f.indices, func(index ast.Index) bool { return index.Var == v })
}

func (c *checker) query(n *node, text string, check func(*checker, *node) *ast.Expr) ast.Query {
	defer c.enter()()
	c.free = &freeIndices{}
	e := check(c, n)
	for _, use := range c.free.uses {
		if c.free.find(c.Var(use.text)) < 0 {
			c.unknown(use.text, use.pos)
		}
	}
	return ast.Query{Text: text, Indices: c.free.indices, Expr: e, Pos: n.pos}
}

// result checks what can be reported: a number or a distribution.
func (c *checker) result(n *node) *ast.Expr {
	v := c.value(n)
	if v.typ == distributionType {
		return v.expr
	}
	return c.convert(v, numberType, n.pos)
}

// rangeOver gives a free index the range of a family's index. In several
// families, it keeps the values that all of them have.
func (c *checker) rangeOver(v *ast.Expr, index ast.Index) {
	f := c.free
	at := f.find(v)
	earlier := f.indices
	if at >= 0 {
		earlier = earlier[:at]
	}
	for _, used := range slices.Concat(index.Low.Free(), index.High.Free()) {
		if _, bound := c.local(used.Text()); bound || !slices.ContainsFunc(earlier, func(e ast.Index) bool { return e.Var == used }) {
			return
		}
	}
	if index.Var = v; at < 0 {
		f.indices = append(f.indices, index)
		return
	}
	known := &f.indices[at]
	known.Low, known.High = c.extreme(op.Max, known.Low, index.Low), c.extreme(op.Min, known.High, index.High)
}

// extreme returns the Min or Max of two bounds, which is one of them if they differ by a number.
func (c *checker) extreme(o op.Op, a, b *ast.Expr) *ast.Expr {
	switch gap := c.Sub(a, b).Rat(); {
	case gap == nil:
		return c.Make(o, 0, a, b)
	case (gap.Sign() > 0) == (o == op.Max):
		return a
	}
	return b
}

// implicitSubscripts returns the indices of a family that a query names without
// any, or nil if a bound variable would capture one.
func (c *checker) implicitSubscripts(d *ast.Decl, pos diag.Pos) []*node {
	var subscripts []*node
	for _, index := range d.Indices {
		name := index.Var.Text()
		if _, bound := c.local(name); bound {
			return nil
		}
		if c.declared(name) || usage(name) != "" || misplacedHint(name) != "" || slices.Contains(c.classNames(), name) || name == "any" || name == "inf" {
			name = c.fresh("kijlm").Text()
		}
		subscripts = append(subscripts, &node{kind: nameNode, pos: pos, text: name})
	}
	return subscripts
}
