package soap

import (
	"math"
	"math/cmplx"

	"github.com/lst-compiler/lstc/internal/rt/dist"
)

// negligible is an exponent at which a transform is lost in rounding.
const negligible = 42

// A wave is a spread that is ready for its transform at any frequency. The
// polynomials of the density are integrated against the exponential in closed
// form, so the cost does not grow with the frequency.
type wave struct {
	panels  [2][]*densityPanel // cut ones and whole ones
	lengths map[float64]num    // of a length that is not linear, by size
}

// loss returns E[1 - exp(-u length)] over the spread, and its error.
func (d *spread) loss(u complex128) (sum complex128, err float64) {
	z := d.law
	base, slope := complex(d.length.base.v, 0), complex(d.length.size.v, 0)
	if d.length.linear() && d.entire() && real(base) >= 0 && real(slope) > 0 {
		z.solver.spend(20)
		sum = -expm1(-u*base) - cmplx.Exp(-u*base)*u*slope*dist.Slope(z.Law, 0, u*slope)
		return sum, 4 * dist.Accuracy(z.Law) * min(2, cmplx.Abs(u)*(real(base)+real(slope)*z.scale))
	}
	for i := d.first; i < d.last; i++ {
		sum -= complex(z.probs[i].v, 0) * expm1(-u*complex(d.length.of(z.values[i]).v, 0))
	}
	z.solver.spend(2 * (d.last - d.first))
	if !d.hasDensity() {
		return sum, 8 * eps * cmplx.Abs(sum)
	}
	if d.wave == nil {
		d.wave = d.newWave()
	}
	if !d.length.linear() {
		curved := d.curvedLoss(u)
		return sum + complex(curved[0].v, curved[1].v), curved[0].err + curved[1].err
	}
	size := cmplx.Abs(u)
	for _, panels := range d.wave.panels {
		for _, p := range panels {
			middle, half := real(base)+real(slope)*(p.lo+p.hi)/2, real(slope)*(p.hi-p.lo)/2
			if real(u)*(middle-math.Abs(half)) > negligible {
				sum += complex(p.series[0]*(p.hi-p.lo), 0)
			} else {
				z.solver.spend(4)
				sum += p.loss(u, middle, half)
			}
			err += p.err * (p.hi - p.lo) * min(2, size*middle)
		}
	}
	return sum, err
}

func (d *spread) newWave() *wave {
	w, table := &wave{}, d.law.table()
	if !d.length.linear() {
		w.lengths = map[float64]num{}
		return w
	}
	first, last := table.cut(d.lo.v, d.hi.v, func(p *densityPanel, lo, hi float64) {
		w.panels[0] = append(w.panels[0], p.narrowed(lo, hi))
	})
	w.panels[1] = table.panels[first:last]
	return w
}

func (d *spread) curvedLoss(u complex128) []num {
	sum, floor := make([]num, 2), min(1, cmplx.Abs(u)*d.law.scale)/10
	d.integrate(sum, func(size num) []num {
		length, ok := d.wave.lengths[size.v]
		if !ok {
			length = d.length.of(size)
			d.wave.lengths[size.v] = length
			d.law.solver.kept++
		}
		d.law.solver.spend(5)
		loss := -expm1(-u * complex(length.v, 0))
		return complexParts(loss, cmplx.Abs(u)*length.err*math.Exp(-real(u)*length.v))
	}, integrand{[]float64{floor, floor}, 0, math.Inf(1)})
	return sum
}

func complexParts(z complex128, err float64) []num {
	err = (err + 2*eps*(math.Abs(real(z))+math.Abs(imag(z)))) / math.Sqrt2
	return []num{{v: real(z), err: err}, {v: imag(z), err: err}}
}

func joined(parts []num) (z complex128, err float64) {
	return complex(parts[0].v, parts[1].v), math.Hypot(parts[0].err, parts[1].err)
}

// expm1 returns exp(z) - 1, and keeps its digits near 0.
func expm1(z complex128) complex128 {
	if real(z) < -negligible {
		return -1
	}
	grown := math.Expm1(real(z))
	sin, cos := math.Sincos(imag(z) / 2)
	return complex(grown-2*sin*sin*(grown+1), 2*sin*cos*(grown+1))
}

// loss integrates the density times 1 - exp(-u (middle + half t)), as t goes
// from -1 to 1 across the panel.
func (p *densityPanel) loss(u complex128, middle, half float64) complex128 {
	width, mean := complex(p.hi-p.lo, 0), complex(p.series[0], 0)
	z := u * complex(half, 0)
	size := math.Abs(real(z)) + math.Abs(imag(z))
	if size < 2 {
		var change complex128
		taylor := p.taylorSeries()
		for k := min(len(taylor)-1, 10+int(16*size)); k > 0; k-- {
			change = (change + complex(taylor[k], 0)) * -z
		}
		shrink := expm1(-u * complex(middle, 0))
		return -width * (mean*shrink + (1+shrink)*change)
	}
	sign := -1.0
	if half < 0 {
		z, sign = -z, 1
	}
	var sum complex128
	bessel := scaledBessel(z)
	for n := nodeCount - 1; n >= 0; n-- {
		c := p.series[n]
		sum = complex(sign*real(sum)+c*real(bessel[n]), sign*imag(sum)+c*imag(bessel[n]))
	}
	return width * (mean - cmplx.Exp(-u*complex(middle-math.Abs(half), 0))*sum)
}

// taylorSeries returns the means of t^k/k! times the density.
func (p *densityPanel) taylorSeries() []float64 {
	if p.taylor == nil {
		p.taylor = make([]float64, 25)
		g := rule()
		for j, t := range g.nodes {
			term := p.series.at(t) * g.weights[j] / 2
			for k := range p.taylor {
				p.taylor[k] += term
				term *= t / float64(k+1)
			}
		}
	}
	return p.taylor
}

// scaledBessel returns exp(-z) times the modified spherical Bessel functions of
// z, for Re z >= 0. These are the transforms of the Legendre polynomials.
func scaledBessel(z complex128) (values [nodeCount]complex128) {
	square := real(z)*real(z) + imag(z)*imag(z)
	inverse, size := complex(real(z)/square, -imag(z)/square), math.Sqrt(square)
	step := func(n int, x complex128) complex128 {
		odd := float64(2*n + 1)
		return x * complex(odd*real(inverse), odd*imag(inverse))
	}
	if size > 16 {
		decay := cmplx.Exp(-2 * z)
		values[0] = (1 - decay) * inverse * 0.5
		values[1] = ((1+decay)*0.5 - values[0]) * inverse
		for n := 1; n < nodeCount-1; n++ {
			values[n+1] = values[n-1] - step(n, values[n])
		}
		return values
	}
	// Miller's backward recurrence, scaled so that the sum of (2n+1) times each is 1.
	var above, total complex128
	here := complex128(1)
	for n := 24 + int(1.5*size); n >= 0; n-- {
		if n < nodeCount {
			values[n] = here
		}
		next := step(n, here)
		total += next
		above, here = here, above+next
	}
	scale := inverse / total
	for n := range values {
		values[n] *= scale
	}
	return values
}
