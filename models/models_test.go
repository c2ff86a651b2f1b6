package models_test

import (
	"math"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/eval"
	"github.com/lst-compiler/lstc/models"
	"github.com/lst-compiler/lstc/parse"
)

func load(t *testing.T, name string, sets ...string) *ast.Model {
	source, ok := models.Source(name)
	require.True(t, ok, name)
	m, err := parse.Model(name, source, sets...)
	require.NoError(t, err)
	return m
}

// values returns the results of a query, with three moments of a distribution.
func values(t *testing.T, m *ast.Model, text string) []float64 {
	query, err := parse.Query(m, text)
	require.NoError(t, err)
	results, err := eval.New(m).Results(3, query)
	require.NoError(t, err, "%s %s", m.Name, text)
	var numbers []float64
	for _, r := range results {
		numbers = append(numbers, r.Value)
	}
	return numbers
}

func TestEveryModelIsDescribedListedAndSolved(t *testing.T) {
	page, err := os.ReadFile("../docs/library.md")
	require.NoError(t, err)
	for _, name := range models.Names() {
		t.Run(name, func(t *testing.T) {
			m := load(t, name)
			assert.Equal(t, name, m.Name)
			assert.Regexp(t, `(?i)\bsources?\b|\(\d{4}\)|"`, m.Comment, "it cites nothing")
			assert.Contains(t, string(page), "| `"+name+"` |")
			results, err := eval.New(m).Results(2, m.Outputs...)
			require.NoError(t, err)
			require.NotEmpty(t, results)
			for _, r := range results {
				assert.True(t, r.Value >= 0 && !math.IsInf(r.Value, 0), "%s is %v", r.Name, r.Value)
			}
		})
	}
	_, ok := models.Source("../models/mg1")
	assert.False(t, ok)
}

// By hand, for lambda = 0.8 and exponential sizes of mean 1: N is geometric,
// T is exponential with mean 5, E[W^2] = 40 under FCFS, and E[B^2] = 2 / 0.2^3.
func TestClassicalModels(t *testing.T) {
	for _, c := range []struct {
		model, query string
		want         float64
	}{
		{"mg1", "E[T^3]", 6 * 125},
		{"mg1", "E[B^2]", 250},
		{"queue_length", "Var[N]", 0.8 / 0.04},
		{"queue_length", "E[NQ]", 3.2},
		{"setup", "E[W]", 4 + (2*2+0.8*4)/(2*(1+0.8*2))},
		{"lcfs", "E[W]", 4},
		{"lcfs", "E[W^2]", 40 / 0.2},
		{"preemptive_lcfs", "E[T^2]", 250},
		{"random_order", "W1", 4},
		{"random_order", "W2", 40 / 0.6},
		{"random_order", "E[N]", 4},
		// Three classes, each of load 0.2 and with lambda E[S^2] / 2 = 0.2.
		{"priority", "E[Preemptive[2]]", 1/0.8 + 0.4/(0.8*0.6)},
		{"priority", "E[Nonpreemptive[3]]", 1 + 0.6/(0.6*0.4)},
		// b1 = 1 + 0.1 b1 + 1.5 b2 and b2 = 1 + 0.3 b1 + 0.2 b2.
		{"state_dependent", "E[B[1]]", 230.0 / 27},
	} {
		assert.InEpsilon(t, c.want, values(t, load(t, c.model), c.query)[0], 1e-12, "%s %s", c.model, c.query)
	}
}

// The values of E[T[2]^2] come from the transforms in docs/job-programs.md,
// worked out independently of lstc and checked against simulation.
func TestJobPrograms(t *testing.T) {
	const (
		rates   = "lambda=[0.2, 0.15, 0.1]"
		sizes   = "S=[Exp(2), Erlang(2, 2), Hyperexp([2, 0.25], [0.9, 0.1])]"
		pauses  = "C=[Det(0.1), Det(0.2), Exp(4)]"
		resumes = "D=[Det(0.1), Exp(2), Det(0.8)]"
	)
	for _, c := range []struct {
		model string
		want  float64
		sets  []string
	}{
		{"preemptive", 2.99885688157, []string{rates, sizes}},
		{"nonpreemptive", 5.30466392318, []string{rates, sizes}},
		{"preemption", 5.25624682931, []string{rates, sizes, pauses, resumes}},
		{"preemptible_resume", 4.92298463453, []string{rates, sizes, pauses, resumes}},
		{"overhead_by_class", 11.7762593356, []string{rates, sizes, "C=Det(0.6 / i)", "D=Exp(3 * i - 2)"}},
		{"warmup", 13.7071808788, []string{rates, sizes, pauses, resumes, "G=0.2", "F=Exp(5)"}},
		{"repeat_different", 3.5572991698, []string{rates, sizes}},
		{"repeat_identical", 7.4504613088, []string{rates}},
		{"resistance", 3.65851305921, []string{rates, sizes, pauses, resumes}},
		{"checkpoint", 20.4619292525, []string{rates, sizes, pauses, resumes}},
	} {
		assert.InEpsilon(t, c.want, values(t, load(t, c.model, c.sets...), "E[T[2]^2]")[0], 1e-9, c.model)
	}
}

// By hand: the best class is never preempted, and the second loses a fixed time to each preemption.
func TestEngineeringModels(t *testing.T) {
	assert.InEpsilon(t, 0.005*(1.5+10), values(t, load(t, "context_switch"), "rho[1]")[0], 1e-12)
	swap := 1.0 / 20
	preemptions := 1 - math.Exp(-0.2*0.15) + 0.2*2 // during the prompt, and during generation
	want := 0.15 + 2 + preemptions*2*swap*math.Exp(0.2*swap)
	assert.InEpsilon(t, want, values(t, load(t, "inference_server"), "E[R[2]]")[0], 1e-12)
}

func TestJobProgramsEqualTransformsWrittenByHand(t *testing.T) {
	for _, sets := range [][]string{
		nil,
		{"n=1"},
		{"n=4", "lambda=0.2 / k", "S=[Det(1), Exp(2), Uniform(0, 1), Erlang(2, 3)]", "C=Exp(10 * k)", "D=Uniform(0, 0.2 * k)"},
	} {
		derived, byHand := load(t, "preemption", sets...), load(t, "pause_resume", sets...)
		for _, query := range []string{"T", "rho", "T[n](0.7)", "J[n](0.3, [1 / (1 + i) for i in 1..n])"} {
			assert.InEpsilonSlice(t, values(t, byHand, query), values(t, derived, query), 1e-10, "%s %s", query, sets)
		}
	}
	byHand := load(t, "priority")
	assert.InEpsilonSlice(t, values(t, byHand, "Preemptive"), values(t, load(t, "preemptive"), "T"), 1e-10)
	assert.InEpsilonSlice(t, values(t, byHand, "Nonpreemptive"), values(t, load(t, "nonpreemptive"), "T"), 1e-10)
}

func TestThePublishedLemmaIsRefused(t *testing.T) {
	m, err := parse.File("../docs/lemma_5_12.lst")
	require.NoError(t, err)
	err = eval.New(m).Check()
	assert.ErrorContains(t, err, "X[1]")
	assert.ErrorContains(t, err, "1.01265")
}
