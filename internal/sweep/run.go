package sweep

import (
	"errors"
	"fmt"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"

	"github.com/lst-compiler/lstc/eval"
	"github.com/lst-compiler/lstc/internal/rt/law"
)

// A Sink takes the rows of a sweep, in order, from the goroutine that calls Run.
type Sink interface {
	Write(row []eval.Result) error
	// Progress follows each batch of points, whose rows may yet be held back.
	Progress(points int) error
}

// A batch is a run of points for one worker. It is long enough to hide the cost
// of handing it over, and short enough for rows to appear steadily.
type batch struct {
	first int
	rows  []row
	fault any // a panic, to raise again in the caller's goroutine
	done  chan struct{}
}

const (
	batchTime   = 4 * time.Millisecond
	batchCells  = 2048 // at most, which bounds memory
	batchesEach = 4    // under way for each worker
)

// A pipeline hands out batches in order, and queues them in that order too.
type pipeline struct {
	*Sweep
	ordered chan *batch
	stopped atomic.Bool

	mutex sync.Mutex
	next  int // the first point that is not handed out

	running sync.WaitGroup
	notes   [][]string // of each worker
}

// Run evaluates every point on that many goroutines, and returns notes for the
// user. If no point has a value, it writes no row and returns an error.
func (s *Sweep) Run(workers int, sink Sink) ([]string, error) {
	workers = max(1, min(workers, s.Points()))
	p := &pipeline{Sweep: s, ordered: make(chan *batch, workers*batchesEach), notes: make([][]string, workers)}
	for worker := range workers {
		p.running.Go(func() { p.work(worker) })
	}
	go func() {
		p.running.Wait()
		close(p.ordered)
	}()
	defer p.abandon()

	t := newTally(s, sink)
	for b := range p.ordered {
		if <-b.done; b.fault != nil {
			panic(b.fault)
		}
		for i, r := range b.rows {
			if err := t.add(b.first+i, r); err != nil {
				return nil, err
			}
		}
		if err := sink.Progress(len(b.rows)); err != nil {
			return nil, err
		}
	}
	var notes []string
	for _, more := range p.notes {
		notes = withNew(notes, more...)
	}
	gaps, err := t.finish()
	return append(notes, gaps...), err
}

// abandon lets the workers end, without waiting for the points that they are on.
func (p *pipeline) abandon() {
	p.stopped.Store(true)
	go func() {
		for range p.ordered {
		}
	}()
}

func (p *pipeline) work(worker int) {
	var stocks []*stock
	for _, u := range p.subjects {
		stocks = append(stocks, u.newStock())
	}
	for length := 1; ; {
		b := p.take(length)
		if b == nil {
			break
		}
		start := time.Now()
		p.evaluateBatch(stocks, b)
		if time.Since(start) < batchTime {
			length = min(2*length, max(1, batchCells/len(p.blank)))
		} else {
			length = max(1, length/2)
		}
	}
	for _, stock := range stocks {
		stock.retire()
		p.notes[worker] = withNew(p.notes[worker], stock.notes...)
	}
}

// take returns the next batch, or nil at the end. It waits while the sink is behind.
func (p *pipeline) take(length int) *batch {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if length = min(length, p.Points()-p.next); length == 0 || p.stopped.Load() {
		return nil
	}
	b := &batch{first: p.next, rows: make([]row, length), done: make(chan struct{})}
	p.next += length
	p.ordered <- b
	return b
}

func (p *pipeline) evaluateBatch(stocks []*stock, b *batch) {
	defer close(b.done)
	defer func() {
		if fault := recover(); fault != nil {
			b.fault = fmt.Sprintf("%v\n%s", fault, debug.Stack())
			p.stopped.Store(true)
		}
	}()
	for i := range b.rows {
		b.rows[i] = p.evaluate(stocks, b.first+i)
	}
}

// ofThePoint reports whether err comes from the values, so that other points may
// be free of it.
func ofThePoint(err error) bool {
	return errors.Is(err, eval.ErrUnstable) || errors.Is(err, eval.ErrInvalid) || errors.Is(err, law.ErrAccuracy)
}
