package simplify

import (
	"math/big"
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
)

// write returns p as a sum of fractions, one for each denominator.
func (a *algebra) write(p poly) *ast.Expr {
	var fractions []*ast.Expr
	for _, group := range partition(p, func(t, u term) bool { return slices.Equal(t.powers.denominator(), u.powers.denominator()) }) {
		group = a.joinedSums(group)
		if len(group.commonPowers()) == 0 {
			fractions = append(fractions, a.writeTerms(group)...)
		} else {
			fractions = append(fractions, a.writeFactored(group))
		}
	}
	return a.withoutLeadingMinus(a.pool.Add(fractions...))
}

// withoutLeadingMinus moves the sign of a lone product into a difference in it,
// as -x / (a - b) is x / (b - a). A bracket such as 1 - rho stays as it is.
func (a *algebra) withoutLeadingMinus(e *ast.Expr) *ast.Expr {
	isNegative := func(t *ast.Expr) bool {
		if t.Op() == op.Mul {
			t = t.Args()[0]
		}
		return t.Op() == op.Num && t.Rat().Sign() < 0
	}
	if e.Op() != op.Mul || !isNegative(e) {
		return e
	}
	for _, exponent := range []int{-1, 1} {
		for _, f := range e.Args() {
			sum := f
			if exponent < 0 && f.Op() == op.Pow && exponentOf(f) == -1 {
				sum = f.Args()[0]
			} else if exponent < 0 {
				continue
			}
			terms := sum.Args()
			if sum.Op() != op.Add || terms[0].Op() == op.Num && !isNegative(terms[0]) || !slices.ContainsFunc(terms, isNegative) {
				continue
			}
			turned := a.pool.Pow(a.pool.Map(sum, a.pool.Neg), a.pool.Int(exponent))
			return a.pool.Mul(a.pool.Int(-1), a.pool.Div(e, f), turned)
		}
	}
	return e
}

func partition(p poly, together func(t, u term) bool) []poly {
	var groups []poly
	for _, t := range p {
		if i := slices.IndexFunc(groups, func(g poly) bool { return together(g[0], t) }); i >= 0 {
			groups[i] = append(groups[i], t)
		} else {
			groups = append(groups, poly{t})
		}
	}
	return groups
}

// joinedSums makes one sum of those that have the same range and the same factors in front.
func (a *algebra) joinedSums(p poly) poly {
	parts := func(t term) (sum *atom, rest monomial) {
		for _, f := range t.powers {
			isLong := f.atom.role == summation && f.exponent == 1 && f.atom.node.Args()[3].Op() != op.Ref
			if isLong && (sum == nil || f.atom.node.N() >= sum.node.N()) {
				sum = f.atom
			}
		}
		if sum == nil {
			return nil, nil
		}
		return sum, t.powers.over(monomial{{sum, 1}})
	}
	var terms poly
	for _, group := range partition(p, func(t, u term) bool {
		x, before := parts(t)
		y, other := parts(u)
		return x != nil && y != nil && slices.Equal(before, other) && slices.Equal(x.node.Args()[:3], y.node.Args()[:3])
	}) {
		if len(group) == 1 {
			terms = append(terms, group[0])
			continue
		}
		var summand []term
		for _, t := range group {
			x, _ := parts(t)
			summand = append(summand, term{t.factor, x.body[0].powers})
		}
		body := collected(summand)
		scale := term{factor: orientation(body)}
		x, rest := parts(group[0])
		bounds := x.node.Args()
		node := a.pool.Make(op.Sum, 0, bounds[0], bounds[1], bounds[2], a.write(body.over(scale)))
		terms = append(terms, term{scale.factor, rest.times(monomial{{a.newAtom(plain, node, 0, 0), 1}})})
	}
	return terms
}

// writeFactored takes out what the terms have in common.
func (a *algebra) writeFactored(p poly) *ast.Expr {
	if len(p) == 1 {
		return a.writeTerm(p[0])
	}
	common := term{unit(), p.commonPowers()}
	inner := p.over(common)
	common.factor = orientation(inner)
	if len(inner[0].powers) == 0 && isUnit(new(big.Rat).Abs(common.factor)) && len(common.powers.denominator()) > 0 {
		common.factor = ratProduct(common.factor, inner.content())
	}
	return a.pool.Mul(a.writeTerm(common), a.pool.Add(a.writeTerms(p.over(common))...))
}

// writeTerms collects a long sum by the factors that most of its terms have.
func (a *algebra) writeTerms(p poly) []*ast.Expr {
	const longestFlat = 3
	var written []*ast.Expr
	for len(p) > longestFlat {
		x, count := commonest(p)
		if count < 2 {
			break
		}
		has := func(t term) bool { return t.powers.exponentOf(x) > 0 }
		written = append(written, a.writeFactored(slices.DeleteFunc(slices.Clone(p), func(t term) bool { return !has(t) })))
		p = slices.DeleteFunc(slices.Clone(p), has)
	}
	for _, t := range p {
		written = append(written, a.writeTerm(t))
	}
	return written
}

func commonest(p poly) (best *atom, most int) {
	counts := map[*atom]int{}
	for _, t := range p {
		for _, f := range t.powers {
			if counts[f.atom]++; counts[f.atom] > most {
				best, most = f.atom, counts[f.atom]
			}
		}
	}
	return best, most
}

func (a *algebra) writeTerm(t term) *ast.Expr {
	p := a.pool
	factors := []*ast.Expr{p.Num(t.factor)}
	var exponents []*ast.Expr
	for _, f := range t.powers {
		if node := a.nodeOf(f.atom); node.Op() == op.Exp {
			exponents = append(exponents, p.Mul(p.Int(f.exponent), node.Args()[0]))
		} else {
			factors = append(factors, p.Pow(node, p.Int(f.exponent)))
		}
	}
	return p.Mul(append(factors, p.Make(op.Exp, 0, p.Add(exponents...)))...)
}

func (a *algebra) nodeOf(x *atom) *ast.Expr {
	if x.node == nil {
		x.node = a.write(x.body)
	}
	return x.node
}

// printedLength counts the factors in e. A long bracket counts once, since the
// printer names it, and each new symbol counts more, since it may need a line.
func printedLength(e *ast.Expr) int {
	const perSymbol = 8
	lengths := map[*ast.Expr]int{}
	var count func(*ast.Expr) int
	count = func(e *ast.Expr) int {
		switch o := e.Op(); {
		case o == op.Num, o == op.Add && lengths[e] >= largeBracket, lengths[e] == 1:
			return 1
		case o != op.Add && o != op.Mul && o != op.Pow:
			lengths[e] = 1
			return 1 + perSymbol
		}
		length := 0
		for _, arg := range e.Args() {
			length += count(arg)
		}
		lengths[e] = length
		return length
	}
	return count(e)
}
