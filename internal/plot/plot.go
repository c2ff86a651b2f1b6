// Package plot draws curves as a figure for a paper.
//
// Invariants: the legend has a band of its own and never covers a curve, any two
// curves differ in more than colour, and a label is drawn as text, whatever it holds.
package plot

import (
	"bytes"
	"image/color"
	"math"
	"path/filepath"
	"strings"

	gonum "gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/lst-compiler/lstc/internal/diag"
)

// A Figure is a set of curves over one variable.
type Figure struct {
	X, Y   Axis
	Curves []Curve
}

// An Axis says how to draw one coordinate.
type Axis struct {
	Label string
	Log   bool
	Whole bool // only whole numbers occur
}

// A Curve joins points in the order of X. A point whose Y is not finite is a gap.
type Curve struct {
	Name    string
	Points  []Point
	Bounded bool // it has no pole, as a probability has none
}

// A Point is one value of a curve.
type Point struct{ X, Y float64 }

// A Format is a kind of picture file.
type Format string

// The formats.
const (
	SVG Format = "svg"
	PNG Format = "png"
	PDF Format = "pdf"
)

// FormatOf returns the format that the name of a file asks for, if there is one.
func FormatOf(path string) (Format, bool) {
	switch format := Format(strings.TrimPrefix(strings.ToLower(filepath.Ext(path)), ".")); format {
	case SVG, PNG, PDF:
		return format, true
	}
	return "", false
}

const (
	width     = 5.5 * vg.Inch // the text width of a one-column paper
	height    = 3.4 * vg.Inch // without the legend
	border    = vg.Length(6)
	labelSize = font.Length(11)
	smallSize = font.Length(10)
	dotsPerIn = 200
)

// Render returns the figure as the content of a file.
func (f Figure) Render(format Format) ([]byte, error) {
	p, strokes, err := f.layOut()
	if err != nil {
		return nil, err
	}
	key := newLegend(strokes, p.Legend.TextStyle, width-2*border)
	file := newCanvas(format, width, height+key.height())
	page := draw.New(file)
	page.SetColor(color.White)
	page.Fill(page.Rectangle.Path())
	page = draw.Crop(page, border, -2*border, border, -border)
	p.Draw(draw.Crop(page, 0, 0, 0, -key.height()))
	key.draw(page)

	var data bytes.Buffer
	if _, err = file.WriteTo(&data); err != nil || format != SVG {
		return data.Bytes(), err
	}
	// An SVG file only names its font. Times has the same widths.
	const family = `style="font-family:Liberation Serif`
	return bytes.ReplaceAll(data.Bytes(), []byte(family), []byte(family+",Times New Roman,Times,serif")), nil
}

func (f Figure) layOut() (*gonum.Plot, []stroke, error) {
	x, y := f.ranges()
	if x.empty() || y.empty() {
		return nil, nil, diag.Errorf(diag.Pos{}, "nothing to plot: no point has a finite value that the axes can show").
			WithHint("A logarithmic axis shows only positive values.")
	}
	p := gonum.New()
	p.Legend.TextStyle.Font.Size = smallSize
	f.X.apply(&p.X, x)
	f.Y.apply(&p.Y, y)
	p.Add(grid{})
	strokes := make([]stroke, len(f.Curves))
	for i, curve := range f.Curves {
		strokes[i] = f.newStroke(curve, i)
		p.Add(strokes[i])
	}
	return p, strokes, nil
}

func (a Axis) apply(axis *gonum.Axis, r interval) {
	axis.Label.Text = label(a.Label)
	axis.Label.TextStyle.Font.Size = labelSize
	axis.Label.Padding = 4
	axis.Tick.Label.Font.Size = smallSize
	axis.Tick.Length = 4
	axis.Padding = 0
	axis.Min, axis.Max = r.low, r.high
	axis.Tick.Marker = gonum.ConstantTicks(linearTicks(r, a.Whole))
	if a.Log {
		axis.Scale = gonum.LogScale{}
		axis.Tick.Marker = gonum.ConstantTicks(logTicks(r))
	}
}

func (a Axis) shows(value float64) bool {
	return !math.IsNaN(value) && !math.IsInf(value, 0) && (value > 0 || !a.Log)
}

// label returns text as one line that fits across the figure.
func label(text string) string { return diag.Harmless(diag.Clip(text, 70)) }

func newCanvas(format Format, w, h vg.Length) vg.CanvasWriterTo {
	switch format {
	case PNG:
		return vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(w, h), vgimg.UseDPI(dotsPerIn))}
	case PDF:
		return pdfCanvas{vgpdf.New(w, h)}
	}
	return vgsvg.New(w, h)
}
