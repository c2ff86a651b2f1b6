// Package lower turns a queue into declarations of the transform language, so
// that every later pass treats it as it does a model written by hand.
//
// The transforms that it writes never divide by an arrival rate or by a
// difference of transforms' arguments: it uses divided differences there. So
// they hold as they stand for a rate of 0, for one class, and for the best class.
// docs/job-programs.md gives the theory.
package lower

import (
	"slices"
	"strconv"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
)

const unstable = "the queue is unstable"

// Declare adds the names that the model's queue defines, without their bodies,
// so that the rest of the model can refer to them.
func Declare(m *ast.Model) {
	q, b := m.Queue, newBuilder(m)
	var classes []ast.Index
	switch {
	case q.Discipline == op.Priority:
		classes = []ast.Index{q.Index}
	case q.Discipline == op.SOAP && len(q.Classes) > 0 && q.Classes[0].Name != "":
		index := ast.Index{Var: b.variable("k"), Low: b.Int(1), High: b.Int(len(q.Classes))}
		for _, c := range q.Classes {
			index.Names = append(index.Names, c.Name)
		}
		classes = []ast.Index{index}
	}
	q.T = b.declare(op.Dist, "T", "response time", classes)
	q.W = b.declare(op.Dist, "W", "wait for first service", classes)
	q.Rho = b.declare(op.Let, "rho", "load", classes)
	if classes != nil {
		q.All = b.declare(op.Dist, "T[all]", "response time of a job of any class", nil)
		q.All.Hidden = true
	}
	switch q.Discipline {
	case op.Priority:
		s, z := b.variable("s"), b.variable("z")
		q.R = b.declare(op.Dist, "R", "effective size: all the time that a job holds the server", classes, s)
		q.N = b.declare(op.Count, "N", "jobs present", classes, z)
		q.J = b.declare(op.Let, "J", "joint transform of the effective size and the arrivals during it", classes, s, z)
		q.B = b.declare(op.Dist, "B", "busy period", nil, s)
		q.W.Args = []*ast.Expr{s}
	case op.Shared:
		q.N = b.declare(op.Count, "N", "jobs present", nil)
	}
}

// Define gives the queue's names their bodies, and adds its stability condition.
// The model must have no mistakes.
func Define(m *ast.Model) {
	b := newBuilder(m)
	switch m.Queue.Discipline {
	case op.Priority:
		b.priority()
	case op.SOAP:
		b.soap()
	case op.Shared:
		b.shared()
	}
}

// A builder adds declarations to a model.
type builder struct {
	*ast.Pool
	model *ast.Model
	queue *ast.Queue
}

func newBuilder(m *ast.Model) *builder { return &builder{Pool: m.Pool, model: m, queue: m.Queue} }

// declare hides the declaration, under another name, if the model has one of that name.
func (b *builder) declare(kind op.Kind, name, comment string, indices []ast.Index, args ...*ast.Expr) *ast.Decl {
	d := &ast.Decl{Kind: kind, Name: b.unused(name), Comment: comment, Indices: indices, Args: args, Pos: b.queue.Pos}
	d.Hidden = d.Name != name
	b.model.Decls = append(b.model.Decls, d)
	return d
}

func (b *builder) helper(kind op.Kind, name, comment string, indices []ast.Index, args ...*ast.Expr) *ast.Decl {
	d := b.declare(kind, name, comment, indices, args...)
	d.Hidden = true
	return d
}

// variable returns a variable that is neither a declared name nor one of the queue's own.
func (b *builder) variable(name string) *ast.Expr { return b.Var(b.unused(name)) }

func (b *builder) unused(stem string) string {
	taken := func(name string) bool {
		return slices.ContainsFunc(b.model.Decls, func(d *ast.Decl) bool { return d.Name == name }) ||
			b.queue.Index.Var != nil && b.queue.Index.Var.Text() == name
	}
	name := stem
	for n := 2; taken(name); n++ {
		name = stem + strconv.Itoa(n)
	}
	return name
}

// require puts the queue's conditions after those that the model wrote.
func (b *builder) require(r ast.Require) {
	r.Pos = b.queue.Pos
	b.model.Requires = append(b.model.Requires, r)
}

func (b *builder) requireRate(indices []ast.Index, rate *ast.Expr) {
	b.require(ast.Require{
		Indices:   indices,
		Condition: b.Make(op.LessEq, 0, b.Int(0), rate),
		Message:   "an arrival rate must not be negative",
		Details:   []ast.Query{{Text: "the rate", Expr: rate}},
	})
}

func (b *builder) requireStable(load, capacity *ast.Expr, more ...ast.Query) {
	b.require(ast.Require{
		Condition: b.Make(op.Less, 0, load, capacity),
		Message:   unstable,
		Details:   append([]ast.Query{{Text: "the load", Expr: load}}, more...),
	})
}

func (b *builder) mean(d *ast.Expr) *ast.Expr { return b.Make(op.Moment, 0, d, b.Int(1)) }

func (b *builder) plus(e *ast.Expr, n int) *ast.Expr { return b.Add(e, b.Int(n)) }

func (b *builder) oneMinus(e *ast.Expr) *ast.Expr { return b.Sub(b.Int(1), e) }

func (b *builder) with(e, variable, value *ast.Expr) *ast.Expr {
	return b.Substitute(e, map[*ast.Expr]*ast.Expr{variable: value})
}

// call returns f[index](args).
func (b *builder) call(f *ast.Decl, index *ast.Expr, args ...*ast.Expr) *ast.Expr {
	return b.Make(op.Call, 0, append([]*ast.Expr{b.Ref(f, index)}, args...)...)
}

// over binds a variable of its own from low to high in term. The term may use
// the class and the variables in outer.
func (b *builder) over(binder op.Op, low, high *ast.Expr, term func(i *ast.Expr) *ast.Expr, outer ...*ast.Expr) *ast.Expr {
	i := b.variable("i")
	for n := 2; low.Uses(i) || high.Uses(i) || slices.Contains(outer, i); n++ {
		i = b.variable("i" + strconv.Itoa(n))
	}
	return b.Make(binder, 0, i, low, high, term(i))
}
