package gosource

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/deriv"
	"github.com/lst-compiler/lstc/internal/op"
)

// mostNodes is the size of the largest formulas that are written out as code.
const mostNodes = 6000

// formulaSources is the code for the formulas of a model.
type formulaSources struct {
	careful   string // the method solve
	quick     string // the function formulas, or "" if float64 arithmetic is not enough
	hasInputs bool   // it takes the distributions' moments as an argument
}

// writeFormulas writes large families as loops if they have general formulas,
// and anything else straight.
func (g *generator) writeFormulas() (sources formulaSources) {
	if g.wantsLoops() && attempt(func() { sources = g.loopSources(g.derive(deriv.General(g.model), true)) }) == nil {
		return sources
	}
	dn := g.derive(g.expanded, false)
	pr := g.newPreparer(carefully, dn.deriver).plan(dn)
	if size(pr.formulas()) > mostNodes {
		return formulaSources{careful: g.tableSource(pr)}
	}
	f := g.newFunction(carefully)
	f.writeStraight(pr)
	sources.careful = solveSource(f)
	if attempt(func() { sources.quick, sources.hasInputs = g.straightSource(dn) }) != nil {
		sources.quick = ""
	}
	return sources
}

func (g *generator) wantsLoops() bool {
	if g.options.Queue != nil {
		return false
	}
	large := func(s shape) bool {
		return slices.ContainsFunc(s.dimensions, func(d dimension) bool { return d.size > mostUnrolled })
	}
	return slices.ContainsFunc(g.paramsInOrder(), func(p *param) bool { return large(p.shape) }) ||
		slices.ContainsFunc(g.outputs, func(o *output) bool { return large(o.shape) })
}

func size(formulas []*ast.Expr) int {
	c := &census{uses: map[*ast.Expr]int{}}
	c.take(formulas...)
	return len(c.uses)
}

func (g *generator) loopSources(dn *derivation) (sources formulaSources) {
	write := func(a arithmetic) *function {
		p := g.newPreparer(a, dn.deriver)
		p.loops = newLoops()
		s := g.newSchedule(p.loops, p.plan(dn))
		bodies := s.program.formulas()
		for _, a := range s.placed {
			bodies = append(bodies, a.body)
		}
		if size(bodies) > 2*mostNodes {
			check(errNoLoops)
		}
		f := g.newFunction(a)
		f.writeLoops(s)
		return f
	}
	sources.careful = solveSource(write(carefully))
	if attempt(func() { sources.quick = g.quickSource(write(quickly), "") }) != nil {
		sources.quick = ""
	}
	return sources
}

func (f *function) writeStraight(pr *program) {
	f.speculates = true
	f.count(pr.formulas()...)
	for stage, steps := range pr {
		if stage == resultStage {
			f.endOfChecks()
		}
		for _, s := range steps {
			f.step(s)
		}
	}
}

const solveDoc = `// solve applies the model's checks in order, and then computes the results if r
// is not nil. Its numbers may be infinite, and carry their rounding errors and
// the cause of any failure.
`

func solveSource(f *function) string {
	return solveDoc + "func (m *model) solve(r *Results) error {\n" + f.body() + "return m.Err()\n}\n\n"
}

// isInput reports whether e is taken from a distribution, or is a param that may be derived.
func isInput(e *ast.Expr) bool {
	if e.Op() != opLabelled {
		return false
	}
	e = e.Args()[0]
	return isMeasure(e) || e.Op() == op.If && e.Args()[0].Op() == opUnset
}

// straightSource writes the quick code in two parts: one that asks the
// distributions for their moments, and one that is only arithmetic.
func (g *generator) straightSource(dn *derivation) (source string, hasInputs bool) {
	pr := g.newPreparer(quickly, dn.deriver).plan(dn)
	g.optimize(pr)
	inputs := inputsOf(pr.formulas())
	f := g.newFunction(quickly)
	if len(inputs) == 0 {
		f.writeStraight(pr)
		return g.quickSource(f, ""), false
	}
	source = g.inputsSource(inputs, f)
	f.writeStraight(pr)
	return source + g.quickSource(f, "in *inputs, "), true
}

