package dist

import (
	"cmp"
	"math"
	"math/cmplx"
)

// Uniform returns the uniform distribution between low and high.
func Uniform(low, high float64) Distribution {
	err := cmp.Or(needNonnegative("the low end of Uniform", low), needFinite("the high end of Uniform", high))
	switch {
	case err != nil:
		return &refused{err}
	case high < low:
		return &refused{invalidf("the high end of Uniform must be at least its low end, %v, and is %v", low, high)}
	case high == low:
		return Det(low)
	}
	return completed(&uniform{low: low, high: high}, (high-low)*(high-low)/12)
}

// A uniform is low + (high - low) U. Leibniz's rule puts the two parts together.
type uniform struct {
	firstMoments
	low, high float64
}

func (u *uniform) Moment(k int) float64 { return meanPower(k, u.low, u.high) }
func (u *uniform) DecayRate() float64   { return math.Inf(1) }

// meanPower returns the mean of x^k from a to b, with no difference of powers.
func meanPower(k int, a, b float64) float64 {
	sum, power := 1.0, 1.0
	for range k {
		power *= a
		sum = sum*b + power
	}
	return sum / float64(k+1)
}

func (u *uniform) Derivative(k int, s complex128) complex128 {
	if math.IsInf(math.Exp(-real(s)*u.high), 1) {
		return diverged(k)
	}
	width := u.high - u.low
	return binomialSum(k, func(j int) complex128 {
		return atomDerivative(u.low, k-j, s) * times(raised(-width, j), unitDerivative(j, times(width, s)))
	})
}

func (u *uniform) Slope(points ...complex128) complex128 {
	var room [6]complex128
	fromZero := scratch(room[:], len(points)+1)
	copy(fromZero[1:], points)
	for _, p := range points {
		if math.IsInf(math.Exp(-real(p)*u.high), 1) {
			return diverged(len(points) - 1)
		}
	}
	width := u.high - u.low
	return binomialSum(len(points)-1, func(j int) complex128 {
		spread := times(raised(-width, j)/float64(j+1), meanExp(complex(width, 0), fromZero[:j+2]))
		return spread * atomSlope(u.low, points[j:])
	})
}

// unitDerivative returns the integral of u^k exp(-z u) from 0 to 1.
func unitDerivative(k int, z complex128) complex128 {
	if k > 0 && cmplx.Abs(z) < float64(k+1) {
		return complexExp(-z) * lowerGammaSeries(float64(k+1), z)
	}
	// Integration by parts is stable while the power is below |z|.
	integral, end := expQuotient(-z), complexExp(-z)
	for j := 1; j <= k; j++ {
		integral = (times(float64(j), integral) - end) / z
	}
	return integral
}

func (u *uniform) landmarks() []float64    { return []float64{u.low, u.high} }
func (u *uniform) density(float64) float64 { return 1 / (u.high - u.low) }

func (u *uniform) partial(k int, low, high float64) float64 {
	return (high - low) / (u.high - u.low) * meanPower(k, low, high)
}
