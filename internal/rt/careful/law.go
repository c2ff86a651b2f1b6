package careful

import (
	"github.com/lst-compiler/lstc/internal/rt/dist"
	"github.com/lst-compiler/lstc/internal/rt/law"
)

// A Law answers questions about the distribution of a random variable X. Each
// answer comes with a bound on its absolute error. Where no useful accuracy can
// be had, the answer is an error. A Law is safe for concurrent use.
type Law interface {
	// Transform returns E[exp(-sX)].
	Transform(s complex128) (value complex128, bound float64, err error)
	// CDF returns P[X <= x].
	CDF(x float64) (value, bound float64, err error)
	// Tail returns P[X > x].
	Tail(x float64) (value, bound float64, err error)
	// Atom returns P[X == x].
	Atom(x float64) (value, bound float64, err error)
	// Quantile returns the least x with P[X <= x] >= p, for p between 0 and 1.
	Quantile(p float64) (value, bound float64, err error)
}

// An Answer is one of the methods of a Law.
type Answer = func(float64) (value, bound float64, err error)

// Answers holds the methods that a queue has its own way to answer. The others are nil.
type Answers struct {
	CDF, Tail, Atom, Quantile Answer
}

// QueueLaw returns the law of d, which is a variable of a queue.
func QueueLaw(d dist.Distribution, own Answers) Law { return queueLaw{law.Of(d), own} }

type queueLaw struct {
	general *law.Law
	own     Answers
}

func either(own, general Answer) Answer {
	if own != nil {
		return own
	}
	return general
}

func (l queueLaw) Transform(s complex128) (complex128, float64, error) { return l.general.Transform(s) }

func (l queueLaw) CDF(x float64) (float64, float64, error) {
	return either(l.own.CDF, l.general.CDF)(x)
}

func (l queueLaw) Tail(x float64) (float64, float64, error) {
	return either(l.own.Tail, l.general.Tail)(x)
}

func (l queueLaw) Atom(x float64) (float64, float64, error) {
	return either(l.own.Atom, l.general.Atom)(x)
}

func (l queueLaw) Quantile(p float64) (float64, float64, error) {
	return either(l.own.Quantile, l.general.Quantile)(p)
}
