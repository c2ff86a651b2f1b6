package dist

import (
	"cmp"
	"math"
)

// Hyperexp returns the exponential distribution whose rate is rates[i] with
// probability probs[i].
func Hyperexp(rates, probs []float64) Distribution {
	err := cmp.Or(needEach("rate", "Hyperexp", rates, needPositive), needProbabilities("rate", "Hyperexp", len(rates), probs))
	if err != nil {
		return &refused{err}
	}
	parts := make([]Distribution, len(rates))
	for i, rate := range rates {
		parts[i] = Exp(rate)
	}
	return newErlangMixture(parts, probs)
}

// Fit returns a phase-type distribution with the given mean and squared
// coefficient of variation. Above 1 that is a Hyperexp whose two branches have
// equal shares of the mean, and below 1 a mixture of two Erlangs of one rate.
func Fit(mean, scv float64) Distribution {
	if err := cmp.Or(needPositive("the mean of Fit", mean), needPositive("the scv of Fit", scv)); err != nil {
		return &refused{err}
	}
	if scv == 1 {
		return Exp(1 / mean)
	}
	if scv > 1 {
		rare := 1 / ((scv + 1) * (1 + math.Sqrt((scv-1)/(scv+1))))
		return Hyperexp([]float64{2 * (1 - rare) / mean, 2 * rare / mean}, []float64{1 - rare, rare})
	}
	stages := max(2, math.Ceil(1/scv))
	shorter := (stages*scv - math.Sqrt(max(0, stages*(1-(stages-1)*scv)))) / (1 + scv)
	shorter = min(max(shorter, 0), 1)
	rate := (stages - shorter) / mean
	return newErlangMixture([]Distribution{Gamma(stages-1, rate), Gamma(stages, rate)}, []float64{shorter, 1 - shorter})
}

// An erlangMixture is a mixture that counts as a family.
type erlangMixture struct {
	firstMoments
	mixture
}

func newErlangMixture(parts []Distribution, probs []float64) Distribution {
	d := MixWeights(parts, probs)
	if m, ok := d.(*mixture); ok {
		return completed(&erlangMixture{mixture: *m}, m.Variance())
	}
	return d
}

func (m *erlangMixture) realDerivative(k int, s float64) float64 {
	sum := 0.0
	for i, part := range m.parts {
		sum += m.probs[i] * part.(*gammaLaw).realDerivative(k, s)
	}
	return sum
}
