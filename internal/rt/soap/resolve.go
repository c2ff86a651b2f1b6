package soap

import (
	"math"
	"math/big"
	"sort"
)

// A resolver decides a rank's branches at a cursor, and checks its domain.
type resolver struct {
	*cursor
	solver *solver
	size   form
	done   map[*Rank]form
}

func (r *resolver) undefined(cause string) {
	where := "at"
	if !r.point {
		where = "just after"
	}
	fail(errUndefined, "%s %s", cause, r.place(where))
}

func (r *resolver) place(preposition string) string {
	return describeAge(preposition, r.from.of(r.sizes.from), r.size, r.sizes)
}

func (r *resolver) resolve(rank *Rank) form {
	f, ok := r.done[rank]
	if !ok {
		r.solver.spend(8)
		f = r.compute(rank)
		r.done[rank] = f
	}
	return f
}

func (r *resolver) compute(rank *Rank) form {
	switch rank.operator {
	case opNumber:
		if rank.number.infinite() || math.IsNaN(rank.number.v) {
			r.undefined("it has a part that is not a finite number")
		}
		return constant(r.solver.input(rank.number))
	case opAge:
		if r.point {
			return r.from
		}
		return form{age: r.solver.input(whole(1))}
	case opSize:
		return r.size
	case opAdd:
		var sum form
		for _, term := range rank.args {
			sum = sum.plus(r.resolve(term))
		}
		return sum
	case opMul:
		f := constant(whole(1))
		for _, factor := range rank.args {
			f = f.times(r.resolve(factor))
		}
		return f
	}
	return r.function(rank, r.resolve(rank.args[0]))
}

func (r *resolver) function(rank *Rank, x form) form {
	switch rank.operator {
	case opPow:
		return r.power(x, r.resolve(rank.args[1]))
	case opExp:
		return apply(expNode, x)
	case opLog:
		if r.sign(x) <= 0 {
			r.undefined("it takes the logarithm of a number that is not positive")
		}
		return apply(logNode, x)
	case opFloor:
		return r.floor(x)
	case opMax:
		if y := r.resolve(rank.args[1]); r.sign(x.minus(y)) < 0 {
			return y
		}
		return x
	case opLess:
		return constant(whole(max(0, r.sign(r.resolve(rank.args[1]).minus(x)))))
	case opIf:
		if x.base.v > 0.5 {
			return r.resolve(rank.args[1])
		}
		return r.resolve(rank.args[2])
	}
	return r.index(r.solver.index(rank), x)
}

func (r *resolver) power(base, exponent form) form {
	p, isWhole := exponent.base.integer()
	isWhole = isWhole && exponent.isConstant()
	if isWhole && p >= 0 {
		return base.power(whole(p))
	}
	switch sign := r.sign(base); {
	case sign == 0 && r.sign(exponent) < 0:
		r.undefined("it divides by 0")
	case sign == 0:
		return constant(whole(1 - r.sign(exponent)))
	case isWhole:
		return base.scaled(whole(sign)).power(whole(p)).scaled(whole(sign).pow(whole(-p % 2)))
	case sign < 0:
		r.undefined("it takes a fractional power of a negative number")
	case exponent.isConstant():
		return base.power(exponent.base)
	}
	return apply(expNode, exponent.times(apply(logNode, base)))
}

// start returns the value of f where the cursor starts.
func (r *resolver) start(f form) float64 {
	v := f.value(r.from.of(r.sizes.from), r.sizes.from).v
	if math.IsNaN(v) { // 0/0 at the least size, as in age / size
		size := between(r.sizes.from, least(r.sizes.until, r.sizes.from.add(num{v: eps * r.sizes.law.scale})))
		v = f.value(r.from.of(size), size).v
	}
	return v
}

func (r *resolver) floor(x form) form {
	guess := math.Floor(r.start(x))
	if !(math.Abs(guess) < 1e15) {
		fail(errEndless, "floor takes them %s", r.place("near"))
	}
	for n := guess; ; r.solver.spend(100) {
		switch {
		case r.sign(x.minus(constant(num{v: n}))) < 0:
			n--
		case r.sign(x.minus(constant(num{v: n + 1}))) >= 0:
			n++
		default:
			return constant(r.solver.input(num{v: n}))
		}
	}
}

func (r *resolver) index(table *index, x form) form {
	pieces, guess := table.pieces, r.start(x)
	i := sort.Search(len(pieces), func(i int) bool { return pieces[i].hi.v > guess })
	for i = min(i, len(pieces)-1); 0 <= i && i < len(pieces); {
		switch p := pieces[i]; {
		case r.sign(x.minus(constant(p.lo))) < 0:
			i--
		case !p.hi.infinite() && r.sign(x.minus(constant(p.hi))) >= 0:
			i++
		default:
			return p.of(x)
		}
	}
	if i < 0 && len(pieces) > 0 {
		r.undefined(table.name + " is given a negative age")
	}
	r.undefined(table.name + " is given an age that its distribution never exceeds")
	return form{}
}

// input gives a number the kind of arithmetic that the solver uses.
func (s *solver) input(x num) num {
	switch {
	case !s.exact && x.r != nil:
		return measured(x.v)
	case s.exact && x.r == nil && x.err == 0 && !x.infinite():
		return fraction(new(big.Rat).SetFloat64(x.v))
	}
	return x
}
