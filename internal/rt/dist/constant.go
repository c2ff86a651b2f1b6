package dist

import "math"

// Det returns the distribution of a constant.
func Det(value float64) Distribution {
	if err := needNonnegative("the value of Det", value); err != nil {
		return &refused{err}
	}
	return completed(&constant{value: value}, 0)
}

type constant struct {
	firstMoments
	value float64
}

func (c *constant) Moment(k int) float64 { return raised(c.value, k) }
func (c *constant) DecayRate() float64   { return math.Inf(1) }

func (c *constant) Atoms() (values, probs []float64) { return []float64{c.value}, []float64{1} }

func (c *constant) Derivative(k int, s complex128) complex128 {
	return atomDerivative(c.value, k, s)
}

func (c *constant) realDerivative(k int, s float64) float64 {
	if damping := math.Exp(-c.value * s); damping != 0 {
		return raised(-c.value, k) * damping
	}
	return 0
}

func (c *constant) Slope(points ...complex128) complex128 { return atomSlope(c.value, points) }

// atomDerivative returns the k-th derivative of exp(-s x).
func atomDerivative(x float64, k int, s complex128) complex128 {
	if damping := complexExp(times(-x, s)); damping != 0 {
		return times(raised(-x, k), damping)
	}
	return 0
}

// atomSlope returns the slope of exp(-s x).
func atomSlope(x float64, points []complex128) complex128 {
	return times(raised(-x, len(points)-1), meanExp(complex(x, 0), points))
}

// isZero reports whether d is the constant 0.
func isZero(d Distribution) bool {
	c, ok := d.(*constant)
	return ok && c.value == 0
}
