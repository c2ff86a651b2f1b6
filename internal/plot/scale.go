package plot

import (
	"math"
	"slices"
	"strconv"
	"strings"

	gonum "gonum.org/v1/plot"

	"github.com/lst-compiler/lstc/internal/report"
)

type interval struct{ low, high float64 }

func emptyInterval() interval { return interval{math.Inf(1), math.Inf(-1)} }

func (r interval) empty() bool   { return r.low > r.high }
func (r interval) size() float64 { return r.high - r.low }

func (r *interval) include(low, high float64) { r.low, r.high = min(r.low, low), max(r.high, high) }

// ranges returns what each axis spans. The x axis spans gaps too, to show them.
func (f Figure) ranges() (x, y interval) {
	x, y = emptyInterval(), emptyInterval()
	body := emptyInterval()
	for _, curve := range f.Curves {
		var values []float64
		for _, p := range curve.Points {
			if f.X.shows(p.X) {
				x.include(p.X, p.X)
			}
			if f.shows(p) {
				values = append(values, p.Y)
			}
		}
		if len(values) == 0 {
			continue
		}
		slices.Sort(values)
		last, extreme := len(values)-1, (len(values)+5)/10
		if curve.Bounded {
			extreme = 0
		}
		y.include(values[0], values[last])
		body.include(values[extreme], values[last-extreme])
	}
	switch {
	case y.empty():
		return x, y
	case f.Y.Log:
		return x.opened(f.X.Log), y.opened(true).withLogMargin()
	}
	return x.opened(f.X.Log), y.withoutPoles(body).opened(false).rounded()
}

func (f Figure) shows(p Point) bool { return f.X.shows(p.X) && f.Y.shows(p.Y) }

// withoutPoles cuts off values so far out that they would flatten body, which
// holds each curve but for its highest and lowest tenth.
func (r interval) withoutPoles(body interval) interval {
	const farOut = 5
	// A nearly level curve has no shape to lose, unless its level sinks to the axis.
	scale := max(body.size(), min(math.Abs(body.low), math.Abs(body.high)))
	if scale == 0 {
		return r
	}
	if r.high > body.high+farOut*scale {
		r.high = body.high + scale
	}
	if r.low < body.low-farOut*scale {
		r.low = body.low - scale
	}
	return r
}

// opened gives some room to an interval that is one value, but for rounding.
func (r interval) opened(log bool) interval {
	size := max(math.Abs(r.low), math.Abs(r.high))
	switch {
	case r.size() > 1e-10*size:
		return r
	case log:
		return interval{r.low / 2, r.high * 2}
	case size == 0:
		return interval{0, 1}
	}
	return interval{r.low - size/10, r.high + size/10}
}

// rounded widens r to its next ticks, and to 0 if that is near.
func (r interval) rounded() interval {
	if r.low > 0 && r.low < r.high/4 {
		r.low = 0
	}
	step := tickStep(r)
	return interval{math.Floor(r.low/step+tickSlack) * step, math.Ceil(r.high/step-tickSlack) * step}
}

func (r interval) withLogMargin() interval {
	margin := math.Exp(0.03 * (math.Log(r.high) - math.Log(r.low)))
	return interval{max(r.low/margin, math.SmallestNonzeroFloat64), min(r.high*margin, math.MaxFloat64)}
}

// tickSlack is the part of a step by which rounding may move a tick.
const tickSlack = 1e-6

// tickStep returns 1, 2 or 5 times a power of ten, for at most nine ticks.
func tickStep(r interval) float64 {
	least := r.size() / 8
	unit := math.Pow(10, math.Floor(math.Log10(least)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*unit >= least*(1-tickSlack) {
			return factor * unit
		}
	}
	return 10 * unit
}

func linearTicks(r interval, whole bool) []gonum.Tick {
	step := tickStep(r)
	if whole {
		step = max(step, 1)
	}
	var ticks []gonum.Tick
	for i := math.Ceil(r.low/step - tickSlack); i <= r.high/step+tickSlack; i++ {
		value := min(max(i*step, r.low), r.high)
		ticks = append(ticks, gonum.Tick{Value: value, Label: tickLabel(i * step)})
	}
	return ticks
}

// logTicks labels powers of ten, and over a short range 2 and 5 times them.
func logTicks(r interval) []gonum.Tick {
	first, last := math.Log10(r.low), math.Log10(r.high)
	decades := last - first
	if decades < 1 {
		return linearTicks(r, false)
	}
	stride := int(math.Ceil(decades / 8))
	name := tickLabel
	if first <= -5+tickSlack || last >= 6-tickSlack { // one notation for the whole axis
		name = scientific
	}
	var ticks []gonum.Tick
	for power := int(math.Floor(first)); float64(power) <= last+tickSlack; power++ {
		for digit := 1; digit == 1 || digit < 10 && stride == 1; digit++ {
			value := float64(digit) * math.Pow10(power)
			if value < r.low*(1-tickSlack) || value > r.high*(1+tickSlack) {
				continue
			}
			tick := gonum.Tick{Value: min(max(value, r.low), r.high)}
			if digit == 1 && power%stride == 0 || decades < 2.5 && (digit == 2 || digit == 5) {
				tick.Label = name(value)
			}
			ticks = append(ticks, tick)
		}
	}
	return ticks
}

func tickLabel(value float64) string {
	if size := math.Abs(value); size < 1e6 && size >= 0.99e-4 || size == 0 {
		return report.Rounded(value, 0, 12)
	}
	return scientific(value)
}

func scientific(value float64) string {
	if value == 1 {
		return "1"
	}
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(value, 'e', 11, 64), "e")
	power, _ := strconv.Atoi(exponent)
	return strings.TrimSuffix(strings.TrimRight(mantissa, "0"), ".") + "e" + strconv.Itoa(power)
}
