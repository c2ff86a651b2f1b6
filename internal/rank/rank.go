// Package rank turns the ranks of a soap queue into what the run-time takes, and
// into the work that the printed formulas sum.
//
// Invariant: in an opened rank, every node that uses the age or the size is one
// of the two, or an operation that package soap has a constructor for. All other
// nodes are closed, and the caller gives them their values.
package rank

import (
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/deriv"
	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/op"
	"github.com/lst-compiler/lstc/internal/rt/dist"
	"github.com/lst-compiler/lstc/internal/rt/soap"
)

// An Operation is a constructor of package soap.
type Operation struct {
	Name  string
	build func(args ...*soap.Rank) *soap.Rank
	index func(soap.Sizes, *soap.Rank) *soap.Rank
}

// OperationOf returns the constructor for a kind of node, if there is one.
func OperationOf(o op.Op) (Operation, bool) {
	unary := func(name string, f func(*soap.Rank) *soap.Rank) (Operation, bool) {
		return Operation{Name: name, build: func(a ...*soap.Rank) *soap.Rank { return f(a[0]) }}, true
	}
	binary := func(name string, f func(a, b *soap.Rank) *soap.Rank) (Operation, bool) {
		return Operation{Name: name, build: func(a ...*soap.Rank) *soap.Rank { return f(a[0], a[1]) }}, true
	}
	switch o {
	case op.Add:
		return Operation{Name: "Add", build: soap.Add}, true
	case op.Mul:
		return Operation{Name: "Mul", build: soap.Mul}, true
	case op.If:
		return Operation{Name: "If", build: func(a ...*soap.Rank) *soap.Rank { return soap.If(a[0], a[1], a[2]) }}, true
	case op.Remaining:
		return Operation{Name: "Remaining", index: soap.Remaining}, true
	case op.Gittins:
		return Operation{Name: "Gittins", index: soap.Gittins}, true
	case op.Exp:
		return unary("Exp", soap.Exp)
	case op.Log:
		return unary("Log", soap.Log)
	case op.Abs:
		return unary("Abs", soap.Abs)
	case op.Floor:
		return unary("Floor", soap.Floor)
	case op.Not:
		return unary("Not", soap.Not)
	case op.Pow:
		return binary("Pow", soap.Pow)
	case op.Min:
		return binary("Min", soap.Min)
	case op.Max:
		return binary("Max", soap.Max)
	case op.Less:
		return binary("Less", soap.Less)
	case op.LessEq:
		return binary("LessEq", soap.LessEq)
	case op.Equal:
		return binary("Equal", soap.Equal)
	case op.And:
		return binary("And", soap.And)
	case op.Or:
		return binary("Or", soap.Or)
	}
	return Operation{}, false
}

// IsIndex reports whether e is remaining or gittins, whose first argument is a distribution.
func IsIndex(e *ast.Expr) bool { return e.Op() == op.Remaining || e.Op() == op.Gittins }

// IsConstant reports whether a part of an opened rank is the caller's to evaluate.
func IsConstant(e *ast.Expr) bool {
	if len(e.Free()) > 0 || IsIndex(e) {
		return false
	}
	_, isOperation := OperationOf(e.Op())
	isCondition := op.Less <= e.Op() && e.Op() <= op.Or
	return !isOperation || !isCondition && !hasIndex(e, map[*ast.Expr]bool{})
}

func hasIndex(e *ast.Expr, seen map[*ast.Expr]bool) bool {
	if seen[e] || e.Op() == op.Named {
		return false
	}
	seen[e] = true
	return IsIndex(e) || slices.ContainsFunc(e.Args(), func(a *ast.Expr) bool { return hasIndex(a, seen) })
}

// Open returns the rank of a class with its functions and sums written out.
func Open(m *ast.Model, d *deriv.Deriver, class ast.Class) ([]*ast.Expr, error) {
	o := opener{model: m, class: class, done: map[*ast.Expr]*ast.Expr{}}
	parts := make([]*ast.Expr, len(class.Rank))
	for i, part := range class.Rank {
		formula, err := d.Formula(part)
		if err != nil {
			return nil, err
		}
		parts[i] = o.open(formula)
	}
	return parts, o.err
}

type opener struct {
	model *ast.Model
	class ast.Class
	done  map[*ast.Expr]*ast.Expr
	err   error
}

func (o *opener) open(e *ast.Expr) *ast.Expr {
	if len(e.Free()) == 0 && e.Op() != op.Named || e.Op() == op.Var {
		return e
	}
	if o.done[e] == nil {
		o.done[e] = o.openNode(e)
	}
	return o.done[e]
}

func (o *opener) openNode(e *ast.Expr) *ast.Expr {
	_, isOperation := OperationOf(e.Op())
	switch {
	case e.Op() == op.Named && len(e.Free()) == 0:
		return e.Args()[1]
	case e.Op() == op.Named:
		return o.open(e.Args()[0])
	case !isOperation || IsIndex(e) && len(e.Args()[0].Free()) > 0:
		o.err = diag.Errorf(o.class.Pos, "the rank cannot be analysed: %s depends on the age or the size", e).
			WithHint("Write it with arithmetic, if, min, max, abs, floor, exp, log, remaining and gittins.").
			Wrapping(dist.ErrInvalid)
		return e
	}
	return o.model.Pool.Map(e, o.open)
}

// A Builder makes run-time ranks.
type Builder struct {
	Queue    *ast.Queue
	Constant func(*ast.Expr) *soap.Rank
	Sizes    func(*ast.Expr) soap.Sizes

	done map[*ast.Expr]*soap.Rank
}

// Build returns a part of an opened rank.
func (b *Builder) Build(e *ast.Expr) *soap.Rank {
	if b.done == nil {
		b.done = map[*ast.Expr]*soap.Rank{b.Queue.Age: soap.Age(), b.Queue.Size: soap.Size()}
	}
	if b.done[e] == nil {
		b.done[e] = b.build(e)
	}
	return b.done[e]
}

func (b *Builder) build(e *ast.Expr) *soap.Rank {
	operation, _ := OperationOf(e.Op())
	switch {
	case IsConstant(e):
		return b.Constant(e)
	case IsIndex(e):
		return operation.index(b.Sizes(e.Args()[0]), b.Build(e.Args()[1]))
	}
	args := make([]*soap.Rank, len(e.Args()))
	for i, arg := range e.Args() {
		args[i] = b.Build(arg)
	}
	return operation.build(args...)
}
