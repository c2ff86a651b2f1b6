package gosource

import (
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
)

// A canceller multiplies each node out, collects like terms and factors the
// result again. It keeps the new form only if the whole program gets cheaper.
//
// It leaves whole the sums whose digits matter: divisors such as 1 - rho, sums
// under a power, and differences of params.
type canceller struct {
	*generator
	uses     map[*ast.Expr]int
	replaced map[*ast.Expr]*ast.Expr
	divisors map[*ast.Expr]bool
}

// mostTerms bounds the work on one node.
const mostTerms = 40

// A reach says which nodes are multiplied out: those down to a depth, and below
// that those that nothing else uses.
type reach struct {
	depth int
	named bool // those with a name too, down to the depth
}

func (g *generator) cancelTerms(all *census) rule {
	c := &canceller{generator: g, uses: map[*ast.Expr]int{}, replaced: map[*ast.Expr]*ast.Expr{}, divisors: map[*ast.Expr]bool{}}
	for _, root := range all.roots {
		c.use(root, 1)
	}
	for _, e := range all.nodes {
		if base, n := wholePower(e); n < 0 {
			c.divisors[base] = true
		}
	}
	for _, e := range all.nodes {
		if c.uses[e] > 0 && (e.Op() == op.Add || e.Op() == op.Mul) && !c.divisors[e] {
			c.improve(e)
		}
	}
	done := map[*ast.Expr]*ast.Expr{}
	var rebuilt func(e *ast.Expr) *ast.Expr
	rebuilt = func(e *ast.Expr) *ast.Expr {
		if isInput(e) {
			return e
		}
		if done[e] == nil {
			done[e] = g.pool.Map(c.current(e), rebuilt)
		}
		return done[e]
	}
	return func(e *ast.Expr, _ func(*ast.Expr) *ast.Expr) *ast.Expr { return rebuilt(e) }
}

func (c *canceller) current(e *ast.Expr) *ast.Expr {
	for c.replaced[e] != nil {
		e = c.replaced[e]
	}
	return e
}

// parts returns what e is now made of, and the operations that it takes itself.
func (c *canceller) parts(e *ast.Expr) (parts []*ast.Expr, operations int) {
	switch {
	case c.replaced[e] != nil:
		return []*ast.Expr{c.replaced[e]}, 0
	case isInput(e) || e.Op() == op.Ref:
		return nil, 0
	}
	parts = e.Args()
	if e.Op() == op.Add || e.Op() == op.Mul && parts[0] != c.pool.Int(-1) {
		operations = 1
	}
	if e.Op() == op.Pow || e.Op() == op.Add || e.Op() == op.Mul {
		operations += len(parts) - 2
	}
	if e.Op() == op.Pow {
		operations++
	}
	return parts, operations
}

// use adds or removes a use of e, and returns the change in the number of operations.
func (c *canceller) use(e *ast.Expr, change int) int {
	before := c.uses[e]
	if c.uses[e] += change; before > 0 && c.uses[e] > 0 {
		return 0
	}
	return c.useParts(e, change)
}

func (c *canceller) useParts(e *ast.Expr, change int) int {
	parts, operations := c.parts(e)
	operations *= change
	for _, part := range parts {
		operations += c.use(part, change)
	}
	return operations
}

func (c *canceller) improve(e *ast.Expr) {
	var best *ast.Expr
	saving := 0
	for _, r := range []reach{{1, false}, {2, false}, {3, false}, {5, false}, {8, false}, {3, true}, {5, true}} {
		terms := c.expand(e, r)
		if terms == nil {
			continue
		}
		if sum := c.pool.Add(terms...); sum.Op() == op.Add {
			terms = sum.Args()
		} else {
			terms = []*ast.Expr{sum}
		}
		form := c.factored(terms)
		if c.leadsTo(form, e, map[*ast.Expr]bool{}) {
			continue
		}
		change := c.use(form, 1) + c.useParts(e, -1)
		c.useParts(e, 1)
		c.use(form, -1)
		if -change > saving {
			best, saving = form, -change
		}
	}
	if best != nil {
		c.use(best, 1)
		c.useParts(e, -1)
		c.replaced[e] = best
	}
}

func (c *canceller) leadsTo(from, to *ast.Expr, seen map[*ast.Expr]bool) bool {
	if from == to || seen[from] {
		return from == to
	}
	seen[from] = true
	parts, _ := c.parts(from)
	return slices.ContainsFunc(parts, func(part *ast.Expr) bool { return c.leadsTo(part, to, seen) })
}

// expand returns the terms of e multiplied out, or nil if they are too many.
func (c *canceller) expand(e *ast.Expr, r reach) (terms []*ast.Expr) {
	form, inner := c.current(e), reach{r.depth - 1, r.named}
	isParam := func(term *ast.Expr) bool {
		return isAtom(term) || isNegative(term) && isAtom(c.pool.Neg(term))
	}
	switch args := form.Args(); {
	case r.depth <= 0 && c.uses[e] > 1 || c.divisors[e] || isInput(form):
	case form.Op() == opLabelled && (r.named && r.depth > 0 || c.labels[form.N()] == nil):
		return c.expand(args[0], inner)
	case form.Op() == op.Add && slices.ContainsFunc(args, func(term *ast.Expr) bool { return !isParam(term) }):
		for _, a := range args {
			more := c.expand(a, inner)
			if terms = append(terms, more...); more == nil || len(terms) > mostTerms {
				return nil
			}
		}
		return terms
	case form.Op() == op.Mul:
		terms = []*ast.Expr{c.pool.Int(1)}
		for _, a := range args {
			terms = c.products(terms, c.expand(a, inner))
		}
		return terms
	}
	return []*ast.Expr{e}
}

func (c *canceller) products(left, right []*ast.Expr) (terms []*ast.Expr) {
	if len(left)*len(right) > mostTerms {
		return nil
	}
	for _, a := range left {
		for _, b := range right {
			terms = append(terms, c.pool.Mul(a, b))
		}
	}
	return terms
}
