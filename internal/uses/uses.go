// Package uses lists the expressions that a model's results rest on, following
// each name to its definition.
package uses

import (
	"iter"

	"github.com/lst-compiler/lstc/ast"
)

// Needed yields, once each, the expressions that the queries, the model's
// conditions and its queue depend on.
func Needed(m *ast.Model, queries []ast.Query) iter.Seq[*ast.Expr] {
	return func(yield func(*ast.Expr) bool) { start(m, queries).walk(yield) }
}

// All yields those of Needed, and those of every declaration.
func All(m *ast.Model, queries []ast.Query) iter.Seq[*ast.Expr] {
	return func(yield func(*ast.Expr) bool) {
		w := start(m, queries)
		for _, d := range m.Decls {
			w.add(d.Indices, d.Body)
		}
		w.walk(yield)
	}
}

// Under yields e, which may be nil, and the expressions that it depends on.
func Under(e *ast.Expr) iter.Seq[*ast.Expr] {
	return func(yield func(*ast.Expr) bool) {
		w := &walker{seen: map[*ast.Expr]bool{}}
		w.add(nil, e)
		w.walk(yield)
	}
}

type walker struct {
	seen    map[*ast.Expr]bool
	pending []*ast.Expr
}

func start(m *ast.Model, queries []ast.Query) *walker {
	w := &walker{seen: map[*ast.Expr]bool{}}
	for _, q := range queries {
		w.add(q.Indices, q.Expr)
	}
	for _, r := range m.Requires {
		w.add(r.Indices, r.Condition)
	}
	if q := m.Queue; q != nil {
		w.add([]ast.Index{q.Index}, q.Resist, q.Limit, q.Speed)
		for _, class := range q.Classes {
			w.add(nil, class.Arrivals, class.Size)
			w.add(nil, class.Rank...)
		}
		w.addProgram(q.Program)
	}
	return w
}

func (w *walker) add(indices []ast.Index, exprs ...*ast.Expr) {
	for _, index := range indices {
		w.add(nil, index.Low, index.High)
	}
	for _, e := range exprs {
		if e != nil && !w.seen[e] {
			w.seen[e] = true
			w.pending = append(w.pending, e)
		}
	}
}

func (w *walker) addProgram(program []ast.Statement) {
	for _, statement := range program {
		w.add(nil, statement.Work)
		w.addProgram(statement.Handler)
	}
}

func (w *walker) walk(yield func(*ast.Expr) bool) {
	for i := 0; i < len(w.pending) && yield(w.pending[i]); i++ {
		w.add(nil, w.pending[i].Args()...)
		if d := w.pending[i].Decl(); d != nil {
			w.add(d.Indices, d.Body)
		}
	}
}
