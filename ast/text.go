package ast

import (
	"strconv"
	"strings"

	"github.com/lst-compiler/lstc/internal/family"
	"github.com/lst-compiler/lstc/internal/limit"
	"github.com/lst-compiler/lstc/internal/op"
	"github.com/lst-compiler/lstc/internal/precedence"
)

// String returns e in the model language. Parsing the text of a parsed
// expression gives the same node. Shared parts are written out each time, so
// text longer than a model file can be is cut short with "...".
func (e *Expr) String() string {
	var w writer
	w.expr(e, precedence.Given)
	if w.full() {
		return w.String() + "..."
	}
	return w.String()
}

type writer struct{ strings.Builder }

func (w *writer) full() bool { return w.Len() > limit.FileBytes }

// expr writes e, in brackets if it binds less tightly than its place needs.
func (w *writer) expr(e *Expr, need precedence.Level) {
	switch {
	case w.full():
	case e.op == op.Named:
		w.expr(e.args[1], need)
	case level(e) < need:
		w.form("(%)", e)
	default:
		w.bare(e)
	}
}

// form writes a pattern, with the next of args for each %.
func (w *writer) form(pattern string, args ...*Expr) {
	for _, a := range args {
		before, after, _ := strings.Cut(pattern, "%")
		w.WriteString(before)
		w.expr(a, precedence.Given)
		pattern = after
	}
	w.WriteString(pattern)
}

func (w *writer) join(args []*Expr, separator string, need precedence.Level) {
	for i, a := range args {
		if i > 0 {
			w.WriteString(separator)
		}
		w.expr(a, need)
	}
}

func (w *writer) infix(operator string, args ...*Expr) {
	w.join(args, " "+operator+" ", precedence.Infix(operator)+1)
}

func (w *writer) call(name string, args ...*Expr) {
	w.WriteString(name + "(")
	w.join(args, ", ", precedence.Given)
	w.WriteString(")")
}

func level(e *Expr) precedence.Level {
	switch e.op {
	case op.Num:
		return numberLevel(e.leaf.rat)
	case op.Pow:
		return powerLevel(e)
	case op.Mul, op.Scale, op.Undefined:
		return precedence.Product
	case op.Add, op.Convolve:
		return precedence.Sum
	case op.Less, op.LessEq, op.Equal, op.True, op.False:
		return precedence.Compare
	case op.Not:
		return precedence.Not
	case op.And:
		return precedence.And
	case op.Or:
		return precedence.Or
	case op.If:
		return precedence.If
	case op.Given:
		return precedence.Given
	}
	return precedence.Atom
}

// pattern returns the form of a node whose arguments all stand in order and
// need no brackets, or "".
func pattern(e *Expr) string {
	switch e.op {
	case op.Inf:
		return "inf"
	case op.Undefined:
		return "1 / 0"
	case op.Missing:
		return "any"
	case op.True:
		return "0 == 0"
	case op.False:
		return "0 == 1"
	case op.Exp:
		return "exp(%)"
	case op.Log:
		return "log(%)"
	case op.Abs:
		return "abs(%)"
	case op.Floor:
		return "floor(%)"
	case op.Gamma:
		return "gamma(%)"
	case op.Min:
		return "min(%, %)"
	case op.Max:
		return "max(%, %)"
	case op.Excess:
		return "excess(%)"
	case op.Mix:
		return [...]string{"Mix(%, %)", "Mix(%, weights: %)"}[e.n]
	case op.Variance:
		return "Var[%]"
	case op.Quantile:
		return "quantile(%, %)"
	case op.Diff:
		return "diff(%, %)"
	case op.Remaining:
		return "remaining(%, %)"
	case op.Gittins:
		return "gittins(%, %)"
	}
	return ""
}

