package soap

import (
	"math"
	"slices"
	"sort"

	"github.com/lst-compiler/lstc/internal/rt/dist"
)

// A sizeLaw is a distribution of sizes, arranged for integrals over any range.
// Its density is tabulated only if a rank cuts through it.
type sizeLaw struct {
	Sizes
	solver   *solver
	shape    *dist.Shape
	shapeErr error

	values, probs []num // of the atoms, in order
	continuous    bool
	low, high     num
	scale         float64
	breaks        []float64

	atomTree momentTree
	density  *densityTable
	known    map[sliceKey][]num
}

func newSizeLaw(s *solver, sizes Sizes) *sizeLaw {
	z := &sizeLaw{Sizes: sizes, solver: s, continuous: true, high: infinity(), scale: sizes.Law.Moment(1)}
	if z.shape, z.shapeErr = dist.ShapeOf(sizes.Law); z.shapeErr == nil {
		low, high := z.shape.Support()
		z.low, z.high, z.breaks = measured(low), measured(high), z.shape.Breakpoints()
		z.continuous = !z.shape.Discrete()
		values, probs := z.shape.Atoms()
		for i := range values {
			z.addAtom(measured(values[i]), measured(probs[i]))
		}
	}
	if s.exact && sizes.Values != nil {
		z.useFractions()
	}
	if s.exact && len(z.values) > fewAtoms {
		s.approximate()
	}
	if !(z.scale > 0) || math.IsInf(z.scale, 0) {
		z.scale = max(z.low.v, 1)
	}
	z.atomTree = momentTree{
		count: len(z.values),
		start: func(i int) num { return z.values[i] },
		leaf:  func(i int, into []num) { into[0] = z.probs[i] },
	}
	return z
}

// addAtom takes the atoms in order.
func (z *sizeLaw) addAtom(value, prob num) {
	if last := len(z.values) - 1; last >= 0 && sameNumber(z.values[last], value) {
		z.probs[last] = z.probs[last].add(prob)
	} else if prob.sign() > 0 {
		z.values, z.probs = append(z.values, value), append(z.probs, prob)
	}
}

func (z *sizeLaw) useFractions() {
	order := make([]int, len(z.Values))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return z.Values[i].Cmp(z.Values[j]) })
	z.values, z.probs = nil, nil
	for _, i := range order {
		z.addAtom(fraction(z.Values[i]), fraction(z.Probs[i]))
	}
	z.low, z.high = z.values[0], z.values[len(z.values)-1]
}

func (z *sizeLaw) moment(k int) num {
	if k == 0 {
		return whole(1)
	}
	if z.solver.exact && z.Moment != nil {
		if r := z.Moment(k); r != nil {
			return fraction(r)
		}
	}
	m := num{v: z.Law.Moment(k)}
	z.solver.diverges = z.solver.diverges || m.infinite()
	return m.within(densityError * m.v)
}

// atomsUpTo counts the atoms that are at most x.
func (z *sizeLaw) atomsUpTo(x num) int {
	return sort.Search(len(z.values), func(i int) bool { return z.values[i].compare(x) > 0 })
}

func (z *sizeLaw) atom(x num) (int, bool) {
	i := z.atomsUpTo(x) - 1
	return i, i >= 0 && sameNumber(z.values[i], x)
}

// reach returns a finite size that no size which matters exceeds.
func (z *sizeLaw) reach() float64 {
	if !z.high.infinite() {
		return z.high.v
	}
	return z.table().top
}

// horizon returns a size above which lies only a small share of E[S^k], or else the reach.
func (z *sizeLaw) horizon(k int, share float64) float64 {
	table, enough := z.table(), share*z.Law.Moment(k)
	i := sort.Search(len(table.panels), func(i int) bool {
		rest := z.shape.Partial(k, table.panels[i].hi, math.Inf(1))
		return rest <= enough && !math.IsInf(rest, 0)
	})
	return table.panels[min(i, len(table.panels)-1)].hi
}

// A slice is the part of a law that has its density between lo and hi, and the
// atoms from first up to but not including last.
type slice struct {
	law         *sizeLaw
	lo, hi      num
	first, last int
}

// above returns the slice of the sizes in (lo, hi].
func (z *sizeLaw) above(lo, hi num) slice { return slice{z, lo, hi, z.atomsUpTo(lo), z.atomsUpTo(hi)} }

