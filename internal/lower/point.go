package lower

import (
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
)

// A point is where a joint transform is taken, read as the chance of no mark.
type point struct {
	x     *ast.Expr // the total rate of marks
	y     *ast.Expr // the rate of arrivals that can preempt and are not marks
	quiet *ast.Expr // x + y: the rate at which "no mark, and nobody waits" ends

	// weigh sums f over the classes i that can preempt, each times its part of y.
	weigh func(i, f *ast.Expr) *ast.Expr
}

// pointOf returns the point at which class i arrives unmarked at rate(i).
func (p *priority) pointOf(x *ast.Expr, rate func(i *ast.Expr) *ast.Expr) point {
	y := p.below(p.rank, rate)
	return point{x: x, y: y, quiet: p.Add(x, y), weigh: func(i, f *ast.Expr) *ast.Expr {
		return p.Make(op.Sum, 0, i, p.first, p.plus(p.rank, -1), p.Mul(rate(i), f))
	}}
}

// busyPoint returns the point at which each better arrival brings its own time.
func (p *priority) busyPoint(x *ast.Expr) point {
	at := p.pointOf(x, func(i *ast.Expr) *ast.Expr { return p.surviving(i, x) })
	at.y = p.call(p.y, p.rank, x)
	at.quiet = p.Add(x, at.y)
	return at
}

// taggedPoint returns the point at which a tagged class sees a worse one that
// it can preempt. All marks are then arrivals that can preempt, of the tagged
// class or a better one, so they only take their rate out of y.
func (p *priority) taggedPoint(unmarked point) point {
	x, tagged := p.x, p.taggedClass()
	ownMarks := p.Add(x, p.Neg(p.below(tagged, p.rate)), p.call(p.y, tagged, x))
	return point{x: x, y: p.Sub(unmarked.y, x), quiet: unmarked.y, weigh: func(i, f *ast.Expr) *ast.Expr {
		marks := p.Mul(p.rate(i), p.oneMinus(p.call(p.beta, i, x)))
		better := p.Make(op.Sum, 0, i, p.first, p.plus(tagged, -1), p.Mul(marks, f))
		return p.Add(unmarked.weigh(i, f), p.Neg(better), p.Neg(p.Mul(ownMarks, p.with(f, i, tagged))))
	}}
}

// rateOf sums f over the classes that can preempt, each times its rate at the point.
//
// What depends on the tagged class is taken out of the sum, so that all tagged
// classes share it. That makes the cost of `by i` quadratic, and not cubic.
func (p *priority) rateOf(at point, i, f *ast.Expr) *ast.Expr {
	tagged := p.taggedClass()
	switch {
	case !f.Uses(i):
		return p.Mul(at.y, f)
	case !f.Uses(tagged):
	case f.Op() == op.Add:
		return p.Map(f, func(term *ast.Expr) *ast.Expr { return p.rateOf(at, i, term) })
	case f.Op() == op.Mul:
		for n, factor := range f.Args() {
			rest := p.Mul(slices.Delete(slices.Clone(f.Args()), n, n+1)...)
			if !factor.Uses(i) {
				return p.Mul(factor, p.rateOf(at, i, rest))
			}
			if factor.Uses(tagged) && factor.Op() == op.Add {
				return p.Map(factor, func(term *ast.Expr) *ast.Expr { return p.rateOf(at, i, p.Mul(term, rest)) })
			}
		}
	}
	return at.weigh(i, f)
}

// transform returns the transform of work at one point, or its divided
// difference (times k!) over several.
func (p *priority) transform(work *ast.Expr, points ...*ast.Expr) *ast.Expr {
	zero := p.Int(0)
	instant := work == p.constant(zero)
	switch {
	case len(points) == 1 && (points[0] == zero || instant):
		return p.Int(1)
	case instant:
		return zero
	}
	return p.Make(op.Transform, 0, append([]*ast.Expr{work}, points...)...)
}

// timeUntil returns the mean time until work ends or an event of that rate
// comes, which is (1 - V(rate)) / rate.
func (p *priority) timeUntil(work, rate *ast.Expr) *ast.Expr {
	return p.Neg(p.transform(work, p.Int(0), rate))
}
