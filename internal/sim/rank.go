package sim

import (
	"math"

	"github.com/lst-compiler/lstc/internal/op"
)

// The inputs of a rank.
const (
	ageInput = iota
	sizeInput
)

// rounding is the relative difference below which two ranks or ages are equal.
const rounding = 1e-12

// chordsPerOctave is how finely a curved rank is followed.
const chordsPerOctave = 24

func near(a, b float64) bool {
	return a == b || math.Abs(a-b) < rounding*(math.Abs(a)+math.Abs(b))
}

// plus returns a + b, or 0 if only rounding keeps it from being 0.
func plus(a, b float64) float64 {
	if near(a, -b) {
		return 0
	}
	return a + b
}

// A germ is a function at one age, and the line that it follows just after.
type germ struct{ point, value, slope float64 }

func steady(x float64) germ { return germ{x, x, 0} }

// A tracer finds the straight piece of a rank that starts at some age. It is
// exact for a rank that is piecewise linear, and takes chords of any other.
type tracer struct {
	age, size float64
	until     float64 // where the piece ends, as far as is known
	scale     float64 // a typical size
	limit     float64 // no chord may reach past this age
	inexact   bool
}

func (tr *tracer) endAfter(service float64) {
	if service > 0 {
		tr.until = min(tr.until, tr.age+service)
	}
}

func (tr *tracer) trace(t *term) germ {
	switch t.op {
	case op.Num:
		return steady(t.value)
	case op.Var:
		if t.input == ageInput {
			return germ{tr.age, tr.age, 1}
		}
		return steady(tr.size)
	}
	x := tr.trace(t.args[0])
	switch t.op {
	case op.If:
		return tr.choose(x, t.args[1], t.args[2])
	case op.Floor:
		return tr.floor(x)
	case op.Abs:
		return tr.combine(&term{op: op.Max}, x, germ{-x.point, -x.value, -x.slope})
	case op.Remaining, op.Gittins:
		return tr.lookUp(t.table, x)
	}
	if len(t.args) == 1 {
		return tr.chord(t, x, germ{})
	}
	for _, arg := range t.args[1:] {
		x = tr.combine(t, x, tr.trace(arg))
	}
	return x
}

func (tr *tracer) choose(condition germ, then, otherwise *term) germ {
	if math.IsNaN(condition.point + condition.value) {
		return steady(math.NaN())
	}
	if condition.value == 0 {
		then, otherwise = otherwise, then
	}
	g := tr.trace(then)
	if condition.point != condition.value {
		aside := *tr
		g.point = aside.trace(otherwise).point
	}
	return g
}

func (tr *tracer) combine(t *term, x, y germ) germ {
	switch t.op {
	case op.Add:
		return germ{plus(x.point, y.point), plus(x.value, y.value), plus(x.slope, y.slope)}
	case op.Mul:
		if x.slope == 0 || y.slope == 0 {
			return germ{x.point * y.point, x.value * y.value, x.slope*y.value + x.value*y.slope}
		}
	case op.Min, op.Max:
		_, after := tr.gap(x, y)
		point := t.operate(x.point, y.point)
		if math.IsNaN(after) {
			return germ{point, after, 0}
		}
		if (after < 0) != (t.op == op.Min) {
			x = y
		}
		return germ{point, x.value, x.slope}
	case op.Less, op.LessEq, op.Equal:
		at, after := tr.gap(x, y)
		if math.IsNaN(at) || math.IsNaN(after) {
			return steady(math.NaN())
		}
		return germ{t.operate(at, 0), t.operate(after, 0), 0}
	}
	return tr.chord(t, x, y)
}

// gap returns numbers with the sign of x - y, at the age and just after it. It
// ends the piece where that sign changes.
func (tr *tracer) gap(x, y germ) (at, after float64) {
	slope := plus(x.slope, -y.slope)
	difference := func(a, b float64) float64 {
		if math.Abs(a-b) <= rounding*math.Abs(slope)*tr.age {
			return 0
		}
		return plus(a, -b)
	}
	at, after = difference(x.point, y.point), difference(x.value, y.value)
	if after == 0 {
		return at, slope
	}
	tr.endAfter(-after / slope)
	return at, after
}

func (tr *tracer) floor(x germ) germ {
	snapped := func(value float64) float64 {
		if whole := math.Round(value); math.Abs(value-whole) <= rounding*(math.Abs(whole)+math.Abs(x.slope)*tr.age) {
			return whole
		}
		return value
	}
	value := snapped(x.value)
	whole := math.Floor(value)
	switch {
	case x.slope > 0:
		tr.endAfter((whole + 1 - value) / x.slope)
	case x.slope < 0:
		whole = math.Ceil(value) - 1
		tr.endAfter((whole - value) / x.slope)
	}
	return germ{math.Floor(snapped(x.point)), whole, 0}
}

func (tr *tracer) lookUp(t *table, x germ) germ {
	tr.inexact = tr.inexact || t.inexact
	const above, below = 1 + rounding, 1 - rounding
	side := above
	if x.slope < 0 {
		side = below
	}
	line := func(age, side float64) (piece int, value float64) {
		if piece = countUpTo(t.starts, age*side) - 1; piece < 0 || !(age*side < t.end) {
			return 0, math.NaN()
		}
		return piece, t.values[piece] + t.slopes[piece]*plus(age, -t.starts[piece])
	}
	_, point := line(x.point, above)
	i, value := line(x.value, side)
	switch {
	case x.slope < 0:
		tr.endAfter((t.starts[i] - x.value) / x.slope)
	case i+1 < len(t.starts):
		tr.endAfter((t.starts[i+1] - x.value) / x.slope)
	default:
		tr.endAfter((t.end - x.value) / x.slope)
	}
	return germ{point, value, t.slopes[i] * x.slope}
}

// chord applies an operation that bends lines. Chords are short near the age 0
// and near the limit, where a rank most often has its detail.
func (tr *tracer) chord(t *term, x, y germ) germ {
	g := germ{point: t.operate(x.point, y.point), value: t.operate(x.value, y.value)}
	if x.slope == 0 && y.slope == 0 {
		return g
	}
	tr.inexact = true
	room := min(tr.age, tr.limit-tr.age) + tr.scale/8
	step := min(room*math.Ln2/chordsPerOctave, tr.until-tr.age, tr.limit-tr.age)
	after := func(service float64) float64 {
		return t.operate(plus(x.value, x.slope*service), plus(y.value, y.slope*service))
	}
	if math.IsNaN(after(step)) {
		if step = lastDefined(after, step); step <= 4*rounding*tr.age {
			return germ{g.point, math.NaN(), 0}
		}
	}
	last := after(step)
	if math.IsInf(last, 0) {
		step /= 2
		last = after(step)
	}
	if math.IsInf(g.value, 0) {
		g.value = 2*after(step/2) - last
	}
	tr.endAfter(step)
	g.slope = (last - g.value) / step
	return g
}

// lastDefined returns where f, which is undefined at high, stops being defined.
func lastDefined(f func(float64) float64, high float64) float64 {
	low := 0.0
	for range 48 {
		if middle := (low + high) / 2; math.IsNaN(f(middle)) {
			high = middle
		} else {
			low = middle
		}
	}
	return low
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
