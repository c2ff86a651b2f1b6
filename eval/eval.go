// Package eval turns a model's queries into numbers.
//
// It evaluates the formulas of package deriv with a bound on the error beside
// every value: in fractions while they are exact and short, in float64 where
// that is enough, and with more bits where digits cancel. Fixed points,
// inversion and the queues without a closed transform come from the same
// run-time code that generated packages carry.
//
// A result is right, or infinite, or an error. It is never NaN.
package eval

import (
	"errors"
	"math/big"
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/deriv"
	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/op"
	"github.com/lst-compiler/lstc/internal/rt/dist"
	"github.com/lst-compiler/lstc/internal/samples"
)

// An error about values wraps one of these.
var (
	// ErrUnstable says that the queue has no steady state.
	ErrUnstable = dist.ErrUnstable
	// ErrInvalid says that a value is out of range.
	ErrInvalid = dist.ErrInvalid
	// ErrUnset says that a param that is needed has no value.
	ErrUnset = errors.New("a param has no value")
)

// A Result is the value of a query.
type Result struct {
	Name  string
	Value float64  // which may be infinite
	Exact *big.Rat // the value as a fraction, if it is known as one

	// Approximate says that the value rests on a numerical method. It is then
	// within Bound of the truth. Any other value is right to about 11 digits or more.
	Approximate bool
	Bound       float64
}

// An Evaluator evaluates the queries of one model. It derives each formula
// once. It belongs to the goroutine that owns the model.
type Evaluator struct {
	model   *ast.Model
	pool    *ast.Pool
	deriver *deriv.Deriver
	effort  effort
	set     map[*ast.Expr]*big.Rat // by a member, or by a whole family

	// What does not depend on the values.
	defaults map[*ast.Expr]*ast.Expr
	opened   map[*ast.Expr]*ast.Expr
	files    map[*ast.Expr]*samples.Set
	sampled  map[*ast.Expr]dist.Distribution
	params   []*ast.Expr // the members of random params that have defaults
	notes    []string

	// What does.
	fast          *walker[ball]
	precise       []*walker[wide] // by rising precision
	measured      map[*ast.Expr]Result
	distributions map[*ast.Expr]dist.Distribution
	passed        map[checkKey]bool
	paramsValid   bool
	queue         solvedQueue
	transforms    transforms
}

// An effort says how hard to try for fractions.
type effort uint8

const (
	shortFractions effort = iota
	noFractions
	allFractions
)

// New returns an evaluator for the model with its defaults.
func New(m *ast.Model) *Evaluator {
	ev := &Evaluator{
		model: m, pool: m.Pool, deriver: deriv.New(m),
		set:      map[*ast.Expr]*big.Rat{},
		defaults: map[*ast.Expr]*ast.Expr{}, opened: map[*ast.Expr]*ast.Expr{},
		files: map[*ast.Expr]*samples.Set{}, sampled: map[*ast.Expr]dist.Distribution{},
	}
	ev.start()
	return ev
}

func (ev *Evaluator) start() {
	ev.fast, ev.precise = &walker[ball]{Evaluator: ev, field: &floats{}}, nil
	ev.measured, ev.distributions, ev.passed = map[*ast.Expr]Result{}, map[*ast.Expr]dist.Distribution{}, map[checkKey]bool{}
	ev.paramsValid, ev.queue, ev.transforms = false, nil, transforms{}
}

// Fast gives up fractions for speed, as a sweep wants. Values keep their digits.
func (ev *Evaluator) Fast() { ev.effort = noFractions }

// Exact asks for a fraction wherever the value is rational, however large the
// model. Without it, only short fractions of small models are found.
func (ev *Evaluator) Exact() { ev.effort, ev.precise = allFractions, nil }

