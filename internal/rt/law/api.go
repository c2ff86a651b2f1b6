// Package law computes with whole distributions.
package law

import (
	"errors"

	"github.com/lst-compiler/lstc/internal/rt/dist"
)

var errPending = errors.New("law: not written yet")

// ErrAccuracy is wrapped by every error that says a method cannot reach a useful accuracy.
var ErrAccuracy = errors.New("no useful accuracy can be reached")

// A Graph records arithmetic on complex numbers. Its methods never fail: the
// first mistake is kept, and returned by whatever uses the graph.
type Graph struct{}

// A Node is a number in one Graph. Equal nodes have equal values.
type Node int32

// A Definition is a distribution that is known by its transform.
type Definition struct{}

// A Law answers questions about one distribution. It is safe for concurrent use.
type Law struct{}

func (g *Graph) Const(x float64) Node                             { return 0 }
func (g *Graph) Add(terms ...Node) Node                           { return 0 }
func (g *Graph) Sub(a, b Node) Node                               { return 0 }
func (g *Graph) Neg(a Node) Node                                  { return 0 }
func (g *Graph) Mul(factors ...Node) Node                         { return 0 }
func (g *Graph) Div(a, b Node) Node                               { return 0 }
func (g *Graph) Pow(base, exponent Node) Node                     { return 0 }
func (g *Graph) Exp(x Node) Node                                  { return 0 }
func (g *Graph) Log(x Node) Node                                  { return 0 }
func (g *Graph) Sum(low, high int, term func(i int) Node) Node    { return 0 }
func (g *Graph) Prod(low, high int, factor func(i int) Node) Node { return 0 }

// Apply returns the transform of d at one point, or k! times its divided
// difference over k+1 points. A Definition may apply itself, directly or through
// others: that is a fixed point, and needs no Solve.
func (g *Graph) Apply(d dist.Distribution, points ...Node) Node { return 0 }

// Generate is Apply for the generating function of a count.
func (g *Graph) Generate(count dist.Distribution, points ...Node) Node { return 0 }

// Expect returns the mean of body(w) for w drawn from d. It calls body for many w.
func (g *Graph) Expect(d dist.Distribution, body func(w float64) Node) Node { return 0 }

// Call returns body(), which it runs only once for one key and list of arguments.
// The key must be comparable, and with args must determine the result.
func (g *Graph) Call(key any, args []Node, body func() Node) Node { return 0 }

// Solve is Call for a transform, at arg, of a measure of that mass. Its body may
// come back to the same Solve, and then the result is the least fixed point.
func (g *Graph) Solve(key any, arg Node, mass float64, body func() Node) Node { return 0 }

// Slope returns k! times the divided difference of f over k+1 points: with equal
// points its k-th derivative, and with one its value, or its limit at 0/0.
func (g *Graph) Slope(f func(x Node) Node, points ...Node) Node { return 0 }

// Real returns the value of n, if that is real and depends on no variable. Use
// it for a condition, min, max, abs or floor of a function's argument.
func (g *Graph) Real(n Node) (float64, bool) { return 0, false }

// Fail records an error, and returns a node to go on with.
func (g *Graph) Fail(err error) Node { return 0 }

// Defined returns the distribution that has this transform. It calls transform
// only when a value is needed, perhaps more than once and from several goroutines.
func Defined(name string, transform func(g *Graph, s Node) Node) *Definition { return nil }

// Count is Defined for a count, by its generating function.
func Count(name string, generating func(g *Graph, z Node) Node) *Definition { return nil }

// WithMoments gives d its moments where moment reports true. It returns d.
func (d *Definition) WithMoments(moment func(k int) (float64, bool)) *Definition { return d }
func (d *Definition) Moment(k int) float64                                       { return 0 }
func (d *Definition) Derivative(k int, s complex128) complex128                  { return 0 }

// Value returns the real number that build describes, and a bound on its error.
func Value(build func(g *Graph) Node) (value, bound float64, err error) { return 0, 0, errPending }

// Of returns the law of d. It does no work until it is asked.
func Of(d dist.Distribution) *Law { return nil }

// Transform returns E[exp(-sX)]. Every bound is on the absolute error.
func (l *Law) Transform(s complex128) (value complex128, bound float64, err error) {
	return 0, 0, errPending
}
func (l *Law) CDF(x float64) (value, bound float64, err error)      { return 0, 0, errPending }
func (l *Law) Tail(x float64) (value, bound float64, err error)     { return 0, 0, errPending }
func (l *Law) Atom(x float64) (value, bound float64, err error)     { return 0, 0, errPending }
func (l *Law) Quantile(p float64) (value, bound float64, err error) { return 0, 0, errPending }
