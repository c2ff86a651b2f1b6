package simplify

import (
	"math/big"
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
)

// The weights up to which a formula may grow by writing out its coefficients.
const (
	short       = 14  // in a sum or a denominator
	comfortable = 70  // on a line of its own
	closedForm  = 260 // if no coefficient is left in it
)

// A family is a derived family, simplified once for all its members.
type family struct {
	written   *ast.Decl
	recursive bool
	opaque    []*ast.Expr // the members that were read as a recurrence's
}

func (a *algebra) named(e *ast.Expr) poly {
	formula, label := e.Args()[0], e.Args()[1]
	body := a.definition(formula, label)
	a.bodies[e] = body
	if len(e.Free()) > 0 {
		return body
	}
	return a.entitle(body, label, func() *ast.Expr { return a.pool.Make(op.Named, 0, a.write(body), label) })
}

// isModelName reports whether a label is a let, or a partial sum such as rho[<3].
func isModelName(label *ast.Expr) bool {
	return label != nil && (label.Op() == op.Ref || label.Op() == op.Sum && label.Args()[3].Op() == op.Ref)
}

func isLet(node *ast.Expr) bool {
	if isDerived(node) {
		return node.Decl().Label != nil && node.Decl().Label.Op() == op.Ref
	}
	return node.Op() == op.Named && node.Args()[1].Op() == op.Ref
}

// definition leaves a let in the terms in which the model wrote it.
func (a *algebra) definition(formula, label *ast.Expr) poly {
	if label != nil && (label.Op() == op.Moment || label.Op() == op.Variance) && a.holdsInfinity(formula) {
		return a.leaf(a.pool.Make(op.Inf, 0)).poly()
	}
	body := a.tidy(a.read(formula))
	if len(body) == 1 && body[0].powers.degree() == 1 && body[0].powers[0].exponent == 1 {
		if x := body[0].powers[0].atom; x.role == bracket {
			body = x.body.times(constantPoly(body[0].factor))
		}
	}
	if isModelName(label) {
		return body
	}
	return a.unfold(a.flattened(body), comfortable)
}

// entitle returns what stands for a definition in other formulas: its name, or
// its body if that is no longer.
func (a *algebra) entitle(body poly, label *ast.Expr, node func() *ast.Expr) poly {
	isOneAtom := len(body) == 1 && body[0].powers.degree() == 1
	switch {
	case body.isConstant(), isOneAtom && label != nil && label.Op() == op.Sum:
		return body
	case isModelName(label) && (label.Op() == op.Ref || len(node().Free()) == 0):
		return a.modelName(body, node())
	case len(body) == 1 && body.weight() <= short && body.atoms(isBulky) == nil:
		return body
	}
	if body = a.recognised(body); len(body) == 1 && body.weight() <= 3 {
		return body
	}
	value := body.sample()
	if x := a.derived[value.Neg()]; x != nil && len(x.node.Free()) == 0 {
		return poly{{big.NewRat(-1, 1), monomial{{x, 1}}}}
	}
	x := a.derived[value]
	if x == nil || len(x.node.Free()) > 0 && x.node != node() {
		x = a.newAtom(coefficient, node(), value, 1)
		x.body, x.negative, a.derived[value] = body, body.isNegative(), x
	}
	return x.poly()
}

func isBulky(f power) bool {
	return f.atom.role == plain && (f.atom.node.Op() == op.If || f.atom.node.Op() == op.Expect) || isBracketAbove(f) && f.atom.weight > 4
}

func (a *algebra) modelName(body poly, node *ast.Expr) poly {
	x := a.leaves[node]
	if x != nil {
		return x.poly()
	}
	x = a.newAtom(name, node, body.sample(), 1)
	x.body, a.leaves[node] = body, x
	if isDerived(node) && !startsAtOne(node.Decl()) {
		return x.poly() // it may have no member where its value turns up
	}
	a.recognise(x)
	if len(body) == 1 && body[0].powers.degree() > 1 {
		x.names = append(x.names, x)
		for _, f := range body[0].powers {
			f.atom.names = append(f.atom.names, x)
		}
	}
	// What a let is defined by has its own line in any case.
	for _, part := range body.atoms(isCoefficient) {
		if !isDerived(part.node) || startsAtOne(part.node.Decl()) {
			part.role = name
			a.recognise(part)
		}
	}
	return x.poly()
}

func isCoefficient(f power) bool { return f.atom.role == coefficient && f.exponent > 0 }

func startsAtOne(d *ast.Decl) bool {
	return !slices.ContainsFunc(d.Indices, func(index ast.Index) bool {
		low, ok := index.Low.Int()
		return !ok || low > 1
	})
}

func isWide(f power) bool { return isBracketAbove(f) && f.atom.weight > 3 }

// flatLength returns the number of terms that multiplying out makes, up to a ceiling.
func (p poly) flatLength() int {
	const ceiling = 1 << 12
	total := 0
	for _, t := range p {
		terms := 1
		for _, f := range t.powers {
			for i := 0; isWide(f) && i < f.exponent && terms < ceiling; i++ {
				terms *= f.atom.flatLength
			}
		}
		total = min(total+terms, ceiling)
	}
	return total
}

