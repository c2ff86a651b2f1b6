package sim

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

var defaultQueries = []string{
	"E[T[1]]", "E[T[1]^2]", "Var[T[1]]", "E[T[2]]", "E[T[2]^2]", "Var[T[2]]", "E[T[3]]", "E[T[3]^2]", "Var[T[3]]",
	"rho[1]", "rho[2]", "rho[3]",
}

var sink float64

// BenchmarkJob reports what a job of the three-class model costs on one core, in
// exponential draws.
func BenchmarkJob(b *testing.B) {
	const jobs = 2_000_000
	s, random := load(b, threeClasses), rand.New(rand.NewPCG(1, 2))
	var simulating, drawing time.Duration
	for b.Loop() {
		start := time.Now()
		_, err := s.try(Options{Jobs: jobs, Workers: 1}, defaultQueries...)
		require.NoError(b, err)
		simulating += time.Since(start)
		start = time.Now()
		for range 10 * jobs {
			sink += random.ExpFloat64()
		}
		drawing += time.Since(start)
	}
	b.ReportMetric(10*float64(simulating)/float64(drawing), "draws/job")
}

// BenchmarkMemory shows that all that a run allocates hardly depends on its length.
func BenchmarkMemory(b *testing.B) {
	for _, jobs := range []int64{3e5, 3e6, 3e7} {
		b.Run(fmt.Sprint(jobs), func(b *testing.B) {
			b.ReportAllocs()
			for s := load(b, threeClasses); b.Loop(); {
				s.run(jobs, 1, defaultQueries...)
			}
		})
	}
}

// BenchmarkFalseAlarms judges true values under b.N seeds. Many of the runs are
// barely long enough to be judged, which is where the test is weakest. The values
// are Pollaczek and Khinchine's, Takacs's, and the reference values.
func BenchmarkFalseAlarms(b *testing.B) {
	mm1 := func(load float64) []fact {
		t := 1 / (1 - load)
		return []fact{
			{"E[T[1]]", t}, {"E[T[1]^2]", 2 * t * t}, {"Var[T[1]]", t * t}, {"E[N[1]]", load * t}, {"E[B]", t}, {"rho[1]", load},
			{fmt.Sprintf("P[T[1] > %g]", 5*t), math.Exp(-5)}, {"quantile(T[1], 0.95)", t * math.Log(20)},
		}
	}
	for _, c := range []struct {
		name, source string
		jobs         int64
		facts        []fact
	}{
		{"light", firstComeFirstServed("0.5", "Exp(1)"), 30_000, mm1(0.5)},
		{"busy", firstComeFirstServed("0.9", "Exp(1)"), 150_000, mm1(0.9)},
		{"Pareto", firstComeFirstServed("0.4", "Pareto(5, 1)"), 30_000, []fact{{"E[T[1]]", 1.25 + 2.0/3}}},
		{"slowdown", ranked("1/3", "Gamma(1.5, 1)", "-age"), 20_000, []fact{{"E[T / size]", 3.5}, {"E[T]", 2.75}}},
		{"classes", threeClasses, 100_000, []fact{
			{"E[T[1]]", 0.651543347435}, {"E[T[1]^2]", 0.776276472091}, {"E[T[2]]", 1.69718693186}, {"E[T[2]^2]", 5.25624682931},
			{"E[T[3]]", 3.36124971684}, {"E[T[3]^2]", 50.759745286}, {"rho[<=3]", 0.399431267513},
		}},
	} {
		b.Run(c.name, func(b *testing.B) {
			s, queries := load(b, c.source), mapped(c.facts, func(f fact) string { return f.query })
			var runs, alarms, judged, covered float64
			for ; b.Loop(); runs++ {
				alarm := false
				for i, e := range s.run(c.jobs, uint64(runs), queries...) {
					verdict, _ := e.Judge(c.facts[i].value, 0, len(queries))
					alarm, judged = alarm || verdict == Disagrees, judged+indicator(verdict != Unjudged)
					covered += indicator(verdict != Unjudged && math.Abs(e.Value-c.facts[i].value) <= e.HalfWidth)
				}
				alarms += indicator(alarm)
			}
			b.ReportMetric(1000*alarms/runs, "alarms/1000runs")
			b.ReportMetric(100*judged/runs/float64(len(queries)), "%judged")
			b.ReportMetric(100*covered/judged, "%covered")
		})
	}
}
