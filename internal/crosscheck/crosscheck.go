// Package crosscheck sets the simulation of a model beside its analysis.
//
// It is the only place where the two meet. The simulator gets the values of
// plain numbers from the evaluator, and nothing that the analysis derives.
package crosscheck

import (
	"errors"
	"math"
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/deriv"
	"github.com/lst-compiler/lstc/eval"
	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/sim"
)

// A Row is one number, found both ways.
type Row struct {
	Name     string
	Analysis eval.Result // its Value is NaN if there is a Refusal
	Refusal  error       // why the analysis has no answer, or nil
	Estimate sim.Estimate
	Verdict  sim.Verdict
	Reason   string // why the row is not judged, or ""
}

// A Report is the outcome of a run.
type Report struct {
	Rows  []Row
	Notes []string // the evaluator's
}

// Disagreements returns the rows that differ by more than chance allows.
func (r *Report) Disagreements() []Row {
	return slices.DeleteFunc(slices.Clone(r.Rows), func(row Row) bool { return row.Verdict != sim.Disagrees })
}

// Run simulates and evaluates the queries. A distribution is reported by that
// many moments and its variance. A model that fails its checks is not simulated.
func Run(m *ast.Model, queries []ast.Query, moments int, options sim.Options) (*Report, error) {
	if m.Queue == nil {
		return nil, diag.Errorf(diag.Pos{}, "%s has no queue to simulate", m.Source.Name).
			WithHint("Transforms do not say what happens to a job. Describe that with `queue priority`, `queue soap` or `queue shared`.")
	}
	ev := eval.New(m)
	// Unlike Check, this lets through a rank that only the analysis refuses.
	if _, err := ev.Results(moments); err != nil {
		return nil, err
	}
	report, numbers, err := analyse(m, ev, queries, moments)
	if err != nil {
		return nil, err
	}
	values := func(e *ast.Expr) (float64, error) {
		result, err := ev.Value(e)
		return result.Value, err
	}
	estimates, err := sim.Run(m, values, numbers, options)
	if err != nil {
		return nil, err
	}
	for i, estimate := range estimates {
		row := &report.Rows[i]
		if row.Estimate = estimate; row.Refusal != nil && math.IsNaN(estimate.Value) {
			return nil, row.Refusal
		}
		row.judge(len(estimates))
	}
	report.Notes = ev.Notes()
	return report, nil
}

func analyse(m *ast.Model, ev *eval.Evaluator, queries []ast.Query, moments int) (*Report, []*ast.Expr, error) {
	report, deriver := new(Report), deriv.New(m)
	var numbers []*ast.Expr
	for _, query := range queries {
		scalars, err := deriver.Expand(query, moments)
		if err != nil {
			return nil, nil, err
		}
		for _, scalar := range scalars {
			row := Row{Name: scalar.Text, Analysis: eval.Result{Value: math.NaN()}}
			results, err := ev.Results(moments, scalar)
			if errors.Is(err, eval.ErrUnstable) {
				return nil, nil, err
			}
			if row.Refusal = err; err == nil {
				row.Analysis = results[0]
			}
			report.Rows, numbers = append(report.Rows, row), append(numbers, scalar.Expr)
		}
	}
	return report, numbers, nil
}

func (row *Row) judge(comparisons int) {
	if row.Refusal != nil {
		row.Reason = row.Estimate.Doubt
		return
	}
	row.Verdict, row.Reason = row.Estimate.Judge(row.Analysis.Value, row.Analysis.Bound, comparisons)
}
