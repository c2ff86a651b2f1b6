package eval

import (
	"errors"
	"math"
	"math/big"
	"strings"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/op"
	"github.com/lst-compiler/lstc/internal/rank"
	"github.com/lst-compiler/lstc/internal/rt/dist"
	"github.com/lst-compiler/lstc/internal/rt/soap"
)

// Unless fractions are asked for, they are tried only for this many sizes in all.
const fewSizes = 12

// A soapQueue is a soap queue at the present values.
type soapQueue struct {
	ev        *Evaluator
	solved    *soap.Queue
	fractions bool
	sizeCount int
}

func (ev *Evaluator) hasRanks() bool {
	return ev.model.Queue != nil && ev.model.Queue.Discipline == op.SOAP
}

func newSOAP(ev *Evaluator) solvedQueue {
	q := &soapQueue{ev: ev, fractions: ev.effort != noFractions}
	ranks := rank.Builder{Queue: ev.model.Queue, Constant: q.constant, Sizes: q.sizes}
	var classes []soap.Class
	for _, c := range ev.model.Queue.Classes {
		class := soap.Class{Name: c.Name, Arrivals: ev.float(c.Arrivals), Sizes: q.sizes(c.Size), ExactArrivals: q.fraction(c.Arrivals)}
		parts, err := rank.Open(ev.model, ev.deriver, c)
		class.Rank = each(must(parts, located(err, c.Pos)), ranks.Build)
		classes, q.sizeCount = append(classes, class), q.sizeCount+len(class.Sizes.Values)
	}
	solved, err := soap.New(classes...)
	q.check(err)
	q.solved = solved
	return q
}

// check places an error at its class, and makes a hint of its advice.
func (q *soapQueue) check(err error) {
	if err == nil {
		return
	}
	pos := q.ev.model.Queue.Pos
	if fault, ok := errors.AsType[*soap.ClassError](err); ok && q.ev.model.Queue.Classes[fault.Class].Pos.Source != nil {
		pos = q.ev.model.Queue.Classes[fault.Class].Pos
	}
	message, advice, _ := strings.Cut(err.Error(), "; ")
	placed := diag.Errorf(pos, "%s", message).Wrapping(err)
	if advice != "" {
		placed.Hint = strings.ToUpper(advice[:1]) + advice[1:] + "."
	}
	q.ev.fail(placed)
}

func (q *soapQueue) fraction(e *ast.Expr) *big.Rat {
	if !q.fractions {
		return nil
	}
	return q.ev.exact(e)
}

// constant lets a value be undefined, since no job may reach its branch of the rank.
func (q *soapQueue) constant(e *ast.Expr) (c *soap.Rank) {
	err := attempt(func() {
		if r := q.fraction(e); r != nil {
			c = soap.Fraction(r)
		} else {
			c = soap.Number(q.ev.float(e))
		}
	})
	if errors.Is(err, ErrInvalid) || e.Op() == op.Undefined {
		return soap.Number(math.NaN())
	}
	return must(c, err)
}

func (q *soapQueue) variable(v queueVariable) *soap.Variable {
	x := q.solved.T(v.class)
	switch v.decl {
	case q.ev.model.Queue.W:
		x = q.solved.W(v.class)
	case q.ev.model.Queue.All:
		x = q.solved.All()
	}
	if v.size == nil {
		return x
	}
	if r := q.fraction(v.size); r != nil {
		return x.GivenFraction(r)
	}
	return x.Given(q.ev.float(v.size))
}

func (q *soapQueue) distribution(v queueVariable) dist.Distribution { return q.variable(v) }

func (q *soapQueue) measure(v queueVariable, kind op.Op, argument *ast.Expr) (r Result, ok bool) {
	x := q.variable(v)
	if r.Exact = q.exact(x, kind, argument); r.Exact != nil {
		if r.Value, _ = r.Exact.Float64(); !math.IsInf(r.Value, 0) {
			return r, true
		}
	}
	var err error
	switch kind {
	case op.Moment:
		r.Value, r.Bound, err = x.BoundedMoment(q.ev.whole(argument))
	case op.Variance:
		r.Value, r.Bound, err = x.BoundedVariance()
	case op.Slowdown:
		r.Value, r.Bound, err = x.BoundedSlowdown()
	case op.CDF:
		r.Value, r.Bound, err = x.CDF(q.ev.float(argument))
	case op.Tail:
		r.Value, r.Bound, err = x.Tail(q.ev.float(argument))
	case op.Atom:
		r.Value, r.Bound, err = x.Atom(q.ev.float(argument))
	case op.Quantile:
		r.Value, r.Bound, err = x.Quantile(q.ev.float(argument))
	case op.Transform:
		r.Value, r.Bound, err = x.RealTransform(q.ev.float(argument))
	default:
		return r, false
	}
	q.check(err)
	r.Approximate = r.Bound > 0
	return r, true
}

func (q *soapQueue) exact(x *soap.Variable, kind op.Op, argument *ast.Expr) *big.Rat {
	switch {
	case !q.fractions || q.ev.effort != allFractions && q.sizeCount > fewSizes:
	case kind == op.Moment:
		return x.ExactMoment(q.ev.whole(argument))
	case kind == op.Variance:
		return x.ExactVariance()
	case kind == op.Slowdown:
		return x.ExactSlowdown()
	}
	return nil
}
