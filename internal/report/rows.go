package report

import (
	"io"
	"strings"
	"unicode/utf8"

	"github.com/lst-compiler/lstc/eval"
)

// Rows prints rows of results as they come. A result whose value is NaN is an
// empty cell. Nothing is printed before the first row.
type Rows struct {
	style     Style
	out       io.Writer
	variables int   // how many leading columns say where the row is
	widths    []int // fixed at the first row, as later ones are not known yet
}

// A table gives the columns of variables more digits, to tell close points apart.
const (
	cellDigits = 7
	cellWidth  = len("1.234567e+10")
)

// Rows returns a printer of rows that begin with that many variables.
func (s Style) Rows(w io.Writer, variables int) *Rows {
	return &Rows{style: s, out: w, variables: variables}
}

// Write prints a row. Every row has the same names.
func (r *Rows) Write(row []eval.Result) error {
	lead := ",\n"
	if r.widths == nil {
		if err := r.begin(row); err != nil {
			return err
		}
		lead = "{\"rows\": [\n"
	}
	if r.style.Format == JSON {
		_, err := io.WriteString(r.out, lead+`  {"results": [`+strings.Join(r.style.objects(row), ", ")+"]}")
		return err
	}
	cells := make([]string, len(row))
	for i, result := range row {
		cells[i] = r.cell(i, result)
	}
	if r.style.Format == CSV && !r.style.Exact {
		// Numbers need no quotes, and none is a formula but -inf, which is text.
		_, err := io.WriteString(r.out, strings.ReplaceAll(strings.Join(cells, ","), "-inf", "'-inf")+"\n")
		return err
	}
	return r.line(cells)
}

// InLine reports whether the last line printed has yet to be ended.
func (r *Rows) InLine() bool { return r.style.Format == JSON && r.widths != nil }

// Close ends the output.
func (r *Rows) Close() error {
	if !r.InLine() {
		return nil
	}
	_, err := io.WriteString(r.out, "\n]}\n")
	return err
}

func (r *Rows) begin(row []eval.Result) error {
	names := make([]string, len(row))
	for i, result := range row {
		names[i] = result.Name
		r.widths = append(r.widths, max(cellWidth, utf8.RuneCountInString(result.Name)))
	}
	if r.style.Format == JSON {
		return nil
	}
	return r.line(names)
}

func (r *Rows) line(cells []string) error {
	if r.style.Format == CSV {
		return WriteCSV(r.out, [][]string{cells})
	}
	_, err := io.WriteString(r.out, aligned(cells, r.widths))
	return err
}

// cell has no room for a bound, so even in CSV it keeps only supported digits.
func (r *Rows) cell(column int, result eval.Result) string {
	const allDigits = 17
	fraction := r.style.fraction(result)
	switch {
	case fraction != "":
		return fraction
	case r.style.Format == CSV && bound(result) == 0:
		return Full(result.Value)
	case r.style.Format == CSV:
		return Rounded(result.Value, result.Bound, allDigits)
	case column < r.variables:
		return Rounded(result.Value, 0, tableDigits)
	}
	return Rounded(result.Value, bound(result), cellDigits)
}
