package simplify

import (
	"math/big"
	"slices"

	"github.com/lst-compiler/lstc/internal/fingerprint"
)

// tidy returns the shortest form of p that it can find.
func (a *algebra) tidy(p poly) poly {
	const mostOpened = 12
	if p = a.absorbed(a.cancelled(p)); len(p) <= 1 {
		return p
	}
	if p = a.recognised(p); len(p) <= 1 || len(p) > 2*mostTerms || a.steps > mostSteps {
		return p
	}
	best := a.merged(p)
	if len(best) == 1 {
		return best
	}
	if reduced, ok := a.reduced(p); ok {
		if other := a.merged(a.absorbed(reduced)); other.weight() < best.weight() && len(other) <= len(best) {
			best = other
		}
	}
	for _, x := range best.atoms(isBracketAbove) {
		if len(best) < 2 || len(best)+len(x.body) > mostOpened {
			continue
		}
		if open, ok := a.substituted(best, func(y *atom) bool { return y == x }); ok && len(open) <= mostOpened {
			if open = a.merged(a.absorbed(open)); open.weight() < best.weight() {
				best = open
			}
		}
	}
	return best
}

// absorbed puts each name of a product, such as rho for lambda * E[S], where it
// makes a term shorter, and takes it out where that does.
func (a *algebra) absorbed(p poly) poly {
	var changed []term
	for i, t := range p {
		for next, ok := a.absorb(t); ok; next, ok = a.absorb(next) {
			if changed == nil {
				changed = slices.Clone(p)
			}
			changed[i] = next
		}
	}
	if changed == nil {
		return p
	}
	return collected(changed)
}

func (a *algebra) absorb(t term) (term, bool) {
	for _, f := range t.powers {
		for _, g := range t.powers {
			if !isCoefficient(f) && !isBracketAbove(f) || g.exponent < 0 || g.atom == f.atom {
				continue
			}
			if x, sign := a.lookUp(f.atom.value.Times(g.atom.value)); x != nil && x.role == name {
				pair := monomial{{f.atom, 1}}.times(monomial{{g.atom, 1}})
				return t.times(term{big.NewRat(sign, 1), monomial{{x, 1}}.over(pair)}), true
			}
		}
		for _, x := range f.atom.names {
			step := x.poly()[0].times(x.body[0].reciprocal())
			if x == f.atom {
				step = step.reciprocal()
			}
			// A new divisor could be 0 where the term has a value.
			next := t.powers.times(step.powers)
			if next.degree() < t.powers.degree() && len(next.denominator().over(t.powers.denominator()).denominator()) == 0 {
				return t.times(step), true
			}
		}
	}
	return t, false
}

// cancelled writes out each divided difference whose divisor its term cancels.
func (a *algebra) cancelled(p poly) poly {
	for i, t := range p {
		for _, f := range t.powers {
			if f.atom.role != difference || f.exponent < 0 {
				continue
			}
			divisor, rest := f.atom.body.commonPowers().denominator(), t.powers.over(monomial{{f.atom, 1}})
			if !slices.ContainsFunc(divisor, func(d power) bool { return rest.exponentOf(d.atom) < -d.exponent }) {
				return a.cancelled(collected(slices.Concat(p[:i], f.atom.body.times(poly{{t.factor, rest}}), p[i+1:])))
			}
		}
	}
	return p
}

// recognised replaces p by an atom that it is a multiple of, or differs from by its constant.
func (a *algebra) recognised(p poly) poly {
	if len(p) <= 1 {
		return p
	}
	value := p.sample()
	if value == 0 {
		return nil
	}
	if t, ok := a.asTerm(value, nil, unit()); ok {
		return poly{t}
	}
	if t, ok := a.asTerm(value, p.commonPowers(), p[0].factor, p[len(p)-1].factor, unit()); ok {
		return poly{t}
	}
	for _, f := range p[0].powers { // a name may hide a common factor in the other terms
		if f.exponent > 0 && f.atom.names != nil {
			if t, ok := a.asTerm(value, monomial{{f.atom, 1}}, p[0].factor); ok {
				return poly{t}
			}
		}
	}
	if len(p[0].powers) == 0 {
		t, ok := a.asTerm(value.Plus(p[0].sample().Neg()), nil, p[0].factor, unit())
		if ok && len(t.powers) == 1 && (len(p) > 2 || t.powers[0].atom.role == name) {
			return poly{p[0], t}
		}
	}
	return p
}

// asTerm finds a term of that value: common, times plus or minus one of the
// factors, times at most one known atom.
func (a *algebra) asTerm(value sample, common monomial, factors ...*big.Rat) (term, bool) {
	value = value.Times(common.sample(-1))
	for _, factor := range factors {
		rest := value
		if !isUnit(factor) {
			rest = value.Times(fingerprint.OfRational(factor).Inverse())
		}
		switch x, sign := a.lookUp(rest); {
		case rest == 1:
			return term{factor, common}, true
		case rest.Neg() == 1:
			return term{new(big.Rat).Neg(factor), common}, true
		case x != nil:
			return term{factor, common}.times(term{big.NewRat(sign, 1), monomial{{x, 1}}}), true
		}
	}
	return term{}, false
}

