package shared

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// A Variable is one of a queue's random variables. Each method returns a value
// and a bound on its absolute error, or says that the method cannot find it.
type Variable interface {
	Moment(k int) (value, bound float64, err error)
	Variance() (value, bound float64, err error)
	// CDF returns P[X <= x], Tail P[X > x] and Atom P[X == x].
	CDF(x float64) (value, bound float64, err error)
	Tail(x float64) (value, bound float64, err error)
	Atom(x float64) (value, bound float64, err error)
	Quantile(p float64) (value, bound float64, err error)
	// Transform returns E[exp(-sX)], and Expect E[f(X)].
	Transform(s float64) (value, bound float64, err error)
	Expect(f func(float64) float64) (value, bound float64, err error)
}

// A solver solves the queue on its first call.
type solver func() (*steady, error)

// moment returns f of the steady state, which is as accurate as a moment of that order.
func (solve solver) moment(order int, f func(*steady) float64) (value, bound float64, err error) {
	p, err := solve()
	if err != nil {
		return 0, 0, err
	}
	if value = f(p); math.IsInf(value, 0) || math.IsNaN(value) {
		return 0, 0, refusef("moment %d in the shared queue is too large for a floating-point number", order)
	}
	return value, value * p.accuracy(order), nil
}

func varianceOf(x Variable) (value, bound float64, err error) {
	mean, meanBound, err := x.Moment(1)
	if err != nil {
		return 0, 0, err
	}
	square, squareBound, err := x.Moment(2)
	return max(0, square-mean*mean), squareBound + 2*mean*meanBound, err
}

// refusing answers the questions about a time that moments cannot.
type refusing struct{ name string }

func (r refusing) refuse(what string) (value, bound float64, err error) {
	return 0, 0, advisef("Use lstc simulate to estimate it.",
		"the analysis of a shared queue gives the mean and variance of %s, but not its %s", r.name, what)
}

func (r refusing) CDF(float64) (value, bound float64, err error)  { return r.refuse("distribution") }
func (r refusing) Tail(float64) (value, bound float64, err error) { return r.refuse("tail") }
func (r refusing) Atom(float64) (value, bound float64, err error) { return 0, 0, nil }

func (r refusing) Quantile(float64) (value, bound float64, err error)  { return r.refuse("quantiles") }
func (r refusing) Transform(float64) (value, bound float64, err error) { return r.refuse("transform") }

func (r refusing) Expect(func(float64) float64) (value, bound float64, err error) {
	return r.refuse("distribution")
}

type response struct {
	refusing
	solve  solver
	square func() (float64, error)
}

func (t response) Moment(k int) (value, bound float64, err error) {
	switch k {
	case 0:
		return 1, 0, nil
	case 1:
		return t.solve.moment(1, (*steady).responseMean)
	case 2:
		square, err := t.square()
		if err != nil {
			return 0, 0, err
		}
		return t.solve.moment(2, func(*steady) float64 { return square })
	}
	return t.refuse("higher moments")
}

func (t response) Variance() (value, bound float64, err error) { return varianceOf(t) }

func (p *steady) responseMean() float64 {
	if p.arrivals == 0 {
		return p.meanSize / p.pace[1]
	}
	return p.populationMoment(1) / p.arrivals
}

type wait struct {
	refusing
	solve solver
}

func (w wait) Moment(k int) (value, bound float64, err error) {
	return w.solve.moment(k, func(p *steady) float64 { return p.waitMoment(k) })
}

func (w wait) Variance() (value, bound float64, err error) { return varianceOf(w) }

// A job does not wait if it finds a place free, so the distribution is known at 0.

func (w wait) CDF(x float64) (value, bound float64, err error) {
	if x != 0 {
		return w.refusing.CDF(x)
	}
	return w.Atom(0)
}

func (w wait) Tail(x float64) (value, bound float64, err error) {
	if x != 0 {
		return w.refusing.Tail(x)
	}
	return w.solve.moment(0, func(p *steady) float64 { return min(1, p.waiting(0)[0]) })
}

func (w wait) Atom(x float64) (value, bound float64, err error) {
	if x != 0 {
		return w.refusing.Atom(x)
	}
	return w.solve.moment(0, func(p *steady) float64 { return min(1, p.upTo(p.limit-1)) })
}

// waitMoment returns E[W^k]. The jobs that wait are as many as arrive during one
// wait, so it is their k-th factorial moment over arrivals^k.
func (p *steady) waitMoment(k int) float64 {
	if k == 0 {
		return 1
	}
	if p.arrivals == 0 {
		return 0
	}
	row := rowTimes(p.full(), p.geometric)
	for i := 1; i <= k; i++ {
		row = p.further(row)
		floats.Scale(float64(i)/p.arrivals, row)
	}
	return floats.Sum(row)
}
