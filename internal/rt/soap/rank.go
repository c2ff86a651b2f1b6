package soap

import (
	"math/big"
	"slices"

	"github.com/lst-compiler/lstc/internal/rt/dist"
)

// A Rank is an expression in a job's age and size. A condition is a Rank too:
// it is 1 where it holds and 0 elsewhere.
type Rank struct {
	operator operator
	args     []*Rank
	number   num
	law      Sizes
	sized    bool // it mentions the size
}

type operator uint8

const (
	opNumber operator = iota
	opAge
	opSize
	opAdd
	opMul
	opPow
	opExp
	opLog
	opFloor
	opMax
	opLess
	opIf
	opRemaining
	opGittins
)

func newRank(o operator, args ...*Rank) *Rank {
	sized := o == opSize || slices.ContainsFunc(args, func(r *Rank) bool { return r.sized })
	return &Rank{operator: o, args: args, sized: sized}
}

// Age is the service that the job has had so far.
func Age() *Rank { return newRank(opAge) }

// Size is the service that the job needs in all.
func Size() *Rank { return newRank(opSize) }

// Number is a constant. One that is not finite is undefined.
func Number(x float64) *Rank { return &Rank{number: measured(x)} }

// Fraction is a constant that is known exactly.
func Fraction(x *big.Rat) *Rank { return &Rank{number: fraction(x)} }

// Add is a sum.
func Add(terms ...*Rank) *Rank { return newRank(opAdd, terms...) }

// Sub is a - b.
func Sub(a, b *Rank) *Rank { return Add(a, Neg(b)) }

// Neg is -x.
func Neg(x *Rank) *Rank { return Mul(Number(-1), x) }

// Mul is a product.
func Mul(factors ...*Rank) *Rank { return newRank(opMul, factors...) }

// Pow is a power.
func Pow(base, exponent *Rank) *Rank { return newRank(opPow, base, exponent) }

// Exp is the exponential function.
func Exp(x *Rank) *Rank { return newRank(opExp, x) }

// Log is the natural logarithm.
func Log(x *Rank) *Rank { return newRank(opLog, x) }

// Floor is the greatest whole number that is at most x.
func Floor(x *Rank) *Rank { return newRank(opFloor, x) }

// Max is the greater of a and b.
func Max(a, b *Rank) *Rank { return newRank(opMax, a, b) }

// Min is the lesser of a and b.
func Min(a, b *Rank) *Rank { return If(Less(a, b), a, b) }

// Abs is the absolute value.
func Abs(x *Rank) *Rank { return Max(x, Neg(x)) }

// If chooses by a condition. The branch that is not taken may be undefined.
func If(condition, then, otherwise *Rank) *Rank { return newRank(opIf, condition, then, otherwise) }

// Less is the condition a < b.
func Less(a, b *Rank) *Rank { return newRank(opLess, a, b) }

// LessEq is the condition a <= b.
func LessEq(a, b *Rank) *Rank { return Not(Less(b, a)) }

// Equal is the condition a == b.
func Equal(a, b *Rank) *Rank { return And(LessEq(a, b), LessEq(b, a)) }

// Not is the opposite of a condition.
func Not(condition *Rank) *Rank { return Sub(Number(1), condition) }

// And holds where both conditions do.
func And(a, b *Rank) *Rank { return If(a, b, a) }

// Or holds where either condition does.
func Or(a, b *Rank) *Rank { return If(a, a, b) }

// Remaining is E[S - age | S > age].
func Remaining(s Sizes, age *Rank) *Rank { return indexRank(opRemaining, s, age) }

// Gittins is the reciprocal of the Gittins index: the least, over b > age, of
// E[min(S, b) - age | S > age] / P[S <= b | S > age].
func Gittins(s Sizes, age *Rank) *Rank { return indexRank(opGittins, s, age) }

func indexRank(o operator, s Sizes, age *Rank) *Rank {
	r := newRank(o, age)
	r.law = s
	return r
}

// Sizes is a distribution of job sizes.
type Sizes struct {
	Law dist.Distribution

	// The rest is optional, and lets results be exact. Values and Probs are the
	// whole of a discrete law. Moment returns E[S^k], or nil if it is not rational.
	Values, Probs []*big.Rat
	Moment        func(k int) *big.Rat
}
