package gosource

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/deriv"
	"github.com/lst-compiler/lstc/internal/limit"
	"github.com/lst-compiler/lstc/internal/op"
)

// An output is a field of Results and, if it is a distribution, of Model.
type output struct {
	ast.Query
	field          string
	doc            string
	shape          shape
	isDistribution bool
}

func (g *generator) declareOutputs() {
	fields, seen := newNamer(nil), map[*ast.Expr]bool{}
	for _, q := range g.queries() {
		if seen[q.Expr] {
			continue
		}
		seen[q.Expr] = true
		q.Text = strings.TrimSpace(q.Text)
		o := &output{field: fields.fresh(exported(fieldText(q))), isDistribution: deriv.IsDistribution(q.Expr)}
		o.Query = g.itemized(q)
		o.shape = g.shapeOf(q.Text, o.Indices, q.Pos)
		if decl := q.Expr.Decl(); decl != nil && (q.Text == decl.Name || len(q.Expr.Args()) == 0) {
			o.doc = o.field + " is " + described(decl)
		} else {
			o.doc = o.field + " is " + sentence(plain(q.Text))
		}
		o.doc += "\n" + o.shape.note()
		g.outputs = append(g.outputs, o)
	}
}

// fieldText spells the commonest measures out, so that E[T] gives MeanT.
func fieldText(q ast.Query) string {
	if q.Expr.Op() == op.Moment && q.Expr.Args()[1].String() == "1" && strings.HasPrefix(q.Text, "E[") {
		return "mean " + q.Text[1:]
	}
	return q.Text
}

// queries returns the model's outputs. Without any, they are its distributions
// and named numbers.
func (g *generator) queries() []ast.Query {
	if len(g.model.Outputs) > 0 {
		return g.model.Outputs
	}
	var queries []ast.Query
	for _, decl := range g.model.Decls {
		isValue := decl.Kind == op.Dist || decl.Kind == op.Count || decl.Kind == op.Let && len(decl.Args) == 0
		if !isValue || decl.Hidden || decl.Kind == op.Let && isConditional(decl.Body) {
			continue
		}
		queries = append(queries, ast.Query{
			Text: decl.Name, Indices: decl.Indices, Expr: g.pool.Ref(decl, variables(decl.Indices)...), Pos: decl.Pos,
		})
	}
	return queries
}

// isConditional reports whether the value of e is a condition.
func isConditional(e *ast.Expr) bool {
	return isCondition(e) || e.Op() == op.If && isConditional(e.Args()[1])
}

// itemized turns a list into a family of its items.
func (g *generator) itemized(q ast.Query) ast.Query {
	for {
		length := g.length(q.Expr, 0)
		if length == nil {
			return q
		}
		position := g.pool.Var(fmt.Sprintf("i%d'", len(q.Indices)+1))
		q.Indices = append(slices.Clip(q.Indices), ast.Index{Var: position, Low: g.pool.Int(1), High: length})
		q.Expr = g.pool.Make(op.Item, 0, q.Expr, position)
	}
}

// length returns the number of items in e, or nil if e is not a list.
func (g *generator) length(e *ast.Expr, depth int) *ast.Expr {
	args := e.Args()
	if depth > limit.Nesting {
		return nil
	}
	switch e.Op() {
	case op.List:
		return g.pool.Int(len(args))
	case op.Each:
		return g.pool.Add(args[2], g.pool.Neg(args[1]), g.pool.Int(1))
	case op.If:
		then := g.length(args[1], depth+1)
		if then == nil {
			return nil
		}
		return g.pool.Make(op.If, 0, args[0], then, cmp.Or(g.length(args[2], depth+1), then))
	case op.Item:
		list := args[0]
		for g.opened(list) != nil && depth < limit.Nesting {
			list, depth = g.opened(list), depth+1
		}
		if inner := g.itemWithin(list, args[1]); inner != nil {
			return g.length(inner, depth+1)
		}
		if list.Op() == op.List && len(list.Args()) > 0 && g.length(list.Args()[0], depth+1) != nil {
			lengths := g.pool.Map(list, func(item *ast.Expr) *ast.Expr { return cmp.Or(g.length(item, depth+1), g.pool.Int(0)) })
			return g.pool.Make(op.Item, 0, lengths, args[1])
		}
	case op.Ref, op.Call:
		if body := g.opened(e); body != nil {
			return g.length(body, depth+1)
		}
	}
	return nil
}

