package eval

import (
	"math"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
	"github.com/lst-compiler/lstc/internal/rt/dist"
	"github.com/lst-compiler/lstc/internal/rt/law"
)

// transforms holds the run-time's view of the model's own transforms.
type transforms struct {
	definitions map[*ast.Expr]*law.Definition // at the present values
	pending     map[*ast.Expr]bool            // the values at points that are being computed
	applies     map[*ast.Expr]bool            // see appliesDefinition
}

func (ev *Evaluator) forgetTransforms() { clear(ev.transforms.definitions) }

// defined returns a dist or count that is given by its transform.
func (ev *Evaluator) defined(ref *ast.Expr) dist.Distribution {
	if d := ev.transforms.definitions[ref]; d != nil {
		return d
	}
	define := law.Defined
	if ref.Decl().Kind == op.Count {
		define = law.Count
	}
	d := define(ref.String(), func(g *law.Graph, x law.Node) law.Node {
		r := recorder{ev, g}
		return r.number(r.body(ref, r.placeholder(x)))
	}).WithMoments(func(k int) (float64, bool) {
		return ev.float(ev.pool.Make(op.Moment, 0, ref, ev.pool.Int(k))), true
	})
	if ev.transforms.definitions == nil {
		ev.transforms.definitions = map[*ast.Expr]*law.Definition{}
	}
	ev.transforms.definitions[ref] = d
	return d
}

// atPoint returns the value of a closed Transform or Call, and a bound on its error.
func (ev *Evaluator) atPoint(e *ast.Expr) (value, bound float64) {
	if ev.transforms.pending[e] {
		ev.fail(ev.invalid(e, "%s is needed to compute itself", shown(e)).
			WithHint("Write it in the transform itself, and not behind another name."))
	}
	if ev.transforms.pending == nil {
		ev.transforms.pending = map[*ast.Expr]bool{}
	}
	ev.transforms.pending[e] = true
	defer delete(ev.transforms.pending, e)

	value, bound, err := law.Value(func(g *law.Graph) law.Node { return recorder{ev, g}.operation(e) })
	if err != nil {
		ev.fail(ev.invalid(e, "%s: %v", shown(e), err).Wrapping(err))
	}
	return value, max(bound, ulp*math.Abs(value))
}

// appliesDefinition reports whether e, without opening its names, takes the value
// of a transform that the model defines. Such a value may be part of a fixed point.
func (ev *Evaluator) appliesDefinition(e *ast.Expr) bool {
	applies, ok := ev.transforms.applies[e]
	if ok || len(e.Args()) == 0 {
		return applies
	}
	switch e.Op() {
	case op.Transform, op.Call:
		decl := e.Args()[0].Decl()
		applies = decl != nil && decl.Kind != op.Let && len(decl.Args) > 0
	case op.Add, op.Mul, op.Pow, op.Exp, op.Log, op.Sum, op.Prod:
		for _, a := range e.Args() {
			applies = applies || ev.appliesDefinition(a)
		}
	}
	if ev.transforms.applies == nil {
		ev.transforms.applies = map[*ast.Expr]bool{}
	}
	ev.transforms.applies[e] = applies
	return applies
}
