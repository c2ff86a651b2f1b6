package gosource

import (
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
)

// mostCancelled is the size of the largest formulas that are searched for terms that cancel.
const mostCancelled = 1000

// optimize rewrites straight-line formulas to take fewer and cheaper operations.
func (g *generator) optimize(pr *program) {
	if size(pr.formulas()) <= mostCancelled {
		g.rewrite(pr, g.cancelTerms)
		g.rewrite(pr, g.cancelTerms)
	}
	g.rewrite(pr, g.shareReciprocals)
	g.rewrite(pr, g.factorSums)
	for range 3 { // a shared pair may itself pair with another factor
		g.rewrite(pr, g.sharePairs)
	}
}

// A census lists the nodes of some formulas, each after its arguments, with
// the number of uses of each. It leaves the inputs whole.
type census struct {
	roots []*ast.Expr
	nodes []*ast.Expr
	uses  map[*ast.Expr]int
}

func newCensus(roots []*ast.Expr) *census {
	c := &census{roots: roots, uses: map[*ast.Expr]int{}}
	c.take(roots...)
	return c
}

func (c *census) take(list ...*ast.Expr) {
	for _, e := range list {
		if c.uses[e]++; c.uses[e] == 1 && !isInput(e) {
			c.take(e.Args()...)
			c.nodes = append(c.nodes, e)
		}
	}
}

// A rule returns what becomes of a node, given what has become of its arguments.
type rule func(e *ast.Expr, now func(*ast.Expr) *ast.Expr) *ast.Expr

func (g *generator) rewrite(pr *program, ruleFor func(*census) rule) {
	c := newCensus(pr.formulas())
	apply, done := ruleFor(c), map[*ast.Expr]*ast.Expr{}
	now := func(e *ast.Expr) *ast.Expr {
		if done[e] != nil {
			return done[e]
		}
		return e
	}
	for _, e := range c.nodes {
		done[e] = apply(e, now)
	}
	for _, s := range slices.Concat(pr[:]...) {
		for i, e := range s.formulas {
			s.formulas[i] = now(e)
		}
	}
}

// keptWhole keeps e from being merged into the products and sums around it.
func (g *generator) keptWhole(e *ast.Expr) *ast.Expr { return g.pool.Make(opLabelled, 0, e) }

// wholePower returns a factor as a base and a whole exponent.
func wholePower(factor *ast.Expr) (base *ast.Expr, exponent int) {
	if factor.Op() == op.Pow {
		if n, ok := factor.Args()[1].Int(); ok {
			return factor.Args()[0], n
		}
	}
	return factor, 1
}

// withFewerSigns writes -x * (-a - b) as x * (a + b), and -(a - b) as b - a.
func (g *generator) withFewerSigns(product *ast.Expr) *ast.Expr {
	if product.Op() != op.Mul {
		return product
	}
	sign := 1
	product = g.pool.Map(product, func(factor *ast.Expr) *ast.Expr {
		base, n := wholePower(factor)
		if base.Op() != op.Add {
			return factor
		}
		if added, _ := g.terms(base); len(added) > 0 && g.pool.Neg(product) != factor {
			return factor
		}
		if n%2 != 0 {
			sign = -sign
		}
		return g.pool.Pow(g.pool.Map(base, g.pool.Neg), g.pool.Int(n))
	})
	return g.pool.Mul(g.pool.Int(sign), product)
}

// shareReciprocals divides once by whatever divides several products.
func (g *generator) shareReciprocals(c *census) rule {
	divisions := map[*ast.Expr]int{}
	for _, e := range c.nodes {
		if base, n := wholePower(e); n < 0 {
			divisions[base] += c.uses[e]
		}
	}
	return func(e *ast.Expr, now func(*ast.Expr) *ast.Expr) *ast.Expr {
		if base, n := wholePower(e); n < 0 && divisions[base] > 1 {
			return g.pool.Pow(g.keptWhole(g.pool.Pow(now(base), g.pool.Int(-1))), g.pool.Int(-n))
		}
		return g.pool.Map(e, now)
	}
}

