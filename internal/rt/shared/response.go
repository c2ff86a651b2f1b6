package shared

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// responseSquare returns E[T^2]. T is the wait W and then the stay B in the
// pool, and they are dependent: jobs that arrive during W keep the pool full.
//
// Let h[n] be the mean rest of the stay of a tagged job at level n. Each job of
// the pool has that ahead of it, so arrivals E[B^2] / 2 weighs h by the steady
// state. The jobs behind one that is admitted arrived during its wait, so
// arrivals^2 E[W B] weighs h by the rate of admissions and the length of the line.
func (p *steady) responseSquare() (float64, error) {
	if p.arrivals == 0 {
		return p.aloneSquare(), nil
	}
	tagged := chain{system: p.system, spaces: p.spaces, tagged: true}
	d, err := tagged.descendWaiting()
	if err != nil {
		return 0, err
	}
	line := p.newLine(tagged, d)
	weight := line.poolWeight()
	weight.add(line.admissionWeight())
	for level := p.limit; ; level-- {
		d = tagged.descend(level, d)
		weight.settled += floats.Dot(weight.pending, d.time)
		if level == 1 {
			return 2*weight.settled/p.arrivals + p.waitMoment(2), nil
		}
		weight.pending = vectorSum(rowTimes(weight.pending, d.below), tagged.tagAny(level-1, p.levels[level-1]))
	}
}

// aloneSquare returns E[T^2] for a job that has the server to itself.
func (p *steady) aloneSquare() float64 {
	tagged := chain{system: p.system, spaces: p.spaces, tagged: true}
	stay := newSojourn(tagged.moves(1), tagged.ending(1))
	return 2 * floats.Dot(p.size.Initial, stay.timesColumn(stay.timesColumn(allOnes(len(p.size.Initial)))))
}

// A stayWeight is the number settled + pending h[n], for some level n. Since
// h[n] = time + G h[n-1], it can be moved down a level at a time.
type stayWeight struct {
	settled float64
	pending []float64
}

func (w *stayWeight) add(v stayWeight) {
	w.settled += v.settled
	floats.Add(w.pending, v.pending)
}

// A line sums over the levels from the limit up, where
// h[limit+j] = (1 + G + ... + G^(j-1)) time + G^j h[limit].
type line struct {
	*steady
	tagged chain
	time   []float64
	falls  []*mat.Dense // G, G^2, G^4, ... while they matter beside the powers of R
}

func (p *steady) newLine(tagged chain, d descent) line {
	falls := []*mat.Dense{d.below}
	for k := 1; k < len(p.powers) && largestRowSum(p.powers[k])*largestRowSum(falls[k-1]) >= negligible; k++ {
		falls = append(falls, squared(falls[k-1]))
	}
	return line{p, tagged, d.time, falls}
}

// poolWeight returns the sum over j >= 0 of full() R^j C h[limit+j], where C
// tags each job of the pool in turn.
func (l line) poolWeight() stayWeight {
	states := l.states(l.limit)
	tags, unit := mat.NewDense(states, len(l.time), nil), scalarMatrix(states, 1)
	for state := range states {
		tags.SetRow(state, l.tagged.tagAny(l.limit, unit.RawRowView(state)))
	}
	tags = l.between(tags)
	return stayWeight{floats.Dot(l.further(l.full()), timesColumn(tags, l.time)), rowTimes(l.full(), tags)}
}

// admissionWeight returns the sum over j >= 0 of (j+1) full() R^(j+2) J h[limit+j] / arrivals,
// where J holds the rates at which the tagged job is admitted.
func (l line) admissionWeight() stayWeight {
	once := l.between(matrixProduct(l.departures(l.limit), l.tagged.tagNew()))
	twice := l.between(once)
	row := rowTimes(rowTimes(l.full(), l.ratio()), l.ratio())
	floats.Scale(1/l.arrivals, row)
	ahead, pending := l.further(row), rowTimes(row, twice)
	times := vectorSum(rowTimes(ahead, twice), rowTimes(rowTimes(ahead, l.geometric), once))
	return stayWeight{floats.Dot(times, l.time), pending}
}

// further returns row (R + R^2 + ...).
func (p *steady) further(row []float64) []float64 {
	return rowTimes(rowTimes(row, p.ratio()), p.geometric)
}

// between returns the sum over j >= 0 of R^j y G^j, by doubling.
func (l line) between(y *mat.Dense) *mat.Dense {
	y = mat.DenseCopyOf(y)
	for k, fall := range l.falls {
		addProduct(y, 1, matrixProduct(l.powers[k], y), fall)
	}
	return y
}
