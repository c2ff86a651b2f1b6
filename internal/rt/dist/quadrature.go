package dist

import (
	"math"
	"slices"
	"sync"
)

// tiniest is the size below which a float64 has few digits to refine.
const tiniest = 1e-305

// trapezoid integrates over the whole line a function that is analytic near it
// and falls off on both sides of a peak near 0. Halving the step of such a rule
// squares its error, so a rule that agrees to 8 digits with half its nodes has 16.
func trapezoid(step float64, mostNodes int, f func(u float64) complex128) (integral complex128, ok bool) {
	var sums [2]complex128 // over the even nodes, and the odd
	sums[0] = f(0)
	size := taxicab(sums[0])
	var reach [2]int // the nodes to the right, and to the left
	for side := range reach {
		for small := 0; small < 2; small++ {
			reach[side]++
			term := f(alternating(side) * float64(reach[side]) * step)
			sums[reach[side]&1] += term
			if size += taxicab(term); !isFinite(size) || reach[side] > mostNodes {
				return 0, false
			}
			if taxicab(term) > negligible*size {
				small = -1
			}
		}
	}
	for taxicab(sums[0]-sums[1]) > 1e-8*size+tiniest {
		if reach[0]+reach[1] > mostNodes {
			return 0, false
		}
		sums = [2]complex128{sums[0] + sums[1]}
		step, reach = step/2, [2]int{2 * reach[0], 2 * reach[1]}
		for j := 1 - reach[1]; j < reach[0]; j += 2 {
			term := f(float64(j) * step)
			sums[1] += term
			size += taxicab(term)
		}
	}
	return times(step, sums[0]+sums[1]), isFinite(size)
}

// panelDegree is the degree of the polynomial that is fitted on one panel.
const panelDegree = 32

// A chebyshevRule is the Clenshaw-Curtis rule on [0, 1]. Its nodes include both
// ends, so that a jump cannot hide between the last node and the end.
type chebyshevRule struct {
	nodes, weights [panelDegree + 1]float64
	// highest gives the last coefficients of the polynomial, which measure its error.
	highest [4][panelDegree + 1]float64
}

var sharedRule struct {
	once sync.Once
	rule chebyshevRule
}

func panelRule() *chebyshevRule {
	sharedRule.once.Do(sharedRule.rule.compute)
	return &sharedRule.rule
}

func (r *chebyshevRule) compute() {
	for i := range r.nodes {
		angle := math.Pi * float64(i) / panelDegree
		share := 2.0 / panelDegree
		if i == 0 || i == panelDegree {
			share /= 2
		}
		r.nodes[i] = raised(math.Sin(angle/2), 2)
		for n := 0; n <= panelDegree; n += 2 {
			term := share * math.Cos(float64(n)*angle) / float64(1-n*n)
			if n == 0 || n == panelDegree {
				term /= 2
			}
			r.weights[i] += term
		}
		for j := range r.highest {
			r.highest[j][i] = share * math.Cos(float64(panelDegree-j)*angle)
		}
	}
}

// roughness returns the size of the last coefficients of the polynomial through the values.
func (r *chebyshevRule) roughness(values *[panelDegree + 1]float64) float64 {
	size := 0.0
	for j := range r.highest {
		coefficient := 0.0
		for i, value := range values {
			coefficient += r.highest[j][i] * value
		}
		size += math.Abs(coefficient)
	}
	return size
}

type interval struct{ low, high float64 }

// isWide reports whether the interval is better measured in log x.
func (v interval) isWide() bool { return v.low > 0 && v.high > 4*v.low }

// noise is the share of the interval by which rounding moves its nodes.
// Halving cannot remove an error of that size.
func (v interval) noise() float64 { return 16 * unitRoundoff * v.high / (v.high - v.low) }

func (v interval) middle() float64 {
	if v.isWide() {
		return math.Sqrt(v.low) * math.Sqrt(v.high)
	}
	return v.low + (v.high-v.low)/2
}

