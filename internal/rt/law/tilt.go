package law

import "math"

// A side is the probability that is inverted. Each is accurate where it is small.
type side uint8

const (
	upper side = iota // P[X > t]
	lower             // P[X <= t]
)

func (s side) sign() float64 { return 2*float64(s) - 1 }

// A tilt is a real point at which the transform converges, with Chernoff's bound
// from it. Weighted by exp(-point t), a tiny probability is of ordinary size, so
// inverting it to a small absolute error gives it a small relative one.
type tilt struct {
	side  side
	point float64
	level float64 // the transform there; less 1, for a tail
}

const (
	leastTilt = 3   // of |point| t; less gains nothing
	mostTilt  = 650 // more would overflow
)

// ceiling bounds the probability at t, and at any later u by that times exp(point (u - t)).
func (k tilt) ceiling(t float64) float64 {
	if k.side == upper {
		return k.level / math.Expm1(-k.point*t)
	}
	return k.level * math.Exp(k.point*t)
}

// findTilt returns the tilt with about the least ceiling at t. The logarithm of
// the ceiling is convex, and infinite where the transform diverges.
func findTilt(m *machine, side side, t float64) tilt {
	visit := func(s float64) (estimate, bool) {
		e, err := m.atReal(s)
		return e, err == nil
	}
	accept := func() {}
	if side == upper {
		w := newScout(m, t)
		visit, accept = w.visit, w.accept
	}
	best, bestAt, least := tilt{side: side, level: side.sign()/2 + 0.5}, 0.0, 1.0
	improves := func(strength float64) bool {
		k := tilt{side: side, point: side.sign() * strength / t}
		e, ok := visit(k.point)
		value := real(e.value)
		if !ok || !(e.err < 1e-6*value) || value > 1e290 {
			return false
		}
		if k.level = value + e.err; side == upper {
			k.level *= -k.point
		}
		// A transform is monotone, so a formula that is not has passed a pole.
		if k.ceiling(t) >= least || side == upper && k.level > best.level != (strength > bestAt) {
			return false
		}
		if strength > bestAt {
			accept()
		}
		best, bestAt, least = k, strength, k.ceiling(t)
		return true
	}
	if !improves(leastTilt) {
		return best
	}
	left, right := bestAt, float64(mostTilt)
	for right == mostTilt && bestAt < mostTilt {
		from, next := bestAt, min(2*bestAt, mostTilt)
		if !improves(next) {
			right = math.Nextafter(next, 0)
		} else {
			left = from
		}
	}
	for max(bestAt-left, right-bestAt) > 1 {
		from, next := bestAt, (bestAt+right)/2
		if bestAt-left > right-bestAt {
			next = (left + bestAt) / 2
		}
		switch better := improves(next); {
		case better && next > from:
			left = from
		case better:
			right = from
		case next > from:
			right = next
		default:
			left = next
		}
	}
	return best
}
