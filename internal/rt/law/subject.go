package law

import (
	"math"
	"slices"
	"sync"

	"github.com/lst-compiler/lstc/internal/rt/dist"
)

// A subject is a distribution made ready to invert: a constant delay, and
// programs for the transform of the rest.
type subject struct {
	d        dist.Distribution
	count    bool // its values are whole
	lattice  bool // they are, less the delay and in its unit
	delay    float64
	unit     float64  // of the times of its programs
	greatest float64  // no value is above this
	plain    *program // the transform as it is written
	ripples  ripples
	atoms    int  // the most that any of its leaves has
	sampled  bool // it holds a quadrature

	mu         sync.Mutex
	recorded   recording // at the coarsest resolution
	programs   map[int]*program
	expansions [2]expansion
}

// A recording is a transform in a graph, without its delay.
type recording struct {
	*Graph
	s, root Node
	delay   float64
}

type expansion struct {
	series
	horizon float64
	done    bool
}

func newSubject(d dist.Distribution) (*subject, error) {
	u := &subject{d: d, count: isCount(d), greatest: greatest(d), unit: 1}
	u.lattice = u.count
	if err := u.prepare(); err != nil {
		return nil, err
	}
	if step := u.latticeStep(); step > 0 {
		u.lattice, u.unit = true, step
		return u, u.prepare()
	}
	return u, nil
}

func (u *subject) prepare() error {
	u.recorded, u.programs = u.record(resolution{}), map[int]*program{}
	if u.recorded.err != nil {
		return u.recorded.err
	}
	u.delay, u.sampled, u.plain = u.recorded.delay, u.recorded.averages, u.recorded.compile(u.recorded.root)
	u.findRipples()
	for _, s := range u.plain.steps {
		if s.leaf != nil && s.leaf.d != nil {
			u.atoms = max(u.atoms, len(s.leaf.rough().rows[0]))
		}
	}
	return nil
}

// greatest returns the top of the support of d, or +Inf if that is not known.
func greatest(d dist.Distribution) float64 {
	form, top := dist.FormOf(d), 0.0
	if form.Kind == dist.Simple {
		shape, err := dist.ShapeOf(d)
		if err != nil {
			return math.Inf(1)
		}
		_, top = shape.Support()
	}
	for _, part := range form.Parts {
		switch own := greatest(part); form.Kind {
		case dist.Summed:
			top += own
		case dist.Scaled:
			top = form.Factor * own
		default:
			top = max(top, own)
		}
	}
	return top
}

func (u *subject) record(rule resolution) recording {
	r := recording{Graph: newGraph(rule)}
	r.s = r.variable(0)
	point := r.Div(r.s, r.Const(u.unit))
	r.root = r.Apply(u.d, point)
	if !u.count && r.err == nil {
		r.root = r.withoutDelay(r.root, point, 0)
	}
	return r
}

// withoutDelay takes the transforms of constants out of a product.
func (r *recording) withoutDelay(n, point Node, depth int) Node {
	switch old := r.nodes[n]; {
	case old.op == opMul && depth < 12:
		return r.Mul(r.withoutDelay(old.a, point, depth+1), r.withoutDelay(old.b, point, depth+1))
	case old.op == opLeaf && old.leaf.d != nil && len(old.points) == 1 && old.points[0] == point:
		if rough := old.leaf.rough(); rough.known == exactly && len(rough.rows[0]) == 1 {
			r.delay += rough.rows[0][0].delay
			return oneNode
		}
	}
	return n
}

// program returns the program for F(s) if order is 0, and otherwise for minus
// its divided difference over s and order points at 0.
func (u *subject) program(order int, rule resolution) (*program, error) {
	if rule != (resolution{}) {
		return u.record(rule).slopes(order)
	}
	u.mu.Lock()
	defer u.mu.Unlock()
	if u.programs[order] == nil {
		p, err := u.recorded.slopes(order)
		if err != nil {
			return nil, err
		}
		u.programs[order] = p
	}
	return u.programs[order], nil
}

func (r recording) slopes(order int) (*program, error) {
	if r.err != nil {
		return nil, r.err
	}
	n := r.regular(r.root, r.s, zeroNode)
	for range order {
		n = r.difference(n, r.s, zeroNode)
	}
	if order > 0 {
		n = r.Neg(n)
	}
	if r.err != nil {
		return nil, r.err
	}
	p := r.compile(n)
	if order <= 1 && slices.ContainsFunc(p.start, func(e estimate) bool { return !finite(e.value) }) {
		// Some 0/0 could not be cancelled, as inside a fixed point.
		if n = r.root; order == 1 {
			n = r.Div(r.Sub(oneNode, n), r.s)
		}
		p = r.compile(n)
	}
	return p, r.err
}

// expanded returns the series of the transform up to 1/s^order, to at least a horizon.
func (u *subject) expanded(order int, horizon float64) series {
	u.mu.Lock()
	defer u.mu.Unlock()
	e := &u.expansions[order]
	if !e.done || e.known >= 0 && horizon > e.horizon || e.known < 0 && horizon < e.horizon {
		*e = expansion{expand(u.plain, order, horizon), horizon, true}
	}
	return e.series
}

// Breaks within this share of the centre, to either side, are taken out.
const window = 0.5

// near returns the atoms near a time if order is 0, and the jumps of the density
// if it is 1. It reports whether they are all that there are.
func (u *subject) near(centre float64, order int) (row []term, all bool) {
	if u.lattice || order > 0 && u.atoms > maxTerms {
		return nil, u.lattice
	}
	s := u.expanded(order, (1+window)*centre)
	row = between(s.row(order), (1-window)*centre, (1+window)*centre)
	if order > 0 && weightOf(row)*centre > 1e6 { // they would cancel, as those of a narrow Uniform do
		return nil, false
	}
	return row, s.known >= order
}

// goal returns the relative error at which refining stops. Many measured sizes
// make a rough distribution, and are themselves far less certain than this.
func (u *subject) goal() float64 { return min(1e-5, max(1e-8, 1e-10*float64(u.atoms))) }

// stairs returns the atoms up to t, if there is no other probability so early.
func (u *subject) stairs(t float64) (atoms []term, ok bool) {
	if u.lattice {
		return nil, false
	}
	s := u.expanded(0, (1+window)*t)
	rest := s
	if s.low == 0 && len(s.rows) > 0 {
		rest.rows = s.rows[1:]
	}
	return between(s.row(0), 0, t*(1+sameTime)), s.known >= 0 && rest.first() >= t*(1-sameTime)
}
