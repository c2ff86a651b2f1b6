package law

import (
	"math"
	"slices"
)

// A machine runs a program at one point after another. It belongs to one goroutine.
//
// It starts on the real axis, where the least solution of a fixed point is found
// by iterating from below. The sizes that it finds there bound those on the whole
// vertical line, and the right complex root is the only one within them.
type machine struct {
	*program
	s      complex128
	cells  []estimate
	onAxis []float64 // the size of each step at the real part of s
	points []complex128
	solver

	below   []float64 // the unknowns at belowAt, which are below those further left
	belowAt float64
}

func newMachine(p *program) *machine {
	return &machine{
		program: p,
		cells:   slices.Clone(p.start),
		onAxis:  make([]float64, len(p.steps)),
		solver:  newSolver(p.widest),
		belowAt: math.Inf(-1),
	}
}

// atReal evaluates the program on the real axis.
func (m *machine) atReal(s float64) (estimate, error) {
	m.s = complex(s, 0)
	if err := m.run(m.stages, true); err != nil {
		return estimate{}, err
	}
	for i, c := range m.cells {
		m.onAxis[i] = size(c.value)
	}
	return m.result()
}

// above evaluates the program at that height above the last real point.
func (m *machine) above(height float64) (estimate, error) {
	m.s = complex(real(m.s), height)
	if err := m.run(m.stages, false); err != nil {
		return estimate{}, err
	}
	return m.result()
}

// converged evaluates a transform at any point where its integral converges.
func (m *machine) converged(s complex128) (e estimate, err error) {
	if real(s) >= 0 {
		e, err = m.atReal(real(s))
	} else {
		w := newScout(m, -1/real(s))
		var ok bool
		if e, ok = w.visit(real(s)); !ok {
			err = invalid("the transform diverges at %v, or is not known to converge there", s)
		}
	}
	if err != nil || imag(s) == 0 {
		return e, err
	}
	return m.above(imag(s))
}

func (m *machine) result() (estimate, error) {
	e := m.cells[m.root]
	if !m.sound || !finite(e.value) || !(e.err <= math.MaxFloat64) {
		return estimate{}, inaccurate("the transform has no finite value at %v", m.s)
	}
	return e, nil
}

func (m *machine) run(stages []stage, onAxis bool) error {
	for i := range stages {
		st := &stages[i]
		if st.unknowns == nil {
			m.compute(st.steps)
			m.bound(st.steps, onAxis)
		} else if !m.solve(st, onAxis) {
			return inaccurate("a recursive transform does not converge at %v", m.s)
		}
	}
	return nil
}

// compute sets the values of steps.
func (m *machine) compute(steps []int32) {
	cells := m.cells
	for _, i := range steps {
		switch s := &m.steps[i]; s.op {
		case opAdd:
			cells[i].value = cells[s.a].value + cells[s.b].value
		case opMul:
			cells[i].value = cells[s.a].value * cells[s.b].value
		case opInverse:
			cells[i].value = reciprocal(cells[s.a].value)
		case opAverage:
			cells[i].value = cells[s.a].value
		case opVariable:
			cells[i].value = m.s
		case opLeaf:
			m.points = m.points[:0]
			for _, p := range s.points {
				m.points = append(m.points, cells[p].value)
			}
			cells[i].value = s.leaf.slope(m.points)
		}
	}
}

// bound sets the errors of steps whose values are set.
func (m *machine) bound(steps []int32, onAxis bool) {
	for _, i := range steps {
		switch s, cell := &m.steps[i], &m.cells[i]; s.op {
		case opVariable:
			cell.err = epsilon * size(m.s)
		case opLeaf:
			scale := size(cell.value)
			if !onAxis && s.leaf.d != nil {
				scale = max(scale, m.onAxis[i])
			}
			m.points = m.points[:0]
			moved := 0.0
			for _, p := range s.points {
				m.points = append(m.points, m.cells[p].value+complex(nudge(m.cells[p]), 0))
				moved = max(moved, m.cells[p].err)
			}
			if change := moved * s.leaf.top; change > 0 && change <= quadratureAccuracy { // not worth measuring
				cell.err = (s.leaf.accuracy + change) * scale
				continue
			}
			if s.leaf.dear && moved <= epsilon*size(m.s) {
				cell.err = s.leaf.accuracy * scale
				continue
			}
			cell.err = s.leaf.accuracy*scale + size(s.leaf.slope(m.points)-cell.value)/nudgeFactor
		default:
			cell.err = arithmetic(s.op, m.cells[s.a], m.cells[s.b]).err
		}
	}
}

// keepBelow makes the last real point the start of iterations further left.
func (m *machine) keepBelow() {
	if m.widest == 0 {
		return
	}
	m.below, m.belowAt = m.below[:0], real(m.s)
	for _, c := range m.cells {
		m.below = append(m.below, real(c.value))
	}
}
