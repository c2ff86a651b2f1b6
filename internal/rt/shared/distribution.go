package shared

import (
	"math"
	"math/cmplx"

	"github.com/lst-compiler/lstc/internal/rt/dist"
)

// AsDistribution returns x for use inside other distributions and transforms.
// Their methods have no errors, so a question that x cannot answer is passed to
// fail, if that is not nil, and its answer is NaN.
func AsDistribution(x Variable, fail func(error)) dist.Distribution { return &adapted{x, fail} }

type adapted struct {
	variable Variable
	fail     func(error)
}

func (a *adapted) value(value, _ float64, err error) float64 {
	if err == nil {
		return value
	}
	if a.fail != nil {
		a.fail(err)
	}
	return math.NaN()
}

func (a *adapted) Moment(k int) float64 { return a.value(a.variable.Moment(k)) }

// Lattice reports whether the variable is a count.
func (a *adapted) Lattice() bool {
	_, count := a.variable.(population)
	return count
}

func (a *adapted) Expect(f func(float64) float64) (value, bound float64, err error) {
	return a.variable.Expect(f)
}

func (a *adapted) Derivative(k int, s complex128) complex128 {
	if s == 0 {
		return complex(math.Pow(-1, float64(k))*a.Moment(k), 0)
	}
	z := cmplx.Exp(-s)
	term := func(n float64) complex128 { return complex(math.Pow(-n, float64(k)), 0) * cmplx.Pow(z, complex(n, 0)) }
	re := a.value(a.variable.Expect(func(n float64) float64 { return real(term(n)) }))
	if imag(s) == 0 {
		return complex(re, 0)
	}
	return complex(re, a.value(a.variable.Expect(func(n float64) float64 { return imag(term(n)) })))
}
