package lower

import (
	"strconv"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/family"
	"github.com/lst-compiler/lstc/internal/op"
)

// A vector weighs a job's history by who waits at its end.
//
// Unless a handler depends on the class that preempts, all waiting classes act
// alike, and their weight is total - none. Otherwise it is held for the class
// that the running handler began with, plus fresh times each class's rate. That
// is why the vector needs four entries, however many classes there are.
type vector struct{ total, none, held, fresh *ast.Expr }

// A state is what a walk carries through a program.
type state struct {
	a vector    // all of the job's time, weighed at u
	c vector    // its past segments weighed at u, and the current one at v
	h *ast.Expr // the segments that hold a mark of v
}

// A walk composes a job program, statement by statement, at two points.
type walk struct {
	*priority
	u, v point

	// aligned says that x + y is the same at both points. Then a and c agree
	// while nobody waits, which removes a divided difference.
	aligned bool

	handlers map[*ast.Statement]*handler
}

// A handler sums up running one again and again until nobody waits, from a
// start with class first in line.
type handler struct {
	class   *ast.Expr
	o, p    solution  // what a.none and c.none become
	g       solution  // the marked segments that a brings
	q       *ast.Expr // those that c brings
	qRateAt *ast.Expr // q summed over the classes at v
	spoilt  *ast.Expr // the rate at u of preemptions whose handlers hold a mark
}

// A solution is a function of the class first in line, and its sum over the
// classes at u.
type solution struct{ each, rate *ast.Expr }

func (p *priority) newWalk(u, v point) *walk {
	return &walk{priority: p, u: u, v: v, handlers: map[*ast.Statement]*handler{}}
}

func (w *walk) job(program []ast.Statement) state {
	start := w.alone(w.Int(1))
	return w.program(program, state{start, start, w.Int(0)}, nil, 0)
}

// alone returns a weight with nobody waiting.
func (w *walk) alone(weight *ast.Expr) vector { return vector{weight, weight, w.Int(0), w.Int(0)} }

// program walks statements inside the handler that began with class held.
func (w *walk) program(statements []ast.Statement, at state, held *ast.Expr, depth int) state {
	for i := range statements {
		switch st := &statements[i]; {
		case st.Action == op.Yield:
			at.a = w.alone(at.a.total)
			at.c = at.a
		case st.Action == op.Try:
			lost := w.Mul(at.c.none, w.v.x, w.timeUntil(st.Work, w.v.quiet))
			at = state{w.try(at.a, st.Work, w.u), w.try(at.c, st.Work, w.v), w.Add(at.h, lost)}
		case st.Handler == nil:
			lost := w.Mul(at.c.total, w.oneMinus(w.transform(st.Work, w.v.x)))
			at = state{w.run(at.a, st.Work, w.u), w.run(at.c, st.Work, w.v), w.Add(at.h, lost)}
		default:
			at = w.preemptible(st, at, held, depth)
		}
	}
	return at
}

func (w *walk) run(from vector, work *ast.Expr, at point) vector {
	whole := w.transform(work, at.x)
	return vector{
		total: w.Mul(from.total, whole),
		none:  w.Mul(from.none, w.transform(work, at.quiet)),
		held:  w.Mul(from.held, whole),
		fresh: w.Sub(w.Mul(from.fresh, whole), w.Mul(from.none, w.transform(work, at.x, at.quiet))),
	}
}

func (w *walk) try(from vector, work *ast.Expr, at point) vector {
	time := w.Mul(from.none, w.timeUntil(work, at.quiet))
	return vector{
		total: w.Sub(from.total, w.Mul(at.x, time)),
		none:  w.Mul(from.none, w.transform(work, at.quiet)),
		held:  from.held,
		fresh: w.Add(from.fresh, time),
	}
}

// summarize walks a handler once from each vector, and solves for its repeats.
func (w *walk) summarize(st *ast.Statement, depth int) *handler {
	if h := w.handlers[st]; h != nil {
		return h
	}
	class := st.By
	if class == nil {
		class = w.unbound("c" + strconv.Itoa(depth+1))
	}
	zero, one := w.Int(0), w.Int(1)
	waiting, nothing := vector{one, zero, one, zero}, w.alone(zero)
	pass := w.program(st.Handler, state{waiting, nothing, zero}, class, depth+1)

	h := &handler{class: class}
	h.q = w.program(st.Handler, state{nothing, waiting, zero}, class, depth+1).h
	h.qRateAt = w.rateOf(w.v, class, h.q)
	h.o, h.spoilt = solution{one, w.u.y}, zero // with no marks, the handler surely ends
	if w.u.x != zero {
		h.o = w.repeat(class, pass.a, pass.a.none)
		// This is y less the rate of o, in a form whose terms do not cancel.
		h.spoilt = w.repeat(class, pass.a, w.oneMinus(pass.a.total)).rate
	}
	if h.p = h.o; !w.aligned {
		h.p = w.repeat(class, pass.a, pass.c.none)
	}
	h.g = w.repeat(class, pass.a, w.Add(pass.h, w.served(pass.c, h, nil, solution{h.q, h.qRateAt})))
	w.handlers[st] = h
	return h
}

