package gosource

import (
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/deriv"
	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/family"
	"github.com/lst-compiler/lstc/internal/op"
)

// A derivation holds all the formulas that a package needs.
type derivation struct {
	deriver *deriv.Deriver
	general bool
	checks  []deriv.Check
	written []literal // distributions whose checks a general deriver leaves out
	known   []result  // moments that the transforms use
	results []result
}

// A result is the formulas for one member of a family, or for all of them.
type result struct {
	output   *output   // what it is reported as, or
	decl     *ast.Decl // whose moments these are
	indices  []ast.Index
	member   []*ast.Expr
	formulas []*ast.Expr // a number; or moments and then, of an output, the variance
}

func (g *generator) derive(d *deriv.Deriver, general bool) *derivation {
	dn := &derivation{deriver: d, general: general}
	g.takeChecks(dn) // the consts alone may be at fault, and then nothing else need exist
	for _, o := range g.outputs {
		dn.results = append(dn.results, g.results(dn, result{output: o}, o.Indices, o.shape.members, g.measures(o))...)
	}
	for _, need := range g.momentsInTransforms() {
		ref := g.pool.Ref(need.decl, variables(need.decl.Indices)...)
		members := g.shapeOf(need.decl.Name, need.decl.Indices, need.decl.Pos).members
		dn.known = append(dn.known, g.results(dn, result{decl: need.decl}, need.decl.Indices, members, g.moments(ref, need.order))...)
	}
	g.takeChecks(dn)
	if general {
		dn.written = g.indexedLiterals()
	}
	return dn
}

func (g *generator) takeChecks(dn *derivation) {
	checks, err := dn.deriver.Checks()
	check(err)
	for _, c := range checks {
		if c.Expr.Op() == op.False {
			check(diag.Errorf(c.Pos, "%s", c.Message).WithHint("This is so for all values of the parameters."))
		}
	}
	dn.checks = checks
}

func (g *generator) moments(d *ast.Expr, order int) []*ast.Expr {
	moments := make([]*ast.Expr, order)
	for i := range moments {
		moments[i] = g.pool.Make(op.Moment, 0, d, g.pool.Int(i+1))
	}
	return moments
}

func (g *generator) measures(o *output) []*ast.Expr {
	if !o.isDistribution {
		return []*ast.Expr{o.Expr}
	}
	return append(g.moments(o.Expr, g.options.Moments), g.pool.Make(op.Variance, 0, o.Expr))
}

// results derives measures for each member of a family, or once for all.
func (g *generator) results(dn *derivation, r result, indices []ast.Index, members [][]int, measures []*ast.Expr) (results []result) {
	add := func(member []*ast.Expr) {
		r.member, r.formulas = member, nil
		for _, measure := range measures {
			formula, err := dn.deriver.Formula(g.at(measure, indices, member))
			check(err)
			r.formulas = append(r.formulas, formula)
		}
		results = append(results, r)
	}
	if dn.general && len(members) > 0 {
		r.indices = indices
		add(variables(indices))
		return results
	}
	for _, member := range members {
		add(g.literals(member))
	}
	return results
}

// A need is the highest moment of a dist or a count that some definition uses.
type need struct {
	decl  *ast.Decl
	order int
}

// momentsInTransforms finds the moments that the model's own definitions use,
// as the wait uses the load. Formulas give them better than the transforms can.
func (g *generator) momentsInTransforms() (needs []need) {
	isBuilt := func(d *ast.Decl) bool { return d.Kind != op.Dist && d.Kind != op.Count || len(d.Args) == 0 }
	note := func(d *ast.Expr, order int) {
		walk(d, isBuilt, func(e *ast.Expr) {
			if decl := e.Decl(); decl != nil && !isBuilt(decl) {
				at := slices.IndexFunc(needs, func(n need) bool { return n.decl == decl })
				if at < 0 {
					at, needs = len(needs), append(needs, need{decl: decl})
				}
				needs[at].order = max(needs[at].order, order)
			}
		})
	}
	var roots []*ast.Expr
	for _, o := range g.outputs {
		if o.isDistribution || g.movingDefaults(o.Expr) != nil {
			roots = append(roots, o.Expr)
			continue
		}
		walk(o.Expr, everyDecl, func(e *ast.Expr) {
			if isMeasure(e) && e.Op() != op.Moment && e.Op() != op.Variance && e.Op() != op.Diff && e.Op() != op.Expect {
				roots = append(roots, e.Args()[0])
			}
		})
	}
	for _, p := range g.paramsInOrder() {
		if p.derived {
			roots = append(roots, p.decl.Body)
		}
	}
	walk(g.pool.Make(op.List, 0, roots...), everyDecl, func(e *ast.Expr) {
		switch e.Op() {
		case op.Moment:
			if order, ok := e.Args()[1].Int(); ok && order > 0 {
				note(e.Args()[0], order)
			}
		case op.Variance:
			note(e.Args()[0], 2)
		}
	})
	return needs
}

