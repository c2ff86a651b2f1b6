package soap

import "math"

// derivative differentiates f along the direction (dAge, dSize).
func (f form) derivative(dAge, dSize int) form {
	d := constant(f.age.mul(whole(dAge)).add(f.size.mul(whole(dSize))))
	for _, t := range f.terms {
		if t.node.usesAge && dAge != 0 || t.node.sized && dSize != 0 {
			d = d.plus(t.node.derivative(dAge, dSize).scaled(t.weight))
		}
	}
	return d
}

func (n *node) derivative(dAge, dSize int) form {
	inner := n.args[0].derivative(dAge, dSize)
	switch n.kind {
	case productNode:
		return n.productRule(dAge, dSize)
	case expNode:
		return n.form().times(inner)
	case logNode:
		return n.args[0].power(whole(-1)).times(inner)
	case indexNode:
		return node{kind: slopeNode, args: n.args, piece: n.piece}.form().times(inner)
	}
	return apply(unknownNode, n.form())
}

// productRule takes the common factors out, so that what is left is often
// linear, and its sign is known exactly.
func (n *node) productRule(dAge, dSize int) form {
	var common, moving, slopes []form
	var powers []num
	for i, base := range n.args {
		power, slope := n.powers[i], base.derivative(dAge, dSize)
		t, single := base.single()
		switch {
		case slope.isConstant() && slope.base.isZero():
		case single && t.node.kind == expNode:
			moving = append(moving, constant(whole(1)))
			slopes = append(slopes, t.node.args[0].derivative(dAge, dSize).scaled(power))
		default:
			moving, slopes = append(moving, base), append(slopes, slope.scaled(power))
			power = power.sub(whole(1))
		}
		common, powers = append(common, base), append(powers, power)
	}
	var sum form
	for i, part := range slopes {
		for j, base := range moving {
			if j != i {
				part = part.times(base)
			}
		}
		sum = sum.plus(part)
	}
	return product(append(common, sum), append(powers, whole(1)))
}

// signByParts finds the sign of a single term from the signs of its arguments.
func (f form) signByParts(sign func(form) int) (int, bool) {
	t, single := f.single()
	if !single {
		return 0, false
	}
	s, n := t.weight.sign(), t.node
	switch n.kind {
	case productNode:
		for i, base := range n.args {
			if p, isWhole := n.powers[i].integer(); isWhole && p%2 == 0 {
				s *= max(sign(base), -sign(base))
			} else {
				s *= sign(base)
			}
		}
	case logNode:
		s *= sign(n.args[0].minus(constant(whole(1))))
	case slopeNode:
		s *= n.piece.direction
	case rootNode, unknownNode:
		return 0, false
	}
	return s, true
}

// An interval holds every value of a function over a range of its variable.
type interval struct{ lo, hi float64 }

func everything() interval { return interval{math.Inf(-1), math.Inf(1)} }

// hull returns an interval that holds the values despite their rounding.
func hull(values ...float64) interval {
	x := interval{values[0], values[0]}
	for _, v := range values[1:] {
		x = interval{min(x.lo, v), max(x.hi, v)}
	}
	if math.IsNaN(x.lo) {
		return everything()
	}
	const outward = 2 * eps
	return interval{x.lo * (1 - math.Copysign(outward, x.lo)), x.hi * (1 + math.Copysign(outward, x.hi))}
}

func (a num) interval() interval { return hull(a.v-a.err, a.v+a.err) }

func (x interval) oneSigned() bool { return x.lo >= 0 || x.hi <= 0 }

func (x interval) plus(y interval) interval { return hull(x.lo+y.lo, x.hi+y.hi) }

func (x interval) times(y interval) interval {
	times := func(a, b float64) float64 {
		if a == 0 || b == 0 {
			return 0
		}
		return a * b
	}
	return hull(times(x.lo, y.lo), times(x.lo, y.hi), times(x.hi, y.lo), times(x.hi, y.hi))
}

func (x interval) power(p num) interval {
	if n, isWhole := p.integer(); isWhole && n > 0 {
		lo, hi := math.Pow(x.lo, float64(n)), math.Pow(x.hi, float64(n))
		if x.oneSigned() {
			return hull(lo, hi)
		}
		return hull(lo, 0, hi)
	}
	return hull(math.Pow(max(x.lo, 0), p.v), math.Pow(max(x.hi, 0), p.v))
}

// enclose bounds a form of one variable, which is either the age or the size.
func (f *form) enclose(t interval) interval {
	x := f.base.interval().plus(f.age.add(f.size).interval().times(t))
	for _, term := range f.terms {
		x = x.plus(term.weight.interval().times(term.node.enclose(t)))
	}
	return x
}

func (n *node) enclose(t interval) interval {
	x := n.args[0].enclose(t)
	switch n.kind {
	case productNode:
		x = x.power(n.powers[0])
		for i := 1; i < len(n.args); i++ {
			x = x.times(n.args[i].enclose(t).power(n.powers[i]))
		}
		return x
	case expNode:
		return hull(math.Exp(x.lo), math.Exp(x.hi))
	case logNode:
		return hull(math.Log(max(x.lo, 0)), math.Log(max(x.hi, 0)))
	case indexNode:
		return hull(n.piece.value(x.lo).v, n.piece.value(x.hi).v)
	case slopeNode:
		return n.piece.slopes(x)
	}
	return everything()
}
