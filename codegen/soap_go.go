package codegen

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/deriv"
	"github.com/lst-compiler/lstc/internal/gosource"
	"github.com/lst-compiler/lstc/internal/op"
	"github.com/lst-compiler/lstc/internal/rank"
)

// A soapWriter writes the calls of package soap for a model's queue.
type soapWriter struct{ model *ast.Model }

func soapQueue(m *ast.Model) gosource.Queue { return soapWriter{m} }

func (w soapWriter) Build(s gosource.Scope) (goType, call string) {
	var classes strings.Builder
	d := deriv.New(w.model)
	for _, c := range w.model.Queue.Classes {
		parts, err := rank.Open(w.model, d, c)
		if err != nil {
			s.Fail(err)
			break
		}
		ranks := rankWriter{Scope: s, queue: w.model.Queue, uses: map[*ast.Expr]int{}, named: map[*ast.Expr]string{}}
		ranks.count(parts)
		classes.WriteString("soap.Class{\n")
		if c.Name != "" {
			fmt.Fprintf(&classes, "Name: %q,\n", c.Name)
		}
		fmt.Fprintf(&classes, "Arrivals: %s,\nSizes: %s,\nRank: []*soap.Rank{%s},\n}, ", s.Number(c.Arrivals), ranks.sizes(c.Size), ranks.list(parts))
	}
	return "*soap.Queue", "soap.New(" + strings.TrimSuffix(classes.String(), ", ") + ")"
}

// A rankWriter writes an opened rank, and names the parts that it uses twice.
type rankWriter struct {
	gosource.Scope
	queue *ast.Queue
	uses  map[*ast.Expr]int
	named map[*ast.Expr]string
}

func (w rankWriter) count(parts []*ast.Expr) {
	for _, e := range parts {
		if w.uses[e]++; w.uses[e] == 1 {
			w.count(e.Args())
		}
	}
}

func (w rankWriter) sizes(e *ast.Expr) string { return "soap.Sizes{Law: " + w.Distribution(e) + "}" }

func (w rankWriter) list(parts []*ast.Expr) string {
	written := make([]string, len(parts))
	for i, part := range parts {
		written[i] = w.write(part)
	}
	return strings.Join(written, ", ")
}

func (w rankWriter) write(e *ast.Expr) string {
	switch {
	case e == w.queue.Age:
		return "soap.Age()"
	case e == w.queue.Size:
		return "soap.Size()"
	case e.Op() == op.True:
		return "soap.Number(1)"
	case e.Op() == op.False:
		return "soap.Number(0)"
	case e.Op() == op.Undefined:
		return "soap.Number(math.NaN())"
	case rank.IsConstant(e):
		return "soap.Number(" + w.Number(e) + ")"
	case w.uses[e] == 1:
		return w.operation(e)
	case w.named[e] == "":
		w.named[e] = w.Define("part", w.operation(e))
	}
	return w.named[e]
}

func (w rankWriter) operation(e *ast.Expr) string {
	operation, _ := rank.OperationOf(e.Op())
	args := e.Args()
	if rank.IsIndex(e) {
		return fmt.Sprintf("soap.%s(%s, %s)", operation.Name, w.sizes(args[0]), w.write(args[1]))
	}
	if n, ok := args[0].Int(); ok && n == -1 && e.Op() == op.Mul && len(args) == 2 {
		return "soap.Neg(" + w.write(args[1]) + ")"
	}
	return fmt.Sprintf("soap.%s(%s)", operation.Name, w.list(args))
}

func (w soapWriter) Distribution(queue string, v gosource.Variable) string {
	class := cmp.Or(v.Class, "0")
	variable := queue + ".T(" + class + ")"
	switch v.Decl {
	case w.model.Queue.W:
		variable = queue + ".W(" + class + ")"
	case w.model.Queue.All:
		variable = queue + ".All()"
	}
	if v.Size != "" {
		variable += ".Given(" + v.Size + ")"
	}
	return variable
}

func (w soapWriter) Measure(queue string, v gosource.Variable, kind op.Op, argument string) string {
	methods := map[op.Op]string{
		op.Moment: "BoundedMoment", op.Variance: "BoundedVariance", op.Slowdown: "BoundedSlowdown",
		op.CDF: "CDF", op.Tail: "Tail", op.Atom: "Atom", op.Quantile: "Quantile", op.Transform: "RealTransform",
	}
	if methods[kind] == "" {
		return ""
	}
	return fmt.Sprintf("%s.%s(%s)", w.Distribution(queue, v), methods[kind], argument)
}
