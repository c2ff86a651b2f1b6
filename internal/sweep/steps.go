package sweep

import (
	"math"
	"math/big"
	"slices"

	"github.com/lst-compiler/lstc/internal/limit"
)

// A Spacing says which points of the ranges a sweep takes. Ends are included.
type Spacing struct {
	// Steps is the number of points: for each variable, or one number for all the
	// real ones. Whole variables take it only if there is no real one.
	Steps   []int
	Default int  // for a real variable, if Steps is empty; a whole one takes every value
	Log     bool // equal ratios, and not equal differences
}

// A ladder is the values that a sweep gives one variable. It stores none of a range.
type ladder struct {
	*variable
	count int
	log   bool

	base, rise, scale *big.Int // value i of an even range is (base + i*rise) / scale
}

func (s Spacing) ladders(variables []*variable) ([]ladder, error) {
	if len(s.Steps) > 1 && len(s.Steps) != len(variables) {
		return nil, errorf("--steps has %d numbers for %d of --over", len(s.Steps), len(variables)).WithHint("Give one number, or one for each --over.")
	}
	anyReal := slices.ContainsFunc(variables, (*variable).isReal)
	var ladders []ladder
	points := 1.0
	for i, v := range variables {
		steps := float64(s.Default)
		switch {
		case len(s.Steps) > 1:
			steps = float64(s.Steps[i])
		case len(s.Steps) == 1 && !(v.whole && anyReal):
			steps = float64(s.Steps[0])
		case v.whole && !s.Log:
			steps = math.Inf(1)
		}
		count, err := v.count(steps, s.Log)
		if err != nil {
			return nil, err
		}
		if points *= count; points > limit.SweepPoints {
			return nil, errorf("the sweep has more points than the limit of %d", limit.SweepPoints).WithHint("Take fewer with --steps.")
		}
		ladders = append(ladders, newLadder(v, int(count), s.Log))
	}
	return ladders, nil
}

func (v *variable) count(steps float64, log bool) (float64, error) {
	switch {
	case v.isList:
		return float64(len(v.given)), nil
	case v.low().Cmp(v.high()) == 0:
		return 1, nil
	case steps < 2:
		return 0, errorf("--steps must be at least 2, for both ends of %s", v.text).WithHint("For one value, write %s=%s.", v.name, shown(v.low()))
	case log && float(v.low()) <= 0:
		return 0, errorf("--log needs a range above 0, but that of %s is %s", v.name, v.text)
	case v.whole:
		return min(steps, float(v.high())-float(v.low())+1), nil
	}
	return steps, nil
}

func newLadder(v *variable, count int, log bool) ladder {
	step := new(big.Rat).Sub(v.high(), v.low())
	step.Quo(step, big.NewRat(int64(max(count-1, 1)), 1))
	return ladder{
		variable: v, count: count, log: log,
		base:  new(big.Int).Mul(v.low().Num(), step.Denom()),
		rise:  new(big.Int).Mul(step.Num(), v.low().Denom()),
		scale: new(big.Int).Mul(step.Denom(), v.low().Denom()),
	}
}

// value returns the i-th value, which the caller must not change.
func (l ladder) value(i int) *big.Rat {
	switch {
	case l.isList:
		return l.given[i]
	case i == 0:
		return l.low()
	case i == l.count-1:
		return l.high()
	case l.log:
		return l.geometric(i)
	}
	top := big.NewInt(int64(i))
	value := new(big.Rat).SetFrac(top.Mul(top, l.rise).Add(top, l.base), l.scale)
	if l.whole {
		return value.SetInt64(int64(math.Round(float(value))))
	}
	return value
}

func (l ladder) geometric(i int) *big.Rat {
	low, high := float(l.low()), float(l.high())
	share := float64(i) / float64(l.count-1)
	value := math.Exp((1-share)*math.Log(low) + share*math.Log(high))
	if l.whole {
		// Where ratios are too small to reach the next whole number, step by 1.
		return big.NewRat(int64(max(math.Round(value), low+float64(i))), 1)
	}
	return decimal(value, 12)
}

// pointAt returns the n-th point of a grid whose last variable moves fastest.
func pointAt(ladders []ladder, n int) []*big.Rat {
	point := make([]*big.Rat, len(ladders))
	for i := len(ladders) - 1; i >= 0; i-- {
		point[i] = ladders[i].value(n % ladders[i].count)
		n /= ladders[i].count
	}
	return point
}

func size(ladders []ladder) int {
	points := 1
	for _, l := range ladders {
		points *= l.count
	}
	return points
}
