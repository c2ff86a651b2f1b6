package eval

import (
	"math"
	"math/big"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/memo"
	"github.com/lst-compiler/lstc/internal/op"
)

// A field is an arithmetic on finite numbers that carry a bound on their error.
type field[T any] interface {
	number(e *ast.Expr) T
	rational(r *big.Rat) T
	near(value, bound float64) T

	add(a, b T) T
	mul(a, b T) T
	inverse(a T) T
	exp(a T) T
	log(a T) T
	root(a T) T
	floor(a T) T

	// sign panics with unsure if the error hides it, unless this is the last resort.
	sign(a T) int
	isZero(a T) bool // exactly

	float(a T) (value, bound float64)
	fraction(a T) *big.Rat
	relativeError(a T) float64
}

// unsure unwinds a walk that needs more precision.
type unsure struct{}

// A state says whether a value is a finite number.
type state uint8

const (
	unknown state = iota // not yet evaluated
	finite
	infinite
	minusInfinite
	vanishing     // 1 / inf: zero in a sum, but not against another infinity
	indeterminate // inf - inf, or inf / inf
	undefined     // see cause
)

func (s state) sign() int {
	if s == minusInfinite {
		return -1
	}
	return 1
}

func infinity(sign int) state {
	if sign < 0 {
		return minusInfinite
	}
	return infinite
}

func (s state) isInfinite() bool { return s == infinite || s == minusInfinite }

// A cause says why a value is undefined, and in which named formula.
type cause struct {
	what   string
	within *ast.Expr
}

// A value is a number of a field, or a condition as 1 or 0.
type value[T any] struct {
	x           T
	state       state
	approximate bool
	cause       *cause
}

// A walker evaluates formulas in one field, each node once.
type walker[T any] struct {
	*Evaluator
	field  field[T]
	values memo.Table[value[T]]
}

func (w *walker[T]) of(e *ast.Expr) value[T] {
	v := w.values.Get(e)
	if v.state == unknown {
		v = w.compute(e)
		w.values.Set(e, v)
	}
	return v
}

func (w *walker[T]) finite(x T) value[T] { return value[T]{x: x, state: finite} }

func (w *walker[T]) whole(n int) value[T] { return w.finite(w.field.number(w.pool.Int(n))) }

func (w *walker[T]) undefined(what string) value[T] {
	return value[T]{state: undefined, cause: &cause{what: what}}
}

func (w *walker[T]) compute(e *ast.Expr) value[T] {
	args := e.Args()
	switch e.Op() {
	case op.Num:
		return w.finite(w.field.number(e))
	case op.Inf:
		return value[T]{state: infinite}
	case op.Undefined:
		return w.undefined("it divides by zero")
	case op.Missing:
		w.fail(w.invalid(nil, "a member of a param has no value").Wrapping(ErrUnset))
	case op.True, op.False:
		return w.truth(e.Op() == op.True)
	case op.Ref:
		set, byDefault := w.parameter(e)
		if set != nil {
			return w.finite(w.field.rational(set))
		}
		return w.within(e, w.of(byDefault))
	case op.Named:
		return w.named(e)
	case op.Add, op.Mul:
		v := w.of(args[0])
		for _, a := range args[1:] {
			if e.Op() == op.Add {
				v = w.add(v, w.of(a))
			} else {
				v = w.mul(v, w.of(a))
			}
		}
		return v
	case op.Pow:
		if n, ok := args[1].Int(); ok {
			return w.wholePower(w.of(args[0]), n)
		}
		return w.power(w.of(args[0]), w.of(args[1]))
	case op.Exp, op.Log, op.Abs, op.Floor, op.Gamma:
		return w.function(e.Op(), w.of(args[0]))
	case op.Min, op.Max, op.Less, op.LessEq, op.Equal:
		return w.comparison(e.Op(), w.of(args[0]), w.of(args[1]))
	case op.If, op.Not, op.And, op.Or:
		return w.logic(e)
	}
	return w.leaf(e)
}

func (w *walker[T]) within(name *ast.Expr, v value[T]) value[T] {
	if v.state == undefined && v.cause.within == nil {
		v.cause = &cause{v.cause.what, name}
	}
	return v
}

func (w *walker[T]) named(e *ast.Expr) value[T] {
	v, label := w.of(e.Args()[0]), e.Args()[1]
	switch {
	case isMoment(label) && (v.state == indeterminate || v.state == minusInfinite):
		// A moment is finite or +inf, and the higher moment of a part outweighs its lower ones.
		return value[T]{state: infinite}
	case label.Op() == op.Transform || label.Op() == op.Call && label.Args()[0].Decl().Kind == op.Count:
		// The run-time takes limits, and keeps digits that a formula in approximate values loses.
		if v.state == undefined || v.state == finite && v.approximate && w.field.relativeError(v.x) > 1e-10 {
			var better Result
			if attempt(func() { better = w.numerical(label) }) == nil {
				return w.measure(better)
			}
		}
	}
	return w.within(e, v)
}

func (w *walker[T]) truth(holds bool) value[T] {
	if holds {
		return w.whole(1)
	}
	return w.whole(0)
}

func (w *walker[T]) logic(e *ast.Expr) value[T] {
	args := e.Args()
	first := w.of(args[0])
	if first.state != finite {
		return first
	}
	switch holds := !w.field.isZero(first.x); {
	case e.Op() == op.Not:
		return w.truth(!holds)
	case e.Op() == op.If && !holds:
		return w.of(args[2])
	case e.Op() == op.If || holds == (e.Op() == op.And):
		return w.of(args[1])
	}
	return first
}

// measure returns a value that the run-time has computed.
func (w *walker[T]) measure(r Result) value[T] {
	switch {
	case math.IsNaN(r.Value) || math.IsNaN(r.Bound):
		return w.undefined("a numerical method failed")
	case math.IsInf(r.Value, 0):
		return value[T]{state: infinity(int(math.Copysign(1, r.Value)))}
	case r.Exact != nil:
		return w.finite(w.field.rational(r.Exact))
	}
	return value[T]{x: w.field.near(r.Value, r.Bound), state: finite, approximate: true}
}