// repeat solves X[i] = once[i] + sum(pass[l] X[l] for l). Every pass has yielded,
// so its matrix has rank one.
func (w *walk) repeat(class *ast.Expr, pass vector, once *ast.Expr) solution {
	if !w.byClass {
		each := w.Div(once, w.Add(w.Int(1), w.Neg(pass.total), pass.none))
		return solution{each, w.Mul(w.u.y, each)}
	}
	rate := w.Div(w.rateOf(w.u, class, once), w.oneMinus(w.rateOf(w.u, class, pass.fresh)))
	return solution{w.Add(once, w.Mul(pass.fresh, rate)), rate}
}

// served returns what x makes of the weight of those who wait.
func (w *walk) served(from vector, h *handler, held *ast.Expr, x solution) *ast.Expr {
	if !w.byClass {
		return w.Mul(w.Sub(from.total, from.none), x.each)
	}
	fresh := w.Mul(from.fresh, x.rate)
	if held == nil {
		return fresh
	}
	return w.Add(fresh, w.Mul(from.held, w.with(x.each, h.class, held)))
}

// preemptible walks `run V when preempted {...}`.
func (w *walk) preemptible(st *ast.Statement, at state, held *ast.Expr, depth int) state {
	h := w.summarize(st, depth)
	a0 := w.Add(at.a.none, w.served(at.a, h, held, h.o))
	if w.u.x == w.Int(0) {
		a0 = at.a.total
	}
	c0 := w.Add(at.c.none, w.served(at.a, h, held, h.p))
	onEntry := w.Add(w.served(at.a, h, held, h.g), w.served(at.c, h, held, solution{h.q, h.qRateAt}))

	s := w.serve(st, w.Add(w.u.x, h.spoilt))
	a1, time := w.Mul(a0, s.ends), w.Mul(a0, s.time)
	c1, unmarked := a1, time
	if !w.aligned {
		resumed := w.Mul(a0, h.p.rate)
		c1 = w.Add(w.Mul(c0, w.transform(st.Work, w.v.quiet)), w.Mul(resumed, s.lastEnds))
		unmarked = w.Add(w.Mul(c0, w.timeUntil(st.Work, w.v.quiet)), w.Mul(resumed, s.lastTime))
	}
	marked := w.Add(at.h, onEntry, w.Mul(time, h.g.rate), w.Mul(unmarked, w.Add(w.v.x, h.qRateAt)))
	return state{w.alone(a1), w.alone(c1), marked}
}

// A service sums up serving work through all its preemptions. The times are
// used only where u has no marks.
type service struct {
	ends, time         *ast.Expr // its weight at u, and the time that it holds the server
	lastEnds, lastTime *ast.Expr // the same at v for a segment that follows a preemption, per unit rate of those
}

// serve takes the rate at which work, with its handlers, meets a mark of u.
func (w *walk) serve(st *ast.Statement, marks *ast.Expr) service {
	work, zero := st.Work, w.Int(0)
	switch st.Progress {
	case op.Kept:
		return service{
			ends:     w.transform(work, marks),
			time:     w.mean(work),
			lastEnds: w.Neg(w.transform(work, marks, w.v.quiet)),
			lastTime: w.Div(w.transform(work, zero, zero, w.v.quiet), w.Int(2)),
		}
	case op.Restart:
		return w.attempts(work, marks)
	}
	size := w.unbound("w")
	s := w.attempts(w.constant(size), marks)
	average := func(e *ast.Expr) *ast.Expr { return w.Make(op.Expect, 0, size, work, e) }
	return service{average(s.ends), average(s.time), average(s.lastEnds), average(s.lastTime)}
}

// attempts serves fresh draws of work until one is not preempted. The divisor is
// 1 - Y q written as a sum, which keeps its digits when success is rare.
func (w *walk) attempts(work, marks *ast.Expr) service {
	success, length := w.transform(work, w.u.quiet), w.timeUntil(work, w.u.quiet)
	last := w.Add(success, w.Mul(marks, length))
	time := w.Div(length, last)
	return service{
		ends:     w.Div(success, last),
		time:     time,
		lastEnds: w.Mul(time, w.transform(work, w.v.quiet)),
		lastTime: w.Mul(time, w.timeUntil(work, w.v.quiet)),
	}
}

func (b *builder) constant(value *ast.Expr) *ast.Expr {
	return b.Make(op.Family, int(family.Det), value)
}
