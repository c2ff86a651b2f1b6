package codegen

import (
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/deriv"
	"github.com/lst-compiler/lstc/eval"
	"github.com/lst-compiler/lstc/internal/op"
	"github.com/lst-compiler/lstc/parse"
)

var (
	linked       = flag.Bool("linked", false, "build every generated package with its own copy of the run-time")
	randomModels = flag.Int("random", 8, "how many random models of each kind to compile")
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

func variations() (samples []sample) {
	add := func(path string, moments int, sets ...string) {
		samples = append(samples, sample{path: path + ".lst", sets: sets, moments: moments, noLaw: true})
	}
	const library, mg1 = "../models/", acceptance + "tails/mg1"
	add(mg1, 3, "S=Pareto(2.5, 0.6)")
	add(mg1, 2, "S=Pareto(1.5, 1/3)")
	add(mg1, 3, "S=Pareto(2.5, 0.6)", "lambda=0")
	add(mg1, 2, "S=Pareto(0.9, 1)")
	add(mg1, 2, "lambda=1.25")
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
	for _, name := range []string{"srpt", "fb"} {
		samples = append(samples, sample{path: acceptance + "policies/" + name + ".lst", sets: []string{"S=Discrete([0.5, 1.5], [0.6, 0.4])", "lambda=0.5"}, moments: 2})
	}
	for _, name := range strings.Fields("pause_resume preemption preemptible_resume repeat_different repeat_identical checkpoint") {
		add(library+name, 2, "lambda[1]=1e-12") // next to 0/0
		add(library+name, 2, "lambda[1]=0")
	}
	add(library+"mg1", 2, "lambda=1e-9", "S=Det(1)")
	add(library+"preemption", 2, "lambda=1e-9", "S=Det(1)")
	add(library+"preemption", 2, "lambda=1e-9", "S=Det(1)", "n=10")
	add("testdata/go/recurrences", 2, "x[5]=2")
	add("testdata/go/client", 2, "stages=2", "rate=3", "Extra=Measured")
	add("testdata/go/derived", 2, "mu=-1")
	for _, name := range strings.Fields(`pause_resume preemption priority nonpreemptive resistance overhead_by_class
		preemptible_resume repeat_different repeat_identical warmup checkpoint`) {
		add(library+name, 3, "n=11")
	}
	return samples
}

// A report is what testdata/go/driver.go.txt prints for one package.
type report struct {
	Name, Error string
	Values, Law []string
}

func TestGoAgreesWithEval(t *testing.T) {
	m := newModule(t)
	add := m.add
	if !*linked {
		add = m.addUnlinked
		m.addRuntime()
	}
	samples := map[string]sample{}
	var imports, calls string
	for i, s := range slices.Concat(corpus(t), variations(), randomSamples(*randomModels)) {
		model, err := s.parse()
		require.NoError(t, err, s.source)
		name := fmt.Sprint("model", i)
		if model.Queue != nil && model.Queue.Discipline == op.SOAP && s.sets == nil {
			s.noLaw = true // with continuous sizes, each takes seconds
		}
		if assert.NoError(t, add(name, model, s.moments), "%s\n%s", s, s.source) {
			samples[name] = s
			imports += fmt.Sprintf("import %q\n", modulePath+"/"+name)
			calls += fmt.Sprintf("run(%[1]q, %[2]t, %[1]s.Defaults(), %[1]s.Eval, %[1]s.New)\n", name, !s.noLaw)
		}
	}
	driver, err := os.ReadFile("testdata/go/driver.go.txt")
	require.NoError(t, err)
	m.write("driver.go", string(driver))
	m.write("main.go", "package main\n"+imports+"func main() {\n"+calls+"}\n")
	if *linked {
		m.goCommand("vet", "./...")
	}
	lines := slices.Collect(strings.Lines(m.goCommand("run", "-gcflags="+modulePath+"/model...="+quickBuild, ".")))
	require.Len(t, lines, len(samples))
	for _, line := range lines {
		var r report
		require.NoError(t, json.Unmarshal([]byte(line), &r))
		t.Run(samples[r.Name].String(), func(t *testing.T) { compareWithEval(t, samples[r.Name], r) })
	}
}

func compareWithEval(t *testing.T, s sample, r report) {
	t.Log(r.Name, s.source)
	model, err := s.parse()
	require.NoError(t, err)
	if len(model.Outputs) == 0 {
		assert.Empty(t, r.Error)
		return
	}
	ev := eval.New(model)
	results, err := ev.Results(s.moments, model.Outputs...)
	if err != nil {
		require.NotEmpty(t, r.Error, "eval says: %v", err)
		assert.Contains(t, err.Error(), r.Error)
		return
	}
	require.Empty(t, r.Error)
	// The driver leaves out zeros, since it cannot tell them from absent members.
	const noise = 1e-13
	results = slices.DeleteFunc(results, func(want eval.Result) bool {
		return math.Abs(want.Value) < noise && want.Value*want.Value <= want.Bound*want.Bound
	})
	require.Len(t, r.Values, len(results))
	for i, want := range results {
		assertClose(t, want, r.Values[i])
	}
	if r.Law != nil {
		compareLaw(t, model, ev, r.Law)
	}
}

func assertClose(t *testing.T, want eval.Result, text string) {
	got, err := strconv.ParseFloat(text, 64)
	require.NoError(t, err, want.Name)
	if got != want.Value {
		assert.InDelta(t, want.Value, got, 1e-10*math.Abs(want.Value)+2*want.Bound, want.Name)
		assert.False(t, math.IsInf(want.Value, 0), want.Name)
	}
}

// compareLaw compares the last distribution among the outputs.
func compareLaw(t *testing.T, model *ast.Model, ev *eval.Evaluator, texts []string) {
	var last *ast.Expr
	for _, q := range model.Outputs {
		if deriv.IsDistribution(q.Expr) {
			means, err := deriv.New(model).Expand(q, 1)
			require.NoError(t, err)
			last = means[len(means)-1].Expr.Args()[0]
		}
	}
	pool := model.Pool
	for i, measure := range []*ast.Expr{
		pool.Make(op.Transform, 0, last, pool.Div(pool.Int(1), pool.Int(2))),
		pool.Make(op.Tail, 0, last, pool.Div(pool.Int(17), pool.Int(10))),
		pool.Make(op.CDF, 0, last, pool.Div(pool.Int(17), pool.Int(10))),
		pool.Make(op.Quantile, 0, last, pool.Div(pool.Int(9), pool.Int(10))),
	} {
		want, err := ev.Value(measure)
		if err != nil && strings.Contains(err.Error(), "no useful accuracy") {
			continue // a search that starts elsewhere may do better
		}
		if err != nil {
			_, notNumber := strconv.ParseFloat(texts[i], 64)
			assert.Error(t, notNumber, "eval says: %v", err)
			continue
		}
		want.Name = measure.String()
		assertClose(t, want, texts[i])
	}
}
