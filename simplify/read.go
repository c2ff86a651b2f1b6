package simplify

import (
	"math/big"
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/fingerprint"
	"github.com/lst-compiler/lstc/internal/op"
	"github.com/lst-compiler/lstc/internal/slope"
)

// read returns a number's formula as a polynomial.
func (a *algebra) read(e *ast.Expr) poly {
	p, ok := a.polys[e]
	if !ok {
		p = a.convert(e)
		a.polys[e] = p
	}
	return p
}

func (a *algebra) convert(e *ast.Expr) poly {
	args := e.Args()
	switch {
	case e.Op() == op.Num:
		return constantPoly(e.Rat())
	case e.Op() != op.Named && !isDerived(e) && a.holdsInfinity(e):
		return a.leaf(a.pool.Map(e, a.rewrite)).poly() // inf - inf must not cancel
	case e.Op() == op.Add:
		var terms []term
		for _, t := range args {
			terms = append(terms, a.read(t)...)
		}
		sum := collected(terms)
		a.learnClassSums(sum)
		return a.keepComplement(a.tidy(sum))
	case e.Op() == op.Mul:
		return a.product(args)
	case e.Op() == op.Pow && exponentOf(e) != 0:
		return a.product([]*ast.Expr{e})
	case e.Op() == op.Named:
		return a.named(e)
	case isDerived(e):
		return a.member(e)
	case e.Op() == op.Ref:
		defer a.meet(e)
		return a.leaf(e).poly()
	case e.Op() == op.Sum:
		return a.summed(e)
	case e.Op() == op.If:
		return a.conditional(e)
	case e.Op() == op.Abs && slope.Is(e):
		_, sign := slope.Size(a.pool, args[0])
		return a.read(a.pool.Mul(a.pool.Int(sign), args[0]))
	case e.Op() == op.Diff:
		return a.leaf(e).poly()
	}
	inner := a.pool.Map(e, a.rewrite)
	switch {
	case inner.Op() != e.Op():
		return a.read(inner)
	case slope.Is(inner):
		return a.difference(inner)
	case inner.Op() == op.Exp:
		return a.exponential(a.read(inner.Args()[0]))
	case inner.Op() == op.Expect:
		if body := a.read(inner.Args()[2]); len(body) == 1 && !isUnit(body[0].factor) {
			rest := a.pool.Make(op.Expect, 0, inner.Args()[0], inner.Args()[1], a.write(poly{{unit(), body[0].powers}}))
			return a.read(rest).times(constantPoly(body[0].factor))
		}
	}
	return a.leaf(inner).poly()
}

// exponential makes exp(-x) the reciprocal of exp(x), so that the two cancel.
func (a *algebra) exponential(exponent poly) poly {
	var powers monomial
	for _, t := range exponent {
		n, rest := t.factor.Sign(), new(big.Rat).Abs(t.factor)
		if rest.IsInt() && rest.Num().BitLen() < 6 {
			n, rest = n*int(rest.Num().Int64()), unit()
		}
		powers = powers.times(monomial{{a.leaf(a.pool.Make(op.Exp, 0, a.writeTerm(term{rest, t.powers}))), n}})
	}
	return poly{{unit(), powers}}
}

// holdsInfinity reports whether e has an infinite term or factor, whatever the params are.
func (a *algebra) holdsInfinity(e *ast.Expr) bool {
	holds, ok := a.infinite[e]
	if ok {
		return holds
	}
	a.infinite[e] = false // a recurrence ends here
	switch args := e.Args(); {
	case e.Op() == op.Add || e.Op() == op.Mul:
		holds = slices.ContainsFunc(args, a.holdsInfinity)
	case e.Op() == op.Named || e.Op() == op.Pow && exponentOf(e) > 0:
		holds = a.holdsInfinity(args[0])
	case isDerived(e) && e.Decl().Body != nil:
		holds = a.holdsInfinity(e.Decl().Body)
	default:
		holds = e.Op() == op.Inf
	}
	a.infinite[e] = holds
	return holds
}

// exponentOf returns the exponent of a power if it is a modest whole number, and otherwise 0.
func exponentOf(e *ast.Expr) int {
	const largest = 1000
	if n, ok := e.Args()[1].Int(); ok && -largest <= n && n <= largest {
		return n
	}
	return 0
}

