package dist

import (
	"cmp"
	"math"
	"slices"
	"sort"
	"sync"
)

// Discrete returns the distribution that is values[i] with probability probs[i].
func Discrete(values, probs []float64) Distribution {
	err := cmp.Or(needEach("value", "Discrete", values, needNonnegative), needProbabilities("value", "Discrete", len(values), probs))
	if err != nil {
		return &refused{err}
	}
	atoms, mass := newAtomSet(values, probs), total(probs)
	for i := range atoms.probs {
		atoms.probs[i] /= mass
	}
	return newDiscrete(atoms.values, func(i int) float64 { return atoms.probs[i] }, 1, func() *atomSet { return atoms })
}

// Empirical returns the distribution of one of the samples, picked at random.
// It keeps a copy of them.
func Empirical(samples []float64) Distribution {
	err := cmp.Or(needSome("sample", "Empirical", len(samples)), needEach("sample", "Empirical", samples, needNonnegative))
	if err != nil {
		return &refused{err}
	}
	own := slices.Clone(samples)
	return newDiscrete(own, func(int) float64 { return 1 }, float64(len(own)), func() *atomSet { return tally(own) })
}

// A discrete distribution puts off sorting its values: the first moments do not need it.
type discrete struct {
	firstMoments
	atoms func() *atomSet
}

func newDiscrete(values []float64, weight func(i int) float64, mass float64, atoms func() *atomSet) Distribution {
	if allEqual(values) {
		return Det(values[0])
	}
	d := &discrete{atoms: sync.OnceValue(atoms)}
	var sums [len(d.raw)]runningSum
	for i, x := range values {
		term := weight(i)
		for k := range sums {
			term *= x
			sums[k].add(term)
		}
	}
	for k := range sums {
		d.raw[k] = sums[k].value() / mass
	}
	var spread, drift runningSum // the drift makes up for the rounding of the mean
	for i, x := range values {
		offset := x - d.raw[0]
		spread.add(weight(i) * offset * offset)
		drift.add(weight(i) * offset)
	}
	if d.variance = spread.value() / mass; isFinite(d.variance) {
		d.variance -= raised(drift.value()/mass, 2)
	}
	return d
}

func (d *discrete) DecayRate() float64 { return math.Inf(1) }

func (d *discrete) Accuracy() float64 {
	if len(d.atoms().values) > leafAtoms {
		return seriesAccuracy
	}
	return closedFormAccuracy
}

func (d *discrete) Atoms() (values, probs []float64) {
	return slices.Clone(d.atoms().values), slices.Clone(d.atoms().probs)
}

func (d *discrete) Moment(k int) float64 {
	switch {
	case k == 0:
		return 1
	case k <= len(d.raw):
		return d.raw[k-1]
	}
	return d.atoms().partial(k, -1, math.Inf(1))
}

func (d *discrete) Derivative(k int, s complex128) complex128 {
	if s == 0 {
		return derivativeAtZero(d, k)
	}
	atoms := d.atoms()
	if math.IsInf(math.Exp(-real(s)*atoms.largest()), 1) {
		return diverged(k)
	}
	return atoms.sum(atomQuery{k: k, s: s, end: atoms.felt(k, real(s))})
}

func (d *discrete) Slope(points ...complex128) complex128 {
	atoms := d.atoms()
	if len(atoms.values) <= leafAtoms {
		var sum complex128
		for i, x := range atoms.values {
			sum += times(atoms.probs[i], atomSlope(x, points))
		}
		return sum
	}
	if len(points) == 2 && (points[0] == 0) != (points[1] == 0) {
		if s := points[0] + points[1]; real(s) >= 0 {
			end := atoms.felt(0, real(s))
			return (atoms.sum(atomQuery{s: s, end: end, lessOne: true}) - atoms.sum(atomQuery{start: end, end: len(atoms.values)})) / s
		}
	}
	return slopeOfDerivative(d, 0, points)
}

// An atomSet is the point masses of a distribution, which may sum to less than 1.
type atomSet struct {
	values, probs []float64 // in increasing order of value, with no probability of 0
	once          sync.Once
	root          *cell
}

func newAtomSet(values, probs []float64) *atomSet {
	order := make([]int, len(values))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(values[i], values[j]) })
	set := &atomSet{}
	for _, i := range order {
		switch last := len(set.values) - 1; {
		case probs[i] == 0:
		case last >= 0 && set.values[last] == values[i]:
			set.probs[last] += probs[i]
		default:
			set.values, set.probs = append(set.values, values[i]), append(set.probs, probs[i])
		}
	}
	return set
}

// tally sorts the samples in place, and makes an atom of each run of equal ones.
func tally(samples []float64) *atomSet {
	slices.Sort(samples)
	probs := make([]float64, 0, len(samples))
	for start, end := 0, 0; start < len(samples); start = end {
		for end < len(samples) && samples[end] == samples[start] {
			end++
		}
		probs = append(probs, float64(end-start)/float64(len(samples)))
	}
	return &atomSet{values: slices.Compact(samples), probs: probs}
}

func (a *atomSet) largest() float64 { return a.values[len(a.values)-1] }

// upTo returns the number of atoms at or below x.
func (a *atomSet) upTo(x float64) int {
	return sort.Search(len(a.values), func(i int) bool { return a.values[i] > x })
}

// partial returns the sum of p x^k over the atoms with low < x <= high.
func (a *atomSet) partial(k int, low, high float64) float64 {
	return math.Abs(real(a.sum(atomQuery{k: k, start: a.upTo(low), end: a.upTo(high)})))
}

// felt returns the number of atoms that matter to the k-th derivative where
// Re s = damping. The rest together are negligible beside the first positive one.
func (a *atomSet) felt(k int, damping float64) int {
	if damping <= 0 || len(a.values) <= leafAtoms {
		return len(a.values)
	}
	first := a.upTo(0)
	x := a.values[first]
	margin := float64(k)*math.Log(a.largest()/x) - math.Log(negligible*a.probs[first])
	return a.upTo(x + margin/damping)
}
