package sim

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// The batches cannot show a size so rare that none of them drew it, and yet it
// may carry most of a mean. So the laws are asked, and not only the data.

const (
	fewestDraws = 20  // of the sizes above some value, for a run to have met them
	mostUnseen  = 0.5 // the share of a variance that sizes not met may carry
)

// A work is a place in the model where a time is drawn.
type work struct {
	law     *law
	class   int
	counted bool // batches count its draws; otherwise each job has one
	unfelt  int  // the classes below this do not wait for all of it

	cutRate    float64 // of the arrivals that discard a draw
	replayRate float64 // of those that make it start over
}

// An exposure is a sum of a power of the time that a work takes, over a run.
type exposure struct {
	total  float64
	unseen float64 // from sizes that the run is too short to meet
	remote float64 // from sizes that every run is
}

type exposureKey struct{ work, power int }

// tailDoubt says whether the run has met the sizes that decide a tally's variance.
// A job of size x delays about x others by about x each, so it adds x^(k+1) to a
// k-th moment, and the square of that to the variance.
func (o *outcome) tailDoubt(t *tally) string {
	if t.stalled != nil && floats.Sum(o.column(t.stalled.slot)) > 0 {
		return tooHeavy
	}
	st, power := t.stream, t.order+1
	if st.quantity == heldTime || st.quantity == busyPeriod {
		power = max(1, t.order)
	}
	var felt, unfelt, extra exposure
	for i, w := range o.works {
		switch {
		case st.quantity == heldTime && w.class != st.class:
		case st.quantity != busyPeriod && st.class != anyClass && st.class < w.unfelt:
			unfelt.add(o.workExposure(i, 2))
		default:
			felt.add(o.workExposure(i, 2*power))
		}
	}
	if st.extra != nil && t.order > 0 {
		extra = o.exposure(work{law: st.extra}, floats.Sum(o.column(st.count)), 2*t.order)
	}
	doubt := ""
	for _, e := range []exposure{felt, unfelt, extra} {
		switch {
		case !finite(e.total) || e.remote > e.total/100:
			return tooHeavy
		case e.unseen > mostUnseen*e.total:
			doubt = rareSizes
		}
	}
	return doubt
}

// scaleOfTinySizes returns a typical size, if a class has so many sizes near 0 that
// the variance of 1 / size is infinite or nearly so, and otherwise 0.
func (p *plan) scaleOfTinySizes(class int) (typical float64) {
	for _, w := range p.works {
		x := w.law.typical()
		below := func(share float64) float64 { return w.law.tail(0) - w.law.tail(share*x) }
		if (class == anyClass || w.class == class) && below(1e-3) > below(1e-2)/500 { // it grows more slowly than x^2.7
			typical = max(typical, x)
		}
	}
	return typical
}

func (e *exposure) add(other exposure) {
	e.total, e.unseen, e.remote = e.total+other.total, e.unseen+other.unseen, e.remote+other.remote
}

func (o *outcome) workExposure(i, power int) exposure {
	key, w := exposureKey{i, power}, o.works[i]
	if _, known := o.exposures[key]; !known && o.rates[w.class] > 0 {
		draws := float64(o.draws[i])
		if !w.counted {
			draws = float64(o.arrived) * o.rates[w.class] / floats.Sum(o.rates)
		}
		// What was never drawn may be drawn a few times in the next run.
		o.exposures[key] = o.exposure(w, max(draws, fewestDraws/2), power)
	}
	return o.exposures[key]
}

func (o *outcome) exposure(w work, draws float64, power int) exposure {
	const remote = 1e-30
	if o.curves[w.law] == nil {
		o.curves[w.law] = newCurve(w.law)
	}
	c, rate := o.curves[w.law], floats.Sum(o.rates)
	var e exposure
	before := 0.0
	for i, x := range c.nodes[1:] {
		switch {
		case w.cutRate > 0:
			x = min(x, float64(power)/w.cutRate)
		case w.replayRate > 0:
			x = math.Expm1(w.replayRate*x) / w.replayRate
		}
		after := math.Pow(rate*x, float64(power))
		part := draws * c.tails[i] * (after - before)
		e.total, before = e.total+part, after
		e.unseen += part * indicator(draws*c.tails[i] < fewestDraws)
		e.remote += part * indicator(c.tails[i] < remote)
	}
	return e
}
