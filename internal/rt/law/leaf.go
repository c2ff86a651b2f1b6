package law

import (
	"math"
	"math/cmplx"
	"reflect"
	"slices"
	"sync"

	"github.com/lst-compiler/lstc/internal/rt/dist"
)

// A leaf is a function that a graph does not look into: the transform of a
// distribution, or a power or logarithm.
type leaf struct {
	d        dist.Distribution // or nil
	power    powerFunction
	accuracy float64
	floor    float64 // the transform converges to the right of this
	top      float64 // its greatest value, if it is part of a quadrature
	dear     bool    // it states its cost, and its accuracy allows for the rounding of a point
	rough    func() *roughness
}

// quadratureAccuracy is the least relative error that is allowed for in a quadrature.
const quadratureAccuracy = 2e-13

type unitDelayKey struct{}

func newLeaf(d dist.Distribution) *leaf {
	l := &leaf{d: d, accuracy: max(dist.Accuracy(d), 4*epsilon)}
	if rate, known := dist.DecayRate(d); known {
		l.floor = -rate
	}
	_, costed := d.(interface{ Cost() int })
	l.dear = costed && l.accuracy >= 1e-13
	l.rough = sync.OnceValue(func() *roughness { return roughnessOf(d) })
	return l
}

func (g *Graph) leafOf(d dist.Distribution) *leaf {
	if !reflect.ValueOf(d).Comparable() {
		return newLeaf(d)
	}
	if g.leaves[d] == nil {
		g.leaves[d] = newLeaf(d)
		if g.rule.width > 0 && dist.Variance(d) == 0 { // one of the many nodes of a quadrature
			g.leaves[d].top = d.Moment(1)
		}
	}
	return g.leaves[d]
}

// unitDelay returns the function exp(-x).
func (g *Graph) unitDelay() *leaf {
	if g.leaves[unitDelayKey{}] == nil {
		g.leaves[unitDelayKey{}] = newLeaf(dist.Det(1))
	}
	return g.leaves[unitDelayKey{}]
}

func (g *Graph) elementary(f powerFunction) *leaf {
	if g.leaves[f] == nil {
		g.leaves[f] = &leaf{power: f, accuracy: 32 * epsilon}
	}
	return g.leaves[f]
}

// at returns k! times the divided difference of a leaf over k+1 points.
func (g *Graph) at(l *leaf, points ...Node) Node {
	if l.d != nil && len(points) == 1 && points[0] == zeroNode {
		return oneNode
	}
	points = slices.Sorted(slices.Values(points))
	n := node{op: opLeaf, leaf: l, points: points}
	for _, p := range points {
		n.uses |= g.nodes[p].uses
	}
	key := operatorKey{op: opLeaf, a: Node(g.list(points)), leaf: l}
	if _, known := g.operators[key]; !known && !slices.ContainsFunc(points, func(p Node) bool { return !g.isConstant(p) }) {
		g.operators[key] = g.constant(g.foldLeaf(l, points))
	}
	return g.intern(key, n)
}

func (g *Graph) foldLeaf(l *leaf, points []Node) estimate {
	values, exact := make([]complex128, len(points)), true
	for i, p := range points {
		values[i], exact = g.nodes[p].value, exact && g.nodes[p].err == 0
	}
	v := l.slope(values)
	e := estimate{v, l.accuracy * size(v)}
	if exact {
		return e
	}
	for i, p := range points {
		values[i] += complex(nudge(g.nodes[p].estimate), 0)
	}
	e.err += size(l.slope(values)-v) / nudgeFactor
	return e
}

// A leaf's sensitivity to its points is measured by moving each by this many
// times its error, which lifts the change above the leaf's own noise.
const nudgeFactor = 256

func nudge(point estimate) float64 { return nudgeFactor * point.err }

func (l *leaf) slope(points []complex128) complex128 {
	for _, p := range points {
		if !finite(p) {
			return cmplx.NaN()
		}
	}
	switch {
	case l.d == nil:
		return l.power.slope(points)
	case len(points) == 1:
		return l.d.Derivative(0, points[0])
	}
	return dist.Slope(l.d, points...)
}

// cost estimates the work of a step that has this leaf, or none, in arithmetic steps.
func (l *leaf) cost() int {
	switch {
	case l == nil:
		return 1
	case l.d == nil:
		return 50
	}
	if own, ok := l.d.(interface{ Cost() int }); ok {
		return own.Cost()
	}
	switch {
	case len(l.rough().rows[0]) > 1:
		return 20 * min(len(l.rough().rows[0]), 1000)
	case l.accuracy > 2e-15: // a quadrature or a long series
		return 1000
	}
	return 30
}

// A powerFunction is x^exponent, or log x if the exponent is 0.
type powerFunction struct{ exponent float64 }

// derivative returns the k-th derivative at x.
func (f powerFunction) derivative(k int, x complex128) complex128 {
	if f.exponent == 0 && k == 0 {
		return cmplx.Log(x)
	}
	factor := 1.0
	for i := range k {
		if f.exponent != 0 || i > 0 {
			factor *= f.exponent - float64(i)
		}
	}
	if x == 0 {
		return complex(factor*math.Pow(0, f.exponent-float64(k)), 0)
	}
	return times(factor, cmplx.Pow(x, complex(f.exponent-float64(k), 0)))
}

// slope divides differences of points that are far apart, and sums Taylor's
// series over points that are close.
func (f powerFunction) slope(points []complex128) complex128 {
	k, far := len(points)-1, 0
	for i, p := range points {
		if size(p-points[0]) > size(points[far]-points[0]) {
			far = i
		}
	}
	centre, spread := points[0], points[far]-points[0]
	if spread == 0 {
		return f.derivative(k, centre)
	}
	if size(spread) > size(centre)/4 {
		without := slices.Delete(slices.Clone(points), far, far+1)
		return times(float64(k), (f.slope(points[1:])-f.slope(without))/spread)
	}
	// homogeneous[i] is the sum of all products of j of the first i+1 relative offsets.
	homogeneous := slices.Repeat([]complex128{1}, k+1)
	sum, coefficient := complex(1, 0), 1.0
	for j := 1; j < 200; j++ {
		var previous complex128
		for i, p := range points {
			previous += homogeneous[i] * (p - centre) / centre
			homogeneous[i] = previous
		}
		coefficient *= (f.exponent - float64(k+j-1)) / float64(k+j)
		sum += times(coefficient, previous)
		if j > 40 && math.Abs(coefficient)*size(previous) < epsilon*size(sum) {
			return sum * f.derivative(k, centre)
		}
	}
	return cmplx.NaN()
}
