package ast

import (
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/lst-compiler/lstc/internal/op"
	"github.com/lst-compiler/lstc/internal/precedence"
)

// sum writes terms with a positive one first, and the number last unless it is
// that one: k - 1, but 1 - rho.
func (w *writer) sum(terms []*Expr) {
	terms = slices.Clone(terms)
	if terms[0].op == op.Num {
		terms = append(terms[1:], terms[0])
	}
	if i := slices.IndexFunc(terms, func(t *Expr) bool { return !isNegative(t) }); i > 0 {
		first := terms[i]
		terms = slices.Insert(slices.Delete(terms, i, i+1), 0, first)
	}
	w.expr(terms[0], precedence.Product)
	for _, t := range terms[1:] {
		switch {
		case !isNegative(t):
			w.WriteString(" + ")
			w.expr(t, precedence.Product)
		case t.op == op.Num:
			w.WriteString(" - " + numberText(new(big.Rat).Neg(t.leaf.rat)))
		default:
			w.WriteString(" - ")
			w.product(t, true)
		}
	}
}

func isNegative(term *Expr) bool {
	if term.op == op.Mul {
		term = term.args[0]
	}
	return term.op == op.Num && term.leaf.rat.Sign() < 0
}

func isReciprocal(e *Expr) bool {
	return e.op == op.Pow && isWhole(e.args[1]) && e.args[1].leaf.rat.Sign() < 0
}

func isRoot(e *Expr) bool {
	exponent := e.args[1]
	return exponent.op == op.Num && exponent.leaf.num == 1 && exponent.leaf.den == 2
}

func powerLevel(e *Expr) precedence.Level {
	switch {
	case isReciprocal(e):
		return precedence.Product
	case isRoot(e):
		return precedence.Atom
	}
	return precedence.Power
}

// product writes a product or a power as one fraction.
func (w *writer) product(e *Expr, withoutSign bool) {
	factors, top, bottom := []*Expr{e}, "1", "1"
	if e.op == op.Mul {
		factors = e.args
	}
	if c := factors[0].Rat(); c != nil {
		factors = factors[1:]
		top, bottom = coefficientText(new(big.Rat).Abs(c))
		if c.Sign() < 0 && !withoutSign {
			w.WriteString("-")
		}
	}
	above := slices.DeleteFunc(slices.Clone(factors), isReciprocal)
	below := slices.DeleteFunc(slices.Clone(factors), func(f *Expr) bool { return !isReciprocal(f) })
	w.factors(top, above)
	switch {
	case len(below) == 0 && bottom == "1":
	case len(below) == 0 || len(below) == 1 && bottom == "1":
		w.WriteString(" / ")
		w.factors(bottom, below)
	default:
		w.WriteString(" / (")
		w.factors(bottom, below)
		w.WriteString(")")
	}
}

// factors writes one side of a fraction.
func (w *writer) factors(number string, factors []*Expr) {
	separator := ""
	if number != "1" || len(factors) == 0 {
		w.WriteString(number)
		separator = " * "
	}
	for _, f := range factors {
		w.WriteString(separator)
		separator = " * "
		if f.op == op.Pow {
			w.power(f)
		} else {
			w.expr(f, precedence.Power)
		}
	}
}

// power writes a power, without the sign of a whole exponent.
func (w *writer) power(e *Expr) {
	base, exponent := e.args[0], e.args[1]
	switch {
	case isRoot(e) && base.op == op.Variance:
		w.form("SD[%]", base.args[0])
	case isRoot(e):
		w.form("sqrt(%)", base)
	case exponent.is(-1):
		w.expr(base, precedence.Power)
	case isReciprocal(e):
		w.expr(base, precedence.Atom)
		w.WriteString("^" + new(big.Int).Neg(exponent.leaf.rat.Num()).String())
	default:
		w.join(e.args, "^", precedence.Atom)
	}
}

// coefficientText keeps 0.05 * x a decimal, but makes x / 2 a fraction.
func coefficientText(c *big.Rat) (top, bottom string) {
	const tenth = 10
	if text, ok := decimalText(c); ok && (c.IsInt() || c.Denom().Cmp(big.NewInt(tenth)) >= 0 && !isPowerOfTwo(c.Denom())) {
		return text, "1"
	}
	return c.Num().String(), c.Denom().String()
}

func isPowerOfTwo(n *big.Int) bool { return int(n.TrailingZeroBits()) == n.BitLen()-1 }

func numberText(r *big.Rat) string {
	if text, ok := decimalText(r); ok {
		return text
	}
	return r.RatString()
}

func numberLevel(r *big.Rat) precedence.Level {
	switch {
	case strings.Contains(numberText(r), "/"):
		return precedence.Product
	case r.Sign() < 0:
		return precedence.Sign
	}
	return precedence.Atom
}

// decimalText returns r as a decimal, if a short one is exact.
func decimalText(r *big.Rat) (string, bool) {
	if r.IsInt() && r.Num().IsInt64() {
		return r.Num().String(), true
	}
	f, _ := r.Float64()
	text := strconv.FormatFloat(f, 'g', -1, 64)
	back, ok := new(big.Rat).SetString(text)
	return strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e-").Replace(text), ok && back.Cmp(r) == 0
}
