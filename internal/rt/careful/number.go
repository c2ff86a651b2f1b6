// Package careful is the arithmetic of generated packages, for when float64
// alone will not do: infinite moments, near ties and values that fail.
//
// Invariant: an operation never panics and never hides a failure. It returns a
// Number that carries the cause, which becomes an error only if that Number
// reaches a check or a result. So a branch that is not taken cannot fail.
//
// It is run-time code, so it imports only the standard library and builds with Go 1.24.
package careful

import (
	"cmp"
	"math"
)

// A Number is a real number or an infinity, with a bound on its error,
// or else the reason why it has no value. Its zero value is 0.
type Number struct {
	value float64 // NaN, if there is no error, for an infinity of unknown sign
	bound float64
	err   error
}

// rounding is the relative error that one operation is taken to add.
const rounding = 0x1p-52

// Num returns x, which may have been rounded from a decimal.
func Num(x float64) Number { return outcome(x, 0, true) }

// WholeNum returns n.
func WholeNum(n int) Number { return Number{value: float64(n)} }

// Infinity returns +Inf.
func Infinity() Number { return Number{value: math.Inf(1)} }

// Undefined returns the result of dividing by 0.
func Undefined() Number { return Failed(invalid("division by zero")) }

// Failed returns a number with no value.
func Failed(err error) Number { return Number{value: math.NaN(), err: err} }

// errOverflow marks a finite value that a float64 cannot hold.
var errOverflow error = plainRefusal("a finite value overflows a float64")

// outcome returns the result of an operation, whose operands were all finite or not.
func outcome(value, bound float64, fromFinite bool) Number {
	switch {
	case FiniteNumber(value):
		if !FiniteNumber(bound) {
			bound = 0 // an infinite operand made it exact
		}
		return Number{value: value, bound: bound + rounding*math.Abs(value)}
	case !fromFinite:
		return Number{value: value}
	case math.IsNaN(value):
		return Failed(invalid("a value is not a real number"))
	}
	return Number{value: value, err: errOverflow}
}

// joined returns the result of an operation on a and b, unless one of them failed.
func (a Number) joined(b Number, value, bound float64) Number {
	if err := cmp.Or(a.err, b.err); err != nil {
		return Number{value: value, err: err}
	}
	return outcome(value, bound, FiniteNumber(a.value) && FiniteNumber(b.value))
}

// Plus returns a + b.
func (a Number) Plus(b Number) Number { return a.joined(b, a.value+b.value, a.bound+b.bound) }

// Minus returns a - b.
func (a Number) Minus(b Number) Number { return a.Plus(b.Neg()) }

// Neg returns -a.
func (a Number) Neg() Number { return Number{-a.value, a.bound, a.err} }

// Times returns a * b. Zero times infinity is zero, since a class that never
// arrives adds nothing, however long its jobs are.
func (a Number) Times(b Number) Number {
	if a.isZero() && !FiniteNumber(b.value) || b.isZero() && !FiniteNumber(a.value) {
		return a.joined(b, 0, 0)
	}
	return a.joined(b, a.value*b.value, math.Abs(a.value)*b.bound+math.Abs(b.value)*a.bound)
}

func (a Number) isZero() bool { return math.Abs(a.value) <= a.bound }

// Over returns a / b.
func (a Number) Over(b Number) Number {
	if b.value == 0 {
		return Failed(cmp.Or(a.err, b.err, Undefined().err))
	}
	quotient := a.value / b.value
	return a.joined(b, quotient, (a.bound+math.Abs(quotient)*b.bound)/math.Abs(b.value))
}

// Pow returns a to the power b.
func (a Number) Pow(b Number) Number {
	switch {
	case a.value == 0 && b.value < 0:
		return b.Over(a)
	case a.value < 0 && b.value != math.Floor(b.value) && a.isZero():
		a.value = 0
	case a.value < 0 && b.value != math.Floor(b.value):
		return Failed(cmp.Or(a.err, b.err, invalid("a root is taken of a negative number")))
	}
	power := math.Pow(a.value, b.value)
	return a.joined(b, power, math.Abs(power)*(math.Abs(b.value/a.value)*a.bound+math.Abs(math.Log(math.Abs(a.value)))*b.bound))
}

// Exp returns e to the power a.
func (a Number) Exp() Number {
	value := math.Exp(a.value)
	return a.joined(a, value, value*a.bound)
}

// Log returns the natural logarithm of a.
func (a Number) Log() Number {
	if a.value <= 0 {
		return Failed(cmp.Or(a.err, invalid("log is taken of a number that is not positive")))
	}
	return a.joined(a, math.Log(a.value), a.bound/a.value)
}

// Gamma returns Euler's function of a.
func (a Number) Gamma() Number {
	if a.value <= 0 && a.value == math.Floor(a.value) {
		return Failed(cmp.Or(a.err, invalid("gamma is taken of a whole number that is not positive")))
	}
	value := math.Gamma(a.value)
	return a.joined(a, value, math.Abs(math.Gamma(a.value+a.bound)-value))
}

// Abs returns the size of a.
func (a Number) Abs() Number { return Number{math.Abs(a.value), a.bound, a.err} }

// Floor rounds a down, unless only its error keeps it from a whole number.
func (a Number) Floor() Number {
	if nearest := math.Round(a.value); math.Abs(nearest-a.value) <= a.bound {
		return Number{value: nearest, err: a.err}
	}
	return Number{value: math.Floor(a.value), err: a.err}
}

// Min returns the less of a and b.
func (a Number) Min(b Number) Number { return a.Neg().Max(b.Neg()).Neg() }

// Max returns the greater of a and b.
func (a Number) Max(b Number) Number {
	if b.value > a.value {
		a, b = b, a
	}
	return a.joined(b, max(a.value, b.value), a.bound)
}

// AsMoment returns a, which is a moment or a variance. If its formula gave
// inf - inf, some moment that it depends on is infinite, and so is it.
func (a Number) AsMoment() Number {
	if a.err == nil && !FiniteNumber(a.value) {
		return Infinity()
	}
	return a
}

// An Operation is the first of the four numbers of an instruction.
type Operation int32

// The operations.
const (
	Add Operation = iota
	Subtract
	Multiply
	Divide
	MarkMoment
)

// Run carries out instructions. Each is an operation and the places in v of its
// result and its two operands.
func Run(v []Number, instructions []int32) {
	for ; len(instructions) > 0; instructions = instructions[4:] {
		result, a, b := &v[instructions[1]], v[instructions[2]], v[instructions[3]]
		switch Operation(instructions[0]) {
		case Add:
			*result = a.Plus(b)
		case Subtract:
			*result = a.Minus(b)
		case Multiply:
			*result = a.Times(b)
		case Divide:
			*result = a.Over(b)
		case MarkMoment:
			*result = a.AsMoment()
		}
	}
}
