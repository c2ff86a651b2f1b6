package dist

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
)

// Validate returns an error that wraps ErrInvalid and names the argument at
// fault, unless d is a distribution. A type can add a Validate method of its own.
func Validate(d Distribution) error {
	switch own := d.(type) {
	case builtIn:
		return nil
	case nil:
		return invalidf("the distribution is not set")
	case interface{ Validate() error }:
		return own.Validate()
	}
	if mass := d.Moment(0); !(math.Abs(mass-1) <= massTolerance) {
		return invalidf("Moment(0) of a distribution must be 1, and is %v", mass)
	}
	if mean := d.Moment(1); !(mean >= 0) {
		return invalidf("the mean of a distribution must be 0 or more, and is %v", mean)
	}
	return nil
}

// massTolerance is how far from 1 probabilities may sum.
const massTolerance = 1e-9

// An invalidError is an ErrInvalid that reads as its cause alone.
type invalidError string

func (e invalidError) Error() string { return string(e) }
func (e invalidError) Unwrap() error { return ErrInvalid }

func invalidf(format string, args ...any) error { return invalidError(fmt.Sprintf(format, args...)) }

// refused is what a constructor returns for bad arguments.
type refused struct{ err error }

func (r *refused) Validate() error                       { return r.err }
func (r *refused) Moment(int) float64                    { return math.NaN() }
func (r *refused) Derivative(int, complex128) complex128 { return cmplx.NaN() }
func (r *refused) Slope(...complex128) complex128        { return cmplx.NaN() }

// unusable returns the fault of a part that is nil or refused. It leaves other
// faults to Validate, because a part may be costly to evaluate, or not ready.
func unusable(part Distribution) error {
	if _, bad := part.(*refused); bad || part == nil {
		return Validate(part)
	}
	return nil
}

// In these checks, what names an argument, as in "the rate of Exp".

func needFinite(what string, x float64) error {
	if !isFinite(x) {
		return invalidf("%s must be a finite number, and is %v", what, x)
	}
	return nil
}

func needPositive(what string, x float64) error {
	if x <= 0 {
		return invalidf("%s must be positive, and is %v", what, x)
	}
	return needFinite(what, x)
}

func needNonnegative(what string, x float64) error {
	if x < 0 {
		return invalidf("%s must be 0 or more, and is %v", what, x)
	}
	return needFinite(what, x)
}

func needProbability(what string, p float64) error {
	if !(0 <= p && p <= 1) {
		return invalidf("%s must be between 0 and 1, and is %v", what, p)
	}
	return nil
}

// needEach checks the items of a list, which it names as in "rate 2 of Hyperexp".
func needEach(item, family string, list []float64, need func(string, float64) error) error {
	for i, x := range list {
		if need("", x) != nil {
			return need(fmt.Sprintf("%s %d of %s", item, i+1, family), x)
		}
	}
	return nil
}

// needSome checks that a list is not empty.
func needSome(item, family string, count int) error {
	if count == 0 {
		return invalidf("%s needs at least one %s", family, item)
	}
	return nil
}

// needProbabilities checks that probs gives a distribution over count items.
func needProbabilities(item, family string, count int, probs []float64) error {
	if len(probs) != count {
		return invalidf("%s needs one probability for each %s, and has %d for %d", family, item, len(probs), count)
	}
	if err := cmp.Or(needSome(item, family, count), needEach("probability", family, probs, needNonnegative)); err != nil {
		return err
	}
	if mass := total(probs); math.Abs(mass-1) > massTolerance {
		return invalidf("the probabilities of %s must sum to 1, and sum to %.12g", family, mass)
	}
	return nil
}