// flattened multiplies p out, if so much cancels that it is then shorter in print.
func (a *algebra) flattened(p poly) poly {
	flat, ok := p, a.steps < mostSteps && p.atoms(isWide) != nil && p.flatLength() <= a.mostFlat
	for ok && flat.atoms(isWide) != nil {
		flat, ok = a.substituted(flat, func(x *atom) bool { return isWide(power{x, 1}) })
	}
	if !ok {
		return p
	}
	if flat = a.tidy(flat); len(flat) > 0 && printedLength(a.write(flat)) < printedLength(a.write(p)) {
		return flat
	}
	return p
}

// unfold writes out the coefficients in p, if that gives a closed form of modest
// size, or a formula of at most limit that is shorter than p and their lines together.
func (a *algebra) unfold(p poly, limit int) poly {
	const mostRounds = 6
	if p = a.absorbed(p); a.steps > mostSteps {
		return p
	}
	best, budget := p, p.weight()
	for range mostRounds {
		parts := p.atoms(isFolded)
		next, ok := a.substituted(p, func(x *atom) bool { return slices.Contains(parts, x) })
		if parts == nil || !ok {
			break
		}
		for _, x := range parts {
			budget += x.body.weight()
		}
		p = a.tidy(next)
		isClosed := limit >= comfortable && p.atoms(func(f power) bool { return isCoefficient(f) || isBracketAbove(f) }) == nil
		if weight := p.weight(); weight <= best.weight() || weight <= min(limit, budget) || isClosed && weight <= min(closedForm, 2*budget) {
			best = p
		}
	}
	for _, x := range best.atoms(isCoefficient) {
		if next, ok := a.substituted(best, func(y *atom) bool { return y == x }); ok && len(next) <= mostTerms {
			if next = a.tidy(next); next.weight() <= max(best.weight(), min(limit, best.weight()+x.body.weight())) {
				best = next
			}
		}
	}
	return best
}

func isFolded(f power) bool {
	return isCoefficient(f) || isBracketAbove(f) && f.atom.body.atoms(isBracketBelow) != nil
}

func isBracketAbove(f power) bool { return f.atom.role == bracket && f.exponent > 0 }

func (a *algebra) family(d *ast.Decl) *family {
	f := a.families[d]
	if f == nil {
		written := *d
		written.Body = nil
		f = &family{written: &written}
		a.families[d], a.families[f.written] = f, f
		written.Body = a.write(a.definition(d.Body, d.Label))
		if f.recursive && !leadsTo(written.Body, f.written) { // its own members cancelled
			f.recursive = false
			for _, e := range f.opaque {
				delete(a.polys, e)
				delete(a.leaves, e)
			}
		}
	}
	return f
}

// leadsTo reports whether e refers to d, or to a family that is yet to be finished and so may.
func leadsTo(e *ast.Expr, d *ast.Decl) (leads bool) {
	walk([]*ast.Expr{e}, func(e *ast.Expr) bool {
		leads = leads || e.Decl() == d || isDerived(e) && e.Decl().Body == nil
		return !leads
	})
	return leads
}

// member reads a member of a derived family. One that its own definition leads
// back to is a recurrence, and stays a name.
func (a *algebra) member(e *ast.Expr) poly {
	f := a.family(e.Decl())
	d, ref := f.written, a.pool.Ref(f.written, e.Args()...)
	if f.recursive = f.recursive || d.Body == nil; f.recursive {
		f.opaque = append(f.opaque, e, ref)
		return a.leaf(ref).poly()
	}
	if ref != e {
		return a.read(ref)
	}
	return a.entitle(a.read(a.instance(ref)), d.Label, func() *ast.Expr { return ref })
}

func (a *algebra) instance(ref *ast.Expr) *ast.Expr {
	values := map[*ast.Expr]*ast.Expr{}
	for i, index := range ref.Decl().Indices {
		values[index.Var] = ref.Args()[i]
	}
	return a.pool.Substitute(ref.Decl().Body, values)
}

func (a *algebra) learnNames(names []*ast.Expr) {
	for _, e := range names {
		if !isNumber(e) {
			continue
		}
		a.read(e)
		if isDerived(e) && len(e.Free()) > 0 {
			a.lets = append(a.lets, e.Decl())
			for _, member := range slices.Clone(a.members) {
				a.instantiate(e.Decl(), member)
			}
		}
	}
}

// meet makes the lets known at the indices of a param's member. A formula that
// holds lambda[i] may then come to hold rho[i], if the two have one range.
func (a *algebra) meet(ref *ast.Expr) {
	// The members that a let leads to must not lead to more lets without end.
	isEndless := func(e *ast.Expr) bool { return e.Op() != op.Var && (e.Op() != op.Num || a.meeting > 0) }
	kind := ref.Decl().Kind
	if kind != op.Param && kind != op.RandomParam || len(a.families) == 0 || slices.ContainsFunc(ref.Args(), isEndless) || slices.Contains(a.members, ref) {
		return
	}
	a.members = append(a.members, ref)
	for _, let := range a.lets {
		a.instantiate(let, ref)
	}
}

func (a *algebra) instantiate(let *ast.Decl, member *ast.Expr) {
	sameRange := func(x, y ast.Index) bool { return x.Low == y.Low && x.High == y.High }
	if slices.EqualFunc(let.Indices, member.Decl().Indices, sameRange) {
		a.meeting++
		a.read(a.pool.Ref(let, member.Args()...))
		a.meeting--
	}
}
