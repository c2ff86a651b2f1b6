package parse

import (
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/limit"
	"github.com/lst-compiler/lstc/internal/op"
)

func (c *checker) literal(n *node) value {
	if small, err := strconv.Atoi(n.text); err == nil {
		return number(c.Int(small))
	}
	digits, exponent, _ := strings.Cut(n.text, "e")
	scale, _ := strconv.ParseFloat(exponent, 64)
	if (float64(len(digits))+math.Abs(scale))*math.Log2(10) > limit.NumberBits {
		return c.tooLarge(n.pos)
	}
	r, _ := new(big.Rat).SetString(n.text)
	return number(c.Num(r))
}

func (c *checker) tooLarge(pos diag.Pos) value {
	return c.refuse(pos, "Choose units that keep numbers nearer to 1.", "this number is past the limit of %d bits on an exact number", limit.NumberBits)
}

// oversized reports whether e is a number past the limit, or has one as a term or a factor.
func oversized(e *ast.Expr) bool {
	switch args := e.Args(); e.Op() {
	case op.Num:
		return max(e.Rat().Num().BitLen(), e.Rat().Denom().BitLen()) > limit.NumberBits
	case op.Add, op.Mul:
		return slices.ContainsFunc(args, oversized)
	case op.Pow:
		if args[0].Op() != op.Num || args[1].Op() != op.Num {
			return false
		}
		exponent, _ := args[1].Rat().Float64()
		return math.Abs(exponent*(log2(args[0].Rat().Num())-log2(args[0].Rat().Denom()))) > limit.NumberBits
	}
	return false
}

func log2(n *big.Int) float64 {
	var mantissa big.Float
	exponent := new(big.Float).SetInt(n).MantExp(&mantissa)
	fraction, _ := mantissa.Float64()
	return float64(exponent) + math.Log2(math.Abs(fraction))
}

// combine applies Add or Mul. It folds the numbers one by one, so as to stop at
// the first that passes the limit.
func (c *checker) combine(apply func(...*ast.Expr) *ast.Expr, operands []*ast.Expr, pos diag.Pos) *ast.Expr {
	folded, others := apply(), make([]*ast.Expr, 0, len(operands)+1)
	for _, e := range operands {
		if e.Op() != op.Num {
			others = append(others, e)
		} else if folded = apply(folded, e); oversized(folded) {
			return c.tooLarge(pos).expr
		}
	}
	if folded != apply() || len(others) == 0 {
		others = append(others, folded)
	}
	e := apply(others...)
	switch {
	case oversized(e):
		return c.tooLarge(pos).expr
	case e.Op() != op.Undefined && !holdsInfinity(e) && slices.ContainsFunc(operands, holdsInfinity):
		return c.refuse(pos, "Use inf only as a bound, as in min(x, inf).", "this has no value, since inf cancels in it").expr
	}
	return e
}

func holdsInfinity(e *ast.Expr) bool {
	o := e.Op()
	return o == op.Inf || (o == op.Add || o == op.Mul || o == op.Pow) && slices.ContainsFunc(e.Args(), holdsInfinity)
}

func (c *checker) power(base, exponent *ast.Expr, pos diag.Pos) *ast.Expr {
	if base == c.Int(0) && exponent.Op() == op.Num && exponent.Rat().Sign() < 0 {
		return c.refuse(pos, "Change the divisor. For an infinite value, write inf.", "this divides by zero").expr
	}
	e := c.Pow(base, exponent)
	if oversized(e) {
		return c.tooLarge(pos).expr
	}
	return e
}

// An operation is a value with the operator before it.
type operation struct {
	value
	operator
}

// operations checks the operands of a sum or a product, and sorts them into
// numbers and distributions. The first has no operator.
func (c *checker) operations(n *node) (all []operation, distributions int) {
	for i, a := range n.args {
		o := operation{c.value(a), operator{pos: a.pos}}
		if i > 0 {
			o.operator = n.operators[i-1]
		}
		switch {
		case o.typ != distributionType || c.draws != nil:
			o.value = number(c.convert(o.value, numberType, a.pos))
		case c.isStarred(n, i):
			o.value = c.refuse(n.operators[i].pos, "Write the transform without the star, as "+a.text+"(s).", "this multiplies a distribution by the transform's variable")
		default:
			distributions++
		}
		all = append(all, o)
	}
	return all, distributions
}

// isStarred reports whether operand i starts the S*(s) of textbooks.
func (c *checker) isStarred(n *node, i int) bool {
	d := c.scope.decl
	return d != nil && d.Kind.Random() && len(d.Args) == 1 && i+1 < len(n.args) &&
		n.operators[i].text == "*" && n.args[i+1].kind == groupNode && len(n.args[i+1].args) == 1 && n.args[i+1].args[0].isName(d.Args[0].Text())
}

func (c *checker) sum(n *node) value {
	operations, distributions := c.operations(n)
	if distributions > 0 {
		return c.convolution(operations)
	}
	terms := make([]*ast.Expr, len(operations))
	for i, o := range operations {
		if terms[i] = o.expr; o.text == "-" {
			terms[i] = c.Neg(o.expr)
		}
	}
	return number(c.combine(c.Add, terms, n.pos))
}

func (c *checker) convolution(operations []operation) value {
	var parts []*ast.Expr
	for i, o := range operations {
		switch {
		case o.isInvalid():
			return o.value
		case o.text == "-" && c.model.Queue != nil && c.model.Queue.Age != nil && o.expr == c.model.Queue.Age:
			return c.refuse(o.pos, "The job's own size is size, as in size - age.", "nothing can be subtracted from a distribution")
		case o.text == "-" && o.typ == numberType:
			return c.refuse(o.pos, "Put a difference of numbers in brackets, as in S + (a - b), or subtract from a measure, as in E[T] - 1.",
				"nothing can be subtracted from a distribution")
		case o.text == "-" && operations[i-1].typ == numberType:
			return c.refuse(o.pos, "Subtract its mean, E[S], or its transform, S(s).", "a distribution cannot be subtracted")
		case o.text == "-":
			return c.refuseDifference(o.pos, operations[i-1].expr, o.expr)
		}
		parts = append(parts, c.convert(o.value, distributionType, o.pos))
	}
	c.requireIndependent(parts, operations[1].pos)
	return distribution(c.Make(op.Convolve, 0, parts...))
}

func (c *checker) product(n *node) value {
	operations, _ := c.operations(n)
	var factors []*ast.Expr
	var scaled *ast.Expr
	for _, o := range operations {
		switch {
		case o.isInvalid():
			return o.value
		case o.typ == numberType && o.text == "/":
			factors = append(factors, c.power(o.expr, c.Int(-1), o.pos))
		case o.typ == numberType:
			factors = append(factors, o.expr)
		case o.text == "/":
			return c.refuse(o.pos, "Divide by its mean, E["+brief(o.expr)+"], or give it an argument for its transform, as in S(s).",
				"nothing can be divided by a distribution")
		case scaled != nil:
			return c.refuse(o.pos, "Write + for an independent sum, or multiply their transforms, as in W(s) * S(s).",
				"two distributions cannot be multiplied")
		default:
			scaled = o.expr
		}
	}
	factor := c.combine(c.Mul, factors, n.pos)
	switch {
	case scaled == nil || factor.Op() == op.Undefined:
		return number(factor)
	case factor.Op() == op.Num && factor.Rat().Sign() < 0:
		return c.refuse(n.pos, "A time is never negative. Scale a measure instead, as in -2 * E[T].", "a distribution cannot be scaled by a negative number")
	}
	return distribution(c.place(c.Make(op.Scale, 0, factor, scaled), n.pos))
}
