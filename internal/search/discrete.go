package search

import (
	"math"
	"slices"
)

// overDiscrete tries every combination of the discrete variables if there are
// few enough. Otherwise it scans a grid of them and closes in on the best.
func (s *searcher) overDiscrete(origin []float64) (best trial, sampled bool) {
	budget := 20_000.0
	if len(s.real) > 0 {
		budget = 256 // each is a search of its own
	}
	windows := slices.Clone(s.variables)
	for {
		grid, complete := s.discreteGrid(windows, budget)
		s.eachCombination(origin, grid, func(x []float64) {
			if t := s.overReal(x); best.x == nil || t.beats(best) && !best.rivals(t) {
				best = t
			}
		})
		if complete || !best.Defined {
			return best, sampled
		}
		sampled, budget = true, min(budget, 1000)
		for n, i := range s.discrete {
			if windows[i].Choices == nil {
				at, _ := slices.BinarySearch(grid[n], best.x[i])
				windows[i].Low, windows[i].High = grid[n][max(at-1, 0)], grid[n][min(at+1, len(grid[n])-1)]
			}
		}
	}
}

// discreteGrid returns the values to try for each discrete variable, and whether
// those are all that the windows hold.
func (s *searcher) discreteGrid(windows []Variable, budget float64) (grid [][]float64, complete bool) {
	total := 1.0
	for _, i := range s.discrete {
		total *= windows[i].count()
	}
	most := max(5, math.Floor(math.Pow(budget, 1/float64(len(s.discrete)))))
	complete = true
	for _, i := range s.discrete {
		v := windows[i]
		if v.Choices != nil {
			grid = append(grid, v.Choices)
			continue
		}
		count := v.count()
		if total > budget && count > most {
			count, complete = most, false
		}
		values := evenly(v.Low, v.High, int(count))
		for j := range values {
			values[j] = math.Round(values[j])
		}
		grid = append(grid, values)
	}
	return grid, complete
}

func (v Variable) count() float64 {
	if v.Choices != nil {
		return float64(len(v.Choices))
	}
	return v.High - v.Low + 1
}

// eachCombination calls visit with a copy of x for each choice from grid, which
// covers the last len(grid) discrete variables.
func (s *searcher) eachCombination(x []float64, grid [][]float64, visit func(x []float64)) {
	if len(grid) == 0 {
		visit(slices.Clone(x))
		return
	}
	for _, value := range grid[0] {
		x[s.discrete[len(s.discrete)-len(grid)]] = value
		s.eachCombination(x, grid[1:], visit)
	}
}

// evenly returns n values from low to high, ends included.
func evenly(low, high float64, n int) []float64 {
	values := make([]float64, n)
	for i := range n - 1 {
		values[i] = low + (high-low)*float64(i)/float64(n-1)
	}
	values[n-1] = high
	return values
}
