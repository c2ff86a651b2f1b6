package dist

import (
	"cmp"
	"math"
	"sync"
)

// Coxian returns the distribution of the time to pass through exponential phases
// of the given rates, going on from phase i to the next with probability probs[i].
func Coxian(rates, probs []float64) Distribution {
	err := cmp.Or(needSome("rate", "Coxian", len(rates)), needFewPhases("Coxian", len(rates)),
		needEach("rate", "Coxian", rates, needPositive), needEach("probability", "Coxian", probs, needProbability))
	if err == nil && len(probs) != len(rates)-1 {
		err = invalidf("Coxian needs a probability of going on for each rate but the last, so %d, and has %d", len(rates)-1, len(probs))
	}
	if err != nil {
		return &refused{err}
	}
	p := newPhases(len(rates))
	p.Initial[0] = 1
	for i, rate := range rates {
		p.Generator[i][i], p.Exit[i] = -rate, rate
		if i < len(probs) {
			p.Generator[i][i+1], p.Exit[i] = rate*probs[i], rate*(1-probs[i])
		}
	}
	return newPhaseType(p.reachable())
}

// PhaseType returns the distribution of the time until a Markov chain leaves its
// phases. It starts in phase i with probability initial[i], and moves to phase j
// at rate generator[i][j]. What a row lacks to sum to 0 is the rate of leaving.
func PhaseType(initial []float64, generator [][]float64) Distribution {
	n := len(generator)
	if err := cmp.Or(needProbabilities("row", "PhaseType", n, initial), needFewPhases("PhaseType", n)); err != nil {
		return &refused{err}
	}
	p, mass := newPhases(n), total(initial)
	for i, row := range generator {
		exit, err := exitRate(row, i, n)
		if err != nil {
			return &refused{err}
		}
		p.Initial[i], p.Exit[i] = initial[i]/mass, exit
		copy(p.Generator[i], row)
	}
	if trap := p.trap(); trap >= 0 {
		return &refused{invalidf("the generator of PhaseType must let every phase lead to the end, and phase %d never does", trap+1)}
	}
	return newPhaseType(p.reachable())
}

func needFewPhases(family string, n int) error {
	if n > maxPhases {
		return invalidf("%s may have at most %d phases, and has %d", family, maxPhases, n)
	}
	return nil
}

// exitRate checks row i of a generator of n phases, and returns its rate of leaving.
func exitRate(row []float64, i, n int) (float64, error) {
	if len(row) != n {
		return 0, invalidf("the generator of PhaseType must be square, and row %d of %d has length %d", i+1, n, len(row))
	}
	for j, rate := range row {
		switch {
		case j == i && !(rate < 0 && isFinite(rate)):
			return 0, invalidf("the generator of PhaseType must be negative on its diagonal, and has %v in row %d", rate, i+1)
		case j != i && !(rate >= 0 && isFinite(rate)):
			return 0, invalidf("the generator of PhaseType must be 0 or more off its diagonal, and has %v in row %d, column %d", rate, i+1, j+1)
		}
	}
	exit := -total(row)
	if math.Abs(exit) <= 8*unitRoundoff*-row[i] {
		return 0, nil // the row sums to 0 but for the rounding of its rates
	}
	if exit < 0 {
		return 0, invalidf("each row of the generator of PhaseType must sum to 0 or less, and row %d sums to %.12g", i+1, -exit)
	}
	return exit, nil
}

type phaseType struct {
	firstMoments
	phases Phases
	// triangular says that the chain never moves back, so that no elimination is needed.
	triangular bool
	decayRate  func() float64
}

func newPhaseType(phases Phases) Distribution {
	p := &phaseType{phases: phases, triangular: true}
	for i, row := range phases.Generator {
		p.triangular = p.triangular && total(row[:i]) == 0
	}
	p.decayRate = sync.OnceValue(p.findDecayRate)
	return completed(p, varianceFromMoments(p))
}

func (p *phaseType) DecayRate() float64 { return p.decayRate() }
func (p *phaseType) Accuracy() float64  { return closedFormAccuracy * float64(len(p.phases.Exit)) }

func (p *phaseType) Moment(k int) float64 {
	if k == 0 {
		return 1
	}
	return math.Abs(real(p.Derivative(k, 0)))
}

