package gosource

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/deriv"
	"github.com/lst-compiler/lstc/internal/op"
)

// A step is a check or a result: a statement that needs the values of some formulas.
type step struct {
	indices  []ast.Index // the loops around it
	formulas []*ast.Expr
	write    func(f *function, formulas []*ast.Expr)
}

// A program is the steps of one function, in the order of their stages.
type program [stages][]*step

// No formula of a stage is computed before the checks of the stages before it have passed.
const (
	conditionStage = iota // the arguments, requirements and stability
	momentStage           // that each dist is one
	resultStage
	stages
)

func (pr *program) formulas() (all []*ast.Expr) {
	for _, s := range slices.Concat(pr[:]...) {
		all = append(all, s.formulas...)
	}
	return all
}

// A planner makes the program for one kind of arithmetic.
type planner struct {
	*preparer
	program program
	checked map[*ast.Expr]bool
}

func (p *preparer) plan(dn *derivation) *program {
	pl := &planner{preparer: p, checked: map[*ast.Expr]bool{}}
	pl.checkDefaults(dn.general)
	for _, l := range dn.written {
		pl.checkLiteral(l)
	}
	reported := map[*ast.Expr]bool{}
	for _, r := range dn.results {
		for _, formula := range r.formulas {
			reported[formula] = reported[formula] || r.output.isDistribution
		}
	}
	for _, c := range dn.checks {
		// The quick code tests what it reports in any case.
		if p.arithmetic == carefully || c.Kind != deriv.NotNegative || !reported[c.Expr] {
			pl.check(c)
		}
	}
	if p.arithmetic == carefully {
		for _, r := range dn.known {
			pl.know(r)
		}
	}
	for _, r := range dn.results {
		pl.report(r)
	}
	return &pl.program
}

// add appends a step. Its first index becomes the one that all arrays share.
// The extra expressions are passed to write after the formulas, but are not prepared.
func (pl *planner) add(stage int, indices []ast.Index, formulas, extra []*ast.Expr, write func(f *function, all []*ast.Expr)) {
	renamed := func(list ...*ast.Expr) []*ast.Expr {
		list = slices.Clone(list)
		for i, e := range list {
			if len(indices) > 0 {
				list[i] = pl.at(e, indices[:1], []*ast.Expr{pl.index})
			}
		}
		return list
	}
	s := &step{formulas: renamed(pl.prepareAll(formulas...)...)}
	for _, index := range indices {
		all := renamed(index.Var, index.Low, index.High)
		s.indices = append(s.indices, ast.Index{Var: all[0], Low: all[1], High: all[2]})
	}
	extra = renamed(extra...)
	s.write = func(f *function, formulas []*ast.Expr) { write(f, slices.Concat(formulas, extra)) }
	pl.program[stage] = append(pl.program[stage], s)
}

// checkDefaults checks the arguments of the defaults that are derived in each call.
func (pl *planner) checkDefaults(general bool) {
	for _, p := range pl.paramsInOrder() {
		indices := p.decl.Indices
		switch {
		case !p.derived || p.kind() != distribution || len(p.shape.members) == 0:
		case pl.arithmetic == carefully:
			pl.add(conditionStage, nil, nil, nil, func(f *function, _ []*ast.Expr) {
				f.eachMember(p.shape, indices, func(member []*ast.Expr) {
					f.line("if err := m.Valid(%s); err != nil {\nreturn careful.Blame(%s, err)\n}",
						f.text(f.pool.Ref(p.decl, member...), distribution), f.memberName(p.decl.Name, member))
				})
			})
		case general:
			pl.checkDefault(indices, pl.pool.Ref(p.decl, variables(indices)...))
		default:
			for _, member := range p.shape.members {
				pl.checkDefault(nil, pl.pool.Ref(p.decl, pl.literals(member)...))
			}
		}
	}
}

