package deriv

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
	"github.com/lst-compiler/lstc/internal/uses"
)

// ErrNotGeneral is wrapped by the error for a formula that exists for each
// member of a family, but not for all at once.
var ErrNotGeneral = errors.New("no formula for a general index")

// General returns a deriver that keeps the sizes of families as symbols, and
// sums as sums. A coefficient of a family is then a reference to a derived
// family, whose body may use its other members: a recurrence.
func General(m *ast.Model) *Deriver {
	d := New(m)
	d.general = &general{Deriver: d, open: openConstants(m)}
	d.forget()
	return d
}

// general is the state of a deriver for general indices.
//
// Each family is derived once, for a canonical member with indices of its own.
// A use of just that member is expanded in place, so a fixed point within one
// member is solved as usual. A use of any other member only refers to the derived
// family, whose body is completed later. Zeros are decided, and in the end every
// body is verified, in probes: ordinary derivers for small sizes.
type general struct {
	*Deriver
	open map[*ast.Decl]bool // the consts that stay symbols

	probes   []*probe
	families map[familyKey]*derived
	ofDecl   map[*ast.Decl]*derived
	queue    []*derived // not yet completed
}

// A familyKey names coefficient order of a declaration at a point, which is nil for a plain let.
type familyKey struct {
	decl      *ast.Decl
	point     *ast.Expr
	order     int
	transform bool
}

// A derived is a family of formulas.
type derived struct {
	decl *ast.Decl
	body func(member *ast.Expr) *ast.Expr
	of   *ast.Decl
}

// inlineDepth is how deep a function is written out in place before it counts as recursive.
const inlineDepth = 8

func (g *general) forget() {
	g.probes, g.queue = nil, nil
	g.families, g.ofDecl = map[familyKey]*derived{}, map[*ast.Decl]*derived{}
}

func (g *general) refuse(format string, args ...any) {
	g.fail(g.errorf("there is no formula for a general index: %s", fmt.Sprintf(format, args...)).Wrapping(ErrNotGeneral).
		WithHint("Ask for one member, with a number as the index, or for all, with no index."))
}

// openConstants returns the consts that give the size of a family, and the
// families of consts that are given by a list.
func openConstants(m *ast.Model) map[*ast.Decl]bool {
	open := map[*ast.Decl]bool{}
	var visit func(e *ast.Expr)
	visit = func(e *ast.Expr) {
		if decl := e.Decl(); decl != nil && decl.Kind == op.Const && decl.Body != nil && decl.Pinned == nil {
			if decl.Body.Op() == op.Num {
				open[decl] = true
			}
			visit(decl.Body)
		}
		for _, a := range e.Args() {
			visit(a)
		}
	}
	for _, decl := range m.Decls {
		for _, index := range decl.Indices {
			visit(index.High)
		}
		if decl.Kind == op.Const && len(decl.Indices) > 0 && hasList(decl.Body) {
			open[decl] = true
		}
	}
	return open
}

// index returns a variable that no model can write.
func (g *general) index(i int) *ast.Expr { return g.pool.Var("k'" + strconv.Itoa(i)) }

func (g *general) canonical(decl *ast.Decl) *ast.Expr {
	indices := make([]*ast.Expr, len(decl.Indices))
	for i := range indices {
		indices[i] = g.index(i)
	}
	return g.pool.Ref(decl, indices...)
}

// published gives the canonical indices in e a family's own names.
func (g *general) published(e *ast.Expr, indices []ast.Index) *ast.Expr {
	values := map[*ast.Expr]*ast.Expr{}
	for i, index := range indices {
		values[g.index(i)] = index.Var
	}
	return g.pool.Substitute(e, values)
}

// family returns the derived family for a key, with a label for its canonical member.
func (g *general) family(key familyKey, label *ast.Expr, body func(member *ast.Expr) *ast.Expr) *ast.Decl {
	if f := g.families[key]; f != nil {
		return f.decl
	}
	of := key.decl
	f := &derived{of: of, body: body, decl: &ast.Decl{
		Kind: op.Derived, Name: of.Name + "_" + strconv.Itoa(len(g.families)+1), Indices: of.Indices,
		Label: g.published(label, of.Indices), Pos: of.Pos,
	}}
	if key.point == nil {
		f.decl.Name, f.decl.Comment, f.decl.Symbol = of.Name, of.Comment, of.Symbol
	}
	g.families[key], g.ofDecl[f.decl] = f, f
	return f.decl
}

