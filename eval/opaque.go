package eval

import (
	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
	"github.com/lst-compiler/lstc/internal/rt/dist"
)

// A solvedQueue is a soap or shared queue at the present values. It has no
// transform in the model's language, so it answers for its own variables.
type solvedQueue interface {
	// distribution returns v for use inside other distributions and transforms.
	distribution(v queueVariable) dist.Distribution

	// measure returns a Moment, CDF, Tail, Atom, Quantile or Transform of v at
	// an argument, or its Variance or Slowdown, which have none. If ok is false,
	// the measure is taken from the distribution.
	measure(v queueVariable, kind op.Op, argument *ast.Expr) (result Result, ok bool)
}

// A queueVariable is a random variable that such a queue defines.
type queueVariable struct {
	decl  *ast.Decl // the queue's T, W, N or All
	class int       // from 0; 0 too if decl has no index
	size  *ast.Expr // the size that is given, or nil
}

// queueVariable reports whether x is such a variable.
func (ev *Evaluator) queueVariable(x *ast.Expr) (v queueVariable, ok bool) {
	if x.Op() == op.Given {
		x, v.size = x.Args()[0], x.Args()[1]
	}
	if v.decl = x.Decl(); v.decl == nil || v.decl.Body != nil || v.decl.Kind != op.Dist && v.decl.Kind != op.Count {
		return v, false
	}
	if len(x.Args()) > 0 {
		v.class = ev.whole(x.Args()[0]) - 1
	}
	return v, true
}

func (ev *Evaluator) solved() solvedQueue {
	if ev.queue == nil && ev.hasRanks() {
		ev.queue = newSOAP(ev)
	} else if ev.queue == nil {
		ev.queue = newShared(ev)
	}
	return ev.queue
}
