// Package deriv turns a model's expressions into formulas in its parameters.
//
// A moment is a coefficient of a power series. Every expression in a
// transform's variable becomes a lazy series over shared nodes, so only the
// coefficients that a query needs are built, each once. A named function is
// expanded once at each point, and composed where it is called. A recursion is
// solved order by order, since each order is linear in its unknowns. A quotient
// first cancels the coefficients that are zero for all values of the
// parameters, so 0/0 needs no special case.
//
// Nothing is expanded, and no decision rests on a default or on a float.
package deriv

import (
	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/limit"
	"github.com/lst-compiler/lstc/internal/memo"
	"github.com/lst-compiler/lstc/internal/op"
)

// A Deriver derives the formulas of one model, and remembers them. It belongs
// to the goroutine that owns the model.
type Deriver struct {
	model   *ast.Model
	pool    *ast.Pool
	pinned  bool
	general *general // nil unless sizes stay symbols
	sizes   *sizes   // nil unless this is a probe, whose sizes are not the model's

	zero, one, t *ast.Expr // t is the variable of every series

	caches
	place
}

// caches is what has been derived so far.
type caches struct {
	values      memo.Table[*ast.Expr]
	series      memo.Table[*series]
	expansions  map[pointed]*series
	members     map[*ast.Expr]*member
	unknowns    map[*ast.Expr]cell
	derivatives map[pointed]*ast.Expr
	names       names
	found       found
	primed      bool
	terms       int // of sums and products, written out
}

// place is where the work stands.
type place struct {
	decl    *ast.Decl         // whose body is being read, or nil in a query
	guard   *ast.Expr         // the condition under which it is read, or nil
	pending map[*ast.Expr]int // the names and calls being read
	open    int               // series that are computing a coefficient
}

// A pointed is a function or a distribution with a point, or a formula with a parameter.
type pointed struct{ what, at *ast.Expr }

// New returns a deriver for the model with its constants as they are set.
func New(m *ast.Model) *Deriver {
	d := &Deriver{model: m, pool: m.Pool, zero: m.Pool.Int(0), one: m.Pool.Int(1), t: m.Pool.Var("t'")}
	d.forget()
	return d
}

// Pin puts the values that were set from outside the file into formulas, which
// otherwise keep every parameter as a symbol. Call it first.
func (d *Deriver) Pin() { d.pinned = true }

// Formula returns a number or a condition as a formula in the parameters.
func (d *Deriver) Formula(e *ast.Expr) (formula *ast.Expr, err error) {
	if formula = d.values.Get(e); formula != nil && formula.Op() != op.Undefined && d.general == nil {
		return formula, nil
	}
	defer d.catch(&err)
	d.prime()
	if d.general != nil {
		return d.general.formula(e), nil
	}
	return d.defined(d.value(e)), nil
}

// Distribution returns a distribution with its indices and arguments derived.
func (d *Deriver) Distribution(e *ast.Expr) (resolved *ast.Expr, err error) {
	defer d.catch(&err)
	d.prime()
	return d.finished(d.distribution(e)), nil
}

// Int returns the value of a whole number that is known when compiling.
func (d *Deriver) Int(e *ast.Expr) (value int, err error) {
	defer d.catch(&err)
	return d.whole(e), nil
}

// Default returns the default of a param, or of one member of it, as a formula
// or a distribution. It returns nil if there is none. For a dist that is built
// from others, it returns what that is built as.
func (d *Deriver) Default(ref *ast.Expr) (value *ast.Expr, err error) {
	defer d.catch(&err)
	d.prime()
	if value = d.defaultOf(d.member(ref)); value == nil {
		return nil, nil
	}
	return d.finished(value), nil
}

// finished completes the recurrences that e refers to.
func (d *Deriver) finished(e *ast.Expr) *ast.Expr {
	if d.general != nil {
		d.general.needs(e)
		d.general.complete()
	}
	return d.defined(e)
}

