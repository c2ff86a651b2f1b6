package simplify

import (
	"math/big"
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
)

// A sumKey tells sums apart, whatever their variable is called.
type sumKey struct{ summand, low, high *ast.Expr }

// summed splits a sum over an index into sums of single products, with
// everything that does not depend on the index in front.
func (a *algebra) summed(e *ast.Expr) poly {
	const mostWrittenOut = 4
	v, low, high, body := e.Args()[0], e.Args()[1], e.Args()[2], e.Args()[3]
	var terms []term
	first, isFixed := low.Int()
	if last, ok := high.Int(); ok && isFixed && last-first < mostWrittenOut {
		for i := first; i <= last; i++ {
			terms = append(terms, a.read(a.with(body, v, a.pool.Int(i)))...)
		}
		return a.tidy(collected(terms))
	}
	for _, t := range a.unfold(a.tidy(a.read(body)), short) {
		inside, outside := t.powers.split(func(f power) bool { return a.nodeOf(f.atom).Uses(v) || a.mayFail(f) })
		sum := a.summation(v, low, high, inside)
		terms = append(terms, term{t.factor, outside.times(monomial{{sum, 1}})})
	}
	return a.tidy(collected(terms))
}

// mayFail reports whether a factor may have no value where the sum that holds it is empty.
func (a *algebra) mayFail(f power) (fails bool) {
	walk([]*ast.Expr{a.pool.Pow(a.nodeOf(f.atom), a.pool.Int(f.exponent))}, func(e *ast.Expr) bool {
		isElsewhere := func(index *ast.Expr) bool { return index.Op() != op.Var && index != a.pool.Int(1) }
		switch e.Op() {
		case op.Ref:
			fails = fails || !startsAtOne(e.Decl()) || slices.ContainsFunc(e.Args(), isElsewhere)
		case op.Pow:
			fails = fails || exponentOf(e) <= 0 && mayVanish(e.Args()[0])
		case op.Sum:
			fails = fails || e.Args()[2].Op() == op.Num // the family may end sooner
		case op.Log, op.Gamma, op.Undefined:
			fails = true
		}
		return !fails
	})
	return fails
}

// mayVanish reports whether a divisor may be 0 for some class, whatever the params are.
func mayVanish(e *ast.Expr) bool {
	switch args := e.Args(); e.Op() {
	case op.Ref:
		return e.Decl().Kind != op.Param
	case op.Moment, op.Transform, op.Exp:
		return false
	case op.Add: // 1 - rho[<k] is not
		isLoad := func(t *ast.Expr) bool { return t.Op() == op.Sum && t.Args()[3].Op() == op.Ref }
		return len(e.Free()) > 0 && (len(args) != 2 || args[0].Op() != op.Num || !slices.ContainsFunc(args[1].Args(), isLoad))
	}
	return true
}

func (a *algebra) with(e, variable, value *ast.Expr) *ast.Expr {
	return a.pool.Substitute(e, map[*ast.Expr]*ast.Expr{variable: value})
}

// summation returns the atom for a sum of one product. Over parts of a family's
// range, the samples of such sums add up as the sums do, so that
// rho[<k] + rho[k] is recognised as rho[<=k].
func (a *algebra) summation(v, low, high *ast.Expr, product monomial) *atom {
	p, summand := a.pool, poly{{unit(), product}}
	body := a.write(summand)
	key := sumKey{a.with(body, v, p.Var("#")), low, high}
	if x := a.sums[key]; x != nil {
		return x
	}
	value := scatter(key.summand.ID(), low.ID(), high.ID())
	whole, isFamily := rangeOf(body, v)
	cut, isPart := a.cutOf(whole, low, high)
	if isPart = isPart && isFamily && len(a.open) < 3 && !slices.Contains(a.open, key); isPart {
		a.open = append(a.open, key)
		before := func(end *ast.Expr) sample {
			switch end {
			case whole.Low:
				return 0
			case cut:
				return scatter(key.summand.ID(), cut.ID())
			case p.Add(whole.High, p.Int(1)):
				return scatter(key.summand.ID())
			}
			return scatter(key.summand.ID(), cut.ID()).Plus(a.read(a.with(body, v, cut)).sample())
		}
		value = before(p.Add(high, p.Int(1))).Plus(before(low).Neg())
		a.open = a.open[:len(a.open)-1]
	}
	x := a.newAtom(summation, p.Make(op.Sum, 0, v, low, high, body), value, summand.weight()-1)
	x.body, x.negative, a.sums[key] = summand, summand.isNegative(), x
	if body.Op() != op.Ref {
		x.weight += 2
	}
	a.recognise(x)
	if isPart && cut != nil {
		a.summation(v, whole.Low, whole.High, product)
		a.summation(v, whole.Low, cut, product)
		a.summation(v, whole.Low, p.Sub(cut, p.Int(1)), product)
		a.summation(v, p.Add(cut, p.Int(1)), whole.High, product)
	}
	return x
}

