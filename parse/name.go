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
	case pos.Source.Name == querySource && (name == "s" || name == "z"):
		hint = "Give a number, as in T(0.5). For the transforms as formulas, run lstc latex."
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
	case "mean", "Mean":
		return "A mean reads E[T]."
	case "Poisson":
		return "Give a count by its generating function, as in: count X(z) = exp(m * (z - 1))"
	case "Geometric":
		return "Give a count by its generating function, as in: count X(z) = p * z / (1 - (1 - p) * z)"
	case "Bernoulli", "Binomial":
		return "Give a count by its generating function, as in: count X(z) = (1 - p + p * z)^n"
	case "median", "Median":
		return "A median reads quantile(T, 0.5)."
	case "percentile", "p50", "p90", "p95", "p99", "p999":
		return "A percentile reads quantile(T, 0.99)."
	case "ceil":
		return "Write -floor(-x) for the ceiling of x."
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

// choiceHint suggests the nearest of a few choices, or else lists them.
func choiceHint(name string, choices []string) string {
	if nearest := diag.Nearest(name, choices); nearest != "" {
		return "Did you mean " + nearest + "?"
	}
	return "Write one of: " + strings.Join(choices, ", ")
}
