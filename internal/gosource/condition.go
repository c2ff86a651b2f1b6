package gosource

import (
	"go/token"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
)

func isCondition(e *ast.Expr) bool {
	return op.Less <= e.Op() && e.Op() <= op.Or || e.Op() == op.True || e.Op() == op.False
}

func comparison(o op.Op) (operator token.Token, method string) {
	switch o {
	case op.Less:
		return token.LSS, "Less"
	case op.LessEq:
		return token.LEQ, "AtMost"
	}
	return token.EQL, "Equal"
}

// decided returns the value of a condition that the consts decide.
func (f *function) decided(e *ast.Expr) (holds, ok bool) {
	if len(e.Free()) > 0 {
		return false, false
	}
	return f.truth(e, nil)
}

func (f *function) condition(e *ast.Expr) code {
	args := e.Args()
	switch e.Op() {
	case op.True:
		return operand("true")
	case op.False:
		return operand("false")
	case op.Not:
		return not(f.whole(args[0], condition, ""))
	case op.And, op.Or:
		return f.connective(e)
	case op.Less, op.LessEq, op.Equal:
		return f.compare(e)
	case opUnset:
		return code{f.field(args[0]) + " == nil", token.EQL.Precedence()}
	case opValid:
		return f.valid(args[0])
	case op.Var:
		return operand(f.binding(e).text)
	case op.Ref, op.Call:
		return f.call(e, condition)
	}
	f.needModel()
	return operand("m.Less(careful.Undefined(), careful.Undefined())")
}

func not(c code) code { return code{"!" + c.within(token.UnaryPrec), token.UnaryPrec} }

func (f *function) compare(e *ast.Expr) code {
	a, b := e.Args()[0], e.Args()[1]
	operator, method := comparison(e.Op())
	k := number
	switch {
	case f.isInt(a) && f.isInt(b):
		k = integer
		if a.Op() == op.Num && operator == token.EQL {
			a, b = b, a
		}
	case f.arithmetic == carefully:
		return operand("m." + method + "(" + f.parts(e.Args(), number) + ")")
	case f.arithmetic == quickly:
		f.line("if careful.TooClose(%s) {\nreturn false\n}", f.parts(e.Args(), number))
	default:
		check(errNeedsModel)
	}
	return f.combine(f.part(a, k), operator, f.part(b, k), integer)
}

// connective evaluates the second condition only if the first does not settle
// the matter, since it may name a member that does not exist.
func (f *function) connective(e *ast.Expr) code {
	operator := token.LAND
	if e.Op() == op.Or {
		operator = token.LOR
	}
	first := f.whole(e.Args()[0], condition, "")
	var second code
	statements := f.inner(func() { second = f.whole(e.Args()[1], condition, "") })
	if statements == "" && first != second && !f.comparesIndices(e) {
		return f.combine(first, operator, second, condition)
	}
	holds := operand(f.define("holds", first.text))
	open := holds
	if operator == token.LOR {
		open = not(holds)
	}
	f.line("if %s {\n%s%s = %s\n}", open.text, statements, holds.text, second.text)
	return holds
}

// comparesIndices reports whether e joins two tests of equality, which go vet
// would suspect if they can never both hold or both fail.
func (f *function) comparesIndices(e *ast.Expr) bool {
	var equalities func(e *ast.Expr) int
	equalities = func(e *ast.Expr) int {
		switch e.Op() {
		case op.Equal:
			return 1
		case op.And, op.Or:
			return equalities(e.Args()[0]) + equalities(e.Args()[1])
		}
		return 0
	}
	return e.Op() == op.And && equalities(e) > 1
}

// surely returns a condition for the quick code that holds only if e does. It
// may fail where e holds, as in a near tie, since the careful code then decides.
func (f *function) surely(e *ast.Expr) code {
	args := e.Args()
	switch o := e.Op(); {
	case o != op.Less && o != op.LessEq && o != op.Equal || f.isInt(args[0]) && f.isInt(args[1]):
		return f.whole(e, condition, "")
	case o == op.Less && args[0] != f.pool.Int(0):
		return operand("careful.SafelyBelow(" + f.parts(args, number) + ")")
	}
	operator, _ := comparison(e.Op())
	return f.combine(f.part(args[0], number), operator, f.part(args[1], number), number)
}
