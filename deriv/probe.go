package deriv

import (
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/fingerprint"
	"github.com/lst-compiler/lstc/internal/op"
)

// A probe is an ordinary deriver for the model at one small size. Its formulas
// are the truth that general ones are held against.
type probe struct {
	*Deriver
	unfolded map[*ast.Expr]*ast.Expr
}

// sizes gives the open consts their values in a probe.
type sizes struct {
	open   map[*ast.Decl]bool
	size   int
	listed []int // for the members of a const that is given by a list
}

func (s *sizes) valueOf(ref *ast.Expr) int {
	if len(ref.Args()) == 0 {
		earlier := 0 // two sizes differ, so that neither is taken for the other
		for decl := range s.open {
			if len(decl.Indices) == 0 && decl.Name < ref.Decl().Name {
				earlier++
			}
		}
		return s.size + earlier
	}
	k, _ := ref.Args()[0].Int()
	return s.listed[max(k-1, 0)%len(s.listed)]
}

// largestProbe bounds the index that a model may single out.
const largestProbe = 16

func (g *general) allProbes() []*probe {
	if g.probes != nil {
		return g.probes
	}
	size := max(5, g.largestIndex()+2)
	if size > largestProbe {
		g.refuse("the model singles out member %d", size-2)
	}
	// A listed const may be a class, such as a resistance, so member k is from 1 to k.
	for _, s := range []sizes{{g.open, size, []int{1, 2, 2, 1, 4, 6, 3}}, {g.open, 3, []int{1, 1, 3}}} {
		d := New(g.model)
		d.sizes, d.pinned, d.primed = &s, g.pinned, true
		g.probes = append(g.probes, &probe{d, map[*ast.Expr]*ast.Expr{}})
	}
	return g.probes
}

// largestIndex returns the largest number that a family's definition compares
// an index with, or uses as one. Probes must reach past it to be typical.
func (g *general) largestIndex() (largest int) {
	seen := map[*ast.Expr]bool{}
	var visit func(e *ast.Expr, indices []ast.Index)
	visit = func(e *ast.Expr, indices []ast.Index) {
		if e == nil || seen[e] {
			return
		}
		seen[e] = true
		comparesIndex := op.Min <= e.Op() && e.Op() <= op.Equal && e.Op() != op.If &&
			slices.ContainsFunc(indices, func(index ast.Index) bool { return e.Uses(index.Var) })
		if e.Op().Binds() && e.Op() != op.Expect {
			indices = append(slices.Clip(indices), ast.Index{Var: e.Args()[0]})
		}
		for _, a := range e.Args() {
			if n, ok := a.Int(); ok && (e.Op() == op.Ref || comparesIndex) {
				largest = max(largest, n)
			}
			visit(a, indices)
		}
	}
	for _, decl := range g.model.Decls {
		if visit(decl.Pinned, decl.Indices); decl.Kind != op.Param && decl.Kind != op.RandomParam {
			visit(decl.Body, decl.Indices)
		}
	}
	return largest
}

// unfold replaces derived families by what they stand for.
func (p *probe) unfold(e *ast.Expr) *ast.Expr {
	if p.unfolded[e] == nil {
		switch decl := e.Decl(); {
		case e.Op() == op.Named:
			p.unfolded[e] = p.unfold(e.Args()[0])
		case decl != nil && decl.Kind == op.Derived:
			p.unfolded[e] = p.instantiate(decl.Label, e)
		default:
			p.unfolded[e] = p.pool.Map(e, p.unfold)
		}
	}
	return p.unfolded[e]
}

// print returns the print of a general formula at these indices, and whether
// all the members that it names exist.
func (p *probe) print(e *ast.Expr, indices map[*ast.Expr]*ast.Expr) (fingerprint.Print, bool) {
	return p.printOf(p.pool.Substitute(p.unfold(e), indices))
}

func (p *probe) printOf(e *ast.Expr) (print fingerprint.Print, exists bool) {
	var err error
	print = fingerprint.None
	func() {
		defer p.catch(&err)
		print = p.names.print(p.value(e))
	}()
	return print, err == nil
}

