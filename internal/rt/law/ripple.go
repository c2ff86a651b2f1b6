package law

import (
	"cmp"
	"iter"
	"math"
	"math/cmplx"
	"slices"
)

// Sums of nearly constant sizes make a tail ripple for hundreds of periods. The
// ripple lies far above the other frequencies, and the series can seem to converge
// in the quiet band below it. So it is looked for, and measured by itself.

// ripples says where those of a subject may be.
type ripples struct {
	periods  []float64 // that its leaves have
	shortest float64   // the least period to search for, or 0 for no search
}

// maxRipples limits how many periods of the leaves are watched, and how many more
// are followed.
const maxRipples = 8

// timedLeaves yields the distributions in p, each with the factor on its time.
func (p *program) timedLeaves() iter.Seq2[*leaf, float64] {
	return func(yield func(*leaf, float64) bool) {
		rates := p.rates()
		for _, st := range p.stages {
			for _, i := range st.steps {
				s, fastest := p.steps[i], 0.0
				for _, point := range s.points {
					fastest = max(fastest, rates[point])
				}
				if s.leaf != nil && s.leaf.d != nil && !yield(s.leaf, fastest) {
					return
				}
			}
		}
	}
}

// rates returns how fast each step grows with the variable.
func (p *program) rates() []float64 {
	rates := make([]float64, len(p.steps))
	for _, st := range p.stages {
		for _, i := range st.steps {
			switch s := p.steps[i]; {
			case s.op == opVariable:
				rates[i] = 1
			case s.op == opAdd:
				rates[i] = rates[s.a] + rates[s.b]
			case s.op == opMul && p.steps[s.a].op == opConstant:
				rates[i] = real(p.start[s.a].value) * rates[s.b]
			case s.op == opMul && p.steps[s.b].op == opConstant:
				rates[i] = real(p.start[s.b].value) * rates[s.a]
			}
		}
	}
	return rates
}

func (u *subject) findRipples() {
	var periods, steps []float64
	for l, rate := range u.plain.timedLeaves() {
		if rate <= 0 || u.sampled && l.rough().known == exactly { // the nodes of a quadrature have no ripple
			continue
		}
		for _, period := range l.rough().periods {
			periods = append(periods, period*rate)
		}
		if step := l.rough().step; step > 0 {
			steps = append(steps, step*rate)
		}
	}
	switch u.ripples = (ripples{}); {
	case u.lattice:
		u.ripples.shortest = 2
	case len(periods) > 0:
		u.ripples.shortest = slices.Min(periods) / 2
	}
	periods = append(periods, steps...)
	periods = slices.DeleteFunc(periods, func(p float64) bool { return u.lattice && p < 1.5 })
	slices.Sort(periods)
	periods = slices.CompactFunc(periods, func(a, b float64) bool { return math.Abs(a-b) <= 1e-9*a })
	u.ripples.periods = periods[max(0, len(periods)-maxRipples):] // the longest last longest
	if step := commonStep(steps); step > 0 && !u.lattice && step < 0.9*u.ripples.periods[0] {
		u.ripples.periods = append(u.ripples.periods, step)
	}
}

// A peak is a frequency, and the size of the ripple that it has at some time.
type peak struct{ frequency, size float64 }

// Frequencies are searched in steps of pi over the time. The first samples of a
// contour show those up to firstHidden.
const (
	firstHidden = 36
	searchOrder = 12
	mostOctaves = 24
)

