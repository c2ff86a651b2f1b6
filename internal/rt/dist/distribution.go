// Package dist holds the distributions of nonnegative times that a model can
// name, and what formulas need of them: moments, transforms and expectations.
//
// Invariant: a distribution never changes, and its constructor never fails.
// Given bad arguments it returns a value that Validate refuses, and that has
// NaN for every number. The functions of this package take any Distribution,
// and use the optional methods of one that has them.
//
// It is run-time code: eval calls it, and generated packages carry a copy. So
// it imports only the standard library and builds with Go 1.24.
package dist

import "errors"

// ErrUnstable is wrapped by every error that says a queue has no steady state.
var ErrUnstable = errors.New("the queue is unstable")

// ErrInvalid is wrapped by every other error about a value.
var ErrInvalid = errors.New("invalid value")

// A Distribution is the law of a nonnegative random variable X.
// Its methods must be safe for concurrent use.
type Distribution interface {
	// Moment returns E[X^k] for k >= 0, or +Inf if that is infinite.
	Moment(k int) float64
	// Derivative returns the k-th derivative at s of the transform E[exp(-sX)].
	// With k = 0 it is the transform itself. It is infinite where that diverges.
	Derivative(k int, s complex128) complex128
}

// Atomic is a Distribution that takes some values with positive probability.
type Atomic interface {
	// Atoms returns those values and their probabilities.
	// If these sum to less than 1, the distribution must be Continuous too.
	Atoms() (values, probs []float64)
}

// Continuous is a Distribution that has a density, apart from any atoms.
type Continuous interface {
	// Density returns the derivative of P[X <= x] at x >= 0.
	Density(x float64) float64
}

// Tailed is a Continuous distribution that need not have its density integrated.
type Tailed interface {
	// Tail returns P[X > x].
	Tail(x float64) float64
}

// Piecewise is a Continuous distribution whose density is not smooth.
type Piecewise interface {
	// Breakpoints returns the points where the density has a jump or a kink.
	Breakpoints() []float64
}

// DecayRate returns the rate r at which the tail of d falls exponentially: the
// transform converges where Re s > -r. It is 0 for a heavy tail, and +Inf for a
// bounded variable. Where it is not known, it is 0.
func DecayRate(d Distribution) (rate float64, known bool) {
	if own, ok := d.(interface{ DecayRate() float64 }); ok {
		if rate = own.DecayRate(); rate >= 0 {
			return rate, true
		}
	}
	return 0, false
}

// Accuracy estimates the error in the transform of d, or in a derivative or a
// slope of it, as a share of the size that it has at the real part of its point.
// It leaves out the effect of rounding the point itself.
func Accuracy(d Distribution) float64 {
	if own, ok := d.(interface{ Accuracy() float64 }); ok {
		return own.Accuracy()
	}
	worst := closedFormAccuracy
	for _, part := range FormOf(d).Parts {
		worst = max(worst, Accuracy(part))
	}
	return worst
}

const (
	closedFormAccuracy = 1e-15
	seriesAccuracy     = 1e-14
)
