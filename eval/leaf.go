package eval

import (
	"math"
	"math/big"
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/closed"
	"github.com/lst-compiler/lstc/internal/family"
	"github.com/lst-compiler/lstc/internal/op"
	"github.com/lst-compiler/lstc/internal/rt/dist"
	"github.com/lst-compiler/lstc/internal/rt/law"
)

// leaf evaluates a measure of a distribution: by a closed form where its
// family has one, and otherwise by the run-time.
func (w *walker[T]) leaf(e *ast.Expr) value[T] {
	if e.Op() == op.Diff || e.Op() == op.Call {
		return w.measure(w.numerical(e))
	}
	if !isMeasure(e) {
		w.fail(w.invalid(nil, "%s is not a number", shown(e)))
	}
	x := subject(e)
	switch {
	case isRandomParam(x):
		w.distribution(x) // refuses arguments out of range
		return w.of(w.open(e))
	case x.Op() == op.Family && e.Op() == op.Transform:
		if v, ok := w.closedTransform(x, e.Args()[1:]); ok {
			return v
		}
	case e.Op() == op.Expect:
		if v, ok := w.closedExpectation(e); ok {
			return v
		}
	}
	return w.measure(w.numerical(e))
}

func isMeasure(e *ast.Expr) bool {
	return e.Op() == op.Expect || op.Transform <= e.Op() && e.Op() <= op.Slowdown || e.Op() == op.Remaining
}

// subject returns the distribution that a measure is of.
func subject(measure *ast.Expr) *ast.Expr {
	if measure.Op() == op.Expect {
		return measure.Args()[1]
	}
	return measure.Args()[0]
}

func isRandomParam(x *ast.Expr) bool { return x.Op() == op.Ref && x.Decl().Kind == op.RandomParam }

// open returns the formula of a measure of a param, with its default in its place.
func (ev *Evaluator) open(measure *ast.Expr) *ast.Expr {
	if ev.opened[measure] == nil {
		x, args := subject(measure), slices.Clone(measure.Args())
		args[slices.Index(args, x)] = ev.defaultOf(x)
		e := ev.pool.Make(measure.Op(), measure.N(), args...)
		if e.Op() != op.Transform || args[0].Op() != op.Family { // that one depends on its points' values
			e = ev.formula(e)
		}
		ev.opened[measure] = e
	}
	return ev.opened[measure]
}

// runtimeAccuracy is the relative error allowed for a moment or a slope in float64.
const runtimeAccuracy = 64 * ulp

// closedTransform evaluates a Transform by a table of divided differences, in
// which points that are equal in value give derivatives.
func (w *walker[T]) closedTransform(x *ast.Expr, points []*ast.Expr) (v value[T], ok bool) {
	for _, p := range points {
		if v := w.of(p); v.state != finite {
			return w.undefined("a transform is taken at a point that is not finite"), true
		}
	}
	distinct := slices.ContainsFunc(points, func(p *ast.Expr) bool { return p != points[0] })
	if distinct && !w.isWide() && closed.Derivative(w.pool, x, 0, w.pool.Int(1)) != nil {
		// The table would lose digits that the run-time keeps.
		r := w.numerical(w.pool.Make(op.Transform, 0, append([]*ast.Expr{x}, points...)...))
		v = w.measure(r)
		v.approximate = false
		return v, true
	}
	gap := func(a, b *ast.Expr) value[T] { return w.add(w.of(a), w.neg(w.of(b))) }
	order := func(a, b *ast.Expr) int {
		if a == b {
			return 0
		}
		return w.sign(gap(a, b))
	}
	points = slices.SortedFunc(slices.Values(points), order)
	table := make([]value[T], len(points))
	for k := range points {
		for i := range len(points) - k {
			if order(points[i], points[i+k]) != 0 {
				rise := w.mul(w.whole(k), w.add(table[i+1], w.neg(table[i])))
				table[i] = w.mul(rise, w.inverse(gap(points[i+k], points[i])))
			} else if table[i], ok = w.closedDerivative(x, k, points[i]); !ok {
				return v, false
			}
		}
	}
	return table[0], table[0].state == finite || !distinct
}

func (w *walker[T]) closedDerivative(x *ast.Expr, k int, point *ast.Expr) (v value[T], ok bool) {
	switch sign := w.sign(w.of(point)); {
	case sign == 0:
		moment := w.of(w.formula(w.pool.Make(op.Moment, 0, x, w.pool.Int(k))))
		return w.mul(w.wholePower(w.whole(-1), k), moment), true
	case sign < 0: // written so, it gets a guard against divergence
		point = w.pool.Neg(w.pool.Make(op.Abs, 0, point))
	}
	formula := closed.Derivative(w.pool, x, k, point)
	if formula == nil {
		return v, false
	}
	return w.of(formula), true
}

