package deriv

import (
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/limit"
	"github.com/lst-compiler/lstc/internal/lower"
	"github.com/lst-compiler/lstc/internal/op"
)

// Members returns the values of the indices for every member of a family, in order.
func (d *Deriver) Members(indices []ast.Index) (members [][]int, err error) {
	defer d.catch(&err)
	d.eachMember(indices, func(values map[*ast.Expr]*ast.Expr) {
		member := make([]int, len(indices))
		for i, index := range indices {
			member[i], _ = values[index.Var].Int()
		}
		members = append(members, member)
	})
	return members, nil
}

// eachMember visits every value of the indices. It reuses the map.
func (d *Deriver) eachMember(indices []ast.Index, visit func(values map[*ast.Expr]*ast.Expr)) {
	values, count := map[*ast.Expr]*ast.Expr{}, 0
	var walk func(rest []ast.Index, visiting bool)
	walk = func(rest []ast.Index, visiting bool) {
		if len(rest) == 0 {
			visit(values)
			return
		}
		low, high := d.whole(d.pool.Substitute(rest[0].Low, values)), d.whole(d.pool.Substitute(rest[0].High, values))
		if !visiting && len(rest) == 1 {
			count += max(0, high-low+1)
		}
		if count > limit.Members || high-low >= limit.Members {
			d.fail(d.errorf("a family has more than %d members, which is the limit", limit.Members))
		}
		for i := low; i <= high && (visiting || len(rest) > 1); i++ {
			values[rest[0].Var] = d.pool.Int(i)
			walk(rest[1:], visiting)
		}
	}
	if len(indices) > 0 {
		walk(indices, false) // refuse before any work
	}
	walk(indices, true)
}

// whole returns a whole number that must be known when compiling.
func (d *Deriver) whole(e *ast.Expr) int {
	v := d.defined(d.value(e))
	n, ok := v.Int()
	switch r := v.Rat(); {
	case ok:
	case r != nil && r.IsInt():
		d.fail(d.errorf("an index or a range reaches %.3g; the limit is %d members or terms", toFloat(v), limit.Terms))
	case r != nil:
		d.fail(d.errorf("an index or the end of a range must be a whole number, and is %s", v))
	case d.general != nil:
		d.general.refuse("the range or index %s must be a number", e)
	default:
		d.fail(d.errorf("%s must be known when compiling", e).WithHint("An index or the end of a range may use a const, but no param."))
	}
	return n
}

func toFloat(number *ast.Expr) float64 {
	f, _ := number.Rat().Float64()
	return f
}

// member returns ref with its indices derived, having checked that it exists.
func (d *Deriver) member(ref *ast.Expr) *ast.Expr {
	if len(ref.Args()) == 0 {
		return ref
	}
	derived := d.pool.Map(ref, d.value)
	if d.general != nil && symbolic(derived) || d.members[derived] != nil {
		return derived
	}
	for i, index := range ref.Decl().Indices {
		n := d.whole(derived.Args()[i])
		low, high := d.value(d.instantiate(index.Low, derived)), d.value(d.instantiate(index.High, derived))
		if d.general != nil && (low.Rat() == nil || high.Rat() == nil) {
			continue
		}
		if n < d.whole(low) || n > d.whole(high) {
			d.fail(diag.Errorf(d.placeOf(ref), "%s does not exist: its index %s runs from %s to %s", derived, index.Var, low, high).
				WithHint("Keep the index in that range."))
		}
	}
	d.memberOf(derived)
	return derived
}

// symbolic reports whether an index of ref is not a number.
func symbolic(ref *ast.Expr) bool {
	return slices.ContainsFunc(ref.Args(), func(index *ast.Expr) bool { return index.Op() != op.Num })
}

// body returns the definition of a member, for these arguments.
func (d *Deriver) body(ref *ast.Expr, args ...*ast.Expr) *ast.Expr {
	body := ref.Decl().Body
	if d.general != nil || d.sizes != nil {
		body = lower.WithoutShortcut(body)
	}
	return d.instantiate(body, ref, args...)
}

