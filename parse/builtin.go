package parse

import (
	"math/big"
	"strings"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/family"
	"github.com/lst-compiler/lstc/internal/limit"
	"github.com/lst-compiler/lstc/internal/op"
)

const many = -1

// builtins are the measures and functions. The families have a table of their own.
var builtins = [...]struct {
	name, usage string
	op          op.Op
	args        int // 0 for a measure, which takes square brackets
}{
	{"E", "E[T]", op.Moment, 0},
	{"P", "P[T > 10]", op.Tail, 0},
	{"Var", "Var[T]", op.Variance, 0},
	{"SD", "SD[T]", op.Variance, 0},
	{"exp", "exp(x)", op.Exp, 1},
	{"log", "log(x)", op.Log, 1},
	{"sqrt", "sqrt(x)", op.Pow, 1},
	{"abs", "abs(x)", op.Abs, 1},
	{"floor", "floor(x)", op.Floor, 1},
	{"gamma", "gamma(x)", op.Gamma, 1},
	{"min", "min(a, b)", op.Min, many},
	{"max", "max(a, b)", op.Max, many},
	{"sum", "sum(x[i] for i in 1..n)", op.Sum, 1},
	{"prod", "prod(x[i] for i in 1..n)", op.Prod, 1},
	{"excess", "excess(S)", op.Excess, 1},
	{"Mix", "Mix([A, B], [0.9, 0.1])", op.Mix, 2},
	{"quantile", "quantile(T, 0.99)", op.Quantile, 2},
	{"diff", "diff(E[T], lambda)", op.Diff, 2},
	{"slope", "slope(S, x, y)", op.Transform, many},
	{"remaining", "remaining(S, age)", op.Remaining, 2},
	{"gittins", "gittins(S, age)", op.Gittins, 2},
}

func builtinNames() []string {
	var names []string
	for _, b := range builtins {
		names = append(names, b.name)
	}
	for _, spec := range family.Specs {
		names = append(names, spec.Name)
	}
	return names
}

func findBuiltin(name string) int {
	for i := range builtins {
		if builtins[i].name == name {
			return i
		}
	}
	return -1
}

// usage shows how a built-in name is used, or is "" for any other name.
func usage(name string) string {
	if i := findBuiltin(name); i >= 0 {
		return builtins[i].usage
	}
	if id, ok := findFamily(name); ok {
		return name + "(" + strings.Join(argumentNames(id), ", ") + ")"
	}
	return ""
}

func (c *checker) builtin(n *node) value {
	name := n.target.text
	hint := "Write " + usage(name) + "."
	switch {
	case usage(name) == "":
		return c.unknown(name, n.pos)
	case n.text != "":
		return c.primed(n)
	}
	if id, ok := findFamily(name); ok {
		return c.family(id, n)
	}
	switch b := builtins[findBuiltin(name)]; {
	case b.args == 0:
		return c.refuse(n.pos, hint, "%s takes square brackets", name)
	case b.op == op.Sum || b.op == op.Prod:
		return c.series(n, b.op)
	case b.op == op.Mix:
		return c.mix(n)
	case !c.holdsOnly(n, 0):
		return c.invalid()
	case b.args == many && len(n.args) < 2:
		return c.refuse(n.pos, hint, "%s takes at least 2 arguments", name)
	case b.args != many && len(n.args) != b.args:
		return c.refuse(n.pos, hint, "%s takes %s, but has %d here", name, counted(b.args, "argument", "arguments"), len(n.args))
	case b.args == many && len(n.args) > limit.Order:
		return c.refuse(n.pos, "Split it into several.", "%s has more arguments than the limit of %d", name, limit.Order)
	default:
		return c.function(b.op, n)
	}
}

// primed returns a derivative of exp, log or sqrt, which have them in closed form.
func (c *checker) primed(n *node) value {
	name, order := n.target.text, len(n.text)
	if name != "exp" && name != "log" && name != "sqrt" || len(n.args) != 1 {
		return c.refuse(n.pos, "Primes go on a function of one argument, or on a distribution, as in Exp(2)'(0).", "%s cannot take primes", name)
	}
	if !c.holdsOnly(n, 0) {
		return c.invalid()
	}
	x := c.number(n.args[0])
	if name == "exp" {
		return number(c.Make(op.Exp, 0, x))
	}
	factor, exponent := c.Int(1), c.Num(big.NewRat(1, 2))
	if name == "log" {
		exponent, order = c.Int(-1), order-1
	}
	for range order {
		factor, exponent = c.Mul(factor, exponent), c.Add(exponent, c.Int(-1))
	}
	return number(c.Mul(factor, c.power(x, exponent, n.pos)))
}

func (c *checker) function(o op.Op, n *node) value {
	switch o {
	case op.Excess:
		v := c.measured(o, n, c.distribution(n.args[0]))
		return distribution(v.expr)
	case op.Quantile:
		return c.quantile(n)
	case op.Diff:
		return c.diff(n)
	case op.Remaining, op.Gittins:
		if !c.inRank {
			return c.refuse(n.pos, "Move it into the rank of a soap queue.", "%s has a meaning only in a rank", n.target.text)
		}
		return c.measured(o, n, c.distribution(n.args[0]), c.number(n.args[1]))
	case op.Transform:
		args := []*ast.Expr{c.distribution(n.args[0])}
		for _, a := range n.args[1:] {
			args = append(args, c.number(a))
		}
		return c.measured(o, n, args...)
	}
	e := c.number(n.args[0])
	for _, a := range n.args[1:] {
		e = c.Make(o, 0, e, c.number(a))
	}
	switch r := e.Rat(); {
	case o == op.Min || o == op.Max:
		return number(e)
	case r != nil && (o == op.Log && r.Sign() <= 0 || o == op.Pow && r.Sign() < 0):
		return c.refuse(n.pos, "Give it a positive argument.", "%s(%s) has no value", n.target.text, brief(e))
	case o == op.Pow:
		return number(c.Pow(e, c.Num(big.NewRat(1, 2))))
	}
	return number(c.Make(o, 0, e))
}

func (c *checker) diff(n *node) value {
	defer c.apart()()
	e, by := c.number(n.args[0]), c.value(n.args[1])
	d, pos := by.expr.Decl(), n.args[1].pos
	const whole = "%s is a whole number, so nothing has a derivative by it"
	const compare = "Compare two values of it instead, with --set or lstc sweep."
	switch {
	case by.isInvalid():
		return by
	case d != nil && d.Kind == op.Const:
		return c.refuse(pos, compare, whole, d.Name)
	case d == nil || d.Kind != op.Param:
		return c.refuse(pos, "Declare what varies with param, as in param mu = 1 and param S ~ Exp(mu). For a function's own argument, write primes: f'(x)",
			"diff needs a numeric param here, but %s is none", brief(by.expr))
	}
	c.later(func() {
		c.later(func() { // once every whole param has been marked
			if d.Whole {
				c.refuse(pos, compare, whole, d.Name)
			}
		})
	})
	return c.measured(op.Diff, n, e, by.expr)
}
