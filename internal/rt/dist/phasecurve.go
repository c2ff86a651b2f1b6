package dist

import (
	"math"
	"slices"
	"sync"
)

// A phaseCurve gives the density of a phase-type distribution from the state of
// its chain at time x. The end counts as one more state, so that probabilities
// are only ever added and multiplied, and small ones keep their digits.
type phaseCurve struct {
	phaseType
	tick float64 // a time in which the fastest phase makes half a move, on average

	mutex sync.Mutex
	leaps [][][]float64 // leaps[j] holds the transition probabilities over 2^j ticks
}

// newPhaseCurve returns the curve of p given that it is not 0.
func newPhaseCurve(p Phases) *phaseCurve {
	p.Initial = slices.Clone(p.Initial)
	multiply(p.Initial, 1/total(p.Initial))
	c := &phaseCurve{phaseType: *newPhaseType(p.reachable()).(*phaseType), tick: math.Inf(1)}
	for i, row := range c.phases.Generator {
		c.tick = min(c.tick, math.Ldexp(1, math.Ilogb(-0.5/row[i])))
	}
	return c
}

// creep returns the state after a time t <= tick, by uniformization.
func (c *phaseCurve) creep(state []float64, t float64) []float64 {
	n := len(c.phases.Exit)
	sum, term, next := slices.Clone(state), slices.Clone(state), make([]float64, n+1)
	for jumps, changed := 1.0, true; changed; jumps++ {
		clear(next)
		next[n] = term[n] / c.tick
		for i, row := range c.phases.Generator {
			if term[i] == 0 {
				continue
			}
			for j, rate := range row {
				if j == i {
					rate += 1 / c.tick
				}
				next[j] += term[i] * rate
			}
			next[n] += term[i] * c.phases.Exit[i]
		}
		changed = false
		for i := range term {
			term[i] = next[i] * t / jumps
			sum[i] += term[i]
			changed = changed || term[i] > negligible*sum[i]
		}
	}
	multiply(sum, math.Exp(-t/c.tick))
	return sum
}

func afterLeap(state []float64, leap [][]float64) []float64 {
	next := make([]float64, len(state))
	for i, prob := range state {
		for j := 0; j < len(next) && prob != 0; j++ {
			next[j] += prob * leap[i][j]
		}
	}
	return next
}

// leap returns the transition probabilities over 2^j ticks.
func (c *phaseCurve) leap(j int) [][]float64 {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for known := len(c.leaps); known <= j; known++ {
		rows := make([][]float64, len(c.phases.Exit)+1)
		for i := range rows {
			if known == 0 {
				rows[i] = make([]float64, len(rows))
				rows[i][i] = 1
				rows[i] = c.creep(rows[i], c.tick)
			} else {
				rows[i] = afterLeap(c.leaps[known-1][i], c.leaps[known-1])
			}
			// Squaring doubles any error in the sum of a row, so that is put right.
			multiply(rows[i], 1/total(rows[i]))
		}
		c.leaps = append(c.leaps, rows)
	}
	return c.leaps[j]
}

// stateAt returns the probability of each phase at time x, and last that of the end.
func (c *phaseCurve) stateAt(x float64) []float64 {
	n := len(c.phases.Exit)
	state := make([]float64, n+1)
	if x*c.decayRate() > 800+10*float64(n) {
		state[n] = 1
		return state
	}
	copy(state, c.phases.Initial)
	for x >= c.tick {
		j := math.Ilogb(x / c.tick)
		state = afterLeap(state, c.leap(j))
		x -= math.Ldexp(c.tick, j)
	}
	return c.creep(state, x)
}

func (c *phaseCurve) landmarks() []float64 {
	return sortedSet(landmarksAround(c.raw[0], math.Sqrt(c.variance)), []float64{c.tick, 1 / c.decayRate()})
}

func (c *phaseCurve) density(x float64) float64 {
	state, density := c.stateAt(x), 0.0
	for i, exit := range c.phases.Exit {
		density += state[i] * exit
	}
	return density
}

// above returns E[X^k; X > x], from the moments of the time left.
func (c *phaseCurve) above(k int, x float64) float64 {
	left := c.phaseType
	left.phases.Initial = c.stateAt(x)[:len(c.phases.Exit)]
	tail := total(left.phases.Initial)
	if k == 0 || tail == 0 {
		return tail
	}
	return real(binomialSum(k, func(j int) complex128 { return times(alternating(j)*raised(x, k-j), left.Derivative(j, 0)) }))
}

func (c *phaseCurve) partial(k int, low, high float64) float64 {
	if k == 0 && low == 0 {
		return c.stateAt(high)[len(c.phases.Exit)]
	}
	whole := c.above(k, low)
	if part := whole - c.above(k, high); part >= whole/1000 {
		return part
	}
	return partialByQuadrature(c, k, low, high)
}
