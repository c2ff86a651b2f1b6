package crosscheck_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lst-compiler/lstc/internal/sim"
)

var ranks = flag.Int("ranks", 24, "how many random policies to try")

// policy writes a random soap queue with discrete sizes. Its numbers are few and
// round, so that ranks often tie.
func (a author) policy() string {
	classes, parts := 1+a.IntN(2), 1+a.IntN(2)
	var text strings.Builder
	for class := range classes {
		rank := make([]string, parts)
		for i := range rank {
			rank[i] = a.piecewise()
		}
		fmt.Fprintf(&text, "class c%d { arrivals 0.24 / %d; size Discrete([%s, %s, %s], [0.4, 0.3, 0.3]); rank (%s) }\n",
			class, classes, a.oneOf("0.5", "1", "1.5"), a.oneOf("2", "2.5", "3"), a.oneOf("3.5", "4", "5"), strings.Join(rank, ", "))
	}
	return "queue soap {\n" + text.String() + "}"
}

// piecewise writes up to four lines, one after another, with the greater of two
// values where they meet. Now and then it adds a single age of high rank.
func (a author) piecewise() string {
	line := func() string {
		return fmt.Sprintf("%s + %s * age + %s * size", a.oneOf("0", "1", "2", "3"), a.oneOf("0", "0", "1", "-1", "-1", "2", "-0.5"), a.oneOf("0", "0", "0", "1", "-0.5"))
	}
	var text strings.Builder
	if a.IntN(4) == 0 {
		fmt.Fprintf(&text, "if age == %s then 20 else ", a.oneOf("0", "0.75", "1", "2"))
	}
	piece, age := line(), 0.0
	for range a.IntN(4) {
		next := line()
		age += 0.5 * float64(1+a.IntN(3))
		fmt.Fprintf(&text, "if age < %[1]g then %[2]s else if age == %[1]g then max(%[2]s, %[3]s) else ", age, piece, next)
		piece = next
	}
	return text.String() + piece
}

func TestRandomPiecewiseRanks(t *testing.T) {
	agreed := 0
	for seed := range uint64(*ranks) {
		source := author{rand.New(rand.NewPCG(seed, 1))}.policy()
		report, err := run(t, source, sim.Options{Jobs: 120_000, Seed: seed}, "T", "W", "E[T[c0] / size]")
		require.NoError(t, err, source)
		for _, row := range report.Rows {
			if row.Refusal != nil {
				// A tuple's later part can still drop where the first one peaks.
				assert.ErrorContains(t, row.Refusal, "outside the theory", source)
			}
			assert.NotEqual(t, sim.Disagrees, row.Verdict, "%s is %g, but simulates as %g ± %g, in\n%s",
				row.Name, row.Analysis.Value, row.Estimate.Value, row.Estimate.HalfWidth, source)
			if row.Verdict == sim.Agrees {
				agreed++
			}
		}
	}
	assert.Greater(t, agreed, 6**ranks, "too few values were judged")
}

func TestTailsOfPolicies(t *testing.T) {
	for _, rank := range []string{"age", "size - age", "gittins(S, age)", "(floor(age) - age, size - age)", "abs(age - 1)"} {
		source := "param S ~ Discrete([0.5, 2, 3.5], [1/2, 1/4, 1/4])\nqueue soap { arrivals 0.4; size S; rank " + rank + " }"
		report, err := run(t, source, sim.Options{Jobs: 300_000, Seed: 1}, "P[T > 6.2]", "P[T <= 2 | size = 2]", "T(0.1)")
		require.NoError(t, err, rank)
		for _, row := range report.Rows {
			assert.Equal(t, sim.Agrees, row.Verdict, "%s under %s: %v %s", row.Name, rank, row.Refusal, row.Reason)
		}
	}
}

// The mean is that of an independent simulation, 9.47 ± 0.04.
func TestRankOutsideTheTheoryIsSimulated(t *testing.T) {
	const source = "queue soap { arrivals 1/3; size Discrete([1, 2, 5], [1/2, 1/4, 1/4]); rank age - 2 * floor(age / 2) }"
	report, err := run(t, source, sim.Options{Jobs: 500_000, Seed: 1}, "E[T]")
	require.NoError(t, err)
	row := report.Rows[0]
	assert.ErrorContains(t, row.Refusal, "outside the theory")
	assert.InDelta(t, 9.47, row.Estimate.Value, 0.04+2*row.Estimate.HalfWidth)
}