func (p *phaseType) Derivative(k int, s complex128) complex128 {
	return p.resolve(k, func(int) complex128 { return s })
}

func (p *phaseType) Slope(points ...complex128) complex128 {
	return p.resolve(len(points)-1, func(j int) complex128 { return points[j] })
}

// resolve returns (-1)^k k! initial (s0 - T)^-1 ... (sk - T)^-1 exit, for the generator T.
func (p *phaseType) resolve(k int, point func(j int) complex128) complex128 {
	var room [48]complex128
	vector, r := p.newResolvent(room[:])
	for i, exit := range p.phases.Exit {
		vector[i] = complex(exit, 0)
	}
	for j := 0; j <= k; j++ {
		if s := point(j); j == 0 || s != point(j-1) {
			if real(s) < 0 && real(s) <= -p.decayRate() {
				return diverged(k)
			}
			r.factor(s)
		}
		r.solve(vector)
		for i := range vector {
			if vector[i] = times(-float64(max(j, 1)), vector[i]); !isFinite(taxicab(vector[i])) {
				return diverged(k)
			}
		}
	}
	var sum complex128
	for i, prob := range p.phases.Initial {
		sum -= times(prob, vector[i])
	}
	return sum
}

// findDecayRate bisects for the largest r at which -r - T has positive pivots.
func (p *phaseType) findDecayRate() float64 {
	low, high := 0.0, math.Inf(1)
	for i, row := range p.phases.Generator {
		high = min(high, -row[i])
	}
	_, r := p.newResolvent(nil)
	for middle := high / 2; !p.triangular && low < middle && middle < high; middle = (low + high) / 2 {
		if r.factor(complex(-middle, 0)) {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}

// A resolvent solves (s - T) x = b. Its elimination takes each pivot from the
// rates of leaving, after Grassmann, Taksar and Heyman, so that for s >= 0
// nothing cancels, however far apart the rates are.
type resolvent struct {
	of     *phaseType
	pivots []complex128
	moves  []complex128 // n by n: the rates after elimination; empty for a triangular generator
}

// newResolvent also returns a vector to solve for.
func (p *phaseType) newResolvent(room []complex128) ([]complex128, resolvent) {
	n := len(p.phases.Exit)
	size := 2 * n
	if !p.triangular {
		size += n * n
	}
	all := scratch(room, size)
	return all[:n], resolvent{of: p, pivots: all[n : 2*n], moves: all[2*n:]}
}

// factor prepares to solve at s, and reports whether every pivot has a positive real part.
func (r *resolvent) factor(s complex128) (positive bool) {
	phases, n := r.of.phases, len(r.pivots)
	if r.of.triangular {
		for i, row := range phases.Generator {
			r.pivots[i] = s - complex(row[i], 0)
		}
		return true
	}
	for i, row := range phases.Generator {
		r.pivots[i] = s + complex(phases.Exit[i], 0) // the rate of leaving, until row i is reached
		for j, rate := range row {
			r.moves[i*n+j] = complex(rate, 0)
		}
	}
	positive = true
	for i := range n {
		leaving, onward := r.pivots[i], r.moves[i*n+i+1:(i+1)*n]
		for _, rate := range onward {
			r.pivots[i] += rate
		}
		positive = positive && real(r.pivots[i]) > 0
		for row := i + 1; row < n; row++ {
			if r.moves[row*n+i] == 0 {
				continue
			}
			share := r.moves[row*n+i] / r.pivots[i]
			r.moves[row*n+i] = share
			r.pivots[row] += share * leaving
			for j, rate := range onward {
				r.moves[row*n+i+1+j] += share * rate
			}
		}
	}
	return positive
}

// solve replaces b by x.
func (r *resolvent) solve(b []complex128) {
	n := len(b)
	for i := 1; i < n && !r.of.triangular; i++ {
		for j := range i {
			b[i] += r.moves[i*n+j] * b[j]
		}
	}
	for i := n - 1; i >= 0; i-- {
		for j := i + 1; j < n; j++ {
			if r.of.triangular {
				b[i] += times(r.of.phases.Generator[i][j], b[j])
			} else {
				b[i] += r.moves[i*n+j] * b[j]
			}
		}
		b[i] /= r.pivots[i]
	}
}
