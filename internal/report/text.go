// Package report prints numbers as tables, CSV and JSON.
//
// Invariants: a table shows no digit that a value's error bound does not
// support, and text from a model stays text: it holds no control character, and
// no CSV cell can run as a spreadsheet formula.
package report

import (
	"encoding/csv"
	"errors"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/lst-compiler/lstc/internal/diag"
)

// A Format is a way to print numbers.
type Format string

// The formats.
const (
	Table Format = "table"
	CSV   Format = "csv"
	JSON  Format = "json"
)

// WriteTable prints rows in aligned columns, leaving out any that is empty.
func WriteTable(w io.Writer, rows [][]string) error {
	var widths []int
	for _, row := range rows {
		for i, cell := range row {
			if i == len(widths) {
				widths = append(widths, 0)
			}
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	for _, row := range rows {
		if _, err := io.WriteString(w, aligned(row, widths)); err != nil {
			return err
		}
	}
	return nil
}

// widestColumn keeps one very long cell from padding every other row.
const widestColumn = 60

func aligned(row []string, widths []int) string {
	var line strings.Builder
	for i, cell := range row {
		if widths[i] > 0 {
			padding := max(0, min(widths[i], widestColumn)-utf8.RuneCountInString(cell))
			line.WriteString(diag.Harmless(cell) + strings.Repeat(" ", padding+2))
		}
	}
	return strings.TrimRight(line.String(), " ") + "\n"
}

// WriteCSV prints rows as comma-separated values.
func WriteCSV(w io.Writer, rows [][]string) error {
	out := csv.NewWriter(w)
	for _, row := range rows {
		cells := make([]string, len(row))
		for i, cell := range row {
			cells[i] = inert(cell)
		}
		if err := out.Write(cells); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

// inert marks as text, with an apostrophe, a cell that a spreadsheet would run.
func inert(cell string) string {
	cell = strings.TrimSpace(diag.Harmless(cell))
	if cell == "" || !strings.ContainsRune("=+-@", rune(cell[0])) {
		return cell
	}
	if _, err := strconv.ParseFloat(cell, 64); err == nil && strings.Trim(cell, "0123456789.e+-") == "" {
		return cell
	}
	return "'" + cell
}

// Headline returns what err says is wrong, without its place or its hint.
func Headline(err error) string {
	text := err.Error()
	if mistake, ok := errors.AsType[*diag.Error](err); ok {
		text = mistake.Msg
	}
	line, _, _ := strings.Cut(text, "\n")
	return line
}