// let returns a member of a family of lets.
func (g *general) let(ref *ast.Expr) *ast.Expr {
	decl := g.family(familyKey{decl: ref.Decl()}, g.canonical(ref.Decl()), func(member *ast.Expr) *ast.Expr {
		return g.value(g.body(member))
	})
	return g.pool.Ref(decl, ref.Args()...)
}

func (g *general) definedAt(ref, point *ast.Expr) *series {
	return g.coefficients(ref, point, false, func(member *ast.Expr) *series { return g.expandBody(member, point) })
}

func (g *general) builtAt(ref, point *ast.Expr) *series {
	return g.coefficients(ref, point, true, func(member *ast.Expr) *series {
		return within(g.Deriver, member, func(body *ast.Expr) *series { return g.around(body, point) })
	})
}

// coefficients returns the series of a member whose indices are not all numbers.
func (g *general) coefficients(ref, point *ast.Expr, transform bool, expand func(member *ast.Expr) *series) *series {
	of := ref.Decl()
	own := g.canonical(of)
	if len(point.Free()) > 0 { // the point moves with an index, so no one family serves all uses
		if m := g.memberOf(g.pool.Ref(of)); m.depth > 0 || g.usesItself(of) {
			g.refuse("%s is recursive, and is used at a point that depends on an index", of.Name)
		}
		return expand(ref)
	}
	inPlace := func(member *ast.Expr) *series {
		key := pointed{member, g.pool.Make(op.List, 1, point)}
		if g.expansions[key] == nil {
			f := expand(member)
			if member == own {
				f.name = nil // the family names it
			}
			g.expansions[key] = f
		}
		return g.expansions[key]
	}
	if ref == own && inPlace(own).pole > 0 {
		return inPlace(own)
	}
	f := stream(func(j int) *ast.Expr {
		if ref == own {
			if c := g.at(inPlace(own), j); hasUnknown(c) || isSimple(c) {
				return c
			}
		}
		return g.coefficient(ref, point, j, transform, inPlace)
	})
	f.name = func(j int, c *ast.Expr) *ast.Expr {
		if !isSimple(c) {
			c = g.coefficient(ref, point, j, transform, inPlace)
		}
		if ref == own && j > 0 && of.Kind == op.Dist && point == g.zero && isDefined(ref) {
			g.requireNotNegative(of, g.pool.Make(op.Moment, 0, ref, g.pool.Int(j)), c)
		}
		return c
	}
	return f
}

func (g *general) coefficient(ref, point *ast.Expr, j int, transform bool, inPlace func(*ast.Expr) *series) *ast.Expr {
	label, sign := g.labelAt(g.canonical(ref.Decl()), point, j)
	if transform {
		label, sign = g.transformLabel(g.canonical(ref.Decl()), point, j)
	}
	decl := g.family(familyKey{ref.Decl(), point, j, transform}, label, func(member *ast.Expr) *ast.Expr {
		if inPlace(member).pole > 0 {
			g.refuse("%s is infinite where it is expanded", ref.Decl().Name)
		}
		return g.signed(sign, g.at(inPlace(member), j))
	})
	return g.signed(sign, g.pool.Ref(decl, ref.Args()...))
}

// isSimple reports whether a formula is no longer than a name for it would be.
func isSimple(e *ast.Expr) bool {
	switch args := e.Args(); e.Op() {
	case op.Mul:
		return len(args) == 2 && args[0].Op() == op.Num && isSimple(args[1])
	case op.Pow:
		return args[1].Op() == op.Num && isSimple(args[0])
	case op.Add:
		return len(args) == 2 && args[0].Op() == op.Num && isSimple(args[1])
	case op.Sum:
		return args[3].Op() == op.Ref
	}
	return isAtom(e) || e.Op() == op.Named
}

// usesItself reports whether a declaration's body leads back to it.
func (g *general) usesItself(decl *ast.Decl) bool {
	for e := range uses.Under(decl.Body) {
		if e.Decl() == decl {
			return true
		}
	}
	return false
}

// total returns a sum or product over a range that is not fixed.
func (g *general) total(e *ast.Expr) *ast.Expr { return g.over(e, g.value(e.Args()[3])) }

// over returns the sum or product of a formula over the range of e.
func (g *general) over(e, term *ast.Expr) *ast.Expr {
	args := e.Args()
	low, high := g.value(args[1]), g.value(args[2])
	if e.Op() == op.Sum && term.Op() == op.Mul && term.Args()[0].Op() == op.Num {
		return g.pool.Mul(term.Args()[0], g.over(e, g.pool.Mul(term.Args()[1:]...)))
	}
	if n, ok := g.value(g.pool.Sub(high, low)).Int(); ok && n < 0 {
		low, high = g.one, g.zero
	}
	return g.pool.Make(e.Op(), e.N(), args[0], low, high, term)
}

