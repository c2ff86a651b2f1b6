package eval

import (
	"math/big"
	"slices"
	"strconv"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/family"
	"github.com/lst-compiler/lstc/internal/op"
	"github.com/lst-compiler/lstc/internal/rt/dist"
	"github.com/lst-compiler/lstc/internal/rt/law"
)

// A recorder writes expressions into a graph. It substitutes for every variable
// as it goes: a number for an index, and for an argument a placeholder, which is
// a variable named after a node. So an expression alone decides its node.
type recorder struct {
	*Evaluator
	graph *law.Graph
}

// sharedPrefixes is the length up to which a sum is recorded as a shorter sum and
// one term. That makes the sums over better classes linear in the classes.
const sharedPrefixes = 1500

func (r recorder) placeholder(n law.Node) *ast.Expr { return r.pool.Var("#" + strconv.Itoa(int(n))) }

func nodeOf(placeholder *ast.Expr) law.Node {
	return law.Node(must(strconv.Atoi(placeholder.Text()[1:])))
}

func (r recorder) number(e *ast.Expr) law.Node {
	switch {
	case e.Op() == op.Var:
		return nodeOf(e)
	case len(e.Free()) == 0 && !r.appliesDefinition(e):
		return r.graph.Const(r.float(e))
	}
	return r.graph.Call(e, nil, func() law.Node { return r.operation(e) })
}

func (r recorder) operation(e *ast.Expr) law.Node {
	g, args := r.graph, e.Args()
	switch e.Op() {
	case op.Add:
		return g.Add(each(args, r.number)...)
	case op.Mul:
		return g.Mul(each(args, r.number)...)
	case op.Pow:
		return g.Pow(r.number(args[0]), r.number(args[1]))
	case op.Exp:
		return g.Exp(r.number(args[0]))
	case op.Log:
		return g.Log(r.number(args[0]))
	case op.Named:
		return r.number(args[0])
	case op.If, op.Item:
		return r.number(r.chosen(e))
	case op.Sum, op.Prod:
		return r.accumulate(e)
	case op.Expect:
		return g.Expect(r.subject(args[1]), func(w float64) law.Node {
			return r.number(r.with(args[2], args[0], r.placeholder(g.Const(w))))
		})
	case op.Transform:
		return g.Apply(r.subject(args[0]), each(args[1:], r.number)...)
	case op.Call:
		return r.call(e)
	}
	return g.Const(r.float(r.fixed(e)))
}

func (r recorder) with(e, variable, value *ast.Expr) *ast.Expr {
	return r.pool.Substitute(e, map[*ast.Expr]*ast.Expr{variable: value})
}

// fixed puts numbers for the placeholders of e, which must not be moving.
func (r recorder) fixed(e *ast.Expr) *ast.Expr {
	if len(e.Free()) == 0 {
		return e
	}
	values := map[*ast.Expr]*ast.Expr{}
	for _, v := range e.Free() {
		x, ok := r.graph.Real(nodeOf(v))
		if !ok {
			r.fail(r.invalid(nil, "a transform's variable is complex, so it cannot stand in a comparison, an index, "+
				"a distribution's argument, min, max, abs, floor or gamma").
				WithHint("Write the transform with arithmetic, powers, exp, log and other transforms."))
		}
		values[v] = r.pool.Num(new(big.Rat).SetFloat64(x))
	}
	return r.pool.Substitute(e, values)
}

func (r recorder) integer(e *ast.Expr) int {
	if n, ok := e.Int(); ok {
		return n
	}
	return r.whole(r.fixed(e))
}

func (r recorder) subject(x *ast.Expr) dist.Distribution {
	if x.Op() == op.Family && family.ID(x.N()) == family.Det && x.Args()[0].Op() == op.Var {
		// A replayed size takes thousands of values, which are not worth deriving.
		if size, ok := r.graph.Real(nodeOf(x.Args()[0])); ok {
			return dist.Det(size)
		}
	}
	return r.distribution(r.fixed(x))
}

func (r recorder) holds(condition *ast.Expr) bool {
	switch args := condition.Args(); condition.Op() {
	case op.Not:
		return !r.holds(args[0])
	case op.And:
		return r.holds(args[0]) && r.holds(args[1])
	case op.Or:
		return r.holds(args[0]) || r.holds(args[1])
	case op.Equal:
		// A guard such as s == 0 holds at one point, where the limit serves as well.
		if slices.ContainsFunc(condition.Free(), r.moving) {
			return false
		}
	}
	return r.float(r.fixed(condition)) == 1
}

func (r recorder) moving(placeholder *ast.Expr) bool {
	_, real := r.graph.Real(nodeOf(placeholder))
	return !real
}

