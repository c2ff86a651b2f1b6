// Package precedence is the one table of how tightly operators bind. The parser
// and the printers share it, and "Operators" in docs/language.md states it.
package precedence

// A Level is a strength of binding. A printer brackets an operand whose level
// is below the one that its place needs.
type Level uint8

// The levels, loosest first.
const (
	Given   Level = iota // T | size = x
	If                   // if c then a else b
	Or                   // a or b
	And                  // a and b
	Not                  // not a
	Compare              // a < b, which does not chain
	Sum                  // a + b - c, from the left
	Product              // a * b / c, from the left
	Sign                 // -a
	Power                // a ^ b ^ c, from the right
	Atom                 // a name, a number, f(x), a[i], or anything in brackets
)

// Infix returns the level of an operator that stands between its operands, or
// Atom for any other text.
func Infix(operator string) Level {
	switch operator {
	case "or":
		return Or
	case "and":
		return And
	case "<", "<=", ">", ">=", "==", "!=":
		return Compare
	case "+", "-":
		return Sum
	case "*", "/":
		return Product
	case "^":
		return Power
	}
	return Atom
}

// Prefix returns the level of "not", or of a sign.
func Prefix(operator string) Level {
	if operator == "not" {
		return Not
	}
	return Sign
}
