package soap

import "slices"

// A sweep decides comparisons between curves for the sizes just above from.
// Each decision lowers until to the size at which it would change. So code that
// is written for one size, and compares only through a sweep, is right for every
// size between from and the final until.
type sweep struct {
	from, until num
	law         *sizeLaw
	varied      bool // a decision may have depended on the size
}

func (s *sweep) stopAt(size num) {
	if size.compare(s.until) < 0 {
		s.until, s.varied = size, true
	}
}

func (s *sweep) lineSign(base, slope num) int {
	if slope.sign() == 0 || base.infinite() {
		return base.sign()
	}
	zero := base.neg().div(slope)
	if zero.compare(s.from) <= 0 {
		return slope.sign()
	}
	s.stopAt(zero)
	return -slope.sign()
}

func (s *sweep) sign(f form) int {
	if f.linear() {
		return s.lineSign(f.base, f.size)
	}
	if sign, ok := f.signByParts(s.sign); ok {
		return sign
	}
	if f.base.infinite() {
		return f.base.sign()
	}
	s.varied = true
	sign, zero := signAfter(f, s.from, min(s.until.v, max(s.law.reach(), 4*s.from.v)), s.law.scale)
	s.stopAt(zero)
	return sign
}

func (s *sweep) compare(f, g *form) int {
	var order int
	switch {
	case f.base.infinite() || g.base.infinite() || f.isConstant() && g.isConstant():
		order = f.base.compare(g.base)
	case f.linear() && g.linear():
		order = s.lineSign(f.base.sub(g.base).snapped(), f.size.sub(g.size))
	default:
		order = s.sign(f.minus(*g))
	}
	if a, b := f.origin, g.origin; order == 0 && a != nil && b != nil && a.direction == b.direction && sameForm(a.of, b.of) {
		return a.direction * s.compare(&a.age, &b.age)
	}
	return order
}

// A cursor does for ages what a sweep does for sizes. It stands at the age from,
// or just after it, and its ends are curves.
type cursor struct {
	sizes       *sweep
	from, until form
	point       bool
	depth       int
}

func (c *cursor) stopAt(age form) {
	if c.sizes.compare(&age, &c.until) < 0 {
		c.until = age
	}
}

func (c *cursor) sign(f form) int {
	switch {
	case !f.usesAge():
		return c.sizes.sign(f)
	case c.point:
		return c.sizes.sign(f.at(c.from))
	case !f.bendsWithAge():
		zero := f.zeroOfLine()
		if c.sizes.compare(&zero, &c.from) <= 0 {
			return f.age.sign()
		}
		c.stopAt(zero)
		return -f.age.sign()
	}
	if sign, ok := f.signByParts(c.sign); ok {
		return sign
	}
	if f.sized() {
		return c.signByEnds(f)
	}
	return c.signByAge(f)
}

// zeroOfLine returns the age at which f is 0, for an f with a constant slope.
func (f form) zeroOfLine() form {
	slope := f.age
	f.age = num{}
	return f.scaled(whole(-1).div(slope))
}

// signByAge is sign for a function of the age alone.
func (c *cursor) signByAge(f form) int {
	var age num
	if c.from.isConstant() {
		age = c.from.base
	}
	last := max(c.sizes.law.reach(), 4*c.sizes.from.v)
	if c.until.isConstant() && !c.until.base.infinite() {
		last = c.until.base.v
	}
	for {
		sign, zero := signAfter(f, age, last, c.sizes.law.scale)
		if end := constant(zero); zero.infinite() || c.sizes.compare(&end, &c.from) > 0 {
			c.stopAt(end)
			return sign
		}
		age = zero
	}
}

// signByEnds first shortens the stretch until f is monotone in it.
func (c *cursor) signByEnds(f form) int {
	const mostDerivatives = 4
	if c.depth++; c.depth > mostDerivatives {
		failEntangled()
	}
	direction := c.sign(f.derivative(1, 0))
	c.depth--
	first := c.sizes.sign(f.at(c.from))
	if first == 0 {
		return direction
	}
	if direction == -first && c.sizes.sign(f.at(c.until)) == direction {
		c.until = c.isolate(f, form{})
	}
	return first
}

func failEntangled() {
	fail(errUnbounded, "it turns or branches along a curve in age and size that cannot be solved for the age; use Discrete sizes, or let the age occur once in each condition")
}

// isolate solves f = target for the age, by undoing one operation at a time.
func (c *cursor) isolate(f, target form) form {
	if !f.bendsWithAge() {
		return f.minus(target).zeroOfLine()
	}
	if slope := f.derivative(1, 0); !slope.usesAge() {
		return c.quotient(target.minus(f.at(form{})), slope)
	}
	t := f.terms[slices.IndexFunc(f.terms, func(t term) bool { return t.node.usesAge })]
	rest := f.minus(form{terms: []term{t}})
	if rest.usesAge() {
		failEntangled()
	}
	target = target.minus(rest).scaled(whole(1).div(t.weight))
	switch n := t.node; n.kind {
	case expNode:
		return c.isolate(n.args[0], apply(logNode, target))
	case logNode:
		return c.isolate(n.args[0], apply(expNode, target))
	case productNode:
		i := slices.IndexFunc(n.args, func(f form) bool { return f.usesAge() })
		others := product(slices.Delete(slices.Clone(n.args), i, i+1), slices.Delete(slices.Clone(n.powers), i, i+1))
		if !others.usesAge() {
			target = c.quotient(target, others)
			root := target.scaled(whole(c.sizes.sign(target))).power(whole(1).div(n.powers[i]))
			return c.isolate(n.args[i], root.scaled(whole(c.signAtZero(n.args[i], target, n.powers[i]))))
		}
	}
	failEntangled()
	return form{}
}

// signAtZero returns the sign of a base whose power equals target.
func (c *cursor) signAtZero(base, target form, power num) int {
	if p, isWhole := power.integer(); isWhole && p%2 != 0 {
		return c.sizes.sign(target)
	}
	return c.sign(base)
}

func (c *cursor) quotient(top, bottom form) form {
	sign := whole(c.sizes.sign(bottom))
	return top.scaled(sign).times(bottom.scaled(sign).power(whole(-1)))
}
