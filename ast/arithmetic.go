package ast

import (
	"slices"

	"github.com/lst-compiler/lstc/internal/limit"
	"github.com/lst-compiler/lstc/internal/op"
)

// A sum of more terms than this stays whole inside another. Flattening every
// sum would make n running totals cost n^2.
const flattenUpTo = 6

// A part is a term with its coefficient, or a base with its exponent. A nil
// number is 1.
type part struct{ node, number *Expr }

// Add returns the sum in canonical form: like terms are collected, and the
// number comes first.
func (p *Pool) Add(terms ...*Expr) *Expr {
	if len(terms) == 1 {
		return terms[0]
	}
	var room [8]part
	var constant *Expr
	parts := room[:0]
	for _, t := range terms {
		if t.op == op.Undefined {
			return t
		}
		parts, constant = p.gatherTerms(parts, constant, t, nil)
	}
	parts = p.collect(parts)
	var argRoom [8]*Expr
	args := argRoom[:0]
	if constant != nil && !constant.is(0) {
		args = append(args, constant)
	}
	for _, t := range parts {
		args = append(args, p.scaled(t.number, t.node))
	}
	switch len(args) {
	case 0:
		return p.Int(0)
	case 1:
		return args[0]
	}
	return p.intern(op.Add, 0, nil, args)
}

func (p *Pool) gatherTerms(parts []part, constant, t, scale *Expr) ([]part, *Expr) {
	if t.op == op.Num {
		return parts, p.addNumbers(constant, p.mulNumbers(scale, t))
	}
	if t.op == op.Mul && t.args[0].op == op.Num {
		scale = p.mulNumbers(scale, t.args[0])
		if len(t.args) == 2 {
			t = t.args[1]
		} else {
			t = p.intern(op.Mul, 0, nil, t.args[1:])
		}
	}
	// A multiple of a sum stays whole, as in 2*(1 - rho), but a sign does not.
	if t.op != op.Add || len(t.args) > flattenUpTo || scale != nil && !scale.is(1) && !scale.is(-1) {
		return append(parts, part{t, scale}), constant
	}
	for _, inner := range t.args {
		parts, constant = p.gatherTerms(parts, constant, inner, scale)
	}
	return parts, constant
}

// collect sorts parts, adds the numbers of equal nodes, and drops those that cancel.
func (p *Pool) collect(parts []part) []part {
	slices.SortFunc(parts, func(a, b part) int { return byID(a.node, b.node) })
	kept := parts[:0]
	for _, t := range parts {
		if last := len(kept) - 1; last >= 0 && kept[last].node == t.node {
			kept[last].number = p.addNumbers(p.orOne(kept[last].number), p.orOne(t.number))
		} else {
			kept = append(kept, t)
		}
	}
	return slices.DeleteFunc(kept, func(t part) bool { return t.number != nil && t.number.is(0) })
}

func (p *Pool) orOne(number *Expr) *Expr {
	if number == nil {
		return p.Int(1)
	}
	return number
}

// scaled multiplies a node that has no coefficient by a number that is not 0.
func (p *Pool) scaled(number, e *Expr) *Expr {
	if number == nil || number.is(1) {
		return e
	}
	var room [8]*Expr
	args := append(room[:0], number)
	if e.op == op.Mul {
		return p.intern(op.Mul, 0, nil, append(args, e.args...))
	}
	return p.intern(op.Mul, 0, nil, append(args, e))
}

// Mul returns the product in canonical form: whole powers of one base are
// merged, and the number comes first.
func (p *Pool) Mul(factors ...*Expr) *Expr {
	if len(factors) == 1 {
		return factors[0]
	}
	var room [8]part
	var coefficient *Expr
	parts := room[:0]
	for i, f := range factors {
		inner := factors[i : i+1]
		if f.op == op.Mul {
			inner = f.args
		}
		for _, g := range inner {
			switch {
			case g.op == op.Undefined:
				return g
			case g.op == op.Num && (coefficient == nil || coefficient.bits() <= limit.NumberBits):
				coefficient = p.mulNumbers(coefficient, g)
			case g.op == op.Pow && isWhole(g.args[1]):
				parts = append(parts, part{g.args[0], g.args[1]})
			default:
				parts = append(parts, part{g, nil})
			}
		}
	}
	if coefficient != nil && coefficient.is(0) {
		return coefficient
	}
	var argRoom [8]*Expr
	args := argRoom[:0]
	if coefficient != nil && !coefficient.is(1) {
		args = append(args, coefficient)
	}
	for _, f := range p.collect(parts) {
		if f.number == nil || f.number.is(1) {
			args = append(args, f.node)
		} else {
			args = append(args, p.intern(op.Pow, 0, nil, []*Expr{f.node, f.number}))
		}
	}
	switch len(args) {
	case 0:
		return p.Int(1)
	case 1:
		return args[0]
	}
	return p.intern(op.Mul, 0, nil, args)
}

func isWhole(e *Expr) bool { return e.op == op.Num && e.leaf.rat.IsInt() }

// Pow returns base^exponent. Only a whole exponent is distributed, since no
// other is safe for negative or complex bases.
func (p *Pool) Pow(base, exponent *Expr) *Expr {
	switch {
	case base.op == op.Undefined:
		return base
	case exponent.op == op.Undefined:
		return exponent
	case exponent.is(0) || base.is(1):
		return p.Int(1)
	case exponent.is(1):
		return base
	case base.op == op.Num && exponent.op == op.Num:
		if e := p.powNumbers(base, exponent); e != nil {
			return e
		}
	case base.op == op.Pow && isWhole(exponent) && isWhole(base.args[1]):
		return p.Pow(base.args[0], p.mulNumbers(base.args[1], exponent))
	case base.op == op.Mul && isWhole(exponent):
		var room [8]*Expr
		factors := room[:0]
		for _, f := range base.args {
			factors = append(factors, p.Pow(f, exponent))
		}
		return p.Mul(factors...)
	}
	return p.intern(op.Pow, 0, nil, []*Expr{base, exponent})
}

// Neg returns -e.
func (p *Pool) Neg(e *Expr) *Expr { return p.Mul(p.Int(-1), e) }

// Sub returns a - b.
func (p *Pool) Sub(a, b *Expr) *Expr { return p.Add(a, p.Neg(b)) }

// Div returns a / b.
func (p *Pool) Div(a, b *Expr) *Expr { return p.Mul(a, p.Pow(b, p.Int(-1))) }
