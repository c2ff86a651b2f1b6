package sim

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"
)

// A curve is a law's tail on a grid of cells, in each of which it is smooth and
// changes little.
type curve struct {
	law    *law
	scale  float64   // a typical value
	nodes  []float64 // from 0
	tails  []float64 // at each node
	areas  []float64 // under the tail, in each cell
	beyond []float64 // under the tail, from each node on

	points, weights [6]float64 // of Gauss's rule on (0, 1)
}

// curve refuses a law whose tail is not known, naming what it is needed for.
func (r *reader) curve(l *law, purpose string) *curve {
	if l.rough {
		fail(r.errorf("the simulator cannot find %s of a sum of continuous sizes, unless it is phase-type with at most %d phases", purpose, maxPhases).
			WithHint("Use one family with few phases, such as Gamma or Fit."))
	}
	c := newCurve(l)
	c.integrate()
	return c
}

// newCurve lays the grid, and leaves the areas out.
func newCurve(l *law) *curve {
	const lastTail, lastNode = 1e-40, 1e290
	c := &curve{law: l, scale: l.typical(), nodes: []float64{0}, tails: []float64{l.tail(0)}}
	for x, tail := 0.0, c.tails[0]; tail > lastTail && x < lastNode; {
		x = c.nextNode(x, tail)
		tail = l.tail(x)
		c.nodes, c.tails = append(c.nodes, x), append(c.tails, tail)
	}
	return c
}

func (c *curve) integrate() {
	quad.Legendre{}.FixedLocations(c.points[:], c.weights[:], 0, 1)
	for i, next := range c.nodes[1:] {
		c.areas = append(c.areas, c.area(c.nodes[i], next))
	}
	c.beyond = make([]float64, len(c.nodes))
	if last := len(c.areas); last > 0 && c.tails[last] > 0 {
		// Past the grid only a power law has any area left.
		power := math.Log(c.tails[last-1]/c.tails[last]) / math.Log(c.nodes[last]/c.nodes[last-1])
		c.beyond[last] = c.nodes[last] * c.tails[last] / max(0, power-1)
	}
	for i, area := range slices.Backward(c.areas) {
		c.beyond[i] = c.beyond[i+1] + area
	}
}

func (c *curve) nextNode(x, tail float64) float64 {
	next := math.Inf(1)
	if i := countUpTo(c.law.kinks, x); i < len(c.law.kinks) {
		next = c.law.kinks[i]
	}
	if c.law.atoms != nil {
		return next
	}
	reach := x + c.scale/1024
	next = min(next, x+reach/32)
	for next-x > 1e-9*reach && c.law.tail(justBelow(next)) < 0.8*tail {
		next = (x + next) / 2
	}
	return next
}

func justBelow(x float64) float64 { return x * (1 - 1e-14) }

// area returns the area under the tail over a part of one cell.
func (c *curve) area(from, to float64) float64 {
	if c.law.atoms != nil {
		return (to - from) * c.law.tail(from)
	}
	mean := 0.0
	for i, at := range c.points {
		mean += c.weights[i] * c.law.tail(from+at*(to-from))
	}
	return (to - from) * mean
}

// areaBeyond returns the area under the tail from x on.
func (c *curve) areaBeyond(x float64) float64 {
	next := countUpTo(c.nodes, x)
	if next == len(c.nodes) {
		if last := next - 1; c.tails[last] > 0 {
			return c.beyond[last] * (x / c.nodes[last]) * (c.law.tail(x) / c.tails[last])
		}
		return 0
	}
	return c.area(x, c.nodes[next]) + c.beyond[next]
}

// typical returns the median of the positive values, to within a factor of 2.
func (l *law) typical() float64 {
	x, half := 1.0, l.tail(0)/2
	for x < 1e290 && l.tail(x) > half {
		x *= 2
	}
	for half > 0 && x > 1e-290 && l.tail(x/2) <= half {
		x /= 2
	}
	return x
}
