package parse

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/limit"
	"github.com/lst-compiler/lstc/internal/op"
)

// Inside E[...], each distribution stands for a number drawn from it, and is
// checked as a variable. The mean of the resulting formula is then taken by
// linearity, down to moments, or to an average over one draw.

// draws are the variables of one E[...]. No model can write their names.
type draws struct {
	pos      diag.Pos
	from     map[*ast.Expr]*ast.Expr // the distribution of each
	repeated map[*ast.Expr]bool      // those in a sum or product over a range
	size     *ast.Expr               // the job's size, if it is named
}

func (c *checker) draw(d *ast.Expr) *ast.Expr {
	x := c.Var(fmt.Sprint("#", len(c.draws.from)))
	c.draws.from[x] = d
	return x
}

func (d *draws) jobSize(p *ast.Pool) *ast.Expr {
	d.size = p.Var("#size")
	return d.size
}

// in returns the draws that e uses.
func (d *draws) in(e *ast.Expr) []*ast.Expr {
	return slices.DeleteFunc(slices.Clone(e.Free()), func(x *ast.Expr) bool { return d.from[x] == nil })
}

func (d *draws) random(e *ast.Expr) bool { return len(d.in(e)) > 0 || d.size != nil && e.Uses(d.size) }

func (d *draws) repeat(term *ast.Expr) {
	if d != nil {
		for _, x := range d.in(term) {
			d.repeated[x] = true
		}
	}
}

func (c *checker) expectation(n *node) value {
	defer c.enter()()
	c.draws = &draws{pos: n.pos, from: map[*ast.Expr]*ast.Expr{}, repeated: map[*ast.Expr]bool{}}
	before := len(c.mistakes)
	e := c.number(n)
	if len(c.mistakes) > before {
		return c.invalid()
	}
	if c.draws.size != nil && c.given != nil {
		if e = c.with(e, c.draws.size, c.given.size); e.Op() == op.Undefined {
			return c.refuse(n.pos, "Give another size.", "this divides by zero at the given size")
		}
	}
	return number(c.place(c.mean(e), n.pos))
}

func (c *checker) mean(e *ast.Expr) *ast.Expr {
	d, args := c.draws, e.Args()
	switch o := e.Op(); {
	case !d.random(e):
		return e
	case d.from[e] != nil:
		return c.moment(d.from[e], c.Int(1))
	case o == op.Add:
		return c.meanOfSum(e)
	case o == op.If && !d.random(args[0]):
		return c.Make(op.If, 0, args[0], c.mean(args[1]), c.mean(args[2]))
	case o == op.Sum:
		for _, x := range d.in(e) {
			c.requireIndependent([]*ast.Expr{d.from[x], d.from[x]}, d.pos)
		}
		return c.Make(op.Sum, 0, args[0], args[1], args[2], c.mean(args[3]))
	case o == op.Pow && !d.random(args[1]):
		if mean := c.meanOfPower(args[0], args[1]); mean != nil {
			return mean
		}
	}
	if fixed, random := c.separate(e, op.Mul); fixed != c.Int(1) {
		return c.Mul(fixed, c.mean(random))
	}
	if d.size != nil && e.Uses(d.size) {
		return c.slowdown(e)
	}
	return c.meanOfFunction(e)
}

// separate splits a sum or a product into what is fixed and what is random.
func (c *checker) separate(e *ast.Expr, o op.Op) (fixed, random *ast.Expr) {
	operands := []*ast.Expr{e}
	if e.Op() == o {
		operands = e.Args()
	}
	var fixedPart, randomPart []*ast.Expr
	for _, a := range operands {
		if c.draws.random(a) {
			randomPart = append(randomPart, a)
		} else {
			fixedPart = append(fixedPart, a)
		}
	}
	return c.Make(o, 0, fixedPart...), c.Make(o, 0, randomPart...)
}

func isSubtracted(term *ast.Expr) bool {
	return term.Op() == op.Mul && term.Args()[0].Op() == op.Num && term.Args()[0].Rat().Sign() < 0
}

