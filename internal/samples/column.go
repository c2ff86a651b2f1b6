package samples

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lst-compiler/lstc/internal/limit"
)

// A reader gathers the samples of one column.
type reader struct {
	layout
	set      *Set
	notation notation
	doubtful [2][]int32 // the samples that change if a mark turns out to group thousands

	missing, comments, headers skipped
	// totals are the samples at the end whose rows say "Total" or the like, or
	// start with any word where all other rows start with a number.
	totals   skipped
	labelled bool // some row of data starts with a word
}

// skipped counts the cells or rows left out for one reason.
type skipped struct{ count, firstLine int }

func (s *skipped) add(line int) {
	if s.count++; s.count == 1 {
		s.firstLine = line
	}
}

func (s skipped) note(one, many string) []string {
	switch s.count {
	case 0:
		return nil
	case 1:
		return []string{fmt.Sprintf("skipped 1 %s, on line %d", one, s.firstLine)}
	}
	return []string{fmt.Sprintf("skipped %d %s, the first on line %d", s.count, many, s.firstLine)}
}

func readColumn(text string, l layout, rows int) (*Set, error) {
	r := reader{layout: l, set: &Set{Values: make([]float64, 0, rows)}}
	s := scanner{rest: text, separator: l.separator}
	for s.next() {
		if s.line <= l.after {
			continue
		}
		if err := r.readRow(row{s.line, s.cells, s.comment}); err != nil {
			return nil, err
		}
	}
	if s.err != nil {
		return nil, s.err
	}
	return r.finish()
}

func (r *reader) readRow(current row) error {
	cell := current.at(r.index)
	n, ok := readNumeral(cell)
	switch {
	case current.comment && r.isComment(current, ok):
		r.comments.add(current.line)
		return nil
	case len(current.cells) > r.width && slices.ContainsFunc(current.cells[r.width:], func(cell string) bool { return cell != "" }):
		advice := "put quotes around a cell that holds the separator"
		if r.separator == ',' {
			advice = "put quotes around a cell that holds a comma, or separate the cells with semicolons"
		}
		return errorAt(current.line, "this row has %d cells, and the table has %d; %s", len(current.cells), r.width, advice)
	case r.separator == anySpace && len(current.cells) < r.width:
		return errorAt(current.line, "this row has only %d of the %d cells, and spaces do not show which are empty; separate them with commas", len(current.cells), r.width)
	case ok:
		return r.add(n, current)
	case isMissing(cell):
		r.missing.add(current.line)
		return nil
	case r.name != "" && sameHeading(cell, r.name):
		r.headers.add(current.line)
		return nil
	}
	return notNumber(current.line, cell)
}

// isComment tells a comment from a row that starts with "#12" or "#N/A".
func (r *reader) isComment(current row, hasSample bool) bool {
	first := current.cells[0]
	return !isSpreadsheetError(first) && !isMissing(first) && !(hasSample && r.hashed)
}

func notNumber(line int, cell string) error {
	return errorAt(line, "the sample %s is not a number; write a plain number with no unit, or leave the cell empty", quoted(cell))
}

func (r *reader) add(n numeral, current row) error {
	cell := current.cells[r.index]
	value, err := strconv.ParseFloat(n.text, 64)
	if value == 0 {
		mantissa, _, _ := strings.Cut(strings.ToLower(n.text), "e")
		if strings.ContainsAny(mantissa, "123456789") {
			err = strconv.ErrRange
		}
		value, n.text = 0, "0"
	}
	switch {
	case value < 0:
		return errorAt(current.line, "the sample %s is negative; a time must be 0 or more", quoted(cell))
	case err != nil:
		return errorAt(current.line, "the sample %s is out of range; a time must be 0 or between 1e-323 and 1e308", quoted(cell))
	case len(r.set.Values) == limit.Samples:
		return tooManySamples()
	}
	r.notation.see(n, current.line, cell)
	if n.doubtful {
		mark := markIndex(n.decimal)
		r.doubtful[mark] = append(r.doubtful[mark], int32(len(r.set.Values)))
	}
	switch label := current.cells[0]; {
	case r.index == 0:
	case label == "" || isDigit(label[0]):
		r.labelled, r.totals = r.labelled || r.totals.count > 0, skipped{}
	case isTotal(label) || !r.labelled && len(r.set.Values)-r.totals.count > 1:
		r.totals.add(current.line)
	default:
		r.labelled, r.totals = true, skipped{}
	}
	r.set.Values = append(r.set.Values, value)
	if len(r.set.Values) <= maxExactSamples {
		r.set.decimals.texts = append(r.set.decimals.texts, strings.Clone(n.text))
	}
	return nil
}

// isTotal reports whether a row with this label sums up the others.
func isTotal(label string) bool {
	return len(label) < 32 && slices.Contains(totalLabels, strings.ToLower(strings.TrimRight(label, ":.")))
}

var totalLabels = []string{
	"total", "totals", "grand total", "subtotal", "sum", "count", "mean", "average", "avg", "median", "mode",
	"min", "minimum", "max", "maximum", "range", "var", "variance", "std", "stdev", "stddev", "std dev", "standard deviation",
}

func (r *reader) finish() (*Set, error) {
	set := r.set
	groups, err := r.notation.settle(r.separator)
	if err != nil {
		return nil, err
	}
	for mark, indices := range r.doubtful {
		for _, i := range indices {
			if !groups[mark] {
				break
			}
			set.Values[i] = math.Round(1000 * set.Values[i])
			if texts := set.decimals.texts; int(i) < len(texts) {
				texts[i] += "e3"
			}
		}
	}
	const mostTotals = 12 // more such rows are data that happen to have that label
	if r.totals.count > mostTotals || r.totals.count == len(set.Values) {
		r.totals = skipped{}
	}
	set.Values = set.Values[:len(set.Values)-r.totals.count]
	if len(set.Values) == 0 {
		return nil, errNoSamples
	}
	if len(set.Values) > len(set.decimals.texts) {
		set.decimals.texts = nil
	} else {
		set.decimals.texts = set.decimals.texts[:len(set.Values)]
	}
	set.Notes = slices.Concat(r.notes,
		r.missing.note("cell with no value", "cells with no value"),
		r.comments.note("comment", "comments"),
		r.headers.note("repeat of the header", "repeats of the header"),
		r.totals.note("row of totals", "rows of totals"))
	if i := indexOfSum(set.Values); i >= 0 {
		set.Notes = append(set.Notes, fmt.Sprintf("sample %d is the sum of those before it; if it is a total, remove its row", i+1))
	}
	return set, nil
}

// indexOfSum finds a sample that is the total of three or more positive ones before it, or returns -1.
func indexOfSum(values []float64) int {
	sum, positive := 0.0, 0
	for i, x := range values {
		if positive >= 3 && math.Abs(x-sum) <= 1e-9*sum {
			return i
		}
		if sum += x; x > 0 {
			positive++
		}
	}
	return -1
}
