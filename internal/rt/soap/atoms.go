package soap

import (
	"cmp"
	"maps"
	"math"
	"math/cmplx"
	"slices"
	"sort"
)

// A job that finds no backlog, and is interrupted only by lumps of work, takes
// its size plus a sum of their lengths. These are the atoms of its response time.

// fixedLumps returns the work in a stream whose lengths have a positive
// probability, and the arrival rate of all its work.
func (s *solver) fixedLumps(work *stream, passing bool) (lumps []lump, total float64) {
	for _, l := range work.lumps {
		if total += l.rate.v; !passing || !l.crossed {
			lumps = append(lumps, l)
		}
	}
	for _, d := range work.spreads {
		total += d.rate.v * d.mass().v
		for i := d.first; i < d.last; i++ {
			lumps = append(lumps, lump{rate: d.rate.mul(d.law.probs[i]), length: d.length.of(d.law.values[i])})
		}
	}
	s.spend(len(lumps))
	return lumps, total
}

// An atomKernel describes a delay by its atoms at a list of times. Its rate is
// that of all interruptions, and then that of the busy periods of each length.
type atomKernel struct {
	*solver
	times []float64 // 0, and the least sums of lengths, in order

	lengths map[float64]bool // of the lumps that were met
	levels  int
}

// sameTime allows for the rounding in a long sum.
func sameTime(a, b float64) bool { return math.Abs(a-b) <= 1e-11*max(a, b) }

func (k *atomKernel) width() int { return len(k.times) }

func (k *atomKernel) rateFloors(length float64) []float64 {
	return slices.Repeat([]float64{max(length*k.arrivals, 1e-300)}, k.width())
}

func (k *atomKernel) floors() []float64 { return slices.Repeat([]float64{1}, k.width()) }

func (k *atomKernel) extent() (int, float64) { return 0, math.Inf(1) }

// earlier returns for each time the position of the one that is less by a length, or -1.
func (k *atomKernel) earlier(length float64) []int {
	positions, j := make([]int, len(k.times)), 0
	for i, t := range k.times {
		for k.times[j]+length < t && !sameTime(k.times[j]+length, t) {
			j++
		}
		if positions[i] = -1; j < i && sameTime(k.times[j]+length, t) {
			positions[i] = j
		}
	}
	return positions
}

// rate uses Kendall's identity: busy periods of length t start at the rate P/t,
// where P is the probability that exactly t of work arrives in a time t. Panjer's
// recursion gives P.
func (k *atomKernel) rate(later *stream, passing bool) []num {
	lumps, total := k.fixedLumps(later, passing)
	k.levels++
	var earlier [][]int
	var flows []float64
	for _, l := range lumps {
		k.lengths[l.length.v] = true
		if l.length.v < k.times[len(k.times)-1]*(1+1e-9) {
			earlier, flows = append(earlier, k.earlier(l.length.v)), append(flows, l.rate.v*l.length.v)
		}
	}
	rates, p := make([]num, k.width()), make([]float64, k.width())
	rates[0] = measured(total)
	for n := 1; n < len(rates) && total*k.times[n] < 700 && len(flows) > 0; n++ {
		t := k.times[n]
		p[0] = math.Exp(-total * t)
		for i := 1; i <= n; i++ {
			sum := 0.0
			for j, positions := range earlier {
				if from := positions[i]; from >= 0 {
					sum += flows[j] * p[from]
				}
			}
			p[i] = sum * t / k.times[i]
		}
		rates[n] = measured(p[n] / t)
		k.spend(n * len(flows) / 16)
	}
	return rates
}

func (k *atomKernel) wait(earlier *backlog, _ []num) []num { return []num{k.idle(earlier)} }

func (k *atomKernel) finish(wait, residence []num, _ num) []num {
	p := make([]num, k.width())
	p[0] = wait[0].mul(residence[0].neg().exp())
	for n := 1; n < len(p); n++ {
		t, sum := k.times[n], 0.0
		for i, j := 1, n; i <= n; i++ {
			for j > 0 && k.times[i]+k.times[j] > t*(1+1e-11) {
				j--
			}
			if sameTime(k.times[i]+k.times[j], t) {
				sum += k.times[i] * residence[i].v * p[j].v
			}
		}
		p[n] = measured(sum / t)
		k.spend(n / 8)
	}
	return p
}

