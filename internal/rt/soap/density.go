package soap

import (
	"math"
	"slices"
	"sort"
)

// densityError is the relative error that is allowed for in a law's own values.
const densityError = 4e-15

// A densityTable covers a density with polynomials. Each is accurate beside the
// tail that lies beyond it, however small that is.
type densityTable struct {
	law    *sizeLaw
	panels []*densityPanel
	top    float64
	tree   momentTree
	beyond []num // E[S^k; S > top]
}

type densityPanel struct {
	lo, hi float64
	series series
	err    float64 // of a value of the density
	taylor []float64
}

func (z *sizeLaw) table() *densityTable {
	z.solver.approximate()
	if z.shapeErr != nil {
		fail(errShapeless, "%v", z.shapeErr)
	}
	if z.density == nil {
		z.density = newDensityTable(z)
	}
	return z.density
}

func newDensityTable(z *sizeLaw) *densityTable {
	const faintest, farthest = 1e-90, 1e40
	t := &densityTable{law: z, top: z.low.v}
	marks := z.shape.Landmarks()
	for t.top < z.high.v && (!z.high.infinite() || t.top < farthest*z.scale && z.shape.Tail(t.top) > faintest) {
		next := min(z.high.v, max(2*t.top, z.scale/2))
		if i := sort.SearchFloat64s(marks, t.top*(1+4*eps)+math.SmallestNonzeroFloat64); i < len(marks) && marks[i] < next*1.2 {
			next = min(z.high.v, marks[i])
		}
		t.cover(t.top, next)
		t.top = next
	}
	t.tree = momentTree{
		count: len(t.panels),
		start: func(i int) num { return num{v: t.panels[i].lo} },
		leaf: func(i int, into []num) {
			p := t.panels[i]
			p.addMoments(into, p.lo, p.hi, form{base: num{v: -p.lo}, size: whole(1)})
		},
	}
	total := []num{{v: z.shape.Tail(t.top)}}
	t.tree.add(total, 0, len(t.panels), form{})
	z.atomTree.add(total, 0, z.atomsUpTo(measured(t.top)), form{})
	if !(math.Abs(total[0].v-1) < 1e-8) {
		fail(errAccuracy, "the density of the size integrates to %.10g", total[0].v)
	}
	return t
}

func (t *densityTable) cover(lo, hi float64) {
	z := t.law
	fit := fitting{tolerance: 1e-13, floors: []float64{1e-3*z.shape.Tail(hi) + 1e-200}}
	fit.f = func(x float64) []num { return []num{z.densityAt(x)} }
	fit.keep = func(p *panel, resolved bool) {
		part := &p.parts[0]
		kept := &densityPanel{lo: p.lo, hi: p.hi, series: part.series, err: part.noise + part.misfit/2}
		if !resolved && p.hi-p.lo < 1e-9*max(hi, z.scale) || math.IsInf(part.series[0], 0) { // a sliver at a pole
			mass := z.shape.CDF(p.hi) - z.shape.CDF(p.lo) - z.shape.Atom(p.hi)
			kept.series, kept.err = series{mass / (p.hi - p.lo)}, 4*eps/(p.hi-p.lo)
		}
		t.panels = append(t.panels, kept)
	}
	fit.cover(lo, hi)
}

func (z *sizeLaw) densityAt(x float64) num {
	z.solver.spend(5)
	f := z.shape.Density(x)
	return num{v: f}.within(densityError * f)
}

// find returns the first panel that ends after x.
func (t *densityTable) find(x float64) int {
	return sort.Search(len(t.panels), func(i int) bool { return t.panels[i].hi > x })
}

// cut splits a range into the panels first..last-1, and parts of at most two more.
func (t *densityTable) cut(lo, hi float64, part func(p *densityPanel, lo, hi float64)) (first, last int) {
	first, last = t.find(lo), t.find(hi)
	if first < len(t.panels) && t.panels[first].lo < lo {
		part(t.panels[first], lo, min(hi, t.panels[first].hi))
		first++
	}
	if first <= last && last < len(t.panels) && t.panels[last].lo < hi {
		part(t.panels[last], t.panels[last].lo, hi)
	}
	return first, max(first, last)
}

// edges returns lo, hi and the ends of the panels between them.
func (t *densityTable) edges(lo, hi float64) []float64 {
	edges := []float64{lo}
	for _, p := range t.panels[t.find(lo):t.find(hi)] {
		edges = append(edges, p.hi)
	}
	return slices.Compact(append(edges, hi))
}

func (t *densityTable) addMoments(sum []num, lo, hi num, length form) {
	first, last := t.cut(lo.v, hi.v, func(p *densityPanel, from, to float64) {
		p.addMoments(sum, from, to, length)
	})
	t.tree.add(sum, first, last, length)
	if hi.v > t.top && t.law.high.infinite() {
		far := t.farMoments(lo.v, hi.v, len(sum))
		mapMoments(far, length.base, length.size)
		addScaled(sum, whole(1), far)
	}
	for _, end := range [2]num{lo, hi} {
		if i := t.find(end.v); end.err > 4*eps*end.v && i < len(t.panels) {
			p := t.panels[i]
			doubt, size := end.err*math.Abs(p.at(max(end.v, p.lo))), math.Abs(length.of(end).v)
			for k := range sum {
				sum[k], doubt = sum[k].within(doubt), doubt*size
			}
		}
	}
}

// farMoments returns E[S^k; lo < S < hi] for the sizes above the table.
func (t *densityTable) farMoments(lo, hi float64, count int) []num {
	partial := func(k int) num {
		m := num{v: t.law.shape.Partial(k, max(lo, t.top), hi)}
		t.law.solver.diverges = t.law.solver.diverges || m.infinite()
		return m.within(1e-13 * m.v)
	}
	if lo <= t.top && math.IsInf(hi, 0) {
		for len(t.beyond) < count {
			t.beyond = append(t.beyond, partial(len(t.beyond)))
		}
		return slices.Clone(t.beyond[:count])
	}
	moments := make([]num, count)
	for k := range moments {
		moments[k] = partial(k)
	}
	return moments
}

func (p *densityPanel) at(x float64) float64 { return p.series.at((2*x - p.lo - p.hi) / (p.hi - p.lo)) }

func (p *densityPanel) addMoments(sum []num, lo, hi float64, length form) {
	g, parts := rule(), 1+len(sum)/12
	start, half := length.of(num{v: lo}), (hi-lo)/float64(2*parts)
	slack := start.err + length.size.err*(hi-lo)
	for part := range parts {
		for j, t := range g.nodes {
			offset := half * (float64(2*part+1) + t)
			density, weight := p.at(lo+offset), half*g.weights[j]
			size := start.v + length.size.v*offset
			term, err := weight*density, weight*p.err
			for k := range sum {
				sum[k] = num{v: sum[k].v + term, err: sum[k].err + err + 2*eps*math.Abs(term)}
				term, err = term*size, err*math.Abs(size)+math.Abs(term)*slack
			}
		}
	}
}

// narrowed returns the panel for a part of p's range.
func (p *densityPanel) narrowed(lo, hi float64) *densityPanel {
	var values [nodeCount]float64
	for j, t := range rule().nodes {
		values[j] = p.at(lo + (hi-lo)*(t+1)/2)
	}
	return &densityPanel{lo: lo, hi: hi, series: seriesOf(&values), err: p.err}
}
