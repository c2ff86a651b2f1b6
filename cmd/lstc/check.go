package main

import (
	"errors"
	"fmt"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/codegen"
	"github.com/lst-compiler/lstc/deriv"
	"github.com/lst-compiler/lstc/eval"
	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/report"
)

type checkCmd struct {
	queryFlags
}

func (*checkCmd) Help() string {
	return `Checks the text, then the conditions, then that each dist is one, then the outputs or queries. A check that needs a param with no value is skipped, with a note. For example:

	lstc check pause_resume --set n=5`
}

func (cmd *checkCmd) Run(c *console) error {
	m, queries, err := cmd.load(c)
	if err != nil {
		return err
	}
	conditions, err := codegen.Conditions(m)
	if err != nil {
		return err
	}
	c.out.Write(conditions)

	ev := eval.New(m)
	defer func() { c.notes(ev.Notes()) }()
	unset := ev.Check()
	if unset != nil && !errors.Is(unset, eval.ErrUnset) {
		return unset
	}
	if err := cmd.checkQueries(m, ev, queries, unset == nil); err != nil {
		return err
	}
	if unset != nil {
		c.note("some checks were skipped: %s", report.Headline(unset))
	}
	_, err = fmt.Fprintf(c.out, "%s: no mistakes found\n", diag.Harmless(m.Source.Name))
	return err
}

// checkQueries derives each query and, if the model has values, evaluates it.
func (cmd *checkCmd) checkQueries(m *ast.Model, ev *eval.Evaluator, queries []ast.Query, hasValues bool) error {
	d := deriv.New(m)
	var mistakes []error
	for _, query := range queries {
		var err error
		if hasValues {
			_, err = ev.Results(cmd.Moments, query)
		}
		if !hasValues || errors.Is(err, eval.ErrUnset) {
			err = derivable(d, query, cmd.Moments)
		}
		mistakes = append(mistakes, err)
	}
	return errors.Join(mistakes...)
}

func derivable(d *deriv.Deriver, query ast.Query, moments int) error {
	members, err := d.Expand(query, moments)
	for i := 0; err == nil && i < len(members); i++ {
		_, err = d.Formula(members[i].Expr)
	}
	return err
}

// checkValues runs the checks for a command whose output keeps params open.
// That output still holds where the present values are missing or unstable.
func checkValues(c *console, m *ast.Model) error {
	ev := eval.New(m)
	err := ev.Check()
	c.notes(ev.Notes())
	switch {
	case errors.Is(err, eval.ErrUnstable):
		c.note("with the present values, %s", report.Headline(err))
	case !errors.Is(err, eval.ErrUnset):
		return err
	}
	return nil
}
