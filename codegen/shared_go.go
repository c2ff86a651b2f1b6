package codegen

import (
	"fmt"
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/gosource"
	"github.com/lst-compiler/lstc/internal/op"
)

// A sharedWriter writes the calls of package shared for a model's queue.
type sharedWriter struct {
	queue   *ast.Queue
	outputs []ast.Query // none stands for all
	moments int
}

func (w sharedWriter) Build(s gosource.Scope) (goType, call string) {
	q, speed := w.queue, "nil"
	isT := func(output ast.Query) bool { return output.Expr.Decl() == q.T }
	if w.moments > 2 && (len(w.outputs) == 0 || slices.ContainsFunc(w.outputs, isT)) {
		s.Fail(diag.Errorf(q.Pos, "the analysis of a shared queue gives only two moments of T, so Eval could never succeed").
			WithHint("Ask for two moments, or name the queries, as in: N W 'E[T]' 'Var[T]'"))
	}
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
