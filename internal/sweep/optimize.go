package sweep

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/eval"
	"github.com/lst-compiler/lstc/internal/limit"
	"github.com/lst-compiler/lstc/internal/report"
	"github.com/lst-compiler/lstc/internal/search"
	"github.com/lst-compiler/lstc/parse"
)

// A Goal says which point is best.
type Goal struct {
	Objective  string
	Maximize   bool
	Conditions []string
}

// maxVariables keeps a search from taking for ever: its cost grows as a power of their number.
const maxVariables = 8

// An optimizer turns a study into a function to minimize. The queries of its
// model are the objective, then the conditions.
type optimizer struct {
	*stock
	Goal
	scales map[string]float64 // of each equation

	succeeded       bool
	fatal           error
	unstable, other *failure // the first of each kind
	missed          int      // points that failed for no fault of their values
}

type failure struct {
	point []*big.Rat
	err   error
}

// Optimize finds the best point of the plan's first model. It returns the
// variables there, the objective and the plan's queries, with notes for the user.
func Optimize(plan Plan, goal Goal, moments int) ([]eval.Result, []string, error) {
	if len(plan.Over) > maxVariables {
		return nil, nil, errorf("a search has %d variables, more than the limit of %d", len(plan.Over), maxVariables)
	}
	others, exact := plan.Queries, plan.Exact
	plan.Queries, plan.Exact = goal.queries, false
	s, err := newStudy(plan)
	if err != nil {
		return nil, nil, err
	}
	if !isNumber(s.subjects[0].first.queries[0]) {
		return nil, nil, errorf("the objective %s is not one number", goal.Objective).
			WithHint("Take a measure of one distribution, with its class if it has one: E[T[1]], E[T[all]] or quantile(T, 0.99).")
	}
	if _, err := others(s.subjects[0].first.model); err != nil {
		return nil, nil, err
	}
	o := &optimizer{stock: s.subjects[0].newStock(), Goal: goal}
	found, err := o.search()
	if err != nil {
		return nil, nil, err
	}
	// A fraction at a point that was itself rounded would claim too much.
	s.Exact = exact && !slices.ContainsFunc(s.variables, (*variable).isReal)
	o.retire()
	results, err := o.resultsAt(o.point(found.X), others, moments)
	o.retire()
	return results, append(o.notes, o.caveats(found)...), err
}

func (g Goal) queries(m *ast.Model) ([]ast.Query, error) {
	objective, err := parse.Query(m, g.Objective)
	queries, mistakes := []ast.Query{objective}, []error{err}
	for _, text := range g.Conditions {
		condition, err := parse.Condition(m, text)
		queries, mistakes = append(queries, condition), append(mistakes, err)
	}
	return queries, errors.Join(mistakes...)
}

func (o *optimizer) search() (search.Result, error) {
	var box []search.Variable
	combinations := 1
	for _, v := range o.variables {
		side := search.Variable{Low: float(v.low()), High: float(v.high()), Whole: v.whole}
		if math.IsInf(side.High-side.Low, 0) {
			return search.Result{}, errorf("the range %s of %s is too wide to search", v.text, v.name)
		}
		if v.isList {
			for _, value := range v.given {
				side.Choices = append(side.Choices, float(value))
			}
			if combinations *= len(v.given); combinations > limit.SweepPoints {
				return search.Result{}, errorf("the lists have more combinations than the limit of %d", limit.SweepPoints)
			}
		}
		box = append(box, side)
	}
	o.measureEquations(box)
	found, err := search.Minimize(box, o.outcome)
	switch {
	case o.fatal != nil:
		err = o.fatal
	case errors.Is(err, search.ErrInfeasible) && o.missed > 0:
		err = errorf("no feasible point of %s was found, but %s", o.ranges(), o.passedOver())
	case errors.Is(err, search.ErrInfeasible):
		err = errorf("no point of %s is feasible: none that is stable meets --such-that", o.ranges()).
			WithHint("Widen the range or loosen the condition. lstc sweep shows how near it comes.")
	case err != nil && o.other != nil:
		err = o.noPoint("has a value", o.other.point, o.subject, o.other.err)
	case err != nil && o.unstable != nil:
		err = o.noPoint("is stable", o.unstable.point, o.subject, o.unstable.err)
	}
	return found, err
}

