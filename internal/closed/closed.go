// Package closed holds the closed forms of the built-in families of distributions.
//
// Each function takes a Family node whose arguments are formulas, and returns a
// formula, or nil where there is none. The formulas hold for valid arguments.
package closed

import (
	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/family"
	"github.com/lst-compiler/lstc/internal/op"
)

// A writer writes the formulas of one distribution.
type writer struct {
	*ast.Pool
	id   family.ID
	args []*ast.Expr
}

func newWriter(p *ast.Pool, x *ast.Expr) (w writer, ok bool) {
	if x.Op() != op.Family {
		return w, false
	}
	w = writer{p, family.ID(x.N()), x.Args()}
	for i, spec := range family.Specs[w.id].Args {
		if (spec.Shape == family.List || spec.Shape == family.Matrix) && w.args[i].Op() != op.List {
			return w, false
		}
	}
	switch w.id {
	case family.Hyperexp, family.Discrete, family.PhaseType:
		return w, len(w.args[0].Args()) == len(w.args[1].Args())
	case family.Coxian:
		return w, len(w.args[0].Args()) == len(w.args[1].Args())+1
	}
	return w, true
}

// Atoms returns the lists of values and probabilities of a discrete family, or nil.
func Atoms(p *ast.Pool, x *ast.Expr) (values, probs *ast.Expr) {
	switch w, ok := newWriter(p, x); {
	case ok && w.id == family.Det:
		return p.Make(op.List, 0, w.args[0]), p.Make(op.List, 0, p.Int(1))
	case ok && w.id == family.Discrete:
		return w.args[0], w.args[1]
	}
	return nil, nil
}

// Moment returns E[X^k] for k >= 1.
func Moment(p *ast.Pool, x *ast.Expr, k int) *ast.Expr {
	w, ok := newWriter(p, x)
	if !ok {
		return nil
	}
	a, order := w.args, p.Int(k)
	switch w.id {
	case family.Uniform: // as a sum, which holds when the ends meet
		terms := make([]*ast.Expr, k+1)
		for i := range terms {
			terms[i] = p.Mul(w.power(a[0], i), w.power(a[1], k-i))
		}
		return p.Div(p.Add(terms...), p.Int(k+1))
	case family.Pareto:
		finite := p.Div(p.Mul(a[0], w.power(a[1], k)), p.Sub(a[0], order))
		return p.Make(op.If, 0, p.Make(op.Less, 0, order, a[0]), finite, p.Make(op.Inf, k))
	case family.BoundedPareto:
		ratio, excess := p.Div(a[1], a[2]), p.Sub(a[0], order)
		integral := p.Make(op.If, 0, p.Make(op.Equal, 0, a[0], order),
			p.Neg(p.Make(op.Log, 0, ratio)), p.Div(w.oneMinus(p.Pow(ratio, excess)), excess))
		return p.Div(p.Mul(a[0], w.power(a[1], k), integral), w.oneMinus(p.Pow(ratio, a[0])))
	case family.LogNormal:
		return p.Make(op.Exp, 0, p.Add(p.Mul(order, a[0]), p.Div(w.power(p.Mul(order, a[1]), 2), p.Int(2))))
	case family.Weibull:
		return p.Mul(w.power(a[1], k), p.Make(op.Gamma, 0, p.Add(p.Int(1), p.Div(order, a[0]))))
	case family.Fit:
		return w.fitMoment(k)
	}
	return w.weighted(k, p.Int(0))
}

// fitMoment follows the choice of phases in the run-time's Fit.
func (w writer) fitMoment(k int) *ast.Expr {
	mean, scv := w.args[0], w.args[1]
	switch {
	case k == 1:
		return mean
	case k == 2:
		return w.Mul(w.power(mean, 2), w.Add(w.Int(1), scv))
	case k == 3 && scv.Rat() != nil && scv.Rat().Cmp(w.Int(1).Rat()) >= 0:
		return w.Mul(w.Int(3), w.power(mean, 3), scv, w.Add(w.Int(1), scv))
	}
	return nil
}

