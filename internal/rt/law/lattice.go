package law

import (
	"math"
	"slices"

	"github.com/lst-compiler/lstc/internal/rt/dist"
)

// isCount reports whether d is built from counts and whole numbers.
func isCount(d dist.Distribution) bool {
	if l, ok := d.(interface{ Lattice() bool }); ok {
		return l.Lattice()
	}
	switch form := dist.FormOf(d); form.Kind {
	case dist.Summed, dist.Mixed:
		return !slices.ContainsFunc(form.Parts, func(part dist.Distribution) bool { return !isCount(part) })
	case dist.Scaled:
		return form.Factor == math.Trunc(form.Factor) && isCount(form.Parts[0])
	}
	shape, err := dist.ShapeOf(d)
	if err != nil || !shape.Discrete() {
		return false
	}
	values, _ := shape.Atoms()
	return !slices.ContainsFunc(values, func(v float64) bool { return v != math.Trunc(v) })
}

// finestLattice is the most steps in the longest constant of a time that is
// inverted as a count. With finer steps its atoms are fewer than its steps.
const finestLattice = 100

// latticeStep returns the step of which all values are multiples, as those of a
// busy period of constant sizes are, or else 0. Its transform is then periodic.
func (u *subject) latticeStep() float64 {
	if u.count || u.sampled || u.atoms > fewAtoms {
		return 0
	}
	var values []float64
	for l, rate := range u.plain.timedLeaves() {
		if l.rough().known != exactly {
			return 0
		}
		for _, atom := range l.rough().rows[0] {
			values = append(values, rate*atom.delay)
		}
	}
	step := commonStep(values)
	if step == 0 || slices.Max(values) > finestLattice*step*(1+sameTime) {
		return 0
	}
	p, err := u.program(1, resolution{}) // for (1 - F(s))/s, which shows even a tiny density
	if err != nil {
		return 0
	}
	m, s := newMachine(p), complex(0.25/slices.Max(values), 2*math.Pi/step)
	low, err := m.atReal(real(s))
	if err != nil {
		return 0
	}
	high, err := m.above(imag(s))
	if err != nil || !(size(high.value*s-times(real(s), low.value)) <= 1e-11*real(s)*size(low.value)) {
		return 0
	}
	return step
}

// steps returns the number of the last point of the lattice at or below x, and
// whether rounding alone keeps x from that point.
func (u *subject) steps(x float64) (n float64, on bool) {
	t, slack := (x-u.delay)/u.unit, 4*epsilon*math.Abs(x)
	if math.IsInf(t, 0) {
		return t, false
	}
	if !u.count {
		slack = sameTime * math.Abs(x) / u.unit
	}
	n = math.Floor(t + slack)
	return n, t-n <= slack
}
