package simplify

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/fingerprint"
)

// A sample is the value of a formula with each independent quantity at a
// pseudo-random point. Formulas with one sample are equal.
type sample = fingerprint.Print

// scatter returns a point that depends on nothing but the keys.
func scatter(keys ...int) sample {
	point := sample(len(keys))
	for _, key := range keys {
		point = point.Mix(sample(key))
	}
	return point
}

// An atom is a factor that multiplication does not look into.
type atom struct {
	id             int
	role           role
	node           *ast.Expr // how it is written; a bracket's is made on demand
	value, inverse sample
	negative       bool    // by the look of it, which only decides how brackets are turned
	weight         int     // how much room it takes
	flatLength     int     // of a bracket
	body           poly    // what it stands for, or a sum's summand
	names          []*atom // the names for a single product that it is part of
}

type role uint8

const (
	plain       role = iota
	name             // the model's own word, which is never written out
	coefficient      // a name that derivation made, written out where that reads better
	bracket          // a sum that stays whole, such as a denominator
	summation        // a product summed over an index
	difference       // a divided difference, whose body holds where its points differ
)

type power struct {
	atom     *atom
	exponent int
}

// A monomial is ordered by the atoms' ids. Its exponents may be negative.
type monomial []power

type term struct {
	factor *big.Rat
	powers monomial
}

// A poly is a sum of terms with distinct monomials, in graded order. Nothing in
// it changes once it is made.
type poly []term

func constantPoly(r *big.Rat) poly {
	if r.Sign() == 0 {
		return nil
	}
	return poly{{factor: r}}
}

func unit() *big.Rat { return big.NewRat(1, 1) }

func (x *atom) poly() poly { return poly{{unit(), monomial{{x, 1}}}} }

// combine applies f to the exponents of each atom of either monomial.
func (m monomial) combine(n monomial, f func(a, b int) int) monomial {
	return m.appendCombined(make(monomial, 0, len(m)+len(n)), n, f)
}

func (m monomial) appendCombined(out, n monomial, f func(a, b int) int) monomial {
	for len(m)+len(n) > 0 {
		var next power
		switch {
		case len(n) == 0 || len(m) > 0 && m[0].atom.id < n[0].atom.id:
			next, m = power{m[0].atom, f(m[0].exponent, 0)}, m[1:]
		case len(m) == 0 || m[0].atom != n[0].atom:
			next, n = power{n[0].atom, f(0, n[0].exponent)}, n[1:]
		default:
			next, m, n = power{m[0].atom, f(m[0].exponent, n[0].exponent)}, m[1:], n[1:]
		}
		if next.exponent != 0 {
			out = append(out, next)
		}
	}
	return out
}

func (m monomial) times(n monomial) monomial {
	return m.combine(n, func(a, b int) int { return a + b })
}
func (m monomial) over(n monomial) monomial { return m.combine(n, func(a, b int) int { return a - b }) }
func (m monomial) gcd(n monomial) monomial {
	return m.combine(n, func(a, b int) int { return min(a, b) })
}

// denominator returns the powers with negative exponents.
func (m monomial) denominator() monomial { return m.gcd(nil) }

func (m monomial) exponentOf(x *atom) int {
	for _, p := range m {
		if p.atom == x {
			return p.exponent
		}
	}
	return 0
}

// split returns the powers for which holds is true, and the others.
func (m monomial) split(holds func(power) bool) (chosen, rest monomial) {
	for _, p := range m {
		if holds(p) {
			chosen = append(chosen, p)
		} else {
			rest = append(rest, p)
		}
	}
	return chosen, rest
}

// degree counts the factors on both sides of the line.
func (m monomial) degree() int {
	total := 0
	for _, p := range m {
		total += max(p.exponent, -p.exponent)
	}
	return total
}

func compareMonomials(m, n monomial) int {
	if order := m.degree() - n.degree(); order != 0 {
		return order
	}
	return slices.CompareFunc(m, n, func(a, b power) int { return cmp.Or(a.atom.id-b.atom.id, b.exponent-a.exponent) })
}

