package law

// A scout evaluates a transform to the left of 0. Past its first singularity a
// formula may still have a value, but that is not the transform. So the scout
// watches all that is divided by, or raised to a power: it must keep its sign,
// and must not turn away from 0, as it would after touching it.
type scout struct {
	*machine
	time    float64 // the scale on which the trends are judged
	watched []int32
	known   []trend // at the leftmost point that was accepted
	latest  []trend
	lost    bool // the transform has no value at 0 to start from
}

type trend struct{ negative, shrinking, growing bool }

func newScout(m *machine, time float64) *scout {
	w := &scout{machine: m, time: time}
	for _, st := range m.stages {
		for _, i := range st.steps {
			if s := &m.steps[i]; s.op == opInverse {
				w.watched = append(w.watched, s.a)
			} else if s.leaf != nil && s.leaf.d == nil {
				w.watched = append(w.watched, s.points...)
			}
		}
	}
	w.known, w.latest = make([]trend, len(w.watched)), make([]trend, len(w.watched))
	_, err := m.atReal(0)
	if w.lost = err != nil; !w.lost {
		m.keepBelow()
		w.lost = !w.observe()
		copy(w.known, w.latest)
	}
	return w
}

// observe sets the trends at the last real point, from a small step off the axis.
func (w *scout) observe() bool {
	const step, noticeable = 1e-4, 1e-9
	if len(w.watched) == 0 {
		return true
	}
	if _, err := w.above(step / w.time); err != nil {
		return false
	}
	for k, i := range w.watched {
		v := w.cells[i].value
		rise := imag(v) / real(v)
		w.latest[k] = trend{real(v) < 0, rise > noticeable, rise < -noticeable}
	}
	return true
}

// visit returns the value at a negative point, if the transform converges there.
func (w *scout) visit(s float64) (estimate, bool) {
	if w.lost {
		return estimate{}, false
	}
	e, err := w.atReal(s)
	if err != nil || imag(e.value) != 0 || !w.withinLeaves() || !w.observe() {
		return e, false
	}
	for k, now := range w.latest {
		if then := w.known[k]; now.negative != then.negative || now.growing && then.shrinking {
			return e, false
		}
	}
	return e, true
}

// accept makes the last point that was visited the start for those further left.
func (w *scout) accept() {
	for k, now := range w.latest {
		w.known[k].shrinking = w.known[k].shrinking || now.shrinking
	}
	w.keepBelow()
}

func (w *scout) withinLeaves() bool {
	for _, st := range w.stages {
		for _, i := range st.steps {
			s := &w.steps[i]
			for _, p := range s.points {
				if x := real(w.cells[p].value); x < 0 && x <= s.leaf.floor {
					return false
				}
			}
		}
	}
	return true
}
