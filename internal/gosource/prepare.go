package gosource

import (
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/deriv"
	"github.com/lst-compiler/lstc/internal/op"
)

// Kinds of node that only prepared formulas have.
const (
	opLabelled = op.Named + 1 + iota // (formula); N is the place of its label in generator.labels
	opUnset                          // (Ref to a param) holds if the caller left it nil
	opValid                          // (distribution) holds if its arguments are in range
)

// A preparer rewrites formulas into what one kind of function can compute. It
// puts in the values of consts and, for a program with loops, makes an array of
// each value that depends on one index.
type preparer struct {
	*generator
	arithmetic arithmetic
	deriver    *deriv.Deriver
	loops      *loops // or nil
	done       map[*ast.Expr]*ast.Expr
	draws      map[*ast.Expr]bool // the variables that stand for a draw, not an index
}

func (g *generator) newPreparer(a arithmetic, d *deriv.Deriver) *preparer {
	return &preparer{generator: g, arithmetic: a, deriver: d, done: map[*ast.Expr]*ast.Expr{}, draws: map[*ast.Expr]bool{}}
}

func (p *preparer) prepare(e *ast.Expr) *ast.Expr {
	prepared := p.done[e]
	if prepared == nil {
		prepared = p.rewrite(e)
		p.done[e] = prepared
	}
	return prepared
}

// derive returns the prepared formula of a parsed expression.
func (p *preparer) derive(e *ast.Expr) *ast.Expr {
	formula, err := p.deriver.Formula(e)
	check(err)
	return p.prepare(formula)
}

func (p *preparer) rewrite(e *ast.Expr) *ast.Expr {
	args := e.Args()
	switch e.Op() {
	case op.Named:
		if losesDigits(args[1]) {
			return p.prepare(args[1])
		}
		return p.labelled(p.prepare(args[0]), args[1])
	case op.Ref:
		return p.reference(p.pool.Map(e, p.prepare))
	case op.If:
		switch test := p.prepare(args[0]); test.Op() {
		case op.True:
			return p.prepare(args[1])
		case op.False:
			return p.prepare(args[2])
		}
	case op.And, op.Or:
		if first := p.prepare(args[0]); first.Op() == op.False && e.Op() == op.And || first.Op() == op.True && e.Op() == op.Or {
			return first
		}
	case op.Sum, op.Prod:
		if p.loops != nil {
			return p.total(p.pool.Map(e, p.prepare), e)
		}
	case op.Mul:
		return p.withFewerSigns(p.pool.Map(e, p.prepare))
	case op.Expect:
		p.draws[args[0]] = true
	case op.Diff:
		if p.loops != nil {
			check(errNoLoops) // the arrays would not move with the param
		}
		return p.labelled(p.pool.Make(op.Diff, 0, p.prepare(args[0]), args[1]), e)
	}
	if isMeasure(e) {
		return p.labelled(p.leaf(e), e)
	}
	return p.pool.Map(e, p.prepare)
}

// losesDigits reports whether a label stands for a transform away from its
// origin. Its formula may be near 0/0, as W(1e-12) is, which only a graph can take.
func losesDigits(label *ast.Expr) bool {
	if label.Op() != op.Transform && label.Op() != op.Call {
		return false
	}
	decl := label.Args()[0].Decl()
	if decl == nil || len(decl.Args) == 0 || decl.Kind != op.Dist && decl.Kind != op.Count {
		return false
	}
	return !isMoment(label)
}

// labelled returns a formula under a label, unless it is shorter than any name.
func (p *preparer) labelled(formula, label *ast.Expr) *ast.Expr {
	if isAtom(formula) && formula.Op() != op.Inf || isCondition(formula) || p.arithmetic == plainly {
		return formula
	}
	if p.loops != nil {
		if ref := p.arrayFor(formula, label); ref != nil {
			return ref
		}
	}
	p.labels = append(p.labels, p.inModelTerms(label))
	return p.pool.Make(opLabelled, len(p.labels)-1, formula)
}

func (p *preparer) reference(ref *ast.Expr) *ast.Expr {
	decl := ref.Decl()
	switch {
	case decl.Kind == op.Const && len(ref.Free()) == 0:
		value, err := p.expanded.Formula(ref)
		check(err)
		return value
	case decl.Kind == op.Derived:
		return p.derivedMember(ref)
	case decl.Kind == op.Param && p.arithmetic == quickly && p.params[decl].derived:
		return p.labelled(p.ifUnset(ref, p.derive(p.defaultOf(ref)), ref), ref)
	case decl.Kind == op.RandomParam && p.arithmetic == quickly && p.params[decl].derived:
		check(errNeedsModel) // within a larger distribution, since leaf takes the others
	}
	return ref
}

func (p *preparer) defaultOf(ref *ast.Expr) *ast.Expr {
	return p.at(ref.Decl().Body, ref.Decl().Indices, ref.Args())
}

func (p *preparer) ifUnset(ref, then, otherwise *ast.Expr) *ast.Expr {
	return p.pool.Make(op.If, 0, p.pool.Make(opUnset, 0, ref), then, otherwise)
}

// leaf prepares a measure. The quick code takes that of a derived default from
// its formula, since making the distribution would allocate.
func (p *preparer) leaf(e *ast.Expr) *ast.Expr {
	d, rest := e.Args()[0], e.Args()[1:]
	if own := p.params[d.Decl()]; p.arithmetic != quickly || own == nil || !own.derived {
		return p.pool.Map(e, p.prepare)
	}
	of := func(d *ast.Expr, rest []*ast.Expr) *ast.Expr {
		return p.pool.Make(e.Op(), e.N(), slices.Concat([]*ast.Expr{d}, rest)...)
	}
	ref := p.pool.Map(d, p.prepare)
	return p.ifUnset(ref, p.derive(of(p.defaultOf(d), rest)), of(ref, p.prepareAll(rest...)))
}

func (p *preparer) prepareAll(list ...*ast.Expr) []*ast.Expr {
	prepared := make([]*ast.Expr, len(list))
	for i, e := range list {
		prepared[i] = p.prepare(e)
	}
	return prepared
}
