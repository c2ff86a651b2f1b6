package law

import (
	"math"
	"slices"

	"github.com/lst-compiler/lstc/internal/rt/dist"
)

// A roughness says where a distribution is not smooth.
type roughness struct {
	rows    [2][]term // its atoms, and the jumps of its density
	known   int       // the last row that is complete, as in a series
	low     float64   // the least value of the part that has a density
	periods []float64 // of the ripples that sums of many draws keep
	step    float64   // of which all atoms are multiples, or 0
}

func roughnessOf(d dist.Distribution) *roughness {
	r := &roughness{known: -1}
	if mean := d.Moment(1); mean > 0 && d.Moment(2) < 1.2*mean*mean {
		r.periods = []float64{mean}
	}
	shape, err := dist.ShapeOf(d)
	var values, probs []float64
	if atomic, ok := d.(dist.Atomic); ok && err != nil {
		values, probs = atomic.Atoms()
		r.known = 0
	} else if err == nil {
		values, probs = shape.Atoms()
		r.known = exactly
		if !shape.Discrete() {
			r.findJumps(shape)
		}
	}
	r.rows[0] = make([]term, 0, len(values))
	for i, v := range values {
		r.rows[0] = append(r.rows[0], term{v, probs[i]})
		if v > 0 && probs[i] > 0.2 {
			r.periods = append(r.periods, v)
		}
	}
	if !slices.IsSorted(values) {
		slices.SortFunc(r.rows[0], byDelay)
	}
	r.step = commonStep(values)
	return r
}

func (r *roughness) findJumps(shape *dist.Shape) {
	low, high := shape.Support()
	r.known, r.low = 1, low
	places := slices.Concat([]float64{low}, shape.Breakpoints())
	if !math.IsInf(high, 1) {
		places = append(places, high)
	}
	slices.Sort(places)
	for _, x := range slices.Compact(places) {
		var jump float64
		if x > 0 {
			jump = shape.Density(math.Nextafter(x, math.Inf(1))) - shape.Density(math.Nextafter(x, 0))
		} else if jump = shape.Density(1e-200); !(jump <= shape.Density(1e-100)*(1+1e-9)) {
			jump = math.Inf(1)
		}
		if !finite(complex(jump, 0)) {
			r.known, r.rows[1] = 0, nil
			return
		}
		if jump != 0 {
			r.rows[1] = append(r.rows[1], term{x, jump})
		}
	}
}

// commonStep returns the largest number of which all values are whole multiples,
// or 0 if that is too fine to matter.
func commonStep(values []float64) float64 {
	if len(values) == 0 {
		return 0
	}
	largest, step := slices.Max(values), 0.0
	for _, v := range values {
		for v > 1e-9*largest {
			step, v = v, math.Abs(math.Remainder(step, v))
		}
		if step > 0 && step < 1e-5*largest {
			return 0
		}
	}
	if step == 0 {
		return 0
	}
	return largest / math.Round(largest/step)
}
