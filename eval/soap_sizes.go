package eval

import (
	"math/big"
	"strconv"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/closed"
	"github.com/lst-compiler/lstc/internal/family"
	"github.com/lst-compiler/lstc/internal/op"
	"github.com/lst-compiler/lstc/internal/rt/soap"
)

// sizes returns a distribution with what is known of it exactly.
func (q *soapQueue) sizes(e *ast.Expr) soap.Sizes {
	ev := q.ev
	sizes := soap.Sizes{Law: ev.distribution(e)}
	if !q.fractions {
		return sizes
	}
	for _, a := range q.atoms(ev.resolved(e)) {
		sizes.Values, sizes.Probs = append(sizes.Values, a.value), append(sizes.Probs, a.prob)
	}
	sizes.Moment = func(k int) (moment *big.Rat) {
		// A moment that fails here is left to the run-time.
		_ = attempt(func() { moment = ev.exact(ev.pool.Make(op.Moment, 0, e, ev.pool.Int(k))) })
		return moment
	}
	return sizes
}

type exactAtom struct{ value, prob *big.Rat }

// mostExactAtoms keeps sums and files of samples from making long lists.
const mostExactAtoms = 10_000

// atoms returns the whole of a resolved distribution if that is discrete and
// rational, and otherwise nil. A value may be repeated.
func (q *soapQueue) atoms(x *ast.Expr) []exactAtom {
	args := x.Args()
	switch x.Op() {
	case op.Family:
		return q.familyAtoms(x)
	case op.Scale:
		if factor := q.ev.exact(args[0]); factor != nil {
			return combineAtoms(q.atoms(args[1]), []exactAtom{{factor, big.NewRat(1, 1)}}, (*big.Rat).Mul)
		}
	case op.Convolve:
		sum := q.atoms(args[0])
		for _, part := range args[1:] {
			sum = combineAtoms(sum, q.atoms(part), (*big.Rat).Add)
		}
		return sum
	case op.Mix:
		return q.mixedAtoms(args[0].Args(), args[1].Args())
	}
	return nil
}

func (q *soapQueue) familyAtoms(x *ast.Expr) (atoms []exactAtom) {
	if family.ID(x.N()) == family.Empirical {
		values := q.ev.samples(x).Values
		for i := 0; i < len(values) && len(values) <= mostExactAtoms; i++ {
			decimal, _ := new(big.Rat).SetString(strconv.FormatFloat(values[i], 'g', -1, 64))
			atoms = append(atoms, exactAtom{decimal, big.NewRat(1, int64(len(values)))})
		}
		return atoms
	}
	values, probs := closed.Atoms(q.ev.pool, x)
	if values == nil {
		return nil
	}
	for i, value := range values.Args() {
		a := exactAtom{q.ev.exact(value), q.ev.exact(probs.Args()[i])}
		if a.value == nil || a.prob == nil {
			return nil
		}
		atoms = append(atoms, a)
	}
	return atoms
}

func (q *soapQueue) mixedAtoms(parts, weights []*ast.Expr) (atoms []exactAtom) {
	total := new(big.Rat)
	for i, part := range parts {
		weight, own := q.ev.exact(weights[i]), q.atoms(part)
		if weight == nil || own == nil && weight.Sign() != 0 {
			return nil
		}
		atoms = append(atoms, combineAtoms(own, []exactAtom{{new(big.Rat), weight}}, (*big.Rat).Add)...)
		total.Add(total, weight)
	}
	if total.Sign() == 0 {
		return nil
	}
	return combineAtoms(atoms, []exactAtom{{new(big.Rat), total.Inv(total)}}, (*big.Rat).Add)
}

// combineAtoms returns the law of an operation on two independent values.
func combineAtoms(first, second []exactAtom, operation func(z, x, y *big.Rat) *big.Rat) (atoms []exactAtom) {
	if len(first)*len(second) > mostExactAtoms {
		return nil
	}
	for _, a := range first {
		for _, b := range second {
			atoms = append(atoms, exactAtom{operation(new(big.Rat), a.value, b.value), new(big.Rat).Mul(a.prob, b.prob)})
		}
	}
	return atoms
}
