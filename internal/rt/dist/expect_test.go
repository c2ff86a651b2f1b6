package dist

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func growing(rate float64) func(float64) float64 {
	return func(x float64) float64 { return math.Exp(rate * x) }
}

func power(p float64) func(float64) float64 {
	return func(x float64) float64 { return math.Pow(x, p) }
}

// The expected values are closed forms.
func TestExpectIsWithinItsBound(t *testing.T) {
	inf := math.Inf(1)
	for name, c := range map[string]struct {
		d    Distribution
		f    func(float64) float64
		want float64
	}{
		"atoms":                   {Discrete([]float64{1, 4}, []float64{0.5, 0.5}), math.Sqrt, 1.5},
		"light tail":              {Exp(1), growing(0.5), 2},
		"overflow before the end": {Exp(1), growing(0.999), 1 / (1 - 0.999)},
		"the same with powers":    {Gamma(2.5, 1), func(x float64) float64 { return x * math.Expm1(0.99*x) }, 2.5*math.Pow(1-0.99, -3.5) - 2.5},
		"phase-type":              {Sum(Exp(1), Exp(3)), growing(0.99), 3 / (1 - 0.99) / (3 - 0.99)},
		"nanoseconds":             {Exp(1e9), growing(5e8), 2},
		"shifted":                 {Sum(Det(5), Scale(2, Exp(1))), growing(0.25), 2 * math.Exp(1.25)},
		"narrow peak":             {Erlang(1e8, 1e8), power(2), 1 + 1e-8},
		"narrow range":            {Uniform(1, 1+0x1p-30), power(1), 1 + 0x1p-31},
		"singular density":        {Gamma(0.01, 1), power(0), 1},
		"singular function":       {Exp(1), power(-0.99), math.Gamma(1 - 0.99)},
		"logarithm":               {Exp(1), math.Log, -0.5772156649015329},
		"barely finite":           {Pareto(2.01, 1), power(2), 2.01 / (2.01 - 2)},
		"very heavy":              {Pareto(0.01, 1), power(0), 1},
		"high power":              {LogNormal(0, 1), power(12), math.Exp(72)},
		"jumps":                   {Exp(1), math.Floor, 1 / (math.E - 1)},
		"0/0 near 0":              {Exp(1), func(x float64) float64 { return x * x / (x * x) }, 1},
		"at the decay rate":       {Exp(1), growing(1), inf},
		"past the decay rate":     {Hyperexp([]float64{9, 1}, []float64{1 - 1e-9, 1e-9}), growing(1.001), inf},
		"inf - inf far out":       {Exp(1), func(x float64) float64 { return math.Exp(2*x) - math.Exp(1.5*x) }, inf},
		"Pareto":                  {Pareto(50, 1), growing(1e-6), inf},
		"LogNormal":               {LogNormal(0, 0.1), growing(1e-3), inf},
		"Weibull":                 {Weibull(0.99, 1), growing(1e-3), inf},
		"infinite moment":         {Pareto(2, 1), power(2), inf},
		"pole at 0":               {Uniform(0, 1), power(-1), inf},
		"negative":                {Exp(1), func(x float64) float64 { return -math.Exp(2 * x) }, -inf},
		"overflow":                {Uniform(0, 1000), growing(1), inf},
		"infinite above 5":        {Exp(1), func(x float64) float64 { return 1 / max(0, math.Copysign(1, 5-x)) }, inf},
		"overflow everywhere":     {Pareto(3, 1000), growing(1), inf},
	} {
		value, bound, err := Expect(c.d, c.f)
		if !assert.NoError(t, err, name) {
			continue
		}
		if math.IsInf(c.want, 0) {
			assert.Equal(t, c.want, value, name)
			continue
		}
		assert.InDelta(t, c.want, value, bound+2e-13*math.Abs(c.want), name)
		assert.Less(t, bound, 1e-8*math.Abs(c.want), name)
	}
}

func TestExpectFindsAJumpAnywhere(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		at := 5 * random.Float64()
		value, bound, err := Expect(Exp(1), func(x float64) float64 { return max(0, math.Copysign(1, x-at)) })
		require.NoError(t, err)
		assert.InDelta(t, math.Exp(-at), value, bound)
	}
}

func TestExpectRefusesWhatItCannotFind(t *testing.T) {
	for name, c := range map[string]struct {
		d    Distribution
		f    func(float64) float64
		want string
	}{
		"at an atom":  {Det(0), func(x float64) float64 { return x / x }, "undefined where the variable is 0"},
		"above":       {Exp(1), func(x float64) float64 { return math.Sqrt(9 - x) }, "undefined where"},
		"below":       {Exp(1), func(x float64) float64 { return math.Sqrt(x - 0.001) }, "undefined where"},
		"inside":      {Uniform(1, 3), func(x float64) float64 { return math.Log(2.5 - x) }, "undefined where"},
		"both signs":  {Exp(1), func(x float64) float64 { return math.Exp(2*x) - 1/x }, "both infinite"},
		"inner pole":  {Uniform(1, 2), func(x float64) float64 { return 1 / math.Abs(x*x-2) }, "does not settle"},
		"bad family":  {Exp(0), math.Sqrt, "the rate of Exp"},
		"no density ": {bare{Exp(1)}, math.Sqrt, "only its transform"},
	} {
		_, _, err := Expect(c.d, c.f)
		assert.ErrorIs(t, err, ErrInvalid, name)
		assert.ErrorContains(t, err, c.want, name)
	}
}
