package search

import (
	"math"
	"slices"
)

const (
	lineScan = 65 // points in the scan of one variable
	valleys  = 4  // how many of the scan's local minima are refined
)

// overLine returns the best point that differs from x only in variable i.
func (s *searcher) overLine(x []float64, i int) trial {
	var scan []trial
	for _, value := range s.variables[i].scanPoints() {
		scan = append(scan, s.tryAlong(x, i, value))
	}
	var minima []int
	for j, t := range scan {
		if (j == 0 || t.beats(scan[j-1])) && (j == len(scan)-1 || !scan[j+1].beats(t)) && t.Defined {
			minima = append(minima, j)
		}
	}
	slices.SortStableFunc(minima, func(a, b int) int { return byMerit(scan[a], scan[b]) })
	best := scan[0]
	for _, j := range minima[:min(len(minima), valleys)] {
		low, high := scan[max(j-1, 0)].x[i], scan[min(j+1, len(scan)-1)].x[i]
		if t := s.polish(s.narrow(scan[j], i, low, high), i, high-low); t.beats(best) {
			best = t
		}
	}
	return best
}

// scanPoints are evenly spaced, with more toward the low end of a range that
// spans orders of magnitude, where rates and sizes have most of their effect.
func (v Variable) scanPoints() []float64 {
	points := evenly(v.Low, v.High, lineScan)
	for value := points[1] / 2; v.Low >= 0 && value > max(1.5*v.Low, 1e-6*v.High, 0) || v.Low > 0 && value > 1.5*v.Low; value /= 2 {
		points = append(points, value)
	}
	slices.Sort(points)
	return slices.Compact(points)
}

// narrow is a golden-section search between low and high, from the best point
// there so far. It only compares trials, so a kink, a jump or a boundary of the
// feasible set suits it as well as a smooth minimum.
func (s *searcher) narrow(best trial, i int, low, high float64) trial {
	const golden = 2 - math.Phi
	start := best
	finest := 1e-16 * (high - low)
	for high-low > max(1e-12*math.Abs(best.x[i]), finest) {
		at, far := best.x[i], high
		if at-low > high-at {
			far = low
		}
		next := at + golden*(far-at)
		if next == at {
			break
		}
		t := s.tryAlong(best.x, i, next)
		loser := next
		if t.beats(best) {
			best, loser = t, at
		}
		if loser < best.x[i] {
			low = loser
		} else {
			high = loser
		}
	}
	// Noise alone must not draw the result off an end of the range.
	if v := s.variables[i]; (start.x[i] == v.Low || start.x[i] == v.High) && start.rivals(best) {
		return start
	}
	return best
}

// polish sharpens a smooth minimum. Comparisons find one only to the square root
// of the noise, as the function is level there; a Newton step from differences
// over a wide stencil does much better. It stands if two widths agree on it.
func (s *searcher) polish(best trial, i int, bracket float64) trial {
	if !best.feasible() {
		return best
	}
	at := best.x[i]
	width := min(bracket/4, max(math.Abs(at), bracket/100)/50)
	previous := math.NaN()
	for range 6 {
		step := s.newtonStep(best, i, width)
		if math.Abs(step-previous) < math.Abs(step)/4 {
			// Both err by a multiple of width^4, which this takes out.
			if t := s.tryAlong(best.x, i, at+step+(step-previous)/15); t.rivals(best) {
				return t
			}
		}
		previous, width = step, width/2
	}
	return best
}

// newtonStep returns the way from t to the minimum along variable i, or NaN if
// the function is not convex and defined for two widths on either side.
func (s *searcher) newtonStep(t trial, i int, width float64) float64 {
	var f [5]float64
	for j := range f {
		value, near := t.x[i]+float64(j-2)*width, t
		if value < s.variables[i].Low || value > s.variables[i].High {
			return math.NaN()
		}
		if j != 2 {
			near = s.tryAlong(t.x, i, value)
		}
		if !near.feasible() {
			return math.NaN()
		}
		f[j] = near.Value
	}
	slope := (f[0] - 8*f[1] + 8*f[3] - f[4]) / 12
	curvature := f[1] - 2*f[2] + f[3]
	if curvature <= math.Abs(slope) {
		return math.NaN()
	}
	return -width * slope / curvature
}
