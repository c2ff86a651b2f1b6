package plot

import (
	"image/color"
	"math"

	gonum "gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// MaxCurves is how many curves a figure can tell apart.
const MaxCurves = 30

// fewPoints is the most points that a curve marks one by one.
const fewPoints = 40

// A stroke is a curve with its look.
type stroke struct {
	name   string
	runs   [][]Point // the stretches between gaps
	line   draw.LineStyle
	mark   draw.GlyphStyle
	marked bool // at every point, and not only at one that stands alone
}

// newStroke gives the curve the i-th look. The colours are those of Okabe and
// Ito, which colour-blind readers can tell apart. Dashes and marks cycle with
// coprime periods, so that no two of MaxCurves share both.
func (f Figure) newStroke(curve Curve, i int) stroke {
	colours := []color.RGBA{
		{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {0, 0, 0, 255},
		{204, 121, 167, 255}, {230, 159, 0, 255}, {86, 180, 233, 255},
	}
	dashes := [][]vg.Length{nil, {6, 3}, {1.5, 2.5}, {8, 2.5, 1.5, 2.5}, {12, 4}, {6, 2.5, 1.5, 2.5, 1.5, 2.5}}
	shapes := []draw.GlyphDrawer{draw.CircleGlyph{}, draw.SquareGlyph{}, draw.PyramidGlyph{}, draw.CrossGlyph{}, draw.RingGlyph{}}
	colour := colours[i%len(colours)]
	return stroke{
		name:   label(curve.Name),
		runs:   f.runs(curve.Points),
		line:   draw.LineStyle{Color: colour, Width: 1.4, Dashes: dashes[i%len(dashes)]},
		mark:   draw.GlyphStyle{Color: colour, Radius: 2.3, Shape: shapes[i%len(shapes)]},
		marked: len(curve.Points) <= fewPoints || len(f.Curves) > len(dashes),
	}
}

func (f Figure) runs(points []Point) [][]Point {
	var runs [][]Point
	start := 0
	for i := range len(points) + 1 {
		if i < len(points) && f.shows(points[i]) {
			continue
		}
		if start < i {
			runs = append(runs, points[start:i])
		}
		start = i + 1
	}
	return runs
}

// Plot implements gonum.Plotter.
func (s stroke) Plot(c draw.Canvas, p *gonum.Plot) {
	// A curve along the edge of the frame must not be clipped by rounding.
	frame := draw.Crop(c, -0.01, 0.01, -0.01, 0.01)
	x, y := p.Transforms(&c)
	for _, run := range s.runs {
		const farOff = 1e6 // for the arithmetic of clipping
		path := make([]vg.Point, len(run))
		for i, point := range run {
			path[i] = vg.Point{X: x(point.X), Y: min(max(y(point.Y), -farOff), farOff)}
		}
		c.StrokeLines(s.line, frame.ClipLinesY(thinned(path))...)
		if !s.marked && len(path) > 1 {
			continue
		}
		stride := 1
		if len(path) > fewPoints {
			stride = len(path) / 10
		}
		for i := 0; i < len(path); i += stride {
			frame.DrawGlyph(s.mark, path[i])
		}
	}
}

// thinned drops points too close to the one before to be seen, so that the size
// of a file does not grow with the number of steps.
func thinned(path []vg.Point) []vg.Point {
	const visible = 0.5
	kept := []vg.Point{path[0]}
	for i, point := range path[1:] {
		step := point.Sub(kept[len(kept)-1])
		if i == len(path)-2 || math.Hypot(float64(step.X), float64(step.Y)) >= visible {
			kept = append(kept, point)
		}
	}
	return kept
}

// A grid is a faint line at each labelled tick.
type grid struct{}

// Plot implements gonum.Plotter.
func (grid) Plot(c draw.Canvas, p *gonum.Plot) {
	faint := draw.LineStyle{Color: color.Gray{Y: 225}, Width: 0.4}
	x, y := p.Transforms(&c)
	for _, tick := range p.X.Tick.Marker.Ticks(p.X.Min, p.X.Max) {
		if !tick.IsMinor() && tick.Value > p.X.Min {
			c.StrokeLine2(faint, x(tick.Value), c.Min.Y, x(tick.Value), c.Max.Y)
		}
	}
	for _, tick := range p.Y.Tick.Marker.Ticks(p.Y.Min, p.Y.Max) {
		if !tick.IsMinor() && tick.Value > p.Y.Min {
			c.StrokeLine2(faint, c.Min.X, y(tick.Value), c.Max.X, y(tick.Value))
		}
	}
}