// searchRipples returns the periods of the ripples at the centre. One that is
// there was stronger at earlier times, when it had made so few turns that it was
// cheap to find. So this doubles the time, and at each looks through one more
// octave and sharpens the frequencies that it has.
func (c *contour) searchRipples() []float64 {
	periods, shortest := slices.Clone(c.subject.ripples.periods), c.subject.ripples.shortest
	if shortest == 0 || c.subject.sampled {
		return periods
	}
	octaves := int(math.Ceil(math.Log2(2 * c.centre / (firstHidden * shortest))))
	octaves = min(octaves, mostOctaves, c.mostSamples()/(4*firstHidden))
	if c.subject.atoms > fewAtoms { // their cost grows with the frequency, and only the longest period is theirs
		octaves = min(octaves, int(math.Ceil(math.Log2(8*c.centre/(firstHidden*slices.Max(append(periods, shortest)))))))
	}
	trial := contour{plan: c.plan, subject: c.subject}
	var peaks []peak
	for ; octaves > 0; octaves-- {
		t := math.Ldexp(c.centre, 1-octaves)
		if trial.line = c.tilt.point + 3/t; trial.start(resolution{}) != nil {
			break
		}
		step := math.Pi / t
		found := trial.peaks(t, firstHidden*step, firstHidden+2)
		for _, p := range peaks {
			found = append(found, trial.peaks(t, p.frequency-3*step, 7)...)
		}
		slices.SortFunc(found, func(a, b peak) int { return cmp.Compare(b.size, a.size) })
		peaks = peaks[:0]
		for _, p := range found {
			same := func(q peak) bool { return math.Abs(p.frequency-q.frequency) < 3*step }
			mirrored := c.subject.lattice && p.frequency > math.Pi+step
			if len(peaks) < maxRipples && !mirrored && !slices.ContainsFunc(peaks, same) {
				peaks = append(peaks, p)
			}
		}
	}
	for _, p := range peaks {
		known := func(period float64) bool { return math.Abs(p.frequency-2*math.Pi/period)*c.centre < 2*math.Pi }
		if !slices.ContainsFunc(periods, known) {
			periods = append(periods, 2*math.Pi/p.frequency)
		}
	}
	return periods
}

// peaks returns the local maxima of the ripple at t, among n frequencies from first on.
func (c *contour) peaks(t, first float64, n int) (found []peak) {
	step, weights := math.Pi/t, binomialWindow(searchOrder)
	samples, err := c.sample(first-(searchOrder/2+1)*step, step, n+searchOrder+2)
	if err != nil {
		return nil
	}
	sizes := make([]float64, n+2)
	for j := range sizes {
		sizes[j] = windowed(samples[j:], weights, math.Pi)
	}
	for j, size := range sizes[1 : n+1] {
		if size > sizes[j] && size >= sizes[j+2] {
			found = append(found, peak{first + float64(j)*step, size})
		}
	}
	return found
}

// ripple returns the size at t of the oscillations that lie above the samples, and
// of those among them that no affordable series would reach. Only what exceeds
// tolerance is measured with care.
func (c *contour) ripple(t, tolerance float64) (total, unreachable float64, err error) {
	if c.whole {
		return 0, 0, nil
	}
	if !c.searched {
		c.periods, c.searched = c.searchRipples(), true
	}
	for _, period := range c.periods {
		needed := 2 * c.period / period // samples
		if needed < float64(len(c.samples)) {
			continue
		}
		size, err := c.band(t, 2*math.Pi/period, 12)
		if err == nil && size > tolerance {
			size, err = c.band(t, 2*math.Pi/period, 96)
		}
		if err != nil {
			return 0, 0, err
		}
		if total += size; c.capped(2*needed) > float64(c.mostSamples()) {
			unreachable += size
		}
	}
	return total, unreachable, nil
}

// band returns the size at t of the part of the series near a frequency, through
// a binomial window of an even order.
func (c *contour) band(t, frequency float64, order int) (float64, error) {
	step := math.Pi / t
	if order > 12 {
		step /= 2 // which keeps the far breaks, at t/2 and 3t/2, apart from the next period
		order *= 4
	}
	weights := binomialWindow(order)
	samples, err := c.sample(frequency-float64(len(weights)/2)*step, step, len(weights))
	if err != nil {
		return 0, err
	}
	return bandFactor * math.Exp(c.line*t) * step / math.Pi * windowed(samples, weights, step*t), nil
}

// binomialWindow returns the binomial coefficients of an even order over the
// middle one, without those that are negligible.
func binomialWindow(order int) []float64 {
	half := []float64{1}
	for j := 0; half[j] > 1e-17 && j < order/2; j++ {
		half = append(half, half[j]*float64(order/2-j)/float64(order/2+j+1))
	}
	weights := slices.Clone(half[1:])
	slices.Reverse(weights)
	return append(weights, half...)
}

// windowed returns how far a weighted sum of the first samples stands above its
// noise. Each sample is turned by one more angle.
func windowed(samples []estimate, weights []float64, angle float64) float64 {
	var sum complex128
	noise, phase, rotation := 0.0, complex(1, 0), turn(angle)
	for j, weight := range weights {
		sum += times(weight, samples[j].value*phase)
		noise += weight * samples[j].err
		phase *= rotation
	}
	return max(0, cmplx.Abs(sum)-noise)
}
