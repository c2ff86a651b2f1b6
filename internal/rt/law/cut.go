package law

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/lst-compiler/lstc/internal/rt/dist"
)

// A heavy tail cannot be tilted, so a tiny probability drowns in the rounding of
// the large ones. But what a size does beyond some time reaches the result only
// after that time. So it may be cut off there, and then the tail is light.

// cutStretch is the time of the cut, in centres: past all that a contour is read at.
const cutStretch = 1.5

// cut returns a program without heavy tails, whose inverse is that of p up to a
// time. A size delays the result by itself times the rate of its point. It
// returns nil if there is no tail to cut, or one that cannot be cut.
func (p *program) cut(time float64, rates []float64) *program {
	moving := make([]bool, len(p.steps))
	var heavy []int32
	for _, st := range p.stages {
		for _, i := range slices.Concat(st.unknowns, st.steps) {
			moving[i] = true
			if l := p.steps[i].leaf; l != nil && l.d != nil && l.floor == 0 {
				heavy = append(heavy, i)
			}
		}
	}
	light := *p
	light.steps = slices.Clone(p.steps)
	for _, i := range heavy {
		var fixed []float64
		slowest := math.Inf(1)
		for _, point := range p.steps[i].points {
			if moving[point] {
				slowest = min(slowest, rates[point])
			} else {
				fixed = append(fixed, real(p.start[point].value))
			}
		}
		shape, err := dist.ShapeOf(p.steps[i].leaf.d)
		if err != nil || !(slowest > 0) || len(fixed) > 2 || len(p.steps[i].leaf.rough().rows[0]) > 0 {
			return nil
		}
		s := newStump(p.steps[i].leaf.d, shape, time/slowest, fixed)
		light.steps[i].leaf = newLeaf(s)
		light.steps[i].leaf.top = s.rest.at.Moment(1)
	}
	if len(heavy) == 0 {
		return nil
	}
	return &light
}

// cutCount is cut for a count, up to n. The arrivals during a size delay it, and
// so many are allowed for that they are almost never as few as n.
func (p *program) cutCount(n float64) *program {
	m, rates := newMachine(p), make([]float64, len(p.steps))
	for _, s := range []float64{1e-3 / n, 40} { // z is nearly 1, and then nearly 0
		if _, err := m.atReal(s); err != nil {
			return nil
		}
		for i, c := range m.cells {
			rates[i] = real(c.value) - rates[i]
		}
	}
	return p.cut(n+7*math.Sqrt(n)+20, rates)
}

// A stump stands for a distribution in one slope. It is the same up to an end, and
// has one atom for the rest. It belongs to one goroutine.
type stump struct {
	dist.Distribution
	shape *dist.Shape
	end   float64
	rest  lump
	rules map[int][]lump // by the binary exponent of the frequency
}

type lump struct {
	at     dist.Distribution
	weight float64
}

// newStump places the atom so that the slope's fixed points, which are not
// delayed, get the same from it as from the tail.
func newStump(d dist.Distribution, shape *dist.Shape, end float64, fixed []float64) *stump {
	s := &stump{Distribution: d, shape: shape, end: end, rules: map[int][]lump{}}
	at, weight := end, 0.0
	if len(fixed) > 0 {
		first, last := fixed[0], fixed[len(fixed)-1]
		weight = s.beyond(0, first)
		switch {
		case len(fixed) == 1 || weight == 0:
		case math.Abs(last-first)*end < 1e-7:
			at = s.beyond(1, first) / weight
		default:
			at += math.Log(weight/s.beyond(0, last)) / (last - first)
		}
		weight *= math.Exp(first * (at - end))
	}
	s.rest = lump{dist.Det(at), weight}
	return s
}

// beyond returns E[X^k exp(-rate (X - end)); X > end].
func (s *stump) beyond(k int, rate float64) float64 {
	if rate == 0 {
		return s.shape.Partial(k, s.end, math.Inf(1))
	}
	rule, sum := gauss(finePoints), 0.0
	for from := s.end; rate*(from-s.end) < 40 && from < 1e12*s.end; {
		width := min(from/16, 4/rate)
		for i, node := range rule.nodes {
			x := from + node*width
			sum += rule.weights[i] * width * s.shape.Density(x) * math.Pow(x, float64(k)) * math.Exp(-rate*(x-s.end))
		}
		from += width
	}
	return sum
}

// rule returns a quadrature for points up to that far from 0, or nil if it is too long.
func (s *stump) rule(frequency float64) []lump {
	level := math.Ilogb(max(frequency*s.end, 128)) + 1
	lumps, ok := s.rules[level]
	if ok {
		return lumps
	}
	q := quadrature{shape: s.shape, top: s.end, fine: gauss(finePoints), check: gauss(checkPoints)}
	q.width = math.Ldexp(12*s.end, -level)
	if q.cover(s.Moment(1)) {
		nodes, weights := q.rule(q.fine)
		for i, x := range nodes {
			lumps = append(lumps, lump{dist.Det(x), weights[i]})
		}
		lumps = append(lumps, s.rest)
	}
	s.rules[level] = lumps
	return lumps
}

func (s *stump) Slope(points ...complex128) (sum complex128) {
	frequency := 0.0
	for _, p := range points {
		frequency = max(frequency, size(p))
	}
	lumps := s.rule(frequency)
	if lumps == nil {
		return cmplx.NaN()
	}
	for _, l := range lumps {
		sum += times(l.weight, dist.Slope(l.at, points...))
	}
	return sum
}

func (s *stump) Derivative(k int, point complex128) complex128 {
	return s.Slope(slices.Repeat([]complex128{point}, k+1)...)
}

func (s *stump) DecayRate() float64 { return math.Inf(1) }
func (s *stump) Accuracy() float64  { return quadratureAccuracy }
func (s *stump) Cost() int          { return 20000 }

// cutOff tries a tilted contour for the distribution with its heavy tails cut.
func (r *refinement) cutOff() bool {
	p := r.plan
	if p.tilt.side == lower || p.tilt.point != 0 || r.subject.sampled {
		return false
	}
	p.order, p.stretch, p.damping = 1, firstStretch, tiltedDamping
	if p.mass {
		p.damping += massDamping
	}
	whole, err := r.subject.program(p.order, resolution{})
	if err != nil {
		return false
	}
	if r.subject.lattice {
		p.light = whole.cutCount(cutStretch * p.centre)
	} else {
		p.light = whole.cut(cutStretch*p.centre, whole.rates())
	}
	if p.light == nil {
		return false
	}
	// The cut transforms cannot follow a fast ripple, and a heavy tail smooths it.
	p.periods = slices.DeleteFunc(slices.Clone(p.periods), func(period float64) bool { return period < p.centre/200 })
	if p.tilt = findTilt(newMachine(p.light), upper, p.centre); p.tilt.point == 0 {
		return false
	}
	before := *r
	if !r.try(p) {
		p.stretch = wideStretch
		r.try(p)
	}
	if math.Abs(r.best.value-before.best.value) > r.best.bound()+before.best.bound() {
		*r = before // the formula looks ahead in time, so the cut changes it
	}
	return r.light != nil
}
