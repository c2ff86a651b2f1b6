package dist

import (
	"math"
	"sync"
)

// The functions here allocate nothing for the built-in families.

// firstMoments is part of each built-in family, so that the usual moments are at hand.
type firstMoments struct {
	raw      [4]float64 // raw[i] is E[X^(i+1)]
	variance float64
}

func (m *firstMoments) atHand() *firstMoments { return m }

// builtIn is a built-in family with valid arguments.
type builtIn interface {
	Distribution
	atHand() *firstMoments
}

// completed fills in the first moments of d.
func completed(d builtIn, variance float64) Distribution {
	m := d.atHand()
	m.variance = variance
	for i := range m.raw {
		m.raw[i] = d.Moment(i + 1)
	}
	return d
}

// Moments sets into[i] to E[X^(i+1)].
func Moments(d Distribution, into []float64) {
	i := 0
	if family, ok := d.(builtIn); ok {
		for raw := &family.atHand().raw; i < len(into) && i < len(raw); i++ {
			into[i] = raw[i]
		}
	}
	for ; i < len(into); i++ {
		into[i] = d.Moment(i + 1)
	}
}

// Variance returns the variance of d, or +Inf. It keeps its digits however small
// it is beside the mean, except for a caller's type with no Variance method.
func Variance(d Distribution) float64 {
	switch own := d.(type) {
	case builtIn:
		return own.atHand().variance
	case interface{ Variance() float64 }:
		return own.Variance()
	}
	return varianceFromMoments(d)
}

func varianceFromMoments(d Distribution) float64 {
	mean, second := d.Moment(1), d.Moment(2)
	if math.IsInf(second, 1) {
		return second
	}
	return max(0, second-mean*mean)
}

// RealDerivative returns the k-th derivative of the transform of d at a real point.
func RealDerivative(d Distribution, k int, s float64) float64 {
	if own, ok := d.(interface{ realDerivative(int, float64) float64 }); ok {
		return own.realDerivative(k, s)
	}
	return real(d.Derivative(k, complex(s, 0)))
}

// RealDerivatives sets into[k] to the k-th derivative of the transform of d at s.
func RealDerivatives(d Distribution, s float64, into []float64) {
	if len(into) == 0 {
		return
	}
	switch own := d.(type) {
	case *constant:
		into[0] = own.realDerivative(0, s)
		for k := 1; k < len(into); k++ {
			into[k] = -own.value * into[k-1]
		}
	case *gammaLaw:
		into[0] = own.realDerivative(0, s)
		step := -1 / max(0, own.rate+s)
		for k := 1; k < len(into); k++ {
			into[k] = (own.shape + float64(k-1)) * step * into[k-1]
		}
	default:
		for k := range into {
			into[k] = RealDerivative(d, k, s)
		}
	}
}

// pointBuffers recycles the arguments of Slope, which escape through an interface.
var pointBuffers sync.Pool

func borrowPoints() *[]complex128 {
	if buffer, ok := pointBuffers.Get().(*[]complex128); ok {
		*buffer = (*buffer)[:0]
		return buffer
	}
	return new([]complex128)
}

// RealSlope is Slope at real points.
func RealSlope(d Distribution, points ...float64) float64 {
	if allEqual(points) {
		return RealDerivative(d, len(points)-1, points[0])
	}
	buffer := borrowPoints()
	defer pointBuffers.Put(buffer)
	for _, x := range points {
		*buffer = append(*buffer, complex(x, 0))
	}
	return real(Slope(d, *buffer...))
}
