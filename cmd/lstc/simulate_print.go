package main

import (
	"bytes"
	"encoding/json"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/lst-compiler/lstc/internal/crosscheck"
	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/report"
	"github.com/lst-compiler/lstc/internal/sim"
)

func writeComparison(w io.Writer, format report.Format, rows []crosscheck.Row) error {
	switch format {
	case report.JSON:
		return writeComparisonJSON(w, rows)
	case report.CSV:
		records := [][]string{{"name", "value", "estimate", "half_width", "verdict"}}
		for _, row := range rows {
			records = append(records, []string{
				row.Name, report.Full(row.Analysis.Value), report.Full(row.Estimate.Value), report.Full(row.Estimate.HalfWidth), row.Verdict.String(),
			})
		}
		return report.WriteCSV(w, records)
	}
	const analysisDigits = 7
	table := [][]string{{"", "analysis", "simulation", "95% interval", "verdict"}}
	for _, row := range rows {
		estimate, interval := shownEstimate(row.Estimate)
		table = append(table, []string{
			row.Name, report.Rounded(row.Analysis.Value, row.Analysis.Bound, analysisDigits), estimate, interval, row.Verdict.String(),
		})
	}
	return report.WriteTable(w, table)
}

// shownEstimate gives the half-width two digits, and the estimate the same last place.
func shownEstimate(e sim.Estimate) (value, interval string) {
	if math.IsNaN(e.Value) {
		return "", ""
	}
	const mostDigits = 7
	digits := mostDigits
	if e.HalfWidth > 0 && e.Value != 0 {
		place := func(x float64) int { return int(math.Floor(math.Log10(math.Abs(x)))) }
		digits = max(1, min(mostDigits, place(e.Value)-place(e.HalfWidth)+2))
	}
	return significant(e.Value, digits), "± " + significant(e.HalfWidth, 2)
}

// significant keeps the zeros among that many digits.
func significant(x float64, digits int) string {
	text := strconv.FormatFloat(x, 'e', digits-1, 64)
	_, exponent, _ := strings.Cut(text, "e")
	power, _ := strconv.Atoi(exponent)
	x, _ = strconv.ParseFloat(text, 64)
	switch {
	case x == 0:
		return "0"
	case power < -5 || power > 9:
		return text
	}
	return strconv.FormatFloat(x, 'f', max(0, digits-1-power), 64)
}

// A comparedResult is a result as eval prints it in JSON, with its estimate.
type comparedResult struct {
	Name       string        `json:"name"`
	Value      report.Number `json:"value"`
	ErrorBound report.Number `json:"error_bound,omitzero"`
	Estimate   report.Number `json:"estimate"`
	HalfWidth  report.Number `json:"half_width"`
	Verdict    string        `json:"verdict"`
	Reason     string        `json:"reason,omitzero"`
}

func writeComparisonJSON(w io.Writer, rows []crosscheck.Row) error {
	out := bytes.NewBufferString(`{"results": [`)
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	for i, row := range rows {
		if i > 0 {
			out.WriteByte(',')
		}
		out.WriteString("\n  ")
		if err := encoder.Encode(comparedResult{
			Name: diag.Harmless(row.Name), Value: report.Number(row.Analysis.Value), ErrorBound: report.Number(row.Analysis.Bound),
			Estimate: report.Number(row.Estimate.Value), HalfWidth: report.Number(row.Estimate.HalfWidth),
			Verdict: row.Verdict.String(), Reason: diag.Harmless(row.Reason),
		}); err != nil {
			return err
		}
		out.Truncate(out.Len() - len("\n"))
	}
	out.WriteString("\n]}\n")
	_, err := out.WriteTo(w)
	return err
}
