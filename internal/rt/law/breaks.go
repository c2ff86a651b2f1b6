package law

import (
	"math"
	"slices"
)

// breaks are the atoms of a distribution, and the jumps of its density, near the
// time of interest. They make a piecewise linear function, which is taken from
// the tail or the CDF so that what is left has a short Fourier series.
//
// For a tail the function is 0 after the last break, and for a CDF before the
// first, so that the contour's exponential weight cannot inflate it.
type breaks struct {
	side         side
	atoms, jumps []term
	masses       []float64 // the function's steps: masses[i] holds just before atoms[i]
}

func newBreaks(side side, atoms []term) breaks {
	b := breaks{side: side, atoms: atoms, masses: make([]float64, len(atoms)+1)}
	var sum accumulator
	for i := range atoms {
		next := i + 1
		if side == upper {
			i = len(atoms) - next
			next = i
		}
		sum.add(atoms[i].weight)
		b.masses[next] = sum.total()
	}
	return b
}

func massOf(atoms []term) float64 {
	var sum accumulator
	for _, a := range atoms {
		sum.add(a.weight)
	}
	return sum.total()
}

// between returns the terms with delays from low to high.
func between(row []term, low, high float64) []term {
	from, _ := slices.BinarySearchFunc(row, term{delay: low}, byDelay)
	to, found := slices.BinarySearchFunc(row, term{delay: high}, byDelay)
	if found {
		to++
	}
	return row[from:max(from, to)]
}

func (b breaks) count() int { return len(b.atoms) + len(b.jumps) }

// at returns the function's value, and the size of what was summed for it.
func (b breaks) at(t float64) (value, scale float64) {
	low, high := math.Nextafter(t*(1+sameTime), math.Inf(1)), math.Inf(1)
	if b.side == lower {
		low, high = 0, t*(1+sameTime)
	}
	var sum accumulator
	sum.add(b.masses[len(between(b.atoms, 0, t*(1+sameTime)))])
	scale = math.Abs(sum.sum)
	for _, j := range between(b.jumps, low, high) {
		sum.add(j.weight * (t - j.delay))
		scale += math.Abs(j.weight * (t - j.delay))
	}
	return sum.total(), scale
}

// subtract takes the function's transform from samples at first + i*step.
func (b breaks) subtract(samples []estimate, first, step complex128) {
	const run = 32 // rotations between fresh exponentials
	if b.count() == 0 {
		return
	}
	var sums [2][run]complex128
	highest := size(first + times(float64(len(samples)), step))
	rows := [2][]term{thinned(b.atoms, 2/highest), thinned(b.jumps, 2/highest)}
	for from := 0; from < len(samples); from += run {
		batch, s := samples[from:min(from+run, len(samples))], first+times(float64(from), step)
		var weight, scale [2]float64
		moment := 0.0
		for power, row := range rows {
			sum := sums[power][:len(batch)]
			clear(sum)
			for _, t := range row {
				length := t.weight * math.Exp(-real(s)*t.delay)
				z, rotation := times(length, turn(-imag(s)*t.delay)), turn(-imag(step)*t.delay)
				for i := range sum {
					sum[i] += z
					z *= rotation
				}
				scale[power] += math.Abs(length) * (run + size(s)*t.delay)
				if b.side == upper {
					weight[power] += t.weight
					moment += float64(power) * t.weight * t.delay
					scale[power] += math.Abs(t.weight) * (1 + float64(power)*size(s)*t.delay)
				}
			}
		}
		for i := range batch {
			inverse := reciprocal(s + times(float64(i), step))
			transform := inverse * (sums[0][i] - complex(weight[0]-moment, 0) + inverse*(sums[1][i]-complex(weight[1], 0)))
			batch[i].value -= times(b.side.sign(), transform)
			batch[i].err += 2 * epsilon * size(inverse) * (scale[0] + size(inverse)*scale[1])
		}
	}
}

// thinned returns a row with the same transform, to rounding, where |s| is at
// most 2/width. It interpolates each crowded stretch of that width on a few nodes.
func thinned(row []term, width float64) []term {
	if len(row) < 1000 {
		return row
	}
	var thin []term
	rule := gauss(finePoints)
	for len(row) > 0 {
		from := row[0].delay
		crowd := between(row, from, from+width)
		if row = row[len(crowd):]; len(crowd) <= 2*finePoints {
			thin = append(thin, crowd...)
			continue
		}
		var weights [finePoints]float64
		for _, t := range crowd {
			rule.interpolate((t.delay-from)/width, t.weight, weights[:])
		}
		for i, x := range rule.nodes {
			thin = append(thin, term{from + x*width, weights[i]})
		}
	}
	return thin
}

// An accumulator sums without losing the digits of small terms.
type accumulator struct{ sum, lost float64 }

func (a *accumulator) add(x float64) {
	sum := a.sum + x
	taken := sum - a.sum
	a.lost += (a.sum - (sum - taken)) + (x - taken)
	a.sum = sum
}

func (a *accumulator) total() float64 { return a.sum + a.lost }
