package careful

import (
	"cmp"
	"math"
)

// A stencil estimates a derivative, to fourth order, from values at multiples of a step.
type stencil []struct{ at, weight float64 }

// mostHalvings is how often a step may be halved.
const mostHalvings = 24

// ErrNoSlope says that a function has values near a point, but no derivative there.
var ErrNoSlope error = plainRefusal("there is no derivative at these values")

// Slope returns the derivative at x of a function whose values have error
// bounds. It halves the step until the function's own error outweighs that of
// the stencil. Where f fails on one side of x, it uses only the other.
func Slope(x float64, f func(x float64) (value, bound float64, err error)) (slope, bound float64, err error) {
	central := stencil{{-2, 1.0 / 12}, {-1, -8.0 / 12}, {1, 8.0 / 12}, {2, -1.0 / 12}}
	oneSided := stencil{{0, -25.0 / 12}, {1, 4}, {2, -3}, {3, 4.0 / 3}, {4, -1.0 / 4}}
	step := 1.0 / 16
	if x != 0 {
		step = math.Exp2(math.Floor(math.Log2(math.Abs(x))) - 4)
	}
	near := &neighbours{f: f, x: x, values: map[float64][2]float64{}}
	slope, bound = near.refine(central, step)
	if math.IsInf(bound, 1) {
		slope, bound = near.refine(oneSided, step)
	}
	if math.IsInf(bound, 1) {
		slope, bound = near.refine(oneSided, -step)
	}
	if math.IsInf(bound, 1) {
		return 0, 0, cmp.Or(near.failure, ErrNoSlope)
	}
	return slope, bound, nil
}

// neighbours remembers the values of f near x, each with its bound.
type neighbours struct {
	f       func(float64) (float64, float64, error)
	x       float64
	values  map[float64][2]float64
	failure error
}

// refine returns an infinite bound if no step gives an estimate. Otherwise the
// bound has the change between steps, which is 15 times the stencil's error.
func (n *neighbours) refine(s stencil, step float64) (best, bound float64) {
	bound = math.Inf(1)
	last, lastChange := math.NaN(), math.NaN()
	for range mostHalvings {
		var estimate, noise float64
		for _, point := range s {
			value, own := n.at(n.x + point.at*step)
			estimate += point.weight * value / step
			noise += math.Abs(point.weight/step) * (own + 4*rounding*math.Abs(value))
		}
		change := math.Abs(estimate - last)
		// Two changes are needed, since one can be small by chance.
		if own := max(change, lastChange/16) + 2*noise; own < bound {
			best, bound = estimate, own
		}
		if noise > bound/2 || bound <= 1e-10*math.Abs(best) {
			break
		}
		last, lastChange, step = estimate, change, step/2
	}
	return best, bound
}

// at returns NaN where f fails.
func (n *neighbours) at(x float64) (value, bound float64) {
	known, ok := n.values[x]
	if !ok {
		var err error
		if known[0], known[1], err = n.f(x); err != nil {
			known[0], n.failure = math.NaN(), err
		}
		n.values[x] = known
	}
	return known[0], known[1]
}

// Sensitivity returns the derivative of f at x, by numbers.
func Sensitivity(x Number, f func(x float64) Number) Number {
	return atPoint(func(x float64) (float64, float64, error) {
		return Slope(x, func(x float64) (float64, float64, error) {
			y := f(x)
			return y.value, y.bound, y.failed()
		})
	}, x)
}
