package plot

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"image/png"
	"io"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	gonum "gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

func sampled(name string, low, high float64, n int, f func(float64) float64) Curve {
	curve := Curve{Name: name}
	for i := range n {
		x := low + (high-low)*float64(i)/float64(n-1)
		curve.Points = append(curve.Points, Point{x, f(x)})
	}
	return curve
}

// mm1 is the mean response time of M/M/1 with mean size 1.
func mm1(load float64) float64 {
	if load >= 1 {
		return math.NaN()
	}
	return 1 / (1 - load)
}

func yRange(curve Curve) interval {
	_, y := Figure{Curves: []Curve{curve}}.ranges()
	return y
}

func TestAPoleDoesNotFlattenTheCurve(t *testing.T) {
	for _, steps := range []int{5, 11, 101, 10001} {
		y := yRange(sampled("", 0, 0.99999, steps, mm1))
		assert.Zero(t, y.low)
		assert.Less(t, y.high, 25.0, "%d steps", steps)
		assert.Greater(t, y.high, 4.0, "%d steps", steps)
	}
	falling := yRange(sampled("", 0, 0.99999, 101, func(x float64) float64 { return -mm1(x) }))
	assert.Greater(t, falling.low, -25.0)
}

func TestACurveWithoutAPoleIsShownWhole(t *testing.T) {
	assert.Equal(t, interval{0, 10}, yRange(sampled("", 0.1, 0.9, 9, mm1)))
	tail := sampled("", 0, 100, 101, func(x float64) float64 { return math.Exp(-x) })
	tail.Bounded = true
	assert.Equal(t, interval{0, 1}, yRange(tail))
}

func TestGapsSplitACurve(t *testing.T) {
	points := []Point{{1, 1}, {2, 2}, {3, math.NaN()}, {4, 4}, {5, math.Inf(1)}, {6, 0}, {7, 7}}
	assert.Equal(t, [][]Point{points[:2], points[3:4], points[5:]}, Figure{}.runs(points))
	assert.Equal(t, [][]Point{points[:2], points[3:4], points[6:]}, Figure{Y: Axis{Log: true}}.runs(points))
}

func TestTicks(t *testing.T) {
	labels := func(ticks []gonum.Tick) (texts []string) {
		for _, tick := range ticks {
			if !tick.IsMinor() {
				texts = append(texts, tick.Label)
			}
		}
		return texts
	}
	assert.Equal(t, []string{"0.1", "0.2", "0.3", "0.4", "0.5", "0.6", "0.7"}, labels(linearTicks(interval{0.1, 0.7}, false)))
	assert.Equal(t, []string{"1", "2", "3"}, labels(linearTicks(interval{1, 3}, true)))
	assert.Equal(t, []string{"1e-6", "1e-5", "1e-4", "1e-3"}, labels(logTicks(interval{1e-6, 1e-3})))
	assert.Equal(t, []string{"2", "5", "10", "20"}, labels(logTicks(interval{1.5, 30})))
}

func TestCurvesDifferInGrey(t *testing.T) {
	figure, looks := Figure{Curves: make([]Curve, MaxCurves)}, map[string]bool{}
	for i, curve := range figure.Curves {
		s := figure.newStroke(curve, i)
		looks[fmt.Sprintf("%v %T", s.line.Dashes, s.mark.Shape)] = true
	}
	assert.Len(t, looks, MaxCurves)
}

func TestLabelsStayTextInSVG(t *testing.T) {
	const name = `</text><script>alert("&")</script>`
	figure := Figure{X: Axis{Label: "a\x1b\nb"}, Curves: []Curve{sampled(name, 0, 1, 5, mm1), sampled("λ", 0, 1, 5, math.Exp)}}
	data, err := figure.Render(SVG)
	require.NoError(t, err)
	var texts []string
	for decoder := xml.NewDecoder(bytes.NewReader(data)); ; {
		token, err := decoder.Token()
		if err == io.EOF {
			break
		}
		require.NoError(t, err)
		if text, ok := token.(xml.CharData); ok {
			texts = append(texts, string(text))
		}
	}
	assert.Subset(t, texts, []string{name, "λ", "a\ufffd b"})
	assert.NotContains(t, string(data), "<script")
}

func TestFormats(t *testing.T) {
	figure := Figure{Curves: []Curve{sampled("", 0, 1.2, 100_000, mm1)}}
	for _, name := range []string{"a.svg", "a.PNG", "a.b.pdf"} {
		format, known := FormatOf(name)
		require.True(t, known)
		data, err := figure.Render(format)
		require.NoError(t, err)
		assert.Less(t, len(data), 400_000)
		switch format {
		case PNG:
			_, err = png.Decode(bytes.NewReader(data))
			assert.NoError(t, err)
		case PDF:
			assert.True(t, bytes.HasPrefix(data, []byte("%PDF")))
		}
	}
	_, known := FormatOf("a.gif")
	assert.False(t, known)
}

func TestOddRanges(t *testing.T) {
	for _, points := range [][]Point{{{1, 0}}, {{1, 5}, {2, 5}}, {{1e-300, 1e-300}, {1e300, 1e300}}, {{1, 1}, {1 + 1e-15, 1 + 1e-15}}} {
		for _, log := range []bool{false, true} {
			data, err := Figure{X: Axis{Log: log}, Y: Axis{Log: log}, Curves: []Curve{{Points: points}}}.Render(SVG)
			if log && points[0].Y == 0 {
				assert.ErrorContains(t, err, "nothing to plot")
				continue
			}
			require.NoError(t, err)
			assert.NotContains(t, string(data), "NaN")
		}
	}
}

func TestGreekLettersHaveOutlinesForPDF(t *testing.T) {
	face := font.DefaultCache.Lookup(gonum.DefaultFont, 10)
	path := outline(face, vg.Point{X: 100, Y: 50}, 'λ')
	require.NotEmpty(t, path)
	assert.NotEqual(t, outline(face, vg.Point{X: 100, Y: 50}, 'μ'), path)
	for _, part := range path {
		assert.InDelta(t, 103, float64(part.Pos.X), 3.5)
		assert.InDelta(t, 54, float64(part.Pos.Y), 4.5)
	}
}