// sources returns the distinct distributions that e draws from.
func (d *draws) sources(e *ast.Expr) []*ast.Expr {
	var sources []*ast.Expr
	seen := map[*ast.Expr]bool{}
	for _, x := range d.in(e) {
		if !seen[d.from[x]] {
			seen[d.from[x]] = true
			sources = append(sources, d.from[x])
		}
	}
	return sources
}

func (c *checker) meanOfSum(e *ast.Expr) *ast.Expr {
	d := c.draws
	sources := d.sources(e)
	var means []*ast.Expr
	for _, term := range e.Args() {
		if own := d.sources(term); len(sources) > 1 && len(own) > 0 && isSubtracted(term) {
			other := sources[0]
			if other == own[0] {
				other = sources[1]
			}
			return c.refuseDifference(d.pos, other, own[0]).expr
		}
		means = append(means, c.mean(term))
	}
	c.requireIndependent(sources, d.pos)
	return c.Add(means...)
}

// meanOfPower returns nil unless it is a moment of an independent sum, perhaps shifted.
func (c *checker) meanOfPower(base, order *ast.Expr) *ast.Expr {
	if r := order.Rat(); r != nil && (!r.IsInt() || r.Sign() < 0) || c.firstVarying(order) != nil {
		return nil
	}
	shift, random := c.separate(base, op.Add)
	sum := c.asDistribution(random)
	k, isNumber := order.Int()
	switch {
	case sum == nil:
		return nil
	case shift == c.Int(0):
		return c.moment(sum, order)
	case !isNumber || k > limit.Order || shift.Op() == op.Num && shift.Rat().Sign() > 0:
		parts := []*ast.Expr{sum}
		if sum.Op() == op.Convolve {
			parts = slices.Clone(sum.Args())
		}
		return c.moment(c.Make(op.Convolve, 0, append(parts, c.constantDistribution(shift, 0))...), order)
	}
	terms := []*ast.Expr{c.Pow(shift, order)}
	for j := 1; j <= k; j++ {
		ways := c.Num(new(big.Rat).SetInt(new(big.Int).Binomial(int64(k), int64(j))))
		terms = append(terms, c.Mul(ways, c.Pow(shift, c.Int(k-j)), c.mean(c.Pow(random, c.Int(j)))))
	}
	return c.Add(terms...)
}

func (c *checker) moment(d, order *ast.Expr) *ast.Expr {
	if d.Op() == op.Scale {
		return c.Mul(c.Pow(d.Args()[0], order), c.moment(d.Args()[1], order))
	}
	pos := c.draws.pos
	c.later(func() {
		if k := c.constant(order); k != nil && k.Cmp(big.NewRat(limit.Order, 1)) > 0 {
			c.fail(pos, "this moment is past the limit of order %d", limit.Order).WithHint("Ask for a lower order.")
		}
	})
	return c.place(c.Make(op.Moment, 0, d, order), pos)
}

// asDistribution returns a sum of scaled draws as a distribution, or else nil.
func (c *checker) asDistribution(e *ast.Expr) *ast.Expr {
	d, args := c.draws, slices.Clone(e.Args())
	first := 0 // of the arguments that are distributions
	switch o := e.Op(); {
	case !d.random(e):
		return c.constantDistribution(e, 0)
	case d.from[e] != nil:
		return d.from[e]
	case o == op.Mul && !isSubtracted(e):
		factor, random := c.separate(e, op.Mul)
		if random.Op() == op.Mul {
			return nil
		}
		args, first = []*ast.Expr{factor, random}, 1
	case o == op.If && !d.random(args[0]):
		first = 1
	case o != op.Add || slices.ContainsFunc(args, isSubtracted):
		return nil
	}
	for i := first; i < len(args); i++ {
		if args[i] = c.asDistribution(args[i]); args[i] == nil {
			return nil
		}
	}
	switch e.Op() {
	case op.Mul:
		return c.Make(op.Scale, 0, args...)
	case op.If:
		return c.Make(op.If, 0, args...)
	}
	c.requireIndependent(args, d.pos)
	return c.Make(op.Convolve, 0, args...)
}

