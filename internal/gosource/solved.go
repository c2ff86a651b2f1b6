package gosource

import (
	"errors"
	"fmt"
	"strings"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
)

// A scope lets a Queue write into a function.
type scope struct{ f *function }

func (s scope) translated(e *ast.Expr, k kind) string {
	s.f.count(e)
	return s.f.text(e, k)
}

func (s scope) Number(e *ast.Expr) string        { return s.translated(e, float) }
func (s scope) Int(e *ast.Expr) string           { return s.translated(e, integer) }
func (s scope) Distribution(e *ast.Expr) string  { return s.translated(e, distribution) }
func (s scope) Define(name, value string) string { return s.f.define(identifier(name), value) }
func (s scope) Fail(err error)                   { check(err) }

func (s scope) Func(v, e *ast.Expr) string {
	s.f.count(e)
	return s.f.closure(v, float, e, float)
}

// writeQueue writes the method that solves a soap or shared queue.
func (g *generator) writeQueue() {
	if g.options.Queue == nil {
		return
	}
	f := g.newFunction(carefully)
	goType, call := g.options.Queue.Build(scope{f})
	g.queueType = goType
	g.queueSource = fmt.Sprintf(`// queue solves the model's queue, the first time that it is needed.
func (m *model) queue() (%[1]s, error) {
	return careful.Build(m, func() (%[1]s, error) {
		%[2]sreturn %[3]s
	})
}

`, goType, f.body(), call)
}

func unconditioned(d *ast.Expr) *ast.Expr {
	if d.Op() == op.Given {
		return d.Args()[0]
	}
	return d
}

// isOfQueue reports whether d is a variable of a queue that is solved by numbers.
func (g *generator) isOfQueue(d *ast.Expr) bool {
	decl := unconditioned(d).Decl()
	return decl != nil && decl.Body == nil && g.params[decl] == nil
}

// law returns the Law of d, where the solved queue is at hand.
func (f *function) law(d *ast.Expr) string {
	v, ok := f.queueVariable(d)
	if !ok {
		return "law.Of(" + f.text(d, distribution) + ")"
	}
	var answers string
	const x = "point"
	for i, name := range []string{"CDF", "Tail", "Atom", "Quantile"} {
		if call := f.options.Queue.Measure("queue", v, op.CDF+op.Op(i), x); call != "" {
			answers += name + ": " + strings.TrimSuffix(call, "("+x+")") + ",\n"
		}
	}
	return fmt.Sprintf("careful.QueueLaw(%s, careful.Answers{\n%s})", f.options.Queue.Distribution("queue", v), answers)
}

func (f *function) queueVariable(d *ast.Expr) (v Variable, ok bool) {
	if !f.isOfQueue(d) {
		return v, false
	}
	ref := unconditioned(d)
	if f.needModel(); f.options.Queue == nil {
		check(errors.New("this kind of queue cannot be compiled"))
	}
	v.Decl = ref.Decl()
	if len(ref.Args()) > 0 {
		v.Class = f.offset(ref.Args()[0])
	}
	if d != ref {
		v.Size = f.text(d.Args()[1], float)
	}
	return v, true
}

func (f *function) queueDistribution(d *ast.Expr) code {
	statements := f.inner(func() {
		v, ok := f.queueVariable(d)
		if !ok {
			check(fmt.Errorf("%s cannot be compiled: only a soap queue's own T and W can be given a size", d))
		}
		f.line("return %s", f.options.Queue.Distribution("queue", v))
	})
	return operand(fmt.Sprintf("careful.Part(m.queue, func(queue %s) dist.Distribution {\n%s})", f.queueType, statements))
}

// askQueue returns a measure that the queue gives itself, if it does.
func (f *function) askQueue(e *ast.Expr) (c code, ok bool) {
	args := e.Args()
	if f.options.Queue == nil || e.Op() < op.Transform || e.Op() > op.Slowdown || len(args) > 2 {
		return c, false
	}
	if e.Op() == op.Moment && !f.isInt(args[1]) {
		return c, false
	}
	statements := f.inner(func() {
		v, isOwn := f.queueVariable(args[0])
		if !isOwn {
			return
		}
		argument := ""
		if e.Op() == op.Moment {
			argument = f.text(args[1], integer)
		} else if len(args) == 2 {
			argument = f.text(args[1], float)
		}
		call := f.options.Queue.Measure("queue", v, e.Op(), argument)
		ok = call != ""
		f.line("return %s", call)
	})
	return operand(fmt.Sprintf("careful.Ask(m.queue, func(queue %s) (float64, float64, error) {\n%s})", f.queueType, statements)), ok
}