// Set gives a value to a numeric param. The reference names one member, or with
// no indices the whole family. Nothing is derived again.
func (ev *Evaluator) Set(ref *ast.Expr, value *big.Rat) {
	if len(ref.Args()) > 0 {
		if member, err := ev.deriver.Formula(ref); err == nil {
			ref = member
		}
	} else if len(ref.Decl().Indices) > 0 {
		for member := range ev.set {
			if member.Decl() == ref.Decl() {
				delete(ev.set, member)
			}
		}
	}
	ev.set[ref] = new(big.Rat).Set(value)
	ev.fast.values.Clear()
	clear(ev.measured)
	clear(ev.distributions)
	clear(ev.passed)
	ev.precise, ev.paramsValid, ev.queue = nil, false, nil
	ev.forgetTransforms()
}

// Results checks the model and evaluates the queries. A family gives a result
// for each member, and a distribution that many moments and its variance.
func (ev *Evaluator) Results(moments int, queries ...ast.Query) ([]Result, error) {
	if err := ev.checkConditions(); err != nil {
		return nil, err
	}
	var numbers []ast.Query
	for _, q := range queries {
		expanded, err := ev.deriver.Expand(q, moments)
		if err != nil {
			return nil, located(err, q.Pos)
		}
		for _, number := range expanded {
			if _, err := ev.deriver.Formula(number.Expr); err != nil {
				return nil, located(err, q.Pos)
			}
		}
		if err := ev.checkConditions(); err != nil { // the query's own distributions and moments
			return nil, located(err, q.Pos)
		}
		numbers = append(numbers, expanded...)
	}
	results := make([]Result, len(numbers))
	for i, q := range numbers {
		var err error
		if results[i], err = ev.Value(q.Expr); err != nil {
			return nil, located(err, q.Pos)
		}
		results[i].Name = q.Text
	}
	return results, nil
}

// Value evaluates one number or condition, which gives 1 or 0. It does not check the model.
func (ev *Evaluator) Value(e *ast.Expr) (result Result, err error) {
	defer catch(&err)
	return ev.result(e), nil
}

// Notes returns what a user should know about the files of samples read so far,
// and about what could not be checked.
func (ev *Evaluator) Notes() []string { return slices.Clone(ev.notes) }

func (ev *Evaluator) formula(e *ast.Expr) *ast.Expr { return must(ev.deriver.Formula(e)) }

// float returns the value of a closed expression, for the run-time.
func (ev *Evaluator) float(e *ast.Expr) float64 {
	if e.Op() == op.Num {
		return ev.fast.field.number(e).mid
	}
	return ev.result(e).Value
}

// exact returns the value of a closed expression if it is rational, or else nil.
func (ev *Evaluator) exact(e *ast.Expr) *big.Rat {
	if r := e.Rat(); r != nil {
		return r
	}
	return ev.evaluate(e, false).Exact
}

// whole returns the value of a closed expression that must be a whole number.
func (ev *Evaluator) whole(e *ast.Expr) int {
	value := ev.float(e)
	if n := int(value); float64(n) == value && max(n, -n) < 1<<31 {
		return n
	}
	ev.fail(ev.invalid(e, "%s must be a whole number below 2^31, and is %g", shown(e), value))
	return 0
}

// parameter returns the value that was set for a member, or else its default.
func (ev *Evaluator) parameter(ref *ast.Expr) (set *big.Rat, byDefault *ast.Expr) {
	if len(ev.set) > 0 {
		if set = ev.set[ref]; set == nil {
			set = ev.set[ev.pool.Ref(ref.Decl())]
		}
		if set != nil {
			return set, nil
		}
	}
	return nil, ev.defaultOf(ref)
}

func (ev *Evaluator) defaultOf(ref *ast.Expr) *ast.Expr {
	if ev.defaults[ref] == nil {
		ev.defaults[ref] = must(ev.deriver.Default(ref))
	}
	if ev.defaults[ref] == nil {
		example := "1"
		if ref.Decl().Kind == op.RandomParam {
			example = "Exp(1)"
		}
		ev.fail(diag.Errorf(ref.Decl().Pos, "%s has no value", ref).Wrapping(ErrUnset).
			WithHint("Give it a default, or set it: --set '%s=%s'.", ref, example))
	}
	return ev.defaults[ref]
}
