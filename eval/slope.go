package eval

import (
	"maps"
	"math"
	"math/big"

	"github.com/lst-compiler/lstc/ast"
)

// A stencil estimates a derivative from values at multiples of a step.
type stencil []struct{ at, weight float64 }

// Both have an error of order step^4. The second is for a value at the edge of its range.
var (
	central  = stencil{{-2, 1.0 / 12}, {-1, -8.0 / 12}, {1, 8.0 / 12}, {2, -1.0 / 12}}
	oneSided = stencil{{0, -25.0 / 12}, {1, 4}, {2, -3}, {3, 4.0 / 3}, {4, -1.0 / 4}}
)

const mostHalvings = 24

// slope returns the derivative of a numerical measure by a param. It halves the
// step until the measure's own error outweighs that of the stencil. The bound
// is the first plus the change between steps, which is 15 times the second.
func (ev *Evaluator) slope(measure, by *ast.Expr) Result {
	x := ev.float(by)
	scale := math.Exp2(math.Floor(math.Log2(math.Abs(x))) - 4)
	if x == 0 {
		scale = 1.0 / 16
	}
	near := &neighbours{ev: ev, measure: measure, by: by, values: map[float64]Result{}}
	best := Result{Bound: math.Inf(1)}
	for _, way := range []struct {
		stencil
		step float64
	}{{central, scale}, {oneSided, scale}, {oneSided, -scale}} {
		last, lastChange := math.NaN(), math.NaN()
		for step, n := way.step, 0; n < mostHalvings; step, n = step/2, n+1 {
			estimate, noise := near.apply(way.stencil, x, step)
			change := math.Abs(estimate - last)
			// Two changes are needed, since one can be small by chance.
			if bound := max(change, lastChange/16) + 2*noise; bound < best.Bound {
				best.Value, best.Bound = estimate, bound
			}
			if noise > best.Bound/2 || best.Bound <= 1e-10*math.Abs(best.Value) {
				break
			}
			last, lastChange = estimate, change
		}
		if !math.IsInf(best.Bound, 0) {
			return best
		}
	}
	if near.failure != nil {
		ev.fail(near.failure)
	}
	ev.fail(ev.invalid(nil, "%s has no derivative by %s here", shown(measure), by))
	return best
}

// neighbours evaluates a measure at other values of a param.
type neighbours struct {
	ev          *Evaluator
	measure, by *ast.Expr
	values      map[float64]Result
	failure     error
}

// apply returns NaN if a point of the stencil is out of range.
func (n *neighbours) apply(s stencil, x, step float64) (estimate, noise float64) {
	for _, point := range s {
		r := n.at(x + point.at*step)
		estimate += point.weight * r.Value / step
		noise += math.Abs(point.weight/step) * (r.Bound + 4*ulp*math.Abs(r.Value))
	}
	return estimate, noise
}

func (n *neighbours) at(x float64) Result {
	r, ok := n.values[x]
	if ok {
		return r
	}
	other := *n.ev
	other.set = maps.Clone(n.ev.set)
	other.start()
	other.Set(n.by, new(big.Rat).SetFloat64(x))
	err := other.Check()
	if err == nil {
		r, err = other.Value(n.measure)
	}
	if err != nil {
		r.Value, n.failure = math.NaN(), err
	}
	n.values[x] = r
	return r
}
