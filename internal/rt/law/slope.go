package law

import (
	"math"
	"slices"
)

type rewriting uint8

const (
	substituting rewriting = iota
	substitutingCentre
	differencing
)

type rewriteKey struct {
	how                rewriting
	n, variable, point Node
}

// Slope returns k! times the divided difference of f over k+1 points. With equal
// points that is its k-th derivative, and with one its value, or its limit at 0/0.
func (g *Graph) Slope(f func(x Node) Node, points ...Node) Node {
	return g.slopeAbout(zeroNode, f, points)
}

// slopeAbout is Slope for a function that is apt to have 0/0 at origin.
func (g *Graph) slopeAbout(origin Node, f func(Node) Node, points []Node) Node {
	moving := slices.ContainsFunc(points, func(p Node) bool { return !g.isConstant(p) })
	if len(points) == 1 && moving {
		return f(points[0])
	}
	if g.variables >= 32 {
		return g.Fail(errEndless())
	}
	g.variables++
	x := g.variable(g.variables)
	body := f(x)
	defer func() { g.variables-- }()

	best := g.divided(g.regular(body, x, origin), x, points)
	if moving {
		return best
	}
	// At numbers, the running error tells which way of writing f suits them.
	least := g.errorOf(best)
	for _, centre := range []Node{noNode, zeroNode, points[0]} {
		if e, ok := g.evaluate(best); ok && least <= 64*epsilon*size(e.value) {
			break
		}
		n := body
		if centre != noNode {
			n = g.regular(body, x, centre)
		}
		if n = g.divided(n, x, points); g.errorOf(n) < least {
			best, least = n, g.errorOf(n)
		}
		g.centre = zeroNode
	}
	return best
}

func (g *Graph) errorOf(n Node) float64 {
	if e, ok := g.evaluate(n); ok && e.err >= 0 {
		return e.err
	}
	return math.Inf(1)
}

// divided returns k! times the divided difference of n, as a function of x.
func (g *Graph) divided(n, x Node, points []Node) Node {
	last := len(points) - 1
	for k, p := range points[:last] {
		n = g.Mul(g.Const(float64(k+1)), g.difference(n, x, p))
	}
	return g.substitute(n, x, points[last])
}

// substitute returns n with p for the variable x. At an origin, a sum that
// rounding alone keeps from 0 is 0, because transforms are singular there.
func (g *Graph) substitute(n, x, p Node) Node {
	if !g.uses(n, x) || g.err != nil {
		return n
	}
	key := rewriteKey{substituting, n, x, p}
	if p == zeroNode || p == oneNode || p == g.centre {
		key.how = substitutingCentre
	}
	if result, ok := g.rewritten[key]; ok {
		return result
	}
	var result Node
	switch old := g.nodes[n]; old.op {
	case opVariable:
		result = p
	case opLeaf:
		points := make([]Node, len(old.points))
		for i, point := range old.points {
			points[i] = g.substitute(point, x, p)
		}
		result = g.at(old.leaf, points...)
	case opUnknown:
		result = g.substituteUnknown(old, key)
	default:
		result = g.operate(old.op, g.substitute(old.a, x, p), g.substitute(old.b, x, p))
		if key.how == substitutingCentre && old.op == opAdd && g.isConstant(result) && g.vanishes(result) {
			result = zeroNode
		}
	}
	g.rewritten[key] = result
	return result
}

func (g *Graph) substituteUnknown(u node, key rewriteKey) Node {
	if u.b != noNode {
		if u.b = g.substitute(u.b, key.variable, key.point); u.b == u.origin {
			return g.Const(real(u.value))
		}
		if result, ok := g.rewritten[key]; ok { // reached again through its own argument
			return result
		}
	}
	return g.rewriteUnknown(u, key, g.nodes[key.variable].uses, g.substitute)
}

// rewriteUnknown makes an unknown whose equation is the rewritten equation of u.
func (g *Graph) rewriteUnknown(u node, key rewriteKey, bound uint64, rewrite func(n, x, p Node) Node) Node {
	equation := u.a
	u.a, u.uses = noNode, u.uses&^bound|g.nodes[key.point].uses
	result := g.push(u)
	g.rewritten[key] = result
	if equation = rewrite(equation, key.variable, key.point); g.err == nil {
		g.nodes[result].a = equation
	}
	return result
}

// vanishes reports whether n is a number that cannot be told from 0.
func (g *Graph) vanishes(n Node) bool {
	e, ok := g.evaluate(n)
	return ok && size(e.value) <= 8*e.err && e.err <= math.MaxFloat64
}

// difference returns (n - n at p)/(x - p), by rules like those of derivatives.
// It divides by no difference, so it keeps its digits as x nears p.
func (g *Graph) difference(n, x, p Node) Node {
	if !g.uses(n, x) || g.err != nil {
		return zeroNode
	}
	key := rewriteKey{differencing, n, x, p}
	if result, ok := g.rewritten[key]; ok {
		return result
	}
	var result Node
	switch old := g.nodes[n]; old.op {
	case opVariable:
		result = oneNode
	case opAdd, opAverage:
		result = g.operate(old.op, g.difference(old.a, x, p), g.difference(old.b, x, p))
	case opMul:
		a, b := old.a, old.b
		if g.substitute(b, x, p) == zeroNode || !g.uses(b, x) {
			a, b = b, a
		}
		result = g.Mul(g.difference(a, x, p), b)
		if at := g.substitute(n, x, p); g.isConstant(at) && !finite(g.nodes[at].value) {
			result = at // 0 times infinity is not 0
			break
		}
		if fixed := g.substitute(a, x, p); fixed != zeroNode && g.uses(b, x) {
			result = g.Add(result, g.Mul(fixed, g.difference(b, x, p)))
		}
	case opInverse:
		result = g.Mul(g.Neg(g.substitute(n, x, p)), g.Mul(g.difference(old.a, x, p), n))
	case opLeaf:
		result = g.leafDifference(old, x, p)
	case opUnknown:
		old.b, old.value = noNode, 0
		result = g.rewriteUnknown(old, key, 0, g.difference)
	}
	g.rewritten[key] = result
	return result
}

// leafDifference moves a leaf's points to p one at a time.
func (g *Graph) leafDifference(n node, x, p Node) Node {
	points, sum := slices.Clone(n.points), zeroNode
	for i, point := range n.points {
		if g.uses(point, x) {
			points[i] = g.substitute(point, x, p)
			wider := g.at(n.leaf, append(slices.Clip(points), point)...)
			sum = g.Add(sum, g.Mul(wider, g.difference(point, x, p)))
		}
	}
	return g.Div(sum, g.Const(float64(len(points))))
}