// sample returns the value of m to the power sign, which is 1 or -1.
func (m monomial) sample(sign int) sample {
	value := sample(1)
	for _, p := range m {
		base, n := p.atom.value, p.exponent*sign
		if n < 0 {
			base, n = p.atom.inverse, -n
		}
		for ; n > 0; n >>= 1 {
			if n&1 == 1 {
				value = value.Times(base)
			}
			if n > 1 {
				base = base.Times(base)
			}
		}
	}
	return value
}

func (t term) sample() sample { return fingerprint.OfRational(t.factor).Times(t.powers.sample(1)) }

func (t term) times(u term) term {
	return term{ratProduct(t.factor, u.factor), t.powers.times(u.powers)}
}

func (t term) reciprocal() term {
	return term{new(big.Rat).Inv(t.factor), monomial(nil).over(t.powers)}
}

func isUnit(r *big.Rat) bool { return r.IsInt() && r.Num().IsInt64() && r.Num().Int64() == 1 }

func ratProduct(a, b *big.Rat) *big.Rat {
	switch {
	case isUnit(a):
		return b
	case isUnit(b):
		return a
	}
	return new(big.Rat).Mul(a, b)
}

// collected sorts terms, which it may change, and adds those that are alike.
func collected(terms []term) poly {
	slices.SortStableFunc(terms, func(a, b term) int { return compareMonomials(a.powers, b.powers) })
	kept := terms[:0]
	for _, t := range terms {
		if last := len(kept) - 1; last >= 0 && slices.Equal(kept[last].powers, t.powers) {
			kept[last].factor = new(big.Rat).Add(kept[last].factor, t.factor)
		} else {
			kept = append(kept, t)
		}
	}
	return slices.DeleteFunc(kept, func(t term) bool { return t.factor.Sign() == 0 })
}

func (p poly) times(q poly) poly {
	terms := make([]term, 0, len(p)*len(q))
	for _, t := range p {
		for _, u := range q {
			terms = append(terms, t.times(u))
		}
	}
	return collected(terms)
}

func (p poly) over(t term) poly { return p.times(poly{t.reciprocal()}) }

func (p poly) sample() sample {
	var value sample
	for _, t := range p {
		value = value.Plus(t.sample())
	}
	return value
}

func (p poly) isConstant() bool { return len(p) == 0 || len(p) == 1 && len(p[0].powers) == 0 }

// isNegative reports whether most terms look negative.
func (p poly) isNegative() bool {
	balance := 0
	for _, t := range p {
		sign := t.factor.Sign()
		for _, f := range t.powers {
			if f.atom.negative && f.exponent%2 != 0 {
				sign = -sign
			}
		}
		balance += sign
	}
	return balance < 0
}

// commonPowers returns the largest monomial whose removal leaves no negative exponent.
func (p poly) commonPowers() monomial {
	common := p[0].powers
	for _, t := range p[1:] {
		common = common.gcd(t.powers)
	}
	return common
}

// content returns the positive number whose removal leaves whole factors with no common divisor.
func (p poly) content() *big.Rat {
	top, bottom, shared := new(big.Int), big.NewInt(1), new(big.Int)
	for _, t := range p {
		top.GCD(nil, nil, top, t.factor.Num())
		shared.GCD(nil, nil, bottom, t.factor.Denom())
		bottom.Mul(bottom, shared.Div(t.factor.Denom(), shared))
	}
	return new(big.Rat).SetFrac(top, bottom)
}

// weight estimates the room that p takes in print.
func (p poly) weight() int {
	total := 0
	for _, t := range p {
		total++
		for _, f := range t.powers {
			total += f.atom.weight
		}
	}
	return total
}

// atoms returns the atoms for which holds is true of some power.
func (p poly) atoms(holds func(power) bool) []*atom {
	var found []*atom
	for _, t := range p {
		for _, f := range t.powers {
			if holds(f) && !slices.Contains(found, f.atom) {
				found = append(found, f.atom)
			}
		}
	}
	return found
}
