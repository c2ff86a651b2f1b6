package shared

import (
	"slices"

	"gonum.org/v1/gonum/mat"
)

// A space numbers the ways to spread some jobs over the phases.
type space struct {
	counts [][]int // by state, the jobs in each phase
	// with gives, for a state of the space of one job fewer and a phase, the
	// state here that has one more job in that phase.
	with [][]int
}

// newSpaces returns the spaces of 0..most jobs.
func newSpaces(phases, most int) []space {
	spaces := []space{{counts: [][]int{make([]int, phases)}}}
	for range most {
		spaces = append(spaces, grownSpace(spaces[len(spaces)-1]))
	}
	return spaces
}

// grownSpace adds one job to every state. A state is new when the job joins the
// last occupied phase or a later one; any other is reached by the same two jobs
// in the other order.
func grownSpace(fewer space) space {
	s := space{with: make([][]int, len(fewer.counts))}
	for from, counts := range fewer.counts {
		s.with[from] = make([]int, len(counts))
		for phase := lastOccupied(counts); phase < len(counts); phase++ {
			s.with[from][phase] = len(s.counts)
			grown := slices.Clone(counts)
			grown[phase]++
			s.counts = append(s.counts, grown)
		}
	}
	for _, with := range fewer.with {
		for late, from := range with {
			if lastOccupied(fewer.counts[from]) != late {
				continue
			}
			for early := range late {
				s.with[from][early] = s.with[with[early]][late]
			}
		}
	}
	return s
}

func lastOccupied(counts []int) int {
	last := len(counts) - 1
	for last > 0 && counts[last] == 0 {
		last--
	}
	return last
}

// A chain gives the blocks of a generator, level by level. The plain chain
// counts all jobs by phase. The tagged chain follows one job of the pool until it
// leaves: its states are that job's phase and the counts of the others. They are
// ordered by that phase first, so a size whose phases form no cycle gives
// matrices with blocks of zeros.
type chain struct {
	*system
	spaces []space
	tagged bool
}

// lowest returns the lowest level.
func (c chain) lowest() int {
	if c.tagged {
		return 1
	}
	return 0
}

// copies returns how many states share one set of counts.
func (c chain) copies() int {
	if c.tagged {
		return len(c.size.Initial)
	}
	return 1
}

func (c chain) counted(level int) space { return c.spaces[level-c.lowest()] }

func (c chain) states(level int) int { return c.copies() * len(c.counted(level).counts) }

// add adds a rate between two sets of counts, whatever the tagged job's phase.
func (c chain) add(block *mat.Dense, from, to int, rate float64) {
	rows, columns := block.Dims()
	for tag, copies := 0, c.copies(); tag < copies; tag++ {
		block.RawRowView(tag*rows/copies + from)[tag*columns/copies+to] += rate
	}
}

// entry returns the chances of each state of a level, when a job joins the pool
// in a state of the level below.
func (c chain) entry(level int) *mat.Dense {
	block := mat.NewDense(c.states(level-1), c.states(level), nil)
	for from, with := range c.counted(level).with {
		for phase, to := range with {
			c.add(block, from, to, c.size.Initial[phase])
		}
	}
	return block
}

// departures returns the rates at which a counted job leaves the pool of a level.
func (c chain) departures(level int) *mat.Dense {
	s := c.counted(level)
	block := mat.NewDense(c.states(level), c.states(level-1), nil)
	for to, with := range s.with {
		for phase, from := range with {
			c.add(block, from, to, float64(s.counts[from][phase])*c.size.Exit[phase]*c.pace[level])
		}
	}
	return block
}

// replacements returns the rates at which a counted job leaves a full pool, and
// one that waits takes its place.
func (c chain) replacements() *mat.Dense {
	if c.limit == c.lowest() {
		return mat.NewDense(c.copies(), c.copies(), nil)
	}
	return matrixProduct(c.departures(c.limit), c.entry(c.limit))
}

// moves returns the rates at which jobs change phase. Its diagonal means nothing.
func (c chain) moves(level int) *mat.Dense {
	s, pace := c.counted(level), c.pace[level]
	block := mat.NewDense(c.states(level), c.states(level), nil)
	for i, rates := range c.size.Generator {
		for j, rate := range rates {
			if i == j || rate == 0 {
				continue
			}
			for _, with := range s.with {
				c.add(block, with[i], with[j], float64(s.counts[with[i]][i])*rate*pace)
			}
			for others, n := 0, len(s.counts); c.tagged && others < n; others++ {
				block.RawRowView(i*n + others)[j*n+others] += rate * pace
			}
		}
	}
	return block
}

// ending returns the rate at which the tagged job leaves, by state.
func (c chain) ending(level int) []float64 {
	rates := make([]float64, c.states(level))
	if c.tagged {
		for state := range rates {
			rates[state] = c.size.Exit[state/len(c.counted(level).counts)] * c.pace[level]
		}
	}
	return rates
}

// tagAny turns weights of the plain chain's states at a level into weights of
// the tagged chain's, by tagging each job of the pool in turn.
func (c chain) tagAny(level int, weights []float64) []float64 {
	s := c.spaces[level]
	tagged := make([]float64, c.states(level))
	for others, with := range s.with {
		for phase, state := range with {
			tagged[phase*len(s.with)+others] = weights[state] * float64(s.counts[state][phase])
		}
	}
	return tagged
}

// tagNew returns the chances of the tagged chain's states with the pool full,
// when the tagged job joins a pool that has one place free.
func (c chain) tagNew() *mat.Dense {
	others := len(c.counted(c.limit).counts)
	block := mat.NewDense(others, c.states(c.limit), nil)
	for state := range others {
		for phase, chance := range c.size.Initial {
			block.Set(state, phase*others+state, chance)
		}
	}
	return block
}
