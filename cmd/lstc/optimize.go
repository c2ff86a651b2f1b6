package main

import (
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/eval"
	"github.com/lst-compiler/lstc/internal/report"
	"github.com/lst-compiler/lstc/internal/sweep"
)

type optimizeCmd struct {
	rangeFlags
	Minimize string   `placeholder:"QUERY" help:"The number to make least."`
	Maximize string   `placeholder:"QUERY" help:"The number to make greatest."`
	SuchThat []string `sep:"none" placeholder:"CONDITION" help:"Consider only points where this holds. Repeat for more."`
}

func (*optimizeCmd) Help() string {
	return `Prints the variables at the best stable point, then the objective, then any queries. It scans the whole range before it refines, and finds a real variable to a relative 1e-6. For example:

	lstc optimize mg1 --over lambda=0..1 --maximize lambda --such-that 'quantile(T, 0.99) <= 20'
	lstc optimize mg1 --over mu=1..5 --set 'S=Exp(mu)' --minimize 'E[T] + mu / 2' rho`
}

func (cmd *optimizeCmd) Run(c *console) error {
	if (cmd.Minimize == "") == (cmd.Maximize == "") {
		return usagef("optimize needs one of --minimize and --maximize").WithHint("For example: --minimize 'E[T]'")
	}
	plan, err := cmd.plan(c)
	if err != nil {
		return err
	}
	plan.Queries = func(m *ast.Model) ([]ast.Query, error) {
		if len(cmd.Queries) == 0 && len(cmd.Quantiles) == 0 {
			return nil, nil
		}
		return cmd.reported(m)
	}
	goal := sweep.Goal{Objective: cmd.Minimize + cmd.Maximize, Maximize: cmd.Maximize != "", Conditions: cmd.SuchThat}
	results, notes, err := sweep.Optimize(plan, goal, cmd.Moments)
	if err != nil {
		return err
	}
	defer c.notes(notes)
	// A program finds the objective by its place, but a reader needs no line twice.
	at := len(cmd.Over)
	if cmd.Format == report.Table && slices.ContainsFunc(results[:at], func(r eval.Result) bool { return r.Name == results[at].Name }) {
		results = slices.Delete(results, at, at+1)
	}
	return cmd.style().Results(c.out, results)
}
