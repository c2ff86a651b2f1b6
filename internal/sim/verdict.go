package sim

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

const (
	// Confidence is the level of the intervals.
	Confidence = 0.95

	// falseAlarms is the chance allowed to all the comparisons of a run. It is a
	// fifth of the promised 1 in 1,000, as batches are not quite normal.
	falseAlarms = 2e-4

	// mostSkew is the most skewness of an estimate that can still be judged.
	mostSkew = 0.25
)

// Why an estimate cannot be judged.
const (
	tooShort     = "the run is too short for this load"
	rareSizes    = "the run is too short to meet the rare long times that decide the error"
	tooHeavy     = "the tail is too heavy for any run to judge"
	fewEvents    = "a few rare events decide the error: the run is too short, or the tail too heavy"
	tooFewBeyond = "the run is too short to see enough jobs beyond the quantile"
	neverSeen    = "no such job arrived"
	neverVaried  = "the run is too short to see any variation"
	neverEmpty   = "the queue hardly ever empties, so each batch has a warm-up that may be too short"
	notFinite    = "the estimate or its error is not a finite number"
	infinite     = "the analysis is infinite, which no run can confirm"
)

// An Estimate is what a run found for one query.
type Estimate struct {
	Value     float64 // NaN if there is none
	HalfWidth float64 // of the confidence interval
	Doubt     string  // why there is no value or the interval cannot be trusted, or ""

	spread  float64 // the standard error
	skew    float64 // of the batches
	leaning float64 // the skewness to expect, whatever the batches show
	slack   float64 // an error that is allowed apart from chance
	batches int
}

func newEstimate(r reading) Estimate {
	n := float64(len(r.shares))
	e := Estimate{Value: r.value, Doubt: r.doubt, leaning: r.skew, slack: r.bias + r.leeway, batches: len(r.shares)}
	floats.AddConst(-floats.Sum(r.shares)/n, r.shares)
	norm := floats.Norm(r.shares, 2)
	e.spread = norm * math.Sqrt(n/(n-1))
	e.HalfWidth = e.critical(1-Confidence)*e.spread + r.bias
	if !finite(e.Value) || !finite(e.HalfWidth) {
		return Estimate{Value: math.NaN(), HalfWidth: math.NaN(), Doubt: cmp.Or(e.Doubt, notFinite)}
	}
	if e.spread > r.bias/100 {
		for _, share := range r.shares {
			e.skew += math.Pow(share/norm, 3)
		}
	}
	if math.Abs(e.skew) > mostSkew {
		e.Doubt = cmp.Or(e.Doubt, fewEvents)
	}
	return e
}

// critical returns how many standard errors are exceeded, either way, with that chance.
func (e Estimate) critical(chance float64) float64 {
	return -distuv.StudentsT{Sigma: 1, Nu: float64(e.batches - 1)}.Quantile(chance / 2)
}

// A Verdict says how an estimate and an analysis compare.
type Verdict uint8

// The verdicts.
const (
	Unjudged Verdict = iota
	Agrees
	Disagrees
)

func (v Verdict) String() string { return [...]string{"not judged", "agrees", "disagrees"}[v] }

// Judge compares e with a value that is right to within bound, as one of so many
// comparisons in a run. If it cannot, it says why.
func (e Estimate) Judge(value, bound float64, comparisons int) (Verdict, string) {
	gap := math.Abs(e.Value-value) - bound - e.slack
	switch {
	case e.Doubt != "":
		return Unjudged, e.Doubt
	case !finite(value):
		return Unjudged, infinite
	case gap <= 0:
		return Agrees, ""
	case e.spread <= e.slack/100:
		return Unjudged, neverVaried
	}
	// A run that misses the long side of a skewed estimate also finds too small
	// a spread, and too small a skew. So that side gets twice Cornish and
	// Fisher's correction.
	allowed := e.critical(falseAlarms / float64(comparisons))
	allowed += max(e.leaning, math.Copysign(1, value-e.Value)*e.skew) * (2*allowed*allowed + 1) / 3
	if gap > allowed*e.spread {
		return Disagrees, ""
	}
	return Agrees, ""
}