// Variance returns Var[X], in a form that cancels as little as it can.
func Variance(p *ast.Pool, x *ast.Expr) *ast.Expr {
	w, ok := newWriter(p, x)
	if !ok {
		return nil
	}
	switch a := w.args; w.id {
	case family.Det:
		return p.Int(0)
	case family.Exp:
		return w.power(a[0], -2)
	case family.Erlang, family.Gamma:
		return p.Mul(a[0], w.power(a[1], -2))
	case family.Uniform:
		return p.Div(w.power(p.Sub(a[1], a[0]), 2), p.Int(12))
	case family.Fit:
		return p.Mul(w.power(a[0], 2), a[1])
	case family.Pareto:
		finite := p.Div(p.Mul(a[0], w.power(a[1], 2)), p.Mul(w.power(p.Sub(a[0], p.Int(1)), 2), p.Sub(a[0], p.Int(2))))
		return p.Make(op.If, 0, p.Make(op.Less, 0, p.Int(2), a[0]), finite, p.Make(op.Inf, 2))
	}
	mean := Moment(p, x, 1)
	if mean == nil {
		return nil
	}
	if w.id == family.Discrete {
		return w.mixed(func(value *ast.Expr) *ast.Expr { return w.power(p.Sub(value, mean), 2) })
	}
	return p.Sub(Moment(p, x, 2), w.power(mean, 2))
}

// Derivative returns the derivative of order k of the transform at s. It has no
// removable singularity, and is infinite where the transform diverges.
func Derivative(p *ast.Pool, x *ast.Expr, k int, s *ast.Expr) *ast.Expr {
	w, ok := newWriter(p, x)
	if !ok || w.id == family.PhaseType && (s.Rat() == nil || s.Rat().Sign() < 0) {
		return nil
	}
	if f := w.weighted(k, s); f != nil {
		return p.Mul(w.power(p.Int(-1), k), f)
	}
	return nil
}

// weighted returns E[X^k exp(-sX)].
func (w writer) weighted(k int, s *ast.Expr) *ast.Expr {
	constant := func(value *ast.Expr) *ast.Expr {
		return w.Mul(w.power(value, k), w.Make(op.Exp, 0, w.Neg(w.Mul(value, s))))
	}
	exponential := func(rate *ast.Expr) *ast.Expr { return w.gamma(w.Int(1), rate, k, s) }
	switch w.id {
	case family.Det:
		return constant(w.args[0])
	case family.Discrete:
		return w.mixed(constant)
	case family.Exp:
		return exponential(w.args[0])
	case family.Hyperexp:
		return w.mixed(exponential)
	case family.Erlang, family.Gamma:
		return w.gamma(w.args[0], w.args[1], k, s)
	case family.Coxian:
		return w.coxian(k, s)
	case family.PhaseType:
		return w.phaseType(k, s)
	}
	return nil
}

func (w writer) gamma(shape, rate *ast.Expr, k int, s *ast.Expr) *ast.Expr {
	shifted := w.Add(rate, s)
	factors := []*ast.Expr{w.Pow(w.Div(rate, shifted), shape), w.power(shifted, -k)}
	for i := range k {
		factors = append(factors, w.Add(shape, w.Int(i)))
	}
	if !mayBeNegative(s) {
		return w.Mul(factors...)
	}
	return w.Make(op.If, 0, w.Make(op.Less, 0, w.Int(0), shifted), w.Mul(factors...), w.Make(op.Inf, 0))
}

// mayBeNegative reports whether s is written with a minus sign first. Any other
// point is a rate, and a guard would only clutter its formula.
func mayBeNegative(s *ast.Expr) bool {
	if s.Op() == op.Mul {
		s = s.Args()[0]
	}
	return s.Rat() != nil && s.Rat().Sign() < 0
}

// mixed returns the sum of each probability times f of its value or rate.
func (w writer) mixed(f func(*ast.Expr) *ast.Expr) *ast.Expr {
	var terms []*ast.Expr
	for i, prob := range w.args[1].Args() {
		terms = append(terms, w.Mul(prob, f(w.args[0].Args()[i])))
	}
	return w.Add(terms...)
}

func (w writer) power(base *ast.Expr, n int) *ast.Expr { return w.Pow(base, w.Int(n)) }

func (w writer) oneMinus(e *ast.Expr) *ast.Expr { return w.Sub(w.Int(1), e) }
