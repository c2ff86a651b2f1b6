package sim

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
)

// anyClass stands for all the classes together.
const anyClass = -1

// A stream is the observations of one random variable: factor * X + extra, for
// some quantity X.
type stream struct {
	class    int
	quantity quantity
	factor   float64
	extra    *law // or nil

	count     int // the slot that counts observations
	tallies   []*tally
	histogram int // or -1
}

// A tally adds up a function of a stream's observations.
type tally struct {
	stream *stream
	kind   op.Op // Moment, Slowdown, Tail, CDF, Atom, Quantile, Expect, or Ref for the load
	order  int   // how fast the function grows, as a power
	x      float64
	level  float64 // of a quantile, for which x is a first guess
	f      *term
	slot   int

	// stalled counts, for a slowdown, the tiny jobs that were kept waiting. That
	// tally is a Slowdown too, with a typical size as its x.
	stalled *tally
}

// sameTime is the relative difference within which an observation equals a
// threshold. It allows for the rounding of the clock.
const sameTime = 1e-9

func (t *tally) of(y, size float64) float64 {
	switch t.kind {
	case op.Moment, op.Ref:
		power := 1.0
		for range t.order {
			power *= y
		}
		return power
	case op.Slowdown:
		if t.x > 0 {
			return indicator(size < t.x/10 && y > t.x)
		}
		return y / size
	case op.Tail:
		return indicator(y > t.x*(1+sameTime))
	case op.CDF, op.Quantile:
		return indicator(y <= t.x*(1+sameTime))
	case op.Atom:
		return indicator(math.Abs(y-t.x) <= sameTime*t.x)
	}
	return t.f.at([]float64{y})
}

// A question is a query as arithmetic on the means of tallies.
type question struct {
	term    *term
	tallies []*tally // its inputs
	refusal error
}

// A survey works out what to observe in order to answer some queries.
type survey struct {
	*reader
	plan    *plan
	streams map[*ast.Expr]*stream
	tallies map[*ast.Expr]*tally
}

func newSurvey(r *reader, p *plan) *survey {
	return &survey{r, p, map[*ast.Expr]*stream{}, map[*ast.Expr]*tally{}}
}

func (s *survey) empty() bool { return len(s.tallies) == 0 }

func (s *survey) question(query *ast.Expr) question {
	var q question
	var leaf func(e *ast.Expr) *term
	leaf = func(e *ast.Expr) *term {
		if !s.simulated(e) {
			return nil
		}
		if e.Op() == op.Variance {
			moment := func(k int) *ast.Expr { return s.Make(op.Moment, 0, e.Args()[0], s.Int(k)) }
			return s.term(s.Sub(moment(2), s.Pow(moment(1), s.Int(2))), leaf)
		}
		t := s.tally(e)
		if t == nil {
			return nil
		}
		if !slices.Contains(q.tallies, t) {
			q.tallies = append(q.tallies, t)
		}
		return input(slices.Index(q.tallies, t))
	}
	q.refusal = attempt(func() {
		if q.term = s.term(query, leaf); len(q.tallies) == 0 {
			fail(s.errorf("it does not depend on what happens in the queue"))
		}
	})
	return q
}

// tally returns the tally whose mean is e, or nil if e is no measure.
func (s *survey) tally(e *ast.Expr) *tally {
	if t := s.tallies[e]; t != nil || len(e.Free()) > 0 {
		return t
	}
	t, args := &tally{kind: e.Op()}, e.Args()
	switch e.Op() {
	case op.Ref:
		if e.Decl() != s.queue.Rho {
			return nil
		}
		t.stream, t.order = s.attach(&stream{class: s.class(e), quantity: heldTime, factor: 1}), 1
	case op.Moment:
		t.stream, t.order = s.stream(args[0]), s.whole(args[1])
		if order := s.number(args[1]); order != float64(t.order) || order < 0 {
			t.kind, t.f = op.Expect, apply(op.Pow, input(0), constant(order))
		}
	case op.Slowdown:
		t.stream, t.order = s.stream(args[0]), 1
		if typical := s.plan.scaleOfTinySizes(t.stream.class); typical > 0 {
			t.stalled = &tally{stream: t.stream, kind: op.Slowdown, x: typical, slot: s.slot()}
			t.stream.tallies = append(t.stream.tallies, t.stalled)
		}
	case op.Tail, op.CDF, op.Atom:
		t.stream, t.x = s.stream(args[0]), s.threshold(args[1])
	case op.Quantile:
		t.stream, t.level = s.stream(args[0]), s.threshold(args[1])
		if !(0 <= t.level && t.level <= 1) {
			fail(s.errorf("the level of a quantile must be from 0 to 1"))
		}
		if t.stream.histogram < 0 {
			t.stream.histogram, s.plan.histograms = len(s.plan.histograms), append(s.plan.histograms, new(histogram))
		}
	case op.Expect:
		s.expectation(t, args[1], args[0], args[2])
	case op.Transform, op.Call:
		if e.Op() == op.Call && args[0].Decl().Kind != op.Count {
			return nil
		}
		x := s.Var("")
		s.expectation(t, args[0], x, s.transformed(e, x))
	default:
		return nil
	}
	t.slot = s.slot()
	t.stream.tallies, s.tallies[e] = append(t.stream.tallies, t), t
	return t
}