// point returns x as exact values: the ones given, where x stands for one.
func (o *optimizer) point(x []float64) []*big.Rat {
	point := make([]*big.Rat, len(x))
	for i, v := range o.variables {
		if at := slices.IndexFunc(v.given, func(r *big.Rat) bool { return float(r) == x[i] }); at >= 0 {
			point[i] = v.given[at]
		} else {
			point[i] = decimal(x[i], -1)
		}
	}
	return point
}

func (o *optimizer) outcome(x []float64) search.Outcome {
	if o.fatal != nil {
		return search.Outcome{}
	}
	point := o.point(x)
	outcome, err := o.outcomeAt(point)
	first := &o.other
	switch {
	case err == nil:
		o.succeeded = true
		return outcome
	case errors.Is(err, eval.ErrUnstable):
		first = &o.unstable
	case !ofThePoint(err) && !o.succeeded:
		o.fatal = o.failureAt(point, o.subject, err)
	case !errors.Is(err, eval.ErrInvalid) || !o.touchesRealEnd(x):
		if o.missed++; o.missed == 1 {
			o.other = nil
		}
	}
	if *first == nil {
		*first = &failure{point, err}
	}
	return search.Outcome{}
}

// touchesRealEnd reports whether x is at an end of a real range, such as a rate of 0,
// where having no value is no news.
func (o *optimizer) touchesRealEnd(x []float64) bool {
	for i, v := range o.variables {
		if v.isReal() && (x[i] == float(v.low()) || x[i] == float(v.high())) {
			return true
		}
	}
	return false
}

func (o *optimizer) outcomeAt(point []*big.Rat) (search.Outcome, error) {
	in, err := o.at(point)
	if err != nil {
		return search.Outcome{}, err
	}
	if in.scalars == nil {
		if err := in.readConditions(); err != nil {
			return search.Outcome{}, err
		}
	}
	results, err := in.Results(1, in.scalars...)
	if err != nil {
		return search.Outcome{}, err
	}
	outcome := search.Outcome{Defined: true, Value: results[0].Value, Noise: results[0].Bound}
	if o.Maximize {
		outcome.Value = -outcome.Value
	}
	for _, c := range in.conditions {
		outcome.Constraints = append(outcome.Constraints, c.at(results, o.scales))
	}
	return outcome, nil
}

// measureEquations finds how much the sides of each equation typically differ,
// which says how near is near enough when one side is 0.
func (o *optimizer) measureEquations(box []search.Variable) {
	o.scales = map[string]float64{}
	if len(o.Conditions) == 0 {
		return
	}
	for _, share := range []float64{0.03, 0.27, 0.51, 0.73, 0.97} {
		x := make([]float64, len(box))
		for i, side := range box {
			if x[i] = side.Low; o.variables[i].isReal() {
				x[i] += share * (side.High - side.Low)
			}
		}
		constraints := o.outcome(x).Constraints
		if len(constraints) == 0 {
			continue
		}
		in, _ := o.at(o.point(x))
		for i, c := range constraints {
			key, size := in.conditions[i].name, math.Abs(c.Excess)
			if c.Equal && !c.Met && (o.scales[key] == 0 || size < o.scales[key]) {
				o.scales[key] = size
			}
		}
	}
}

func (o *optimizer) resultsAt(point []*big.Rat, others func(*ast.Model) ([]ast.Query, error), moments int) ([]eval.Result, error) {
	in, err := o.at(point)
	if err != nil {
		return nil, err
	}
	queries, err := others(in.model)
	if err != nil {
		return nil, err
	}
	var results []eval.Result
	for i, v := range o.variables {
		results = append(results, eval.Result{Name: v.name, Value: float(point[i]), Exact: point[i]})
	}
	values, err := in.Results(moments, append(in.queries[:1:1], queries...)...)
	if results = append(results, values...); !o.Exact {
		for i := range results {
			results[i].Exact = nil
		}
	}
	return results, err
}

func (o *optimizer) caveats(found search.Result) (notes []string) {
	if found.AtEdge {
		notes = append(notes, "the best point is at the edge of those that are stable and have a value")
	}
	if found.Sampled {
		notes = append(notes, "there are too many whole values to try them all, so the search scanned them and closed in on the best")
	}
	if o.missed > 0 {
		notes = append(notes, o.passedOver())
	}
	return notes
}

func (o *optimizer) passedOver() string {
	return fmt.Sprintf("the search passed over %d points with no value; at %s, %s", o.missed, o.where(o.other.point), report.Headline(o.other.err))
}
