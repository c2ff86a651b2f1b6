package main

import (
	"errors"
	"math/big"
	"strings"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/deriv"
	"github.com/lst-compiler/lstc/internal/limit"
	"github.com/lst-compiler/lstc/internal/op"
	"github.com/lst-compiler/lstc/internal/report"
	"github.com/lst-compiler/lstc/parse"
)

// modelFlags name a model and its values.
type modelFlags struct {
	Model string   `arg:"" help:"A model file, the name of a library model, or - for standard input."`
	Set   []string `sep:"none" placeholder:"NAME=VALUE" help:"Give a param or const a value: n=10, 'S=Det(1)', 'lambda=[0.2,0.1]', 'D[3]=Exp(2)'."`
}

// model reads and parses the model.
func (f *modelFlags) model(c *console) (*ast.Model, error) {
	if err := f.checkSets(); err != nil {
		return nil, err
	}
	source, err := c.readModel(f.Model)
	if err != nil {
		return nil, err
	}
	return parse.Model(f.Model, source, f.Set...)
}

func (f *modelFlags) checkSets() error {
	for _, set := range f.Set {
		if !strings.Contains(set, "=") {
			return usagef("--set %s gives no value", set).WithHint("Write NAME=VALUE, with no spaces or in quotes: --set lambda=0.5")
		}
	}
	return nil
}

// queryFlags add what to report.
type queryFlags struct {
	modelFlags
	Queries []string `arg:"" optional:"" name:"query" sep:"none" help:"An expression, such as 'E[T]'. With none, the model's outputs are reported."`
	Moments int      `default:"2" placeholder:"N" help:"How many moments of a distribution to report (2 by default)."`
}

// load returns the model and what to report of it.
func (f *queryFlags) load(c *console) (*ast.Model, []ast.Query, error) {
	if err := f.checkMoments(); err != nil {
		return nil, nil, err
	}
	m, err := f.model(c)
	if err != nil {
		return nil, nil, err
	}
	queries, err := f.queries(m)
	return m, queries, err
}

func (f *queryFlags) checkMoments() error {
	if f.Moments < 1 || f.Moments > limit.Order {
		return usagef("--moments must be from 1 to the limit of %d, but is %d", limit.Order, f.Moments)
	}
	return nil
}

// queries reports the mistakes of all the queries at once.
func (f *queryFlags) queries(m *ast.Model) ([]ast.Query, error) {
	if len(f.Queries) == 0 {
		return m.Outputs, nil
	}
	var queries []ast.Query
	var mistakes []error
	for _, text := range f.Queries {
		query, err := parse.Query(m, strings.TrimSpace(text))
		if err != nil && strayFlag(text) != nil {
			return nil, strayFlag(text)
		}
		queries, mistakes = append(queries, query), append(mistakes, err)
	}
	return queries, errors.Join(mistakes...)
}

func nothingToReport(m *ast.Model) error {
	return failf("nothing to report: there is no query, and %s has no outputs", m.Source.Name).
		WithHint("Add a query such as 'E[T]' to the command, or a line such as `output T` to the model.")
}

// numberFlags say which numbers to print, and how.
type numberFlags struct {
	Format    report.Format `enum:"table,csv,json" default:"table" placeholder:"FORMAT" help:"table (the default), csv or json."`
	Quantiles []string      `placeholder:"P" help:"Add these quantiles of each distribution, such as 0.5,0.99."`
}

// withQuantiles follows each distribution among queries with its quantiles.
func (f *numberFlags) withQuantiles(m *ast.Model, queries []ast.Query) ([]ast.Query, error) {
	var levels []ast.Query
	for _, text := range f.Quantiles {
		level, err := probability(m, text)
		if err != nil {
			return nil, err
		}
		levels = append(levels, level)
	}
	var all []ast.Query
	for _, query := range queries {
		all = append(all, query)
		if !deriv.IsDistribution(query.Expr) {
			continue
		}
		for _, level := range levels {
			quantile := query
			quantile.Text = "quantile(" + query.Text + ", " + level.Text + ")"
			quantile.Expr = m.Pool.Make(op.Quantile, 0, query.Expr, level.Expr)
			all = append(all, quantile)
		}
	}
	if len(levels) > 0 && len(all) == len(queries) {
		return nil, usagef("--quantiles needs a distribution to report").WithHint("Ask for T, say, and not only for numbers such as E[T].")
	}
	return all, nil
}

func probability(m *ast.Model, text string) (ast.Query, error) {
	level, err := parse.Query(m, strings.TrimSpace(text))
	if err != nil || level.Expr.Rat() == nil {
		return level, usagef("--quantiles takes numbers, but got %q", text).WithHint("For example: --quantiles 0.5,0.99")
	}
	p := level.Expr.Rat()
	if p.Sign() >= 0 && p.Cmp(big.NewRat(1, 1)) <= 0 {
		return level, nil
	}
	outOfRange := failf("--quantiles takes probabilities from 0 to 1, but got %s", text)
	if percent, _ := p.Float64(); percent > 1 && percent < 100 {
		outOfRange.WithHint("Did you mean %s?", report.Rounded(percent/100, 0, 15))
	}
	return level, outOfRange
}

// exactFlags are numberFlags for values that may be rational.
type exactFlags struct {
	numberFlags
	Exact bool `help:"Give each rational value as a fraction too."`
}

func (f *exactFlags) style() report.Style { return report.Style{Format: f.Format, Exact: f.Exact} }
