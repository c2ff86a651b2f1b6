package dist

import "math/cmplx"

// Sum returns the distribution of the sum of independent variables.
func Sum(parts ...Distribution) Distribution {
	var kept []Distribution
	for _, part := range parts {
		if err := unusable(part); err != nil {
			return &refused{err}
		}
		if !isZero(part) {
			kept = append(kept, part)
		}
	}
	switch len(kept) {
	case 0:
		return Det(0)
	case 1:
		return kept[0]
	}
	return &convolution{combination{kept}}
}

type convolution struct{ combination }

func (c *convolution) form() Form { return Form{Kind: Summed, Parts: c.parts} }

func (c *convolution) Variance() float64 {
	variance := 0.0
	for _, part := range c.parts {
		variance += Variance(part)
	}
	return variance
}

func (c *convolution) Moment(k int) float64 {
	return alternating(k) * real(c.leibniz(k, derivativeAtZero))
}

func (c *convolution) Derivative(k int, s complex128) complex128 {
	return c.leibniz(k, func(part Distribution, j int) complex128 { return part.Derivative(j, s) })
}

// leibniz returns the k-th derivative of the product of the parts' transforms.
func (c *convolution) leibniz(k int, derivative func(part Distribution, j int) complex128) complex128 {
	var room [16]complex128
	both := scratch(room[:], 2*(k+1))
	product, factor := both[:k+1], both[k+1:]
	product[0] = 1
	for _, part := range c.parts {
		for j := range factor {
			if factor[j] = derivative(part, j); cmplx.IsInf(factor[j]) {
				return diverged(k)
			}
		}
		for j := k; j >= 0; j-- {
			product[j] = binomialSum(j, func(m int) complex128 { return product[m] * factor[j-m] })
			if cmplx.IsInf(product[j]) {
				return diverged(k)
			}
		}
	}
	return product[k]
}

// Slope applies Leibniz's rule for divided differences.
func (c *convolution) Slope(points ...complex128) complex128 {
	k := len(points) - 1
	var room [8]complex128
	product := scratch(room[:], k+1) // product[j] is over the points 0 to j
	for j := range product {
		product[j] = Slope(c.parts[0], points[:j+1]...)
	}
	for i, part := range c.parts[1:] {
		last := i == len(c.parts)-2
		for j := k; j == k || j >= 0 && !last; j-- {
			infinite := false
			product[j] = binomialSum(j, func(m int) complex128 {
				factor := Slope(part, points[m:j+1]...)
				infinite = infinite || cmplx.IsInf(factor) || cmplx.IsInf(product[m])
				return product[m] * factor
			})
			if infinite {
				return diverged(k)
			}
		}
	}
	return product[k]
}
