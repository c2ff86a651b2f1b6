package deriv

import (
	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/fingerprint"
	"github.com/lst-compiler/lstc/internal/op"
)

// names replaces each new coefficient by an equal formula that is already
// known. That cancels zeros exactly, shares work, and brings back the model's
// own names: 1 + lambda E[B] becomes 1 / (1 - rho).
type names struct {
	*Deriver
	prints *fingerprint.Table
	*knownTable
}

// A known is a formula, or a form of it that is built when it is first needed.
type known struct {
	formula *ast.Expr
	form    form
	rank    rank
}

type form uint8

const (
	itself     form = iota
	complement      // 1 - x
	geometric       // 1 / (1 - x)
)

// Of equal formulas, the first one of the highest rank is kept.
type rank uint8

const (
	unnamed rank = iota
	derivedName
	declaredForm
	declaredName
	atomic
)

func newNames(d *Deriver) names {
	n := names{d, &fingerprint.Table{Meaning: d.meaning}, &knownTable{}}
	n.remember(0, known{formula: d.zero, rank: atomic})
	n.remember(1, known{formula: d.one, rank: atomic})
	return n
}

func (n names) print(e *ast.Expr) fingerprint.Print {
	if n.general != nil {
		return n.general.print(e)
	}
	return n.prints.Of(e)
}

func isAtom(e *ast.Expr) bool {
	switch e.Op() {
	case op.Num, op.Ref, op.Var, op.Moment, op.Inf, op.Undefined, op.Missing:
		return true
	}
	return false
}

func rankOf(e *ast.Expr) rank {
	switch {
	case e.Op() == op.Ref && e.Decl().Kind == op.Derived:
		return derivedName
	case isAtom(e):
		return atomic
	}
	return unnamed
}

// intern returns the best known formula that equals e.
func (n names) intern(e *ast.Expr) *ast.Expr {
	if e.Op() == op.Num || hasUnknown(e) {
		return e
	}
	print := n.print(e)
	k, sign := n.find(print)
	if own := rankOf(e); k.formula == nil || own == atomic {
		if n.general == nil || own == atomic && len(e.Free()) == 0 {
			n.remember(print, known{formula: e, rank: own})
		}
		n.values.Set(e, e)
		return e
	}
	equal := k.formula
	if k.form != itself {
		equal = n.pool.Sub(n.one, equal)
	}
	if k.form == geometric {
		equal = n.pool.Div(n.one, equal)
	}
	if equal = n.signed(sign, equal); n.general != nil && len(e.Free()) == 1 {
		equal = n.with(equal, n.general.index(0), e.Free()[0])
	}
	if !n.canReplace(e, equal) {
		equal = e
	}
	n.values.Set(equal, equal)
	return equal
}

// asRatio returns a sum of fractions as one, if its numerator has a name: 1 +
// rho[2] / (1 - rho[<=2]) is (1 - rho[1]) / (1 - rho[<=2]).
func (n names) asRatio(sum *ast.Expr) *ast.Expr {
	if sum.Op() != op.Add {
		return sum
	}
	for _, term := range sum.Args() {
		for _, factor := range term.Args() {
			if term.Op() != op.Mul || factor.Op() != op.Pow || factor.Args()[1] != n.pool.Int(-1) {
				continue
			}
			cleared := n.pool.Div(sum, factor)
			if numerator := n.intern(cleared); numerator != cleared && isSimple(numerator) {
				return n.pool.Mul(numerator, factor)
			}
		}
	}
	return sum
}

// canReplace reports whether a formula with the print of e can stand for it.
func (n names) canReplace(e, equal *ast.Expr) bool {
	for _, v := range equal.Free() {
		if !e.Uses(v) {
			return false
		}
	}
	return n.general == nil || e == equal || n.general.agree(e, equal)
}

