package gosource

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
)

// A transform is not computed by the code that is written for it. That code
// builds a law.Graph, which is then evaluated at as many points as are needed.

// varies reports whether e depends on a transform's variable.
func (f *function) varies(e *ast.Expr) bool {
	return slices.ContainsFunc(e.Free(), func(v *ast.Expr) bool { return f.binding(v).kind%listOf == node })
}

// isFixedPoint reports whether e may need a recursion solved or a limit taken,
// which only a graph can do.
func (f *function) isFixedPoint(e *ast.Expr) bool {
	switch e.Op() {
	case op.Call:
		decl := e.Args()[0].Decl()
		return e.N() > 0 || decl.Kind != op.Let || decl.Mass != nil
	case op.Transform:
		defined := func(e *ast.Expr) bool { return e.Decl() != nil && e.Decl().Kind.Random() && len(e.Decl().Args) > 0 }
		return contains(e.Args()[0], func(d *ast.Decl) bool { return d.Kind == op.Dist || d.Kind == op.Count }, defined)
	}
	return false
}

// throughGraph returns a number that a graph of its own computes.
func (f *function) throughGraph(e *ast.Expr) code {
	f.needModel()
	statements := f.inner(func() {
		f.block.newGraph = true
		f.line("return %s", f.node(e).text)
	})
	return operand("careful.Solve(func(g *law.Graph) law.Node {\n" + statements + "})")
}

func (f *function) constantNode(e *ast.Expr) code {
	if e.Op() == op.Num || f.isPlainParam(e) {
		return operand("g.Const(" + f.text(e, float) + ")")
	}
	return operand("careful.NodeOf(g, " + f.text(e, number) + ")")
}

func (f *function) node(e *ast.Expr) code {
	args := e.Args()
	switch e.Op() {
	case op.Var:
		return operand(f.binding(e).text)
	case op.Add:
		added, subtracted := f.terms(e)
		return f.inverted("Add", "Sub", added, subtracted, 0)
	case op.Mul, op.Pow:
		if isNegative(e) {
			return graphCall("Neg", f.part(f.pool.Neg(e), node).text)
		}
		if above, below := f.factors(e); e.Op() == op.Mul || len(below) > 0 {
			return f.inverted("Mul", "Div", above, below, 1)
		}
		return graphCall("Pow", f.parts(args, node))
	case op.Exp:
		return graphCall("Exp", f.parts(args, node))
	case op.Log:
		return graphCall("Log", f.parts(args, node))
	case op.Sum:
		return graphCall("Sum", f.parts(args[1:3], integer), f.closure(args[0], integer, args[3], node))
	case op.Prod:
		return graphCall("Prod", f.parts(args[1:3], integer), f.closure(args[0], integer, args[3], node))
	case op.Expect:
		return graphCall("Expect", f.part(args[1], distribution).text, f.closure(args[0], float, args[2], node))
	case op.Transform:
		return graphCall("Apply", f.part(args[0], distribution).text, f.parts(args[1:], node))
	case op.Call:
		return f.called(e)
	}
	// Anything else has a value only where its arguments turn out to be constants.
	return operand("careful.NodeOf(g, " + f.number(e, "").text + ")")
}

func graphCall(method string, args ...string) code {
	return operand("g." + method + "(" + strings.Join(args, ", ") + ")")
}

// inverted returns a difference of sums, or a quotient of products.
func (f *function) inverted(join, inverse string, kept, removed []*ast.Expr, identity int) code {
	joined := func(list []*ast.Expr) code {
		switch len(list) {
		case 0:
			return f.constantNode(f.pool.Int(identity))
		case 1:
			return f.part(list[0], node)
		}
		return graphCall(join, f.parts(list, node))
	}
	if len(removed) == 0 {
		return joined(kept)
	}
	return graphCall(inverse, joined(kept).text, joined(removed).text)
}

func (f *function) called(e *ast.Expr) code {
	ref := e.Args()[0]
	if ref.Decl().Kind == op.Let && e.N() == 0 {
		return f.call(e, node)
	}
	point := f.part(e.Args()[1], node)
	if e.N() > 0 {
		point = f.keep(e.Args()[1], node, "at", point)
	}
	points := strings.Join(slices.Repeat([]string{point.text}, e.N()+1), ", ")
	switch ref.Decl().Kind {
	case op.Count:
		return graphCall("Generate", f.part(ref, distribution).text, points)
	case op.Let:
		x := f.pool.Var("x'")
		return graphCall("Slope", f.closure(x, node, f.pool.Make(op.Call, 0, ref, x), node), points)
	}
	return graphCall("Apply", f.part(ref, distribution).text, points)
}

// sharedCall writes the body of a function so that the graph builds it once for
// each argument, and solves it if it is recursive.
func (f *function) sharedCall(m *method, key, arguments []string) {
	var mass string
	if m.decl.Mass != nil {
		mass = f.part(m.decl.Mass, float).text
	}
	body := "func() law.Node {\n" + f.inner(func() { f.returns(m.decl.Body, node) }) + "}"
	if mass != "" {
		f.line("return g.Solve(%s, %s, %s, %s)", keyOf(key), arguments[0], mass, body)
		return
	}
	var single, lists []string
	for i, name := range arguments {
		if m.arguments[i] == node {
			single = append(single, name)
		} else {
			lists, key = append(lists, name), append(key, "len("+name+")")
		}
	}
	all := "[]law.Node{" + strings.Join(single, ", ") + "}"
	for _, list := range lists {
		all = fmt.Sprintf("append(%s, %s...)", all, list)
	}
	f.line("return g.Call(%s, %s, %s)", keyOf(key), all, body)
}

// definition writes the body of the method for a distribution that is known by its transform.
func (f *function) definition(ref *ast.Expr) {
	decl := ref.Decl()
	define, variable := "Define", f.pool.Var("s'")
	body := f.pool.Make(op.Transform, 0, decl.Body, variable)
	if len(decl.Args) > 0 {
		variable, body = decl.Args[0], decl.Body
	}
	if len(decl.Args) > 0 && decl.Kind == op.Count {
		define = "DefineCount"
	}
	var name string
	statements := f.inner(func() {
		name = f.bind(variable, node)
		f.returns(body, node)
	})
	f.line("return m.%s(%s, func(g *law.Graph, %s law.Node) law.Node {\n%s})", define, f.memberName(decl.Name, ref.Args()), name, statements)
}
