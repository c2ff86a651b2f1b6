package plot

import (
	"unicode"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgpdf"
)

// A pdfCanvas draws a character beyond ASCII, such as λ, by its outline: vgpdf
// would print each of its bytes as a Latin letter.
type pdfCanvas struct{ *vgpdf.Canvas }

// FillString implements vg.Canvas.
func (c pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	var run string
	flush := func() {
		if run != "" {
			c.Canvas.FillString(face, at, run)
			at.X, run = at.X+face.Width(run), ""
		}
	}
	for _, r := range text {
		if r <= unicode.MaxASCII {
			run += string(r)
			continue
		}
		flush()
		c.Fill(outline(face, at, r))
		at.X += face.Width(string(r))
	}
	flush()
}

// outline returns the shape of r, which is empty if the font lacks it.
func outline(face font.Face, at vg.Point, r rune) vg.Path {
	units := fixed.Int26_6(face.Face.UnitsPerEm())
	glyph, _ := face.Face.GlyphIndex(nil, r)
	segments, _ := face.Face.LoadGlyph(nil, glyph, units, nil)
	scale := face.Font.Size / vg.Length(units)
	var path vg.Path
	var pen vg.Point
	for _, segment := range segments {
		var p [3]vg.Point
		for i, arg := range segment.Args {
			p[i] = vg.Point{X: at.X + scale*vg.Length(arg.X), Y: at.Y - scale*vg.Length(arg.Y)}
		}
		switch segment.Op {
		case sfnt.SegmentOpMoveTo:
			path.Move(p[0])
		case sfnt.SegmentOpLineTo:
			path.Line(p[0])
		case sfnt.SegmentOpQuadTo: // PDF has only cubic curves
			path.CubeTo(pen.Add(p[0].Scale(2)).Scale(1.0/3), p[1].Add(p[0].Scale(2)).Scale(1.0/3), p[1])
		case sfnt.SegmentOpCubeTo:
			path.CubeTo(p[0], p[1], p[2])
		}
		pen = path[len(path)-1].Pos
	}
	return path
}
