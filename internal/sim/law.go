package sim

import (
	"cmp"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/family"
	"github.com/lst-compiler/lstc/internal/op"
	"github.com/lst-compiler/lstc/internal/samples"
)

// A law is a distribution that can be drawn from. Its tail serves ranks, the
// excess, and the test of whether a run has met its rare values.
type law struct {
	draw  func(*rand.Rand) float64
	tail  func(x float64) float64 // P[X > x]
	kinks []float64               // where the tail or its slope may jump, in order
	rough bool                    // the tail is only of the right order of size

	atoms  *atoms  // if it is discrete
	phases *phases // if it is phase-type, with few phases
	parts  []*law  // if it is a sum of two
}

// law returns the distribution that the closed expression e stands for.
func (r *reader) law(e *ast.Expr) *law {
	if r.laws[e] == nil {
		defer r.descend()()
		if opened := r.open(e); opened != e {
			r.laws[e] = r.law(opened)
		} else {
			r.laws[e] = r.newLaw(e)
		}
	}
	return r.laws[e]
}

func (r *reader) newLaw(e *ast.Expr) *law {
	args := e.Args()
	switch e.Op() {
	case op.Family:
		return r.family(family.ID(e.N()), args)
	case op.Convolve:
		total := r.law(args[0])
		for _, part := range args[1:] {
			total = sum(total, r.law(part))
		}
		return total
	case op.Scale:
		return scaled(r.number(args[0]), r.law(args[1]))
	case op.Excess:
		return r.excess(r.law(args[0]))
	case op.Mix:
		var parts []*law
		weights := r.vector(args[1])
		for i, part := range r.list(args[0]) {
			if weights[i] > 0 {
				parts = append(parts, r.law(part))
			}
		}
		return mixture(parts, slices.DeleteFunc(weights, func(w float64) bool { return w <= 0 }))
	}
	fail(r.errorf("the simulator cannot draw %v, because only its transform is known", e).
		WithHint("Build it from the built-in families, with +, *, Mix and excess."))
	return nil
}

func (r *reader) family(id family.ID, args []*ast.Expr) *law {
	x := func(i int) float64 { return r.number(args[i]) }
	switch id {
	case family.Det:
		return point(x(0))
	case family.Exp:
		return gamma(1, x(0))
	case family.Uniform:
		return uniform(x(0), x(1))
	case family.Erlang, family.Gamma:
		return gamma(x(0), x(1))
	case family.Hyperexp:
		return hyperexponential(r.vector(args[0]), r.vector(args[1]))
	case family.Discrete:
		return discrete(r.vector(args[0]), r.vector(args[1]))
	case family.Coxian:
		return coxian(r.vector(args[0]), r.vector(args[1]))
	case family.PhaseType:
		return phaseType(r.vector(args[0]), mapped(r.list(args[1]), r.vector))
	case family.Pareto:
		return pareto(x(0), x(1), math.Inf(1))
	case family.BoundedPareto:
		return pareto(x(0), x(1), x(2))
	case family.LogNormal:
		return logNormal(x(0), x(1))
	case family.Weibull:
		return weibull(x(0), x(1))
	case family.Fit:
		return fit(x(0), x(1))
	}
	return r.empirical(args[0].Text(), args[1].Text())
}

func (r *reader) empirical(path, column string) *law {
	if !filepath.IsAbs(path) {
		path = filepath.Join(r.model.Dir, path)
	}
	set, err := samples.Read(path, column)
	if err != nil {
		fail(diag.Errorf(r.pos, "%v", err))
	}
	return discrete(set.Values, slices.Repeat([]float64{1}, len(set.Values)))
}

// A chooser picks a number with a chance in proportion to its weight. It holds
// the running totals of the chances.
type chooser []float64

func newChooser(weights []float64) chooser {
	totals := floats.CumSum(make([]float64, len(weights)), weights)
	whole := totals[len(totals)-1]
	for i := range totals {
		totals[i] /= whole
	}
	return totals
}

func (c chooser) pick(random *rand.Rand) int {
	if len(c) == 1 {
		return 0
	}
	return countUpTo(c, random.Float64())
}

// countUpTo returns how many of the sorted values are at most x.
func countUpTo(values []float64, x float64) int {
	low, high := 0, len(values)
	for low < high {
		if middle := (low + high) / 2; values[middle] <= x {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}

func shares(weights []float64) []float64 {
	return floats.ScaleTo(make([]float64, len(weights)), 1/floats.Sum(weights), weights)
}

func sortedSet(values []float64) []float64 {
	slices.Sort(values)
	return slices.Compact(values)
}

// atoms are distinct values in order, with their chances.
type atoms struct{ values, chances []float64 }

func point(x float64) *law {
	l := discrete([]float64{x}, []float64{1})
	l.draw = func(*rand.Rand) float64 { return x }
	return l
}

func discrete(values, weights []float64) *law {
	type atom struct{ value, weight float64 }
	all := make([]atom, 0, len(values))
	for i, weight := range shares(weights) {
		if weight > 0 {
			all = append(all, atom{values[i], weight})
		}
	}
	slices.SortFunc(all, func(a, b atom) int { return cmp.Compare(a.value, b.value) })
	a := new(atoms)
	for i, next := range all {
		if i == 0 || !near(next.value, all[i-1].value) {
			a.values, a.chances = append(a.values, next.value), append(a.chances, 0)
		}
		a.chances[len(a.chances)-1] += next.weight
	}
	above := make([]float64, len(a.values)+1)
	for i, chance := range slices.Backward(a.chances) {
		above[i] = above[i+1] + chance
	}
	choice := newChooser(a.chances)
	return &law{
		draw:  func(random *rand.Rand) float64 { return a.values[choice.pick(random)] },
		tail:  func(x float64) float64 { return above[countUpTo(a.values, x)] },
		kinks: a.values,
		atoms: a,
	}
}