func (pl *planner) checkDefault(indices []ast.Index, ref *ast.Expr) {
	valid := pl.formula(pl.surelyValid(pl.defaultOf(ref)))
	pl.add(conditionStage, indices, []*ast.Expr{valid}, []*ast.Expr{ref}, func(f *function, all []*ast.Expr) {
		if all[0].Op() != op.True {
			f.line("if %s == nil {\n%s}", f.field(all[1]), f.inner(func() { f.giveUpUnless(all[0], "") }))
		}
	})
}

func (pl *planner) formula(e *ast.Expr) *ast.Expr {
	formula, err := pl.deriver.Formula(e)
	check(err)
	return formula
}

func (pl *planner) checkLiteral(l literal) {
	if pl.arithmetic == quickly {
		pl.check(deriv.Check{Indices: l.indices, Expr: pl.formula(pl.surelyValid(l.expr))})
		return
	}
	pl.add(conditionStage, l.indices, nil, []*ast.Expr{l.expr}, refuseInvalid)
}

func refuseInvalid(f *function, all []*ast.Expr) {
	f.line("if err := m.Valid(%s); err != nil {\nreturn err\n}", f.text(all[0], distribution))
}

func (pl *planner) check(c deriv.Check) {
	stage, holds := conditionStage, c.Expr
	switch c.Kind {
	case deriv.Valid:
		if pl.arithmetic == carefully {
			pl.add(stage, c.Indices, []*ast.Expr{c.Expr}, nil, refuseInvalid)
			return
		}
		holds = pl.surelyValid(c.Expr)
	case deriv.TendsToOne:
		distance := pl.pool.Make(op.Abs, 0, pl.pool.Sub(c.Expr, pl.pool.Int(1)))
		stage, holds = momentStage, pl.pool.Make(op.LessEq, 0, distance, pl.pool.Div(pl.pool.Int(1), pl.pool.Int(1e9)))
	case deriv.NotNegative:
		stage, holds = momentStage, pl.pool.Make(op.LessEq, 0, pl.pool.Int(0), c.Expr)
	}
	if prepared := pl.prepare(holds); prepared.Op() == op.True || pl.checked[prepared] {
		return
	}
	pl.checked[pl.prepare(holds)] = len(c.Indices) == 0
	if pl.arithmetic == quickly {
		pl.add(stage, c.Indices, []*ast.Expr{holds}, nil, func(f *function, all []*ast.Expr) { f.giveUpUnless(all[0], c.Message) })
		return
	}
	if c.Kind == deriv.NotNegative {
		pl.add(stage, c.Indices, []*ast.Expr{c.Expr}, nil, func(f *function, all []*ast.Expr) {
			f.line("m.NotNegative(%s, %q, %q)", f.text(all[0], number), c.Details[0].Text, c.Message)
		})
		return
	}
	formulas, details := []*ast.Expr{holds}, c.Details
	if c.Kind != deriv.Holds {
		for _, index := range c.Indices {
			details = append([]ast.Query{{Text: index.Var.Text(), Expr: index.Var}}, details...)
		}
	}
	for _, detail := range details {
		formulas = append(formulas, detail.Expr)
	}
	pl.add(stage, c.Indices, formulas, nil, func(f *function, all []*ast.Expr) {
		f.refuseUnless(all[0], c, details, all[1:])
	})
}

// giveUpUnless leaves a failed check to the careful code, which explains it.
func (f *function) giveUpUnless(holds *ast.Expr, message string) {
	if holds.Op() == op.And {
		f.giveUpUnless(holds.Args()[0], message)
		f.giveUpUnless(holds.Args()[1], message)
		return
	}
	if message != "" {
		message = " // " + clipped(message)
	}
	if holds.Op() != op.True {
		f.line("if %s {\nreturn false%s\n}", not(f.surely(holds)).text, message)
	}
}

