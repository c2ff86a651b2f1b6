// Package simplify writes derived formulas in the form that people read.
//
// Invariant: a formula keeps its value wherever it had one, as long as each of
// its sums ranges over members that exist. Every step is an identity of rational
// functions or of sums over adjacent ranges, and none brings in a divisor, so a
// formula that holds for the best class still does. Work is bounded at each
// node, and in all: what would grow stays in brackets.
package simplify

import (
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/memo"
	"github.com/lst-compiler/lstc/internal/op"
)

// Textbook returns derived formulas as a textbook would write them: in the
// model's own names, with common factors cancelled, and with terms grouped by
// the powers of their denominators. Each keeps its value wherever it had one,
// except that a moment with an infinite term is infinite even if a rate of 0 multiplies that.
//
// The formulas that names returns, those of the model's lets and of their
// partial sums, are recognised wherever they appear written out. Formulas too
// large for anybody to read are returned as they are, in time linear in their size.
func Textbook(pool *ast.Pool, formulas []*ast.Expr, names func() []*ast.Expr) []*ast.Expr {
	size := operands(formulas)
	if size > mostOperands {
		return formulas
	}
	a := newAlgebra(pool)
	a.mostFlat = min(4*mostTerms, mostOperands*4/max(size, 1)) // the shorter a formula, the more care it gets
	if all := names(); operands(all) <= mostOperands {
		a.learnNames(all)
	}
	written := make([]*ast.Expr, len(formulas))
	for i, e := range formulas {
		written[i] = a.root(e)
	}
	return written
}

const (
	mostOperands = 12_000  // in all the formulas together
	mostTerms    = 48      // in a product that is multiplied out
	mostSteps    = 100_000 // terms made, after which nothing more is multiplied out
)

// An algebra rewrites formulas from the leaves up, as polynomials over atoms.
// It knows every atom by its sample, which is how it finds a name or a
// denominator that stands written out.
type algebra struct {
	pool     *ast.Pool
	count    int // of atoms
	steps    int
	mostFlat int // terms, in a formula that is multiplied out on trial

	polys    map[*ast.Expr]poly
	leaves   map[*ast.Expr]*atom
	infinite map[*ast.Expr]bool
	sums     map[sumKey]*atom
	summands map[*ast.Expr]bool // whose sums over fixed classes are known
	known    map[sample]*atom   // what terms may be replaced by, under the lesser of its sample and the opposite
	derived  map[sample]*atom   // the coefficients
	bodies   map[*ast.Expr]poly
	families map[*ast.Decl]*family

	open    []sumKey    // the sums whose samples are being found
	lets    []*ast.Decl // the families of names to recognise
	meeting int         // how many lets are being made known
	members []*ast.Expr // the members of params at which they are recognised
}

func newAlgebra(pool *ast.Pool) *algebra {
	return &algebra{
		pool:     pool,
		polys:    map[*ast.Expr]poly{},
		leaves:   map[*ast.Expr]*atom{},
		infinite: map[*ast.Expr]bool{},
		sums:     map[sumKey]*atom{},
		summands: map[*ast.Expr]bool{},
		known:    map[sample]*atom{},
		derived:  map[sample]*atom{},
		bodies:   map[*ast.Expr]poly{},
		families: map[*ast.Decl]*family{},
	}
}

// operands stops counting soon after mostOperands.
func operands(formulas []*ast.Expr) (count int) {
	walk(formulas, func(e *ast.Expr) bool {
		count += len(e.Args())
		return count <= mostOperands
	})
	return count
}

// walk calls visit once for each node, through derived families but not labels,
// and does not go below a node for which visit is false.
func walk(roots []*ast.Expr, visit func(*ast.Expr) bool) {
	seen, stack := memo.Table[bool]{}, slices.Clone(roots)
	for len(stack) > 0 {
		e := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; seen.Get(e) {
			continue
		}
		switch seen.Set(e, true); {
		case !visit(e):
		case e.Op() == op.Named:
			stack = append(stack, e.Args()[0])
		case isDerived(e) && e.Decl().Body != nil:
			stack = append(stack, e.Decl().Body)
		default:
			stack = append(stack, e.Args()...)
		}
	}
}

func isDerived(e *ast.Expr) bool { return e.Op() == op.Ref && e.Decl().Kind == op.Derived }

// root keeps a formula's own name around it, so that the printer can tell
// where the other formulas refer to it.
func (a *algebra) root(e *ast.Expr) *ast.Expr {
	switch {
	case isDerived(e):
		return a.pool.Ref(a.family(e.Decl()).written, e.Args()...)
	case e.Op() == op.Named && isNumber(e):
		a.read(e)
		return a.pool.Make(op.Named, 0, a.write(a.bodies[e]), e.Args()[1])
	}
	return a.rewrite(e)
}

// rewrite simplifies the numbers in an expression of any type.
func (a *algebra) rewrite(e *ast.Expr) *ast.Expr {
	switch {
	case isNumber(e):
		return a.write(a.unfold(a.read(e), comfortable))
	case e.Op() == op.Ref:
		a.meet(e)
		return e
	}
	return a.pool.Map(e, a.rewrite)
}

func isNumber(e *ast.Expr) bool {
	switch e.Op() {
	case op.Ref:
		d := e.Decl()
		return !d.Kind.Random() && d.Args == nil && d.Kind != op.Let
	case op.Named:
		return isNumber(e.Args()[0])
	case op.If:
		return isNumber(e.Args()[1])
	case op.True, op.False, op.Text, op.Less, op.LessEq, op.Equal, op.Not, op.And, op.Or, op.Each, op.List,
		op.Family, op.Convolve, op.Scale, op.Excess, op.Mix, op.Given:
		return false
	}
	return true
}
