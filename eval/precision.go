package eval

import (
	"math"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/fingerprint"
	"github.com/lst-compiler/lstc/internal/limit"
	"github.com/lst-compiler/lstc/internal/op"
)

const (
	smallModel        = 10_000 // nodes, up to which fractions are tried first
	shortFractionBits = 2048
	floatTolerance    = 1e-11 // the relative error that float64 must prove
	wideTolerance     = 1e-17
	methodTolerance   = 1e-6 // the same for a value that is approximate anyway
)

// precisions are tried in turn until the digits are sure.
var precisions = [...]uint{160, 1024, 8192}

// An outcome is a value of any precision, rounded for the caller.
type outcome struct {
	Result
	state     state
	cause     *cause
	overflows bool
}

func (ev *Evaluator) result(e *ast.Expr) Result {
	return ev.evaluate(e, ev.effort == noFractions || ev.effort == shortFractions && ev.pool.Len() > smallModel)
}

// evaluate returns the value of a closed expression.
func (ev *Evaluator) evaluate(e *ast.Expr, floatFirst bool) Result {
	formula := ev.formula(e)
	o := ev.settle(formula, floatFirst)
	if o.state != finite && o.state != undefined {
		if without, cancels := ev.withoutInfinities(formula); cancels {
			o = ev.settle(without, floatFirst)
		}
	}
	if isMoment(e) && o.state == finite && o.Value < 0 && -o.Value <= o.Bound {
		o.Value = 0
	}
	if isMoment(e) && (o.state == indeterminate || o.state == minusInfinite) {
		o.state, o.Value = infinite, math.Inf(1)
	}
	return ev.finish(e, o)
}

func (ev *Evaluator) finish(e *ast.Expr, o outcome) Result {
	switch {
	case o.state == undefined && o.cause.within != nil:
		ev.fail(ev.invalid(o.cause.within, "%s has no value here: %s", shown(o.cause.within), o.cause.what).
			WithHint("Change the values, or write the formula so that it holds for them."))
	case o.state == undefined:
		ev.fail(ev.invalid(nil, "%s has no value here: %s", shown(e), o.cause.what))
	case o.state == indeterminate:
		ev.fail(ev.invalid(nil, "%s has no value here: it takes the difference or the ratio of infinite values", shown(e)))
	case o.overflows:
		ev.fail(ev.invalid(nil, "%s is finite, but overflows a float64", shown(e)).
			WithHint("Measure time in a larger unit, or ask for a lower moment."))
	case math.IsInf(o.Bound, 0) || isMoment(e) && o.Bound > 0.01*o.Value && o.Value > 0:
		ev.fail(ev.invalid(nil, "%s cannot be computed to a useful accuracy: its terms cancel", shown(e)))
	}
	if !o.Approximate {
		o.Bound = 0
	}
	return o.Result
}

func isMoment(e *ast.Expr) bool { return e.Op() == op.Moment || e.Op() == op.Variance }

// settle evaluates a formula at the least precision that makes its digits sure.
func (ev *Evaluator) settle(formula *ast.Expr, floatFirst bool) outcome {
	if floatFirst {
		if o, sure := ev.fast.try(formula, floatTolerance); sure {
			return o
		}
	}
	var last outcome
	for level, bits := range precisions {
		if level == len(ev.precise) {
			field := &wides{bits: bits, fractionBits: shortFractionBits, last: level == len(precisions)-1}
			if ev.effort == allFractions {
				field.fractionBits = limit.NumberBits
			}
			ev.precise = append(ev.precise, &walker[wide]{Evaluator: ev, field: field})
		}
		o, sure := ev.precise[level].try(formula, wideTolerance)
		if sure || o.Approximate && last.Approximate && o.Bound > last.Bound/2 && !math.IsInf(o.Bound, 0) {
			return o // more bits do not shrink the error of a method
		}
		last = o
	}
	if !last.Approximate && math.Abs(last.Value) <= last.Bound && last.Bound < 1e-300 {
		last.Value = 0
	} else if last.Bound > floatTolerance*math.Abs(last.Value) {
		last.Approximate = true
	}
	return last
}

// try evaluates a formula, and reports whether this precision is enough for it.
func (w *walker[T]) try(formula *ast.Expr, tolerance float64) (o outcome, sure bool) {
	defer func() {
		if r := recover(); r != nil {
			if _, ok := r.(unsure); !ok {
				panic(r)
			}
		}
	}()
	v := w.of(formula)
	o.state, o.cause, o.Approximate = v.state, v.cause, v.approximate
	switch v.state {
	case finite:
	case infinite, minusInfinite:
		o.Value, o.Approximate = math.Inf(v.state.sign()), false
		return o, true
	case vanishing:
		o.state = finite
		return o, true
	default:
		return o, true
	}
	if o.Value, o.Bound = w.field.float(v.x); !v.approximate {
		o.Exact = w.field.fraction(v.x)
	} else {
		tolerance = methodTolerance
	}
	if o.Value == 0 {
		o.Value = 0 // not -0
	}
	o.overflows = math.IsInf(o.Value, 0)
	return o, w.field.relativeError(v.x) <= tolerance
}

// withoutInfinities returns the formula with 0 for its infinite leaves, if they
// all cancel, as they do in E[T] - E[W].
func (ev *Evaluator) withoutInfinities(formula *ast.Expr) (without *ast.Expr, cancels bool) {
	var prints fingerprint.Table
	done := map[*ast.Expr]*ast.Expr{}
	var strip func(e *ast.Expr) *ast.Expr
	strip = func(e *ast.Expr) *ast.Expr {
		switch o := e.Op(); {
		case done[e] != nil:
		case o == op.Named:
			done[e] = strip(e.Args()[0])
		case o == op.Add || o == op.Mul || o == op.Pow:
			done[e] = ev.pool.Map(e, strip)
		case math.IsInf(ev.settle(e, true).Value, 0):
			done[e] = ev.pool.Int(0)
		default:
			done[e] = e
		}
		return done[e]
	}
	without = strip(formula)
	return without, without.Op() != op.Undefined && prints.Of(formula) == prints.Of(without)
}
