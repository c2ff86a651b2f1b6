package report

import (
	"encoding/json"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/lst-compiler/lstc/eval"
	"github.com/lst-compiler/lstc/internal/diag"
)

// tableDigits is the most digits of a value that a table of results shows.
const tableDigits = 10

// A Style says how to print results.
type Style struct {
	Format Format
	Exact  bool // add the fraction of each value that has one
}

// Results prints one result to a line.
func (s Style) Results(w io.Writer, results []eval.Result) error {
	switch s.Format {
	case JSON:
		_, err := io.WriteString(w, "{\"results\": [\n  "+strings.Join(s.objects(results), ",\n  ")+"\n]}\n")
		return err
	case CSV:
		return WriteCSV(w, s.records(results))
	}
	rows := make([][]string, len(results))
	for i, r := range results {
		shown := Rounded(r.Value, bound(r), tableDigits)
		rows[i] = []string{r.Name, shown, margin(shown, r.Value, bound(r)), s.fraction(r)}
	}
	return WriteTable(w, rows)
}

// records has a column of bounds only if some result has one.
func (s Style) records(results []eval.Result) [][]string {
	bounded := slices.ContainsFunc(results, approximate)
	record := func(name, value, exact, bound string) []string {
		cells := []string{name, value}
		if s.Exact {
			cells = append(cells, exact)
		}
		if bounded {
			cells = append(cells, bound)
		}
		return cells
	}
	records := [][]string{record("name", "value", "exact", "error_bound")}
	for _, r := range results {
		errorBound := ""
		if approximate(r) {
			errorBound = Full(r.Bound)
		}
		records = append(records, record(r.Name, Full(r.Value), s.fraction(r), errorBound))
	}
	return records
}

// objects returns each result as a JSON object on one line.
func (s Style) objects(results []eval.Result) []string {
	objects := make([]string, len(results))
	for i, r := range results {
		object := `{"name": ` + quoted(r.Name) + `, "value": ` + Number(r.Value).text()
		if fraction := s.fraction(r); fraction != "" {
			object += `, "exact": ` + quoted(fraction)
		}
		if approximate(r) {
			object += `, "error_bound": ` + Number(r.Bound).text()
		}
		objects[i] = object + "}"
	}
	return objects
}

// quoted leaves < and > as they are: they are common in queries.
func quoted(text string) string {
	var out strings.Builder
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(diag.Harmless(text)) // any string can be encoded
	return strings.TrimSuffix(out.String(), "\n")
}

func (s Style) fraction(r eval.Result) string {
	if !s.Exact || r.Exact == nil {
		return ""
	}
	return r.Exact.RatString()
}

func approximate(r eval.Result) bool {
	return r.Approximate && !math.IsInf(r.Value, 0) && !math.IsNaN(r.Value)
}

func bound(r eval.Result) float64 {
	if !approximate(r) {
		return 0
	}
	return r.Bound
}
