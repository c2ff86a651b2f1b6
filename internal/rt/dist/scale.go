package dist

import "cmp"

// Scale returns the distribution of factor times a variable of distribution d.
func Scale(factor float64, d Distribution) Distribution {
	if err := cmp.Or(needNonnegative("the factor of a distribution", factor), unusable(d)); err != nil {
		return &refused{err}
	}
	if c, ok := d.(*constant); ok {
		return Det(factor * c.value)
	}
	switch factor {
	case 0:
		return Det(0)
	case 1:
		return d
	}
	return &scaling{combination{[]Distribution{d}}, factor}
}

type scaling struct {
	combination
	factor float64
}

func (c *scaling) form() Form           { return Form{Kind: Scaled, Parts: c.parts, Factor: c.factor} }
func (c *scaling) Variance() float64    { return c.factor * (c.factor * Variance(c.parts[0])) }
func (c *scaling) DecayRate() float64   { return c.combination.DecayRate() / c.factor }
func (c *scaling) Moment(k int) float64 { return real(c.stretch(k, complex(c.parts[0].Moment(k), 0))) }

func (c *scaling) Derivative(k int, s complex128) complex128 {
	return c.stretch(k, c.parts[0].Derivative(k, times(c.factor, s)))
}

func (c *scaling) Slope(points ...complex128) complex128 {
	scaled := borrowPoints()
	defer pointBuffers.Put(scaled)
	for _, p := range points {
		*scaled = append(*scaled, times(c.factor, p))
	}
	return c.stretch(len(points)-1, Slope(c.parts[0], *scaled...))
}

// stretch returns factor^k z, which can be in range when factor^k is not.
func (c *scaling) stretch(k int, z complex128) complex128 {
	for range k {
		z = times(c.factor, z)
	}
	return z
}
