package codegen

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/parse"
)

// A sample is a model to compile, and to compare with eval.
type sample struct {
	path    string
	source  string // or "" to read the path
	sets    []string
	moments int
	noLaw   bool // its tails take too long
}

func (s sample) String() string {
	return strings.Join(append([]string{filepath.Base(s.path)}, s.sets...), " ")
}

func (s sample) parse() (*ast.Model, error) {
	if s.source != "" {
		return parse.Model(s.path, []byte(s.source), s.sets...)
	}
	return parse.File(s.path, s.sets...)
}

const acceptance = "../cmd/lstc/testdata/acceptance/"

func corpus(t *testing.T) (samples []sample) {
	for _, pattern := range []string{"../models/*.lst", acceptance + "*/*.lst", "testdata/go/*.lst"} {
		paths, err := filepath.Glob(pattern)
		require.NoError(t, err)
		require.NotEmpty(t, paths)
		for _, path := range paths {
			// The first two are there to be refused, and the last has params to set.
			if !slices.Contains([]string{"mistake.lst", "never_yields.lst", "client.lst"}, filepath.Base(path)) {
				samples = append(samples, sample{path: path, moments: 2})
			}
		}
	}
	return samples
}

// manySamples writes more samples than a package lists as numbers.
func manySamples(t *testing.T) string {
	var text []byte
	for i := range 3000 {
		text = fmt.Appendln(text, float64(i)/1500)
	}
	path := filepath.Join(t.TempDir(), "many.txt")
	require.NoError(t, os.WriteFile(path, text, 0o666))
	return filepath.ToSlash(path)
}

func variations(t *testing.T) (samples []sample) {
	add := func(path string, moments int, sets ...string) {
		samples = append(samples, sample{path: path + ".lst", sets: sets, moments: moments, noLaw: true})
	}
	const library, mg1 = "../models/", acceptance + "tails/mg1"
	add(mg1, 3, "S=Pareto(2.5, 0.6)")
	add(mg1, 2, "S=Pareto(1.5, 1/3)")
	add(mg1, 3, "S=Pareto(2.5, 0.6)", "lambda=0")
	add(mg1, 2, "S=Pareto(0.9, 1)")
	add(mg1, 2, "lambda=1.25")
	add(mg1, 2, `S=Empirical("`+manySamples(t)+`")`)
	add(mg1, 12, "lambda=8e8", "S=Exp(1e9)")
	add(library+"mg1", 3, "S=Det(1)", "lambda=0")
	add(library+"preemption", 4, "S[2]=Pareto(3.5, 0.5)")
	add(library+"preemption", 2, "S[3]=Pareto(1.5, 0.3)", "lambda[3]=0")
	add(library+"preemption", 2, "lambda[1]=0", "C=Det(0)", "D=Det(0)")
	add(library+"preemption", 2, "D[3]=Det(5)")
	add(library+"preemption", 2, "lambda[2]=-1")
	add(library+"preemption", 1, "n=1")
	add(library+"preemption", 3, "n=12", "lambda[1]=0", "S[11]=Pareto(2.5, 0.6)")
	add(library+"preemption", 2, "n=10", "lambda=0.1", "S=Det(1)", "C=Det(0)", "D=Det(0)")
	add(library+"repeat_identical", 2, "S=Exp(4)")
	add(library+"repeat_identical", 2, "S=Exp(1)")
	add(acceptance+"jobs/repeat_identical", 2, "S[3]=Exp(0.6)")
	add(acceptance+"transforms/state_dependent", 2, "lambda[2,1]=0.5")
	add(acceptance+"transforms/joint", 2, "n=10") // has no general formula, and becomes a table
	// eval has these sizes as fractions, and generated code must find the same ties without them.
	const tenths = "S=Discrete([0.3, 0.7, 1.2], [0.3, 0.4, 0.3])"
	add(library+"checkpoint_fb", 2, tenths, "gap=0.1")
	add(library+"checkpoint_srpt", 2, tenths, "gap=0.1")
	samples = append(samples, sample{path: library + "srpt.lst", sets: []string{tenths}, moments: 2})
	for _, name := range strings.Fields("pause_resume preemptible_resume repeat_different repeat_identical") {
		add(library+name, 2, "lambda[1]=1e-12") // next to 0/0
	}
	add(library+"mg1", 2, "lambda=1e-9", "S=Det(1)")
	add(library+"repeat_different", 2, "lambda[1]=0")
	add(library+"preemption", 2, "lambda=1e-9", "S=Det(1)", "n=10")
	add("testdata/go/recurrences", 2, "x[12]=2")
	add("testdata/go/client", 2, "stages=2", "rate=3", "Extra=Measured")
	add("testdata/go/derived", 2, "mu=-1")
	for _, name := range strings.Fields(`pause_resume preemption priority nonpreemptive resistance overhead_by_class
		preemptible_resume repeat_different repeat_identical warmup checkpoint`) {
		add(library+name, 3, "n=11")
	}
	return samples
}
