package main

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lst-compiler/lstc/internal/crosscheck"
	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/sim"
)

type simulateCmd struct {
	queryFlags
	numberFlags
	Jobs string `default:"1e7" placeholder:"N" help:"How many jobs to simulate, such as 500000 or 1e8 (1e7 by default)."`
	Seed uint64 `default:"1" placeholder:"N" help:"The seed of the random numbers (1 by default)."`
}

func (*simulateCmd) Help() string {
	return `Runs the model's queue as written, and prints each estimate with its 95% confidence interval beside the analysis. The exit status is 1 if they disagree by more than chance allows. For example:

	lstc simulate preemption
	lstc simulate preemption 'P[T[3] > 10]' --jobs 1e8 --seed 7
	lstc simulate srpt T --quantiles 0.99`
}

func (cmd *simulateCmd) Run(c *console) error {
	jobs, err := strconv.ParseFloat(cmd.Jobs, 64)
	if err != nil || jobs != math.Floor(jobs) || jobs < 1 || jobs > sim.MaxJobs {
		return usagef("--jobs must be a whole number from 1 to the limit of %g, but is %s", float64(sim.MaxJobs), cmd.Jobs)
	}
	m, queries, err := cmd.load(c)
	if err != nil {
		return err
	}
	if queries, err = cmd.withQuantiles(m, queries); err != nil {
		return err
	}
	bar := c.progress(int64(jobs), "simulating")
	found, err := crosscheck.Run(m, queries, cmd.Moments, sim.Options{Jobs: int64(jobs), Seed: cmd.Seed, Progress: bar.Add})
	bar.Close()
	if err != nil {
		return err
	}
	if err := writeComparison(c.out, cmd.Format, found.Rows); err != nil {
		return err
	}
	c.notes(found.Notes)
	c.notes(caveats(found.Rows))
	if wrong := found.Disagreements(); len(wrong) > 0 {
		return failf("the simulation and the analysis disagree on %s", rowNames(wrong)).
			WithHint("Chance does this in fewer than 1 run in 1,000. If another --seed does it too, it is a fault in lstc.")
	}
	return nil
}

// caveats gives each reason for a missing value or verdict once, with the rows that it concerns.
func caveats(rows []crosscheck.Row) []string {
	type caveat struct{ what, why string }
	var order []caveat
	concerned := map[caveat][]crosscheck.Row{}
	add := func(row crosscheck.Row, c caveat) {
		if !slices.Contains(order, c) {
			order = append(order, c)
		}
		concerned[c] = append(concerned[c], row)
	}
	for _, row := range rows {
		if located, ok := errors.AsType[*diag.Error](row.Refusal); ok {
			add(row, caveat{"no analysis of", located.Msg})
		} else if row.Refusal != nil {
			add(row, caveat{"no analysis of", row.Refusal.Error()})
		}
		switch {
		case math.IsNaN(row.Estimate.Value):
			add(row, caveat{"no estimate of", row.Reason})
		case row.Refusal != nil && row.Reason != "":
			add(row, caveat{"do not trust the interval of", row.Reason})
		case row.Reason != "":
			add(row, caveat{"cannot judge", row.Reason})
		}
	}
	var notes []string
	for _, c := range order {
		notes = append(notes, c.what+" "+rowNames(concerned[c])+": "+c.why)
	}
	return notes
}

func rowNames(rows []crosscheck.Row) string {
	const most = 6
	var names []string
	for _, row := range rows[:min(len(rows), most)] {
		names = append(names, row.Name)
	}
	text := strings.Join(names, ", ")
	if len(rows) > most {
		text += " and " + strconv.Itoa(len(rows)-most) + " more"
	}
	return text
}
