package law

import (
	"math"
	"math/big"

	"github.com/lst-compiler/lstc/internal/rt/dist"
)

// An mg1 builds the classical transforms of the M/G/1 queue.
type mg1 struct {
	lambda float64
	size   dist.Distribution
}

func (q mg1) idle() float64 { return 1 - q.lambda*q.size.Moment(1) }

func (q mg1) wait() *Definition {
	return Defined("W", func(g *Graph, s Node) Node {
		lambda := g.Const(q.lambda)
		return g.Div(g.Mul(g.Const(q.idle()), s), g.Add(s, g.Neg(lambda), g.Mul(lambda, g.Apply(q.size, s))))
	})
}

func (q mg1) response() dist.Distribution { return dist.Sum(q.wait(), q.size) }

func (q mg1) busy() *Definition {
	var b *Definition
	b = Defined("B", func(g *Graph, s Node) Node {
		return g.Apply(q.size, g.Add(s, g.Mul(g.Const(q.lambda), g.Sub(g.Const(1), g.Apply(b, s)))))
	})
	return b
}

func (q mg1) jobs() *Definition {
	t := q.response()
	return Count("N", func(g *Graph, z Node) Node { return g.Apply(t, g.Mul(g.Const(q.lambda), g.Sub(g.Const(1), z))) })
}

func (q mg1) queued() *Definition {
	n := q.jobs()
	return Count("NQ", func(g *Graph, z Node) Node {
		one := g.Const(1)
		return g.Add(g.Mul(g.Const(q.idle()), g.Sub(one, g.Div(one, z))), g.Div(g.Generate(n, z), z))
	})
}

// byTransform hides all of d but its transform, so that it must be inverted.
func byTransform(d dist.Distribution) *Definition {
	return Defined("X", func(g *Graph, s Node) Node { return g.Apply(d, s) })
}

// erlangWaitTail is Erlang's formula for M/D/1 with size 1:
// P[W <= t] = (1 - rho) sum over k <= t of (rho (k - t))^k / k! exp(rho (t - k)).
// Its terms cancel, so it is summed with 600 bits.
func erlangWaitTail(rho, t float64) float64 {
	number := func(x float64) *big.Float { return new(big.Float).SetPrec(600).SetFloat64(x) }
	exp := func(x *big.Float) *big.Float {
		sum, term := number(1), number(1)
		for k := 1.0; k < 500; k++ {
			sum.Add(sum, term.Quo(term.Mul(term, x), number(k)))
		}
		return sum
	}
	sum, growth, step := number(0), exp(number(0).Mul(number(rho), number(t))), exp(number(-rho))
	for k := 0.0; k <= t; k++ {
		x, term := number(0).Mul(number(rho), number(0).Sub(number(k), number(t))), number(0).Set(growth)
		for j := 1.0; j <= k; j++ {
			term.Quo(term.Mul(term, x), number(j))
		}
		sum.Add(sum, term)
		growth.Mul(growth, step)
	}
	tail, _ := sum.Sub(number(1), sum.Mul(sum, number(0).Sub(number(1), number(rho)))).Float64()
	return tail
}

// mm1BusyTail integrates the spectral form of the M/M/1 busy period with service
// rate 1: a mixture of exponentials of rates 1 + rho - 2 sqrt(rho) cos(theta).
// The integrand is periodic, so the trapezoidal rule is exact to rounding.
func mm1BusyTail(rho, t float64) float64 {
	const n = 40000
	var sum accumulator
	root := math.Sqrt(rho)
	gap := (1 - rho) / (1 + root)
	for i := 1; i < n; i++ {
		theta := math.Pi * float64(i) / n
		half, sin := math.Sin(theta/2), math.Sin(theta)
		rate := gap*gap + 4*root*half*half
		sum.add(sin * sin * math.Exp(-rate*t) / rate)
	}
	return 2 * sum.total() / n
}

// borel returns P[B == n] for the busy period of M/D/1 with size 1.
func borel(rho float64, n int) float64 {
	k := float64(n)
	logFactorial, _ := math.Lgamma(k + 1)
	return math.Exp(-rho*k + (k-1)*math.Log(rho*k) - logFactorial)
}

// mh2WaitTail returns P[W > t] for sizes that have rate a with probability p, and
// otherwise rate b, from the two poles of the Pollaczek-Khinchine formula.
func mh2WaitTail(lambda, p, a, b, t float64) float64 {
	idle := 1 - lambda*(p/a+(1-p)/b)
	sum, product := a+b-lambda, a*b*idle
	fast := (sum + math.Sqrt(sum*sum-4*product)) / 2
	slow := product / fast
	part := func(r, other float64) float64 { return idle * (a - r) * (b - r) / (r * (other - r)) * math.Exp(-r*t) }
	return part(slow, fast) + part(fast, slow)
}

// halfGammaTail returns P[X > x] for the Gamma of rate 1 and shape halves/2, by
// the recurrence of the incomplete gamma function.
func halfGammaTail(halves int, x float64) float64 {
	shape, tail := 1.0, math.Exp(-x)
	if halves%2 == 1 {
		shape, tail = 0.5, math.Erfc(math.Sqrt(x))
	}
	for ; 2*shape < float64(halves); shape++ {
		logGamma, _ := math.Lgamma(shape + 1)
		tail += math.Exp(shape*math.Log(x) - x - logGamma)
	}
	return tail
}
