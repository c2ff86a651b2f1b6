package law

import (
	"slices"

	"github.com/lst-compiler/lstc/internal/rt/dist"
)

type callKey struct {
	function any
	args     int32
}

// Call returns body(), which it runs only once for one key and list of
// arguments. The key must be comparable, and with args must decide the result.
func (g *Graph) Call(key any, args []Node, body func() Node) Node {
	call := callKey{key, g.list(args)}
	n, ok := g.calls[call]
	if !ok {
		n = g.enter(body)
		g.calls[call] = n
	}
	return n
}

func (g *Graph) enter(body func() Node) Node {
	if g.err != nil || g.depth >= maxCallDepth {
		return g.Fail(errEndless())
	}
	g.depth++
	n := body()
	g.depth--
	return n
}

func errEndless() error {
	return inaccurate("a recursive transform calls itself at ever new points, so it is no fixed point that can be solved")
}

// Solve is Call for the transform, at arg, of a measure of that mass. Its body
// may come back to the same Solve, and then the result is the least fixed point.
func (g *Graph) Solve(key any, arg Node, mass float64, body func() Node) Node {
	return g.solve(key, arg, zeroNode, mass, body)
}

func (g *Graph) solve(key any, arg, origin Node, mass float64, body func() Node) Node {
	if arg == origin {
		return g.Const(mass)
	}
	call := callKey{key, g.list([]Node{arg})}
	if n, ok := g.calls[call]; ok {
		return n
	}
	if unknown, open := g.solving[call]; open {
		if unknown == noNode {
			unknown = g.push(node{op: opUnknown, a: noNode, b: arg, origin: origin, uses: g.nodes[arg].uses})
			g.nodes[unknown].value = complex(mass, 0)
			g.solving[call] = unknown
		}
		return unknown
	}
	g.solving[call] = noNode
	n := g.enter(body)
	if unknown := g.solving[call]; unknown != noNode {
		g.nodes[unknown].a, n = n, unknown
	}
	delete(g.solving, call)
	g.calls[call] = n
	return n
}

// Apply returns the transform of d at one point, or k! times its divided
// difference over k+1 points. A Definition may apply itself, directly or through
// others: that is a fixed point, and needs no Solve.
func (g *Graph) Apply(d dist.Distribution, points ...Node) Node {
	if len(points) == 1 && points[0] == zeroNode {
		return oneNode
	}
	if def, ok := d.(*Definition); ok {
		if def.count {
			return g.over(def, points, zeroNode, func(s Node) Node { return g.inline(def, g.Exp(g.Neg(s))) })
		}
		return g.over(def, points, zeroNode, func(s Node) Node { return g.inline(def, s) })
	}
	if err := dist.Validate(d); err != nil {
		return g.Fail(err)
	}
	switch form := dist.FormOf(d); form.Kind {
	case dist.Summed:
		return g.over(nil, points, zeroNode, func(s Node) Node {
			return g.Prod(0, len(form.Parts)-1, func(i int) Node { return g.Apply(form.Parts[i], s) })
		})
	case dist.Mixed:
		return g.mix(form, func(part dist.Distribution) Node { return g.Apply(part, points...) })
	case dist.Scaled:
		factor, scaled := g.Const(form.Factor), make([]Node, len(points))
		for i, p := range points {
			scaled[i] = g.Mul(factor, p)
		}
		return g.Mul(g.power(factor, len(points)-1), g.Apply(form.Parts[0], scaled...))
	case dist.Excessive:
		if mean := form.Parts[0].Moment(1); mean > 0 {
			slope := g.Apply(form.Parts[0], append([]Node{zeroNode}, points...)...)
			return g.Div(slope, g.Const(-mean*float64(len(points))))
		}
	}
	return g.at(g.leafOf(d), points...)
}

// Generate is Apply for the generating function of a count.
func (g *Graph) Generate(count dist.Distribution, points ...Node) Node {
	if def, ok := count.(*Definition); ok && def.count {
		return g.over(def, points, oneNode, func(z Node) Node { return g.inline(def, z) })
	}
	form := dist.FormOf(count)
	switch {
	case form.Kind == dist.Mixed:
		return g.mix(form, func(part dist.Distribution) Node { return g.Generate(part, points...) })
	case len(points) > 1:
		return g.slopeAbout(oneNode, func(z Node) Node { return g.Generate(count, z) }, points)
	case form.Kind == dist.Summed:
		return g.Prod(0, len(form.Parts)-1, func(i int) Node { return g.Generate(form.Parts[i], points[0]) })
	case form.Kind == dist.Scaled:
		return g.Generate(form.Parts[0], g.Pow(points[0], g.Const(form.Factor)))
	}
	if shape, err := dist.ShapeOf(count); err == nil && shape.Discrete() {
		values, probs := shape.Atoms()
		return g.Sum(0, len(values)-1, func(i int) Node {
			return g.Mul(g.Const(probs[i]), g.Pow(points[0], g.Const(values[i])))
		})
	}
	return g.Apply(count, g.Neg(g.Log(points[0])))
}

func (g *Graph) mix(form dist.Form, part func(dist.Distribution) Node) Node {
	total := g.Sum(0, len(form.Weights)-1, func(i int) Node { return g.Const(form.Weights[i]) })
	return g.Div(g.Sum(0, len(form.Parts)-1, func(i int) Node {
		if form.Weights[i] == 0 {
			return zeroNode
		}
		return g.Mul(g.Const(form.Weights[i]), part(form.Parts[i]))
	}), total)
}

// over returns the slope over points of f, which is def's function if def is not nil.
func (g *Graph) over(def *Definition, points []Node, origin Node, f func(Node) Node) Node {
	recursive := g.active[def] > 0
	switch {
	case len(points) == 1 && (recursive || def == nil):
		return f(points[0])
	case !recursive:
		return g.slopeAbout(origin, f, points)
	}
	// A fresh variable would enter the definition again without end.
	k := len(points) - 1
	if slices.Contains(points[1:], points[0]) {
		return g.Fail(inaccurate("%s is defined by its own derivative", def.name))
	}
	change := g.Sub(g.over(def, points[1:], origin, f), g.over(def, points[:k], origin, f))
	return g.Div(g.Mul(g.Const(float64(k)), change), g.Sub(points[k], points[0]))
}

// inline returns a definition's own function at x.
func (g *Graph) inline(def *Definition, x Node) Node {
	origin := zeroNode
	if def.count {
		origin = oneNode
	}
	g.active[def]++
	n := g.solve(def, x, origin, 1, func() Node { return def.function(g, x) })
	g.active[def]--
	return n
}
