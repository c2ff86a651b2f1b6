package soap

import (
	"math"
	"slices"
)

// A run is a range of ages in which a function is smooth and monotone.
type run struct {
	lo, hi    num
	direction int
	grid      []float64
}

// runs cuts the ages at the law's atoms and breakpoints, and where f turns.
func (z *sizeLaw) runs(f func(age float64) num) (runs []run) {
	cuts := append([]num{{}, z.low, z.high}, z.values...)
	for _, x := range z.breaks {
		cuts = append(cuts, measured(x))
	}
	slices.SortFunc(cuts, byValue)
	cuts = slices.CompactFunc(cuts, sameNumber)
	for i, hi := range cuts[1:] {
		runs = append(runs, turns(f, run{lo: cuts[i], hi: hi, grid: z.grid(cuts[i], hi)})...)
	}
	return runs
}

// grid returns ages strictly between two cuts, several to each panel of the density.
func (z *sizeLaw) grid(lo, hi num) (grid []float64) {
	const perPanel = 8
	end := min(hi.v*(1-8*eps), z.reach()*(1-1e-13))
	edges := z.table().edges(max(lo.v*(1+8*eps), 1e-30*z.scale), end)
	for i, edge := range edges[1:] {
		for j := 0; j < perPanel && edge-edges[i] > 1e-9*edge; j++ {
			grid = append(grid, edges[i]+(edge-edges[i])*float64(j)/perPanel)
		}
	}
	return append(grid, end)
}

// turns splits a range where f turns. A change that is lost in rounding is no
// turn: a smooth function that has begun to rise goes on rising to its asymptote.
func turns(f func(float64) num, r run) (runs []run) {
	const noise = 1e-11
	value := func(age float64) num { v := f(age); return v.within(noise * v.v) }
	grid, start, best := r.grid, 0, 0
	extreme, head := value(grid[0]), []float64(nil)
	for i := 1; i < len(grid); i++ {
		v := value(grid[i])
		switch order := v.compare(extreme); {
		case order == 0:
			continue
		case order == -r.direction:
			turn := peak(f, grid[max(best-1, start)], grid[best+1], r.direction)
			next, _ := slices.BinarySearch(grid, turn)
			runs = append(runs, run{r.lo, measured(turn), r.direction, slices.Concat(head, grid[start:next], []float64{turn})})
			r.lo, start, head = measured(turn), next, []float64{turn}
			r.direction = order
		default:
			r.direction = order
		}
		extreme, best = v, i
	}
	r.grid = slices.Concat(head, grid[start:])
	return append(runs, r)
}

// peak finds a maximum, or with direction -1 a minimum, by golden sections.
func peak(f func(float64) num, lo, hi float64, direction int) float64 {
	height := func(x float64) float64 { return float64(direction) * f(x).v }
	a, b := hi-(hi-lo)/math.Phi, lo+(hi-lo)/math.Phi
	fa, fb := height(a), height(b)
	for range 40 {
		if fa > fb {
			hi, b, fb = b, a, fa
			a = hi - (hi-lo)/math.Phi
			fa = height(a)
		} else {
			lo, a, fa = a, b, fb
			b = lo + (hi-lo)/math.Phi
			fb = height(b)
		}
	}
	return (a + b) / 2
}

func (r run) piece(f func(float64) num) *piece {
	if r.direction == 0 {
		v := f(r.grid[len(r.grid)/2])
		return &piece{lo: r.lo, hi: r.hi, base: v.within(1e-13 * v.v)}
	}
	return &piece{lo: r.lo, hi: r.hi, curve: f, direction: r.direction, grid: r.grid}
}

// perCompletion returns E[min(S, b) - a; S > a] / P[a < S <= b].
func (z *sizeLaw) perCompletion(a float64, b num) num {
	from := num{v: a}
	m := z.above(from, b).freshMoments(form{base: from.neg(), size: whole(1)}, 1)
	if m[0].sign() <= 0 {
		return infinity()
	}
	if b.infinite() {
		return m[1].div(m[0])
	}
	return m[1].add(b.sub(from).mul(z.above(b, infinity()).mass())).div(m[0])
}

