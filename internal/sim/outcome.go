package sim

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/op"
)

const (
	fewestPeriods      = 2000 // busy periods in a run that can be judged
	fewestObservations = 1000

	sumError   = 1e-9 // relative, from rounding
	chordShift = 5e-4 // relative, for each power, from following a rank by chords
)

// An outcome is what all the batches of a run found.
type outcome struct {
	*plan
	totals  [][]float64 // by batch, then by slot
	elapsed []float64   // by batch
	pairs   []float64   // by batch

	mutex            sync.Mutex
	draws            []int64
	arrived, periods int64
	cut, inexact     bool

	exposures map[exposureKey]exposure
	curves    map[*law]*curve
}

func newOutcome(p *plan, batches int) *outcome {
	return &outcome{
		plan: p, totals: make([][]float64, batches), elapsed: make([]float64, batches), pairs: make([]float64, batches),
		draws:     make([]int64, len(p.works)),
		exposures: map[exposureKey]exposure{}, curves: map[*law]*curve{},
	}
}

func (o *outcome) add(i int, b *batch) {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	o.totals[i], o.elapsed[i], o.pairs[i] = b.totals, b.elapsed, b.pairs
	o.arrived, o.periods = o.arrived+b.arrived, o.periods+b.periods
	o.cut, o.inexact = o.cut || b.cut, o.inexact || b.inexact
	for work, draws := range b.draws {
		o.draws[work] += draws
	}
}

func (o *outcome) column(slot int) []float64 {
	return mapped(o.totals, func(totals []float64) float64 { return totals[slot] })
}

// A reading is an estimate, with each batch's share of its error.
type reading struct {
	value  float64
	shares []float64
	bias   float64 // the most that is not due to chance
	leeway float64 // what a large deviation needs beyond the shares
	skew   float64 // that the load alone should give it
	doubt  string
}

// read returns a tally's total over its count, or over the time for a load.
func (o *outcome) read(t *tally) reading {
	sums, counts := o.column(t.slot), o.column(t.stream.count)
	observations := floats.Sum(counts)
	if t.kind == op.Ref {
		counts = o.elapsed
	}
	whole := floats.Sum(counts)
	r := reading{value: floats.Sum(sums) / whole, shares: sums, skew: o.loadSkew(t), doubt: o.doubt(t, observations)}
	for i := range sums {
		r.shares[i] = plus(sums[i], -r.value*counts[i]) / whole
	}
	if t.kind == op.Quantile && observations > 0 {
		r.invert(o.histograms[t.stream.histogram], t.level, observations)
	}
	r.bias += sumError * math.Abs(r.value)
	if o.inexact {
		r.bias += chordShift * float64(max(1, t.order)) * math.Abs(r.value)
	}
	return r
}

// loadSkew predicts a tally's skewness from the lengths of the busy periods. The
// batches' own skewness is too low just when a run has missed the longest ones.
// Near full load a period of n jobs has a chance like n^-1.5 exp(-n/c), and adds
// about n^(1+k/2) to a k-th moment. That gives about 2.2^(k+1) sqrt(c/jobs).
func (o *outcome) loadSkew(t *tally) float64 {
	if t.stream.quantity == heldTime {
		return 0
	}
	return math.Pow(2.2, float64(t.order+1)) * math.Sqrt(2*floats.Sum(o.pairs)) / float64(o.arrived)
}

// invert turns a reading of the distribution function near a quantile into one
// of the quantile: an error in the level moves it along the histogram.
func (r *reading) invert(h *histogram, level, observations float64) {
	const usual, alarming, extreme = 1.96, 3.5, 6 // standard errors
	measured := floats.Norm(r.shares, 2)
	spread := max(measured, math.Sqrt(level*(1-level)/observations))
	r.value = h.quantile(level)
	reach := func(errors float64) float64 {
		return max(h.quantile(level+errors*spread)-r.value, r.value-h.quantile(level-errors*spread))
	}
	if measured > 0 {
		floats.Scale(-reach(usual)/usual/measured, r.shares)
	}
	r.bias, r.leeway = resolution*r.value, max(0, reach(extreme)-alarming*floats.Norm(r.shares, 2))
	if !(extreme*spread < min(level, 1-level)) {
		r.doubt = cmp.Or(r.doubt, tooFewBeyond)
	}
}

func (o *outcome) doubt(t *tally, observations float64) string {
	switch {
	case o.windowed:
		return neverEmpty
	case observations == 0 && t.kind == op.Ref && o.rates[t.stream.class] == 0:
		return ""
	case observations == 0:
		return neverSeen
	}
	if doubt := o.tailDoubt(t); doubt != "" {
		return doubt
	}
	if o.cut || o.periods < fewestPeriods || observations < fewestObservations || o.loadSkew(t) > 2*mostSkew {
		return tooShort
	}
	return ""
}

// estimate finds each batch's share of the error by leaving that batch out.
func (o *outcome) estimate(q question) Estimate {
	if q.refusal != nil {
		why := q.refusal.Error()
		if located, ok := errors.AsType[*diag.Error](q.refusal); ok {
			why = located.Msg
		}
		return Estimate{Value: math.NaN(), HalfWidth: math.NaN(), Doubt: why}
	}
	readings := mapped(q.tallies, o.read)
	inputs := mapped(readings, func(r reading) float64 { return r.value })
	whole := reading{value: q.term.at(inputs), shares: make([]float64, len(o.totals))}
	moved := slices.Clone(inputs)
	for i, r := range readings {
		effect := func(by float64) float64 {
			moved[i] = r.value + by
			return math.Abs(q.term.at(moved) - whole.value)
		}
		whole.bias, whole.leeway = whole.bias+effect(r.bias), whole.leeway+effect(r.leeway)
		whole.skew, whole.doubt = max(whole.skew, r.skew), cmp.Or(whole.doubt, r.doubt)
		moved[i] = r.value
	}
	for batch := range whole.shares {
		for i, r := range readings {
			moved[i] = r.value - r.shares[batch]
		}
		whole.shares[batch] = whole.value - q.term.at(moved)
	}
	return newEstimate(whole)
}