func (a *algebra) newAtom(role role, node *ast.Expr, value sample, weight int) *atom {
	a.count++
	return &atom{id: a.count, role: role, node: node, value: value, inverse: value.Inverse(), weight: weight}
}

// recognise lets terms whose sum is x be replaced by it. Only a name displaces
// another atom, and only a let another name.
func (a *algebra) recognise(x *atom) {
	old, _ := a.lookUp(x.value)
	if x.value != fingerprint.None && (old == nil || x.role == name && (old.role != name || isLet(x.node))) {
		a.known[min(x.value, x.value.Neg())] = x
	}
}

// lookUp returns the atom of that value or, with a sign of -1, of its opposite.
func (a *algebra) lookUp(value sample) (x *atom, sign int64) {
	if x = a.known[min(value, value.Neg())]; x != nil && x.value == value {
		return x, 1
	}
	return x, -1
}

// leaf returns the atom for a quantity that is independent of all others.
func (a *algebra) leaf(e *ast.Expr) *atom {
	x := a.leaves[e]
	if x == nil {
		x = a.newAtom(plain, e, scatter(e.ID()), weightOf(e, 4))
		x.negative, a.leaves[e] = e.Op() == op.Transform && len(e.Args())%2 == 1, x
		a.recognise(x)
	}
	return x
}

func weightOf(e *ast.Expr, depth int) int {
	if e.Op() == op.Named || e.Op() == op.Ref || e.Op() == op.Moment || depth == 0 {
		return 1
	}
	weight := 0
	for _, arg := range e.Args() {
		weight += weightOf(arg, depth-1)
	}
	return max(weight, 1)
}

// product takes the denominators first, so that the other factors can be recognised as them.
func (a *algebra) product(factors []*ast.Expr) poly {
	result, numbers := constantPoly(unit()), 0
	if factors[0].Op() == op.Num {
		numbers = 1
	}
	for _, below := range []bool{true, false} {
		for _, f := range factors {
			base, n := f, 1
			if f.Op() == op.Pow && exponentOf(f) != 0 {
				base, n = f.Args()[0], exponentOf(f)
			}
			if n < 0 != below {
				continue
			}
			p := a.recognised(a.read(base))
			if len(p) == 0 && below {
				return a.leaf(a.pool.Make(op.Undefined, 0)).poly()
			}
			if len(p) > 1 && (n > 1 || len(factors) > numbers+1) && p.atoms(isBracketBelow) == nil {
				p = poly{a.factored(p)} // there are no denominators to group it by
			}
			result = a.multiply(result, a.raise(p, n))
		}
	}
	return a.tidy(result)
}

func isBracketBelow(f power) bool { return f.atom.role == bracket && f.exponent < 0 }

// factored returns p as what its terms have in common, times a bracket.
func (a *algebra) factored(p poly) term {
	p = a.flattened(p)
	common, _ := p.commonPowers().split(func(f power) bool { return f.exponent > 0 })
	return term{unit(), common}.times(a.whole(p.over(term{unit(), common})))
}

func (a *algebra) raise(p poly, n int) poly {
	const highestExpanded = 4
	switch {
	case n == 1 || len(p) == 0:
		return p
	case n < 0:
		return a.raise(poly{a.divisor(p).reciprocal()}, -n)
	case len(p) > 1 && n <= highestExpanded:
		result := p
		for n > 1 && a.affords(result, p) {
			result, n = result.times(p), n-1
		}
		if n == 1 {
			return result
		}
		return a.multiply(result, poly{a.raiseTerm(a.whole(p), n-1)})
	}
	return poly{a.raiseTerm(a.whole(p), n)}
}

func (a *algebra) raiseTerm(t term, n int) term {
	powers := t.powers.combine(nil, func(exponent, _ int) int { return exponent * n })
	factor := a.pool.Pow(a.pool.Num(t.factor), a.pool.Int(n))
	if factor.Op() != op.Num {
		return term{unit(), powers.times(monomial{{a.leaf(factor), 1}})}
	}
	return term{factor.Rat(), powers}
}

func (a *algebra) affords(p, q poly) bool {
	return len(p) <= 1 || len(q) <= 1 || len(p)*len(q) <= mostTerms && a.steps < mostSteps
}

