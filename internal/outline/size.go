package outline

import (
	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
)

// The size of an expression is the number of its leaves in print, with a part
// that has a line of its own counted as one.

// A place is where a part stands.
type place uint8

const (
	alone    place = iota // it is the body of a line
	inside                // of other arithmetic
	argument              // of a function or a transform
	divisor
	branch // of a choice, whose rows cannot be broken
)

// placeOf returns where e has its i-th argument.
func placeOf(e *ast.Expr, i int) place {
	switch o := e.Op(); {
	case o == op.Transform || o == op.Call:
		return argument
	case o == op.Pow && i == 0 && e.Args()[1].Op() == op.Num && e.Args()[1].Rat().Sign() < 0:
		return divisor
	case o == op.If && i > 0:
		return branch
	}
	return inside
}

// share returns what the i-th argument, of that size, adds to the size of e.
// Indices and exponents hardly count, and the points of a derivative are written once.
func share(e *ast.Expr, i int, size int32) int32 {
	switch args := e.Args(); e.Op() {
	case op.Ref:
		return 0
	case op.Sum, op.Prod:
		if i < 3 && (i == 0 || IsPartialSum(e)) {
			return 0
		}
	case op.Pow, op.Moment:
		if args[i].Op() == op.Num {
			return 0
		}
	case op.Transform:
		if i > 0 && args[i] == args[i-1] {
			return 0
		}
	}
	return size
}

func deservesLine(e *ast.Expr, size, uses int32, at place) bool {
	const small, repeated, largeDivisor, largeBranch, large, saving = 5, 10, 16, 10, 40, 20
	if size < small && e.Op() != op.If {
		return false
	}
	if o := e.Op(); at == branch && size > largeBranch && (o == op.Add || o == op.Mul) {
		return true
	}
	switch e.Op() {
	case op.Mul: // a term is best read where it stands
		return size*(uses-1) >= 3*saving || uses > 1 && (size >= large || at == argument)
	case op.If:
		return isNumeric(e) && (at != alone || uses > 1)
	case op.Add, op.Sum, op.Prod, op.Exp, op.Log, op.Min, op.Max, op.Abs, op.Call, op.Transform, op.Expect:
		return uses > 1 && (size >= repeated || at == argument) || size*(uses-1) >= saving ||
			at != alone && size > large || at == divisor && size > largeDivisor
	}
	return false
}

func isNumeric(e *ast.Expr) bool {
	switch o := e.Op(); {
	case o == op.If:
		return isNumeric(e.Args()[1])
	case o == op.Ref:
		return !e.Decl().Kind.Random()
	case o == op.List, o == op.Each, op.Family <= o && o <= op.Given:
		return false
	}
	return true
}
