package law

// maxZeroOrder limits how many times a divisor may vanish at one point.
const maxZeroOrder = 8

// A fraction is top / (x - centre)^poles, where top is finite at the centre.
type fraction struct {
	top   Node
	poles int
}

// A canceller takes the common factors x - centre out of quotients.
type canceller struct {
	*Graph
	x, point, offset Node
	done             map[Node]fraction
}

// regular returns n written so that no quotient is 0/0 where x is centre. It
// leaves the equations of fixed points as they are.
func (g *Graph) regular(n, x, centre Node) Node {
	g.centre = centre
	c := canceller{Graph: g, x: x, point: centre, offset: g.Sub(x, centre), done: map[Node]fraction{}}
	return c.plain(n)
}

func (c *canceller) plain(n Node) Node {
	f := c.fraction(n)
	return c.Div(f.top, c.power(c.offset, f.poles))
}

func (c *canceller) fraction(n Node) fraction {
	old := c.nodes[n]
	if !c.uses(n, c.x) || old.op == opVariable || old.op == opUnknown || c.err != nil {
		return fraction{top: n}
	}
	if f, ok := c.done[n]; ok {
		return f
	}
	var f fraction
	switch old.op {
	case opAdd, opAverage:
		a, b := c.fraction(old.a), c.fraction(old.b)
		f.poles = max(a.poles, b.poles)
		f.top = c.operate(old.op, c.over(a, f.poles), c.over(b, f.poles))
	case opMul:
		a, b := c.fraction(old.a), c.fraction(old.b)
		f = fraction{c.Mul(a.top, b.top), a.poles + b.poles}
	case opInverse:
		a := c.fraction(old.a)
		divisor := c.cancel(fraction{a.top, maxZeroOrder})
		f = fraction{c.Mul(c.inverse(divisor.top), c.power(c.offset, a.poles)), maxZeroOrder - divisor.poles}
	case opLeaf:
		points := make([]Node, len(old.points))
		for i, p := range old.points {
			points[i] = c.plain(p)
		}
		f.top = c.at(old.leaf, points...)
	}
	f = c.cancel(f)
	c.done[n] = f
	return f
}

// over returns the top of f when it is written with that many poles.
func (c *canceller) over(f fraction, poles int) Node {
	return c.Mul(f.top, c.power(c.offset, poles-f.poles))
}

func (c *canceller) cancel(f fraction) fraction {
	for f.poles > 0 && c.vanishes(c.substitute(f.top, c.x, c.point)) {
		f = fraction{c.difference(f.top, c.x, c.point), f.poles - 1}
	}
	return f
}
