package plot

import (
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	sampleWidth = vg.Length(28) // long enough for any pattern of dashes
	sampleGap   = vg.Length(5)
	columnGap   = vg.Length(14)
	rowHeight   = vg.Length(14)
	textLift    = vg.Length(1.2) // puts the middle of a small letter on the line
)

// A legend names the curves, in rows across the top of the figure.
type legend struct {
	strokes     []stroke
	style       text.Style
	rows        int
	columns     int
	columnWidth vg.Length
}

// newLegend fits the names into room. A lone curve is named by its axis instead.
func newLegend(strokes []stroke, style text.Style, room vg.Length) legend {
	if len(strokes) < 2 {
		return legend{}
	}
	style.YAlign = text.YCenter
	l := legend{strokes: strokes, style: style}
	for _, s := range strokes {
		l.columnWidth = max(l.columnWidth, sampleWidth+sampleGap+style.Width(s.name)+columnGap)
	}
	fitting := max(1, int((room+columnGap)/l.columnWidth))
	l.rows = (len(strokes) + fitting - 1) / fitting
	l.columns = (len(strokes) + l.rows - 1) / l.rows
	return l
}

func (l legend) height() vg.Length {
	if l.rows == 0 {
		return 0
	}
	return vg.Length(l.rows)*rowHeight + border
}

func (l legend) draw(page draw.Canvas) {
	left := page.Center().X - (vg.Length(l.columns)*l.columnWidth-columnGap)/2
	for i, s := range l.strokes {
		x := left + vg.Length(i%l.columns)*l.columnWidth
		y := page.Max.Y - (vg.Length(i/l.columns)+0.5)*rowHeight
		page.StrokeLine2(s.line, x, y, x+sampleWidth, y)
		if s.marked {
			page.DrawGlyph(s.mark, vg.Point{X: x + sampleWidth/2, Y: y})
		}
		page.FillText(l.style, vg.Point{X: x + sampleWidth + sampleGap, Y: y + textLift}, s.name)
	}
}