// numerical returns a measure from the run-time, and remembers it for every precision.
func (ev *Evaluator) numerical(e *ast.Expr) Result {
	r, ok := ev.measured[e]
	if !ok {
		r = ev.fromRuntime(e)
		ev.measured[e] = r
	}
	return r
}

func (ev *Evaluator) fromRuntime(e *ast.Expr) (r Result) {
	switch e.Op() {
	case op.Diff:
		return ev.slope(e.Args()[0], e.Args()[1])
	case op.Expect:
		return ev.quadrature(e)
	}
	x, args := e.Args()[0], e.Args()[1:]
	if x.Op() != op.Ref || x.Decl().Kind.Random() {
		if r, ok := ev.fromQueue(e); ok {
			return r
		}
	}
	if e.Op() == op.Call || e.Op() == op.Transform && x.Op() == op.Ref && x.Decl().Body != nil {
		r.Value, r.Bound = ev.atPoint(e)
		return r
	}
	d := ev.distribution(x)
	switch e.Op() {
	case op.Moment, op.Variance:
		return ev.runtimeMoment(e, d)
	case op.Transform:
		points := make([]float64, len(args))
		for i, a := range args {
			points[i] = ev.float(a)
		}
		r.Value = dist.RealSlope(d, points...)
		r.Bound = max(dist.Accuracy(d), runtimeAccuracy) * math.Abs(r.Value)
		return r
	case op.Remaining:
		r.Value = must(dist.ShapeOf(d)).Remaining(ev.float(args[0]))
		r.Bound = 1e-10 * r.Value
		return r
	case op.Slowdown:
		ev.fail(ev.invalid(nil, "only the T or W of a soap queue can be divided by size"))
	}
	return ev.inverted(e.Op(), law.Of(d), ev.float(args[0]))
}

func (ev *Evaluator) inverted(kind op.Op, l *law.Law, argument float64) (r Result) {
	measure := l.CDF
	switch kind {
	case op.Tail:
		measure = l.Tail
	case op.Atom:
		measure = l.Atom
	case op.Quantile:
		measure = l.Quantile
	}
	var err error
	r.Value, r.Bound, err = measure(argument)
	if must(0, err); r.Bound == 0 && r.Value == math.Trunc(r.Value) && !math.IsInf(r.Value, 0) {
		r.Exact = new(big.Rat).SetFloat64(r.Value)
	}
	return r
}

func (ev *Evaluator) runtimeMoment(e *ast.Expr, d dist.Distribution) (r Result) {
	x, k := e.Args()[0], 2
	if e.Op() == op.Moment {
		k = ev.whole(e.Args()[1])
	}
	if x.Op() == op.Family && family.ID(x.N()) == family.Empirical && ev.effort != noFractions {
		set := ev.samples(x)
		if r.Exact = set.ExactMoment(k); r.Exact != nil && e.Op() == op.Variance {
			mean := set.ExactMoment(1)
			r.Exact = new(big.Rat).Sub(r.Exact, new(big.Rat).Mul(mean, mean))
		}
	}
	if r.Value = d.Moment(k); e.Op() == op.Variance {
		r.Value = dist.Variance(d)
	}
	if math.IsInf(r.Value, 0) && x.Op() == op.Family && r.Exact == nil {
		ev.fail(ev.invalid(nil, "%s is finite, but overflows a float64", shown(e))) // heavy tails have closed forms
	}
	r.Bound = float64(k) * runtimeAccuracy * r.Value
	return r
}

// fromQueue asks a soap or shared queue for a measure of one of its variables.
func (ev *Evaluator) fromQueue(e *ast.Expr) (Result, bool) {
	x, args := e.Args()[0], e.Args()[1:]
	for x.Op() == op.Ref && (isRandomParam(x) || len(x.Decl().Args) == 0 && x.Decl().Body != nil) {
		x = ev.resolved(x)
	}
	v, ok := ev.queueVariable(x)
	if !ok || len(args) > 1 || e.Op() == op.Call {
		return Result{}, false
	}
	var argument *ast.Expr
	if len(args) == 1 {
		argument = args[0]
	}
	return ev.solved().measure(v, e.Op(), argument)
}
