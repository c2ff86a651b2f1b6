package eval

import (
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/family"
	"github.com/lst-compiler/lstc/internal/op"
)

// A wave is coefficient * x^power * exp(-rate x). Its expectation is a
// derivative of the transform, so a sum of waves has a closed form, and it is
// plain which term makes it diverge.
type wave struct {
	coefficient, rate *ast.Expr
	power             int
}

const mostWaves = 400

// A splitter writes a formula in x as a sum of waves.
type splitter struct {
	*ast.Pool
	x     *ast.Expr
	equal func(a, b *ast.Expr) bool // in value
	done  map[*ast.Expr][]wave
}

// split returns nil if e is no such sum.
func (s *splitter) split(e *ast.Expr) []wave {
	if !e.Uses(s.x) {
		return []wave{{e, s.Int(0), 0}}
	}
	waves, ok := s.done[e]
	if !ok {
		waves = s.compute(e)
		s.done[e] = waves
	}
	return waves
}

func (s *splitter) compute(e *ast.Expr) []wave {
	args := e.Args()
	switch e.Op() {
	case op.Var:
		return []wave{{s.Int(1), s.Int(0), 1}}
	case op.Named:
		return s.split(args[0])
	case op.Add, op.Mul:
		combine, waves := s.plus, s.split(args[0])
		if e.Op() == op.Mul {
			combine = s.times
		}
		for _, a := range args[1:] {
			waves = combine(waves, s.split(a))
		}
		return waves
	case op.Pow:
		return s.raised(s.split(args[0]), args[1])
	case op.Exp:
		if line := s.split(args[0]); len(line) == 1 && line[0].power == 1 && line[0].rate == s.Int(0) {
			return []wave{{s.Int(1), s.Neg(line[0].coefficient), 0}}
		}
	case op.Transform:
		usesX := func(a *ast.Expr) bool { return a.Uses(s.x) }
		if args[0] == s.Make(op.Family, int(family.Det), s.x) && !slices.ContainsFunc(args[1:], usesX) {
			return s.difference(args[0], args[1:])
		}
	}
	return nil
}

func (s *splitter) difference(constant *ast.Expr, points []*ast.Expr) []wave {
	k := len(points) - 1
	other := slices.IndexFunc(points, func(p *ast.Expr) bool { return !s.equal(p, points[0]) })
	if other < 0 {
		return []wave{{s.Pow(s.Int(-1), s.Int(k)), points[0], k}}
	}
	without := func(i int, sign int) []wave {
		scale := s.Div(s.Int(sign*k), s.Sub(points[other], points[0]))
		rest := append([]*ast.Expr{constant}, slices.Delete(slices.Clone(points), i, i+1)...)
		return s.times(s.split(scale), s.split(s.Make(op.Transform, 0, rest...)))
	}
	return s.plus(without(0, 1), without(other, -1))
}

func (s *splitter) raised(base []wave, exponent *ast.Expr) []wave {
	n, ok := exponent.Int()
	switch {
	case !ok || base == nil || n > mostWaves:
		return nil
	case len(base) == 1 && (n > 0 || base[0].power == 0):
		return []wave{{s.Pow(base[0].coefficient, exponent), s.Mul(exponent, base[0].rate), n * base[0].power}}
	case n < 0:
		return nil
	}
	waves := base
	for range n - 1 {
		waves = s.times(waves, base)
	}
	return waves
}

func (s *splitter) plus(a, b []wave) []wave {
	if a == nil || b == nil || len(a)+len(b) > mostWaves {
		return nil
	}
	sum := slices.Clone(a)
	for _, w := range b {
		if i := slices.IndexFunc(sum, func(v wave) bool { return v.power == w.power && s.equal(v.rate, w.rate) }); i >= 0 {
			sum[i].coefficient = s.Add(sum[i].coefficient, w.coefficient)
		} else {
			sum = append(sum, w)
		}
	}
	return sum
}

func (s *splitter) times(a, b []wave) []wave {
	if a == nil || b == nil {
		return nil
	}
	product := []wave{}
	for _, v := range a {
		row := make([]wave, len(b))
		for i, w := range b {
			row[i] = wave{s.Mul(v.coefficient, w.coefficient), s.Add(v.rate, w.rate), v.power + w.power}
		}
		product = s.plus(product, row)
	}
	return product
}

// closedExpectation evaluates an Expect whose body is a sum of waves.
func (w *walker[T]) closedExpectation(e *ast.Expr) (sum value[T], ok bool) {
	variable, x, body := e.Args()[0], e.Args()[1], e.Args()[2]
	_, ranked := w.queueVariable(x)
	if ranked = ranked && w.hasRanks(); x.Op() != op.Family && !ranked { // the latter has no density to integrate
		return sum, false
	}
	order := func(a, b *ast.Expr) int {
		if gap := w.pool.Sub(a, b); gap.Op() == op.Num {
			return gap.Rat().Sign()
		}
		return w.sign(w.add(w.of(a), w.neg(w.of(b))))
	}
	s := splitter{w.pool, variable, func(a, b *ast.Expr) bool { return order(a, b) == 0 }, map[*ast.Expr][]wave{}}
	waves := slices.Clone(s.split(body))
	slices.SortFunc(waves, func(a, b wave) int { // the one that grows fastest comes first
		if byRate := order(a.rate, b.rate); byRate != 0 {
			return byRate
		}
		return b.power - a.power
	})
	sum = w.whole(0)
	for _, v := range waves {
		points := slices.Repeat([]*ast.Expr{v.rate}, v.power+1)
		derivative := w.of(w.pool.Make(op.Transform, 0, append([]*ast.Expr{x}, points...)...))
		if derivative.state.isInfinite() {
			derivative.state = infinity(1 - 2*(v.power%2))
		}
		term := w.mul(w.of(v.coefficient), w.mul(w.wholePower(w.whole(-1), v.power), derivative))
		if term.state.isInfinite() {
			return term, true
		}
		sum = w.add(sum, term)
	}
	return sum, waves != nil && sum.state == finite && (ranked || !sum.approximate || w.field.relativeError(sum.x) < 1e-12)
}
