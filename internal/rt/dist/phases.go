package dist

import (
	"math"
	"slices"
)

// maxPhases is the most phases in a phase-type form.
const maxPhases = 1000

// Phases is a distribution as the time until a Markov chain leaves its phases.
type Phases struct {
	// Initial[i] is the probability of starting in phase i.
	// What they lack to sum to 1 is an atom at 0.
	Initial []float64
	// Generator[i][j] is the rate of moving from phase i to j.
	// The diagonal is minus the whole rate out of the phase.
	Generator [][]float64
	// Exit[i] is the rate of ending from phase i.
	Exit []float64
}

func newPhases(n int) Phases {
	p := Phases{Initial: make([]float64, n), Generator: make([][]float64, n), Exit: make([]float64, n)}
	for i := range p.Generator {
		p.Generator[i] = make([]float64, n)
	}
	return p
}

// PhasesOf returns the phase-type form of d, which the caller may change. It
// reports false if d has none, or needs more than 1,000 phases.
func PhasesOf(d Distribution) (Phases, bool) {
	switch own := d.(type) {
	case *phaseType:
		return sideBySide([]Phases{own.phases}), true
	case *gammaLaw:
		return stagePhases(own)
	case *constant:
		return Phases{}, own.value == 0
	}
	form := FormOf(d)
	if p, ok := sharedStagePhases(form); ok {
		return p, true
	}
	parts, count := make([]Phases, len(form.Parts)), 0
	for i, part := range form.Parts {
		var ok bool
		parts[i], ok = PhasesOf(part)
		if count += len(parts[i].Exit); !ok || count > maxPhases {
			return Phases{}, false
		}
	}
	switch form.Kind {
	case Summed:
		return inSeries(parts), true
	case Scaled:
		for _, rates := range append(parts[0].Generator, parts[0].Exit) {
			multiply(rates, 1/form.Factor)
		}
		return parts[0], true
	case Mixed:
		for i, p := range parts {
			multiply(p.Initial, form.Weights[i])
		}
		return sideBySide(parts), true
	case Excessive:
		return parts[0].stationary(), true
	}
	return Phases{}, false
}

func multiply(list []float64, factor float64) {
	for i := range list {
		list[i] *= factor
	}
}

func stagePhases(g *gammaLaw) (Phases, bool) {
	if g.shape > maxPhases || g.shape != math.Floor(g.shape) {
		return Phases{}, false
	}
	p := newPhases(int(g.shape))
	for i, row := range p.Generator {
		if row[i] = -g.rate; i+1 < len(row) {
			row[i+1] = g.rate
		}
	}
	p.Initial[0], p.Exit[len(p.Exit)-1] = 1, g.rate
	return p, true
}

// sharedStagePhases gives a mixture of Erlangs of one rate, as Fit makes, the
// phases of the longest alone. The others start part of the way through.
func sharedStagePhases(form Form) (Phases, bool) {
	if form.Kind != Mixed {
		return Phases{}, false
	}
	var longest *gammaLaw
	for _, part := range form.Parts {
		g, ok := part.(*gammaLaw)
		if !ok || g.shape != math.Floor(g.shape) || longest != nil && g.rate != longest.rate {
			return Phases{}, false
		}
		if longest == nil || g.shape > longest.shape {
			longest = g
		}
	}
	p, ok := stagePhases(longest)
	if ok {
		p.Initial[0] = 0
		for i, part := range form.Parts {
			p.Initial[int(longest.shape-part.(*gammaLaw).shape)] += form.Weights[i]
		}
	}
	return p, ok
}

// sideBySide returns a chain that holds a copy of each of the parts.
func sideBySide(parts []Phases) Phases {
	count := 0
	for _, part := range parts {
		count += len(part.Exit)
	}
	p, at := newPhases(count), 0
	for _, part := range parts {
		copy(p.Initial[at:], part.Initial)
		copy(p.Exit[at:], part.Exit)
		for i, row := range part.Generator {
			copy(p.Generator[at+i][at:], row)
		}
		at += len(part.Exit)
	}
	return p
}

// inSeries returns a chain that passes through the parts in turn.
func inSeries(parts []Phases) Phases {
	p := sideBySide(parts)
	// Working backwards, Initial[end:] starts the later parts, and skipped is
	// the probability that they all take no time.
	end, skipped := len(p.Exit), 1.0
	for _, part := range slices.Backward(parts) {
		start := end - len(part.Exit)
		for i := start; i < end; i++ {
			copy(p.Generator[i][end:], p.Initial[end:])
			multiply(p.Generator[i][end:], p.Exit[i])
			p.Exit[i] *= skipped
		}
		zero := part.atomAtZero()
		multiply(p.Initial[end:], zero)
		end, skipped = start, skipped*zero
	}
	return p
}

// atomAtZero returns what Initial lacks to sum to 1, beyond rounding.
func (p Phases) atomAtZero() float64 {
	if lack := 1 - total(p.Initial); lack > 8*unitRoundoff {
		return lack
	}
	return 0
}

// stationary returns p started in each phase in proportion to the mean time spent there.
func (p Phases) stationary() Phases {
	if len(p.Exit) == 0 {
		return p
	}
	column, r := (&phaseType{phases: p}).newResolvent(nil)
	r.factor(0)
	spent := make([]float64, len(p.Exit))
	for j := range spent {
		clear(column)
		column[j] = 1
		r.solve(column)
		for i, prob := range p.Initial {
			spent[j] += prob * real(column[i])
		}
	}
	multiply(spent, 1/total(spent))
	p.Initial = spent
	return p
}

// spread returns the phases that can be reached from those with a positive seed.
func spread(seeds []float64, rate func(from, to int) float64) []bool {
	reached := make([]bool, len(seeds))
	var visit func(i int)
	visit = func(i int) {
		reached[i] = true
		for j := range reached {
			if !reached[j] && rate(i, j) > 0 {
				visit(j)
			}
		}
	}
	for i, seed := range seeds {
		if seed > 0 && !reached[i] {
			visit(i)
		}
	}
	return reached
}

// trap returns a phase from which the chain never ends, or -1.
func (p Phases) trap() int {
	return slices.Index(spread(p.Exit, func(to, from int) float64 { return p.Generator[from][to] }), false)
}

// reachable returns p without the phases that it never enters.
func (p Phases) reachable() Phases {
	var kept []int
	for i, reached := range spread(p.Initial, func(from, to int) float64 { return p.Generator[from][to] }) {
		if reached {
			kept = append(kept, i)
		}
	}
	q := newPhases(len(kept))
	for i, from := range kept {
		q.Initial[i], q.Exit[i] = p.Initial[from], p.Exit[from]
		for j, to := range kept {
			q.Generator[i][j] = p.Generator[from][to]
		}
	}
	return q
}