func (d *Deriver) isZero(e *ast.Expr) bool {
	if e.Op() == op.Num || d.names.print(e) != 0 {
		return e == d.zero
	}
	return d.names.canReplace(e, d.zero)
}

// wrap returns the formula under a label.
func (n names) wrap(formula, label *ast.Expr) *ast.Expr {
	named := n.pool.Make(op.Named, 0, formula, label)
	n.values.Set(named, named)
	return named
}

// name names a coefficient, unless it is a name or a multiple of one already.
func (n names) name(formula, label *ast.Expr) *ast.Expr {
	core := formula
	if args := formula.Args(); formula.Op() == op.Mul && len(args) == 2 && args[0].Op() == op.Num {
		core = args[1]
	}
	if isAtom(core) || core.Op() == op.Named || core.Op() == op.Transform || isCondition(core) {
		return formula
	}
	print := n.print(formula)
	if k, _ := n.find(print); k.rank == declaredForm {
		return formula
	}
	named := n.wrap(formula, label)
	if n.general == nil {
		n.remember(print, known{formula: named, rank: derivedName})
	}
	return named
}

// declare names a formula as the model does.
func (n names) declare(formula, label *ast.Expr) *ast.Expr {
	if o := formula.Op(); o == op.Num || o == op.Undefined || o == op.List || o == op.Each || isCondition(formula) {
		return formula
	}
	named := n.wrap(formula, label)
	if n.general == nil || len(named.Free()) == 0 {
		n.prefer(named)
	}
	return named
}

// prefer makes a declared name, and the forms that a load takes, replace their equals.
func (n names) prefer(named *ast.Expr) {
	if named.Op() == op.Named && isAtom(named.Args()[0]) {
		n.intern(named.Args()[0])
	}
	print := n.print(named)
	rest := print.Neg().Plus(1)
	n.remember(print, known{named, itself, declaredName})
	n.remember(rest, known{named, complement, declaredForm})
	n.remember(rest.Inverse(), known{named, geometric, declaredForm})
}

func isCondition(e *ast.Expr) bool {
	return op.Less <= e.Op() && e.Op() <= op.Or || e.Op() == op.True || e.Op() == op.False
}

// prime derives the model's requirements before anything else, since they use
// the names that formulas should keep, such as the load.
func (d *Deriver) prime() {
	if d.primed {
		return
	}
	d.primed = true
	if d.general != nil {
		d.general.prime()
		return
	}
	d.checkConstants()
	for _, decl := range d.model.Decls {
		if decl.Kind == op.Let && len(decl.Args) == 0 && len(decl.Indices) < 2 && decl.Body != nil && d.isPlain(decl.Body, 0) {
			d.eachOf(decl, func(ref *ast.Expr) { d.value(ref) })
		}
	}
	d.requirements()
}

// isPlain reports whether e needs no series, so that it is cheap and cannot fail there.
func (d *Deriver) isPlain(e *ast.Expr, depth int) bool {
	switch decl := e.Decl(); {
	case depth > 12 || e.Op() == op.Call || e.Op() == op.Diff || e.Op() == op.Each:
		return false
	case decl != nil && (decl.Kind == op.Dist || decl.Kind == op.Count):
		return false
	case decl != nil && decl.Kind == op.Let:
		return d.isPlain(decl.Body, depth+3)
	}
	for _, a := range e.Args() {
		if !d.isPlain(a, depth+1) {
			return false
		}
	}
	return true
}

// eachOf visits every member of a declaration.
func (d *Deriver) eachOf(decl *ast.Decl, visit func(ref *ast.Expr)) {
	outer := d.decl
	d.decl = decl
	d.eachMember(decl.Indices, func(values map[*ast.Expr]*ast.Expr) {
		indices := make([]*ast.Expr, len(decl.Indices))
		for i, index := range decl.Indices {
			indices[i] = values[index.Var]
		}
		visit(d.pool.Ref(decl, indices...))
	})
	d.decl = outer
}
