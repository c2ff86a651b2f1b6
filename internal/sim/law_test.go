package sim

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/stat"

	"github.com/lst-compiler/lstc/internal/op"
)

func lawOf(t *testing.T, text string) (*reader, *law) {
	s := load(t, "dist V ~ "+text+"\n"+firstComeFirstServed("1", "0"))
	r := newReader(s.model, s.values)
	return r, r.law(s.expr("V"))
}

// The two moments are worked by hand. Draws must also follow the law's own tail.
func TestSamplers(t *testing.T) {
	file := filepath.Join(t.TempDir(), "sizes.txt")
	require.NoError(t, os.WriteFile(file, []byte("1\n1\n4\n"), 0o600))
	for text, moments := range map[string][2]float64{
		"Det(2)":                                 {2, 4},
		"Exp(2)":                                 {0.5, 0.5},
		"Uniform(1, 3)":                          {2, 13.0 / 3},
		"Erlang(3, 2)":                           {1.5, 3},
		"Gamma(0.5, 2)":                          {0.25, 0.1875},
		"Hyperexp([2, 0.5], [0.75, 0.25])":       {0.875, 2.375},
		"Discrete([3, 0, 1], [0.2, 0.3, 0.5])":   {1.1, 2.3},
		"Coxian([2, 0.4], [0.2])":                {1, 3.5},
		"PhaseType([1, 0], [[-2, 1], [1, -1]])":  {2, 10},
		"Pareto(6, 5)":                           {6, 37.5},
		"BoundedPareto(3, 1, 2)":                 {9.0 / 7, 12.0 / 7},
		"LogNormal(0, 0.5)":                      {math.Exp(0.125), math.Exp(0.5)},
		"Weibull(2, 3)":                          {1.5 * math.Sqrt(math.Pi), 9},
		"Fit(2, 3)":                              {2, 16},
		"Fit(2, 0.3)":                            {2, 5.2},
		"Fit(2, 0.25)":                           {2, 5},
		"Empirical(" + strconv.Quote(file) + ")": {2, 6},
		"2 * Exp(1) + 1":                         {3, 13},
		"Exp(1) + Exp(2)":                        {1.5, 3.5},
		"Uniform(0, 1) + Uniform(0, 2)":          {1.5, 8.0 / 3},
		"Mix([Det(1), Exp(1)], weights: [1, 3])": {1, 1.75},
		"excess(Det(3))":                         {1.5, 3},
		"excess(Pareto(7, 1))":                   {0.6, 0.5},
		"excess(excess(Erlang(2, 1)))":           {4.0 / 3, 10.0 / 3},
		"excess(Uniform(0, 1) + Uniform(0, 1))":  {7.0 / 12, 0.5},
	} {
		t.Run(text, func(t *testing.T) {
			const n = 100_000
			r, l := lawOf(t, text)
			random, draws := rand.New(rand.NewPCG(1, 2)), make([]float64, n)
			for i := range draws {
				draws[i] = l.draw(random)
			}
			for k, want := range moments {
				mean, deviation := stat.MeanStdDev(mapped(draws, func(x float64) float64 { return math.Pow(x, float64(k+1)) }), nil)
				assert.InDelta(t, want, mean, 4*deviation/math.Sqrt(n), "moment %d", k+1)
			}
			if l.rough {
				return
			}
			assert.InEpsilon(t, moments[0], r.mean(l), 1e-6)
			for _, x := range []float64{moments[0] / 2, moments[0], 2 * moments[0]} {
				assert.InDelta(t, l.tail(x), stat.Mean(mapped(draws, func(y float64) float64 { return indicator(y > x) }), nil), 2/math.Sqrt(n))
			}
		})
	}
}

// The values are worked by hand from the definitions.
func TestRankTables(t *testing.T) {
	hyperHazard := func(a float64) float64 {
		fast, slow := 0.9*math.Exp(-2*a), 0.1*math.Exp(-a/4)
		return (2*fast + slow/4) / (fast + slow)
	}
	for _, c := range []struct {
		function op.Op
		size     string
		want     func(age float64) float64
	}{
		{op.Remaining, "Uniform(0, 20)", func(a float64) float64 { return (20 - a) / 2 }},
		{op.Remaining, "Erlang(2, 1)", func(a float64) float64 { return (2 + a) / (1 + a) }},
		{op.Gittins, "Erlang(2, 1)", func(a float64) float64 { return (2 + a) / (1 + a) }},
		{op.Remaining, "Pareto(1.5, 1)", func(a float64) float64 { return max(3-a, 2*a) }},
		{op.Gittins, "Hyperexp([2, 0.25], [0.9, 0.1])", func(a float64) float64 { return 1 / hyperHazard(a) }},
		{op.Gittins, "Discrete([2, 14], [0.5, 0.5])", func(a float64) float64 {
			if a < 2 {
				return 2 * (2 - a)
			}
			return 14 - a
		}},
		{op.Gittins, "Discrete([4, 14], [0.2, 0.8])", func(a float64) float64 {
			if a < 4 {
				return min(5*(4-a), 12-a)
			}
			return 14 - a
		}},
	} {
		r, l := lawOf(t, c.size)
		table := newTable(c.function, r.curve(l, ""))
		for age := 0.0; age < 13; age += 0.125 {
			assert.InEpsilon(t, c.want(age), table.at(age), 2*chordError, "%s at %g", c.size, age)
		}
	}
}
