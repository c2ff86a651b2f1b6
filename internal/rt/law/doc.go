// Package law computes with whole distributions: it evaluates transforms at
// complex points, and inverts them into probabilities and quantiles.
//
// Invariant: every number comes with a bound on its absolute error, and an
// iteration that does not converge is an error, never its last iterate.
//
// A transform is recorded as a Graph. Three passes read a graph:
//
//   - Slopes rewrite it into a graph for its divided differences, which cancels
//     0/0 and gives (1 - F(s))/s without a subtraction.
//   - A machine runs it on complex numbers, solves its fixed points, and
//     carries rounding errors along.
//   - An expander runs it on series in 1/s, which finds the atoms and the jumps
//     of the density. They are taken out before inverting and put back after.
//
// It is run-time code: eval calls it, and generated packages carry a copy. So
// it imports only the standard library and builds with Go 1.24.
package law

import (
	"errors"
	"fmt"
	"math"

	"github.com/lst-compiler/lstc/internal/rt/dist"
)

// ErrAccuracy is wrapped by every error that says a value cannot be computed to
// a useful accuracy.
var ErrAccuracy = errors.New("no useful accuracy can be reached")

// epsilon bounds the relative error of one rounding.
const epsilon = 0x1p-53

func inaccurate(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrAccuracy, fmt.Sprintf(format, args...))
}

func invalid(format string, args ...any) error {
	return fmt.Errorf("%w: %s", dist.ErrInvalid, fmt.Sprintf(format, args...))
}

// size is a cheap norm, from 1 to 1.42 times the modulus.
func size(z complex128) float64 { return math.Abs(real(z)) + math.Abs(imag(z)) }

func finite(z complex128) bool { return size(z) <= math.MaxFloat64 }

func times(x float64, z complex128) complex128 { return complex(x*real(z), x*imag(z)) }

// turn returns exp(i angle).
func turn(angle float64) complex128 {
	sin, cos := math.Sincos(angle)
	return complex(cos, sin)
}