func (c *checker) slowdown(e *ast.Expr) *ast.Expr {
	d := c.draws
	if time := d.from[c.Mul(e, d.size)]; time != nil && time.Op() == op.Ref && c.ownedByQueue(time.Decl()) {
		return c.Make(op.Slowdown, 0, time)
	}
	return c.refuse(d.pos, "Write E[T / size] or E[W / size], or fix the size: E[T^2 / size | size = 2]",
		"the mean slowdown is the only measure in a job's size").expr
}

// meanOfFunction takes all the draws in e to be one, as in E[N * (N - 1)].
func (c *checker) meanOfFunction(e *ast.Expr) *ast.Expr {
	d := c.draws
	all, sources := d.in(e), d.sources(e)
	switch {
	case len(sources) > 1:
		a, b := brief(sources[0]), brief(sources[1])
		hint := "If they are independent, say so by naming the draws: E[x * y for x ~ " + a + " for y ~ " + b + "]"
		if c.isSOAP() {
			hint = "The mean slowdown is E[T / size]. " + hint
		}
		return c.refuse(d.pos, hint,
			"this needs the joint distribution of %s and %s, and they may not be independent", a, b).expr
	case slices.ContainsFunc(all, func(x *ast.Expr) bool { return d.repeated[x] }):
		return c.refuse(d.pos, "Declare the sum by its transform, dist X(s) = prod(S[i](s) for i in 1..n), and measure that.",
			"only the mean of a sum over a range can be taken directly").expr
	case c.addsDraws(e):
		return c.refuse(d.pos, "Name the draws, as in E[min(x + y, 1) for x ~ S for y ~ S].",
			"it is not clear whether %s stands for one draw or for several", brief(sources[0])).expr
	}
	x, same := c.fresh("xyw", e, sources[0]), map[*ast.Expr]*ast.Expr{}
	for _, each := range all {
		same[each] = x
	}
	e = c.Substitute(e, same)
	coefficients := c.polynomial(e, x)
	if coefficients == nil {
		return c.Make(op.Expect, 0, x, sources[0], e)
	}
	for j := 1; j < len(coefficients); j++ {
		coefficients[j] = c.Mul(coefficients[j], c.moment(sources[0], c.Int(j)))
	}
	return c.Add(coefficients...)
}

// addsDraws reports whether e holds a sum, minimum or maximum of two draws,
// which a reader would take for independent ones.
func (c *checker) addsDraws(e *ast.Expr) bool {
	random := slices.DeleteFunc(slices.Clone(e.Args()), func(a *ast.Expr) bool { return !c.draws.random(a) })
	joins := e.Op() == op.Add || e.Op() == op.Min || e.Op() == op.Max
	return joins && len(random) > 1 || slices.ContainsFunc(random, c.addsDraws)
}

// polynomial returns the coefficients of e in x, from the constant up, or nil
// if it is no polynomial of a degree within the limit.
func (c *checker) polynomial(e, x *ast.Expr) []*ast.Expr {
	operands := e.Args()
	switch {
	case !e.Uses(x):
		return []*ast.Expr{e}
	case e == x:
		return []*ast.Expr{c.Int(0), c.Int(1)}
	case e.Op() == op.Pow:
		k, ok := operands[1].Int()
		if !ok || k < 0 || k > limit.Order {
			return nil
		}
		operands = slices.Repeat(operands[:1], k)
	case e.Op() != op.Add && e.Op() != op.Mul:
		return nil
	}
	total := c.polynomial(operands[0], x)
	next := total
	for i := 1; i < len(operands) && total != nil; i++ {
		if operands[i] != operands[i-1] {
			next = c.polynomial(operands[i], x)
		}
		total = c.joinPolynomials(total, next, e.Op() == op.Add)
	}
	return total
}

func (c *checker) joinPolynomials(a, b []*ast.Expr, add bool) []*ast.Expr {
	size := len(a) + len(b) - 1
	if add {
		size = max(len(a), len(b))
	}
	if b == nil || size > limit.Order+1 {
		return nil
	}
	joined := slices.Repeat([]*ast.Expr{c.Int(0)}, size)
	if add {
		copy(joined, a)
	}
	for j, coefficient := range b {
		if add {
			joined[j] = c.Add(joined[j], coefficient)
			continue
		}
		for i := range a {
			joined[i+j] = c.Add(joined[i+j], c.Mul(a[i], coefficient))
		}
	}
	return joined
}
