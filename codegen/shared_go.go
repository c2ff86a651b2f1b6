package codegen

import (
	"fmt"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/gosource"
	"github.com/lst-compiler/lstc/internal/op"
)

// A sharedWriter writes the calls of package shared for a model's queue.
type sharedWriter struct{ queue *ast.Queue }

func sharedQueue(m *ast.Model) gosource.Queue { return sharedWriter{m.Queue} }

func (w sharedWriter) Build(s gosource.Scope) (goType, call string) {
	q, speed := w.queue, "nil"
	if q.Speed != nil {
		speed = fmt.Sprintf("func(j int) float64 { return %s(float64(j)) }", s.Define("speed", s.Func(q.Sharing, q.Speed)))
	}
	jobs := q.Classes[0]
	return "*shared.Queue", fmt.Sprintf("shared.New(%s, %s, %s, %s)", s.Number(jobs.Arrivals), s.Distribution(jobs.Size), s.Int(q.Limit), speed)
}

func (w sharedWriter) variable(queue string, v gosource.Variable) string {
	switch v.Decl {
	case w.queue.N:
		return queue + ".N"
	case w.queue.W:
		return queue + ".W"
	}
	return queue + ".T"
}

func (w sharedWriter) Distribution(queue string, v gosource.Variable) string {
	return "shared.AsDistribution(" + w.variable(queue, v) + ", nil)"
}

func (w sharedWriter) Measure(queue string, v gosource.Variable, kind op.Op, argument string) string {
	methods := map[op.Op]string{
		op.Moment: "Moment", op.Variance: "Variance", op.CDF: "CDF", op.Tail: "Tail",
		op.Atom: "Atom", op.Quantile: "Quantile", op.Transform: "Transform",
	}
	if methods[kind] == "" {
		return ""
	}
	return fmt.Sprintf("%s.%s(%s)", w.variable(queue, v), methods[kind], argument)
}
