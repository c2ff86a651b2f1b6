package parse

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/op"
)

// declOf returns the declaration that n names, or nil.
func (c *checker) declOf(n *node) *ast.Decl {
	if _, isLocal := c.local(n.text); n.kind != nameNode || isLocal || c.spoiled[n.text] {
		return nil
	}
	return c.names[n.text]
}

func (c *checker) name(n *node) value {
	if v, ok := c.local(n.text); ok {
		return v
	}
	d := c.declOf(n)
	switch class := slices.Index(c.classNames(), n.text); {
	case c.spoiled[n.text]:
		return c.invalid()
	case n.text == "size" && c.draws != nil && c.isSOAP() && (d == nil || d.Kind.Random()):
		return number(c.draws.jobSize(c.Pool))
	case d != nil:
		return c.use(c.member(d, n, nil), n.pos)
	case class >= 0:
		return number(c.Int(class + 1))
	case n.text == "inf":
		return number(c.Make(op.Inf, 0))
	case n.text == "any":
		return value{expr: c.Make(op.Missing, 0), gap: &n.pos}
	case usage(n.text) != "":
		return c.refuse(n.pos, "Write "+usage(n.text)+".", "%s needs its arguments", n.text)
	case c.free != nil:
		return number(c.free.use(c.Var(n.text), n.pos))
	}
	return c.unknown(n.text, n.pos)
}

func (c *checker) unknown(name string, pos diag.Pos) value {
	hint := "Declare it, as in: param " + name + " = 1"
	if pos.Source != c.model.Source {
		hint = "The model has: " + c.someNames(func(*ast.Decl) bool { return true })
	}
	switch {
	case len(c.mistakes) > diag.Shown: // nobody will see the hint, and finding it is slow
	case misplacedHint(name) != "":
		hint = misplacedHint(name)
	case c.nearest(name) != "":
		hint = "Did you mean " + c.nearest(name) + "?"
	}
	return c.refuse(pos, hint, "%s is not declared", name)
}

func misplacedHint(name string) string {
	switch name {
	case "age":
		return "Only the rank of a soap queue knows a job's age."
	case "size":
		return "A soap queue knows a job's size in its rank, in E[T / size] and in T | size = 2."
	case "all":
		return "Only T takes the index all."
	case "ln":
		return "The natural logarithm is log."
	case "e":
		return "Write exp(x) for e^x."
	}
	return ""
}

func (c *checker) nearest(name string) string {
	var candidates []string
	for _, l := range c.locals {
		candidates = append(candidates, l.name)
	}
	for _, d := range c.model.Decls {
		if !d.Hidden {
			candidates = append(candidates, d.Name)
		}
	}
	return diag.Nearest(name, slices.Concat(candidates, c.classNames(), builtinNames()))
}

// someNames lists the first few of the model's names of some kind.
func (c *checker) someNames(wanted func(*ast.Decl) bool) string {
	const most = 20
	var names []string
	for _, d := range c.model.Decls {
		if len(names) == most {
			names = append(names, "...")
			break
		}
		if !d.Hidden && wanted(d) {
			names = append(names, d.Name)
		}
	}
	if names == nil {
		return "none"
	}
	return strings.Join(names, ", ")
}

// explainingHidden checks a call or an index. If that fails, and its target
// hides a built-in name, the message says so.
func (c *checker) explainingHidden(n *node, check func(*node) value) value {
	if n.target.kind != nameNode || usage(n.target.text) == "" || !c.declared(n.target.text) {
		return check(n)
	}
	c.settle(n.target)
	before := len(c.mistakes)
	v := check(n)
	if len(c.mistakes) == before {
		return v
	}
	c.mistakes = c.mistakes[:before+1]
	name, first := n.target.text, c.mistakes[before]
	first.Msg += fmt.Sprintf(" (the model's own %s hides the built-in %[1]s)", name)
	first.WithHint("To write %s, give the model's %s another name.", usage(name), name)
	return c.invalid()
}

// settle defines what n names, so that its mistakes are not taken for those of its use.
func (c *checker) settle(n *node) {
	if d := c.declOf(n); d != nil {
		c.resultType(d)
	}
}

// use returns the value of a reference that is not called.
func (c *checker) use(ref *ast.Expr, pos diag.Pos) value {
	d := ref.Decl()
	switch {
	case d == nil:
		return number(ref)
	case d.Kind == op.Let && d.Args != nil:
		return c.refuse(pos, "Write "+signature(d)+".", "%s is a function, and needs its arguments", d.Name)
	case d.Kind.Random():
		return c.underCondition(ref, pos)
	case c.resultType(d) == typ{}:
		return c.invalid()
	}
	return value{expr: ref, typ: c.resultType(d)}
}

// signature returns a declaration's name as it is used: f[k](x, y).
func signature(d *ast.Decl) string {
	var indices, args []string
	for _, index := range d.Indices {
		indices = append(indices, index.Var.Text())
	}
	for _, a := range d.Args {
		args = append(args, a.Text())
	}
	text := d.Name
	if indices != nil {
		text += "[" + strings.Join(indices, ", ") + "]"
	}
	if args != nil && d.Kind == op.Let {
		text += "(" + strings.Join(args, ", ") + ")"
	}
	return text
}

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

// choiceHint suggests the nearest of a few choices, or else lists them.
func choiceHint(name string, choices []string) string {
	if nearest := diag.Nearest(name, choices); nearest != "" {
		return "Did you mean " + nearest + "?"
	}
	return "Write one of: " + strings.Join(choices, ", ")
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
