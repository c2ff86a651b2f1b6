package codegen

import (
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"os"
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
)

var (
	linked       = flag.Bool("linked", false, "build every generated package with its own copy of the run-time")
	randomModels = flag.Int("random", 5, "how many random models of each kind to compile")
)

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
	}
	samples := map[string]sample{}
	var imports, calls string
	for i, s := range slices.Concat(corpus(t), variations(t), randomSamples(*randomModels)) {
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
	var output string
	if *linked {
		m.goCommand("vet", "./...")
		output = m.goCommand("run", unoptimized, ".")
	} else {
		output = m.runInCheckout()
	}
	lines := slices.Collect(strings.Lines(output))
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
		if strings.HasPrefix(want.Name, "Var[") && i > 0 && s.moments == 2 && !math.IsInf(want.Value, 0) {
			want.Bound += 1e-15 * results[i-1].Value // it is taken from the second moment in float64
		}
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
