// Package fingerprint decides whether formulas are equal without expanding them.
//
// It evaluates a formula modulo a 63-bit prime, through its names, with a fixed
// pseudo-random value for each parameter and for each application of a function
// that is not rational. Equal rational functions of those have equal prints.
// Different ones collide with a chance of about their degree over the prime. No
// float and no default takes part, so a verdict holds for all values.
package fingerprint

import (
	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/memo"
	"github.com/lst-compiler/lstc/internal/op"
)

// A Table holds the prints of one pool's formulas. The zero Table is ready to use.
type Table struct {
	// Meaning, if set, may return an equal formula for a measure of a
	// distribution, so that identities between measures are seen. Else nil.
	Meaning func(measure *ast.Expr) *ast.Expr

	prints memo.Table[Print] // each plus 1, so that 0 is "not yet"
}

// Of returns the print of e.
func (t *Table) Of(e *ast.Expr) Print {
	if p := t.prints.Get(e); p != 0 {
		return p - 1
	}
	p := t.compute(e)
	t.prints.Set(e, p+1)
	return p
}

func (t *Table) compute(e *ast.Expr) Print {
	args := e.Args()
	switch e.Op() {
	case op.Num:
		return OfRational(e.Rat())
	case op.Undefined:
		return None
	case op.Named:
		return t.Of(args[0])
	case op.Add:
		sum := Print(0)
		for _, a := range args {
			sum = sum.Plus(t.Of(a))
		}
		return sum
	case op.Mul:
		product := Print(1)
		for _, a := range args {
			product = product.Times(t.Of(a))
		}
		return product
	case op.Pow:
		if n, ok := args[1].Int(); ok {
			return t.Of(args[0]).power(n)
		}
		if t.Of(args[0]) == 1 {
			return 1
		}
	case op.Exp:
		return t.exp(args[0])
	case op.Log:
		if t.Of(args[0]) == 1 {
			return 0
		}
	case op.If:
		// What holds for any weight holds for 0 and for 1.
		then, otherwise := t.Of(args[1]), t.Of(args[2])
		return otherwise.Plus(t.Of(args[0]).Times(then.Plus(otherwise.Neg())))
	case op.Transform, op.Moment, op.Variance:
		if t.Meaning == nil {
			break
		}
		if meaning := t.Meaning(e); meaning != nil && meaning != e {
			return t.Of(meaning)
		}
	}
	return t.opaque(e)
}

func (t *Table) opaque(e *ast.Expr) Print {
	p := Print(e.Op()).Mix(Print(e.N())).Mix(ofText(e.Text()))
	if d := e.Decl(); d != nil {
		p = p.Mix(Print(d.Kind)).Mix(ofText(d.Name))
	}
	for _, a := range e.Args() {
		p = p.Mix(t.Of(a))
	}
	return p
}

// exp turns sums into products, and whole multiples into powers.
func (t *Table) exp(x *ast.Expr) Print {
	switch p := t.Of(x); {
	case p == 0:
		return 1
	case x.Op() == op.Add:
		product := Print(1)
		for _, term := range x.Args() {
			product = product.Times(t.exp(term))
		}
		return product
	case x.Op() == op.Mul:
		if n, ok := x.Args()[0].Int(); ok {
			return Print(op.Exp).Mix(p.Times(t.Of(x.Args()[0]).Inverse())).power(n)
		}
	}
	return Print(op.Exp).Mix(t.Of(x))
}
