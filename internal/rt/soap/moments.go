package soap

import "math"

// A momentKernel describes a time by its moments 0..order, and a rate by the
// cumulants 0..order that a unit of service adds.
type momentKernel struct {
	*solver
	order    int
	slowdown bool // divide by the size
	binomial [][]num
}

func newMomentKernel(s *solver, order int, slowdown bool) *momentKernel {
	k := &momentKernel{solver: s, order: order, slowdown: slowdown}
	for n := range order + 1 {
		row := make([]num, n+1)
		row[0], row[n] = whole(1), whole(1)
		for j := 1; j < n; j++ {
			row[j] = k.binomial[n-1][j-1].add(k.binomial[n-1][j])
		}
		k.binomial = append(k.binomial, row)
	}
	return k
}

func (k *momentKernel) width() int { return k.order + 1 }

func (k *momentKernel) rateFloors(length float64) []float64 {
	return k.powersOfScale(length / k.scale)
}

func (k *momentKernel) floors() []float64 {
	if k.slowdown {
		return k.powersOfScale(1e-2 * k.load / k.scale)
	}
	return k.powersOfScale(1e-2 * k.load)
}

func (k *momentKernel) powersOfScale(factor float64) []float64 {
	powers := make([]float64, k.order+1)
	for i := range powers {
		powers[i] = max(factor*math.Pow(k.scale, float64(i)), 1e-300)
	}
	return powers
}

func (k *momentKernel) extent() (int, float64) {
	if k.slowdown {
		return -1, math.Inf(1)
	}
	return k.order, math.Inf(1)
}

// powers returns the sums, weighted by arrival rate, of the powers 1..order of
// the lengths in a stream.
func (s *solver) powers(work *stream, order int) []num {
	sum := make([]num, order+1)
	for _, l := range work.lumps {
		addPowers(sum, l.rate, l.length)
	}
	s.spend(len(work.lumps))
	for i := range work.spreads {
		if d := &work.spreads[i]; d.length.linear() {
			addScaled(sum, d.rate, d.moments(d.length, order))
		} else {
			addScaled(sum, d.rate, d.curvedMoments(order))
		}
	}
	for _, c := range work.unseen {
		for n, rest := range c.beyondCutoff(order) {
			sum[n] = sum[n].within(c.rate.v * rest)
		}
	}
	return sum
}

func addPowers(sum []num, weight, length num) {
	for n := range sum {
		sum[n], weight = sum[n].add(weight), weight.mul(length)
	}
}

func (d *spread) curvedMoments(order int) []num {
	sum, z := make([]num, order+1), d.law
	for i := d.first; i < d.last; i++ {
		addPowers(sum, z.probs[i], d.length.of(z.values[i]))
		z.solver.spend(20)
	}
	if d.hasDensity() {
		floors := (&momentKernel{solver: z.solver, order: order}).powersOfScale(1e-3)
		d.integrate(sum, func(size num) []num {
			powers := make([]num, order+1)
			addPowers(powers, whole(1), d.length.of(size))
			z.solver.spend(20)
			return powers
		}, integrand{floors, order, math.Inf(1)})
	}
	return sum
}

// beyondCutoff returns E[S^n; S > cutoff] for n up to order.
func (c *class) beyondCutoff(order int) []float64 {
	for len(c.beyond) <= order {
		c.beyond = append(c.beyond, c.law.shape.Partial(len(c.beyond), c.cutoff.v*(1-4*eps), math.Inf(1)))
	}
	return c.beyond[:order+1]
}

// bellRow extends a table of the partial Bell polynomials of x by its next row
// n, but for the entry 1, which is x[n].
func (k *momentKernel) bellRow(table [][]num, x []num) []num {
	n := len(table)
	row := make([]num, n+1)
	for j := 2; j <= n; j++ {
		for i := 1; i <= n-j+1; i++ {
			row[j] = row[j].add(k.binomial[n-1][i-1].mul(x[i]).mul(table[n-i][j-1]))
		}
	}
	k.spend(n * n / 8)
	return row
}

