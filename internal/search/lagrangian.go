package search

import (
	"math"
	"slices"
)

// inset is how far inside each inequality the search aims, in units of the
// constraint's scale, so that it ends on the feasible side.
const inset = 1e-10

// A lagrangian folds the constraints into the value, each on a scale of about 1.
type lagrangian struct {
	scale       float64
	scales      []float64
	multipliers []float64
	weight      float64
}

func newLagrangian(start trial, scan []trial) *lagrangian {
	l := &lagrangian{weight: 100, multipliers: make([]float64, len(start.Constraints))}
	l.scale = typicalChange(start, scan, func(t trial) float64 { return t.Value })
	for k := range start.Constraints {
		l.scales = append(l.scales, typicalChange(start, scan, func(t trial) float64 { return t.Constraints[k].Excess }))
	}
	return l
}

// typicalChange is the lower quartile of how much f differs from its value at
// start, which poles do not sway.
func typicalChange(start trial, scan []trial, f func(trial) float64) float64 {
	var changes []float64
	for _, t := range scan {
		if !t.Defined {
			continue
		}
		if change := math.Abs(f(t) - f(start)); change > 0 && !math.IsInf(change, 0) {
			changes = append(changes, change)
		}
	}
	if len(changes) == 0 {
		return 1
	}
	slices.Sort(changes)
	return changes[len(changes)/4]
}

// excess returns the scaled excess of constraint k, but no less than that at
// which an inequality stops pulling.
func (l *lagrangian) excess(k int, c Constraint) float64 {
	if c.Equal {
		return c.Excess / l.scales[k]
	}
	return max(c.Excess/l.scales[k]+inset, -l.multipliers[k]/l.weight)
}

func (l *lagrangian) value(t trial) float64 {
	if !t.Defined {
		return math.Inf(1)
	}
	value := t.Value / l.scale
	for k, c := range t.Constraints {
		excess := l.excess(k, c)
		if math.IsInf(excess, 0) {
			return math.Inf(1)
		}
		value += excess * (l.multipliers[k] + l.weight/2*excess)
	}
	return value
}

// update corrects the multipliers by what is left of each excess at t, and
// returns the largest of those.
func (l *lagrangian) update(t trial) (gap float64) {
	for k, c := range t.Constraints {
		if excess := l.excess(k, c); !math.IsInf(excess, 0) {
			l.multipliers[k] += l.weight * excess
			gap = max(gap, math.Abs(excess))
		}
	}
	return gap
}
