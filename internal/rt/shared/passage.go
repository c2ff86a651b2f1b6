package shared

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A descent says what happens from the states of one level until the chain
// first reaches the level below, or the tagged job leaves.
type descent struct {
	within sojourn    // the time spent at this level
	below  *mat.Dense // G: the chances of each state below; nil at the lowest level
	ends   []float64  // the chance that the tagged job leaves first
	time   []float64  // how long it all takes; only the tagged chain needs it
}

// descend returns the descent from a level below the limit or at it, given the
// descent from the next one.
func (c chain) descend(level int, above descent) descent {
	moves, ends, time := c.moves(level), above.ends, above.time
	if level < c.limit {
		entry := c.entry(level + 1)
		addProduct(moves, c.arrivals, entry, above.below)
		ends, time = timesColumn(entry, ends), timesColumn(entry, time)
	} else {
		floats.AddScaled(moves.RawMatrix().Data, c.arrivals, above.below.RawMatrix().Data)
	}
	ending, passing := c.ending(level), allOnes(len(time))
	floats.AddScaled(ending, c.arrivals, ends)
	floats.AddScaled(passing, c.arrivals, time)

	var d descent
	if level == c.lowest() {
		d.within = newSojourn(moves, ending)
	} else {
		departures := c.departures(level)
		d.within = newSojourn(moves, vectorSum(ending, rowSums(departures)))
		d.below = flushed(d.within.timesInPlace(departures))
	}
	d.ends, d.time = d.within.timesColumn(ending), time
	if c.tagged {
		d.time = d.within.timesColumn(passing)
	}
	return d
}

// descendWaiting returns the descent from any level at which jobs wait. It uses
// cyclic reduction: each round watches the chain at every second level of the
// round before, until it all but never climbs.
func (c chain) descendWaiting() (descent, error) {
	n := c.states(c.limit)
	replacements := c.replacements()
	up, down := scalarMatrix(n, c.arrivals), replacements
	inner := levelRates{c.moves(c.limit), c.ending(c.limit), allOnes(n)}
	first := levelRates{c.moves(c.limit), c.ending(c.limit), allOnes(n)}
	for range maxDoublings {
		skipped := newSojourn(mat.DenseCopyOf(inner.moves), vectorSum(inner.ending, rowSums(up), rowSums(down)))
		thenDown := flushed(skipped.times(down))
		thenEnd, thenTime := skipped.timesColumn(inner.ending), skipped.timesColumn(inner.passing)
		back := matrixProduct(up, thenDown)
		first.add(back, timesColumn(up, thenEnd), timesColumn(up, thenTime))

		within := newSojourn(mat.DenseCopyOf(first.moves), vectorSum(first.ending, rowSums(replacements)))
		climbs := timesColumn(up, skipped.timesColumn(rowSums(up)))
		if floats.Max(within.timesColumn(climbs)) < negligible {
			return descent{within, flushed(within.times(replacements)), within.timesColumn(first.ending), within.timesColumn(first.passing)}, nil
		}

		thenUp, either := flushed(skipped.times(up)), matrixSum(up, down)
		inner.add(addProduct(back, 1, down, thenUp), timesColumn(either, thenEnd), timesColumn(either, thenTime))
		up, down = matrixProduct(up, thenUp), matrixProduct(down, thenDown)
	}
	return descent{}, nearlyUnstable()
}

// levelRates holds what happens per unit of time spent at one level, visits to
// the levels that are no longer watched included.
type levelRates struct {
	moves   *mat.Dense
	ending  []float64 // the tagged job leaves
	passing []float64 // time passes
}

func (r *levelRates) add(moves *mat.Dense, ending, passing []float64) {
	r.moves.Add(r.moves, moves)
	floats.Add(r.ending, ending)
	floats.Add(r.passing, passing)
}
