package typeset

import (
	"slices"
	"strings"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/family"
	"github.com/lst-compiler/lstc/internal/memo"
	"github.com/lst-compiler/lstc/internal/op"
)

// A Layout turns expressions into Math. The zero Layout is ready to use.
type Layout struct {
	// Special, if it is set, is asked first about every node, and may return nil.
	Special func(*ast.Expr) *Math
	// Decimals writes a coefficient as 0.3 * x, as models do, rather than 3 * x / 10.
	Decimals bool

	done memo.Table[*Math]
}

// Expr lays out an expression of a model.
func Expr(e *ast.Expr) *Math { return (&Layout{Decimals: true}).Expr(e) }

// Expr lays out e. A Named part appears as its label.
func (l *Layout) Expr(e *ast.Expr) *Math {
	m := l.done.Get(e)
	if m != nil {
		return m
	}
	if l.Special != nil {
		m = l.Special(e)
	}
	if m == nil {
		m = l.Bare(e)
	}
	l.done.Set(e, m)
	return m
}

// All lays out each expression.
func (l *Layout) All(exprs []*ast.Expr) []*Math {
	laid := make([]*Math, len(exprs))
	for i, e := range exprs {
		laid[i] = l.Expr(e)
	}
	return laid
}

// Bare lays out e without asking Special about e itself.
func (l *Layout) Bare(e *ast.Expr) *Math {
	args := e.Args()
	switch e.Op() {
	case op.Num:
		return rational(e.Rat())
	case op.Inf:
		return Infinity()
	case op.Undefined, op.Missing:
		return Either(Frac(Int(0), Int(0)), Words("undefined"))
	case op.True:
		return Infix(Int(0), "<", Int(1))
	case op.False:
		return Infix(Int(1), "<", Int(0))
	case op.Text:
		return Quoted(e.Text())
	case op.Var:
		return Name(e.Text())
	case op.Ref:
		return l.ref(e.Decl(), args)
	case op.Named:
		return l.Expr(args[1])
	case op.Add, op.Convolve:
		return l.terms(e)
	case op.Mul:
		return l.factors(args)
	case op.Pow:
		return l.factors([]*ast.Expr{e})
	case op.Exp, op.Log, op.Abs, op.Floor, op.Gamma, op.Min, op.Max, op.Excess, op.Remaining, op.Gittins, op.Diff:
		return Func(functionName(e.Op()), l.All(args)...)
	case op.If, op.Less, op.LessEq, op.Equal, op.Not, op.And, op.Or:
		return l.logic(e)
	case op.Sum, op.Prod, op.Each:
		return l.binder(e)
	case op.List:
		return List(l.All(args)...)
	case op.Item:
		return Index(l.Expr(args[0]), l.Expr(args[1]))
	case op.Call:
		f := l.Expr(args[0])
		if isCount(args[0]) {
			f = node(hat, "", f)
		}
		return Call(primes(f, e.N()), l.All(args[1:])...)
	}
	return l.random(e)
}

func functionName(o op.Op) string {
	return [...]string{
		op.Exp: "exp", op.Log: "log", op.Abs: "abs", op.Floor: "floor", op.Gamma: "gamma", op.Min: "min", op.Max: "max",
		op.Excess: "excess", op.Remaining: "remaining", op.Gittins: "gittins", op.Diff: "diff",
	}[o]
}

func isCount(e *ast.Expr) bool { return e.Op() == op.Ref && e.Decl().Kind == op.Count }

func primes(f *Math, n int) *Math {
	if n == 0 {
		return f
	}
	return node(primed, strings.Repeat("'", n), f)
}

// NameOf returns a declared name, with the LaTeX that the model gives it.
func NameOf(d *ast.Decl) *Math {
	if stem, isAll := strings.CutSuffix(d.Name, "[all]"); isAll {
		return Index(Name(stem), Upright("all"))
	}
	return Symbol(d.Name, d.Symbol)
}

// Upright returns a name that LaTeX sets as a word, such as that of a class.
func Upright(name string) *Math { return Either(Name(name), Words(name)) }

func (l *Layout) ref(d *ast.Decl, indices []*ast.Expr) *Math {
	laid := l.All(indices)
	for i, index := range indices {
		if n, ok := index.Int(); ok && i < len(d.Indices) && 1 <= n && n <= len(d.Indices[i].Names) {
			laid[i] = Upright(d.Indices[i].Names[n-1])
		}
	}
	return Index(NameOf(d), laid...)
}

