package dist

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// everyKind has each family and combinator, with a finite mean.
func everyKind() map[string]Distribution {
	return map[string]Distribution{
		"Det": Det(1.5), "Exp": Exp(2), "Uniform": Uniform(0.5, 2), "Erlang": Erlang(3, 2), "Gamma": Gamma(0.4, 0.5),
		"Hyperexp":  Hyperexp([]float64{2, 0.25}, []float64{0.9, 0.1}),
		"Discrete":  Discrete([]float64{0, 1, 4}, []float64{0.25, 0.5, 0.25}),
		"Coxian":    Coxian([]float64{2, 0.3}, []float64{0.2}),
		"PhaseType": PhaseType([]float64{0.5, 0.25, 0.25}, [][]float64{{-3, 1, 1}, {2, -4, 1}, {0.5, 0.5, -1.5}}),
		"Pareto":    Pareto(2.5, 0.6), "BoundedPareto": BoundedPareto(1.2, 1, 1e6),
		"LogNormal": LogNormal(-0.5, 1), "Weibull": Weibull(0.5, 0.5), "PeakedWeibull": Weibull(3, 1),
		"Fit": Fit(1, 0.3), "Empirical": Empirical(exponentialSamples(2000)),
		"Sum": Sum(Det(0.5), Uniform(0, 1), Exp(2)), "Scale": Scale(3, LogNormal(-1, 0.5)), "Excess": Excess(Weibull(2, 1)),
		"Mix": Mix([]Distribution{Det(1), Pareto(3.5, 1)}, []float64{0.5, 0.5}),
	}
}

func TestMomentsByHand(t *testing.T) {
	inf := math.Inf(1)
	for name, c := range map[string]struct {
		d    Distribution
		want []float64
	}{
		"Det":           {Det(2), []float64{2, 4, 8, 16, 32}},
		"Exp":           {Exp(2), []float64{0.5, 0.5, 0.75, 1.5, 3.75}},
		"Uniform":       {Uniform(1, 3), []float64{2, 13.0 / 3, 10}},
		"Gamma":         {Gamma(0.5, 1), []float64{0.5, 0.75, 1.875}},
		"Coxian":        {Coxian([]float64{2, 0.5}, []float64{0.25}), []float64{1, 3}},
		"Pareto":        {Pareto(3, 2), []float64{3, 12, inf, inf, inf}},
		"BoundedPareto": {BoundedPareto(1, 1, 2), []float64{2 * math.Ln2, 2, 3}},
		"LogNormal":     {LogNormal(-0.5, 1), []float64{1, math.E}},
		"Weibull":       {Weibull(0.5, 0.5), []float64{1, 6, 90}},
		"Empirical":     {Empirical([]float64{1, 2, 3}), []float64{2, 14.0 / 3, 12, 98.0 / 3, 92}},
		"heavy sum":     {Sum(Pareto(1.5, 1), Det(1), Det(0)), []float64{4, inf, inf}},
		"heavy excess":  {Excess(Pareto(3, 2)), []float64{2, inf}},
		"unused part":   {Mix([]Distribution{Det(1), Pareto(0.5, 1)}, []float64{1, 0}), []float64{1, 1}},
		"no time":       {Sum(Scale(0, Pareto(0.5, 1)), Excess(Det(0))), []float64{0, 0}},
	} {
		got := make([]float64, len(c.want))
		Moments(c.d, got)
		for i, want := range c.want {
			if want == 0 || want == inf {
				assert.Equal(t, want, got[i], name)
			} else {
				assert.InEpsilon(t, want, got[i], 1e-15, name)
			}
		}
	}
}

func TestFitHasItsTwoMoments(t *testing.T) {
	for _, scv := range []float64{1e-4, 0.1, 0.25, 0.3, 1.0 / 3, 0.5, 0.999999, 1, 1.000001, 8, 1e12} {
		d := Fit(3, scv)
		assert.InEpsilon(t, 3, d.Moment(1), 1e-14, "scv %v", scv)
		assert.InEpsilon(t, 9*scv, Variance(d), 1e-11, "scv %v", scv)
	}
}

