package soap

import (
	"math"
	"sync"
)

const nodeCount = 20

// A gaussRule has the Gauss-Legendre nodes and weights on [-1, 1], and the
// matrix that turns values at the nodes into Legendre coefficients.
type gaussRule struct {
	nodes, weights [nodeCount]float64
	analysis       [nodeCount][nodeCount]float64
	up, back       [nodeCount + 1]float64 // P[n+1] = up[n] t P[n] - back[n] P[n-1]
}

var gauss struct {
	once sync.Once
	gaussRule
}

func rule() *gaussRule {
	gauss.once.Do(gauss.build)
	return &gauss.gaussRule
}

func (g *gaussRule) build() {
	for n := range g.up {
		g.up[n], g.back[n] = float64(2*n+1)/float64(n+1), float64(n)/float64(n+1)
	}
	for i := range nodeCount {
		t, slope := -math.Cos(math.Pi*(float64(i)+0.75)/(nodeCount+0.5)), 0.0
		for range 6 {
			p := g.legendre(t)
			slope = nodeCount * (p[nodeCount-1] - t*p[nodeCount]) / (1 - t*t)
			t -= p[nodeCount] / slope
		}
		g.nodes[i], g.weights[i] = t, 2/((1-t*t)*slope*slope)
		p := g.legendre(t)
		for n := range nodeCount {
			g.analysis[n][i] = (float64(n) + 0.5) * g.weights[i] * p[n]
		}
	}
}

func (g *gaussRule) legendre(t float64) (p [nodeCount + 1]float64) {
	p[0], p[1] = 1, t
	for n := 1; n < nodeCount; n++ {
		p[n+1] = g.up[n]*t*p[n] - g.back[n]*p[n-1]
	}
	return p
}

// A series is a sum of Legendre polynomials.
type series [nodeCount]float64

func seriesOf(values *[nodeCount]float64) (c series) {
	g := rule()
	for n := range c {
		c[n] = (*series)(&g.analysis[n]).dot(values[:])
	}
	return c
}

func (c *series) dot(basis []float64) (sum float64) {
	for n, x := range basis[:nodeCount] {
		sum += c[n] * x
	}
	return sum
}

func (c *series) at(t float64) float64 {
	p := rule().legendre(t)
	return c.dot(p[:])
}

// A panel approximates a vector of functions by polynomials.
type panel struct {
	lo, hi float64
	parts  []panelPart
}

type panelPart struct {
	series    series
	magnitude float64 // the mean absolute value
	noise     float64 // the mean error of the samples
	misfit    float64 // the further error of a value
	meanError float64 // and that of the mean
}

func (p *panel) local(x float64) float64 { return max(-1, min(1, (2*x-p.lo-p.hi)/(p.hi-p.lo))) }

func (p *panel) value(x float64) []num {
	basis, values := rule().legendre(p.local(x)), make([]num, len(p.parts))
	for i := range p.parts {
		part := &p.parts[i]
		values[i] = num{v: part.series.dot(basis[:])}.within(part.noise + part.misfit)
	}
	return values
}

// addIntegral adds the integral over the part of [lo, hi] that is in the panel.
func (p *panel) addIntegral(sum []num, lo, hi float64) {
	lo, hi = max(lo, p.lo), min(hi, p.hi)
	if lo >= hi {
		return
	}
	entire := lo == p.lo && hi == p.hi
	weights := [nodeCount]float64{hi - lo}
	if !entire {
		a, b := rule().legendre(p.local(lo)), rule().legendre(p.local(hi))
		for n := 1; n < nodeCount; n++ {
			weights[n] = (p.hi - p.lo) * (b[n+1] - a[n+1] - b[n-1] + a[n-1]) / float64(4*n+2)
		}
	}
	for i := range p.parts {
		part := &p.parts[i]
		err := (hi - lo) * (part.noise + part.meanError)
		if !entire {
			err = (hi-lo)*(part.noise+part.misfit) + 2*eps*(p.hi-p.lo)*part.magnitude
		}
		sum[i] = sum[i].add(num{v: part.series.dot(weights[:])}.within(err))
	}
}

