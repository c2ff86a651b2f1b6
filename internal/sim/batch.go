package sim

import (
	"encoding/binary"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
)

// A quantity is something that is observed of each job, or of each busy period.
type quantity uint8

const (
	responseTime quantity = iota
	waitTime
	heldTime   // all the service that a job gets
	population // the jobs of its class that an arrival finds
	busyPeriod // kept with class 0
	quantities
)

// progressStep is how many jobs pass between reports of progress.
const progressStep = 1 << 16

// A batch is one independent part of a run: its clock, its arrivals and its totals.
type batch struct {
	*plan
	random, probeRandom *rand.Rand
	source              rand.PCG

	// The clock restarts with each busy period, so that it keeps its digits.
	now, next float64 // next is the time of the next arrival
	elapsed   float64 // in earlier busy periods and the idle times after them
	from, to  float64 // only jobs that arrive between these times count

	arrived, quota, limit int64
	periods               int64
	pairs                 float64 // of jobs that share a busy period
	progress              func(int64)
	reported              int64

	totals    []float64
	pending   [][]float64 // by histogram, values that it has yet to count
	draws     []int64     // by work
	muted     bool        // observations do not count
	following *probe

	cut     bool // arrivals were stopped to end a busy period
	inexact bool // a rank was followed by chords

	_ [64]byte // keeps two cores' batches out of one cache line
}

func (p *plan) newBatch(seed uint64, number, quota, overrun int64) *batch {
	var key [32]byte
	binary.LittleEndian.PutUint64(key[:], seed)
	binary.LittleEndian.PutUint64(key[8:], uint64(number))
	seeds := rand.NewChaCha8(key)
	b := &batch{
		plan: p, quota: quota, limit: quota + overrun, to: math.Inf(1),
		totals:  make([]float64, p.slots, p.slots+8),
		draws:   make([]int64, len(p.works), len(p.works)+8),
		pending: make([][]float64, len(p.histograms)),
	}
	b.source.Seed(seeds.Uint64(), seeds.Uint64())
	b.random, b.probeRandom = rand.New(&b.source), rand.New(rand.NewPCG(seeds.Uint64(), seeds.Uint64()))
	return b
}

func (b *batch) run() {
	s := b.newServer(b)
	if pool, ok := s.(*poolServer); ok && b.windowed {
		warmUp, rate := max(b.quota/2, 10_000), floats.Sum(b.rates)
		b.limit += warmUp + b.quota
		pool.window(float64(warmUp)/rate, float64(warmUp+b.quota)/rate)
		b.elapsed = b.to - b.from
	}
	for !b.windowed && b.arrived < b.quota {
		before := b.arrived
		b.now, b.next = 0, 0
		s.busyPeriod()
		b.observe(0, busyPeriod, b.now)
		b.periods++
		b.pairs += float64(b.arrived-before) * float64(b.arrived-before)
		if b.cut {
			b.next = b.now
		}
		b.elapsed += b.next
	}
	for i := range b.pending {
		b.flush(i)
	}
	b.report(b.quota)
}

// admit returns the class of the job that arrives at next, and moves next on.
func (b *batch) admit() int {
	class := b.class(b)
	b.next += b.gap(b)
	if b.arrived++; b.arrived >= b.limit {
		b.next, b.cut = math.Inf(1), true
	}
	if b.arrived%progressStep == 0 {
		b.report(min(b.arrived, b.quota))
	}
	return class
}

func (b *batch) report(done int64) {
	if b.progress != nil {
		b.progress(done - b.reported)
		b.reported = done
	}
}

func (b *batch) observe(class int, q quantity, x float64) { b.observeSized(class, q, x, 0) }

func (b *batch) observeSized(class int, q quantity, x, size float64) {
	if !b.muted {
		b.feed(b.streams[class][q], x, size)
	}
}

func (b *batch) feed(streams []*stream, x, size float64) {
	for _, s := range streams {
		y := s.factor * x
		if s.extra != nil {
			y += s.extra.draw(b.probeRandom)
		}
		b.totals[s.count]++
		for _, t := range s.tallies {
			b.totals[t.slot] += t.of(y, size)
		}
		if i := s.histogram; i >= 0 {
			if b.pending[i] = append(b.pending[i], y); len(b.pending[i]) == 512 {
				b.flush(i)
			}
		}
	}
}

func (b *batch) flush(histogram int) {
	b.histograms[histogram].add(b.pending[histogram])
	b.pending[histogram] = b.pending[histogram][:0]
}
