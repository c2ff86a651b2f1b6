package sim

import (
	"math"
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
)

// maxTermSize bounds the work of evaluating one term.
const maxTermSize = 1 << 20

// A term is arithmetic on numbered inputs. A condition is 1 or 0.
type term struct {
	op    op.Op
	args  []*term
	value float64 // of a Num
	input int     // of a Var
	table *table  // of Remaining or Gittins
	size  int
}

func constant(x float64) *term { return &term{op: op.Num, value: x, size: 1} }

func input(i int) *term { return &term{op: op.Var, input: i, size: 1} }

func apply(o op.Op, args ...*term) *term {
	t := &term{op: o, args: args, size: 1}
	for _, arg := range args {
		t.size += arg.size
	}
	return t
}

func (t *term) uses(i int) bool {
	return t.op == op.Var && t.input == i || slices.ContainsFunc(t.args, func(arg *term) bool { return arg.uses(i) })
}

func (t *term) at(inputs []float64) float64 {
	switch t.op {
	case op.Num:
		return t.value
	case op.Var:
		return inputs[t.input]
	}
	x := t.args[0].at(inputs)
	switch {
	case t.op == op.If && x != 0:
		return t.args[1].at(inputs)
	case t.op == op.If:
		return t.args[2].at(inputs)
	case len(t.args) == 1:
		return t.operate(x, 0)
	}
	for _, arg := range t.args[1:] {
		x = t.operate(x, arg.at(inputs))
	}
	return x
}

// operate applies t's operation to one or two numbers.
func (t *term) operate(x, y float64) float64 {
	switch t.op {
	case op.Add:
		return x + y
	case op.Mul:
		return x * y
	case op.Pow:
		return math.Pow(x, y)
	case op.Exp:
		return math.Exp(x)
	case op.Log:
		return math.Log(x)
	case op.Abs:
		return math.Abs(x)
	case op.Floor:
		return math.Floor(x)
	case op.Gamma:
		return math.Gamma(x)
	case op.Min, op.And:
		return min(x, y)
	case op.Max, op.Or:
		return max(x, y)
	case op.Not:
		return 1 - x
	case op.Less:
		return indicator(x < y)
	case op.LessEq:
		return indicator(x <= y)
	case op.Equal:
		return indicator(x == y)
	}
	return t.table.at(x)
}

func indicator(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// term compiles e. The function leaf gets the first look at each node, and
// returns nil for those that are not inputs.
func (r *reader) term(e *ast.Expr, leaf func(*ast.Expr) *term) *term {
	done := map[*ast.Expr]*term{}
	var compile func(*ast.Expr) *term
	compile = func(e *ast.Expr) *term {
		if done[e] == nil {
			defer r.descend()()
			done[e] = r.node(e, leaf, compile)
			if done[e].size > maxTermSize {
				fail(r.errorf("an expression has more than %d operations, which is too many to simulate", maxTermSize))
			}
		}
		return done[e]
	}
	return compile(e)
}

func (r *reader) node(e *ast.Expr, leaf, compile func(*ast.Expr) *term) *term {
	if t := leaf(e); t != nil {
		return t
	}
	switch e.Op() {
	case op.True, op.False:
		return constant(indicator(e.Op() == op.True))
	case op.Less, op.LessEq, op.Equal, op.Not, op.And, op.Or:
		return apply(e.Op(), mapped(e.Args(), compile)...)
	case op.Remaining, op.Gittins:
		t := apply(e.Op(), compile(e.Args()[1]))
		t.table = r.table(e.Op(), e.Args()[0])
		return t
	}
	if len(e.Free()) == 0 && !r.simulated(e) {
		return constant(r.number(e))
	}
	if opened := r.open(e); opened != e {
		return compile(opened)
	}
	switch e.Op() {
	case op.Add, op.Mul, op.Pow, op.Exp, op.Log, op.Abs, op.Floor, op.Gamma, op.Min, op.Max, op.If:
		return apply(e.Op(), mapped(e.Args(), compile)...)
	case op.Sum:
		return apply(op.Add, append(mapped(r.members(e), compile), constant(0), constant(0))...)
	case op.Prod:
		return apply(op.Mul, append(mapped(r.members(e), compile), constant(1), constant(1))...)
	}
	fail(r.errorf("the simulator cannot evaluate %v", e))
	return nil
}

// function compiles e as a function of the variables, which become its inputs.
func (r *reader) function(e *ast.Expr, variables ...*ast.Expr) *term {
	return r.term(e, func(e *ast.Expr) *term {
		if i := slices.Index(variables, e); i >= 0 {
			return input(i)
		}
		if e.Op() == op.Ref && e.Decl() == r.queue.Rho {
			return constant(r.number(e))
		}
		return nil
	})
}