func (w *writer) bare(e *Expr) {
	switch e.op {
	case op.Num:
		w.WriteString(numberText(e.leaf.rat))
	case op.Text:
		w.WriteString(`"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(e.leaf.text) + `"`)
	case op.Var:
		w.WriteString(e.leaf.text)
	case op.Unknown:
		w.WriteString("unknown" + strconv.Itoa(e.N()))
	case op.Ref:
		w.reference(e, func(i int) { w.subscript(e, i) })
	case op.Add:
		w.sum(e.args)
	case op.Mul, op.Pow:
		w.product(e, false)
	case op.If, op.Less, op.LessEq, op.Equal, op.Not, op.And, op.Or:
		w.condition(e)
	case op.Sum, op.Prod, op.Each, op.Expect:
		w.binder(e)
	case op.List:
		w.WriteString("[")
		w.join(e.args, ", ", precedence.Given)
		w.WriteString("]")
	case op.Item:
		w.expr(e.args[0], precedence.Atom)
		w.form("[%]", e.args[1])
	case op.Call:
		w.expr(e.args[0], precedence.Atom)
		w.call(strings.Repeat("'", e.N()), e.args[1:]...)
	case op.Family, op.Convolve, op.Scale, op.Given:
		w.distribution(e)
	case op.Transform:
		w.transform(e.args[0], e.args[1:])
	case op.Moment, op.CDF, op.Tail, op.Atom, op.Slowdown:
		w.measure(e)
	default:
		w.form(pattern(e), e.args...)
	}
}

func (w *writer) reference(e *Expr, subscript func(i int)) {
	w.WriteString(e.decl.Name)
	opening := "["
	for i := range e.args {
		w.WriteString(opening)
		subscript(i)
		opening = ", "
	}
	if len(e.args) > 0 {
		w.WriteString("]")
	}
}

// subscript writes a reference's index, by name if its values have names.
func (w *writer) subscript(ref *Expr, i int) {
	if k, ok := ref.args[i].Int(); ok && i < len(ref.decl.Indices) {
		if names := ref.decl.Indices[i].Names; 1 <= k && k <= len(names) {
			w.WriteString(names[k-1])
			return
		}
	}
	w.expr(ref.args[i], precedence.Given)
}

func (w *writer) condition(e *Expr) {
	switch e.op {
	case op.If:
		w.WriteString("if ")
		w.join(e.args[:2], " then ", precedence.Or)
		w.WriteString(" else ")
		w.expr(e.args[2], precedence.If)
	case op.Less:
		w.comparison("<", ">", e.args[0], e.args[1])
	case op.LessEq:
		w.comparison("<=", ">=", e.args[0], e.args[1])
	case op.Equal:
		w.infix("==", e.args...)
	case op.And, op.Or:
		operator := " and "
		if e.op == op.Or {
			operator = " or "
		}
		w.expr(e.args[0], level(e))
		w.WriteString(operator)
		w.expr(e.args[1], level(e)+1)
	case op.Not:
		if inner := e.args[0]; inner.op == op.Equal {
			w.infix("!=", inner.args...)
		} else {
			w.WriteString("not ")
			w.expr(inner, precedence.Not)
		}
	}
}

// comparison keeps a number on the right: x > 0, not 0 < x.
func (w *writer) comparison(operator, mirrored string, a, b *Expr) {
	if a.op == op.Num {
		w.infix(mirrored, b, a)
	} else {
		w.infix(operator, a, b)
	}
}

func (w *writer) binder(e *Expr) {
	a := e.args
	switch {
	case e.op == op.Expect:
		w.form("E[% for % ~ %]", a[2], a[0], a[1])
	case e.op == op.Each:
		w.form("[% for % in %..%]", a[3], a[0], a[1], a[2])
	case e.op == op.Prod:
		w.form("prod(% for % in %..%)", a[3], a[0], a[1], a[2])
	case !w.partialSum(a[0], a[1], a[2], a[3]):
		w.form("sum(% for % in %..%)", a[3], a[0], a[1], a[2])
	}
}

// partialSum writes a sum as lambda[<k], if it runs from or to an end of a family.
func (w *writer) partialSum(v, low, high, body *Expr) bool {
	at := solePosition(v, body)
	if at < 0 {
		return false
	}
	isEnd := func(bound, end *Expr) bool {
		for i, index := range body.decl.Indices[:at] {
			if end.Uses(index.Var) && body.args[i] != index.Var {
				return false
			}
		}
		return bound == end
	}
	var relation string
	var bound *Expr
	switch index := body.decl.Indices[at]; {
	case isEnd(low, index.Low):
		relation, bound = strictly("<", high, -1)
	case isEnd(high, index.High):
		relation, bound = strictly(">", low, 1)
	default:
		return false
	}
	w.reference(body, func(i int) {
		if i == at {
			w.form(relation+"%", bound)
		} else {
			w.subscript(body, i)
		}
	})
	return true
}

// solePosition returns which index of a reference is v, or -1 unless v stands
// there and nowhere else.
func solePosition(v, ref *Expr) int {
	if ref.op != op.Ref || len(ref.args) != len(ref.decl.Indices) {
		return -1
	}
	at := -1
	for i, a := range ref.args {
		if a == v && at < 0 {
			at = i
		} else if a.Uses(v) {
			return -1
		}
	}
	return at
}

// strictly turns "<= k - 1" into "< k", and ">= k + 1" into "> k".
func strictly(relation string, bound *Expr, step int64) (string, *Expr) {
	if bound.op == op.Add && len(bound.args) == 2 && bound.args[0].is(step) {
		return relation, bound.args[1]
	}
	return relation + "=", bound
}

func (w *writer) distribution(e *Expr) {
	args := e.args
	switch e.op {
	case op.Family:
		id := family.ID(e.n)
		if id == family.Empirical && args[1].Text() == "" {
			args = args[:1]
		}
		w.call(id.String(), args...)
	case op.Convolve:
		w.infix("+", args...)
	case op.Scale:
		w.expr(args[0], precedence.Product)
		w.WriteString(" * ")
		w.expr(args[1], precedence.Sign)
	case op.Given:
		w.expr(args[0], precedence.If)
		w.givenSize(e)
	}
}

// transform writes A(x) or a derivative of it. The language has no word for a
// divided difference over distinct points, which only lowering makes.
func (w *writer) transform(d *Expr, points []*Expr) {
	first, isCount := points[0], d.op == op.Ref && d.decl.Kind == op.Count
	switch {
	case first != points[len(points)-1], isCount && len(points) > 1:
		w.call("slope", append([]*Expr{d}, points...)...)
	case isCount:
		w.form("%(exp(-", d)
		w.expr(first, precedence.Power)
		w.WriteString("))")
	default:
		w.expr(d, precedence.Atom)
		w.call(strings.Repeat("'", len(points)-1), first)
	}
}

// measure writes E[...] or P[...], with any condition on size last.
func (w *writer) measure(e *Expr) {
	d := e.args[0]
	if d.op == op.Given {
		d = d.args[0]
	}
	switch {
	case e.op == op.Slowdown:
		w.form("E[% / size", d)
	case e.op == op.Moment && e.args[1].is(1):
		w.form("E[%", d)
	case e.op == op.Moment:
		w.WriteString("E[")
		w.join([]*Expr{d, e.args[1]}, "^", precedence.Atom)
	default:
		w.WriteString("P[")
		w.infix([...]string{"<=", ">", "=="}[e.op-op.CDF], d, e.args[1])
	}
	if d != e.args[0] {
		w.givenSize(e.args[0])
	}
	w.WriteString("]")
}

func (w *writer) givenSize(given *Expr) {
	w.WriteString(" | size = ")
	w.expr(given.args[1], precedence.If)
}