// factorSums takes common factors out of the terms that nothing else uses.
func (g *generator) factorSums(c *census) rule {
	return func(e *ast.Expr, now func(*ast.Expr) *ast.Expr) *ast.Expr {
		if e.Op() != op.Add {
			return g.withFewerSigns(g.pool.Map(e, now))
		}
		var own, shared []*ast.Expr
		for _, term := range e.Args() {
			if term.Op() == op.Mul && c.uses[term] > 1 {
				shared = append(shared, now(term))
			} else {
				own = append(own, now(term))
			}
		}
		return g.pool.Add(append(shared, g.factored(own))...)
	}
}

// multiplicands returns what a term can be divided by to save an operation.
func (g *generator) multiplicands(term *ast.Expr) (found []*ast.Expr) {
	if isNegative(term) {
		term = g.pool.Neg(term)
	}
	factors := []*ast.Expr{term}
	if term.Op() == op.Mul {
		factors = term.Args()
	}
	for _, factor := range factors {
		if base, n := wholePower(factor); n < 0 {
			found = append(found, g.pool.Pow(base, g.pool.Int(-1)))
		} else if term.Op() != op.Num {
			found = append(found, base)
		}
	}
	return found
}

// factored adds terms by Horner's rule, taking out the commonest factor first.
func (g *generator) factored(terms []*ast.Expr) *ast.Expr {
	var best *ast.Expr
	counts := map[*ast.Expr]int{}
	for _, term := range terms {
		if term.Op() != op.Mul && term.Op() != op.Pow {
			continue // x + x*y is no dearer than x * (1 + y)
		}
		for _, factor := range g.multiplicands(term) {
			if counts[factor]++; counts[factor] > max(1, counts[best]) {
				best = factor
			}
		}
	}
	if best == nil {
		return g.pool.Add(terms...)
	}
	var with, without []*ast.Expr
	for _, term := range terms {
		if slices.Contains(g.multiplicands(term), best) {
			with = append(with, g.pool.Div(term, best))
		} else {
			without = append(without, term)
		}
	}
	return g.pool.Add(g.withFewerSigns(g.pool.Mul(best, g.factored(with))), g.factored(without))
}

// sharePairs multiplies once each pair of factors that several products have.
func (g *generator) sharePairs(c *census) rule {
	type pair [2]*ast.Expr
	pairsOf := func(e *ast.Expr) (pairs []pair) {
		if e.Op() != op.Mul || len(e.Args()) > mostUnrolled {
			return nil
		}
		above, _ := g.factors(e)
		for i, a := range above {
			for _, b := range above[i+1:] {
				if !isNegative(a) {
					pairs = append(pairs, pair{a, b})
				}
			}
		}
		return pairs
	}
	counts := map[pair]int{}
	for _, e := range c.nodes {
		for _, p := range pairsOf(e) {
			counts[p]++
		}
	}
	chosen, takers := map[*ast.Expr]pair{}, map[pair]int{}
	for _, e := range c.nodes {
		if pairs := pairsOf(e); pairs != nil {
			chosen[e] = slices.MaxFunc(pairs, func(a, b pair) int { return counts[a] - counts[b] })
			takers[chosen[e]]++
		}
	}
	return func(e *ast.Expr, now func(*ast.Expr) *ast.Expr) *ast.Expr {
		p, ok := chosen[e]
		if !ok || takers[p] < 2 {
			return g.pool.Map(e, now)
		}
		factors := []*ast.Expr{g.keptWhole(g.pool.Mul(now(p[0]), now(p[1])))}
		for _, factor := range e.Args() {
			if factor != p[0] && factor != p[1] {
				factors = append(factors, now(factor))
			}
		}
		return g.pool.Mul(factors...)
	}
}