func (l *Layout) logic(e *ast.Expr) *Math {
	args := e.Args()
	switch e.Op() {
	case op.If:
		laid := l.All(args)
		if laid[2].kind == cases {
			return Cases(slices.Concat(laid[:2], laid[2].args)...)
		}
		return Cases(laid...)
	case op.Not:
		if args[0].Op() == op.Equal {
			return l.compare(args[0], "!=", "!=")
		}
		return node(not, "", l.Expr(args[0]))
	case op.Less:
		return l.compare(e, "<", ">")
	case op.LessEq:
		return l.compare(e, "<=", ">=")
	case op.Equal:
		return l.compare(e, "==", "==")
	case op.And:
		return Infix(l.Expr(args[0]), "and", l.Expr(args[1]))
	}
	return Infix(l.Expr(args[0]), "or", l.Expr(args[1]))
}

// compare keeps a number on the right.
func (l *Layout) compare(e *ast.Expr, operator, mirrored string) *Math {
	a, b := e.Args()[0], e.Args()[1]
	if a.Op() == op.Num {
		a, b, operator = b, a, mirrored
	}
	return Infix(l.Expr(a), operator, l.Expr(b))
}

func (l *Layout) binder(e *ast.Expr) *Math {
	if short := l.partialSum(e); short != nil {
		return short
	}
	k := sum
	switch e.Op() {
	case op.Prod:
		k = product
	case op.Each:
		k = each
	}
	return node(k, "", l.All(e.Args())...)
}

// partialSum writes a sum of a family's first or last members as lambda[<k], or returns nil.
func (l *Layout) partialSum(e *ast.Expr) *Math {
	variable, low, high, body := e.Args()[0], e.Args()[1], e.Args()[2], e.Args()[3]
	if e.Op() != op.Sum || body.Op() != op.Ref || len(body.Args()) != 1 || body.Args()[0] != variable {
		return nil
	}
	member, whole := l.Expr(body), body.Decl().Indices[0]
	if member.kind != index || len(member.args) != 2 || whole.Names != nil {
		return nil
	}
	bound := func(strict, loose string, end *ast.Expr, offset int) *Math {
		if terms := end.Args(); end.Op() == op.Add && len(terms) == 2 {
			if n, ok := terms[0].Int(); ok && n == offset {
				return Index(member.args[0], node(side, strict, l.Expr(terms[1])))
			}
		}
		return Index(member.args[0], node(side, loose, l.Expr(end)))
	}
	switch {
	case low == whole.Low:
		return bound("<", "<=", high, -1)
	case high == whole.High:
		return bound(">", ">=", low, 1)
	}
	return nil
}

// random lays out distributions and their measures.
func (l *Layout) random(e *ast.Expr) *Math {
	args := l.All(e.Args())
	switch e.Op() {
	case op.Family:
		if len(args) == 2 && args[1].kind == quoted && args[1].text == "" {
			args = args[:1]
		}
		return Func(family.ID(e.N()).String(), args...)
	case op.Scale:
		return Mul(args...)
	case op.Mix:
		if e.N() == 1 {
			args[1] = Phrase("weights: %s", args[1])
		}
		return Func("Mix", args...)
	case op.Given:
		return Infix(args[0], "|", Equation(Upright("size"), args[1]))
	case op.Transform:
		return transform(e, args)
	case op.Moment:
		return Mean(moment(e, args))
	case op.Variance:
		return Variance(args[0])
	case op.Expect:
		return Mean(node(drawn, "", args...))
	case op.CDF:
		return Probability(event(args[0], "<=", args[1]))
	case op.Tail:
		return Probability(event(args[0], ">", args[1]))
	case op.Atom:
		return Probability(event(args[0], "==", args[1]))
	case op.Quantile:
		return Func("quantile", args...)
	case op.Slowdown:
		return Mean(Frac(args[0], Upright("size")))
	}
	return Name("?")
}

func moment(e *ast.Expr, args []*Math) *Math {
	if order, _ := e.Args()[1].Int(); order == 1 {
		return args[0]
	}
	return inside(args[0], func(x *Math) *Math { return Pow(x, args[1]) })
}

func event(variable *Math, operator string, x *Math) *Math {
	return inside(variable, func(v *Math) *Math { return Infix(v, operator, x) })
}

// inside applies f to a random variable, and leaves any "| size = x" outermost.
func inside(variable *Math, f func(*Math) *Math) *Math {
	if variable.kind == infix && variable.text == "|" {
		return Infix(f(variable.args[0]), "|", variable.args[1])
	}
	return f(variable)
}

func transform(e *ast.Expr, args []*Math) *Math {
	points := e.Args()[1:]
	f := node(tilde, "", args[0])
	switch {
	case points[0] != points[len(points)-1]:
		return dividedDifference(f, args[1:])
	case isCount(e.Args()[0]) && len(points) == 1:
		return Call(node(hat, "", args[0]), Func("exp", Neg(args[1])))
	}
	return Call(primes(f, len(points)-1), args[1])
}

// dividedDifference writes k! f[x0, ..., xk], for which the model language has no syntax.
func dividedDifference(f *Math, points []*Math) *Math {
	return Call(primes(f, len(points)-1), points...)
}