// movingDefaults returns the params that a derivative within e follows through
// their defaults. Its formula holds only while the caller leaves them nil.
func (g *generator) movingDefaults(e *ast.Expr) (moving []*param) {
	walk(e, everyDecl, func(e *ast.Expr) {
		if e.Op() != op.Diff {
			return
		}
		isVaried := func(part *ast.Expr) bool { return part.Decl() == e.Args()[1].Decl() }
		for _, p := range g.paramsInOrder() {
			if p.derived && !slices.Contains(moving, p) && contains(p.decl.Body, everyDecl, isVaried) {
				moving = append(moving, p)
			}
		}
	})
	return moving
}

// A literal is a distribution that is written out for each value of some indices.
type literal struct {
	indices []ast.Index
	expr    *ast.Expr
}

// indexedLiterals finds the distributions whose arguments depend on an index.
func (g *generator) indexedLiterals() []literal {
	s := literalSearch{generator: g}
	for _, decl := range g.model.Decls {
		if !isParam(decl) && decl.Body != nil && (g.model.Queue == nil || decl.Pos != g.model.Queue.Pos) {
			s.search(decl.Body, decl.Indices, nil)
		}
	}
	for _, o := range g.outputs {
		s.search(o.Expr, o.Indices, nil)
	}
	for _, r := range g.model.Requires {
		if g.model.Queue == nil || r.Pos != g.model.Queue.Pos {
			s.search(r.Condition, r.Indices, nil)
		}
	}
	if q := g.model.Queue; q != nil {
		s.program(q.Program, []ast.Index{q.Index})
	}
	return s.found
}

type literalSearch struct {
	*generator
	found []literal
}

func (s *literalSearch) program(statements []ast.Statement, indices []ast.Index) {
	q := s.model.Queue
	for _, st := range statements {
		if st.Work != nil {
			s.search(st.Work, indices, nil)
		}
		inner := indices
		if st.By != nil {
			rank := q.Index.Var
			if q.Resist != nil {
				rank = q.Resist
			}
			inner = append(slices.Clip(indices), ast.Index{Var: st.By, Low: q.Index.Low, High: s.pool.Add(rank, s.pool.Int(-1))})
		}
		s.program(st.Handler, inner)
	}
}

func (s *literalSearch) search(e *ast.Expr, indices []ast.Index, guard *ast.Expr) {
	args := e.Args()
	under := func(test *ast.Expr) *ast.Expr {
		if guard == nil {
			return test
		}
		return s.pool.Make(op.And, 0, guard, test)
	}
	switch o := e.Op(); {
	case (o == op.Family || o == op.Scale || o == op.Mix) && len(e.Free()) > 0:
		if guard != nil {
			e = s.pool.Make(op.If, 0, guard, e, s.pool.Make(op.Family, int(family.Det), s.pool.Int(0)))
		}
		if slices.ContainsFunc(e.Free(), func(v *ast.Expr) bool { return !slices.Contains(variables(indices), v) }) {
			check(errNoLoops) // it depends on a function's argument, so each call needs its own check
		}
		s.found = append(s.found, literal{indices, e})
	case o == op.If:
		s.search(args[0], indices, guard)
		s.search(args[1], indices, under(args[0]))
		s.search(args[2], indices, under(s.pool.Make(op.Not, 0, args[0])))
	case o == op.Sum || o == op.Prod || o == op.Each:
		s.search(args[3], append(slices.Clip(indices), ast.Index{Var: args[0], Low: args[1], High: args[2]}), guard)
	default:
		for _, a := range args {
			s.search(a, indices, guard)
		}
	}
}
