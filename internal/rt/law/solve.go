package law

import (
	"math"
	"math/cmplx"
)

const (
	maxIterations = 400
	maxRetreats   = 40
	differenceBy  = 1e-7 // the relative step of a Jacobian's differences
	settled       = 1e-9 // a relative residual below this that stops falling is rounding noise
)

// A solver holds room for Newton's method on u = f(u).
type solver struct {
	matrix             []complex128 // the LU factors of I - f'(u)
	u, residual, delta []complex128
	safe               []complex128 // the last u at which f had a value
}

func newSolver(n int) solver {
	room := make([]complex128, n*n+4*n)
	return solver{matrix: room[4*n:], u: room[:n], residual: room[n : 2*n], delta: room[2*n : 3*n], safe: room[3*n : 4*n]}
}

// solve finds a stage's unknowns, and reports whether it converged.
//
// On the real axis f is increasing and convex, so Newton's method climbs from
// below to the least solution. Elsewhere f maps the discs of those radii into
// themselves, so Newton's steps are kept to them, and plain steps take over where
// his make no progress.
func (m *machine) solve(st *stage, onAxis bool) bool {
	linear := true
	for _, i := range st.unknowns {
		linear = linear && m.steps[i].mass == 0
		m.cells[i].err = 0
		if onAxis || !finite(m.cells[i].value) {
			m.cells[i].value = 0
		}
		if onAxis && real(m.s) <= m.belowAt && m.steps[i].mass != 0 {
			m.cells[i].value = complex(m.below[i], 0)
		}
	}
	clear(m.safe)
	previous, factored, plainSteps, retreats := math.Inf(1), false, 0, 0
	for iteration := range maxIterations {
		residual, relative := m.evaluateResidual(st)
		switch {
		case !(residual <= math.MaxFloat64):
			if retreats++; onAxis || linear || retreats > maxRetreats {
				return false
			}
			m.retreat(st)
			continue
		case linear && iteration >= 2, relative <= 4*epsilon, residual <= settled && residual >= 0.9*previous && plainSteps == 0:
			if !factored {
				factored = m.factor(st, linear, onAxis)
				m.compute(st.steps)
			}
			m.boundSolution(st, onAxis)
			return factored
		case plainSteps > 0:
			plainSteps--
		case !onAxis && !linear && residual >= previous:
			plainSteps = 1 + iteration/4
		case !factored || !linear && residual > previous/64:
			if factored = m.factor(st, linear, onAxis); !factored && (onAxis || linear) {
				return false
			}
		}
		m.advance(st, plainSteps == 0 && factored, !onAxis && !linear)
		previous = residual
	}
	return false
}

// evaluateResidual sets u and f(u) - u. It returns the largest residual, against
// the unknowns' masses and against their present sizes.
func (m *machine) evaluateResidual(st *stage) (residual, relative float64) {
	m.compute(st.steps)
	for k, i := range st.unknowns {
		u, f := m.cells[i].value, m.cells[m.steps[i].a].value
		m.u[k], m.residual[k] = u, f-u
		if r := size(f - u); r != 0 {
			own := max(size(u), size(f))
			residual, relative = max(residual, r/max(own, m.steps[i].mass)), max(relative, r/own)
		}
	}
	return residual, relative
}

// retreat goes half way back. An equation that has been simplified with the help
// of its own solution may leave the domain of a transform at other points.
func (m *machine) retreat(st *stage) {
	for k, i := range st.unknowns {
		m.cells[i].value = times(0.5, m.u[k]+m.safe[k])
	}
}

func (m *machine) advance(st *stage, newton, confined bool) {
	copy(m.safe, m.u)
	copy(m.delta, m.residual)
	if newton {
		m.backSubstitute(len(st.unknowns))
	}
	for k, i := range st.unknowns {
		next, radius := m.u[k]+m.delta[k], m.onAxis[i]*(1+settled)
		if newton && confined && m.steps[i].mass != 0 && size(next) > radius {
			next = times(min(1, radius/cmplx.Abs(next)), next)
		}
		m.cells[i].value = next
	}
}

// factor decomposes I - f'(u). It needs no pivoting, because f' is bounded entry by
// entry by a nonnegative matrix of spectral radius below 1. On the real axis, a
// pivot that is not positive shows that there is no least solution.
func (m *machine) factor(st *stage, linear, onAxis bool) bool {
	n, a := len(st.unknowns), m.matrix
	for col, j := range st.unknowns {
		h := max(m.steps[j].mass, size(m.u[col]), size(m.residual[col]))
		if h == 0 {
			h = 1
		}
		if !linear {
			h *= differenceBy
		}
		m.cells[j].value = m.u[col] - complex(h, 0) // lower, so that arguments move right
		m.compute(st.steps)
		for row, i := range st.unknowns {
			a[row*n+col] = times(1/h, m.cells[m.steps[i].a].value-m.u[row]-m.residual[row])
		}
		a[col*n+col]++
		m.cells[j].value = m.u[col]
	}
	for k := range n {
		pivot := a[k*n+k]
		if pivot == 0 || !finite(pivot) || onAxis && real(pivot) <= 0 {
			return false
		}
		a[k*n+k] = reciprocal(pivot)
		for row := k + 1; row < n; row++ {
			a[row*n+k] *= a[k*n+k]
			for col := k + 1; col < n; col++ {
				a[row*n+col] -= a[row*n+k] * a[k*n+col]
			}
		}
	}
	return true
}

// backSubstitute multiplies delta by the inverse of the factored matrix.
func (v *solver) backSubstitute(n int) {
	a, x := v.matrix, v.delta
	for row := range n {
		for col := range row {
			x[row] -= a[row*n+col] * x[col]
		}
	}
	for row := n - 1; row >= 0; row-- {
		for col := row + 1; col < n; col++ {
			x[row] -= a[row*n+col] * x[col]
		}
		x[row] *= a[row*n+row]
	}
}

// boundSolution turns the residuals, and the errors of f, into errors of the unknowns.
func (m *machine) boundSolution(st *stage, onAxis bool) {
	m.bound(st.steps, onAxis)
	n := len(st.unknowns)
	for k, i := range st.unknowns {
		m.residual[k] = complex(size(m.residual[k])+m.cells[m.steps[i].a].err, 0)
	}
	for col := range n {
		clear(m.delta)
		m.delta[col] = m.residual[col]
		m.backSubstitute(n)
		for k, i := range st.unknowns {
			m.cells[i].err += size(m.delta[k])
		}
	}
	m.bound(st.steps, onAxis)
}
