package gosource

import (
	"math"
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
)

// An array is a value for each class, or a single value that loops need.
type array struct {
	decl   *ast.Decl // what refers to it in prepared formulas
	label  *ast.Expr
	body   *ast.Expr // in terms of generator.index
	single bool

	// defined is the members that have a formula. Outside it a running sum is 0,
	// and any other array does not exist.
	defined   span
	zeroElse  bool
	stored    span // the members that are read
	computed  span // those of them that are defined
	needs     []dependence
	reads     []access
	readers   []reader
	site      *site
	order     int  // among all arrays, as they are computed
	temporary bool // it is needed only while its own member is at hand
	name      string
}

// A span is the whole numbers from low to high.
type span struct{ low, high int }

var (
	noSpan    = span{math.MaxInt, math.MinInt}
	wholeSpan = span{math.MinInt, math.MaxInt}
)

func (s span) empty() bool      { return s.low > s.high }
func (s span) has(i int) bool   { return s.low <= i && i <= s.high }
func (s span) with(i int) span  { return s.join(span{i, i}) }
func (s span) join(t span) span { return span{min(s.low, t.low), max(s.high, t.high)} }

// loops holds the arrays of a program.
type loops struct {
	arrays   map[*ast.Decl]*array
	inOrder  []*array
	byBody   map[*ast.Expr]*array
	derived  map[*ast.Decl]*array
	aliasing map[*ast.Decl]bool // the families that are being replaced by what they stand for
	opening  int                // how many members of families with several indices are being written out
}

func newLoops() *loops {
	return &loops{
		arrays: map[*ast.Decl]*array{}, byBody: map[*ast.Expr]*array{},
		derived: map[*ast.Decl]*array{}, aliasing: map[*ast.Decl]bool{},
	}
}

func (p *preparer) newArray(label *ast.Expr) *array {
	l := p.loops
	a := &array{decl: &ast.Decl{Kind: op.Derived}, label: p.inModelTerms(label), defined: wholeSpan, stored: noSpan, computed: noSpan}
	l.arrays[a.decl], l.inOrder = a, append(l.inOrder, a)
	return a
}

// shared returns e with the index that all arrays share in place of a variable.
func (p *preparer) shared(e, variable *ast.Expr) *ast.Expr {
	return p.pool.Substitute(e, map[*ast.Expr]*ast.Expr{variable: p.index})
}

func (p *preparer) shown(label, variable *ast.Expr) *ast.Expr {
	return p.pool.Substitute(label, map[*ast.Expr]*ast.Expr{variable: p.pool.Var("k")})
}

// inModelTerms replaces the derived families within a label by their own labels.
func (g *generator) inModelTerms(label *ast.Expr) *ast.Expr {
	switch decl := label.Decl(); {
	case label.Op() == op.Named:
		return g.inModelTerms(label.Args()[1])
	case decl != nil && decl.Kind == op.Derived:
		return g.inModelTerms(g.at(decl.Label, decl.Indices, label.Args()))
	}
	if g.plainLabels[label] == nil {
		g.plainLabels[label] = g.pool.Map(label, g.inModelTerms)
	}
	return g.plainLabels[label]
}

// arrayFor returns a reference to an array for a prepared formula, or nil if it
// depends on more than one index.
func (p *preparer) arrayFor(formula, label *ast.Expr) *ast.Expr {
	free := formula.Free()
	if len(free) > 1 || len(free) == 1 && p.draws[free[0]] {
		return nil
	}
	if len(free) == 1 {
		formula, label = p.shared(formula, free[0]), p.shown(label, free[0])
	}
	a := p.loops.byBody[formula]
	if a == nil {
		a = p.newArray(label)
		a.body, a.single, p.loops.byBody[formula] = formula, len(free) == 0, a
	}
	return p.pool.Ref(a.decl, free...)
}

// deepestOpening stops a family with several indices that is defined by its own members.
const deepestOpening = 200

// derivedMember prepares a reference to a recurrence. One with several indices
// is written out where it is used, since its array would be large.
func (p *preparer) derivedMember(ref *ast.Expr) *ast.Expr {
	decl, l := ref.Decl(), p.loops
	if l.arrays[decl] != nil {
		return ref
	}
	if decl.Body == nil || l.opening > deepestOpening {
		check(errNoLoops)
	}
	if len(decl.Indices) != 1 {
		l.opening++
		defer func() { l.opening-- }()
		return p.labelled(p.prepare(p.at(decl.Body, decl.Indices, ref.Args())), p.at(decl.Label, decl.Indices, ref.Args()))
	}
	if isAlias(decl.Body) && !l.aliasing[decl] {
		l.aliasing[decl] = true
		defer delete(l.aliasing, decl)
		return p.prepare(p.at(decl.Body, decl.Indices, ref.Args()))
	}
	a := l.derived[decl]
	if a == nil {
		index := decl.Indices[0]
		a = p.newArray(p.shown(decl.Label, index.Var))
		a.defined, l.derived[decl] = span{p.constantInt(index.Low), p.constantInt(index.High)}, a
		a.body = p.shared(p.prepare(decl.Body), index.Var)
	}
	return p.pool.Ref(a.decl, ref.Args()...)
}

