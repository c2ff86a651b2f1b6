package dist

import (
	"math"
	"math/cmplx"
)

const (
	unitRoundoff = 0x1p-53
	// negligible is the share of a sum below which a term cannot change it.
	negligible = 1e-18
)

func isFinite(x float64) bool { return x-x == 0 }

// alternating returns (-1)^k, the sign of the k-th derivative of a transform.
func alternating(k int) float64 { return float64(1 - 2*(k&1)) }

// diverged is the k-th derivative of a transform where it does not converge.
func diverged(k int) complex128 { return complex(alternating(k)*math.Inf(1), 0) }

// derivativeAtZero returns the k-th derivative of the transform of d at 0.
func derivativeAtZero(d Distribution, k int) complex128 {
	return complex(alternating(k)*d.Moment(k), 0)
}

// times returns c z. Unlike a complex product it makes no NaN of an infinite z.
func times(c float64, z complex128) complex128 {
	if imag(z) == 0 {
		return complex(c*real(z), 0)
	}
	return complex(c*real(z), c*imag(z))
}

// taxicab is a cheap stand-in for |z|, and at most 1.42 times as large.
func taxicab(z complex128) float64 { return math.Abs(real(z)) + math.Abs(imag(z)) }

// raised returns x^k for k >= 0.
func raised[T float64 | complex128](x T, k int) T {
	result := T(1)
	for ; k > 0; k >>= 1 {
		if k&1 == 1 {
			result *= x
		}
		x *= x
	}
	return result
}

// complexExp returns exp(z), which is 0 far to the left whatever the phase.
func complexExp(z complex128) complex128 {
	size := math.Exp(real(z))
	if imag(z) == 0 || size == 0 {
		return complex(size, 0)
	}
	sin, cos := math.Sincos(imag(z))
	return complex(size*cos, size*sin)
}

// complexExpm1 returns exp(z) - 1, and keeps its digits near 0.
func complexExpm1(z complex128) complex128 {
	if real(z) < -1 {
		return complexExp(z) - 1
	}
	grown := math.Expm1(real(z))
	if imag(z) == 0 {
		return complex(grown, 0)
	}
	sin, cos := math.Sincos(imag(z) / 2)
	return complex(grown-2*sin*sin*(grown+1), 2*sin*cos*(grown+1))
}

// complexLog1p returns log(1 + z), and keeps its digits near 0.
func complexLog1p(z complex128) complex128 {
	x, y := real(z), imag(z)
	switch {
	case y == 0:
		return complex(math.Log1p(x), 0)
	case taxicab(z) > 0.5:
		return cmplx.Log(1 + z)
	}
	return complex(math.Log1p(x*(2+x)+y*y)/2, math.Atan2(y, 1+x))
}

// A runningSum adds numbers with an error that does not grow with their count.
type runningSum struct{ sum, lost float64 }

func (r *runningSum) add(x float64) {
	next := r.sum + x
	kept := next - r.sum
	r.lost += (r.sum - (next - kept)) + (x - kept)
	r.sum = next
}

func (r *runningSum) value() float64 {
	if !isFinite(r.sum) {
		return r.sum
	}
	return r.sum + r.lost
}

func total(list []float64) float64 {
	var sum runningSum
	for _, x := range list {
		sum.add(x)
	}
	return sum.value()
}

func allEqual[T comparable](list []T) bool {
	for _, x := range list[1:] {
		if x != list[0] {
			return false
		}
	}
	return true
}

// binomialSum returns the sum over j of C(k, j) term(j).
func binomialSum(k int, term func(j int) complex128) complex128 {
	var sum complex128
	choose := 1.0
	for j := 0; j <= k; j++ {
		sum += times(choose, term(j))
		choose = choose * float64(k-j) / float64(j+1)
	}
	return sum
}

// scratch returns n zeros, in room if they fit. The room is on the caller's stack.
func scratch[T any](room []T, n int) []T {
	if n <= len(room) {
		return room[:n]
	}
	return make([]T, n)
}
