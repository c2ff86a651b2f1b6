// Package typeset lays formulas out as text in the model language, as Python
// and as LaTeX.
//
// A Math tree says what stands where, in the order in which it is read, and
// holds no brackets: each notation adds those that it needs. Whatever comes
// from a model enters as a name or as words, and stays text in every notation.
package typeset

import "strconv"

// A Math is an immutable piece of a displayed formula.
type Math struct {
	kind kind
	size int32 // the number of nodes, up to a ceiling
	text string
	tex  string // of a symbol, if its text does not give it
	args []*Math
}

type kind uint8

const (
	symbol    kind = iota
	number         // not negative
	quoted         // a string
	phrase         // words, with each %s standing for an argument
	add            // (terms...)
	neg            // (x)
	mul            // (factors...)
	frac           // (top, bottom)
	pow            // (base, exponent)
	root           // (x)
	call           // (function, arguments...)
	builtin        // (arguments...) of the function named by text
	index          // (base, indices...)
	side           // (x) an index such as <k; text is the comparison
	primed         // (function); text holds the primes
	tilde          // (distribution) as its transform
	hat            // (count) as its generating function
	measure        // (x) in brackets after text, as in E[x]
	infix          // (a, b) joined by text
	not            // (condition)
	sum            // (variable, low, high, body), and likewise the next three
	product        //
	each           //
	integral       //
	drawn          // (variable, distribution, body), within E[...]
	cases          // (condition, value, ..., otherwise)
	tuple          // (items...)
	list           // (items...)
	matrix         // (rows...) which are lists
	remark         // like a phrase, but a formula: (formula, more...)
	alternate      // (text form, LaTeX form)
)

// A Line is a displayed formula or, if Math is a Phrase, a paragraph.
type Line struct {
	Label string // a short name that stays the same when the model changes, or ""
	Math  *Math
}

func node(k kind, text string, args ...*Math) *Math {
	size := int32(1)
	for _, a := range args {
		size = min(size+a.size, 1<<29)
	}
	return &Math{kind: k, size: size, text: text, args: args}
}

// IsPhrase reports whether m is words rather than a formula.
func (m *Math) IsPhrase() bool { return m.kind == phrase }

// Name returns a name. LaTeX shows "rho" in Greek, and what follows a letter
// as a subscript: "rho0", "x_H", "M2".
func Name(name string) *Math { return node(symbol, name) }

// Symbol returns a name with LaTeX of its own, which is not escaped.
func Symbol(name, tex string) *Math { return &Math{kind: symbol, size: 1, text: name, tex: tex} }

// Infinity returns the symbol for it.
func Infinity() *Math { return Symbol("inf", `\infty`) }

// Int returns a whole number.
func Int(n int) *Math {
	if n < 0 {
		return Neg(Int(-n))
	}
	return node(number, strconv.Itoa(n))
}

// Quoted returns a string.
func Quoted(text string) *Math { return node(quoted, text) }

// Phrase returns plain words, in which each %s stands for the next formula.
// It may be a Line of its own, or part of a formula.
func Phrase(words string, formulas ...*Math) *Math { return node(phrase, words, formulas...) }

// Remark returns a formula with words after it, as in "%s for %s". Unlike a
// Phrase, it is displayed.
func Remark(pattern string, formula, more *Math) *Math { return node(remark, pattern, formula, more) }

// Between returns low <= x <= high.
func Between(low, x, high *Math) *Math { return node(infix, "<=", low, x, high) }

// Words returns text in which %s means nothing special.
func Words(text string) *Math { return node(phrase, text) }

// Add returns a sum, in which a Neg is subtracted.
func Add(terms ...*Math) *Math { return chain(add, 0, terms) }

// Sub returns a - b.
func Sub(a, b *Math) *Math { return Add(a, Neg(b)) }

// Neg returns -x.
func Neg(x *Math) *Math { return node(neg, "", x) }

// Mul returns a product.
func Mul(factors ...*Math) *Math { return chain(mul, 1, factors) }

func chain(k kind, empty int, args []*Math) *Math {
	switch len(args) {
	case 0:
		return Int(empty)
	case 1:
		return args[0]
	}
	return node(k, "", args...)
}

// Frac returns a quotient.
func Frac(top, bottom *Math) *Math { return node(frac, "", top, bottom) }

// Pow returns a power.
func Pow(base, exponent *Math) *Math { return node(pow, "", base, exponent) }

// Call returns f(args...).
func Call(f *Math, args ...*Math) *Math { return node(call, "", append([]*Math{f}, args...)...) }

// Func returns a call of a function that is set upright, such as min, exp or Exp.
func Func(name string, args ...*Math) *Math { return node(builtin, name, args...) }

// Index returns base[indices...], which LaTeX shows as a subscript.
func Index(base *Math, indices ...*Math) *Math {
	if len(indices) == 0 {
		return base
	}
	return node(index, "", append([]*Math{base}, indices...)...)
}

// Transform returns the transform of a distribution at x.
func Transform(distribution, x *Math) *Math { return Call(node(tilde, "", distribution), x) }

// Mean returns E[x].
func Mean(x *Math) *Math { return node(measure, "E", x) }

// Variance returns Var[x].
func Variance(x *Math) *Math { return node(measure, "Var", x) }

// Probability returns P[event].
func Probability(event *Math) *Math { return node(measure, "P", event) }

// Infix joins a and b by one of = == != < <= > >= ~ | and or.
func Infix(a *Math, operator string, b *Math) *Math { return node(infix, operator, a, b) }

// Equation returns left = right.
func Equation(left, right *Math) *Math { return Infix(left, "=", right) }

// Sum returns the sum of body over variable in low..high.
func Sum(variable, low, high, body *Math) *Math { return node(sum, "", variable, low, high, body) }

// Integral returns the integral of body over variable from low to high.
func Integral(variable, low, high, body *Math) *Math {
	return node(integral, "", variable, low, high, body)
}

// Cases takes conditions and values in turn, and then the value otherwise.
func Cases(conditionsAndValues ...*Math) *Math { return node(cases, "", conditionsAndValues...) }

// Tuple returns (items...).
func Tuple(items ...*Math) *Math { return node(tuple, "", items...) }

// List returns [items...].
func List(items ...*Math) *Math { return node(list, "", items...) }

// Matrix returns a matrix, which text shows as a list of rows.
func Matrix(rows [][]*Math) *Math {
	lists := make([]*Math, len(rows))
	for i, row := range rows {
		lists[i] = List(row...)
	}
	return node(matrix, "", lists...)
}

// Either returns a piece that text and LaTeX write in different ways.
func Either(text, latex *Math) *Math { return node(alternate, "", text, latex) }
