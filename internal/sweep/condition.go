package sweep

import (
	"fmt"
	"math"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/deriv"
	"github.com/lst-compiler/lstc/eval"
	"github.com/lst-compiler/lstc/internal/op"
	"github.com/lst-compiler/lstc/internal/search"
)

// A condition is a --such-that, or a part of one, over the scalars of an instance.
type condition struct {
	name  string // the same in every instance
	kind  op.Op
	parts []condition // of Not, And and Or
	sides int         // of a comparison: where its two sides begin among the scalars
}

// readConditions lists the objective and the sides of each comparison as scalars.
// A condition on a family holds for each member.
func (in *instance) readConditions() error {
	in.scalars, in.conditions = in.queries[:1:1], nil
	d := deriv.New(in.model)
	for _, query := range in.queries[1:] {
		members, err := d.Members(query.Indices)
		if err != nil {
			in.scalars = nil
			return err
		}
		for _, member := range members {
			values := map[*ast.Expr]*ast.Expr{}
			for i, index := range query.Indices {
				values[index.Var] = in.model.Pool.Int(member[i])
			}
			in.require(query, in.model.Pool.Substitute(query.Expr, values))
		}
	}
	return nil
}

// require keeps the parts of an And apart, so that each is a smooth constraint.
func (in *instance) require(query ast.Query, e *ast.Expr) {
	if e.Op() != op.And {
		in.conditions = append(in.conditions, in.condition(query, e))
		return
	}
	for _, part := range e.Args() {
		in.require(query, part)
	}
}

func (in *instance) condition(query ast.Query, e *ast.Expr) condition {
	c := condition{name: fmt.Sprint(query.Text, len(in.scalars)), kind: e.Op(), sides: len(in.scalars)}
	for _, arg := range e.Args() {
		switch c.kind {
		case op.Less, op.LessEq, op.Equal:
			in.scalars = append(in.scalars, ast.Query{Text: arg.String(), Expr: arg, Pos: query.Pos})
		default:
			c.parts = append(c.parts, in.condition(query, arg))
		}
	}
	return c
}

// at says whether the condition holds, and by how much it misses.
func (c condition) at(results []eval.Result, scales map[string]float64) search.Constraint {
	var parts []search.Constraint
	for _, part := range c.parts {
		constraint := part.at(results, scales)
		if constraint.Equal {
			constraint.Excess = math.Abs(constraint.Excess)
		}
		parts = append(parts, constraint)
	}
	switch c.kind {
	case op.True:
		return search.Constraint{Excess: -1, Met: true}
	case op.False:
		return search.Constraint{Excess: 1}
	case op.Not:
		return search.Constraint{Excess: -parts[0].Excess, Met: !parts[0].Met}
	case op.And:
		return search.Constraint{Excess: max(parts[0].Excess, parts[1].Excess), Met: parts[0].Met && parts[1].Met}
	case op.Or:
		return search.Constraint{Excess: min(parts[0].Excess, parts[1].Excess), Met: parts[0].Met || parts[1].Met}
	case op.If:
		if parts[0].Met {
			return parts[1]
		}
		return parts[2]
	}
	return compare(c.kind, results[c.sides], results[c.sides+1], scales[c.name])
}

func compare(kind op.Op, a, b eval.Result, scale float64) search.Constraint {
	excess, size := a.Value-b.Value, min(math.Abs(a.Value), math.Abs(b.Value))
	if a.Value == b.Value { // perhaps both infinite
		excess = 0
	}
	if kind == op.Equal {
		if size == 0 {
			size = scale
		}
		const near = 1e-9
		return search.Constraint{Excess: excess, Equal: true, Met: !math.IsInf(excess, 0) && math.Abs(excess) <= near*size+a.Bound+b.Bound}
	}
	// Rounding must not decide 0.1 + 0.2 <= 0.3.
	const rounding = 4e-16
	if math.Abs(excess) <= rounding*size && !math.IsInf(excess, 0) {
		excess = 0
	}
	return search.Constraint{Excess: excess, Met: excess < 0 || excess == 0 && kind == op.LessEq}
}
