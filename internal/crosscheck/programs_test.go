package crosscheck_test

import (
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lst-compiler/lstc/eval"
	"github.com/lst-compiler/lstc/internal/sim"
)

var programs = flag.Int("programs", 40, "how many random job programs to try")

// An author writes a random model with a priority queue.
type author struct{ *rand.Rand }

func (a author) oneOf(choices ...string) string { return choices[a.IntN(len(choices))] }

func (a author) model() string {
	classes := 2 + a.IntN(3)
	var rates, resistances []string
	for k := 1; k <= classes; k++ {
		rates = append(rates, a.oneOf("0.06", "0.1", "0.15", "0.2"))
		resistances = append(resistances, fmt.Sprint(1+a.IntN(k)))
	}
	if classes > 2 && a.IntN(5) == 0 {
		rates[a.IntN(classes)] = "0"
	}
	return fmt.Sprintf("param a[k in 1..%[1]d] = [%s]\nconst r[k in 1..%[1]d] = [%[3]s]\nqueue priority k in 1..%[1]d { arrivals a[k]; %[4]s%s }",
		classes, strings.Join(rates, ", "), strings.Join(resistances, ", "), a.oneOf("", "resist r[k]; "),
		strings.Join(a.withStatement(a.statements(0, nil), a.preemptible(0, nil)), "; "))
}

func (a author) withStatement(statements []string, statement string) []string {
	return slices.Insert(statements, a.IntN(len(statements)+1), statement)
}

// statements may use the variables of the handlers around them.
func (a author) statements(depth int, variables []string) []string {
	statements := make([]string, a.IntN(3))
	for i := range statements {
		switch choice := a.IntN(7); {
		case choice == 0:
			statements[i] = "yield"
		case choice <= 2:
			statements[i] = "try " + a.work(variables)
		case choice <= 4 || depth == 2:
			statements[i] = "run " + a.work(variables)
		default:
			statements[i] = a.preemptible(depth, variables)
		}
	}
	return statements
}

func (a author) preemptible(depth int, variables []string) string {
	work, by := a.work(variables), ""
	if a.IntN(2) == 0 {
		variable := []string{"i", "j", "l"}[depth]
		by, variables = " by "+variable, append(slices.Clone(variables), variable)
	}
	handler := a.withStatement(a.statements(depth+1, variables), "yield")
	if last := a.oneOf("", "", "restart", "replay"); last != "" {
		handler = append(handler, last)
	}
	return fmt.Sprintf("run %s when preempted%s { %s }", work, by, strings.Join(handler, "; "))
}

func (a author) work(variables []string) string {
	if len(variables) > 0 && a.IntN(2) == 0 {
		return fmt.Sprintf(a.oneOf("Det(0.4 * %s)", "Exp(2 * %s^2)"), a.oneOf(variables...))
	}
	return a.oneOf("0", "0.5", "Det(0.2 * k)", "Exp(3)", "Erlang(2, 4)", "Uniform(0, 1)", "Discrete([0, 0.3, 1.5], [0.3, 0.5, 0.2])")
}

func TestRandomJobPrograms(t *testing.T) {
	agreed := 0
	for seed := range uint64(*programs) {
		source := author{rand.New(rand.NewPCG(seed, 0))}.model()
		report, err := run(t, source, sim.Options{Jobs: 500_000, Seed: seed}, "T", "W", "R", "B", "N")
		if errors.Is(err, eval.ErrUnstable) {
			continue
		}
		require.NoError(t, err, source)
		for _, row := range report.Rows {
			assert.NoError(t, row.Refusal, "%s in\n%s", row.Name, source)
			assert.NotEqual(t, sim.Disagrees, row.Verdict, "%s is %g, but simulates as %g ± %g, in\n%s",
				row.Name, row.Analysis.Value, row.Estimate.Value, row.Estimate.HalfWidth, source)
			if row.Verdict == sim.Agrees {
				agreed++
			}
		}
	}
	assert.Greater(t, agreed, 20**programs, "too few values were judged")
}
