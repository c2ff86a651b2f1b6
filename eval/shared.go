package eval

import (
	"errors"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/op"
	"github.com/lst-compiler/lstc/internal/rt/dist"
	"github.com/lst-compiler/lstc/internal/rt/shared"
)

// A sharedQueue is a limited processor-sharing queue at the present values.
type sharedQueue struct {
	ev     *Evaluator
	solved *shared.Queue
}

func newShared(ev *Evaluator) solvedQueue {
	queue, q := ev.model.Queue, &sharedQueue{ev: ev}
	var speed func(int) float64
	if queue.Speed != nil {
		speed = func(j int) float64 {
			return ev.float(ev.pool.Substitute(queue.Speed, map[*ast.Expr]*ast.Expr{queue.Sharing: ev.pool.Int(j)}))
		}
	}
	// Any limit past the largest state space is refused alike, however large.
	limit := ev.whole(ev.pool.Make(op.Min, 0, queue.Limit, ev.pool.Int(shared.MaxStates+1)))
	jobs := queue.Classes[0]
	solved, err := shared.New(ev.float(jobs.Arrivals), ev.distribution(jobs.Size), limit, speed)
	if err != nil {
		q.fail(err)
	}
	q.solved = solved
	return q
}

func (q *sharedQueue) fail(err error) {
	located := diag.Errorf(q.ev.model.Queue.Pos, "%v", err).Wrapping(err)
	if refusal, ok := errors.AsType[*shared.Refusal](err); ok {
		located.Msg, located.Hint = refusal.Reason, refusal.Advice
	}
	q.ev.fail(located)
}

func (q *sharedQueue) variable(v queueVariable) shared.Variable {
	switch v.decl {
	case q.ev.model.Queue.N:
		return q.solved.N
	case q.ev.model.Queue.W:
		return q.solved.W
	}
	return q.solved.T
}

func (q *sharedQueue) distribution(v queueVariable) dist.Distribution {
	return shared.AsDistribution(q.variable(v), q.fail)
}

func (q *sharedQueue) measure(v queueVariable, kind op.Op, argument *ast.Expr) (Result, bool) {
	x := q.variable(v)
	var value, bound float64
	var err error
	switch kind {
	case op.Moment:
		value, bound, err = x.Moment(q.ev.whole(argument))
	case op.Variance:
		value, bound, err = x.Variance()
	case op.CDF:
		value, bound, err = x.CDF(q.ev.float(argument))
	case op.Tail:
		value, bound, err = x.Tail(q.ev.float(argument))
	case op.Atom:
		value, bound, err = x.Atom(q.ev.float(argument))
	case op.Quantile:
		value, bound, err = x.Quantile(q.ev.float(argument))
	case op.Transform:
		value, bound, err = x.Transform(q.ev.float(argument))
	default:
		return Result{}, false
	}
	if err != nil {
		q.fail(err)
	}
	return Result{Value: value, Bound: bound, Approximate: bound > 0}, true
}
