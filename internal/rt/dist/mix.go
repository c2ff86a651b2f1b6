package dist

import (
	"cmp"
	"math"
)

// Mix returns the distribution that is parts[i] with probability probs[i].
func Mix(parts []Distribution, probs []float64) Distribution {
	if err := needProbabilities("distribution", "Mix", len(parts), probs); err != nil {
		return &refused{err}
	}
	return MixWeights(parts, probs)
}

// MixWeights is Mix with probabilities in proportion to the weights.
// A part of weight 0 is ignored.
func MixWeights(parts []Distribution, weights []float64) Distribution {
	if len(weights) != len(parts) {
		return &refused{invalidf("Mix needs one weight for each distribution, and has %d for %d", len(weights), len(parts))}
	}
	mass := total(weights)
	err := cmp.Or(needEach("weight", "Mix", weights, needNonnegative), needPositive("the sum of the weights of Mix", mass))
	if err != nil {
		return &refused{err}
	}
	m := &mixture{}
	for i, part := range parts {
		if weights[i]/mass == 0 {
			continue
		}
		if err := unusable(part); err != nil {
			return &refused{err}
		}
		m.parts, m.probs = append(m.parts, part), append(m.probs, weights[i]/mass)
	}
	if len(m.parts) == 1 {
		return m.parts[0]
	}
	return m
}

type mixture struct {
	combination
	probs []float64
}

func (m *mixture) form() Form { return Form{Kind: Mixed, Parts: m.parts, Weights: m.probs} }

func (m *mixture) mean(of func(part Distribution) complex128) complex128 {
	var sum complex128
	for i, part := range m.parts {
		term := of(part)
		if math.IsInf(real(term), 0) {
			return term
		}
		sum += times(m.probs[i], term)
	}
	return sum
}

func (m *mixture) Moment(k int) float64 {
	if k == 0 {
		return 1
	}
	return real(m.mean(func(part Distribution) complex128 { return complex(part.Moment(k), 0) }))
}

func (m *mixture) Variance() float64 {
	mean := m.Moment(1)
	if math.IsInf(mean, 1) {
		return mean
	}
	return real(m.mean(func(part Distribution) complex128 {
		offset := part.Moment(1) - mean
		return complex(Variance(part)+offset*offset, 0)
	}))
}

func (m *mixture) Derivative(k int, s complex128) complex128 {
	if k == 0 && s == 0 {
		return 1
	}
	return m.mean(func(part Distribution) complex128 { return part.Derivative(k, s) })
}

func (m *mixture) Slope(points ...complex128) complex128 {
	return m.mean(func(part Distribution) complex128 { return Slope(part, points...) })
}