// node returns the point a share u of the way along, and dx/du there.
// It stays just inside the ends, where a function may jump.
func (v interval) node(u float64) (x, stretch float64) {
	x, stretch = v.low+u*(v.high-v.low), v.high-v.low
	if v.isWide() {
		span := math.Log(v.high / v.low)
		x = v.low * math.Exp(u*span)
		stretch = x * span
	}
	switch {
	case x <= v.low:
		x = math.Nextafter(v.low, v.high)
	case x >= v.high:
		x = math.Nextafter(v.high, v.low)
	}
	return x, stretch
}

// A panel is an interval, with the integrals over it of f and of |f|.
type panel struct {
	interval
	value       complex128
	size, error float64
}

func newPanel(f func(float64) complex128, low, high float64) panel {
	rule, p := panelRule(), panel{interval: interval{low, high}}
	var re, im [panelDegree + 1]float64
	for i, u := range &rule.nodes {
		x, stretch := p.node(u)
		term := times(stretch, f(x))
		re[i], im[i] = real(term), imag(term)
		p.value += times(rule.weights[i], term)
		p.size += rule.weights[i] * taxicab(term)
	}
	p.error = rule.roughness(&re) + rule.roughness(&im)
	return p
}

// integrate returns the integral of f from the first of the increasing cuts to
// the last, all finite. It halves the panel of largest error until the errors
// are within a share tolerance of the integral of |f|, or has done so budget times.
func integrate(f func(float64) complex128, cuts []float64, tolerance float64, budget int) panel {
	panels := make([]panel, 0, 2*len(cuts))
	for i, high := range cuts[1:] {
		if high > cuts[i] {
			panels = append(panels, newPanel(f, cuts[i], high))
		}
	}
	for ; ; budget-- {
		whole, worst, curable := panel{}, -1, 0.0
		for i, p := range panels {
			whole.value, whole.size, whole.error = whole.value+p.value, whole.size+p.size, whole.error+p.error
			if p.error > p.noise()*p.size {
				if curable += p.error; worst < 0 || p.error > panels[worst].error {
					worst = i
				}
			}
		}
		if !(curable > tolerance*whole.size+tiniest) || budget == 0 {
			return whole
		}
		p := panels[worst]
		middle := p.middle()
		if middle <= p.low || middle >= p.high {
			return whole
		}
		panels[worst] = newPanel(f, p.low, middle)
		panels = append(panels, newPanel(f, middle, p.high))
	}
}

// The range of x in which integrals are taken.
const (
	nearestX  = 1e-290
	farthestX = 1e290
)

// cutsBetween returns cuts from low to high that include the landmarks between
// them. It approaches an end at 0 or at infinity in ever longer steps of log x.
func cutsBetween(low, high float64, landmarks []float64) []float64 {
	low, high = max(low, nearestX), min(high, farthestX)
	outside := func(x float64) bool { return x <= low || x >= high }
	cuts := slices.DeleteFunc(slices.Clone(landmarks), outside)
	cuts = sortedSet(cuts, []float64{low, high})
	if len(cuts) < 2 {
		return []float64{low, low}
	}
	var steps []float64
	for ratio := 4.0; isFinite(ratio); ratio *= ratio {
		steps = append(steps, cuts[1]/ratio, cuts[len(cuts)-2]*ratio)
	}
	return sortedSet(cuts, slices.DeleteFunc(steps, outside))
}

// integrateReal returns the integral of f from low >= 0 to high, which may be infinite.
func integrateReal(f func(float64) float64, low, high float64, landmarks []float64) float64 {
	complexF := func(x float64) complex128 { return complex(f(x), 0) }
	return real(integrate(complexF, cutsBetween(low, high, landmarks), 1e-12, 150).value)
}

// sortedSet returns the numbers of the lists in increasing order, each once.
func sortedSet(lists ...[]float64) []float64 {
	all := slices.Concat(lists...)
	slices.Sort(all)
	return slices.Compact(all)
}

// landmarksAround returns landmarks for a density on all of (0, Inf).
func landmarksAround(mean, deviation float64) []float64 {
	marks := []float64{0, math.Inf(1)}
	for _, steps := range [...]float64{-40, -10, -3, 0, 3, 10, 40} {
		if x := mean + steps*deviation; x > 0 {
			marks = append(marks, x)
		}
	}
	return sortedSet(marks)
}
