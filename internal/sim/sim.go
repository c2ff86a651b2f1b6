// Package sim simulates a model's queue, event by event, as it is written.
//
// Invariant: it shares no mathematics with the analysis. It reads ast.Queue and
// never the definitions that lowering gives the queue's names. It has its own
// samplers and its own reading of ranks, and asks its caller only for plain numbers.
//
// A run is cut into batches. Each has its own random numbers, and starts and ends
// with the queue empty. So the batches are independent however correlated the
// jobs are, nothing needs a warm-up, and the number of cores changes no result.
package sim

import (
	"cmp"
	"context"
	"runtime"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/floats"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/op"
)

// MaxJobs is the longest run.
const MaxJobs = 1_000_000_000_000

const (
	batchCount  = 256
	windowCount = 32 // windows are fewer, as each has a warm-up
)

// Values gives the value of a closed expression that does not depend on the queue.
type Values func(*ast.Expr) (float64, error)

// Options say how long to run.
type Options struct {
	Jobs     int64 // at least this many arrive: each batch ends its last busy period
	Seed     uint64
	Workers  int              // by default, one for each core
	Progress func(jobs int64) // if not nil, it is told of Jobs in all, from any goroutine
}

// A plan is a queue and what to measure in it. Batches only read it.
type plan struct {
	rates     []float64
	works     []work
	newServer func(*batch) server

	class    func(*batch) int     // of the next arrival
	gap      func(*batch) float64 // until the one after
	windowed bool                 // the queue hardly ever empties

	streams    [][quantities][]*stream // by class
	probes     []*probe
	slots      int // in a batch's totals
	histograms []*histogram
}

// A server runs one discipline.
type server interface {
	// busyPeriod admits the next arrival, and returns when the queue is empty.
	busyPeriod()
}

// Run estimates each query, which is a number with no free variables. The model
// must have a queue, and values that pass its checks.
func Run(m *ast.Model, values Values, queries []*ast.Expr, options Options) (estimates []Estimate, err error) {
	err = attempt(func() {
		r := newReader(m, values)
		p := r.plan()
		s := newSurvey(r, p)
		questions := mapped(queries, s.question)
		if s.empty() {
			estimates = mapped(questions, new(outcome).estimate)
			return
		}
		if m.Queue.Discipline == op.Shared {
			p.windowed = p.seldomEmpties(options.Seed)
		}
		if len(p.histograms) > 0 {
			p.run(Options{Jobs: options.Jobs/16 + 1, Seed: ^options.Seed, Workers: options.Workers})
			s.aimAtQuantiles()
		}
		estimates = mapped(questions, p.run(options).estimate)
	})
	return estimates, err
}

func (r *reader) plan() *plan {
	p := new(plan)
	switch r.queue.Discipline {
	case op.Priority:
		r.priority(p)
	case op.SOAP:
		r.soap(p)
	case op.Shared:
		r.shared(p)
	}
	r.pos = r.queue.Pos
	total := floats.Sum(p.rates)
	if !(total > 0) {
		fail(diag.Errorf(r.pos, "there is nothing to simulate: no job ever arrives").WithHint("Make an arrival rate positive."))
	}
	classes := newChooser(p.rates)
	p.class = func(b *batch) int { return classes.pick(b.random) }
	p.gap = func(b *batch) float64 { return b.random.ExpFloat64() / total }
	p.streams = make([][quantities][]*stream, len(p.rates))
	return p
}

// seldomEmpties tries a short run. A queue with many servers may be lightly
// loaded, and yet never be empty.
func (p *plan) seldomEmpties(seed uint64) bool {
	const jobs, fewestPeriods = 20_000, 10
	b := p.newBatch(seed, -1, jobs, jobs)
	b.run()
	return b.periods < fewestPeriods
}

func (p *plan) run(options Options) *outcome {
	count := int64(batchCount)
	if p.windowed {
		count = windowCount
	}
	count = max(2, min(count, options.Jobs))
	for _, h := range p.histograms {
		h.clear()
	}
	o := newOutcome(p, int(count))
	group, stop := errgroup.WithContext(context.Background())
	group.SetLimit(cmp.Or(options.Workers, runtime.GOMAXPROCS(0)))
	failures := make([]error, count)
	for i := int64(0); i < count && stop.Err() == nil; i++ {
		group.Go(func() error {
			b := p.newBatch(options.Seed, i, max(1, (options.Jobs+i)/count), max(options.Jobs/4, 100_000))
			b.progress = options.Progress
			if failures[i] = attempt(b.run); failures[i] == nil {
				o.add(int(i), b)
			}
			return failures[i]
		})
	}
	if group.Wait() != nil {
		fail(cmp.Or(failures...)) // of the first batch, whichever ended first
	}
	return o
}