// chosen returns the branch of an If, or the item of a list.
func (r recorder) chosen(e *ast.Expr) *ast.Expr {
	args := e.Args()
	if e.Op() == op.If && r.holds(args[0]) {
		return args[1]
	} else if e.Op() == op.If {
		return args[2]
	}
	items, _ := r.items(args[0])
	position := r.integer(args[1])
	if position < 1 || position > len(items) {
		r.fail(r.invalid(nil, "a list of %d items has no item %d", len(items), position))
	}
	return items[position-1]
}

// items returns the items of e, if it is a list.
func (r recorder) items(e *ast.Expr) (items []*ast.Expr, ok bool) {
	switch args := e.Args(); e.Op() {
	case op.List:
		return args, true
	case op.Each:
		for i, high := r.integer(args[1]), r.integer(args[2]); i <= high; i++ {
			items = append(items, r.with(args[3], args[0], r.pool.Int(i)))
		}
		return items, true
	case op.If, op.Item:
		return r.items(r.chosen(e))
	case op.Ref:
		if isList(e) {
			return r.items(r.body(e))
		}
	case op.Call:
		if isList(e) {
			return r.items(r.body(args[0], each(args[1:], r.argument)...))
		}
	}
	return nil, false
}

// isList reports whether a name or a call stands for a list.
func isList(e *ast.Expr) bool {
	seen := map[*ast.Decl]bool{}
	var list func(e *ast.Expr, taken int) bool
	list = func(e *ast.Expr, taken int) bool {
		switch args := e.Args(); e.Op() {
		case op.List, op.Each:
			return taken == 0 || len(args) > 0 && list(args[len(args)-1], taken-1)
		case op.Item:
			return list(args[0], taken+1)
		case op.If:
			return list(args[1], taken) || list(args[2], taken)
		case op.Call:
			return list(args[0], taken)
		case op.Ref:
			if decl := e.Decl(); decl.Kind == op.Let && !seen[decl] {
				seen[decl] = true
				return list(decl.Body, taken)
			}
		}
		return false
	}
	return list(e, 0)
}

func (r recorder) accumulate(e *ast.Expr) law.Node {
	g, args := r.graph, e.Args()
	low, high := r.integer(args[1]), r.integer(args[2])
	term := func(i int) law.Node { return r.number(r.with(args[3], args[0], r.pool.Int(i))) }
	over, join := g.Sum, g.Add
	if e.Op() == op.Prod {
		over, join = g.Prod, g.Mul
	}
	if high-low < 2 || high-low > sharedPrefixes {
		return over(low, high, term)
	}
	return join(r.number(r.pool.Make(e.Op(), 0, args[0], r.pool.Int(low), r.pool.Int(high-1), args[3])), term(high))
}

// member returns a reference with numbers for its indices.
func (r recorder) member(ref *ast.Expr) *ast.Expr {
	return r.pool.Map(ref, func(index *ast.Expr) *ast.Expr { return r.pool.Int(r.integer(index)) })
}

// body returns the definition of a member at these arguments.
func (r recorder) body(ref *ast.Expr, args ...*ast.Expr) *ast.Expr {
	return r.instance(ref, ref.Decl().Body, args...)
}

// instance puts a member's indices and arguments into a part of its declaration.
func (r recorder) instance(ref, part *ast.Expr, args ...*ast.Expr) *ast.Expr {
	decl, values := ref.Decl(), map[*ast.Expr]*ast.Expr{}
	for i, index := range r.member(ref).Args() {
		values[decl.Indices[i].Var] = index
	}
	for i, a := range args {
		values[decl.Args[i]] = a
	}
	return r.pool.Substitute(part, values)
}

// argument returns what to substitute for a function's argument.
func (r recorder) argument(e *ast.Expr) *ast.Expr {
	if len(e.Free()) == 0 && !r.appliesDefinition(e) {
		return e
	}
	if items, ok := r.items(e); ok {
		return r.pool.Make(op.List, 0, each(items, r.argument)...)
	}
	return r.placeholder(r.number(e))
}

func (r recorder) call(e *ast.Expr) law.Node {
	g, ref, args := r.graph, r.member(e.Args()[0]), e.Args()[1:]
	decl := ref.Decl()
	if decl.Kind == op.Let && decl.Mass == nil && e.N() == 0 {
		return r.number(r.body(ref, each(args, r.argument)...))
	}
	points := slices.Repeat([]law.Node{r.number(args[0])}, e.N()+1)
	if decl.Kind != op.Let {
		return g.Generate(r.distribution(ref), points...)
	}
	at := func(x law.Node) law.Node { return r.number(r.body(ref, r.placeholder(x))) }
	if decl.Mass == nil {
		return g.Slope(at, points...)
	}
	mass := r.float(r.instance(ref, decl.Mass))
	solve := func(x law.Node) law.Node { return g.Solve(ref, x, mass, func() law.Node { return at(x) }) }
	if len(points) == 1 {
		return solve(points[0])
	}
	return g.Slope(solve, points...)
}