func (a *algebra) multiply(p, q poly) poly {
	if !a.affords(p, q) {
		p, q = poly{a.whole(p)}, poly{a.whole(q)}
	}
	if len(p) > mostTerms {
		p = poly{a.whole(p)}
	}
	if len(q) > mostTerms {
		q = poly{a.whole(q)}
	}
	a.steps += len(p) * len(q)
	return p.times(q)
}

// whole returns p as one term, by putting it in brackets.
func (a *algebra) whole(p poly) term {
	if len(p) == 1 {
		return p[0]
	}
	if open, ok := a.opened(p); ok && p.atoms(isBracketAbove) != nil {
		if open = a.merged(open); len(open) > 0 && open.weight() <= p.weight() && a.steps < mostSteps {
			return a.bracketed(open)
		}
	}
	return a.bracketed(p)
}

func (a *algebra) bracketed(p poly) term {
	if len(p) == 1 {
		return p[0]
	}
	scale := term{factor: orientation(p)}
	p = p.over(scale)
	value := p.sample()
	x, sign := a.lookUp(value)
	if x == nil {
		x, sign = a.newAtom(bracket, nil, value, min(p.weight(), largeBracket)), 1
		x.body, x.negative, x.flatLength = p, p.isNegative(), p.flatLength()
		a.recognise(x)
	}
	return scale.times(term{big.NewRat(sign, 1), monomial{{x, 1}}})
}

// largeBracket is the weight beyond which the printer gives a bracket a name.
const largeBracket = 12

// orientation returns the number to take out of a bracket so that it reads as
// 1 - x where it can, and otherwise has whole factors and is most likely positive.
func orientation(p poly) *big.Rat {
	first := p[0]
	if len(first.powers) == 0 && isUnit(new(big.Rat).Abs(first.factor)) {
		return first.factor
	}
	content := p.content()
	if p.isNegative() && len(first.powers) > 0 || len(first.powers) == 0 && first.factor.Sign() < 0 {
		content.Neg(content)
	}
	return content
}

// divisor returns p as one term whose bracket holds no fraction: 1 - a/(1 - b)
// becomes (1 - a - b)/(1 - b).
func (a *algebra) divisor(p poly) term {
	if p = a.unfold(p, short); len(p) == 1 {
		return p[0]
	}
	common := term{unit(), p.commonPowers()}
	if len(p[0].powers) == 0 && p[0].factor.Sign() < 0 {
		common.factor.Neg(common.factor)
	}
	cleared := a.tidy(p.over(common))
	if open, ok := a.opened(cleared); ok && len(cleared) > 1 {
		if open = a.merged(open); len(open) <= len(cleared)+1 {
			cleared = open
		}
	}
	if len(cleared) == 0 || cleared.weight() > 2*p.weight() {
		return a.whole(p)
	}
	inner := term{unit(), cleared.commonPowers()}
	return common.times(inner).times(a.whole(cleared.over(inner)))
}

// keepComplement keeps 1 - rho whole.
func (a *algebra) keepComplement(p poly) poly {
	if len(p) != 2 || len(p[0].powers) > 0 || p[1].powers.degree() != 1 || new(big.Rat).Add(p[0].factor, p[1].factor).Sign() != 0 {
		return p
	}
	x := p[1].powers[0]
	if best, sign := a.lookUp(x.atom.value); x.exponent == 1 && sign == 1 && (best.role == name || best.role == summation) {
		return poly{a.whole(poly{p[0], {p[1].factor, monomial{{best, 1}}}})}
	}
	return p
}

// difference reads a divided difference. For a general class its points meet at
// k = 1, so it becomes a quotient only in a term that cancels the divisor.
func (a *algebra) difference(e *ast.Expr) poly {
	size, sign := slope.Size(a.pool, e)
	quotient := a.read(slope.Quotient(a.pool, size))
	if len(e.Free()) > 0 && len(quotient) > 0 {
		x := a.leaves[size]
		if x == nil {
			x = a.newAtom(difference, size, quotient.sample(), 2)
			x.body, a.leaves[size] = quotient, x
			a.recognise(x)
		}
		quotient = x.poly()
	}
	return quotient.times(constantPoly(big.NewRat(int64(sign), 1)))
}
