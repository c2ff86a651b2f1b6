package careful

import (
	"cmp"

	"github.com/lst-compiler/lstc/internal/rt/dist"
)

// Build returns the model's queue, which it solves the first time.
func Build[Queue any](w Worker, solve func() (Queue, error)) (Queue, error) {
	type queueKey struct{}
	type solution struct {
		queue Queue
		err   error
	}
	solved := Once(w, queueKey{}, func() solution {
		queue, err := solve()
		return solution{queue, cmp.Or(w.ownWork().Err(), err)}
	})
	return solved.queue, solved.err
}

// Ask returns a measure of a queue.
func Ask[Queue any](solved func() (Queue, error), measure func(Queue) (value, bound float64, err error)) Number {
	queue, err := solved()
	if err != nil {
		return Failed(err)
	}
	return measured(measure(queue))
}

// Part returns one of the random variables of a queue.
func Part[Queue any](solved func() (Queue, error), variable func(Queue) dist.Distribution) dist.Distribution {
	queue, err := solved()
	if err != nil {
		return Refused(err)
	}
	return variable(queue)
}
