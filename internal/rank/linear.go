package rank

import (
	"math/big"
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
)

// Signs is a set of signs that a number may have.
type Signs uint8

// The single signs.
const (
	Negative Signs = 1 << iota
	Zero
	Positive

	anySign = Negative | Zero | Positive
)

func signOf(r *big.Rat) Signs { return [...]Signs{Negative, Zero, Positive}[r.Sign()+1] }

// mirrored returns the signs of the negated number.
func (s Signs) mirrored() Signs { return s&Zero | s&Negative<<2 | s&Positive>>2 }

// A multiple is a number times an expression that is neither a sum nor a multiple.
type multiple struct {
	number *big.Rat
	of     *ast.Expr // 1 for the constant term
}

// multiples writes scale * e as a sum, in which equal expressions may repeat.
func multiples(p *ast.Pool, scale *big.Rat, e *ast.Expr) (terms []multiple) {
	switch args := e.Args(); {
	case e.Op() == op.Num:
		return []multiple{{new(big.Rat).Mul(scale, e.Rat()), p.Int(1)}}
	case e.Op() == op.Mul && args[0].Op() == op.Num:
		return multiples(p, new(big.Rat).Mul(scale, args[0].Rat()), p.Mul(args[1:]...))
	case e.Op() != op.Add:
		return []multiple{{scale, e}}
	}
	for _, term := range e.Args() {
		terms = append(terms, multiples(p, scale, term)...)
	}
	return terms
}

func termsOf(p *ast.Pool, e *ast.Expr) []multiple { return multiples(p, big.NewRat(1, 1), e) }

func sumOf(p *ast.Pool, terms []multiple) *ast.Expr {
	summands := []*ast.Expr{p.Int(0)}
	for _, t := range terms {
		summands = append(summands, p.Mul(p.Num(t.number), t.of))
	}
	return p.Add(summands...)
}

// scaled returns scale * e with its like terms collected.
func scaled(p *ast.Pool, scale *big.Rat, e *ast.Expr) *ast.Expr {
	return sumOf(p, multiples(p, scale, e))
}

func difference(p *ast.Pool, a, b *ast.Expr) *ast.Expr { return sumOf(p, termsOf(p, p.Sub(a, b))) }

// slope returns the number that multiplies a variable in e, if e has it nowhere else.
func slope(p *ast.Pool, e, variable *ast.Expr) (*big.Rat, bool) {
	sum := new(big.Rat)
	for _, t := range termsOf(p, e) {
		if t.of == variable {
			sum.Add(sum, t.number)
		} else if t.of.Uses(variable) {
			return nil, false
		}
	}
	return sum, true
}

// signs returns those that e can have. The age, the size less the age and the
// other job's size are positive, and nothing is assumed of any other name.
func (r *Race) signs(e *ast.Expr) Signs {
	p := r.Model.Pool
	left := p.Var("#left")
	var found Signs
	for _, t := range termsOf(p, difference(p, p.Substitute(e, map[*ast.Expr]*ast.Expr{r.Size: p.Add(r.Age, left)}), p.Int(0))) {
		if !slices.Contains([]*ast.Expr{p.Int(1), r.Age, left, r.Other}, t.of) {
			return anySign
		}
		found |= signOf(t.number)
	}
	if found&Negative != 0 && found&Positive != 0 {
		return anySign
	}
	return found
}

// A Condition holds if Left - Right has one of the signs.
type Condition struct {
	Left, Right *ast.Expr
	Signs       Signs
}

// condition says that e has one of the signs. It is solved for the other job's
// size if that is in it, and otherwise has the tagged job on the right.
func (r *Race) condition(e *ast.Expr, signs Signs) Condition {
	p := r.Model.Pool
	terms := termsOf(p, e)
	leads := func(t multiple) bool { return t.of.Uses(r.Other) }
	first, scale := slices.IndexFunc(terms, leads), new(big.Rat)
	if first >= 0 {
		scale.Inv(terms[first].number)
	} else {
		leads = func(t multiple) bool { return len(t.of.Free()) == 0 }
		scale.SetInt64(int64(terms[max(0, slices.IndexFunc(terms, leads))].number.Sign()))
	}
	if scale.Sign() < 0 {
		signs = signs.mirrored()
	}
	terms = multiples(p, scale, e)
	whole := sumOf(p, terms)
	left := sumOf(p, slices.DeleteFunc(terms, func(t multiple) bool { return !leads(t) }))
	return Condition{left, difference(p, left, whole), signs}
}

func (c Condition) comparesAs(other Condition) bool {
	return c.Left == other.Left && c.Right == other.Right
}
