package lower

import (
	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
)

// A soap or shared queue has no transform in closed form. Only its load and its
// conditions are lowered, and the run-time supplies the rest.

func (b *builder) soap() {
	q := b.queue
	var loads []*ast.Expr
	for _, c := range q.Classes {
		b.requireRate(nil, c.Arrivals)
		loads = append(loads, b.Mul(c.Arrivals, b.mean(c.Size)))
	}
	if q.Rho.Indices == nil {
		q.Rho.Body = loads[0]
		b.requireStable(b.Ref(q.Rho), b.Int(1))
		return
	}
	class := q.Rho.Indices[0]
	q.Rho.Body = b.Make(op.Item, 0, b.Make(op.List, 0, loads...), class.Var)
	b.requireStable(b.over(op.Sum, class.Low, class.High, func(i *ast.Expr) *ast.Expr { return b.Ref(q.Rho, i) }), b.Int(1))
}

func (b *builder) shared() {
	q := b.queue
	c := q.Classes[0]
	q.Rho.Body = b.Mul(c.Arrivals, b.mean(c.Size))
	b.requireRate(nil, c.Arrivals)
	whole := b.Make(op.Equal, 0, b.Make(op.Floor, 0, q.Limit), q.Limit)
	b.require(ast.Require{
		Condition: b.Make(op.And, 0, b.Make(op.LessEq, 0, b.Int(1), q.Limit), whole),
		Message:   "the limit must be a whole number, and at least 1",
		Details:   []ast.Query{{Text: "the limit", Expr: q.Limit}},
	})
	if q.Speed == nil {
		b.requireStable(b.Ref(q.Rho), b.Int(1))
		return
	}
	full := ast.Query{Text: "the speed at the limit", Expr: b.with(q.Speed, q.Sharing, q.Limit)}
	b.require(ast.Require{
		Condition: b.Make(op.Less, 0, b.Int(0), full.Expr),
		Message:   "the speed must be positive",
		Details:   []ast.Query{full},
	})
	b.requireStable(b.Ref(q.Rho), full.Expr, full)
}
