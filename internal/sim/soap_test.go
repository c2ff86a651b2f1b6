package sim

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func ranked(arrivals, size, rank string) string {
	return "param S ~ " + size + "\nqueue soap { arrivals " + arrivals + "; size S; rank " + rank + " }"
}

// The values are reference values of the SOAP formulas, computed apart from lstc.
func TestRanks(t *testing.T) {
	const (
		threeSizes = "Discrete([1, 2, 5], [1/2, 1/4, 1/4])"
		halves     = "Discrete([0.5, 2, 3.5], [1/2, 1/4, 1/4])"
		tenths     = "Discrete([0.05, 0.2, 0.35], [1/2, 1/4, 1/4])"
	)
	for _, c := range []struct {
		arrivals, size, rank string
		mean, square         float64
		given                string
		givenMean            float64
	}{
		{"4/5", "Exp(1)", "-age", 5, 50, "2", 6},
		{"4/5", "Exp(1)", "age", 5, 203.592581932, "2", 11.4883702066},
		{"4/5", "Exp(1)", "size - age", 2.3527732703, 46.7302464044, "2", 4.38204758265},
		{"4/5", "Exp(1)", "(-age, size)", 2.88221861624, 40.6588203771, "0.5", 1.42928046497},
		{"4/5", "Exp(1)", "(floor(age) - age, age)", 5, 175.50709561, "2.5", 15.8788958928},
		{"4/5", "Exp(1)", "gittins(S, age)", 5, 50, "2", 6},
		{"1/4", "BoundedPareto(1.5, 1, 100)", "size - age", 4.68460802541, 210.243755674, "10", 21.2765112876},
		{"1/10", "Discrete([2, 14], [1/2, 1/2])", "remaining(S, age)", 25.5, 1784.90104167, "2", 4.25},
		{"1/10", "Discrete([2, 14], [1/2, 1/2])", "gittins(S, age)", 25.25, 1825.671875, "2", 2.75},
		{"1/8", "Discrete([1, 4, 20], [0.5, 0.3, 0.2])", "gittins(S, age)", 13.1745962733, 867.438645414, "4", 5.8025974026},
		{"2/5", halves, "(floor(age) - age, age)", 4.90625, 99.362387254, "0.5", 51.0 / 56},
		{"2/5", halves, "(floor(age) - age, size - age)", 3.06292517007, 23.5674300553, "3.5", 7.45804988662},
		{"4", tenths, "(0.1 * floor(age / 0.1) - age, size - age)", 0.306292517007, 0.235674300553, "0.35", 0.745804988662},
		{"1/3", threeSizes, "size - age", 4.95, 82.5484791667, "2", 2.95},
		{"1/3", threeSizes, "age", 12.5208333333, 1017.60763889, "2", 17.0 / 3},
		{"1/3", threeSizes, "min(age, 2)", 7.4375, 179.163194444, "2", 17.0 / 3},
		{"1/3", threeSizes, "if age == 2 or age == 4 then 2 else age - 2 * floor(age / 2)", 7.61458333333, 176.828125, "5", 119.0 / 6},
	} {
		t.Run(c.rank+" on "+c.size, func(t *testing.T) {
			load(t, ranked(c.arrivals, c.size, c.rank)).confirm(400_000, 0.25,
				fact{"E[T]", c.mean}, fact{"E[T^2]", c.square}, fact{"E[T | size = " + c.given + "]", c.givenMean})
		})
	}
}

// A rising function of a rank gives the same order, and so the same run.
func TestCurvedRanks(t *testing.T) {
	for curved, straight := range map[string]string{
		"log(age)": "age", "-1 / age": "age", "sqrt(size - age)": "size - age", "1 / (age - size)": "size - age", "sqrt(3 - age)": "-age",
	} {
		mean := func(rank string) float64 {
			return load(t, ranked("0.3", "Mix([Uniform(0, 3), Det(3)], [0.7, 0.3])", rank)).run(20_000, 1, "E[T]")[0].Value
		}
		assert.InEpsilon(t, mean(straight), mean(curved), chordShift, curved)
	}
}

func TestHumansAndRobots(t *testing.T) {
	load(t, `queue soap {
	  class human { arrivals 1/8; size Discrete([1, 5], [1/2, 1/2]); rank (-age, 2) }
	  class robot { arrivals 1/8; size Discrete([1, 2, 6], [1/4, 1/2, 1/4]); rank (0, size - age) }
	}`).confirm(1e6, 0.02, fact{"E[T[all]]", 6.68112305854}, fact{"E[T[robot] | size = 2]", 4.2688172043}, fact{"rho[human]", 0.375})
}

// Under FCFS the wait is independent of the size, so E[T / size] = 1 + E[W] E[1 / size].
func TestSlowdown(t *testing.T) {
	load(t, ranked("1/4", "Discrete([1, 3], [1/2, 1/2])", "-age")).confirm(5e5, 0.02, fact{"E[W]", 1.25}, fact{"E[T / size]", 1 + 1.25*2/3})
}

// With a density like x^0.5 near 0, 1 / size has no variance. That matters only if tiny jobs wait.
func TestSlowdownOfTinyJobs(t *testing.T) {
	for rank, doubt := range map[string]string{"-age": tooHeavy, "size - age": ""} {
		assert.Equal(t, doubt, load(t, ranked("1/3", "Gamma(1.5, 1)", rank)).run(2e5, 1, "E[T / size]")[0].Doubt, rank)
	}
}

// Jobs of two classes whose ranks rise at different paces share the server unevenly.
// A job of size x is passed by all service up to its final rank, which gives FB's formula.
func TestUnevenSharing(t *testing.T) {
	const load1, work1 = 0.2*1 + 0.2*0.5, 0.2*1 + 0.2*0.25
	load(t, `queue soap {
	  class slow { arrivals 0.2; size 1; rank age }
	  class fast { arrivals 0.2; size 2; rank 2 * age }
	}`).confirm(5e5, 0.01, fact{"E[T[slow]]", 1/(1-load1) + work1/(2*(1-load1)*(1-load1))})
}

func TestRanksThatCannotRun(t *testing.T) {
	for rank, message := range map[string]string{
		"sqrt(1 - age)":          "undefined at age 1",
		"remaining(Det(1), age)": "undefined at age 1",
		"floor(1e9 * age)":       "too often",
		"remaining(Weibull(2, 1) + Uniform(0, 1), age)": "sum of continuous sizes",
	} {
		_, err := load(t, ranked("0.1", "Det(2)", rank)).try(Options{Jobs: 2}, "E[T]")
		assert.ErrorContains(t, err, message, rank)
	}
}
