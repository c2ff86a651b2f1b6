package sweep

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lst-compiler/lstc/eval"
	"github.com/lst-compiler/lstc/internal/report"
)

// A tally passes rows to a sink, and keeps count of the gaps in them. It holds
// back empty rows until one has a value, so that a sweep with none prints nothing.
type tally struct {
	*Sweep
	sink     Sink
	started  bool
	subjects []subjectTally
}

type subjectTally struct {
	succeeded       bool
	unstable, other gaps
}

// Gaps are the points at which a model failed in one way.
type gaps struct {
	count int
	first error
	runs  [][2]int // the first and last points of the earliest runs
}

const runsShown = 3

func (g *gaps) add(n int, err error) {
	if g.count++; g.first == nil {
		g.first = err
	}
	if last := len(g.runs) - 1; last >= 0 && g.runs[last][1] == n-1 {
		g.runs[last][1] = n
	} else if len(g.runs) <= runsShown {
		g.runs = append(g.runs, [2]int{n, n})
	}
}

func newTally(s *Sweep, sink Sink) *tally {
	return &tally{Sweep: s, sink: sink, subjects: make([]subjectTally, len(s.subjects))}
}

func (t *tally) add(n int, r row) error {
	for i := range t.subjects {
		switch subject := &t.subjects[i]; {
		case r.failures == nil || r.failures[i] == nil:
			subject.succeeded = true
		case errors.Is(r.failures[i], eval.ErrUnstable):
			subject.unstable.add(n, r.failures[i])
		case subject.succeeded || ofThePoint(r.failures[i]):
			subject.other.add(n, r.failures[i])
		default: // a mistake in the model or a query, which every point would repeat
			return t.failureAt(pointAt(t.ladders, n), t.study.subjects[i], r.failures[i])
		}
	}
	if !t.started {
		if !slices.ContainsFunc(r.cells[len(t.variables):], func(cell eval.Result) bool { return !math.IsNaN(cell.Value) }) {
			return nil
		}
		t.started = true
		for held := range n {
			if err := t.sink.Write(t.blankRow(pointAt(t.ladders, held))); err != nil {
				return err
			}
		}
	}
	return t.sink.Write(r.cells)
}

// finish returns a note for each kind of gap, or an error if there were only gaps.
func (t *tally) finish() (notes []string, err error) {
	if !t.started {
		return nil, t.noValue()
	}
	for i, subject := range t.subjects {
		prefix := t.study.subjects[i].prefix()
		if g := subject.unstable; g.count > 0 {
			notes = append(notes, fmt.Sprintf("%sunstable at %s", prefix, t.describe(g)))
		}
		if g := subject.other; g.count > 0 {
			notes = append(notes, fmt.Sprintf("%sa value is missing at %s; at the first, %s", prefix, t.describe(g), report.Headline(g.first)))
		}
	}
	return notes, nil
}

func (t *tally) noValue() error {
	for i, subject := range t.subjects {
		if g := subject.other; g.count > 0 {
			return t.noPoint("has a value", pointAt(t.ladders, g.runs[0][0]), t.study.subjects[i], g.first)
		}
	}
	if first := t.subjects[0].unstable.first; first != nil {
		return t.noPoint("is stable", pointAt(t.ladders, 0), t.study.subjects[0], first)
	}
	return errorf("nothing to report: the queries name families with no members")
}

func (t *tally) describe(g gaps) string {
	var runs []string
	for _, run := range g.runs[:min(len(g.runs), runsShown)] {
		from, to := pointAt(t.ladders, run[0]), pointAt(t.ladders, run[1])
		var parts []string
		differed := false
		for i, v := range t.variables {
			part := v.name + " = " + shown(from[i])
			if differed = differed || from[i].Cmp(to[i]) != 0; differed && i < len(from)-1 {
				parts = []string{fmt.Sprintf("from (%s) to (%s)", t.where(from), t.where(to))}
				break
			} else if differed {
				part += " to " + shown(to[i])
			}
			parts = append(parts, part)
		}
		runs = append(runs, strings.Join(parts, ", "))
	}
	if len(g.runs) > runsShown {
		runs = append(runs, "and more")
	}
	return fmt.Sprintf("%d of %d points: %s", g.count, t.Points(), strings.Join(runs, "; "))
}
