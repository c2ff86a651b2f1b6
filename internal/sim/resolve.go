package sim

import (
	"math"
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/limit"
	"github.com/lst-compiler/lstc/internal/op"
)

// A reader turns the parsed expressions of a model into things that can run.
// Its methods raise a failure, which attempt recovers.
type reader struct {
	*ast.Pool
	model  *ast.Model
	queue  *ast.Queue
	values Values
	pos    diag.Pos // of what is being read
	depth  int

	numbers map[*ast.Expr]float64
	laws    map[*ast.Expr]*law
	tables  map[tableKey]*table
	random  map[*ast.Expr]bool
}

func newReader(m *ast.Model, values Values) *reader {
	return &reader{
		Pool: m.Pool, model: m, queue: m.Queue, values: values, pos: m.Queue.Pos,
		numbers: map[*ast.Expr]float64{}, laws: map[*ast.Expr]*law{},
		tables: map[tableKey]*table{}, random: map[*ast.Expr]bool{},
	}
}

type failure struct{ err error }

func fail(err error) { panic(failure{err}) }

// attempt returns the error with which f fails, if it does.
func attempt(f func()) (err error) {
	defer func() {
		switch fault := recover().(type) {
		case nil:
		case failure:
			err = fault.err
		default:
			panic(fault)
		}
	}()
	f()
	return nil
}

func (r *reader) errorf(format string, args ...any) *diag.Error {
	return diag.Errorf(r.pos, format, args...)
}

// descend guards a recursion that follows names. Call its result on the way out.
func (r *reader) descend() func() {
	if r.depth > limit.CallDepth {
		fail(r.errorf("definitions are nested more than %d deep, which the simulator cannot follow", limit.CallDepth))
	}
	r.depth++
	return func() { r.depth-- }
}

// number returns the value of a closed expression.
func (r *reader) number(e *ast.Expr) float64 {
	if exact := e.Rat(); exact != nil {
		x, _ := exact.Float64()
		return x
	}
	x, known := r.numbers[e]
	if !known {
		var err error
		if x, err = r.values(e); err != nil {
			fail(err)
		}
		r.numbers[e] = x
	}
	return x
}

func (r *reader) whole(e *ast.Expr) int { return int(min(math.Round(r.number(e)), math.MaxInt32)) }

func (r *reader) holds(condition *ast.Expr) bool {
	return r.number(r.Make(op.If, 0, condition, r.Int(1), r.Int(0))) == 1
}

func (r *reader) with(e, variable *ast.Expr, value int) *ast.Expr {
	return r.Substitute(e, map[*ast.Expr]*ast.Expr{variable: r.Int(value)})
}

// ofQueue reports whether the queue defines d. The simulator never reads the
// body of such a name: that is the analysis.
func (r *reader) ofQueue(d *ast.Decl) bool {
	q := r.queue
	return d.Hidden || slices.Contains([]*ast.Decl{q.T, q.W, q.Rho, q.R, q.N, q.J, q.B, q.All}, d)
}

// simulated reports whether e depends on anything that the queue defines.
func (r *reader) simulated(e *ast.Expr) bool {
	if result, known := r.random[e]; known {
		return result
	}
	result := r.reachesQueue(e, map[*ast.Expr]bool{})
	r.random[e] = result
	return result
}

func (r *reader) reachesQueue(e *ast.Expr, seen map[*ast.Expr]bool) bool {
	if result, known := r.random[e]; known || seen[e] {
		return result
	}
	seen[e] = true
	if d := e.Decl(); d != nil && (r.ofQueue(d) || d.Body != nil && r.reachesQueue(d.Body, seen)) {
		return true
	}
	return slices.ContainsFunc(e.Args(), func(arg *ast.Expr) bool { return r.reachesQueue(arg, seen) })
}

// open follows names, choices and items until e's own node says what it is.
func (r *reader) open(e *ast.Expr) *ast.Expr {
	defer r.descend()()
	args := e.Args()
	switch e.Op() {
	case op.Ref:
		if d := e.Decl(); !r.ofQueue(d) && len(d.Args) == 0 {
			return r.definition(e, nil)
		}
	case op.Call:
		if d := args[0].Decl(); !r.ofQueue(d) && d.Kind == op.Let && e.N() == 0 {
			return r.definition(args[0], args[1:])
		}
	case op.If:
		if len(args[0].Free()) > 0 || r.simulated(args[0]) {
			return e
		}
		if r.holds(args[0]) {
			return r.open(args[1])
		}
		return r.open(args[2])
	case op.Item:
		items, position := r.list(args[0]), r.index(args[1])
		if position < 1 || position > len(items) {
			fail(r.errorf("a list of %d items has no item %d", len(items), position))
		}
		return r.open(items[position-1])
	}
	return e
}

func (r *reader) index(e *ast.Expr) int {
	if len(e.Free()) > 0 {
		fail(r.errorf("the simulator cannot follow the index %v, which varies as it runs", e))
	}
	return r.whole(e)
}

// definition returns the opened body of a name, given its arguments.
func (r *reader) definition(ref *ast.Expr, args []*ast.Expr) *ast.Expr {
	d, values := ref.Decl(), map[*ast.Expr]*ast.Expr{}
	for i, index := range d.Indices {
		member := r.index(ref.Args()[i])
		if member < r.whole(r.Substitute(index.Low, values)) || member > r.whole(r.Substitute(index.High, values)) {
			fail(r.errorf("%s has no member with index %d", d.Name, member))
		}
		values[index.Var] = r.Int(member)
	}
	for i, arg := range args {
		values[d.Args[i]] = arg
	}
	if d.Body != nil {
		if body := r.open(r.Substitute(d.Body, values)); body.Op() != op.Missing {
			return body
		}
	}
	fail(diag.Errorf(d.Pos, "%v has no value", ref).WithHint("Give it a default, or use --set."))
	return nil
}

func (r *reader) list(e *ast.Expr) []*ast.Expr {
	switch e = r.open(e); e.Op() {
	case op.List:
		return e.Args()
	case op.Each:
		return r.members(e)
	}
	fail(r.errorf("the simulator cannot read %v as a list", e))
	return nil
}

// members returns the terms of a sum or a product, or the items of a list.
func (r *reader) members(e *ast.Expr) []*ast.Expr {
	args := e.Args()
	low, high := r.index(args[1]), r.index(args[2])
	if high-low >= limit.Terms {
		fail(r.errorf("a range has more than the limit of %d terms", limit.Terms))
	}
	var members []*ast.Expr
	for i := low; i <= high; i++ {
		members = append(members, r.with(args[3], args[0], i))
	}
	return members
}

func (r *reader) vector(e *ast.Expr) []float64 { return mapped(r.list(e), r.number) }

func mapped[A, B any](items []A, f func(A) B) []B {
	results := make([]B, len(items))
	for i, item := range items {
		results[i] = f(item)
	}
	return results
}
