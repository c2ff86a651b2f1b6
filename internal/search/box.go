package search

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/optimize"
)

const (
	boxScan = 128 // points in the scan, for each real variable
	starts  = 3   // how many well-separated points of the scan are refined
)

// overBox returns the best point that differs from x in several real variables.
func (s *searcher) overBox(x []float64) trial {
	scan := s.scanBox(x)
	slices.SortStableFunc(scan, byMerit)
	best := scan[0]
	var taken []trial
	for _, start := range scan {
		if len(taken) == starts || !start.Defined {
			break
		}
		if slices.ContainsFunc(taken, func(t trial) bool { return s.distance(t, start) < 0.2 }) {
			continue
		}
		taken = append(taken, start)
		if t := s.descend(start, scan); t.beats(best) {
			best = t
		}
	}
	for _, i := range s.real {
		v := s.variables[i]
		best = s.polish(best, i, (v.High-v.Low)/lineScan)
	}
	return best
}

// scanBox spreads points evenly over the box, by an additive recurrence with
// irrational steps. Stable points may all lie near a corner, so it also walks
// toward the lowest and the highest.
func (s *searcher) scanBox(x []float64) []trial {
	n := len(s.real)
	root := 2.0 // tends to the root of r^(n+1) = r + 1, whose powers are independent
	for range 30 {
		root = math.Pow(1+root, 1/float64(n+1))
	}
	var scan []trial
	unit := make([]float64, n)
	for k := range boxScan * n {
		for j := range unit {
			_, unit[j] = math.Modf(0.5 + float64(k)/math.Pow(root, float64(j+1)))
		}
		scan = append(scan, s.try(s.fromUnit(x, unit)))
	}
	for _, share := range []float64{0, 1e-6, 1e-4, 1e-3, 1e-2, 0.03, 0.1, 0.9, 0.99, 1} {
		scan = append(scan, s.try(s.fromUnit(x, slices.Repeat([]float64{share}, n))))
	}
	return scan
}

// fromUnit returns x with its real variables at those shares of their ranges.
func (s *searcher) fromUnit(x, unit []float64) []float64 {
	x = slices.Clone(x)
	for j, i := range s.real {
		v := s.variables[i]
		x[i] = min(max(v.Low*(1-unit[j])+v.High*unit[j], v.Low), v.High)
	}
	return x
}

func (s *searcher) toUnit(x []float64) []float64 {
	unit := make([]float64, len(s.real))
	for j, i := range s.real {
		unit[j] = (x[i] - s.variables[i].Low) / (s.variables[i].High - s.variables[i].Low)
	}
	return unit
}

func (s *searcher) distance(a, b trial) float64 {
	farthest := 0.0
	for _, i := range s.real {
		farthest = max(farthest, math.Abs(a.x[i]-b.x[i])/(s.variables[i].High-s.variables[i].Low))
	}
	return farthest
}

// descend is the method of multipliers. A simplex that may not cross a curved
// boundary stalls on it, so the constraints become a smooth penalty, and their
// multipliers are corrected until the least of the penalized value is feasible.
func (s *searcher) descend(start trial, scan []trial) trial {
	l := newLagrangian(start, scan)
	at, size, gap := start, 0.05, math.Inf(1)
	for range 30 {
		next := s.simplex(at, size, l.value)
		moved := s.distance(at, next)
		previous := gap
		at, size, gap = next, max(moved, 1e-6), l.update(next)
		if moved < 1e-7 && (gap < inset/2 && at.feasible() || l.weight > 1e12) {
			break
		}
		if gap > previous/10 {
			l.weight *= 10
		}
	}
	if start.beats(at) {
		return start
	}
	return at
}

// simplex runs Nelder and Mead's method from start, with first steps of that size.
func (s *searcher) simplex(start trial, size float64, merit func(trial) float64) trial {
	best, least := start, merit(start)
	if math.IsInf(least, 0) {
		return start
	}
	// Outside the box the function goes on from its nearest point, and rises,
	// so that the search lands exactly on a face where that is best.
	problem := optimize.Problem{Func: func(unit []float64) float64 {
		t := s.try(s.fromUnit(start.x, unit))
		value := merit(t)
		if value < least {
			best, least = t, value
		}
		for _, u := range unit {
			outside := max(0, -u, u-1)
			value += outside * outside
		}
		return value
	}}
	n := len(s.real)
	settings := optimize.Settings{
		Converger:       &optimize.FunctionConverge{Absolute: 1e-16, Iterations: 10 * n},
		FuncEvaluations: 400 * n * n,
	}
	// Whatever stops the method, best is the best point that it saw.
	_, _ = optimize.Minimize(problem, s.toUnit(start.x), &settings, &optimize.NelderMead{SimplexSize: size})
	return best
}
