package search

import (
	"math"
	"strconv"
)

// digits is how many digits of a real variable a result keeps: more than the
// promised six, and few enough that a printed result is the point itself.
const digits = 8

// tidy rounds each real variable, in whichever direction stays feasible.
func (s *searcher) tidy(best trial) trial {
	for _, i := range s.real {
		at, v := best.x[i], s.variables[i]
		if at == v.Low || at == v.High {
			continue
		}
		if v.Low <= 0 && v.High >= 0 && math.Abs(at) < 1e-8*(v.High-v.Low) {
			if t := s.tryAlong(best.x, i, 0); t.rivals(best) {
				best = t
				continue
			}
		}
		nearest := rounded(at)
		unit := math.Pow(10, math.Floor(math.Log10(math.Abs(at)))+1-digits)
		for _, value := range []float64{nearest, rounded(nearest + math.Copysign(unit, at-nearest))} {
			t := s.tryAlong(best.x, i, min(max(value, v.Low), v.High))
			// At a pole every move is a jump, and no point is the best.
			if t.feasible() && (!jumps(best, t) || s.atEdge(best)) {
				best = t
				break
			}
		}
	}
	return best
}

// jumps reports whether the value rises by more than so small a move explains.
func jumps(from, to trial) bool {
	return !to.rivals(from) && to.Value-from.Value > 1e-6*math.Abs(from.Value)
}

func rounded(x float64) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'e', digits-1, 64), 64)
	return x
}

func (s *searcher) atEdge(best trial) bool {
	for _, i := range s.real {
		at, v := best.x[i], s.variables[i]
		step := max(1e-6*math.Abs(at), 1e-12*(v.High-v.Low))
		if !s.tryAlong(best.x, i, max(at-step, v.Low)).Defined || !s.tryAlong(best.x, i, min(at+step, v.High)).Defined {
			return true
		}
	}
	return false
}
