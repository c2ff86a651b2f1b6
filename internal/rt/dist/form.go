package dist

import "math"

// A Kind tells how a distribution is built from others.
type Kind uint8

// The kinds.
const (
	Simple    Kind = iota // it is not
	Summed                // by Sum
	Scaled                // by Scale
	Mixed                 // by Mix or MixWeights, as Hyperexp and Fit are
	Excessive             // by Excess
)

// A Form shows the parts of a distribution. Its lists must not be changed.
type Form struct {
	Kind    Kind
	Parts   []Distribution
	Weights []float64 // of a mixture: positive, with sum 1
	Factor  float64   // of a scaling: positive
}

// FormOf returns the form of d.
func FormOf(d Distribution) Form {
	if own, ok := d.(interface{ form() Form }); ok {
		return own.form()
	}
	return Form{}
}

// A combination holds the parts of a distribution that is built from others.
type combination struct{ parts []Distribution }

func (c *combination) Validate() error {
	for _, part := range c.parts {
		if err := Validate(part); err != nil {
			return err
		}
	}
	return nil
}

// DecayRate is that of the heaviest part, and NaN if that is not known.
func (c *combination) DecayRate() float64 {
	least := math.Inf(1)
	for _, part := range c.parts {
		switch rate, known := DecayRate(part); {
		case !known:
			least = math.NaN()
		case rate == 0:
			return 0
		default:
			least = min(least, rate)
		}
	}
	return least
}