// opened returns the body of the let that e refers to or calls, or else nil.
func (g *generator) opened(e *ast.Expr) *ast.Expr {
	ref, args := e, []*ast.Expr(nil)
	if e.Op() == op.Call {
		ref, args = e.Args()[0], e.Args()[1:]
	}
	decl := ref.Decl()
	if decl == nil || decl.Kind != op.Let {
		return nil
	}
	values := map[*ast.Expr]*ast.Expr{}
	for i, variable := range slices.Concat(variables(decl.Indices), decl.Args) {
		values[variable] = slices.Concat(ref.Args(), args)[i]
	}
	return g.pool.Substitute(decl.Body, values)
}

func (g *generator) hasDistributions() bool {
	return slices.ContainsFunc(g.outputs, func(o *output) bool { return o.isDistribution })
}

func (g *generator) resultsSource() string {
	var source strings.Builder
	source.WriteString("// Results holds the model's outputs. One that is infinite is +Inf.\n")
	source.WriteString(g.structOf("Results", g.outputs, func(o *output) string {
		if o.isDistribution {
			return "Summary"
		}
		return "float64"
	}))
	if g.hasDistributions() {
		fmt.Fprintf(&source, `// A Summary describes a random variable X by its moments.
type Summary struct {
	Mean, Variance float64

	// Moments[k-1] is E[X^k].
	Moments [%d]float64
}

`, g.options.Moments)
	}
	return source.String()
}

func (g *generator) structOf(name string, outputs []*output, element func(*output) string) string {
	var note string
	fields := make([]string, len(outputs))
	for i, o := range outputs {
		fields[i] = comment(o.doc) + o.field + " " + o.shape.goType(element(o)) + "\n"
		if len(o.Indices) > 0 && !o.shape.hasFields() {
			note = "//\n// In a family, index i is at position i-1, and absent members are zero.\n"
		}
	}
	return note + "type " + name + " struct {\n" + strings.Join(fields, "\n") + "}\n\n"
}

// newSource writes Model and New.
func (g *generator) newSource() string {
	f := g.newFunction(carefully)
	outputs := slices.DeleteFunc(slices.Clone(g.outputs), func(o *output) bool { return !o.isDistribution })
	if slices.ContainsFunc(outputs, func(o *output) bool { return g.isOfQueue(o.Expr) && len(o.shape.members) > 0 }) {
		f.line("queue, err := m.queue()\nif err != nil {\nreturn nil, err\n}")
	}
	for _, o := range outputs {
		f.eachMember(o.shape, o.Indices, func(member []*ast.Expr) {
			f.line("laws.%s%s = %s", o.field, f.element(o.shape, member), f.law(f.at(o.Expr, o.Indices, member)))
		})
	}
	return "// A Model holds the whole distributions of the model's outputs, at one set of\n" +
		"// parameters. It is safe for concurrent use.\n" +
		g.structOf("Model", outputs, func(*output) string { return "careful.Law" }) +
		fmt.Sprintf(`// New returns the distributions of the outputs at p. It refuses what [Eval] refuses.
func New(p Params) (*Model, error) {
	if err := p.check(); err != nil {
		return nil, err
	}
	m := &model{p: p}
	if err := m.solve(nil); err != nil {
		return nil, err
	}
	var laws Model
	%sif err := m.Err(); err != nil {
		return nil, err
	}
	return &laws, nil
}

`, f.body())
}
