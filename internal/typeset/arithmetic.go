package typeset

import (
	"cmp"
	"math/big"
	"slices"
	"strings"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
)

// A pool orders terms and factors by age. People order them by what they are,
// and so does this file.

// terms puts the lower powers of the denominators first, and never opens with a
// minus sign if it can help it.
func (l *Layout) terms(e *ast.Expr) *Math {
	terms := l.All(e.Args())
	if e.Op() == op.Convolve {
		return Add(terms...)
	}
	slices.SortFunc(terms, func(a, b *Math) int {
		a, b = unsigned(a), unsigned(b)
		if order := cmp.Or(depth(a)-depth(b), len(body(a))-len(body(b))); order != 0 {
			return order
		}
		return slices.CompareFunc(body(a), body(b), compareFactors)
	})
	for _, t := range e.Args() { // a function's variable opens its sum
		if i := slices.Index(terms, l.Expr(t)); t.Op() == op.Var && e.Args()[0].Op() != op.Num && i > 0 {
			copy(terms[1:], terms[:i])
			terms[0] = l.Expr(t)
			break
		}
	}
	if isOffset(e) {
		terms[0], terms[1] = terms[1], terms[0]
	}
	if first := slices.IndexFunc(terms, func(t *Math) bool { return t.kind != neg }); first > 0 {
		positive := terms[first]
		copy(terms[1:], terms[:first])
		terms[0] = positive
	}
	return Add(terms...)
}

// isOffset reports whether e reads best as k + 1.
func isOffset(e *ast.Expr) bool {
	args := e.Args()
	if _, whole := args[0].Int(); !whole || len(args) != 2 {
		return false
	}
	return args[1].Op() == op.Var || args[1].Op() == op.Ref && args[1].Decl().Kind == op.Const
}

func unsigned(m *Math) *Math {
	if m.kind == neg {
		return m.args[0]
	}
	return m
}

func factorsOf(m *Math) []*Math {
	if m.kind == mul {
		return m.args
	}
	return []*Math{m}
}

// body returns the factors above the line, without the coefficient.
func body(term *Math) []*Math {
	if term.kind == frac {
		term = term.args[0]
	}
	factors := factorsOf(term)
	if factors[0].kind == number {
		return factors[1:]
	}
	return factors
}

// depth returns the total power of a term's denominators.
func depth(term *Math) int {
	if term.kind != frac {
		return 0
	}
	total := 0
	for _, f := range body(term.args[1]) {
		if total++; f.kind == pow && len(f.args[1].text) == 1 {
			total += int(f.args[1].text[0]) - '1'
		} else if f.kind == pow {
			total += 9
		}
	}
	return total
}

// factors writes a product as one fraction, with any sign in front.
func (l *Layout) factors(factors []*ast.Expr) *Math {
	top := make([]*Math, 0, len(factors))
	var bottom []*Math
	negative := false
	for _, f := range factors {
		switch r := f.Rat(); {
		case r != nil:
			negative = negative != (r.Sign() < 0)
			top, bottom = l.coefficient(r, top, bottom)
		case f.Op() != op.Pow:
			top = append(top, l.Expr(f))
		case f.Args()[1].Op() == op.Num && f.Args()[1].Rat().Sign() < 0:
			bottom = append(bottom, l.power(f))
		default:
			top = append(top, l.power(f))
		}
	}
	slices.SortFunc(top, compareFactors)
	slices.SortFunc(bottom, compareFactors)
	product := Mul(top...)
	if bottom != nil {
		product = Frac(product, Mul(bottom...))
	}
	if negative {
		return Neg(product)
	}
	return product
}

func (l *Layout) coefficient(r *big.Rat, top, bottom []*Math) (_, _ []*Math) {
	if l.Decimals && r.Denom().IsInt64() && r.Denom().Int64()%5 == 0 {
		if m := decimal(r); m != nil {
			return append(top, m), bottom
		}
	}
	if r.Num().BitLen() > 1 {
		top = append(top, digits(r.Num()))
	}
	if !r.IsInt() {
		bottom = append(bottom, digits(r.Denom()))
	}
	return top, bottom
}

// power leaves out the sign of an exponent that is a number.
func (l *Layout) power(e *ast.Expr) *Math {
	base, exponent := l.Expr(e.Args()[0]), l.Expr(e.Args()[1])
	if r := e.Args()[1].Rat(); r != nil && r.Num().BitLen() == 1 {
		switch {
		case r.IsInt():
			return base
		case r.Denom().IsInt64() && r.Denom().Int64() == 2:
			return node(root, "", base)
		}
	}
	if e.Args()[1].Op() == op.Num {
		exponent = unsigned(exponent)
	}
	return Pow(base, exponent)
}

func rational(r *big.Rat) *Math {
	m := decimal(r)
	switch {
	case r.IsInt():
		m = digits(r.Num())
	case m == nil:
		m = Frac(digits(r.Num()), digits(r.Denom()))
	}
	if r.Sign() < 0 {
		return Neg(m)
	}
	return m
}

// digits leaves out the sign, as decimal does.
func digits(n *big.Int) *Math {
	if n.IsInt64() && n.BitLen() < 31 {
		return Int(max(int(n.Int64()), -int(n.Int64())))
	}
	return node(number, strings.TrimPrefix(n.String(), "-"))
}

// decimal writes a number that was most likely typed with a point, or returns nil.
func decimal(r *big.Rat) *Math {
	const mostPlaces = 15
	if r.IsInt() || !r.Denom().IsInt64() || r.Denom().Int64()%5 != 0 && r.Denom().Int64() > 4 {
		return nil
	}
	places, exact := r.FloatPrec()
	if !exact || places > mostPlaces {
		return nil
	}
	return node(number, strings.TrimPrefix(r.FloatString(places), "-"))
}

// compareFactors puts numbers first, then brackets of the form (1 - x), names,
// moments, transforms, other brackets and sums.
func compareFactors(a, b *Math) int {
	if a.kind == pow {
		a = a.args[0]
	}
	if b.kind == pow {
		b = b.args[0]
	}
	if order := rank(a) - rank(b); order != 0 {
		return order
	}
	if a.kind == add && a.size != b.size {
		return int(a.size - b.size)
	}
	return compareShapes(a, b)
}

func rank(m *Math) int {
	switch m.kind {
	case number:
		return 0
	case index:
		return rank(m.args[0])
	case symbol:
		if m.text != "" && m.text[0] >= 'a' && len(m.text) > 1 {
			return 1 // most such names are Greek
		}
		return 2
	case measure:
		return 3
	case add:
		return 5
	case sum, product, integral:
		return 6
	}
	return 4
}

func compareShapes(a, b *Math) int {
	switch {
	case a == b:
		return 0
	case a.kind == index && b.kind == symbol, a.kind == pow && b.kind != pow:
		return cmp.Or(compareShapes(a.args[0], b), 1)
	case a.kind == symbol && b.kind == index, a.kind != pow && b.kind == pow:
		return cmp.Or(compareShapes(a, b.args[0]), -1)
	case a.kind != b.kind:
		return int(a.kind) - int(b.kind)
	case a.kind == number && len(a.text) != len(b.text):
		return len(a.text) - len(b.text)
	case a.text != b.text:
		return strings.Compare(a.text, b.text)
	}
	return slices.CompareFunc(a.args, b.args, compareShapes)
}
