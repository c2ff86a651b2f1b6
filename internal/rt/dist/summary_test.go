package dist

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"strconv"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
)

func exponentialSamples(n int) []float64 {
	random := rand.New(rand.NewPCG(1, 2))
	samples := make([]float64, n)
	for i := range samples {
		samples[i] = random.ExpFloat64()
	}
	return samples
}

// overSamples returns the mean of f, one sample at a time.
func overSamples(samples []float64, f func(x float64) complex128) complex128 {
	var re, im runningSum
	for _, x := range samples {
		term := f(x)
		re.add(real(term))
		im.add(imag(term))
	}
	return complex(re.value(), im.value()) / complex(float64(len(samples)), 0)
}

func TestSummaryAgreesWithEverySample(t *testing.T) {
	for name, shape := range map[string]func(float64) float64{
		"light":     func(x float64) float64 { return x },
		"heavy":     func(x float64) float64 { return math.Expm1(1.5 * x) },
		"rounded":   func(x float64) float64 { return math.Floor(100*x) / 100 },
		"clustered": func(x float64) float64 { return 1 + math.Floor(x) + 1e-13*x },
	} {
		samples := exponentialSamples(5000)
		for i, x := range samples {
			samples[i] = shape(x)
		}
		d := Empirical(samples)
		for _, s := range []complex128{0, 1e-12, 1e-4i, 0.01 + 0.3i, 1, 0.5 + 20i, 30, 2 + 500i, -1e-6 + 1i} {
			for _, points := range [][]complex128{{s}, {s, s}, {s, s, s, s, s}, {s, s, s, s, s, s, s, s}, {0, s}, {0, 0, s}, {s, s + 1e-9}} {
				want := overSamples(samples, func(x float64) complex128 { return atomSlope(x, points) })
				size := overSamples(samples, func(x float64) complex128 {
					return complex(cmplx.Abs(atomSlope(x, points))*(1+x*cmplx.Abs(s)/10), 0)
				})
				assert.LessOrEqual(t, cmplx.Abs(Slope(d, points...)-want), Accuracy(d)*real(size), "%s at %v", name, points)
			}
		}
		s := shapeOf(t, d)
		for _, k := range []int{0, 1, 7, 35} {
			want := overSamples(samples, func(x float64) complex128 {
				if x <= 1 || x > 4 {
					return 0
				}
				return complex(raised(x, k), 0)
			})
			assert.InEpsilon(t, real(want), s.Partial(k, 1, 4), 1e-14, "%s, power %d", name, k)
		}
	}
}

func TestLazyPartsAreSafeToShare(t *testing.T) {
	for name, d := range everyKind() {
		s := shapeOf(t, d)
		var group sync.WaitGroup
		var got [4]float64
		for i := range got {
			group.Go(func() { got[i] = RealSlope(d, 0, 1) + s.Tail(3) })
		}
		group.Wait()
		assert.True(t, allEqual(got[:]), name)
	}
}

// BenchmarkEmpirical builds a distribution, and calls it as often as a quantile does.
func BenchmarkEmpirical(b *testing.B) {
	for _, n := range []int{100_000, 1_000_000} {
		samples := exponentialSamples(n)
		b.Run(strconv.Itoa(n), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				d := Empirical(samples)
				for i := range 2000 {
					Slope(d, 0, complex(0.5, 0.157*float64(i%64)))
				}
			}
		})
	}
}