// rangeOf returns the range of a family that a product takes its v-th member of.
func rangeOf(product, v *ast.Expr) (whole ast.Index, found bool) {
	walk([]*ast.Expr{product}, func(e *ast.Expr) bool {
		if e.Op() == op.Ref && len(e.Args()) == 1 && e.Args()[0] == v && (!found || e.Decl().Kind == op.Param) {
			whole, found = e.Decl().Indices[0], true
		}
		return e.Op() != op.Ref && e.Op() != op.If && !e.Op().Binds()
	})
	return whole, found
}

// cutOf returns the k of a range that runs from one end of the whole to k or to
// its neighbour, or nil for the whole.
func (a *algebra) cutOf(whole ast.Index, low, high *ast.Expr) (cut *ast.Expr, ok bool) {
	var ends []*ast.Expr
	switch p := a.pool; {
	case low == whole.Low && high == whole.High:
		return nil, true
	case low == whole.Low:
		ends = append(ends, high, p.Add(high, p.Int(1)))
	case high == whole.High:
		ends = append(ends, low, p.Sub(low, p.Int(1)))
	}
	for _, end := range ends {
		if end.Op() == op.Var {
			return end, true
		}
	}
	return nil, false
}

// conditional drops a special case that the general one covers, as in
// "if k == 1 then 1 else 1 / (1 - rho[<k])".
func (a *algebra) conditional(e *ast.Expr) poly {
	inner := a.pool.Map(e, a.rewrite)
	if inner.Op() != op.If {
		return a.read(inner)
	}
	condition, special, general := inner.Args()[0], inner.Args()[1], inner.Args()[2]
	if condition.Op() == op.Not {
		condition, special, general = condition.Args()[0], general, special
	}
	if condition.Op() == op.Equal {
		v, value := condition.Args()[0], condition.Args()[1]
		if v.Op() == op.Num {
			v, value = value, v
		}
		if v.Op() == op.Var && value.Op() == op.Num && a.holdsAt(general, v, value, 0) &&
			a.read(a.with(general, v, value)).sample() == a.read(a.with(special, v, value)).sample() {
			return a.read(general)
		}
	}
	if args := inner.Args(); a.read(args[1]).isNegative() && a.read(args[2]).isNegative() {
		minus := constantPoly(big.NewRat(-1, 1))
		opposite := a.pool.Make(op.If, 0, args[0], a.write(a.read(args[1]).times(minus)), a.write(a.read(args[2]).times(minus)))
		return a.leaf(opposite).poly().times(minus)
	}
	return a.leaf(inner).poly()
}

// holdsAt reports whether e surely has a value where an index has that one.
func (a *algebra) holdsAt(e, v, value *ast.Expr, depth int) bool {
	const deepest = 8
	holds := depth < deepest
	walk([]*ast.Expr{e}, func(part *ast.Expr) bool {
		if !holds || part.Op() == op.Named {
			return false
		}
		at := a.with(part, v, value)
		switch part.Op() {
		case op.Ref:
			holds = isMember(at) && (!isDerived(part) || !part.Uses(v) || part.Decl().Body != nil && a.holdsAt(a.instance(part), v, value, depth+1))
			return false
		case op.Sum, op.Prod:
			return at.Op() != op.Num
		case op.Pow:
			holds = exponentOf(part) > 0 || len(a.read(a.with(part.Args()[0], v, value))) > 0
		case op.If, op.Log, op.Gamma:
			holds = false
		}
		return true
	})
	return holds
}

// isMember reports whether no index of a reference is known to be out of range.
func isMember(ref *ast.Expr) bool {
	for i, index := range ref.Decl().Indices {
		at, isFixed := ref.Args()[i].Int()
		low, hasLow := index.Low.Int()
		if isFixed && (!hasLow || at < low || at > low && index.High.Op() != op.Num) {
			return false
		}
		if high, ok := index.High.Int(); ok && isFixed && at > high {
			return false
		}
	}
	return true
}
