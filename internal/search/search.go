// Package search finds where a function of a few variables is least, within a
// box and under constraints. It knows nothing of models.
//
// Invariant: a result is a point at which the function was evaluated and found
// feasible. The function need not be unimodal, nor defined everywhere, so every
// search scans the whole box before it refines the best points of the scan.
package search

import (
	"errors"
	"math"
	"slices"
)

// A Variable is one side of the box.
type Variable struct {
	Low, High float64
	Whole     bool
	Choices   []float64 // if not nil, the only values that it takes
}

// An Outcome is what the function gives at a point.
type Outcome struct {
	Defined     bool // false where the function has no value
	Value       float64
	Noise       float64 // a bound on the error of Value
	Constraints []Constraint
}

// A Constraint says how far a point is from meeting one condition.
type Constraint struct {
	Excess float64 // at most 0 where an inequality holds, and 0 where an equation does
	Equal  bool
	Met    bool
}

// A Function is what a search minimizes. It must not keep x.
type Function func(x []float64) Outcome

// A Result is the best point found.
type Result struct {
	X       []float64
	AtEdge  bool // the function has no value just beside X
	Sampled bool // there were too many whole values to try them all
}

// The ways in which a search fails.
var (
	ErrUndefined  = errors.New("the function has no value in the box")
	ErrInfeasible = errors.New("no point in the box meets the constraints")
)

// Minimize returns the feasible point with the least value. Of whole values
// that tie, it takes the first.
func Minimize(variables []Variable, f Function) (Result, error) {
	s := searcher{variables: variables, f: f}
	origin := make([]float64, len(variables))
	for i, v := range variables {
		origin[i] = v.Low
		if v.Whole || v.Choices != nil {
			s.discrete = append(s.discrete, i)
		} else if v.Low < v.High {
			s.real = append(s.real, i)
		}
	}
	best, sampled := s.overDiscrete(origin)
	switch {
	case !best.Defined:
		return Result{}, ErrUndefined
	case !best.feasible():
		return Result{}, ErrInfeasible
	}
	best = s.tidy(best)
	return Result{X: best.x, AtEdge: s.atEdge(best), Sampled: sampled}, nil
}

type searcher struct {
	variables      []Variable
	f              Function
	real, discrete []int // positions in variables
}

// A trial is a point with its outcome.
type trial struct {
	x []float64
	Outcome
}

func (s *searcher) try(x []float64) trial { return trial{x, s.f(x)} }

// tryAlong tries x with its i-th coordinate changed.
func (s *searcher) tryAlong(x []float64, i int, value float64) trial {
	x = slices.Clone(x)
	x[i] = value
	return s.try(x)
}

func (t trial) feasible() bool {
	return t.Defined && !slices.ContainsFunc(t.Constraints, func(c Constraint) bool { return !c.Met })
}

func (t trial) violation() float64 {
	total := 0.0
	for _, c := range t.Constraints {
		if !c.Met {
			total += math.Abs(c.Excess)
		}
	}
	return total
}

// beats orders trials: feasible ones by value, then the rest by how far they are
// from feasible, then those with no value. So a search that only compares finds
// its way to the feasible set, and stops at the set's boundary.
func (t trial) beats(other trial) bool {
	switch {
	case !t.Defined || !other.Defined:
		return t.Defined
	case t.feasible() != other.feasible():
		return t.feasible()
	case t.feasible():
		return t.Value < other.Value
	}
	return t.violation() < other.violation()
}

// rivals reports whether t is feasible and as good as best, but for noise.
func (t trial) rivals(best trial) bool {
	const rounding = 1e-13
	return t.feasible() && (t.Value <= best.Value || t.Value-best.Value <= t.Noise+best.Noise+rounding*math.Abs(best.Value))
}

func byMerit(a, b trial) int {
	switch {
	case a.beats(b):
		return -1
	case b.beats(a):
		return 1
	}
	return 0
}

// overReal returns the best point that differs from x only in real variables.
func (s *searcher) overReal(x []float64) trial {
	switch len(s.real) {
	case 0:
		return s.try(x)
	case 1:
		return s.overLine(x, s.real[0])
	}
	return s.overBox(x)
}
