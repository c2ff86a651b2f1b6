package law

import (
	"math"
	"slices"

	"github.com/lst-compiler/lstc/internal/rt/dist"
)

// A resolution says how fine the quadratures of a graph are. A transform at a
// high frequency oscillates in the size that is averaged over, so inversion
// records its graph again as it climbs.
type resolution struct {
	width   float64 // of the panels where the oscillation is strongest, or 0 for any
	damping float64 // the rate at which it falls with the size
	splits  int     // how many more times each panel is halved
}

const (
	maxSplits   = 3
	maxPanels   = 2000
	finePoints  = 14
	checkPoints = 11
	maxSummands = 2000   // more atoms than this are interpolated
	farTail     = 1e-100 // so far out, because work that is done again grows exponentially
)

// Expect returns the mean of body(w) for w drawn from d. It calls body for many w.
func (g *Graph) Expect(d dist.Distribution, body func(w float64) Node) Node {
	shape, err := dist.ShapeOf(d)
	if err != nil {
		return g.Fail(err)
	}
	sum := func(nodes, weights []float64) Node {
		return g.Sum(0, len(nodes)-1, func(i int) Node {
			if weights[i] == 0 {
				return zeroNode
			}
			return g.Mul(g.Const(weights[i]), body(nodes[i]))
		})
	}
	values, probs := shape.Atoms()
	exact := zeroNode
	if len(values) <= maxSummands {
		exact = sum(values, probs)
		if shape.Discrete() {
			return exact
		}
		values = nil
	}
	q := quadrature{shape: shape, resolution: g.rule, values: values, probs: probs, fine: gauss(finePoints), check: gauss(checkPoints)}
	if !q.cover(d.Moment(1)) {
		return g.Fail(inaccurate("an expectation inside a transform needs more than %d panels", maxPanels))
	}
	g.averages = true
	return g.Add(exact, g.operate(opAverage, sum(q.rule(q.fine)), sum(q.rule(q.check))))
}

// A quadrature cuts a distribution's support into panels.
type quadrature struct {
	resolution
	shape         *dist.Shape
	values, probs []float64 // the atoms to interpolate
	fine, check   gaussRule
	top           float64 // where it stops, or 0 for the end of the support
	scale         float64
	cuts          []float64
}

// cover makes the cuts, and reports whether they are few enough.
func (q *quadrature) cover(mean float64) bool {
	low, high := q.shape.Support()
	if q.top > 0 {
		high = q.top
	}
	marks := slices.Concat([]float64{low}, q.shape.Breakpoints(), q.shape.Landmarks())
	marks = slices.DeleteFunc(marks, func(x float64) bool { return x < low || x >= high })
	slices.Sort(marks)
	if marks = slices.Compact(marks); len(marks) == 0 {
		return false
	}
	if q.scale = mean; math.IsInf(mean, 1) {
		q.scale = marks[len(marks)/2]
	}
	if math.IsInf(high, 1) {
		for high = q.scale; q.shape.Tail(high) > farTail && high < 1e30*q.scale; {
			high *= 1.25
		}
		marks = slices.DeleteFunc(marks, func(x float64) bool { return x >= high })
	}
	q.cuts = []float64{low}
	for _, end := range append(marks[1:], high) {
		q.cutUpTo(end, q.splits)
	}
	return len(q.cuts) <= maxPanels
}

func (q *quadrature) cutUpTo(end float64, splits int) {
	from := q.cuts[len(q.cuts)-1]
	width := end - from
	switch {
	case len(q.cuts) > maxPanels:
		return
	case width <= 1e-14*max(q.scale, from):
		q.cuts = append(q.cuts, end)
		return
	case width > max(2*q.scale, from), q.width > 0 && width > q.widest(from), !q.resolves(from, end):
	case splits == 0:
		q.cuts = append(q.cuts, end)
		return
	default:
		splits--
	}
	q.cutUpTo(from+width/2, splits)
	q.cutUpTo(end, splits)
}

// widest returns the width that a panel may have there. The error of a Gauss rule
// goes as a high power of the width, so a faint oscillation allows a wider one.
func (q *quadrature) widest(from float64) float64 {
	if q.top > 0 { // a tilt will magnify the far end
		return q.width
	}
	strength := q.shape.Tail(from) * math.Exp(-q.damping*from)
	if q.damping >= 0 && strength < 1e-15 || strength < 1e-20 {
		return math.Inf(1)
	}
	return q.width * math.Pow(min(1, strength), -0.5/checkPoints)
}

// resolves reports whether both rules find the same mass in a panel.
func (q *quadrature) resolves(from, to float64) bool {
	if q.shape.Discrete() {
		return to-from <= max(q.scale, from)/4
	}
	var mass [2]float64
	for k, r := range []gaussRule{q.fine, q.check} {
		for i, x := range r.nodes {
			mass[k] += r.weights[i] * (to - from) * q.shape.Density(from+x*(to-from))
		}
	}
	return math.Abs(mass[0]-mass[1]) <= 1e-14*mass[0]+1e-18
}

// rule returns the nodes and weights of r on all panels.
func (q *quadrature) rule(r gaussRule) (nodes, weights []float64) {
	atom := 0
	for p, to := range q.cuts[1:] {
		from, first := q.cuts[p], len(nodes)
		for i, x := range r.nodes {
			at := from + x*(to-from)
			nodes, weights = append(nodes, at), append(weights, r.weights[i]*(to-from)*q.shape.Density(at))
		}
		if to-from <= 1e-14*q.scale { // the density may have a pole here
			clear(weights[first:])
			weights[first+len(r.nodes)/2] = q.shape.CDF(to) - q.shape.CDF(from) - q.shape.Atom(to)
		}
		for ; atom < len(q.values) && q.values[atom] <= to; atom++ {
			r.interpolate((q.values[atom]-from)/(to-from), q.probs[atom], weights[first:])
		}
	}
	return nodes, weights
}

// A gaussRule is a Gauss-Legendre rule on [0, 1].
type gaussRule struct{ nodes, weights, barycentric []float64 }

func gauss(n int) gaussRule {
	var r gaussRule
	for i := range n {
		x, slope := -math.Cos(math.Pi*(float64(i)+0.75)/(float64(n)+0.5)), 0.0
		for range 8 {
			before, value := 1.0, x
			for k := 2.0; k <= float64(n); k++ {
				before, value = value, ((2*k-1)*x*value-(k-1)*before)/k
			}
			slope = float64(n) * (x*value - before) / (x*x - 1)
			x -= value / slope
		}
		r.nodes = append(r.nodes, (1+x)/2)
		r.weights = append(r.weights, 1/((1-x*x)*slope*slope))
		r.barycentric = append(r.barycentric, 1/slope)
	}
	return r
}

// interpolate spreads a mass at x over the nodes, as polynomial interpolation does.
func (r gaussRule) interpolate(x, mass float64, weights []float64) {
	var shares [finePoints]float64
	total := 0.0
	for i, node := range r.nodes {
		if x == node {
			weights[i] += mass
			return
		}
		shares[i] = r.barycentric[i] / (x - node)
		total += shares[i]
	}
	mass /= total
	for i := range r.nodes {
		weights[i] += mass * shares[i]
	}
}
