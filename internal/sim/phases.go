package sim

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// maxPhases is the most phases for which a matrix exponential gives a tail quickly.
const maxPhases = 24

// phases describe the time until a Markov chain is absorbed. Where a part is
// nil, so is what is built from it.
type phases struct {
	initial   []float64
	generator *mat.Dense
}

func exponentialPhase(rate float64) *phases {
	return &phases{[]float64{1}, mat.NewDense(1, 1, []float64{-rate})}
}

// beside returns the two chains side by side, started in each with these chances.
func (p *phases) beside(q *phases, first, second float64) *phases {
	if p == nil || q == nil || len(p.initial)+len(q.initial) > maxPhases {
		return nil
	}
	m, n := len(p.initial), len(p.initial)+len(q.initial)
	both := &phases{slices.Concat(p.initial, q.initial), mat.NewDense(n, n, nil)}
	floats.Scale(first, both.initial[:m])
	floats.Scale(second, both.initial[m:])
	both.generator.Copy(p.generator)
	both.generator.Slice(m, n, m, n).(*mat.Dense).Copy(q.generator)
	return both
}

// then returns the chain that starts q when p ends.
func (p *phases) then(q *phases) *phases {
	both := p.beside(q, 1, 0)
	if both == nil {
		return nil
	}
	for i := range p.initial {
		floats.ScaleTo(both.generator.RawRowView(i)[len(p.initial):], p.exit(i), q.initial)
	}
	return both
}

func (p *phases) scaled(factor float64) *phases {
	if p == nil {
		return nil
	}
	var generator mat.Dense
	generator.Scale(1/factor, p.generator)
	return &phases{p.initial, &generator}
}

func (p *phases) exit(i int) float64 { return max(0, -floats.Sum(p.generator.RawRowView(i))) }

func (p *phases) tail(x float64) float64 {
	var exponent, chances mat.Dense
	exponent.Scale(max(0, x), p.generator)
	chances.Exp(&exponent)
	total := 0.0
	for i, start := range p.initial {
		total += start * floats.Sum(chances.RawRowView(i))
	}
	return max(0, min(1, total))
}

func coxian(rates, onward []float64) *law {
	generator := make([][]float64, len(rates))
	for i, rate := range rates {
		generator[i] = make([]float64, len(rates))
		generator[i][i] = -rate
		if i+1 < len(rates) {
			generator[i][i+1] = rate * onward[i]
		}
	}
	initial := make([]float64, len(rates))
	initial[0] = 1
	return phaseType(initial, generator)
}

// phaseType draws by walking the chain. A move from a phase to itself stands for the end.
func phaseType(initial []float64, generator [][]float64) *law {
	p := &phases{initial, mat.NewDense(len(initial), len(initial), slices.Concat(generator...))}
	start, moves := newChooser(initial), make([]chooser, len(initial))
	for i, row := range generator {
		rates := slices.Clone(row)
		rates[i] = p.exit(i)
		moves[i] = newChooser(rates)
	}
	draw := func(random *rand.Rand) float64 {
		time := 0.0
		for phase, previous := start.pick(random), -1; phase != previous; phase, previous = moves[phase].pick(random), phase {
			time -= random.ExpFloat64() / generator[phase][phase]
		}
		return time
	}
	if len(initial) > maxPhases {
		return &law{draw: draw, tail: p.roughTail(), rough: true}
	}
	return &law{draw: draw, tail: p.tail, phases: p}
}

// roughTail returns about the chance that some one visit to a phase is longer than x.
func (p *phases) roughTail() func(float64) float64 {
	var times mat.VecDense // minus the time spent in each phase
	// The only error is a warning about digits, and few are needed.
	_ = times.SolveVec(p.generator.T(), mat.NewVecDense(len(p.initial), p.initial))
	return func(x float64) float64 {
		total := 0.0
		for i, time := range times.RawVector().Data {
			rate := p.generator.At(i, i)
			total += time * rate * math.Exp(rate*max(0, x))
		}
		return min(1, total)
	}
}
