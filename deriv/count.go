package deriv

import (
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/family"
	"github.com/lst-compiler/lstc/internal/op"
)

// requireWhole makes sure that x, a part of a count, takes only whole values. It
// takes a transform, a file of samples and a param with no default on trust.
func (d *Deriver) requireWhole(count, x *ast.Expr) {
	require := func(holds *ast.Expr, why string) {
		d.requireOfArgument(Check{Expr: holds, Message: "the count " + d.memberName(count) + " must be whole, but " + why}, x)
	}
	isWhole := func(value, _ *ast.Expr) *ast.Expr {
		require(d.pool.Make(op.Equal, 0, d.pool.Make(op.Floor, 0, value), value), "it is built from "+value.String())
		return d.zero
	}
	part := func(part *ast.Expr) *ast.Expr {
		d.requireWhole(count, part)
		return d.zero
	}
	switch args := x.Args(); {
	case len(x.Free()) > 0, isFamily(x, family.Empirical):
	case isFamily(x, family.Det):
		isWhole(args[0], nil)
	case isFamily(x, family.Discrete):
		d.sumOver(args[0], args[1], isWhole)
	case x.Op() == op.Family:
		require(d.pool.Make(op.False, 0), family.ID(x.N()).String()+" is continuous")
	case x.Op() == op.Excess:
		require(d.pool.Make(op.False, 0), "excess is continuous; the discrete one of X is (1 - X(z)) / (E[X] * (1 - z))")
	case x.Op() == op.Scale:
		isWhole(args[0], nil)
		part(args[1])
	case x.Op() == op.Convolve:
		d.pool.Map(x, part)
	case x.Op() == op.Mix || x.Op() == op.If:
		d.linearIn(x, part)
	case isBuilt(x) && x.Decl().Kind == op.Dist:
		within(d, x, part)
	case x.Op() == op.Ref && x.Decl().Kind == op.RandomParam:
		if byDefault := d.defaultOf(x); byDefault != nil {
			part(byDefault)
		}
	}
}

// builtCount returns the series of a built count's generating function. That of a
// param is its transform at -log z, which has no series at 0. There the
// coefficients are its probabilities.
func (d *Deriver) builtCount(ref, point *ast.Expr) *series {
	generating := d.generating(ref, d.pool.Sub(point, d.t))
	if point != d.zero || !d.takesLog(generating) {
		return d.expand(generating)
	}
	return stream(func(j int) *ast.Expr {
		return d.signed(j, d.pool.Mul(d.falling(d.pool.Int(j), j), d.pool.Make(op.Atom, 0, ref, d.pool.Int(j))))
	})
}

func (d *Deriver) takesLog(e *ast.Expr) bool {
	return e.Uses(d.t) && (e.Op() == op.Log || slices.ContainsFunc(e.Args(), d.takesLog))
}
