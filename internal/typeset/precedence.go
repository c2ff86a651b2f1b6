package typeset

// A level says how tightly a piece holds together. One that stands where a
// higher level is needed goes in brackets.
type level uint8

const (
	loosest level = iota
	disjunction
	conjunction
	negation
	comparison
	additive
	multiplicative
	power
	atomic
)

func (m *Math) level() level {
	switch m.kind {
	case cases:
		return loosest
	case infix:
		return infixLevel(m.text)
	case not:
		return negation
	case add, neg:
		return additive
	case mul, frac:
		return multiplicative
	case pow:
		return power
	}
	return atomic
}

func infixLevel(operator string) level {
	switch operator {
	case "=", "~", "|":
		return loosest
	case "or":
		return disjunction
	case "and":
		return conjunction
	}
	return comparison
}

// operandLevel is what the sides of an infix operator need.
func operandLevel(operator string) level {
	if infixLevel(operator) == comparison {
		return additive
	}
	return infixLevel(operator)
}
