// Package shared solves limited processor sharing with phase-type sizes by the
// matrix-geometric method. The oldest jobs, up to a limit, form a pool that
// shares the server, and the others wait in order.
//
// The number of jobs present is the level of a Markov chain, and the phases of
// the pool's jobs are its state within a level. Above the limit all levels look
// alike, so sums over them have closed forms and nothing is truncated.
//
// Invariant: the solver never subtracts. Every matrix is nonnegative, and a
// diagonal is always rebuilt from the rates that leave its state. So results
// keep their digits even where the rates of the phases differ by many powers of ten.
//
// It is run-time code: eval calls it, and generated packages carry a copy.
package shared

import (
	"fmt"
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/lst-compiler/lstc/internal/rt/dist"
)

// The limits on the state space. They count the states of the chain that
// follows one job through the pool, which is the larger of the two chains.
const (
	MaxLevelStates = 1_500   // with the pool full
	MaxStates      = 100_000 // in all levels up to that one
)

// A Queue is a stable limited processor-sharing queue. It solves its equations
// when first asked, and is safe for concurrent use.
type Queue struct {
	T Variable // the response time
	W Variable // the wait for a place in the pool
	N Variable // the number of jobs present
}

// New returns the queue in which at most limit jobs share a server whose total
// speed is speed(j) while j of them do. A nil speed is 1.
func New(arrivals float64, size dist.Distribution, limit int, speed func(j int) float64) (*Queue, error) {
	s, err := newSystem(arrivals, size, limit, speed)
	if err != nil {
		return nil, err
	}
	steady := sync.OnceValues(s.steadyState)
	square := sync.OnceValues(func() (float64, error) {
		p, err := steady()
		if err != nil {
			return 0, err
		}
		return p.responseSquare()
	})
	return &Queue{T: response{refusing{"T"}, steady, square}, W: wait{refusing{"W"}, steady}, N: population{steady}}, nil
}

// A system is a queue's checked description.
type system struct {
	arrivals float64
	size     dist.Phases
	meanSize float64
	limit    int
	pace     []float64 // of one job, by the number in the pool
}

func newSystem(arrivals float64, size dist.Distribution, limit int, speed func(int) float64) (*system, error) {
	if !(arrivals >= 0) || math.IsInf(arrivals, 0) {
		return nil, refusef("the arrival rate must be 0 or more, but is %g", arrivals)
	}
	if limit < 1 {
		return nil, refusef("the limit must be 1 or more, but is %d", limit)
	}
	if err := dist.Validate(size); err != nil {
		return nil, err
	}
	phases, ok := dist.PhasesOf(size)
	if !ok {
		return nil, advisef("Use Fit(mean, scv) for a phase-type size with the same two moments, or lstc simulate.",
			"the size in a shared queue must be phase-type, with at most %d phases", MaxLevelStates)
	}
	if floats.Sum(phases.Initial) < 1-1e-8 {
		return nil, advisef("Use Fit(mean, scv) for a size with the same two moments, or lstc simulate.",
			"the size in a shared queue must be phase-type, with no chance of being 0")
	}
	if err := checkStates(len(phases.Initial), limit); err != nil {
		return nil, err
	}
	s := &system{arrivals: arrivals, size: phases, meanSize: size.Moment(1), limit: limit, pace: make([]float64, limit+1)}
	total := 1.0
	for j := 1; j <= limit; j++ {
		if speed != nil {
			total = speed(j)
		}
		if !(total > 0) || math.IsInf(total, 0) {
			return nil, refusef("the speed must be positive, but speed(%d) is %g", j, total)
		}
		s.pace[j] = total / float64(j)
	}
	if load := arrivals * s.meanSize; load >= total {
		return nil, fmt.Errorf("%w: the load is %g, and the speed of a full pool is %g", dist.ErrUnstable, load, total)
	}
	return s, nil
}

func checkStates(phases, limit int) error {
	level, all := float64(phases), float64(phases)
	for n := 1; n < limit && level <= MaxLevelStates && all <= MaxStates; n++ {
		level = level * float64(n+phases-1) / float64(n)
		all += level
	}
	if level <= MaxLevelStates && all <= MaxStates {
		return nil
	}
	return advisef("Lower the limit, use Fit(mean, scv) for a size with fewer phases, or use lstc simulate.",
		"the state space is too large: with a %d-phase size, this limit needs more than %d states in a level or %d in all",
		phases, MaxLevelStates, MaxStates)
}

// A Refusal is a value that is wrong, or a question that the method cannot
// answer. It wraps dist.ErrInvalid.
type Refusal struct {
	Reason string
	Advice string // or ""
}

func refusef(format string, args ...any) error { return advisef("", format, args...) }

func advisef(advice, format string, args ...any) error {
	return &Refusal{Reason: fmt.Sprintf(format, args...), Advice: advice}
}

func (r *Refusal) Error() string {
	if r.Advice == "" {
		return r.Reason
	}
	return r.Reason + ". " + r.Advice
}

func (r *Refusal) Unwrap() error { return dist.ErrInvalid }

func nearlyUnstable() error {
	return advisef("Lower the load.", "the shared queue is too close to unstable for a useful accuracy")
}
