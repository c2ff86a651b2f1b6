package eval_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lst-compiler/lstc/eval"
	"github.com/lst-compiler/lstc/internal/samples"
	"github.com/lst-compiler/lstc/parse"
)

func answerOf(t testing.TB, source, query string, sets ...string) eval.Result {
	m, err := parse.Model("queue.lst", []byte(source), sets...)
	require.NoError(t, err)
	q, err := parse.Query(m, query)
	require.NoError(t, err)
	results, err := eval.New(m).Results(0, q)
	require.NoError(t, err, "%s with %v", query, sets)
	return results[0]
}

// At the frequency of the context switch, an iterate for the busy period leaves
// the domain of a size's transform.
func TestDeepQuantileOfALibraryModel(t *testing.T) {
	source, err := os.ReadFile("../models/context_switch.lst")
	require.NoError(t, err)
	q := answerOf(t, string(source), "quantile(B, 1 - 1e-9)")
	tail := answerOf(t, string(source), fmt.Sprintf("P[B > %v]", q.Value))
	assert.InEpsilon(t, 1e-9, tail.Value, 1e-5)
	assert.Less(t, q.Bound, 1e-6*q.Value)
}

// A usage is the time that some runs took, and the bytes that they allocated.
type usage struct{ seconds, bytes float64 }

func (u *usage) add(run func()) {
	var before, after runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&before)
	start := time.Now()
	run()
	u.seconds += time.Since(start).Seconds()
	runtime.ReadMemStats(&after)
	u.bytes += float64(after.TotalAlloc - before.TotalAlloc)
}

// BenchmarkMillionSamples sets the p99 of an M/G/1 response time, from the model's
// text on, against reading its samples alone and against a tenth of the samples.
func BenchmarkMillionSamples(b *testing.B) {
	const model = example + "dist T ~ W + S\n"
	for name, draw := range map[string]func(*rand.Rand) float64{
		"exponential":  (*rand.Rand).ExpFloat64,
		"lognormal":    func(r *rand.Rand) float64 { return math.Exp(1.5*r.NormFloat64() - 1.125) },
		"milliseconds": func(r *rand.Rand) float64 { return math.Round(1000*r.ExpFloat64()) / 1000 },
	} {
		b.Run(name, func(b *testing.B) {
			save := func(n int) string {
				random, text := rand.New(rand.NewPCG(1, 2)), new(strings.Builder)
				text.WriteString("id,seconds\n")
				for i := range n {
					fmt.Fprintf(text, "%d,%.9g\n", i, draw(random))
				}
				path := filepath.Join(b.TempDir(), "sizes.csv")
				require.NoError(b, os.WriteFile(path, []byte(text.String()), 0o666))
				return path
			}
			p99 := func(path string) func() {
				return func() {
					answerOf(b, model, "quantile(T, 0.99)", `S=Empirical("`+filepath.ToSlash(path)+`", "seconds")`)
				}
			}
			million, tenth := save(1_000_000), save(100_000)
			var reading, large, small usage
			for b.Loop() {
				reading.add(func() {
					_, err := samples.Read(million, "seconds")
					require.NoError(b, err)
				})
				large.add(p99(million))
				small.add(p99(tenth))
			}
			b.ReportMetric(large.seconds/reading.seconds, "p99/read")
			b.ReportMetric(large.seconds/small.seconds, "time/tenth")
			b.ReportMetric(large.bytes/small.bytes, "memory/tenth")
		})
	}
}
