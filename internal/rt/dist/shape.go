package dist

import (
	"math"
	"slices"
)

// A Shape is a distribution in the time domain: its atoms and its density.
// It is safe for concurrent use, and the lists that it returns must not be changed.
type Shape struct {
	atoms  *atomSet
	pieces []piece
}

// A curve is a continuous distribution. Its methods take points of its support.
type curve interface {
	density(x float64) float64
	// partial returns E[X^k; low < X <= high].
	partial(k int, low, high float64) float64
	// landmarks returns the two ends of the support, and between them in order
	// enough points that a quadrature cut there misses no feature of the density.
	landmarks() []float64
}

// A piece is the variable shift + scale X, for a curve X, with probability weight.
type piece struct {
	curve
	weight, shift, scale float64
	low, high            float64 // the support of X
	decayRate            float64 // of X, or NaN
}

// place returns the value of the piece when its curve has the value x.
func (p *piece) place(x float64) float64 { return p.shift + p.scale*x }

// Atoms returns the values that have a positive probability, in order, and those probabilities.
func (s *Shape) Atoms() (values, probs []float64) { return s.atoms.values, s.atoms.probs }

// Atom returns P[X == x].
func (s *Shape) Atom(x float64) float64 {
	if i, found := slices.BinarySearch(s.atoms.values, x); found {
		return s.atoms.probs[i]
	}
	return 0
}

// Discrete reports whether the atoms are all there is.
func (s *Shape) Discrete() bool { return len(s.pieces) == 0 }

// Support returns the least and the greatest value, which may be +Inf.
func (s *Shape) Support() (low, high float64) {
	low = math.Inf(1)
	if len(s.atoms.values) > 0 {
		low, high = s.atoms.values[0], s.atoms.largest()
	}
	for _, p := range s.pieces {
		low, high = min(low, p.place(p.low)), max(high, p.place(p.high))
	}
	return low, high
}

// Breakpoints returns in order the finite points where the density may not be smooth.
func (s *Shape) Breakpoints() []float64 {
	return s.points(func(p piece) []float64 {
		ends := []float64{p.low, p.high}
		if own, ok := p.curve.(interface{ breakpoints() []float64 }); ok {
			return append(ends, own.breakpoints()...)
		}
		return ends
	})
}

// Landmarks returns the breakpoints, and enough other points that a quadrature
// cut at them all misses no narrow peak of the density.
func (s *Shape) Landmarks() []float64 { return s.points(piece.landmarks) }

func (s *Shape) points(of func(piece) []float64) []float64 {
	var all []float64
	for _, p := range s.pieces {
		for _, x := range of(p) {
			if x = p.place(x); isFinite(x) {
				all = append(all, x)
			}
		}
	}
	return sortedSet(all)
}

// cuts returns the landmarks, the atoms and the top of the support.
func (s *Shape) cuts() []float64 {
	_, high := s.Support()
	return sortedSet(s.Landmarks(), s.atoms.values, []float64{high})
}

// Density returns the density at x of the part that is not atoms.
// At a jump it is the limit from the right.
func (s *Shape) Density(x float64) float64 {
	density := 0.0
	for _, p := range s.pieces {
		if p.place(p.low) <= x && x < p.place(p.high) {
			density += p.weight * p.density(min(max((x-p.shift)/p.scale, p.low), p.high)) / p.scale
		}
	}
	return density
}

// CDF returns P[X <= x].
func (s *Shape) CDF(x float64) float64 {
	if _, high := s.Support(); x >= high {
		return 1
	}
	return min(1, s.Partial(0, -1, x))
}

// Tail returns P[X > x]. It keeps its digits however small it is.
func (s *Shape) Tail(x float64) float64 {
	if low, _ := s.Support(); x < low {
		return 1
	}
	return min(1, s.Partial(0, x, math.Inf(1)))
}

// Partial returns E[X^k; low < X <= high]. A negative low takes in an atom at 0.
func (s *Shape) Partial(k int, low, high float64) float64 {
	sum := s.atoms.partial(k, low, high)
	for _, p := range s.pieces {
		from, to := max((low-p.shift)/p.scale, p.low), min((high-p.shift)/p.scale, p.high)
		if from >= to {
			continue
		}
		sum += p.weight * real(binomialSum(k, func(j int) complex128 {
			if p.shift == 0 && j < k {
				return 0
			}
			return complex(raised(p.shift, k-j)*raised(p.scale, j)*p.partial(j, from, to), 0)
		}))
	}
	return sum
}

// Limited returns E[min(X, a)^k].
func (s *Shape) Limited(k int, a float64) float64 {
	sum := s.Partial(k, -1, a)
	if tail := s.Tail(a); tail > 0 {
		sum += raised(a, k) * tail
	}
	return sum
}

// Remaining returns E[X - a | X > a], or 0 where P[X > a] is 0 or too small for a float64.
func (s *Shape) Remaining(a float64) float64 {
	tail := s.Tail(a)
	if tail == 0 {
		return 0
	}
	return max(0, s.Partial(1, a, math.Inf(1))/tail-a)
}
