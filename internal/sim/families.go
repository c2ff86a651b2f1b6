package sim

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
)

func uniform(low, high float64) *law {
	if low == high {
		return point(low)
	}
	return &law{
		draw:  func(random *rand.Rand) float64 { return low + (high-low)*random.Float64() },
		tail:  func(x float64) float64 { return max(0, min(1, (high-x)/(high-low))) },
		kinks: []float64{low, high},
	}
}

func gamma(shape, rate float64) *law {
	l := &law{
		draw: func(random *rand.Rand) float64 { return distuv.Gamma{Alpha: shape, Beta: rate, Src: random}.Rand() },
		tail: func(x float64) float64 { return mathext.GammaIncRegComp(shape, max(0, rate*x)) },
	}
	switch shape {
	case 1:
		l.draw = func(random *rand.Rand) float64 { return random.ExpFloat64() / rate }
		l.tail = func(x float64) float64 { return math.Exp(-rate * max(0, x)) }
	case 2:
		l.draw = func(random *rand.Rand) float64 { return (random.ExpFloat64() + random.ExpFloat64()) / rate }
	}
	if shape == math.Floor(shape) && shape <= maxPhases {
		l.phases = exponentialPhase(rate)
		for range int(shape) - 1 {
			l.phases = l.phases.then(exponentialPhase(rate))
		}
	}
	return l
}

func hyperexponential(rates, chances []float64) *law {
	return mixture(mapped(rates, func(rate float64) *law { return gamma(1, rate) }), chances)
}

// pareto is bounded if high is finite.
func pareto(shape, low, high float64) *law {
	cut := math.Pow(low/high, shape)
	l := &law{
		draw: func(random *rand.Rand) float64 {
			return low * math.Pow(1-random.Float64()*(1-cut), -1/shape)
		},
		tail:  func(x float64) float64 { return max(0, math.Pow(low/max(x, low), shape)-cut) / (1 - cut) },
		kinks: []float64{low},
	}
	if !math.IsInf(high, 1) {
		l.kinks = append(l.kinks, high)
	}
	return l
}

func logNormal(mu, sigma float64) *law {
	if sigma == 0 {
		return point(math.Exp(mu))
	}
	return &law{
		draw: func(random *rand.Rand) float64 { return math.Exp(mu + sigma*random.NormFloat64()) },
		tail: func(x float64) float64 { return math.Erfc((math.Log(max(0, x))-mu)/(sigma*math.Sqrt2)) / 2 },
	}
}

func weibull(shape, scale float64) *law {
	return &law{
		draw: func(random *rand.Rand) float64 { return scale * math.Pow(random.ExpFloat64(), 1/shape) },
		tail: func(x float64) float64 { return math.Exp(-math.Pow(max(0, x)/scale, shape)) },
	}
}

// fit follows the definition in docs/distributions.md: two exponentials with
// balanced means, or two Erlangs of one rate.
func fit(mean, scv float64) *law {
	if scv == 1 {
		return gamma(1, 1/mean)
	}
	if scv > 1 {
		rare := 1 / ((scv + 1) * (1 + math.Sqrt((scv-1)/(scv+1))))
		return hyperexponential([]float64{2 * (1 - rare) / mean, 2 * rare / mean}, []float64{1 - rare, rare})
	}
	stages := math.Ceil(1 / scv)
	fewer := (stages*scv - math.Sqrt(max(0, stages*(1+scv-stages*scv)))) / (1 + scv)
	fewer = max(0, min(1, fewer))
	rate := (stages - fewer) / mean
	return mixture([]*law{gamma(stages-1, rate), gamma(stages, rate)}, []float64{fewer, 1 - fewer})
}