func (z *sizeLaw) remaining(age float64) num {
	v := z.perCompletion(age, infinity())
	if left := z.high.v - age; left < 1e-9*age || v.infinite() {
		return num{v: left / 2, err: left / 2}
	}
	return v
}

func (z *sizeLaw) remainingCurves() (pieces []*piece) {
	for _, r := range z.runs(z.remaining) {
		pieces = append(pieces, r.piece(z.remaining))
	}
	return pieces
}

func (z *sizeLaw) hazard(age float64) num {
	tail := z.shape.Tail(age)
	return z.densityAt(age).div(num{v: tail, err: tail * (densityError + 4*eps*age/(z.high.v-age))})
}

// gittinsCurves rests on this: the Gittins rank is either the reciprocal of the
// hazard rate, and then it does not fall, or else the service per completion up
// to some later age, and then it falls. Once it falls it does so for as long as
// the hazard rate does not turn.
func (z *sizeLaw) gittinsCurves() (pieces []*piece) {
	runs := z.runs(z.hazard)
	local := func(age float64) num { return whole(1).div(z.hazard(age)) }
	for i, r := range runs {
		ahead := func(age float64) num { return z.bestStop(age, runs[i:], local) }
		gain := func(age float64) num { return local(age).sub(ahead(age)).within(1e-11 * ahead(age).v) }
		falling := run{r.lo, r.hi, -1, r.grid}
		rank := func(age float64) num { return least(local(age), ahead(age)) }
		start, end := r.grid[0], r.grid[len(r.grid)-1]
		switch {
		case r.direction > 0 || gain(start).sign() > 0:
			pieces = append(pieces, falling.piece(rank))
		case r.direction == 0 || i == len(runs)-1 && r.hi.infinite():
			r.direction = -r.direction
			pieces = append(pieces, r.piece(local))
		default:
			turn := solve(func(age float64) num { return num{v: local(age).v - ahead(age).v} }, start, end).v
			if gain(end).sign() <= 0 {
				turn = end
			}
			pieces = append(pieces, splitRun(r, turn, local, rank)...)
		}
	}
	return pieces
}

// splitRun returns the pieces of a run in which a rank rises until an age and then falls.
func splitRun(r run, turn float64, rising, falling func(float64) num) []*piece {
	switch i, _ := slices.BinarySearch(r.grid, turn); {
	case turn >= r.grid[len(r.grid)-1]:
		return []*piece{run{r.lo, r.hi, 1, r.grid}.piece(rising)}
	case i == 0:
		return []*piece{run{r.lo, r.hi, -1, r.grid}.piece(falling)}
	default:
		return []*piece{
			run{r.lo, measured(turn), 1, append(r.grid[:i:i], turn)}.piece(rising),
			run{measured(turn), r.hi, -1, append([]float64{turn}, r.grid[i:]...)}.piece(falling),
		}
	}
}

// bestStop returns the least service per completion over the ages to stop at:
// the end of a run of the hazard rate, or where the rate falls to the job's index.
func (z *sizeLaw) bestStop(age float64, runs []run, local func(float64) num) num {
	best := infinity()
	if z.high.v-age < 1e-9*age && len(z.values) == 0 {
		return z.remaining(age)
	}
	for i, r := range runs {
		if r.hi.v-age > 1e-9*age || r.direction >= 0 || z.shape.Atom(r.hi.v) > 0 {
			best = least(best, z.perCompletion(age, r.hi))
		}
		if i == 0 || r.direction >= 0 {
			continue
		}
		gap := func(stop float64) num { return local(stop).sub(z.perCompletion(age, num{v: stop})) }
		if start, end := r.grid[0], r.grid[len(r.grid)-1]; gap(start).v < 0 && gap(end).v > 0 {
			best = least(best, z.perCompletion(age, num{v: solve(gap, start, end).v}))
		}
	}
	return best
}
