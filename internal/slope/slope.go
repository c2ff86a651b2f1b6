// Package slope writes a divided difference of a transform as a quotient, which
// is how a reader knows it.
package slope

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/closed"
	"github.com/lst-compiler/lstc/internal/op"
)

// Is reports whether e is a transform over points that are not all the same, or
// the absolute value of one.
func Is(e *ast.Expr) bool {
	args := e.Args()
	if e.Op() == op.Abs {
		return args[0].Op() == op.Transform && Is(args[0])
	}
	return e.Op() == op.Transform && args[1] != args[len(args)-1]
}

// Size returns the absolute value of e, and the sign of e. Every transform is
// completely monotone, so the number of points decides it.
func Size(p *ast.Pool, e *ast.Expr) (size *ast.Expr, sign int) {
	if e.Op() == op.Abs || len(e.Args())%2 == 0 {
		return e, 1
	}
	return p.Make(op.Abs, 0, e), -1
}

// Quotient returns the value of e where its points differ.
func Quotient(p *ast.Pool, e *ast.Expr) *ast.Expr { return writer{pool: p}.value(e) }

// Guarded returns the value of e wherever its points lie.
func Guarded(p *ast.Pool, e *ast.Expr) *ast.Expr { return writer{pool: p, guarded: true}.value(e) }

type writer struct {
	pool    *ast.Pool
	guarded bool
}

func (w writer) value(e *ast.Expr) *ast.Expr {
	_, sign := Size(w.pool, e)
	if e.Op() == op.Abs {
		e = e.Args()[0]
	}
	return w.pool.Mul(w.pool.Int(sign), w.size(e.Args()[0], e.Args()[1:]))
}

// size returns the absolute value of the difference over points, of which equal ones are together.
func (w writer) size(d *ast.Expr, points []*ast.Expr) *ast.Expr {
	p, order := w.pool, len(points)-1
	if points[order].Op() == op.Num {
		points = slices.Clone(points)
		slices.Reverse(points)
	}
	first, last := points[0], points[order]
	var quotient *ast.Expr
	switch len(slices.Compact(slices.Clone(points))) {
	case 1:
		return w.derivative(d, order, first)
	case 2:
		firsts := slices.Index(points, last)
		quotient = w.between(d, first, last, firsts, len(points)-firsts)
	default:
		fall := p.Sub(w.size(d, points[:order]), w.size(d, points[1:]))
		quotient = p.Div(p.Mul(p.Int(order), fall), p.Sub(last, first))
	}
	if !w.guarded {
		return quotient
	}
	met := slices.DeleteFunc(slices.Clone(points), func(x *ast.Expr) bool { return x == last })
	met = append(slices.Repeat([]*ast.Expr{first}, len(points)-len(met)), met...)
	return p.Make(op.If, 0, p.Make(op.Equal, 0, last, first), w.size(d, met), quotient)
}

// between is size for m points at a and n at b, as one fraction over (b - a)^(m+n-1).
func (w writer) between(d, a, b *ast.Expr, m, n int) *ast.Expr {
	p, order, gap := w.pool, m+n-1, w.pool.Sub(b, a)
	var terms []*ast.Expr
	common := new(big.Int)
	add := func(point *ast.Expr, own, other int, sign func(j int) int) {
		for j := range own {
			weight := new(big.Int).Binomial(int64(order-1-j), int64(other-1))
			weight.Mul(weight, new(big.Int).MulRange(int64(j+1), int64(order)))
			common.GCD(nil, nil, common, weight)
			factor := p.Mul(p.Pow(p.Int(-1), p.Int(sign(j))), p.Num(new(big.Rat).SetInt(weight)))
			terms = append(terms, p.Mul(factor, p.Pow(gap, p.Int(j)), w.derivative(d, j, point)))
		}
	}
	add(a, m, n, func(j int) int { return m - 1 - j })
	add(b, n, m, func(int) int { return m })
	scale := p.Num(new(big.Rat).SetInt(common))
	for i, t := range terms {
		terms[i] = p.Div(t, scale)
	}
	return p.Div(p.Mul(scale, p.Add(terms...)), p.Pow(gap, p.Int(order)))
}

// derivative returns the absolute value of a derivative of the transform.
func (w writer) derivative(d *ast.Expr, order int, point *ast.Expr) *ast.Expr {
	p := w.pool
	var value *ast.Expr
	switch {
	case point == p.Int(0) && order == 0:
		return p.Int(1)
	case point == p.Int(0):
		if d.Op() == op.Family {
			value = closed.Moment(p, d, order)
		}
		return cmp.Or(value, p.Make(op.Moment, 0, d, p.Int(order)))
	case d.Op() == op.Family:
		value = closed.Derivative(p, d, order, point)
	}
	value = cmp.Or(value, p.Make(op.Transform, 0, append([]*ast.Expr{d}, slices.Repeat([]*ast.Expr{point}, order+1)...)...))
	return p.Mul(p.Pow(p.Int(-1), p.Int(order)), value)
}