func (d *Deriver) defined(e *ast.Expr) *ast.Expr {
	if e.Op() == op.Undefined {
		d.fail(d.errorf("division by zero").WithHint("The divisor is 0 for all values of the parameters."))
	}
	return e
}

func (d *Deriver) forget() {
	d.caches = caches{
		expansions:  map[pointed]*series{},
		members:     map[*ast.Expr]*member{},
		unknowns:    map[*ast.Expr]cell{},
		derivatives: map[pointed]*ast.Expr{},
		names:       newNames(d),
		found:       found{seen: map[*ast.Expr]bool{}},
	}
	d.place = place{pending: map[*ast.Expr]int{}}
	if d.general != nil {
		d.general.forget()
	}
}

// A failure unwinds the derivation to the exported method that began it.
type failure struct{ error }

func (d *Deriver) fail(err error) { panic(failure{err}) }

func (d *Deriver) catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case failure:
		*err = r.error
		if d.open > 0 || len(d.pending) > 0 || d.general != nil {
			d.forget() // something was left half made
		}
		d.place = place{pending: map[*ast.Expr]int{}}
	default:
		panic(r)
	}
}

// errorf returns an error at the declaration being read.
func (d *Deriver) errorf(format string, args ...any) *diag.Error {
	return diag.Errorf(d.placeOf(nil), format, args...)
}

// placeOf returns where the declaration being read first has a node like e.
func (d *Deriver) placeOf(e *ast.Expr) diag.Pos {
	if d.decl == nil {
		return diag.Pos{}
	}
	pos, exact := d.decl.Pos, false
	if e == nil {
		return pos
	}
	if at, ok := d.decl.Places[e]; ok {
		return at
	}
	for written, at := range d.decl.Places {
		alike := written.Op() == e.Op() && written.Decl() == e.Decl() && written.N() == e.N()
		if alike && (!exact || at.Offset < pos.Offset) {
			pos, exact = at, true
		}
	}
	return pos
}

// reading notes that a declaration's body is being read, and returns what ends that.
func (d *Deriver) reading(use *ast.Expr, decl *ast.Decl) (done func()) {
	outer := d.decl
	if decl.Pos.Source != nil {
		d.decl = decl
	}
	switch {
	case len(d.pending) > limit.CallDepth+2*limit.Members:
		d.fail(d.errorf("%s ends a chain of more than %d definitions, which is the limit", decl.Name, limit.CallDepth+2*limit.Members))
	case use.Op() == op.Call && d.callDepth(decl) > limit.CallDepth:
		d.fail(d.errorf("%s calls itself more than %d deep, which is the limit", decl.Name, limit.CallDepth).
			WithHint("Give the recursion a case that ends it."))
	case d.pending[use] > 2: // a fixed point comes back to a name before it is known as one
		d.fail(d.errorf("%s is defined by itself", d.shown(use)).
			WithHint("A cycle must pass through the transform of a dist or a count."))
	}
	d.checkSize()
	calls := d.memberOf(d.pool.Ref(decl))
	calls.depth++
	d.pending[use]++
	return func() {
		if d.pending[use]--; d.pending[use] == 0 {
			delete(d.pending, use)
		}
		calls.depth--
		d.decl = outer
	}
}

// callDepth is how many calls of a function are being read. Each member of a
// family may call the one before it, so only a single function is held to it.
func (d *Deriver) callDepth(decl *ast.Decl) int {
	if len(decl.Indices) > 0 {
		return 0
	}
	return d.memberOf(d.pool.Ref(decl)).depth
}

func (d *Deriver) checkSize() {
	if d.pool.Len() > limit.Nodes {
		d.fail(d.errorf("the formulas have more than %d parts, which is the limit", limit.Nodes).
			WithHint("Ask for fewer moments or fewer classes."))
	}
}

// shown returns e for a message.
func (d *Deriver) shown(e *ast.Expr) string {
	if e.Op() == op.Call {
		e = e.Args()[0]
	}
	return e.String()
}
