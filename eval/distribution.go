package eval

import (
	"path/filepath"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/family"
	"github.com/lst-compiler/lstc/internal/op"
	"github.com/lst-compiler/lstc/internal/rt/dist"
	"github.com/lst-compiler/lstc/internal/samples"
)

// resolved returns a distribution with the defaults of params put in, names of
// built distributions opened and choices made.
func (ev *Evaluator) resolved(e *ast.Expr) *ast.Expr {
	x := must(ev.deriver.Distribution(e))
	args := x.Args()
	switch x.Op() {
	case op.Ref:
		if body := ev.standsFor(x); body != nil {
			return ev.resolved(body)
		}
	case op.If:
		return ev.resolved(ev.branch(x))
	case op.Convolve, op.Excess:
		return ev.pool.Map(x, ev.resolved)
	case op.Scale:
		return ev.pool.Make(op.Scale, 0, args[0], ev.resolved(args[1]))
	case op.Mix:
		return ev.pool.Make(op.Mix, x.N(), ev.pool.Map(args[0], ev.resolved), args[1])
	}
	return x
}

// standsFor returns the default of a random param or the body of a built dist, or else nil.
func (ev *Evaluator) standsFor(ref *ast.Expr) *ast.Expr {
	if decl := ref.Decl(); decl.Kind == op.RandomParam || decl.Body != nil && len(decl.Args) == 0 {
		return ev.defaultOf(ref)
	}
	return nil
}

func (ev *Evaluator) branch(choice *ast.Expr) *ast.Expr {
	if ev.float(choice.Args()[0]) == 1 {
		return choice.Args()[1]
	}
	return choice.Args()[2]
}

// distribution returns a closed distribution for the run-time.
func (ev *Evaluator) distribution(e *ast.Expr) dist.Distribution {
	d := ev.distributions[e]
	if d == nil {
		d = ev.build(e)
		ev.distributions[e] = d
	}
	return d
}

func (ev *Evaluator) build(e *ast.Expr) dist.Distribution {
	if ev.opened[e] == nil {
		ev.opened[e] = must(ev.deriver.Distribution(e))
	}
	x := ev.opened[e]
	if v, ok := ev.queueVariable(x); ok {
		return ev.solved().distribution(v)
	}
	args := x.Args()
	switch x.Op() {
	case op.Ref:
		if x != e {
			return ev.distribution(x)
		}
		return ev.declared(x)
	case op.If:
		return ev.distribution(ev.branch(x))
	case op.Convolve:
		return dist.Sum(each(args, ev.distribution)...)
	case op.Scale:
		return dist.Scale(ev.float(args[0]), ev.distribution(args[1]))
	case op.Excess:
		return dist.Excess(ev.distribution(args[0]))
	case op.Mix:
		if x.N() == 1 {
			return dist.MixWeights(each(args[0].Args(), ev.distribution), ev.floats(args[1]))
		}
		return dist.Mix(each(args[0].Args(), ev.distribution), ev.floats(args[1]))
	case op.Family:
		return ev.literal(x)
	}
	ev.fail(ev.invalid(nil, "a distribution has no value").Wrapping(ErrUnset))
	return nil
}

func (ev *Evaluator) declared(ref *ast.Expr) (d dist.Distribution) {
	body := ev.standsFor(ref)
	if body == nil {
		return ev.defined(ref)
	}
	must(0, located(attempt(func() { d = ev.distribution(body) }), ref.Decl().Pos))
	if isRandomParam(ref) {
		if err := dist.Validate(d); err != nil {
			ev.fail(diag.Errorf(ref.Decl().Pos, "%s: %v", ref, err).Wrapping(ErrInvalid))
		}
	}
	return d
}

func each[T any](items []*ast.Expr, f func(*ast.Expr) T) []T {
	results := make([]T, len(items))
	for i, item := range items {
		results[i] = f(item)
	}
	return results
}

func (ev *Evaluator) floats(list *ast.Expr) []float64 { return each(list.Args(), ev.float) }

func (ev *Evaluator) literal(x *ast.Expr) dist.Distribution {
	args := x.Args()
	at := func(i int) float64 { return ev.float(args[i]) }
	switch family.ID(x.N()) {
	case family.Det:
		return dist.Det(at(0))
	case family.Exp:
		return dist.Exp(at(0))
	case family.Uniform:
		return dist.Uniform(at(0), at(1))
	case family.Erlang:
		if shape := at(0); shape != float64(int32(shape)) {
			ev.fail(ev.invalid(nil, "the shape of Erlang must be a whole number, and is %g", shape).WithHint("Gamma takes any shape."))
		}
		return dist.Erlang(ev.whole(args[0]), at(1))
	case family.Gamma:
		return dist.Gamma(at(0), at(1))
	case family.Hyperexp:
		return dist.Hyperexp(ev.floats(args[0]), ev.floats(args[1]))
	case family.Discrete:
		return dist.Discrete(ev.floats(args[0]), ev.floats(args[1]))
	case family.Coxian:
		return dist.Coxian(ev.floats(args[0]), ev.floats(args[1]))
	case family.PhaseType:
		return dist.PhaseType(ev.floats(args[0]), each(args[1].Args(), ev.floats))
	case family.Pareto:
		return dist.Pareto(at(0), at(1))
	case family.BoundedPareto:
		return dist.BoundedPareto(at(0), at(1), at(2))
	case family.LogNormal:
		return dist.LogNormal(at(0), at(1))
	case family.Weibull:
		return dist.Weibull(at(0), at(1))
	case family.Fit:
		return dist.Fit(at(0), at(1))
	}
	if ev.sampled[x] == nil {
		ev.sampled[x] = dist.Empirical(ev.samples(x).Values)
	}
	return ev.sampled[x]
}

// samples reads the file of an Empirical, once.
func (ev *Evaluator) samples(x *ast.Expr) *samples.Set {
	if ev.files[x] == nil {
		path := x.Args()[0].Text()
		if !filepath.IsAbs(path) {
			path = filepath.Join(ev.model.Dir, path)
		}
		set := must(samples.Read(path, x.Args()[1].Text()))
		ev.files[x], ev.notes = set, append(ev.notes, set.Notes...)
	}
	return ev.files[x]
}