// A fitting covers a range with panels, which it halves until they are accurate.
type fitting struct {
	f         func(x float64) []num
	tolerance float64   // relative
	floors    []float64 // for each function, an integral that is small beside the result
	meanOnly  bool      // only integrals over whole panels are needed
	keep      func(p *panel, resolved bool)
	count     int
}

func (t *fitting) cover(lo, hi float64) { t.refine(lo, hi, 0, math.Inf(1)) }

func (t *fitting) refine(lo, hi float64, depth int, before float64) {
	const deepest, mostPanels, plateau = 60, 20_000, 1e-9
	p, excess := samplePanel(t.f, lo, hi), 0.0
	for i := range p.parts {
		part := &p.parts[i]
		err := part.misfit
		if t.meanOnly {
			err = part.meanError
		}
		if err > part.noise {
			excess = max(excess, err/(part.magnitude+t.floors[i]/(hi-lo)))
		}
	}
	// A small error that halving does not reduce is rounding in the samples.
	resolved := excess <= t.tolerance || excess < plateau && excess > before/1.5
	if t.count++; resolved || depth == deepest || t.count > mostPanels || hi-lo < 1e3*eps*math.Abs(hi) {
		t.keep(p, resolved)
		return
	}
	cut := middle(lo, hi)
	t.refine(lo, cut, depth+1, excess)
	t.refine(cut, hi, depth+1, excess)
}

// samplePanel judges a fit by its last coefficients, and by two more samples
// that would show a kink between the outermost nodes and the ends.
func samplePanel(f func(float64) []num, lo, hi float64) *panel {
	const edge, outerShare = 1 - 1e-6, 0.004
	g := rule()
	sample := func(t float64) []num { return f(lo + (hi-lo)*(t+1)/2) }
	var samples [nodeCount][]num
	for j, t := range g.nodes {
		samples[j] = sample(t)
	}
	left, right := sample(-edge), sample(edge)
	p := &panel{lo, hi, make([]panelPart, len(left))}
	for i := range p.parts {
		var values [nodeCount]float64
		part := &p.parts[i]
		for j := range values {
			values[j] = samples[j][i].v
			part.magnitude += math.Abs(values[j]) * g.weights[j] / 2
			part.noise += samples[j][i].err * g.weights[j] / 2
		}
		if math.IsInf(part.magnitude, 0) {
			*part = panelPart{series: series{math.Inf(1)}}
			continue
		}
		if math.IsNaN(part.magnitude) {
			fail(errAccuracy, "an integrand is not a number between %.6g and %.6g", lo, hi)
		}
		c := seriesOf(&values)
		tail := math.Abs(c[nodeCount-1]) + math.Abs(c[nodeCount-2])
		earlier := math.Abs(c[nodeCount-5]) + math.Abs(c[nodeCount-6])
		decay := tail / (earlier + math.SmallestNonzeroFloat64)
		miss := math.Abs(c.at(-edge)-left[i].v) + math.Abs(c.at(edge)-right[i].v) - left[i].err - right[i].err
		miss = outerShare * min(max(miss-4*tail, 0), 1e3*part.magnitude+math.Abs(left[i].v)+math.Abs(right[i].v))
		part.series, part.noise = c, part.noise+4*eps*part.magnitude
		part.misfit = tail + miss
		// Where the coefficients fall fast, the mean is far better than the fit.
		part.meanError = tail*max(1e-3, min(1, 10*decay*decay)) + miss
	}
	return p
}

// addIntegral adds the integral of f to sum.
func addIntegral(sum []num, f func(float64) []num, lo, hi float64, floors []float64) {
	if lo >= hi {
		return
	}
	t := fitting{f: f, tolerance: 1e-12, floors: floors, meanOnly: true}
	t.keep = func(p *panel, _ bool) { p.addIntegral(sum, p.lo, p.hi) }
	t.cover(lo, hi)
}
