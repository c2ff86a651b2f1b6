package law

import (
	"math"
	"math/cmplx"
	"slices"
	"sync"
)

// A Definition is a distribution that is known by its transform.
type Definition struct {
	name     string
	function func(g *Graph, x Node) Node
	count    bool
	moment   func(k int) (float64, bool)

	mu          sync.Mutex
	derivatives map[int]*program
}

// Defined returns the distribution that has this transform. It calls transform
// only when a value is needed, perhaps more than once and from several goroutines.
func Defined(name string, transform func(g *Graph, s Node) Node) *Definition {
	return &Definition{name: name, function: transform}
}

// Count is Defined for a count, by its generating function.
func Count(name string, generating func(g *Graph, z Node) Node) *Definition {
	return &Definition{name: name, function: generating, count: true}
}

// WithMoments gives d its moments where moment reports true, and returns d. It
// must be called before d is used.
func (d *Definition) WithMoments(moment func(k int) (float64, bool)) *Definition {
	d.moment = moment
	return d
}

// Lattice reports whether d is a count.
func (d *Definition) Lattice() bool { return d.count }

// Moment returns E[X^k], +Inf if that is infinite, or NaN if it cannot be computed.
func (d *Definition) Moment(k int) float64 {
	if k == 0 {
		return 1
	}
	if d.moment != nil {
		if m, ok := d.moment(k); ok {
			return m
		}
	}
	g := newGraph(resolution{})
	e, ok := g.evaluate(g.Apply(d, slices.Repeat([]Node{zeroNode}, k+1)...))
	switch {
	case g.err == nil && ok:
		return math.Abs(real(e.value))
	case g.err == nil && g.infinite:
		return math.Inf(1)
	}
	return math.NaN()
}

// Derivative returns the k-th derivative of the transform at s, or NaN if it
// cannot be computed.
func (d *Definition) Derivative(k int, s complex128) complex128 {
	if s == 0 {
		return complex(float64(1-k%2*2)*d.Moment(k), 0)
	}
	p := d.derivative(k)
	if p == nil {
		return cmplx.NaN()
	}
	e, err := newMachine(p).converged(s)
	if err != nil {
		return cmplx.NaN()
	}
	return e.value
}

func (d *Definition) derivative(k int) *program {
	d.mu.Lock()
	p := d.derivatives[k]
	d.mu.Unlock()
	if p != nil {
		return p
	}
	g := newGraph(resolution{})
	s := g.variable(0)
	root := g.regular(g.Apply(d, slices.Repeat([]Node{s}, k+1)...), s, zeroNode)
	if g.err != nil {
		return nil
	}
	p = g.compile(root)
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.derivatives == nil {
		d.derivatives = map[int]*program{}
	}
	d.derivatives[k] = p
	return p
}

// Value returns the real number that build describes, and a bound on its error.
// It may call build more than once.
func Value(build func(g *Graph) Node) (value, bound float64, err error) {
	var e estimate
	for splits := 0; ; splits++ {
		g := newGraph(resolution{splits: splits})
		var ok bool
		e, ok = g.evaluate(build(g))
		switch {
		case g.err != nil:
			return 0, 0, g.err
		case !ok || !(e.err <= math.MaxFloat64):
			return 0, 0, invalid("the transform has no finite value there")
		case math.Abs(imag(e.value)) > e.err:
			return 0, 0, invalid("the transform is not real there")
		case !g.averages || splits == maxSplits || e.err <= 1e-12*size(e.value):
			return real(e.value), e.err, nil
		}
	}
}
