package simplify

import (
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
)

// With a fixed number of classes, a sum over them comes written out. This file
// finds it again, so that it is not multiplied out: lambda[1] * E[S[1]^2] +
// lambda[2] * E[S[2]^2] + ... becomes one atom.

// mostClasses is the size of the largest family whose sums are found again.
const mostClasses = 200

// learnClassSums makes known the sums of each product that p has for two classes.
func (a *algebra) learnClassSums(p poly) {
	seen := map[*ast.Expr]bool{}
	for _, t := range p {
		summand, whole := a.summandOf(t.powers)
		if summand == nil || a.summands[summand] {
			continue
		}
		if seen[summand] {
			a.summands[summand] = true
			a.classSums(summand, whole)
		}
		seen[summand] = true
	}
}

// summandOf returns the factors that belong to one class, with a variable in
// place of the class, and the range of classes. They must all be params or their moments.
func (a *algebra) summandOf(m monomial) (summand *ast.Expr, whole ast.Index) {
	p := a.pool
	var factors []*ast.Expr
	var class *ast.Expr
	for _, f := range m {
		node := f.atom.node
		if f.atom.role != plain || f.exponent < 0 {
			continue
		}
		ref := node
		if node.Op() == op.Moment {
			ref = node.Args()[0]
		}
		if ref.Op() != op.Ref || len(ref.Args()) != 1 || ref.Decl().Kind != op.Param && ref.Decl().Kind != op.RandomParam {
			continue
		}
		index := ref.Decl().Indices[0]
		if class != nil && (class != ref.Args()[0] || index.Low != whole.Low || index.High != whole.High) || ref.Args()[0].Op() != op.Num {
			return nil, whole
		}
		class, whole = ref.Args()[0], index
		general := p.Ref(ref.Decl(), p.Var("i"))
		if node != ref {
			general = p.Make(op.Moment, 0, general, node.Args()[1])
		}
		factors = append(factors, p.Pow(general, p.Int(f.exponent)))
	}
	if len(factors) < 2 {
		return nil, whole
	}
	return p.Mul(factors...), whole
}

// classSums makes an atom of each sum from either end of the range.
func (a *algebra) classSums(summand *ast.Expr, whole ast.Index) {
	p, v := a.pool, a.pool.Var("i")
	high := whole.High
	if high.Op() == op.Ref && high.Decl().Body != nil {
		high = high.Decl().Body
	}
	first, hasFirst := whole.Low.Int()
	last, hasLast := high.Int()
	if !hasFirst || !hasLast || last-first > mostClasses {
		return
	}
	var members []*ast.Expr
	totals := []sample{0}
	for i := first; i <= last; i++ {
		members = append(members, a.with(summand, v, p.Int(i)))
		totals = append(totals, totals[i-first].Plus(a.read(members[i-first]).sample()))
	}
	add := func(from, to int) {
		node := p.Make(op.Sum, 0, v, p.Int(first+from), p.Int(first+to-1), summand)
		if to-from == 2 {
			node = p.Add(slices.Clone(members[from:to])...)
		}
		a.recognise(a.newAtom(plain, node, totals[to].Plus(totals[from].Neg()), len(summand.Args())+2))
	}
	for size := 2; size <= len(members); size++ {
		add(0, size)
		add(len(members)-size, len(members))
	}
}