// inside returns the slice of the sizes in (lo, hi), with or without its atoms.
func (z *sizeLaw) inside(lo, hi num, withAtoms bool) slice {
	if !withAtoms {
		return slice{law: z, lo: lo, hi: hi}
	}
	s := z.above(lo, hi)
	if _, ok := z.atom(hi); ok {
		s.last = max(s.first, s.last-1)
	}
	return s
}

func (s slice) hasDensity() bool {
	return s.law.continuous && s.hi.v > s.law.low.v && s.lo.v < s.law.high.v && s.lo.v < s.hi.v
}

// entire reports whether the slice is a whole law that has a density.
func (s slice) entire() bool {
	z := s.law
	return z.continuous && s.last-s.first == len(z.values) && s.lo.compare(z.low) <= 0 && s.hi.compare(z.high) >= 0
}

func (s slice) mass() num { return s.moments(form{}, 0)[0] }

type sliceKey struct {
	lo, hi, base, slope float64
	first, last, order  int
}

// moments returns E[length^k; slice] for k from 0 to order, for a linear
// length. The caller must not change the result.
func (s slice) moments(length form, order int) []num {
	const mostKnown = 1 << 15
	z := s.law
	key := sliceKey{s.lo.v, s.hi.v, length.base.v, length.size.v, s.first, s.last, order}
	sum, ok := z.known[key]
	if z.solver.spend(3); ok && !z.solver.exact {
		return sum
	}
	sum = s.freshMoments(length, order)
	if z.known == nil || len(z.known) == mostKnown {
		z.known = map[sliceKey][]num{}
	}
	z.known[key] = sum
	return sum
}

func (s slice) freshMoments(length form, order int) []num {
	z, sum := s.law, make([]num, order+1)
	z.solver.spend(10 * (order + 1))
	if s.entire() {
		for k := range sum {
			sum[k] = z.moment(k)
		}
		mapMoments(sum, length.base, length.size)
		return sum
	}
	z.atomTree.add(sum, s.first, s.last, length)
	if s.hasDensity() {
		z.table().addMoments(sum, s.lo, s.hi, length)
	}
	return sum
}

// mapMoments turns the moments of X into those of base + slope*X.
func mapMoments(m []num, base, slope num) {
	power := whole(1)
	for k := 1; k < len(m); k++ {
		power = power.mul(slope)
		m[k] = m[k].mul(power)
	}
	for i := 1; i < len(m) && !base.isZero(); i++ {
		for k := len(m) - 1; k >= i; k-- {
			if !m[k].infinite() {
				m[k] = m[k].add(base.mul(m[k-1]))
			}
		}
	}
}

// A momentTree sums moments over any run of leaves. Each node keeps its moments
// about its own start, so that no digits are lost far out in a tail.
type momentTree struct {
	count int
	start func(i int) num
	leaf  func(i int, into []num)
	nodes map[[2]int][]num
}

// add adds the moments of a linear length over the leaves first..last-1.
func (t *momentTree) add(sum []num, first, last int, length form) {
	scratch := make([]num, len(sum))
	eachBlock(0, t.count, first, last, func(lo, hi int) {
		copy(scratch, t.node(lo, hi, len(sum)))
		mapMoments(scratch, length.of(t.start(lo)), length.size)
		addScaled(sum, whole(1), scratch)
	})
}

func (t *momentTree) node(lo, hi, width int) []num {
	if m := t.nodes[[2]int{lo, hi}]; len(m) >= width {
		return m[:width]
	}
	m := make([]num, width)
	if mid := (lo + hi) / 2; mid == lo {
		t.leaf(lo, m)
		if t.count > 1<<10 { // only atoms are so many, and they are cheap
			return m
		}
	} else {
		copy(m, t.node(mid, hi, width))
		mapMoments(m, t.start(mid).sub(t.start(lo)), whole(1))
		addScaled(m, whole(1), t.node(lo, mid, width))
	}
	if t.nodes == nil {
		t.nodes = map[[2]int][]num{}
	}
	t.nodes[[2]int{lo, hi}] = m
	return m
}

// eachBlock covers first..last-1 with a few of the ranges that halving lo..hi-1 gives.
func eachBlock(lo, hi, first, last int, visit func(lo, hi int)) {
	switch {
	case first >= last || last <= lo || hi <= first:
	case first <= lo && hi <= last:
		visit(lo, hi)
	default:
		eachBlock(lo, (lo+hi)/2, first, last, visit)
		eachBlock((lo+hi)/2, hi, first, last, visit)
	}
}