func TestSmallVariancesKeepTheirDigits(t *testing.T) {
	const gap = 0x1p-30
	for name, c := range map[string]struct {
		d    Distribution
		want float64
	}{
		"Uniform":       {Uniform(1, 1+gap), gap * gap / 12},
		"BoundedPareto": {BoundedPareto(2, 1, 1+gap), gap * gap / 12},
		"LogNormal":     {LogNormal(0, gap), gap * gap},
		"Weibull":       {Weibull(1/gap, 1), gap * gap * math.Pi * math.Pi / 6},
		"Pareto":        {Pareto(1/gap, 1), gap * gap},
		"Empirical":     {Empirical([]float64{1, 1, 1 + gap}), gap * gap * 2 / 9},
		"Sum":           {Sum(Det(1e9), Scale(gap, Exp(1))), gap * gap},
		"Mix":           {Mix([]Distribution{Det(1), Det(1 + gap)}, []float64{0.5, 0.5}), gap * gap / 4},
	} {
		assert.InEpsilon(t, c.want, Variance(c.d), 1e-8, name)
	}
	assert.InEpsilon(t, varianceFromMoments(Weibull(30, 2)), Variance(Weibull(30, 2)), 1e-11)
	assert.Equal(t, math.Inf(1), Variance(Mix([]Distribution{Det(1), Pareto(0.5, 1)}, []float64{0.5, 0.5})))
}

type negativeMean struct{ Distribution }

func (negativeMean) Moment(k int) float64 { return alternating(k) }

func TestValidateNamesTheArgument(t *testing.T) {
	nan, one, halves := math.NaN(), []float64{1}, []float64{0.5, 0.5}
	for want, d := range map[string]Distribution{
		"the distribution is not set":                      Sum(Exp(1), nil),
		"the rate of Exp must be positive, and is -1":      Excess(Scale(2, Exp(-1))),
		"the rate of Exp must be a finite number, and is":  Exp(nan),
		"the value of Det must be 0 or more":               Det(-1),
		"the high end of Uniform must be at least":         Uniform(2, 1),
		"the shape of Erlang must be positive, and is 0":   Erlang(0, 1),
		"the rate of Gamma must be a finite number":        Gamma(1, math.Inf(1)),
		"rate 2 of Hyperexp must be positive":              Hyperexp([]float64{1, 0}, halves),
		"Hyperexp must sum to 1, and sum to 0.9":           Hyperexp([]float64{1, 2}, []float64{0.5, 0.4}),
		"one probability for each value, and has 2 for 1":  Discrete(one, halves),
		"probability 1 of Discrete must be 0 or more":      Discrete(halves, []float64{-1, 2}),
		"Discrete needs at least one value":                Discrete(nil, nil),
		"probability 1 of Coxian must be between 0 and 1":  Coxian(halves, []float64{1.5}),
		"each rate but the last, so 1, and has 2":          Coxian(halves, halves),
		"must be square, and row 1 of 1 has length 2":      PhaseType(one, [][]float64{{-1, 1}}),
		"negative on its diagonal, and has 1 in row 1":     PhaseType(one, [][]float64{{1}}),
		"off its diagonal, and has -1 in row 2, column 1":  PhaseType(halves, [][]float64{{-1, 0}, {-1, -1}}),
		"must sum to 0 or less, and row 1 sums to 1":       PhaseType(halves, [][]float64{{-1, 2}, {0, -1}}),
		"lead to the end, and phase 1 never does":          PhaseType(halves, [][]float64{{-0.3, 0.1 + 0.2}, {1, -1}}),
		"the low end of Pareto must be positive":           Pareto(1, 0),
		"the high end of BoundedPareto must be above":      BoundedPareto(1, 2, 2),
		"the sigma of LogNormal must be 0 or more":         LogNormal(0, -1),
		"the shape of Weibull must be positive":            Weibull(0, 1),
		"the scv of Fit must be positive":                  Fit(1, 0),
		"sample 2 of Empirical must be a finite number":    Empirical([]float64{1, nan}),
		"Empirical needs at least one sample":              Empirical(nil),
		"the factor of a distribution must be 0 or more":   Scale(-1, Exp(1)),
		"excess must have a finite mean":                   Sum(Det(1), Excess(Pareto(1, 1))),
		"the probabilities of Mix must sum to 1":           Mix([]Distribution{Det(1)}, []float64{2}),
		"the sum of the weights of Mix must be positive":   MixWeights([]Distribution{Det(1)}, []float64{0}),
		"the mean of a distribution must be 0 or more, an": Scale(2, negativeMean{}),
	} {
		assert.ErrorIs(t, Validate(d), ErrInvalid, want)
		assert.ErrorContains(t, Validate(d), want)
	}
	for name, d := range everyKind() {
		assert.NoError(t, Validate(d), name)
	}
}

