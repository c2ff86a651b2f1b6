package ast

import (
	"slices"

	"github.com/lst-compiler/lstc/internal/op"
)

// A sum of more terms than this stays whole inside another. Flattening every
// sum would make n running totals cost n^2.
const flattenUpTo = 6

// A term is a number times factors. A nil number is 1.
type term struct {
	factors []*Expr
	number  *Expr
	node    *Expr // the product, if it has been made
}

// Add returns the sum in canonical form: like terms are collected, and the
// number comes first.
func (p *Pool) Add(summands ...*Expr) *Expr {
	if len(summands) == 1 {
		return summands[0]
	}
	var room [12]term
	var constant *Expr
	terms := room[:0]
	p.summands = append(p.summands[:0], summands...) // terms point into this copy, so the caller's can stay on its stack
	for i, t := range summands {
		if t.op == op.Undefined {
			return t
		}
		terms, constant = p.gatherTerms(terms, constant, p.summands[i:i+1], nil)
	}
	slices.SortFunc(terms, func(a, b term) int { return byNewest(a.factors, b.factors) })
	var argRoom [13]*Expr
	args := argRoom[:0]
	if constant != nil && !constant.is(0) {
		args = append(args, constant)
	}
	for i := 0; i < len(terms); i++ {
		t := terms[i]
		for ; i+1 < len(terms) && slices.Equal(t.factors, terms[i+1].factors); i++ {
			t.number, t.node = p.addNumbers(p.orOne(t.number), p.orOne(terms[i+1].number)), nil
		}
		if t.node != nil {
			args = append(args, t.node)
		} else if t.number == nil || !t.number.is(0) {
			args = append(args, p.product(t.number, t.factors))
		}
	}
	switch len(args) {
	case 0:
		return p.Int(0)
	case 1:
		return args[0]
	}
	return p.intern(op.Add, 0, nil, args)
}

// gatherTerms adds scale times one node, which is given as a slice to save making one.
func (p *Pool) gatherTerms(terms []term, constant *Expr, one []*Expr, scale *Expr) ([]term, *Expr) {
	t := term{one, scale, one[0]}
	if scale != nil {
		t.node = nil
	}
	switch e := one[0]; {
	case e.op == op.Num:
		return terms, p.addNumbers(constant, p.mulNumbers(scale, e))
	case e.op == op.Mul && e.args[0].op == op.Num:
		t.number, t.factors = p.mulNumbers(scale, e.args[0]), e.args[1:]
	case e.op == op.Mul:
		t.factors = e.args
	}
	// A multiple of a sum stays whole, as in 2*(1 - rho), but a sign does not.
	sum := t.factors[0]
	if len(t.factors) > 1 || sum.op != op.Add || len(sum.args) > flattenUpTo || t.number != nil && !t.number.is(1) && !t.number.is(-1) {
		return append(terms, t), constant
	}
	for i := range sum.args {
		terms, constant = p.gatherTerms(terms, constant, sum.args[i:i+1], t.number)
	}
	return terms, constant
}

// byNewest orders products by their last factors first, which are mostly their newest.
func byNewest(a, b []*Expr) int {
	for i, j := len(a)-1, len(b)-1; i >= 0 && j >= 0; i, j = i-1, j-1 {
		if a[i] != b[j] {
			return byID(a[i], b[j])
		}
	}
	return len(a) - len(b)
}

// A part is a base with its exponent. A nil number is 1.
type part struct {
	node, number *Expr
	power        *Expr // the result, if it has been made
}

// collect sorts parts, adds the numbers of equal nodes, and drops those that cancel.
func (p *Pool) collect(parts []part) []part {
	slices.SortFunc(parts, func(a, b part) int { return byID(a.node, b.node) })
	kept := parts[:0]
	for _, t := range parts {
		if last := len(kept) - 1; last >= 0 && kept[last].node == t.node {
			kept[last].number = p.addNumbers(p.orOne(kept[last].number), p.orOne(t.number))
			kept[last].power = nil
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

// product multiplies canonical factors by a number that is not 0.
func (p *Pool) product(number *Expr, factors []*Expr) *Expr {
	var room [8]*Expr
	args := room[:0]
	if number != nil && !number.is(1) {
		args = append(args, number)
	}
	if args = append(args, factors...); len(args) == 1 {
		return args[0]
	}
	return p.intern(op.Mul, 0, nil, args)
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
			case g.op == op.Num && (coefficient == nil || coefficient.isWithinLimit()):
				coefficient = p.mulNumbers(coefficient, g)
			case g.op == op.Pow && isWhole(g.args[1]):
				parts = append(parts, part{g.args[0], g.args[1], g})
			default:
				parts = append(parts, part{g, nil, g})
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
		switch {
		case f.power != nil:
			args = append(args, f.power)
		case f.number.is(1):
			args = append(args, f.node)
		default:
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

func isWhole(e *Expr) bool { return e.op == op.Num && (e.leaf.den == 1 || e.leaf.rat.IsInt()) }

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