func (f *function) refuseUnless(holds *ast.Expr, c deriv.Check, details []ast.Query, values []*ast.Expr) {
	cause := "dist.ErrInvalid"
	if c.Unstable {
		cause = "dist.ErrUnstable"
	}
	failed := not(f.whole(holds, condition, "")).text
	f.line("if %s {\n%s}", failed, f.inner(func() {
		var notes string
		for i, detail := range details {
			if isConditional(detail.Expr) {
				notes += fmt.Sprintf(",\ncareful.Remark(%q, %s)", detail.Text, f.text(values[i], condition))
			} else {
				notes += fmt.Sprintf(",\ncareful.Detail(%q, %s)", detail.Text, f.text(values[i], number))
			}
		}
		f.line("return m.Refuse(%s, %s%s)", cause, strconv.Quote(c.Message), notes)
	}))
}

// know hands the transforms the moments that they use.
func (pl *planner) know(r result) {
	pl.add(momentStage, r.indices, r.formulas, r.member, func(f *function, all []*ast.Expr) {
		moments, member := all[:len(r.formulas)], all[len(r.formulas):]
		f.line("m.Know(%s, %s)", f.memberName(r.decl.Name, member), f.parts(moments, number))
	})
}

func (pl *planner) report(r result) {
	o, count := r.output, len(r.formulas)
	moving := pl.movingDefaults(o.Expr)
	extra := append(slices.Clone(r.member), pl.at(o.Expr, o.Indices, r.member))
	pl.add(resultStage, r.indices, r.formulas, extra, func(f *function, all []*ast.Expr) {
		formulas, member, written := all[:count], all[count:len(all)-1], all[len(all)-1]
		target := "r." + o.field + f.element(o.shape, member)
		switch {
		case o.isDistribution && f.arithmetic == quickly:
			f.reportSummary(target, formulas)
		case o.isDistribution:
			f.line("%s = m.summary(%s, %s, %s)", target, f.memberName(o.Text, member), f.part(formulas[count-1], number).text, f.parts(formulas[:count-1], number))
		case f.arithmetic == quickly:
			if moving != nil {
				f.line("if %s {\nreturn false\n}", f.anySet(moving))
			}
			f.line("%s = %s", target, f.text(formulas[0], number))
		default:
			f.reportNumber(target, f.memberName(o.Text, member), formulas[0], written, moving)
		}
	})
}

func (f *function) reportSummary(target string, formulas []*ast.Expr) {
	moments := formulas[:len(formulas)-1]
	places := make([]string, len(moments))
	for i := range moments {
		places[i] = fmt.Sprintf("%s.Moments[%d]", target, i)
	}
	f.line("%s = %s", strings.Join(places, ", "), f.parts(moments, number))
	f.line("%[1]s.Mean, %[1]s.Variance = %s", target, f.parts([]*ast.Expr{moments[0], formulas[len(moments)]}, number))
}

// reportNumber computes the output as it is written if the caller has set a
// param that its formula takes to be derived.
func (f *function) reportNumber(target, name string, formula, written *ast.Expr, moving []*param) {
	assign := func(e *ast.Expr) {
		f.line("%s = m.Result(%s, %s)", target, name, f.standingFor(written, f.whole(e, number, "")).text)
	}
	if moving == nil {
		assign(formula)
		return
	}
	f.line("if %s {\n%s} else {\n%s}", f.anySet(moving), f.inner(func() { assign(written) }), f.inner(func() { assign(formula) }))
}

func (f *function) anySet(params []*param) string {
	var tests []string
	for _, p := range params {
		for _, member := range p.shape.members {
			tests = append(tests, f.field(f.pool.Ref(p.decl, f.literals(member)...))+" != nil")
		}
	}
	if tests == nil {
		return "false"
	}
	return strings.Join(tests, " ||\n")
}

func (f *function) step(s *step) { f.loops(s.indices, func() { s.write(f, s.formulas) }) }

// endOfChecks is where the careful code ends if it was only asked to check.
func (f *function) endOfChecks() {
	if f.arithmetic != carefully {
		return
	}
	if f.options.Queue != nil {
		f.line("if _, err := m.queue(); err != nil {\nreturn err\n}")
	}
	f.line("if r == nil {\nreturn m.Err()\n}")
}
