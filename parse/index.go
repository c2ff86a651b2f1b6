package parse

import (
	"fmt"
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/op"
)

func (c *checker) index(n *node) value {
	if t := n.target; t.kind == nameNode && !c.declared(t.text) {
		return c.measure(n)
	}
	if d := c.declOf(n.target); d != nil && (d.Indices != nil || c.resultType(d).depth == 0 && c.resultType(d) != typ{}) {
		return c.use(c.subscripted(d, n), n.pos)
	}
	defer c.apart()()
	list := c.value(n.target)
	if list.isInvalid() || !c.holdsOnly(n, 0) {
		return c.invalid()
	}
	if len(n.args) == 0 {
		return c.refuse(n.pos, "Put a position in the brackets, as in z[1].", "the index is missing")
	}
	for _, a := range n.args {
		if list.depth == 0 && list.typ != argumentType {
			return c.refuse(n.pos, "Only a family or a list takes an index. Write two indices as C[k, i].", "this is %s, which has no items", list.typ)
		}
		position := c.whole(a, "an index")
		if k, ok := position.Int(); ok && (k < 1 || list.expr.Op() == op.List && k > len(list.expr.Args())) {
			return c.refuse(a.pos, "Items are counted from 1.", "this list has no item %d", k)
		}
		list = value{expr: c.Make(op.Item, 0, list.expr, position), typ: list.item()}
	}
	return list
}

// subscripted returns d[...]: a member, or a sum of members.
func (c *checker) subscripted(d *ast.Decl, n *node) *ast.Expr {
	if !c.holdsOnly(n, withRelations) {
		return c.invalid().expr
	}
	if len(n.args) == 0 {
		return c.refuse(n.pos, "Write "+signature(d)+".", "the index is missing").expr
	}
	if q := c.model.Queue; q != nil && d == q.T && len(n.args) == 1 && n.args[0].isName("all") && n.args[0].relation.text == "" && !c.declared("all") {
		if q.All != nil {
			d = q.All
		}
		return c.place(c.Ref(d), n.pos)
	}
	return c.member(d, n, n.args)
}

func (c *checker) member(d *ast.Decl, n *node, subscripts []*node) *ast.Expr {
	defer c.apart()()
	if !c.defineRanges(d) {
		return c.refuse(n.pos, "Give the range in terms of other names.", "the range of %s depends on %[1]s itself, in a cycle", d.Name).expr
	}
	if subscripts == nil && d.Indices != nil && c.free != nil {
		subscripts = c.implicitSubscripts(d, n.pos)
	}
	switch {
	case len(subscripts) == len(d.Indices):
	case d.Indices == nil:
		return c.refuse(n.pos, "Remove the index, or declare a family: "+d.Name+"[k in 1..n]", "%s is not a family, and takes no index", d.Name).expr
	default:
		return c.refuse(n.pos, "Write "+signature(d)+".", "%s takes %s, but has %d here",
			d.Name, counted(len(d.Indices), "index", "indices"), len(subscripts)).expr
	}
	indices, values := make([]*ast.Expr, len(subscripts)), map[*ast.Expr]*ast.Expr{}
	var sums []ast.Index
	for i, s := range subscripts {
		index := d.Indices[i]
		index.Low, index.High = c.Substitute(index.Low, values), c.Substitute(index.High, values)
		if indices[i] = c.subscript(s, index); indices[i].Op() == op.Undefined {
			return indices[i]
		}
		if s.relation.text != "" {
			sums = append(sums, c.part(index, s.relation.text, indices[i], len(sums)))
			indices[i] = sums[len(sums)-1].Var
		} else {
			c.checkRange(d, index, indices[i], s.pos)
		}
		values[d.Indices[i].Var] = indices[i]
	}
	e := c.Ref(d, indices...)
	if sums != nil && (d.Args != nil || c.resultType(d).depth > 0 || d.Kind.Random()) {
		return c.refuse(n.pos, "Write the sum in full, as in sum(E[S[i]] for i in 1..k-1).", "only a family of numbers can be summed by its index").expr
	}
	for _, index := range slices.Backward(sums) {
		e = c.over(op.Sum, index, e)
	}
	if e.Op() == op.Sum {
		c.place(e.Args()[3], n.pos)
	}
	return c.place(e, n.pos)
}

func (c *checker) subscript(n *node, index ast.Index) *ast.Expr {
	if _, isLocal := c.local(n.text); n.kind == nameNode && !isLocal {
		if class := slices.Index(index.Names, n.text); class >= 0 {
			return c.Int(class + 1)
		}
		if !c.declared(n.text) && !slices.Contains(c.classNames(), n.text) {
			if index.Names != nil && (c.free == nil || len(n.text) > 2) {
				return c.refuse(n.pos, choiceHint(n.text, index.Names), "the queue has no class %s", n.text).expr
			}
			if c.free != nil && n.text != "all" {
				c.rangeOver(c.Var(n.text), index)
			}
		}
	}
	return c.whole(n, "an index")
}

// part returns the range of the members that stand in a relation to a bound. Its
// variable is one that no model can name.
func (c *checker) part(index ast.Index, relation string, bound *ast.Expr, serial int) ast.Index {
	index.Var = c.Var(fmt.Sprint(unnamed, serial))
	switch relation {
	case "<":
		index.High = c.Add(bound, c.Int(-1))
	case "<=":
		index.High = bound
	case ">":
		index.Low = c.Add(bound, c.Int(1))
	default:
		index.Low = bound
	}
	return index
}

// checkRange refuses an index that is surely outside its family. The file's own
// indices are left until they are needed once its sizes have been changed.
func (c *checker) checkRange(d *ast.Decl, index ast.Index, at *ast.Expr, pos diag.Pos) {
	if c.guarded {
		return
	}
	c.later(func() {
		if c.resized && pos.Source == c.model.Source {
			return
		}
		k, low, high := c.constant(at), c.constant(index.Low), c.constant(index.High)
		if k == nil || low == nil || high == nil || !k.IsInt() || low.Cmp(k) <= 0 && k.Cmp(high) <= 0 {
			return
		}
		c.fail(pos, "%s has no member at index %s", d.Name, brief(c.Num(k))).
			WithHint("Its index %s runs from %s to %s.", index.Var, brief(c.Num(low)), brief(c.Num(high)))
	})
}
