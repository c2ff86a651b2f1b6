package dist

import (
	"math"
	"slices"
	"sync"
)

const (
	// tableAccuracy is the relative error of a densityTable.
	tableAccuracy = 1e-11
	// tableStart is where the table starts. Below it the density is a power of x.
	tableStart = 1e-100
)

// A densityTable interpolates a density that costs an integral at each point.
// Without it, the cost of the density of a sum would multiply with each part.
// It fills in only the intervals that are asked for.
type densityTable struct {
	exact   func(x float64) float64
	cuts    []float64
	patches []patch
}

// A patch is an interval of a table. It has values at the nodes of a panel, or two halves.
type patch struct {
	interval
	depth  int
	height float64 // the largest value in the interval of depth 0 that holds it

	once        sync.Once
	values      [panelDegree + 1]float64
	logarithmic bool // the values are logarithms, so that a tail keeps its digits
	halves      *[2]patch
}

func newDensityTable(exact func(float64) float64, landmarks []float64) *densityTable {
	t := &densityTable{exact: exact, cuts: cutsBetween(tableStart, landmarks[len(landmarks)-1], landmarks)}
	t.patches = make([]patch, len(t.cuts)-1)
	for i := range t.patches {
		t.patches[i].interval = interval{t.cuts[i], t.cuts[i+1]}
	}
	return t
}

func (t *densityTable) at(x float64) float64 {
	if x < tableStart {
		first := t.at(tableStart)
		if first == 0 {
			return 0
		}
		power := math.Log2(t.at(tableStart*0x1p40)/first) / 40
		if math.Abs(power) < tableAccuracy {
			return first
		}
		return first * math.Pow(x/tableStart, power)
	}
	x = min(x, t.cuts[len(t.cuts)-1])
	above, _ := slices.BinarySearch(t.cuts, x)
	p := &t.patches[max(above-1, 0)]
	for {
		p.once.Do(func() { p.fill(t.exact) })
		switch {
		case p.halves == nil:
			return p.interpolate(x)
		case x <= p.halves[0].high:
			p = &p.halves[0]
		default:
			p = &p.halves[1]
		}
	}
}

func (p *patch) fill(exact func(float64) float64) {
	rule := panelRule()
	var logs [panelDegree + 1]float64
	for i, u := range rule.nodes {
		x, _ := p.node(u)
		p.values[i] = exact(x)
		logs[i] = math.Log(p.values[i])
	}
	largest, middle := slices.Max(p.values[:]), p.middle()
	if p.depth == 0 {
		p.height = largest
	}
	tolerance := tableAccuracy/10 + p.noise()
	switch {
	case largest < 1e-200 && slices.Min(p.values[:]) < 1e-240:
		clear(p.values[:])
	case rule.roughness(&logs) <= tolerance*max(1, -math.Log(largest)/20):
		p.values, p.logarithmic = logs, true
	case p.depth >= 2 && rule.roughness(&p.values) <= tolerance*largest:
		// The density is 0 at an end, so its logarithm is not smooth.
	case p.depth >= 6 && rule.roughness(&p.values) <= tolerance*p.height:
		// It is too small here for the errors in its values to be told from detail.
	case p.depth < 40 && p.low < middle && middle < p.high:
		p.halves = &[2]patch{
			{interval: interval{p.low, middle}, depth: p.depth + 1, height: p.height},
			{interval: interval{middle, p.high}, depth: p.depth + 1, height: p.height},
		}
	}
}

// interpolate uses the barycentric formula.
func (p *patch) interpolate(x float64) float64 {
	u := (x - p.low) / (p.high - p.low)
	if p.isWide() {
		u = math.Log(x/p.low) / math.Log(p.high/p.low)
	}
	sum, mass := 0.0, 0.0
	for i, node := range &panelRule().nodes {
		weight := alternating(i) / (u - node)
		if i == 0 || i == panelDegree {
			weight /= 2
		}
		if math.Abs(u-node) < negligible {
			sum, mass = p.values[i], 1
			break
		}
		sum, mass = sum+weight*p.values[i], mass+weight
	}
	if p.logarithmic {
		return math.Exp(sum / mass)
	}
	return max(0, sum/mass)
}