func inputsOf(formulas []*ast.Expr) (inputs []*ast.Expr) {
	seen := map[*ast.Expr]bool{}
	var visit func(list []*ast.Expr)
	visit = func(list []*ast.Expr) {
		for _, e := range list {
			if seen[e] {
				continue
			}
			seen[e] = true
			if visit(e.Args()); isInput(e) {
				inputs = append(inputs, e)
			}
		}
	}
	visit(formulas)
	return inputs
}

// inputsSource writes the type inputs and the method that fills it, and tells
// the function for the formulas where each input is.
func (g *generator) inputsSource(inputs []*ast.Expr, formulas *function) string {
	f, names := g.newFunction(quickly), newNamer(nil, "measure")
	f.speculates = true
	f.count(inputs...)
	var fields strings.Builder
	for _, e := range inputs {
		label := g.labels[e.N()]
		name := names.fresh(labelName(label))
		fmt.Fprintf(&fields, "%s float64%s\n", name, f.remark(label, name))
		f.line("in.%s = %s", name, f.text(e.Args()[0], number))
		f.block.values[typed{e, number}] = operand("in." + name)
		formulas.block.values[typed{e, number}] = operand("in." + name)
		formulas.uses[e] = 1 // so that what it is made of is not counted
	}
	return fmt.Sprintf(`// inputs holds what the formulas need of the distributions.
type inputs struct {
%s}

// measure fills in the inputs. It reports false where [formulas] would.
func (in *inputs) measure(p *Params) bool {
%sreturn true
}

`, &fields, f.body())
}

func (g *generator) quickSource(f *function, inputs string) string {
	return `// formulas computes the results in float64 arithmetic. It reports false if a
// check fails or is too close to call, or if a result is not a finite number.
func formulas(p *Params, ` + inputs + "r *Results) bool {\n" + f.body() + "return r.sound()\n}\n\n" + g.soundSource()
}

func (g *generator) soundSource() string {
	f := g.newFunction(quickly)
	for _, o := range g.outputs {
		f.eachMember(o.shape, o.Indices, func(member []*ast.Expr) {
			test := "careful.Finite(r." + o.field + f.element(o.shape, member) + ")"
			if o.isDistribution {
				test = "r." + o.field + f.element(o.shape, member) + ".sound()"
			}
			f.line("if !%s {\nreturn false\n}", test)
		})
	}
	source := "// sound reports whether all results are finite, and no moment is negative.\nfunc (r *Results) sound() bool {\n" + f.body() + "return true\n}\n\n"
	if g.hasDistributions() {
		source += `func (s *Summary) sound() bool {
	for _, moment := range &s.Moments {
		if !careful.Sound(moment) {
			return false
		}
	}
	return careful.Sound(s.Variance)
}

`
	}
	return source
}

const summarySource = `func (m *model) summary(name string, variance careful.Number, moments ...careful.Number) (s Summary) {
	for i, moment := range moments {
		s.Moments[i] = m.ResultMoment(name, i+1, moment)
	}
	s.Mean, s.Variance = s.Moments[0], m.ResultVariance(name, variance)
	return s
}

`

func evalSource(sources formulaSources) string {
	quick := ""
	switch {
	case sources.quick == "":
	case sources.hasInputs:
		quick = "var in inputs\nif in.measure(&p) && formulas(&p, &in, &r) {\nreturn r, nil\n}\n"
	default:
		quick = "if formulas(&p, &r) {\nreturn r, nil\n}\n"
	}
	if quick != "" {
		quick = "var r Results\n" + quick + "// Something is infinite, or wrong, or close to it: find out which.\n"
	}
	return `// Eval returns the model's outputs at p.
//
// If the queue has no steady state, the error wraps [ErrUnstable]. For any
// other bad value it wraps [ErrInvalid].
func Eval(p Params) (Results, error) {
	if err := p.check(); err != nil {
		return Results{}, err
	}
	` + quick + `var results Results
	if err := (&model{p: p}).solve(&results); err != nil {
		return Results{}, err
	}
	return results, nil
}

`
}
