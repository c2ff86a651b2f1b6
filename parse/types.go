package parse

import (
	"slices"
	"strings"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/family"
	"github.com/lst-compiler/lstc/internal/op"
)

type base uint8

const (
	invalidBase base = iota // fits everywhere
	numberBase
	conditionBase
	distributionBase
	textBase
	argumentBase // of a function: a number or a list, as its uses decide
)

// A typ is a base inside some depth of lists.
type typ struct {
	base  base
	depth int
}

var (
	numberType       = typ{base: numberBase}
	conditionType    = typ{base: conditionBase}
	distributionType = typ{base: distributionBase}
	textType         = typ{base: textBase}
	argumentType     = typ{base: argumentBase}
)

func (t typ) list() typ {
	if t == argumentType {
		t = numberType
	}
	return typ{t.base, t.depth + 1}
}

func (t typ) item() typ { return typ{t.base, max(0, t.depth-1)} }

func (t typ) String() string {
	noun := [...]string{"value", "number", "condition", "distribution", "text", "number"}[t.base]
	if t.depth == 0 {
		return "a " + noun
	}
	return "a list of " + strings.Repeat("lists of ", t.depth-1) + noun + "s"
}

// A value is a checked expression.
type value struct {
	expr *ast.Expr
	typ
	gap *diag.Pos // where `any` stands in it, which only a default may allow
}

func number(e *ast.Expr) value       { return value{expr: e, typ: numberType} }
func distribution(e *ast.Expr) value { return value{expr: e, typ: distributionType} }
func condition(e *ast.Expr) value    { return value{expr: e, typ: conditionType} }

func (v value) isInvalid() bool { return v.expr.Op() == op.Undefined }

func (c *checker) number(n *node) *ast.Expr { return c.typed(n, numberType) }

func (c *checker) condition(n *node) *ast.Expr { return c.typed(n, conditionType) }

func (c *checker) distribution(n *node) *ast.Expr {
	defer c.apart()()
	return c.typed(n, distributionType)
}

func (c *checker) typed(n *node, want typ) *ast.Expr {
	if want.depth > 0 {
		return c.convert(c.listArgument(n), want, n.pos)
	}
	return c.convert(c.value(n), want, n.pos)
}

// value checks an expression of any type.
func (c *checker) value(n *node) value {
	v := c.expression(n)
	if v.gap != nil {
		return c.refuse(*v.gap, "Give a value here. For a count that stays open, write: param X ~ any; count N ~ X", "only the default of a param can be `any`")
	}
	return v
}

// convert returns v as the wanted type, or reports that it is not of that type.
func (c *checker) convert(v value, want typ, pos diag.Pos) *ast.Expr {
	switch {
	case v.typ == want, v.isInvalid(), v.base == invalidBase && v.depth <= want.depth, v.typ == argumentType && want.base == numberBase:
		return v.expr
	case v.typ == distributionType && want == numberType && c.draws != nil:
		return c.draw(v.expr)
	case want.base == distributionBase && v.depth == want.depth && (v.base == numberBase || v.base == argumentBase):
		if v.expr.Op() == op.Exp || v.expr.Op() == op.List && slices.ContainsFunc(v.expr.Args(), func(e *ast.Expr) bool { return e.Op() == op.Exp }) {
			return c.refuse(pos, "Write Exp(rate) for the exponential distribution, or Det(exp(x)) for a constant.",
				"exp is a function, but a distribution is needed here").expr
		}
		if e := c.constantDistribution(v.expr, v.depth); e != nil {
			return c.place(e, pos)
		}
	}
	return c.refuse(pos, conversionHint(v, want), "this is %s, but %s is needed here", v.typ, want).expr
}

// constantDistribution reads numbers as distributions. It returns nil for a list
// that is known only by name.
func (c *checker) constantDistribution(e *ast.Expr, depth int) *ast.Expr {
	first := 0 // of the arguments that are values
	switch {
	case e.Op() == op.Missing || e.Op() == op.Undefined:
		return e
	case e.Op() == op.If && (depth > 0 || hasGap(e)):
		first = 1
	case depth == 0:
		return c.Make(op.Family, int(family.Det), e)
	case e.Op() == op.Each:
		first, depth = 3, depth-1
	case e.Op() == op.List:
		depth--
	default:
		return nil
	}
	args := slices.Clone(e.Args())
	for i := first; i < len(args); i++ {
		if args[i] = c.constantDistribution(args[i], depth); args[i] == nil {
			return nil
		}
	}
	return c.Make(e.Op(), e.N(), args...)
}

func hasGap(e *ast.Expr) bool {
	return e.Op() == op.Missing || e.Op() == op.If && (hasGap(e.Args()[1]) || hasGap(e.Args()[2]))
}

func conversionHint(v value, want typ) string {
	text := brief(v.expr)
	switch {
	case v.typ == distributionType && want == numberType:
		return "Write E[" + text + "] for its mean, or give it an argument for its transform, as in S(s)."
	case want == conditionType:
		return "Compare two numbers, as in rho < 1."
	case v.typ == conditionType:
		return "For 1 or 0, write: if a < b then 1 else 0. For a probability, write P[T > 10]."
	case want == textType:
		return `Put it in double quotes, as in "sizes.csv".`
	case v.base == textBase:
		return "Remove the quotes."
	case v.depth > want.depth:
		return "Take one item, as in z[1]."
	case want.depth == 2:
		return "Write a matrix by rows, as in [[-2, 1], [0, -3]]."
	}
	return "Write a list in brackets, as in [a, b] or [x[i] for i in 1..n]."
}

// unify returns the one type of a list's items or of a choice's branches, and
// their expressions in that type.
func (c *checker) unify(nodes []*node) (exprs []*ast.Expr, common value) {
	values := make([]value, len(nodes))
	for i, n := range nodes {
		v := c.expression(n)
		if c.draws != nil && v.typ == distributionType {
			v = number(c.draw(v.expr))
		}
		values[i] = v
		if v.gap != nil {
			common.gap = v.gap
		}
		open := common.base == invalidBase && (v.base != invalidBase || v.depth > common.depth) || common.typ == argumentType && v.base != invalidBase
		if open || common.base == numberBase && v.typ == (typ{distributionBase, common.depth}) {
			common.typ = v.typ
		}
	}
	for i, v := range values {
		exprs = append(exprs, c.convert(v, common.typ, nodes[i].pos))
	}
	return exprs, common
}