// alongLine is only asked about the wait, which has no residence.
func (k *atomKernel) alongLine(wait, _, _ []num, sizes slice) []num {
	return []num{wait[0].mul(sizes.mass())}
}

// leastSums returns 0 and the least sums of the lengths, count in all.
func leastSums(lengths []float64, count int) []float64 {
	sums, next := []float64{0}, make([]int, len(lengths))
	for len(lengths) > 0 && len(sums) < count {
		sum := math.Inf(1)
		for i, length := range lengths {
			sum = min(sum, sums[next[i]]+length)
		}
		sums = append(sums, sum)
		for i, length := range lengths {
			if sameTime(sums[next[i]]+length, sum) {
				next[i]++
			}
		}
	}
	return sums
}

// An atomList holds all the atoms of a time below complete, and some above.
type atomList struct {
	values, probs []float64
	complete      float64
	unlisted      float64 // bounds any other atom
}

type atom struct{ value, prob float64 }

func (v *Variable) findAtoms(s *solver) *atomList {
	const mostTimes, mostAtoms, mostSteps = 2048, 8192, 2e8
	k := &atomKernel{solver: s, times: []float64{0}, lengths: map[float64]bool{}}
	if v.waiting {
		return &atomList{[]float64{0}, []float64{v.describe(s.newPass(k, true))[0].v}, math.Inf(1), 0}
	}
	atoms := v.atomsAt(k)
	list := &atomList{complete: math.Inf(1)}
	if len(k.lengths) > 0 {
		lengths := slices.CompactFunc(slices.Sorted(maps.Keys(k.lengths)), sameTime)
		count := min(mostTimes, mostAtoms/len(atoms), int(math.Sqrt(mostSteps/float64(len(lengths)*k.levels+len(atoms)))))
		k.times = leastSums(lengths[:min(len(lengths), max(count, 1))], count)
		atoms = v.atomsAt(k)
		list.complete = v.least(s) + k.times[len(k.times)-1]
	}
	slices.SortFunc(atoms, func(a, b atom) int { return cmp.Compare(a.value, b.value) })
	for _, a := range atoms {
		if last := len(list.values) - 1; last >= 0 && sameTime(list.values[last], a.value) {
			list.probs[last] += a.prob
		} else if a.prob > 1e-18 {
			list.values, list.probs = append(list.values, a.value), append(list.probs, a.prob)
		}
	}
	if len(k.lengths) > 0 {
		list.unlisted = v.unlistedAtom(s, list)
	}
	return list
}

func (v *Variable) atomsAt(k *atomKernel) (atoms []atom) {
	p := k.newPass(k, false)
	add := func(weight, size num, probs []num) {
		for i, prob := range probs {
			atoms = append(atoms, atom{size.v + k.times[i], weight.v * prob.v})
		}
	}
	for _, share := range v.shares(k.solver) {
		if v.given {
			add(share.weight, v.size, p.given(share.class, k.input(v.size)))
			continue
		}
		p.eachAtom(share.class, func(prob, size num, probs []num) { add(share.weight.mul(prob), size, probs) })
	}
	return atoms
}

// unlistedAtom bounds the greatest atom that is not in the list. The transform
// of those atoms is their total at 0, and its mean square over frequencies is the
// sum of their squares.
func (v *Variable) unlistedAtom(s *solver, list *atomList) float64 {
	const frequencies = 8
	missing := func(frequency float64) float64 {
		p := s.newPass(&transformKernel{solver: s, s: complex(0, frequency), atomic: true}, false)
		p.atomsOnly = true
		value, _ := joined(v.describe(p))
		for i, x := range list.values {
			value -= cmplx.Rect(list.probs[i], -frequency*x)
		}
		return cmplx.Abs(value)
	}
	total, squares := missing(0), 0.0
	for i := 0; i < frequencies && total > 1e-12; i++ {
		squares += math.Pow(missing((1e3+7919*math.Sqrt(float64(i)))/s.scale), 2)
	}
	return min(total, 2*math.Sqrt(squares/frequencies))
}

// snap returns the atom that x is but for rounding, or else x.
func (l *atomList) snap(x float64) float64 {
	if i := sort.SearchFloat64s(l.values, x*(1-1e-11)); i < len(l.values) && sameTime(l.values[i], x) {
		return l.values[i]
	}
	return x
}

// doubt bounds the atom at x, if it is not listed.
func (l *atomList) doubt(x float64) float64 {
	if x <= l.complete {
		return 0
	}
	return l.unlisted
}