// isAlias reports whether a formula becomes a member of another array, or a multiple of one.
func isAlias(e *ast.Expr) bool {
	switch args := e.Args(); e.Op() {
	case op.Named:
		return isAlias(args[0])
	case op.Mul:
		return len(args) == 2 && args[0].Op() == op.Num && isAlias(args[1])
	case op.Sum:
		return len(args[3].Free()) == 1
	}
	return e.Op() == op.Ref || e.Op() == op.Num
}

// total turns a prepared sum or product with one fixed end into a running one,
// so that n of them cost no more than one.
func (p *preparer) total(e, label *ast.Expr) *ast.Expr {
	if e.Op() != op.Sum && e.Op() != op.Prod {
		return e
	}
	variable, low, high, term := e.Args()[0], e.Args()[1], e.Args()[2], e.Args()[3]
	over := func(term *ast.Expr) *ast.Expr {
		return p.total(p.pool.Make(e.Op(), e.N(), variable, low, high, term), label)
	}
	alone := func(term *ast.Expr) bool {
		return !slices.ContainsFunc(term.Free(), func(v *ast.Expr) bool { return v != variable })
	}
	fixed := func(factor *ast.Expr) bool { return !factor.Uses(variable) }
	switch {
	case alone(term) && low.Op() == op.Num:
		return p.pool.Ref(p.running(e, label, low, -1).decl, high)
	case alone(term) && high.Op() == op.Num:
		return p.pool.Ref(p.running(e, label, high, 1).decl, low)
	case alone(term) || e.Op() == op.Prod:
	case term.Op() == op.Add:
		label = p.pool.Var("part")
		return p.pool.Map(term, over)
	case term.Op() == op.Mul && slices.ContainsFunc(term.Args(), fixed):
		varying := p.pool.Mul(slices.DeleteFunc(slices.Clone(term.Args()), fixed)...)
		label = p.pool.Var("part")
		return p.pool.Mul(p.pool.Div(term, varying), over(varying))
	}
	return p.labelled(e, label)
}

// running returns the array whose member k is the total from a fixed end to k.
// The step leads from k towards that end.
func (p *preparer) running(e, label, end *ast.Expr, step int) *array {
	term := p.shared(e.Args()[3], e.Args()[0])
	key := p.pool.Make(op.List, int(e.Op()), term, end, p.pool.Int(step))
	if a := p.loops.byBody[key]; a != nil {
		return a
	}
	a := p.newArray(label)
	p.loops.byBody[key] = a
	ends, beyond := []*ast.Expr{end, p.pool.Var("k")}, p.pool.Make(op.Less, 0, p.index, end)
	defined := span{p.constantInt(end), math.MaxInt}
	if step > 0 {
		slices.Reverse(ends)
		beyond, defined = p.pool.Make(op.Less, 0, end, p.index), span{math.MinInt, defined.low}
	}
	if a.label.Op() == e.Op() {
		i := p.pool.Var("i")
		a.label = p.pool.Make(e.Op(), 0, i, ends[0], ends[1], p.pool.Substitute(a.label.Args()[3], map[*ast.Expr]*ast.Expr{a.label.Args()[0]: i}))
	}
	before := p.pool.Ref(a.decl, p.pool.Add(p.index, p.pool.Int(step)))
	if e.Op() == op.Sum {
		a.body, a.defined, a.zeroElse = p.pool.Add(before, term), defined, true
	} else {
		a.body = p.pool.Make(op.If, 0, beyond, p.pool.Int(1), p.pool.Mul(before, term))
	}
	return a
}

// arrayElement translates a reference to an array.
func (f *function) arrayElement(ref *ast.Expr) code {
	a := f.arrays[ref.Decl()]
	if a.single || a.temporary || a.stored.empty() {
		// A value that is at hand has a name already, so this is in a branch that no member takes.
		return f.fromFloat(operand("math.NaN()"))
	}
	return operand(a.name + f.element(a.shape(), ref.Args()))
}

func (a *array) shape() shape {
	first := min(a.stored.low, 1)
	return shape{dimensions: []dimension{{first: first, size: a.stored.high - first + 1}}}
}