// threshold returns a number that must be known before the run.
func (s *survey) threshold(e *ast.Expr) float64 {
	if s.simulated(e) {
		fail(s.errorf("the simulator needs %v before it starts, but that depends on the queue", e))
	}
	return s.number(e)
}

// transformed returns the function of x whose mean is a transform or a generating function.
func (s *survey) transformed(e, x *ast.Expr) *ast.Expr {
	points := e.Args()[1:]
	at := points[0]
	if slices.ContainsFunc(points, func(p *ast.Expr) bool { return p != at }) {
		fail(s.errorf("the simulator cannot evaluate %v", e))
	}
	if e.Op() == op.Transform {
		return s.Mul(s.Pow(s.Neg(x), s.Int(len(points)-1)), s.Make(op.Exp, 0, s.Neg(s.Mul(at, x))))
	}
	f := s.Pow(at, s.Make(op.Max, 0, s.Int(0), s.Sub(x, s.Int(e.N()))))
	for i := range e.N() {
		f = s.Mul(f, s.Sub(x, s.Int(i)))
	}
	return f
}

func (s *survey) expectation(t *tally, variable, x, body *ast.Expr) {
	if s.simulated(body) {
		fail(s.errorf("the simulator needs %v before it starts, but that depends on the queue", body))
	}
	t.kind, t.stream, t.f = op.Expect, s.stream(variable), s.function(body, x)
	// A function that outgrows every power gets an order that no run supports.
	const far, highest = 1e15, 100
	growth := math.Log2(math.Abs(t.f.at([]float64{2 * far})) / max(math.Abs(t.f.at([]float64{far})), 1e-300))
	if t.order = highest; growth < highest {
		t.order = int(math.Ceil(max(0, growth-0.01)))
	}
}

func (s *survey) slot() int {
	s.plan.slots++
	return s.plan.slots - 1
}

func (s *survey) class(ref *ast.Expr) int {
	if len(ref.Args()) == 0 {
		return 0
	}
	class := s.index(ref.Args()[0]) - s.whole(ref.Decl().Indices[0].Low)
	if class < 0 || class >= len(s.plan.rates) {
		fail(s.errorf("the queue has no class %v", ref.Args()[0]))
	}
	return class
}

// stream returns the observations of the distribution e.
func (s *survey) stream(e *ast.Expr) *stream {
	if s.streams[e] == nil {
		st := &stream{factor: 1}
		if size := s.describe(st, e); size != nil {
			s.attachToProbe(st, s.threshold(size))
		} else {
			s.attach(st)
		}
		s.streams[e] = st
	}
	return s.streams[e]
}

// describe fills in st for the distribution e, and returns the size that is given, if one is.
func (s *survey) describe(st *stream, e *ast.Expr) (size *ast.Expr) {
	defer s.descend()()
	e = s.open(e)
	q, args := s.queue, e.Args()
	switch e.Op() {
	case op.Given:
		s.describe(st, args[0])
		return args[1]
	case op.Scale:
		st.factor *= s.threshold(args[0])
		return s.describe(st, args[1])
	case op.Convolve:
		plain := slices.DeleteFunc(slices.Clone(args), s.simulated)
		if len(plain) != len(args)-1 {
			break
		}
		for _, part := range plain {
			if extra := scaled(st.factor, s.law(part)); st.extra == nil {
				st.extra = extra
			} else {
				st.extra = sum(st.extra, extra)
			}
		}
		return s.describe(st, args[slices.IndexFunc(args, s.simulated)])
	case op.Ref:
		if e.Decl() == q.All {
			st.class, st.quantity = anyClass, responseTime
			return nil
		}
		byQuantity := []*ast.Decl{responseTime: q.T, waitTime: q.W, heldTime: q.R, population: q.N, busyPeriod: q.B}
		if i := slices.Index(byQuantity, e.Decl()); i >= 0 {
			st.class, st.quantity = s.class(e), quantity(i)
			return nil
		}
	}
	fail(s.errorf("the simulator cannot observe %v in the queue", e))
	return nil
}

func (s *survey) attach(st *stream) *stream {
	st.count, st.histogram = s.slot(), -1
	for class := range s.plan.streams {
		if streams := &s.plan.streams[class][st.quantity]; st.class == class || st.class == anyClass {
			*streams = append(*streams, st)
		}
	}
	return st
}

func (s *survey) attachToProbe(st *stream, size float64) {
	if st.class == anyClass || !(size >= 0) || math.IsInf(size, 1) {
		fail(s.errorf("the simulator can follow a job only of one class, and of a size that is 0 or more"))
	}
	st.count, st.histogram = s.slot(), -1
	p := s.plan
	i := slices.IndexFunc(p.probes, func(old *probe) bool { return old.class == st.class && old.size == size })
	if i < 0 {
		// A long job meets many arrivals, so it is followed less often.
		i, p.probes = len(p.probes), append(p.probes, &probe{class: st.class, size: size, chance: 1 / (4 + 4*size*floats.Sum(p.rates))})
	}
	p.probes[i].streams[st.quantity] = append(p.probes[i].streams[st.quantity], st)
}

// aimAtQuantiles takes a guess at each quantile from a trial run. How the share
// of observations below that guess varies tells how far to trust the quantile.
func (s *survey) aimAtQuantiles() {
	for _, t := range s.tallies {
		if t.kind == op.Quantile {
			t.x = s.plan.histograms[t.stream.histogram].quantile(t.level)
		}
	}
}
