package soap

import (
	"math"
	"sort"
)

// A track is a kernel's rate as a function of the part of a level that follows a
// prefix. It is tabulated on demand, so that the integral over a job's falling
// rank costs a look-up, and not a quadrature for each size.
type track struct {
	*pass
	prefix []form
	edges  []num // from -inf to inf
	cells  map[int]*cell
	sums   map[[2]int][]num

	typical []num
	scale   float64
}

// A cell lies between two critical values. The rate is constant in it, or else
// fitted by panels within each band of magnitude.
type cell struct {
	constant []num
	bands    map[int][]*panel
}

func (p *pass) track(prefix []form) *track {
	key := level{prefix, 0}.key()
	if p.tracks[key] == nil {
		edges := append([]num{infinity().neg()}, p.criticals(prefix, true)...)
		p.tracks[key] = &track{pass: p, prefix: prefix, edges: append(edges, infinity()), cells: map[int]*cell{}, sums: map[[2]int][]num{}}
	}
	return p.tracks[key]
}

// find returns the cell that holds the values just above w.
func (t *track) find(w num) int {
	return sort.Search(len(t.edges)-2, func(i int) bool { return t.edges[i+1].compare(w) > 0 })
}

func (t *track) level(w num) level { return levelAt(t.prefix, constant(w), -1) }

func (t *track) cell(i int) *cell {
	if t.cells[i] == nil {
		c := &cell{}
		if work := t.newWork(t.level(between(t.edges[i], t.edges[i+1]))); work.varied {
			t.approximate()
			c.bands = map[int][]*panel{}
		} else {
			c.constant = t.kernel.rate(work, true)
		}
		t.cells[i] = c
	}
	return t.cells[i]
}

// In units of the least typical rank, band 0 is [0, 16), band 1 is [16, 256),
// band -1 is [-16, 0), and so on.
func (t *track) bandOf(w float64) int {
	_, exponent := math.Frexp(w / t.unit())
	band := max(0, exponent-1) / 4
	if w < 0 {
		return -1 - band
	}
	return band
}

func (t *track) bandStart(band int) float64 {
	if band == 0 {
		return 0
	}
	return math.Copysign(math.Ldexp(t.unit(), 4*max(band, -band)), float64(band))
}

// unit returns a power of 2.
func (t *track) unit() float64 {
	if t.scale == 0 {
		t.typical, t.scale = t.typicalRanks(t.prefix), math.Inf(1)
		for _, w := range t.typical {
			if w.sign() != 0 {
				t.scale = min(t.scale, math.Ldexp(1, math.Ilogb(w.v)))
			}
		}
		if math.IsInf(t.scale, 0) {
			t.scale = 1
		}
	}
	return t.scale
}

func (t *track) panels(i, band int) []*panel {
	c := t.cell(i)
	panels, ok := c.bands[band]
	if lo, hi := max(t.edges[i].v, t.bandStart(band)), min(t.edges[i+1].v, t.bandStart(band+1)); !ok && lo < hi {
		fit := fitting{tolerance: 1e-12, floors: t.kernel.rateFloors(1e-2 * (hi - lo))}
		fit.f = func(w float64) []num { return t.kernel.rate(t.cachedNewWork(t.level(num{v: w})), true) }
		fit.keep = func(p *panel, _ bool) { panels = append(panels, p) }
		for _, w := range strictlyBetween(t.typical, measured(lo), measured(hi)) {
			if w.v-lo < (hi-lo)/100 || hi-w.v < (hi-lo)/100 { // so near an end that it might be missed
				fit.cover(lo, w.v)
				lo = w.v
			}
		}
		fit.cover(lo, hi)
		c.bands[band] = panels
	}
	return panels
}

// at returns the rate at a value that ties with no positive share of the jobs.
func (t *track) at(w num) []num { return t.inCell(t.find(num{v: w.v}), w) }

// inCell is at for a value that only rounding can have taken out of a cell.
func (t *track) inCell(i int, w num) []num {
	if c := t.cell(i); c.constant != nil {
		return c.constant
	}
	var panels []*panel
	if w.v = max(t.edges[i].v, min(w.v, math.Nextafter(t.edges[i+1].v, math.Inf(-1)))); !w.infinite() {
		panels = t.panels(i, t.bandOf(w.v))
	}
	if len(panels) == 0 {
		return t.kernel.rate(t.newWork(t.level(w)), true)
	}
	t.spend(5)
	return panels[sort.Search(len(panels)-1, func(j int) bool { return panels[j].hi > w.v })].value(w.v)
}

// integral returns the integral of the rate from lo to hi, which are finite.
func (t *track) integral(lo, hi num) []num {
	sum := make([]num, t.kernel.width())
	first, last := t.find(lo), t.find(hi)
	t.addPart(sum, first, lo, least(hi, t.edges[first+1]))
	if last > first {
		eachBlock(0, len(t.edges), first+1, last, func(i, j int) { addScaled(sum, whole(1), t.block(i, j)) })
		t.addPart(sum, last, t.edges[last], hi)
	}
	return sum
}

// block returns the integral over the cells first..last-1.
func (t *track) block(first, last int) []num {
	sum := t.sums[[2]int{first, last}]
	if sum != nil {
		return sum
	}
	sum = make([]num, t.kernel.width())
	if mid := (first + last) / 2; mid == first {
		t.addPart(sum, first, t.edges[first], t.edges[last])
	} else {
		addScaled(sum, whole(1), t.block(first, mid))
		addScaled(sum, whole(1), t.block(mid, last))
	}
	t.sums[[2]int{first, last}] = sum
	return sum
}

func (t *track) addPart(sum []num, i int, lo, hi num) {
	if lo.compare(hi) >= 0 {
		return
	}
	if c := t.cell(i); c.constant != nil {
		addScaled(sum, hi.sub(lo), c.constant)
		return
	}
	for band := t.bandOf(lo.v); band <= t.bandOf(hi.v); band++ {
		if t.bandStart(band) >= hi.v || t.bandStart(band+1) <= lo.v {
			continue
		}
		for _, p := range t.panels(i, band) {
			p.addIntegral(sum, lo.v, hi.v)
			t.spend(1)
		}
	}
	if doubt := lo.err + hi.err; doubt > 16*eps*(hi.v-lo.v) {
		for k := range sum {
			sum[k] = sum[k].within(doubt * math.Abs(sum[k].v) / (hi.v - lo.v))
		}
	}
}