// merged joins pairs of terms that make one, as 1 and rho/(1 - rho) do, or two
// sums over adjacent ranges. The pairs that save most go first.
func (a *algebra) merged(p poly) poly {
	if len(p) > mostTerms || len(p) < 2 {
		return p
	}
	a.steps += len(p) * len(p) / 8
	addends := make([]addend, len(p))
	for i, t := range p {
		factor := fingerprint.OfRational(t.factor)
		addends[i] = addend{t, factor.Times(t.powers.sample(1)), factor.Inverse()}
	}
	var joined []term
	used := make([]bool, len(p))
	type pair struct {
		i, j int
		sum  term
	}
	var pairs []pair
	for i, t := range addends {
		for j := i + 1; j < len(p); j++ {
			if sum, ok := a.join(t, addends[j]); ok {
				pairs = append(pairs, pair{i, j, sum})
			}
		}
	}
	saving := func(x pair) int { return poly{p[x.i], p[x.j]}.weight() - poly{x.sum}.weight() }
	slices.SortStableFunc(pairs, func(x, y pair) int { return saving(y) - saving(x) })
	for _, x := range pairs {
		if !used[x.i] && !used[x.j] {
			joined, used[x.i], used[x.j] = append(joined, x.sum), true, true
		}
	}
	if joined == nil {
		return p
	}
	for i, t := range p {
		if !used[i] {
			joined = append(joined, t)
		}
	}
	return a.merged(a.recognised(a.absorbed(collected(joined))))
}

// An addend is a term with the samples that pairing it with each other one needs.
type addend struct {
	term
	value, overFactor sample
}

// join allocates nothing unless it succeeds, since most pairs fail.
func (a *algebra) join(t, u addend) (term, bool) {
	const mostDifferences = 6
	differences := t.powers.degree() + u.powers.degree()
	var room [12]power
	common := t.powers.appendCombined(room[:0], u.powers, func(a, b int) int { return min(a, b) })
	for _, f := range common {
		differences -= 2 * max(f.exponent, 0)
		if f.exponent < 0 {
			differences += 2 * min(0, max(t.powers.exponentOf(f.atom), u.powers.exponentOf(f.atom)))
		}
	}
	if differences > mostDifferences {
		return term{}, false
	}
	value := t.value.Plus(u.value)
	rest := value.Times(common.sample(-1))
	for _, overFactor := range [...]sample{t.overFactor, u.overFactor} {
		quotient := rest.Times(overFactor)
		if x, _ := a.lookUp(quotient); x != nil || quotient == 1 || quotient.Neg() == 1 {
			return a.asTerm(value, t.powers.gcd(u.powers), t.factor, u.factor)
		}
	}
	return term{}, false
}

// opened multiplies out the small brackets above the line.
func (a *algebra) opened(p poly) (poly, bool) {
	return a.substituted(p, func(x *atom) bool { return x.role == bracket && len(x.body) <= 4 })
}

// substituted replaces the chosen atoms by their bodies where they stand above
// the line, unless that makes too many terms.
func (a *algebra) substituted(p poly, chosen func(*atom) bool) (poly, bool) {
	const mostMade = 8 * mostTerms
	var terms []term
	for _, t := range p {
		open, rest := t.powers.split(func(f power) bool { return f.exponent > 0 && chosen(f.atom) })
		product := poly{{t.factor, rest}}
		for _, f := range open {
			for range f.exponent {
				if len(terms)+len(product)*len(f.atom.body) > mostMade {
					return nil, false
				}
				product = product.times(f.atom.body)
				a.steps += len(product)
			}
		}
		terms = append(terms, product...)
	}
	return collected(terms), true
}

// reduced returns p in partial fractions: no numerator has the leading term of
// its denominator as a factor. A factor that is common to both cancels that way.
func (a *algebra) reduced(p poly) (poly, bool) {
	const mostRounds = 12
	p, ok := a.opened(p)
	for round := 0; ok && round < mostRounds && len(p) <= 4*mostTerms; round++ {
		var terms []term
		divided := false
		for _, t := range p {
			parts := divide(t)
			if divided = divided || parts != nil; parts == nil {
				parts = poly{t}
			}
			terms = append(terms, parts...)
		}
		if !divided {
			return p, true
		}
		a.steps += len(terms)
		p = collected(terms)
	}
	return nil, false
}

// divide takes one step of long division by a denominator of t, or returns nil.
func divide(t term) poly {
	for _, f := range t.powers {
		body := f.atom.body
		if f.atom.role != bracket || f.exponent > 0 || len(body) > 4 {
			continue
		}
		lead := body[len(body)-1]
		if slices.ContainsFunc(lead.powers, func(g power) bool { return g.exponent < 0 || t.powers.exponentOf(g.atom) < g.exponent }) {
			continue
		}
		rest := body[:len(body)-1].times(constantPoly(big.NewRat(-1, 1)))
		return append(rest, f.atom.poly()...).times(poly{t.times(lead.reciprocal())})
	}
	return nil
}
