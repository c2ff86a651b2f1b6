package eval

import (
	"errors"
	"maps"
	"math/big"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/rt/careful"
)

// slope returns the derivative of a numerical measure by a param, from its
// values nearby. Generated code takes it in the same way.
func (ev *Evaluator) slope(measure, by *ast.Expr) Result {
	value, bound, err := careful.Slope(ev.float(by), func(x float64) (float64, float64, error) {
		near := *ev
		near.set = maps.Clone(ev.set)
		near.start()
		near.Set(by, new(big.Rat).SetFloat64(x))
		if err := near.checkConditions(); err != nil {
			return 0, 0, err
		}
		r, err := near.Value(measure)
		return r.Value, r.Bound, err
	})
	if errors.Is(err, careful.ErrNoSlope) {
		err = ev.invalid(nil, "%s has no derivative by %s here", shown(measure), by)
	}
	if err != nil {
		ev.fail(err)
	}
	return Result{Value: value, Bound: bound}
}
