package sweep

import (
	"cmp"
	"slices"
	"strings"

	"github.com/lst-compiler/lstc/eval"
	"github.com/lst-compiler/lstc/internal/plot"
)

// A Chart gathers rows into curves over the first variable: one for each column
// and each value of the other variables.
type Chart struct {
	figure    plot.Figure
	variables int
	others    int // how many combinations the other variables have
	rows      int
}

// Chart returns a chart with no rows yet.
func (s *Sweep) Chart() (*Chart, error) {
	x := s.ladders[0]
	c := &Chart{variables: len(s.ladders), others: size(s.ladders[1:])}
	if curves := c.others * len(s.columns); curves > plot.MaxCurves {
		return nil, errorf("the plot would have %d curves, more than the limit of %d", curves, plot.MaxCurves).
			WithHint("There is one for each column, and for each value of a second --over. Ask for fewer.")
	}
	var queries []string
	for _, column := range s.columns {
		if !slices.Contains(queries, column.query) {
			queries = append(queries, column.query)
		}
	}
	c.figure.X = plot.Axis{Label: x.name, Whole: x.whole, Log: x.log && !x.isList}
	c.figure.Y.Label = axisLabel(queries)
	for n := range c.others {
		var values []string
		for i, value := range pointAt(s.ladders[1:], n) {
			values = append(values, s.variables[i+1].name+" = "+shown(value))
		}
		for _, column := range s.columns {
			name := column.subject.prefix() + column.query
			if len(queries) == 1 {
				name = strings.TrimSuffix(column.subject.prefix(), ": ")
			}
			name = strings.TrimPrefix(strings.Join(append([]string{name}, values...), ", "), ", ")
			c.figure.Curves = append(c.figure.Curves, plot.Curve{Name: name, Bounded: column.isProbability})
		}
	}
	return c, nil
}

// axisLabel lists the queries if they fit along the axis. The legend has them too.
func axisLabel(queries []string) string {
	const room = 45
	if label := strings.Join(queries, ", "); len(queries) == 1 || len(label) <= room {
		return label
	}
	return "value"
}

// Add takes the next row of the sweep.
func (c *Chart) Add(row []eval.Result) {
	cells := row[c.variables:]
	curves := c.figure.Curves[c.rows%c.others*len(cells):]
	for i, cell := range cells {
		curves[i].Points = append(curves[i].Points, plot.Point{X: row[0].Value, Y: cell.Value})
	}
	c.rows++
}

// Figure returns the curves so far.
func (c *Chart) Figure() plot.Figure {
	for _, curve := range c.figure.Curves {
		// A list may give its values in any order.
		slices.SortStableFunc(curve.Points, func(a, b plot.Point) int { return cmp.Compare(a.X, b.X) })
	}
	return c.figure
}
