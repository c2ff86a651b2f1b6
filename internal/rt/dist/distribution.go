// Package dist holds the distributions of nonnegative times that a model can
// name, and what formulas need of them: moments, transforms and expectations.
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
	// With k = 0 it is the transform itself.
	Derivative(k int, s complex128) complex128
}