func TestConstructorsCopyTheirArguments(t *testing.T) {
	list := []float64{0.75, 0.25}
	all := []Distribution{Empirical(list), Discrete(list, list), Hyperexp(list, list), Coxian(list, list[:1])}
	before := make([]complex128, len(all))
	for i, d := range all {
		before[i] = d.Derivative(0, 1)
	}
	require.Equal(t, []float64{0.75, 0.25}, list)
	clear(list)
	for i, d := range all {
		assert.Equal(t, before[i], d.Derivative(0, 1))
	}
}

func TestPhaseFormsKeepTheTransform(t *testing.T) {
	kinds := everyKind()
	maybe := Mix([]Distribution{Det(0), Exp(3)}, []float64{0.25, 0.75})
	for count, d := range map[int]Distribution{
		1: maybe, 2: Scale(2, kinds["Hyperexp"]), 3: Excess(kinds["PhaseType"]), 4: Fit(1, 0.3),
		5: Sum(maybe, Erlang(2, 1), maybe, maybe), 6: Excess(Sum(maybe, kinds["Coxian"], kinds["PhaseType"])),
	} {
		p, ok := PhasesOf(d)
		require.True(t, ok)
		require.Len(t, p.Exit, count)
		for i, row := range p.Generator {
			assert.InDelta(t, -total(row), p.Exit[i], 1e-15)
		}
		assertClose(t, d.Derivative(0, 1+2i), complex(p.atomAtZero(), 0)+(&phaseType{phases: p}).Derivative(0, 1+2i), 1e-14, count)
	}
	for _, d := range []Distribution{Det(1), Gamma(1.5, 1), Sum(Exp(1), Uniform(0, 1)), Erlang(1e9, 1), Exp(-1), nil} {
		_, ok := PhasesOf(d)
		assert.False(t, ok)
	}
}

func TestRealFunctionsAgreeWithComplexOnes(t *testing.T) {
	for name, d := range everyKind() {
		var got [4]float64
		RealDerivatives(d, 0.3, got[:])
		for k := range got {
			assert.InEpsilon(t, real(d.Derivative(k, 0.3+1e-30i)), got[k], 1e-14, name)
		}
	}
}

// useAsEvalDoes asks of d what the generated code for a priority queue does.
func useAsEvalDoes(d Distribution) float64 {
	var moments, derivatives [3]float64
	if Validate(d) != nil {
		return math.NaN()
	}
	Moments(d, moments[:])
	RealDerivatives(d, 0.3, derivatives[:])
	return moments[2] + derivatives[2] + Variance(d) + RealSlope(d, 0, 0.3, 0.3)
}

func TestRealFunctionsAllocateNothing(t *testing.T) {
	kinds := everyKind()
	for _, name := range []string{"Det", "Exp", "Uniform", "Erlang", "Hyperexp", "Discrete", "Coxian", "PhaseType", "Fit", "Sum"} {
		assert.Zero(t, testing.AllocsPerRun(100, func() { useAsEvalDoes(kinds[name]) }), name)
	}
}

func BenchmarkValidateAndMoments(b *testing.B) {
	d := everyKind()["Hyperexp"]
	for b.Loop() {
		var moments [3]float64
		if Validate(d) == nil {
			Moments(d, moments[:])
		}
	}
}

func BenchmarkRealDerivatives(b *testing.B) {
	for _, name := range []string{"Det", "Exp", "Erlang", "Hyperexp"} {
		d := everyKind()[name]
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				var derivatives [3]float64
				RealDerivatives(d, 0.3, derivatives[:])
			}
		})
	}
}
