package parse

import (
	"math/big"
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/op"
	"github.com/lst-compiler/lstc/internal/precedence"
)

// measure checks square brackets after a name that the model does not declare.
func (c *checker) measure(n *node) value {
	name := n.target.text
	hint := "Write " + usage(name) + "."
	var allowed extras
	if name == "E" {
		allowed = withBinders
	}
	switch i := findBuiltin(name); {
	case usage(name) == "":
		return c.unknown(name, n.pos)
	case i < 0 || builtins[i].args != 0:
		return c.refuse(n.pos, hint, "%s takes round brackets", name)
	case !c.holdsOnly(n, allowed):
		return c.invalid()
	case len(n.args) != 1:
		return c.refuse(n.pos, hint, "%s takes one expression, but has %d here", name, len(n.args))
	}
	defer c.apart()()
	switch inside := n.args[0]; {
	case n.binders != nil:
		return c.average(n)
	case name == "E":
		return c.conditioned(inside, c.expectation)
	case name == "P":
		return c.conditioned(inside, c.probability)
	}
	variance := c.measured(op.Variance, n, c.distribution(n.args[0]))
	if name == "SD" {
		return number(c.Pow(variance.expr, c.Num(big.NewRat(1, 2))))
	}
	return variance
}

// average checks E[e for x ~ S].
func (c *checker) average(n *node) value {
	var variables, distributions []*ast.Expr
	for _, b := range n.binders {
		if b.drawn == nil {
			return c.refuse(b.pos, "Write E[e for x ~ S], or sum(e for i in 1..n).", "E needs a distribution for %s, not a range", b.name)
		}
		distributions = append(distributions, c.distribution(b.drawn))
		variables = append(variables, c.bind(b.name, numberType))
	}
	c.requireIndependent(distributions, n.binders[len(n.binders)-1].pos)
	e := c.number(n.args[0])
	for i, x := range slices.Backward(variables) {
		e = c.measured(op.Expect, n, x, distributions[i], e).expr
	}
	return number(e)
}

func (c *checker) probability(n *node) value {
	switch n = n.bare(); {
	case n.kind == prefixNode && n.text == "not":
		return number(c.Sub(c.Int(1), c.probability(n.args[0]).expr))
	case n.kind == badNode:
		return c.invalid()
	case n.level() != precedence.Compare || len(n.args) != 2:
		return c.refuse(n.pos, "Write P[T > 10]. For an interval, subtract: P[T <= 2] - P[T <= 1]", "P takes one comparison of a distribution with a number")
	}
	random, level, relation := c.value(n.args[0]), c.value(n.args[1]), n.operators[0].text
	levelPos := n.args[1].pos
	switch {
	case random.typ == distributionType && level.typ == distributionType:
		return c.refuse(n.operators[0].pos, "Compare one of them with a number, as in P[T > 10].",
			"comparing %s with %s needs their joint distribution, and they may not be independent", brief(random.expr), brief(level.expr))
	case level.typ == distributionType:
		random, level, levelPos = level, random, n.pos
		relation = map[string]string{"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}[relation]
	}
	d, x := c.convert(random, distributionType, n.pos), c.convert(level, numberType, levelPos)
	of := func(o op.Op) *ast.Expr { return c.measured(o, n, d, x).expr }
	switch relation {
	case "<=":
		return number(of(op.CDF))
	case "<":
		return number(c.Sub(of(op.CDF), of(op.Atom)))
	case ">":
		return number(of(op.Tail))
	case ">=":
		return number(c.Add(of(op.Tail), of(op.Atom)))
	case "==":
		return number(of(op.Atom))
	}
	return number(c.Sub(c.Int(1), of(op.Atom)))
}

func (c *checker) quantile(n *node) value {
	defer c.apart()()
	d, p := c.distribution(n.args[0]), c.number(n.args[1])
	if r := p.Rat(); r != nil && (r.Sign() < 0 || r.Cmp(big.NewRat(1, 1)) > 0) {
		hint := "For the 99th percentile, write 0.99."
		if r.Sign() > 0 && r.Cmp(big.NewRat(100, 1)) < 0 {
			hint = "Did you mean " + brief(c.Div(p, c.Int(100))) + "?"
		}
		return c.refuse(n.args[1].pos, hint, "a quantile takes a probability from 0 to 1, but this is %s", brief(p))
	}
	return c.measured(op.Quantile, n, d, p)
}

// A given is the size after a bar, while the expression before it is checked.
type given struct {
	size *ast.Expr
	used bool
}

// conditioned checks n with check, under its condition on size if it has one.
func (c *checker) conditioned(n *node, check func(*node) value) value {
	if n.kind != givenNode {
		return check(n)
	}
	bar := n.operators[0].pos
	switch {
	case c.spoiled["T"]:
		return c.invalid()
	case !c.isSOAP():
		return c.refuse(bar, "Write the policy as a queue soap, or remove the condition.", "only a soap queue knows a job's size")
	case c.given != nil:
		return c.refuse(bar, "Remove one of the two conditions.", "the size is given twice")
	}
	leave := c.apart()
	g := &given{size: c.number(n.args[1])}
	leave()
	defer c.enter()()
	c.given = g
	v := check(n.args[0])
	if !g.used && !v.isInvalid() {
		return c.refuse(bar, "Put the condition inside the measure, as in E[T | size = 2] or quantile(T | size = 2, 0.99).",
			"there is no T or W here for the size to condition")
	}
	return v
}

// underCondition returns a distribution, given the size if one is.
func (c *checker) underCondition(ref *ast.Expr, pos diag.Pos) value {
	switch {
	case c.given == nil:
		return distribution(ref)
	case !c.ownedByQueue(ref.Decl()):
		return c.refuse(pos, "Condition T or W, as in E[T | size = 2].", "only the queue's own T and W can be conditioned on size")
	}
	c.given.used = true
	return distribution(c.Make(op.Given, 0, ref, c.given.size))
}