// instantiate puts a member's indices, and any arguments, into a part of its declaration.
func (d *Deriver) instantiate(e, ref *ast.Expr, args ...*ast.Expr) *ast.Expr {
	if len(e.Free()) == 0 {
		return e
	}
	decl := ref.Decl()
	values := make(map[*ast.Expr]*ast.Expr, len(ref.Args())+len(args))
	for i, index := range ref.Args() {
		values[decl.Indices[i].Var] = index
	}
	for i, a := range args {
		values[decl.Args[i]] = a
	}
	return d.pool.Substitute(e, values)
}

func (d *Deriver) with(e, variable, value *ast.Expr) *ast.Expr {
	return d.pool.Substitute(e, map[*ast.Expr]*ast.Expr{variable: value})
}

// bounds returns the range of a Sum, Prod or Each.
func (d *Deriver) bounds(e *ast.Expr) (low, high int) {
	ends := [2]*ast.Expr{d.value(e.Args()[1]), d.value(e.Args()[2])}
	if a, b := ends[0].Rat(), ends[1].Rat(); a != nil && b != nil && toFloat(ends[1])-toFloat(ends[0]) >= limit.Terms {
		d.fail(d.errorf("the range %s..%s has more than %d terms, which is the limit", ends[0], ends[1], limit.Terms))
	}
	return d.whole(ends[0]), d.whole(ends[1])
}

// staysNode reports whether a Sum, Prod or Each has no fixed range.
func (d *Deriver) staysNode(e *ast.Expr) bool {
	return d.general != nil && (d.value(e.Args()[1]).Rat() == nil || d.value(e.Args()[2]).Rat() == nil)
}

// A step is a sum or product over part of a range, and the term that it adds
// to the one before it.
type step struct{ whole, term *ast.Expr }

// steps returns the running totals that lead to e, from the first one that
// follows a known one. All sums with one fixed end share them, so the n sums
// over i < k, or over i > k, cost O(n) together.
func (d *Deriver) steps(e *ast.Expr, known func(*ast.Expr) bool) (start *ast.Expr, steps []step) {
	variable, body := e.Args()[0], e.Args()[3]
	low, high := d.bounds(e)
	for low <= high {
		whole := d.pool.Make(e.Op(), e.N(), variable, d.pool.Int(low), d.pool.Int(high), body)
		if known(whole) {
			start = whole
			break
		}
		index := high
		if e.N() == 1 {
			index = low
			low++
		} else {
			high--
		}
		steps = append(steps, step{whole, d.with(body, variable, d.pool.Int(index))})
	}
	d.terms += len(steps)
	d.checkTerms(d.terms)
	slices.Reverse(steps)
	return start, steps
}

func (d *Deriver) checkTerms(count int) {
	if d.checkSize(); count > limit.AllTerms {
		d.fail(d.errorf("the sums have more than %d terms in all, which is the limit", limit.AllTerms).
			WithHint("Use shorter ranges, or a closed form."))
	}
}

// largeBits is the size above which a running total is no longer folded into one number.
const largeBits = 4096

// total returns the formula of a Sum or Prod.
func (d *Deriver) total(e *ast.Expr) *ast.Expr {
	if d.staysNode(e) {
		return d.general.total(e)
	}
	combine, sum := d.pool.Add, d.zero
	if e.Op() == op.Prod {
		combine, sum = d.pool.Mul, d.one
	}
	start, steps := d.steps(e, func(whole *ast.Expr) bool { return d.values.Get(whole) != nil })
	if start != nil {
		sum = d.value(start)
	}
	for i, s := range steps {
		before := d.terms
		sum = combine(sum, d.value(s.term))
		if i == 1 { // the first term may pay for sums that the others share
			const margin = 4 // inner ranges may shrink
			d.checkTerms((d.terms - before) * len(steps) / margin)
		}
		if r := sum.Rat(); r != nil && r.Num().BitLen()+r.Denom().BitLen() > largeBits {
			sum = d.names.wrap(sum, s.whole)
		} else if sum.Op() == op.Add || sum.Op() == op.Mul && e.Op() == op.Prod {
			sum = d.names.declare(sum, s.whole)
		}
		d.values.Set(s.whole, sum)
	}
	return sum
}
