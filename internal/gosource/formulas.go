package gosource

import (
	"slices"
	"strconv"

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
	if g.wantsLoops() && attempt(func() { sources = g.loopSources(g.derive(g.generalDeriver(), true)) }) == nil {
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

// generalDeriver keeps a size as a symbol even if it was set from outside the
// file, where a printed formula would have its value.
func (g *generator) generalDeriver() *deriv.Deriver {
	for _, decl := range g.model.Decls {
		if pinned := decl.Pinned; decl.Kind == op.Const && pinned != nil {
			decl.Pinned = nil
			defer func() { decl.Pinned = pinned }()
		}
	}
	return deriv.General(g.model)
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

func size(formulas []*ast.Expr) int { return len(newCensus(formulas).uses) }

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

func (g *generator) quickSource(f *function, inputs string) string {
	return `// formulas computes the results in float64 arithmetic. It reports false if a
// check fails or is too close to call. Each check is written so that NaN fails it.
func formulas(p *Params, ` + inputs + "r *Results) bool {\n" + f.body() + "return true\n}\n\n" + g.soundSource()
}

func (g *generator) soundSource() string {
	f := g.newFunction(quickly)
	for _, o := range g.outputs {
		f.eachMember(o.shape, o.Indices, func(member []*ast.Expr) {
			test := "careful.FiniteNumber(r." + o.field + f.element(o.shape, member) + ")"
			if o.isDistribution {
				test = "r." + o.field + f.element(o.shape, member) + ".sound()"
			}
			f.line("if !%s {\nreturn false\n}", test)
		})
	}
	source := "// sound reports whether all results are finite, and no moment is negative.\nfunc (r *Results) sound() bool {\n" + f.body() + "return true\n}\n\n"
	if g.hasDistributions() {
		source += "// sound reports whether each moment is finite and not negative.\nfunc (s *Summary) sound() bool {\nreturn careful.SoundMoment(s.Variance)"
		for i := range g.options.Moments {
			source += " &&\ncareful.SoundMoment(s.Moments[" + strconv.Itoa(i) + "])"
		}
		source += "\n}\n\n"
	}
	return source
}

const summarySource = `// summary gathers the moments of an output, and records any that is negative or has no value.
func (m *model) summary(name string, variance careful.Number, moments ...careful.Number) (s Summary) {
	for i, moment := range moments {
		s.Moments[i] = m.ResultMoment(name, i+1, moment)
	}
	s.Mean, s.Variance = s.Moments[0], m.ResultVariance(name, variance)
	return s
}

`

func evalSource(sources formulaSources) string {
	const doc = `// Eval returns the model's outputs at p.
//
// If the queue has no steady state, the error wraps [ErrUnstable]. For any
// other bad value it wraps [ErrInvalid].
`
	const slow = `	if err := p.check(); err != nil {
		return Results{}, err
	}
	var r Results
	if err := (&model{p: p}).solve(&r); err != nil {
		return Results{}, err
	}
	return r, nil
}

`
	quick := "if p.check() == nil && formulas(&p, &r)"
	switch {
	case sources.quick == "":
		return doc + "func Eval(p Params) (Results, error) {\n" + slow
	case sources.hasInputs:
		quick = "var in inputs\nif in.measure(&p) && formulas(&p, &in, &r)"
	}
	return doc + "func Eval(p Params) (r Results, err error) {\n" + quick + ` && r.sound() {
		return r, nil
	}
	return evalCarefully(p)
}

// evalCarefully is for when something is infinite, or wrong, or close to it.
func evalCarefully(p Params) (Results, error) {
` + slow
}
