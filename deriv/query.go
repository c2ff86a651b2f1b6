package deriv

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/limit"
	"github.com/lst-compiler/lstc/internal/op"
)

// Expand returns one query for each number that q reports: one for each member
// of a family or item of a list and, of a distribution, that many moments and
// the variance. A general deriver keeps the indices.
func (d *Deriver) Expand(q ast.Query, moments int) (numbers []ast.Query, err error) {
	defer d.catch(&err)
	d.decl = &ast.Decl{Pos: q.Pos}
	defer func() { d.decl = nil }()
	if moments > limit.Order {
		d.fail(d.errorf("%d moments are asked for, and the limit is %d", moments, limit.Order))
	}
	var add func(q ast.Query)
	add = func(q ast.Query) {
		switch {
		case isList(q.Expr):
			for i, item := range d.mapList(q.Expr, func(e *ast.Expr) *ast.Expr { return e }).Args() {
				add(ast.Query{Text: fmt.Sprintf("%s[%d]", q.Text, i+1), Indices: q.Indices, Expr: item, Pos: q.Pos})
			}
		case IsDistribution(q.Expr):
			numbers = append(numbers, d.summary(q, moments)...)
		default:
			numbers = append(numbers, q)
		}
	}
	switch {
	case len(q.Indices) == 0:
		add(q)
	case d.general != nil:
		add(ast.Query{Text: q.Expr.String(), Indices: q.Indices, Expr: q.Expr, Pos: q.Pos})
	default:
		d.eachMember(q.Indices, func(values map[*ast.Expr]*ast.Expr) {
			e := d.pool.Substitute(q.Expr, values)
			add(ast.Query{Text: e.String(), Expr: e, Pos: q.Pos})
		})
	}
	return numbers, nil
}

// summary returns the queries for a distribution's moments and variance.
func (d *Deriver) summary(q ast.Query, moments int) (numbers []ast.Query) {
	add := func(text string, e *ast.Expr) {
		numbers = append(numbers, ast.Query{Text: text, Indices: q.Indices, Expr: e, Pos: q.Pos})
	}
	name := strings.TrimSpace(q.Text)
	for k := 1; k <= moments; k++ {
		moment := d.pool.Make(op.Moment, 0, q.Expr, d.pool.Int(k))
		switch {
		case k == 1:
			add("E["+name+"]", moment)
		case q.Expr.Op() == op.Ref:
			add("E["+name+"^"+strconv.Itoa(k)+"]", moment)
		default:
			add(moment.String(), moment)
		}
	}
	add("Var["+name+"]", d.pool.Make(op.Variance, 0, q.Expr))
	return numbers
}