// compose returns the derivatives of f(g) from those of f and g, where g(0) = 0.
// A nil f is the exponential, which turns cumulants into moments.
func (k *momentKernel) compose(f, g []num) []num {
	table, result := [][]num{nil}, make([]num, k.width())
	if result[0] = whole(1); f != nil {
		result[0] = f[0]
	}
	for n := 1; n <= k.order; n++ {
		row := k.bellRow(table, g)
		row[1] = g[n]
		table = append(table, row)
		for j, term := range row {
			if f != nil {
				term = term.mul(f[j])
			}
			result[n] = result[n].add(term)
		}
	}
	return result
}

// ofSum returns the moments of an independent sum.
func (k *momentKernel) ofSum(a, b []num) []num {
	sum := make([]num, k.width())
	for n := range sum {
		for j, ways := range k.binomial[n] {
			sum[n] = sum[n].add(ways.mul(a[j]).mul(b[n-j]))
		}
	}
	return sum
}

// rate solves eta(t) = t + rate * E[exp(eta(t) N) - 1] order by order.
func (k *momentKernel) rate(later *stream, _ bool) []num {
	work := k.powers(later, k.order)
	idle := whole(1).sub(work[1])
	eta, table := make([]num, k.width()), [][]num{nil}
	for n := 1; n <= k.order; n++ {
		row, sum := k.bellRow(table, eta), whole(max(0, 2-n))
		for j := 2; j <= n; j++ {
			sum = sum.add(work[j].mul(row[j]))
		}
		eta[n] = sum.div(idle)
		row[1] = eta[n]
		table = append(table, row)
	}
	return eta
}

// wait takes the moments of the backlog, which is the work in a queue with
// vacations, through the busy period.
func (k *momentKernel) wait(earlier *backlog, rate []num) []num {
	original, recycled := k.powers(&earlier.original, k.order+1), k.powers(&earlier.recycled, k.order+1)
	idle := whole(1).sub(original[1])
	backlog := make([]num, k.width())
	backlog[0] = whole(1)
	for n := 1; n <= k.order; n++ {
		sum := recycled[n+1].div(whole(n + 1))
		for j := 1; j <= n; j++ {
			sum = sum.add(original[j+1].div(whole(j + 1)).mul(k.binomial[n][j]).mul(backlog[n-j]))
		}
		backlog[n] = sum.div(idle)
	}
	return k.compose(backlog, rate)
}

func (k *momentKernel) finish(wait, residence []num, size num) []num {
	moments := k.ofSum(wait, k.compose(nil, residence))
	if !k.slowdown {
		return moments
	}
	if size.isZero() {
		if moments[1].sign() == 0 {
			fail(errNoSlowdown, "a job of size 0 takes no time")
		}
		k.diverges = true
	}
	return []num{{}, moments[1].div(size)}
}

func (k *momentKernel) alongLine(wait, start, slope []num, sizes slice) []num {
	if k.slowdown {
		return nil
	}
	beyond := sizes.moments(form{base: sizes.lo.neg(), size: whole(1)}, k.order)
	return k.ofSum(k.ofSum(wait, k.compose(nil, start)), k.compose(beyond, slope))
}

// unseenJobs bounds what the jobs above a class's cutoff add to a moment of the
// response time. None outlasts the busy period that it and the whole backlog
// start, and by Minkowski's inequality that grows at most linearly in its size.
func (k *momentKernel) unseenJobs(c *class) float64 {
	var all backlog
	for _, other := range k.classes {
		all.original.addSpread(other.rate, other.law.above(num{}, infinity()), sizeVariable())
	}
	rate := k.rate(&all.original, false)
	residence := make([]num, k.width())
	addScaled(residence, c.cutoff, rate)
	moment := k.finish(k.wait(&all, rate), residence, c.cutoff)[k.order].v
	if k.slowdown {
		return 2 * moment * c.beyondCutoff(0)[0]
	}
	return moment * math.Pow(2/c.cutoff.v, float64(k.order)) * c.beyondCutoff(k.order)[k.order]
}
