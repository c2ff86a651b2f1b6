package main

import (
	"cmp"
	"runtime"
	"strings"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/eval"
	"github.com/lst-compiler/lstc/internal/outfile"
	"github.com/lst-compiler/lstc/internal/plot"
	"github.com/lst-compiler/lstc/internal/report"
	"github.com/lst-compiler/lstc/internal/sweep"
)

// rangeFlags are what sweep and optimize share.
type rangeFlags struct {
	queryFlags
	exactFlags
	Over  []string `required:"" sep:"none" placeholder:"NAME=RANGE" help:"A variable and its values: lambda=0.1..0.9, or a list, lambda=0.5,0.8. It is a param, a member, a const or a new name. Repeat for more."`
	Whole []string `sep:"none" placeholder:"NAME" help:"Give this variable only whole values, as a const or a limit has."`
}

// plan reads the model, and any others to set beside it.
func (f *rangeFlags) plan(c *console, others ...string) (sweep.Plan, error) {
	plan := sweep.Plan{Sets: f.Set, Over: f.Over, Whole: f.Whole, Exact: f.Exact}
	if err := cmp.Or(f.checkMoments(), f.checkSets()); err != nil {
		return plan, err
	}
	for _, over := range f.Over {
		if !strings.Contains(over, "=") {
			return plan, usagef("--over %s gives no values", over).WithHint("Write NAME=LOW..HIGH, with no spaces or in quotes: --over lambda=0.1..0.9")
		}
	}
	given := map[string]bool{}
	for _, name := range append([]string{f.Model}, others...) {
		if given[name] {
			return plan, usagef("the model %s is given twice", name).WithHint("To compare values in one model, give a second --over.")
		}
		given[name] = true
		text, err := c.readModel(name)
		if err != nil {
			return plan, err
		}
		plan.Models = append(plan.Models, sweep.Source{Name: name, Text: text})
	}
	return plan, nil
}

// reported returns the queries or the outputs, with their quantiles.
func (f *rangeFlags) reported(m *ast.Model) ([]ast.Query, error) {
	queries, err := f.queries(m)
	if err != nil {
		return nil, err
	}
	if len(queries) == 0 {
		return nil, nothingToReport(m)
	}
	return f.withQuantiles(m, queries)
}

type sweepCmd struct {
	rangeFlags
	Steps  []int    `placeholder:"N" help:"How many points, ends included: one number, or one for each --over. By default 11, or 101 with --plot; a whole variable takes every value."`
	Log    bool     `help:"Take steps of equal ratio, and plot on a logarithmic x axis."`
	Versus []string `sep:"none" placeholder:"MODEL" help:"Set this model beside the first. Repeat for more."`
	Plot   string   `placeholder:"FILE" help:"Also draw the curves, to a .svg, .png or .pdf file."`
	LogX   bool     `help:"Plot on a logarithmic x axis."`
	LogY   bool     `help:"Plot on a logarithmic y axis."`
	XLabel string   `placeholder:"TEXT" help:"The label of the x axis; by default the first variable."`
	YLabel string   `placeholder:"TEXT" help:"The label of the y axis; by default the queries."`
}

func (*sweepCmd) Help() string {
	return `Prints a row for each point: the variables, then the queries. Where the queue is unstable, the cells are empty. For example:

	lstc sweep mg1 --over lambda=0.1..0.9 --steps 9 'E[T]'
	lstc sweep mg1 --over t=0..50 'P[T > t]' --plot tail.svg --log-y
	lstc sweep mg1 --over c=0.5..1 --set 'S=Det(c)' --over lambda=0.5,0.9 'E[W]'`
}

func (cmd *sweepCmd) Run(c *console) error {
	spacing := sweep.Spacing{Steps: cmd.Steps, Default: 11, Log: cmd.Log}
	format, known := plot.FormatOf(cmd.Plot)
	switch {
	case cmd.Plot == "" && (cmd.LogX || cmd.LogY || cmd.XLabel != "" || cmd.YLabel != ""):
		return usagef("there is no plot to give axes or labels to").WithHint("Add --plot FILE. For logarithmic steps, use --log.")
	case cmd.Plot != "" && !known:
		return usagef("unknown plot format for %s", cmd.Plot).WithHint("End the name in .svg, .png or .pdf.")
	case cmd.Plot != "":
		spacing.Default = 101
	}
	plan, err := cmd.plan(c, cmd.Versus...)
	if err != nil {
		return err
	}
	plan.Queries = cmd.reported
	s, err := sweep.New(plan, spacing, cmd.Moments)
	if err != nil {
		return err
	}
	sink := &sweepSink{console: c, rows: cmd.style().Rows(c.out, len(cmd.Over))}
	if cmd.Plot != "" {
		c.outlivePipe()
		s.EachModel(c.protectSamples)
		if err := outfile.Check(cmd.Plot, c.inputs); err != nil {
			return err
		}
		if sink.chart, err = s.Chart(); err != nil {
			return err
		}
	}
	if err := sink.drain(s); err != nil || sink.chart == nil {
		return err
	}
	return cmd.draw(c, sink.chart.Figure(), format)
}

func (cmd *sweepCmd) draw(c *console, figure plot.Figure, format plot.Format) error {
	figure.X.Log, figure.Y.Log = figure.X.Log || cmd.LogX, cmd.LogY
	figure.X.Label, figure.Y.Label = cmp.Or(cmd.XLabel, figure.X.Label), cmp.Or(cmd.YLabel, figure.Y.Label)
	data, err := figure.Render(format)
	if err != nil {
		return err
	}
	return outfile.Write(cmd.Plot, data, c.inputs)
}

// A sweepSink prints rows as they come, and keeps them only for a plot.
type sweepSink struct {
	*console
	rows  *report.Rows
	chart *sweep.Chart
	bar   *progress
}

func (s *sweepSink) drain(from *sweep.Sweep) error {
	s.bar = s.progress(int64(from.Points()), "sweeping")
	notes, err := from.Run(runtime.GOMAXPROCS(0), s)
	s.bar.Close()
	err = cmp.Or(err, s.rows.Close())
	s.notes(notes)
	return err
}

func (s *sweepSink) Write(row []eval.Result) error {
	if s.chart != nil {
		s.chart.Add(row)
	}
	if s.screen { // the row takes the bar's line
		s.bar.Close()
	}
	return s.rows.Write(row)
}

func (s *sweepSink) Progress(points int) error {
	err := s.flush()
	// A row of JSON ends only when the next one begins.
	if !s.screen || !s.rows.InLine() {
		s.bar.Add(int64(points))
	}
	return err
}
