package dist

import (
	"flag"
	"math"
	"math/cmplx"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var slopesFile = flag.String("slopes", "testdata/slopes.txt", "reference values, as testdata/slopes.py writes them")

func parseNumbers(t *testing.T, fields []string) []complex128 {
	numbers := make([]complex128, len(fields))
	for i, field := range fields {
		var err error
		numbers[i], err = strconv.ParseComplex(field, 128)
		require.NoError(t, err)
	}
	return numbers
}

func named(family string, args []complex128) Distribution {
	args = append(args, 0, 0)
	a, b, c := real(args[0]), real(args[1]), real(args[2])
	if family == "BoundedPareto" {
		return BoundedPareto(a, b, c)
	}
	return map[string]func(a, b float64) Distribution{
		"Det":     func(a, _ float64) Distribution { return Det(a) },
		"Uniform": Uniform, "Gamma": Gamma, "Pareto": Pareto, "LogNormal": LogNormal, "Weibull": Weibull,
	}[family](a, b)
}

// bare hides the optional methods of a distribution, as a caller's own type may lack them.
type bare struct{ Distribution }

func conjugates(points []complex128) []complex128 {
	mirrored := make([]complex128, len(points))
	for i, p := range points {
		mirrored[len(points)-1-i] = cmplx.Conj(p)
	}
	return mirrored
}

func TestSlopesAgreeWithMpmath(t *testing.T) {
	text, err := os.ReadFile(*slopesFile)
	require.NoError(t, err)
	for line := range strings.Lines(string(text)) {
		parts := strings.Split(line, "|")
		spec := strings.Fields(parts[0])
		d, points := named(spec[0], parseNumbers(t, spec[1:])), parseNumbers(t, strings.Fields(parts[1]))
		reference := parseNumbers(t, strings.Fields(parts[2]+parts[3]))
		want, size := reference[0], real(reference[1])
		// The rounding of s x changes exp(-s x) in proportion to s x.
		allowed := Accuracy(d) * float64(len(points)) * (size + cmplx.Abs(want)*radiusAbout(0, points)*min(d.Moment(1), 10))
		assert.LessOrEqual(t, cmplx.Abs(Slope(d, points...)-want)/allowed, 1.0, line)
		assert.LessOrEqual(t, cmplx.Abs(Slope(d, conjugates(points)...)-cmplx.Conj(want))/allowed, 1.0, "mirrored: %s", line)
		if spec[1] != "2.000001" { // its third derivative is too nearly singular to integrate
			assert.LessOrEqual(t, cmplx.Abs(Slope(bare{d}, points...)-want)/allowed, 300.0, "from derivatives: %s", line)
		}
	}
}

func assertClose(t *testing.T, want, got complex128, tolerance float64, about ...any) {
	t.Helper()
	assert.LessOrEqual(t, cmplx.Abs(got-want), tolerance*cmplx.Abs(want), "want %v, got %v: %v", want, got, about)
}

var somePoints = [][]complex128{
	{0}, {0.7}, {0.3 + 5i}, {0, 0, 0}, {2, 2, 2, 2}, {0, 1e-12}, {0, 1e-9i, 1e-9i}, {0, 0, 0.2 + 1i}, {1 + 30i, 1 + 30.000001i},
	{-0.1}, {-0.1 + 2i, -0.1 + 2i}, {0, -0.1}, {0.5, 0, 1 - 1i, 0.5}, {1e-7i, -1e-7i}, {0, 1, 1, 1, 1, 1, 1, 1, 1, 1},
}

// Each pair is one distribution built in two ways, which share little code.
func TestEqualDistributionsAgree(t *testing.T) {
	for name, pair := range map[string][2]Distribution{
		"Erlang as a sum":          {Erlang(3, 2), Sum(Exp(2), Exp(2), Det(0), Exp(2))},
		"long Erlang as a Coxian":  {Erlang(9, 7), Coxian([]float64{7, 7, 7, 7, 7, 7, 7, 7, 7}, []float64{1, 1, 1, 1, 1, 1, 1, 1})},
		"sum of gammas":            {Gamma(2.5, 3), Sum(Gamma(0.5, 3), Scale(1.0/3, Erlang(2, 1)))},
		"excess of an exponential": {Exp(2), Excess(Excess(Exp(2)))},
		"excess of an Erlang":      {Excess(Erlang(2, 1)), Mix([]Distribution{Exp(1), Erlang(2, 1)}, []float64{0.5, 0.5})},
		"excess of two atoms":      {Excess(Discrete([]float64{1, 3}, []float64{0.5, 0.5})), MixWeights([]Distribution{Uniform(0, 1), Uniform(0, 3)}, []float64{1, 3})},
		"uniform in halves":        {Uniform(1, 3), Sum(Discrete([]float64{2, 1}, []float64{0.5, 0.5}), Uniform(0, 1))},
		"Hyperexp as a matrix":     {Hyperexp([]float64{2, 0.25}, []float64{0.9, 0.1}), PhaseType([]float64{0.9, 0.1, 0}, [][]float64{{-2, 0, 0}, {0, -0.25, 0}, {0, 0, -1e-9}})},
		"cycle with one exit rate": {Exp(0.5), PhaseType([]float64{0.2, 0.8, 0}, [][]float64{{-3.5, 1, 2}, {4, -4.5, 0}, {1, 1, -2.5}})},
		"Pareto in two ranges":     {BoundedPareto(1, 1, 4), MixWeights([]Distribution{BoundedPareto(1, 1, 2), Scale(2, BoundedPareto(1, 1, 2))}, []float64{2, 1})},
		"repeated samples":         {Empirical([]float64{2, 0, 2, 0.5}), Mix([]Distribution{Det(0), Det(0.5), Det(2)}, []float64{0.25, 0.25, 0.5})},
	} {
		a, b := pair[0], pair[1]
		require.NoError(t, Validate(b), name)
		assert.InEpsilon(t, Variance(a), Variance(b), 1e-13, name)
		for k := range 12 {
			assert.InEpsilon(t, a.Moment(k), b.Moment(k), 1e-13, name)
		}
		for _, points := range somePoints {
			assertClose(t, Slope(a, points...), Slope(b, points...), 1e-12, name, points)
		}
		shapeA, shapeB := shapeOf(t, a), shapeOf(t, b)
		for _, x := range []float64{0, 1e-5, 0.5, 1.25, 2, 2.9, 60} {
			assert.InDelta(t, shapeA.CDF(x), shapeB.CDF(x), 1e-11*shapeA.CDF(x), "%s at %v", name, x)
			assert.InDelta(t, shapeA.Tail(x), shapeB.Tail(x), 1e-11*shapeA.Tail(x), "%s at %v", name, x)
			assert.InDelta(t, shapeA.Limited(2, x), shapeB.Limited(2, x), 1e-11*shapeA.Limited(2, x), "%s at %v", name, x)
			assert.InDelta(t, shapeA.Density(x), shapeB.Density(x), 1e-11*shapeA.Density(x), "%s at %v", name, x)
		}
	}
}

func TestLeftHalfPlane(t *testing.T) {
	// Weibull(2, 1) has the transform 1 - s sqrt(pi)/2 exp(s^2/4) erfc(s/2).
	for _, s := range []float64{-0.01, -1, -20} {
		assert.InEpsilon(t, 1-s*math.SqrtPi/2*math.Exp(s*s/4)*math.Erfc(s/2), RealDerivative(Weibull(2, 1), 0, s), 1e-13)
	}
	for _, d := range []Distribution{Weibull(1.2, 1), Weibull(5, 1), BoundedPareto(1.5, 1, 30), Uniform(1, 4), Gamma(2.5, 3)} {
		for _, s := range []complex128{-0.01, -1, -1 + 0.5i, -0.5 + 3i, -0.2 - 40i} {
			re, _, err := Expect(d, func(x float64) float64 { return real(cmplx.Exp(times(-x, s))) })
			require.NoError(t, err)
			assert.InDelta(t, re, real(d.Derivative(0, s)), 1e-12*RealDerivative(d, 0, real(s)), "%v at %v", d, s)
		}
	}
	cycle := PhaseType([]float64{1, 0}, [][]float64{{-2, 1}, {1, -2}}) // this is Exp(1)
	for _, d := range []Distribution{
		Exp(1), Gamma(0.5, 1), cycle, Pareto(3, 1), LogNormal(0, 1), Weibull(0.5, 1), Sum(Det(1), Exp(1)),
		Scale(2, Exp(2)), Excess(Erlang(2, 1)), Hyperexp([]float64{9, 1}, []float64{0.5, 0.5}),
	} {
		assert.Equal(t, diverged(0), d.Derivative(0, -1.001+1i))
		assert.Equal(t, diverged(1), Slope(d, 0, -1.001))
		assert.Equal(t, math.Inf(1), RealDerivative(d, 2, -1.001))
	}
	assert.InEpsilon(t, 1000, RealDerivative(cycle, 0, -0.999), 1e-12)
}

func TestExtremePointsGiveNumbers(t *testing.T) {
	for name, d := range everyKind() {
		for _, s := range []complex128{1e-300, 1e-300i, 1e-100 + 1e-100i, 1e5i, 1e9 + 1e12i, 1e100, 1e300} {
			for _, points := range [][]complex128{{s}, {s, s}, {0, s}, {0, s, s}} {
				got := Slope(d, points...)
				assert.LessOrEqual(t, cmplx.Abs(got), d.Moment(len(points)-1)*(1+1e-12), "%s at %v", name, points)
			}
		}
		assert.InEpsilon(t, -d.Moment(1), RealSlope(d, 0, 1e-200), 1e-13, name)
	}
}

func TestHighOrdersAndOtherUnits(t *testing.T) {
	for name, d := range everyKind() {
		want, _, err := Expect(d, func(x float64) float64 { return math.Exp(40*math.Log(x) - 3*x) })
		require.NoError(t, err, name)
		assert.InEpsilon(t, want, RealDerivative(d, 40, 3), 1e-11, name)
	}
	for _, unit := range []float64{1e-9, 1e9} {
		for _, pair := range [][2]Distribution{
			{Pareto(2.5, 1), Pareto(2.5, unit)}, {BoundedPareto(1.1, 1, 50), BoundedPareto(1.1, unit, 50*unit)},
			{LogNormal(0, 1), LogNormal(math.Log(unit), 1)}, {Weibull(0.5, 1), Weibull(0.5, unit)},
		} {
			s := 0.1 + 0.4i
			assertClose(t, Slope(pair[0], 0, s, s), times(1/unit/unit, Slope(pair[1], 0, times(1/unit, s), times(1/unit, s))), 1e-13)
		}
	}
}

// By Cauchy's formula, the mean of exp over z and k zeros is a mean over any circle around them.
func TestExpRemainder(t *testing.T) {
	for k := 2; k <= 5; k++ {
		for _, z := range []complex128{1e-9, -0.5 + 1i, -2.9, 3.1i, -3 - 3i, -7} {
			const nodes = 400
			var want complex128
			for j := range nodes {
				w := cmplx.Rect(cmplx.Abs(z)+1, 2*math.Pi*float64(j)/nodes)
				want += cmplx.Exp(w) * w / (raised(w, k) * (w - z)) * complex(math.Gamma(float64(k+1))/nodes, 0)
			}
			assert.Less(t, cmplx.Abs(expRemainder(k, z)-want), 1e-13, "k = %d at %v", k, z)
		}
	}
}

// A narrow LogNormal falls through the subnormal numbers as the frequency rises.
func TestTransformUnderflowsToZero(t *testing.T) {
	for height := 2000.0; height < 3000; height += 3 {
		assert.Less(t, cmplx.Abs(LogNormal(0, 0.05).Derivative(0, complex(65, height))), 1e-200, "at %v", height)
	}
}

func BenchmarkTransform(b *testing.B) {
	for name, d := range everyKind() {
		b.Run(name, func(b *testing.B) {
			for i := 0; b.Loop(); i++ { // as an inversion at time 20 calls it
				Slope(d, 0, complex(0.5, 0.157*float64(i%64)))
			}
		})
	}
}