// each visits all values of the variables that could be indices.
func (p *probe) each(variables []*ast.Expr, visit func(indices map[*ast.Expr]*ast.Expr)) {
	indices := map[*ast.Expr]*ast.Expr{}
	var walk func(rest []*ast.Expr)
	walk = func(rest []*ast.Expr) {
		if len(rest) == 0 {
			visit(indices)
			return
		}
		for i := range p.sizes.size + 3 {
			indices[rest[0]] = p.pool.Int(i)
			walk(rest[1:])
		}
	}
	walk(variables)
}

// print returns the print of a formula for a typical member.
func (g *general) print(e *ast.Expr) fingerprint.Print {
	p, indices := g.allProbes()[0], map[*ast.Expr]*ast.Expr{}
	for _, typical := range [][2]int{{3, 2}, {3, 4}, {2, 1}, {1, 2}} {
		for _, v := range e.Free() {
			indices[v] = g.pool.Int(typical[1])
			if v == g.index(0) || v == e.Free()[0] && !e.Uses(g.index(0)) {
				indices[v] = g.pool.Int(typical[0])
			}
		}
		if hasUnknown(e) {
			break
		}
		if print, exists := p.print(e, indices); exists {
			return print
		}
	}
	return fingerprint.None
}

// agree reports whether other has the value of e at every index where e has one.
func (g *general) agree(e, other *ast.Expr) bool {
	same := true
	for _, p := range g.allProbes() {
		p.each(e.Free(), func(indices map[*ast.Expr]*ast.Expr) {
			if print, _ := p.print(e, indices); same && print != fingerprint.None {
				otherPrint, exists := p.print(other, indices)
				same = !exists || otherPrint == print
			}
		})
	}
	return same
}

// verified returns a formula that equals truth at every index in the probes.
// Where the general one fails for a first member, as it does when it divides by
// a sum that is empty there, it is given a case of its own.
func (g *general) verified(formula, truth *ast.Expr, derive func(indices map[*ast.Expr]*ast.Expr) *ast.Expr) *ast.Expr {
	k := g.index(0)
	for patches := 0; ; patches++ {
		first := g.firstDifference(formula, truth)
		if first == nil {
			return formula
		}
		if n, _ := first.Int(); !truth.Uses(k) || patches == 2 || n > 2 {
			g.refuse("the members of %s do not all have one form", g.published(truth, g.indicesNamed()))
		}
		own := g.defined(derive(map[*ast.Expr]*ast.Expr{k: first}))
		formula = g.pool.Make(op.If, 0, g.pool.Make(op.Equal, 0, k, first), own, formula)
	}
}

func (g *general) indicesNamed() []ast.Index {
	return []ast.Index{{Var: g.pool.Var("k")}, {Var: g.pool.Var("i")}, {Var: g.pool.Var("j")}}
}

// firstDifference returns the least first index at which a formula is not the truth, or nil.
func (g *general) firstDifference(formula, truth *ast.Expr) (first *ast.Expr) {
	compared := false
	for _, p := range g.allProbes() {
		p.each(truth.Free(), func(indices map[*ast.Expr]*ast.Expr) {
			want, _ := p.print(truth, indices)
			if want == fingerprint.None {
				return
			}
			compared = true
			k := indices[g.index(0)]
			if k == nil {
				k = g.zero
			}
			if got, _ := p.print(formula, indices); got != want && (first == nil || k.Rat().Cmp(first.Rat()) < 0) {
				first = k
			}
		})
	}
	if !compared {
		g.refuse("%s has no value when the sizes change", g.published(truth, g.indicesNamed()))
	}
	return first
}

// verifyEnds makes sure that a recurrence does not lead back to the same member.
func (g *general) verifyEnds(f *derived) {
	own := g.canonical(f.decl)
	for _, p := range g.allProbes() {
		p.each(own.Free(), func(indices map[*ast.Expr]*ast.Expr) {
			if want, _ := p.print(own, indices); want != fingerprint.None {
				if got, _ := p.printOf(p.pool.Substitute(own, indices)); got != want {
					g.refuse("the members of %s are solved for together, as a system", f.of.Name)
				}
			}
		})
	}
}