func (g *general) running(e *ast.Expr) *series {
	term := g.expand(e.Args()[3])
	if e.Op() == op.Sum {
		return g.termwise(term, func(c *ast.Expr) *ast.Expr { return g.over(e, c) })
	}
	args := e.Args() // a product is the exponential of a sum
	logs := g.pool.Make(op.Sum, e.N(), args[0], args[1], args[2], g.pool.Make(op.Log, 0, args[3]))
	return g.expand(g.pool.Make(op.Exp, 0, logs))
}

// prime makes known the names that formulas should keep: each family of
// params, or of lets that the requirements use, and its running sums.
func (g *general) prime() {
	g.requirements()
	g.checks()
	k, i := g.index(0), g.pool.Var("i")
	for _, decl := range g.model.Decls {
		own := g.canonical(decl)
		if len(decl.Indices) != 1 || len(decl.Args) > 0 || decl.Kind != op.Let && decl.Kind != op.Param {
			continue
		}
		if decl.Kind == op.Let {
			if g.families[familyKey{decl: decl}] == nil {
				continue
			}
			g.names.prefer(g.value(own))
		}
		index := decl.Indices[0]
		for _, high := range []*ast.Expr{g.pool.Sub(k, g.one), k, index.High} {
			g.names.prefer(g.value(g.pool.Make(op.Sum, 0, i, index.Low, high, g.pool.Ref(decl, i))))
		}
	}
}

// formula returns the formula of e, whose free variables are indices.
func (g *general) formula(e *ast.Expr) *ast.Expr {
	toCanonical, back := map[*ast.Expr]*ast.Expr{}, map[*ast.Expr]*ast.Expr{}
	for i, v := range e.Free() {
		toCanonical[v], back[g.index(i)] = g.index(i), v
	}
	e = g.pool.Substitute(e, toCanonical)
	formula := g.verified(g.defined(g.value(e)), e, func(values map[*ast.Expr]*ast.Expr) *ast.Expr {
		return g.value(g.pool.Substitute(e, values))
	})
	g.needs(formula)
	g.complete()
	return g.pool.Substitute(formula, back)
}

// needs queues the derived families that a formula refers to.
func (g *general) needs(formula *ast.Expr) {
	seen := map[*ast.Expr]bool{}
	var visit func(e *ast.Expr)
	visit = func(e *ast.Expr) {
		if seen[e] {
			return
		}
		seen[e] = true
		if f := g.ofDecl[e.Decl()]; f != nil && f.decl.Body == nil && !slices.Contains(g.queue, f) {
			g.queue = append(g.queue, f)
		}
		args := e.Args()
		if e.Op() == op.Named {
			args = args[:1]
		}
		for _, a := range args {
			visit(a)
		}
	}
	visit(formula)
}

// complete derives and verifies the bodies of the families in the queue.
func (g *general) complete() {
	for i := 0; i < len(g.queue); i++ {
		f := g.queue[i]
		g.decl = f.of
		own := g.canonical(f.of)
		label := g.instantiate(f.decl.Label, own)
		body := g.verified(g.defined(f.body(own)), label, func(values map[*ast.Expr]*ast.Expr) *ast.Expr {
			return f.body(g.pool.Substitute(own, values))
		})
		f.decl.Body = g.published(body, f.of.Indices)
		g.needs(f.decl.Body)
	}
	completed := g.queue
	g.queue = nil
	for _, f := range completed {
		g.decl = f.of
		g.verifyEnds(f)
		// Only now may it stand for its equals: earlier, it might have come to stand for itself.
		if ref := g.pool.Ref(f.decl, g.index(0)); len(f.of.Indices) == 1 {
			g.names.remember(g.print(ref), known{formula: ref, rank: derivedName})
		}
	}
	g.decl = nil
}

func (g *general) checks() []Check {
	checks := g.found.all()
	for i := range checks {
		c := &checks[i]
		c.Expr, c.Details = g.published(c.Expr, c.Indices), slices.Clone(c.Details)
		g.needs(c.Expr)
		for j := range c.Details {
			c.Details[j].Expr = g.published(c.Details[j].Expr, c.Indices)
			g.needs(c.Details[j].Expr)
		}
	}
	g.complete()
	return checks
}
