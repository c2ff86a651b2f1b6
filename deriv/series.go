package deriv

import (
	"math"
	"math/big"
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
)

// A series is t^-pole times the sum of c[j] t^j / j!, computed on demand.
//
// A transform is expanded at s = p - t. So at p = 0 the coefficients are the
// moments themselves, and they carry no signs or factorials.
type series struct {
	pole   int
	degree int // every later coefficient is zero
	known  []*ast.Expr

	// term computes a coefficient once the lower ones are known. In a recursion
	// it is called again before it returns.
	term func(j int) *ast.Expr

	// name, if set, is applied to each coefficient once it holds no unknown.
	name func(j int, c *ast.Expr) *ast.Expr

	powers [][]*ast.Expr // see bell
}

const unbounded = math.MaxInt32

func stream(term func(j int) *ast.Expr) *series { return &series{degree: unbounded, term: term} }

func polynomial(coefficients ...*ast.Expr) *series {
	return &series{degree: len(coefficients) - 1, known: coefficients}
}

// at returns coefficient j.
func (d *Deriver) at(f *series, j int) *ast.Expr {
	if j > f.degree {
		return d.zero
	}
	for n := len(f.known); n <= j; n = len(f.known) {
		d.checkSize()
		d.open++
		c := d.settle(f, n, f.term(n))
		d.open--
		if len(f.known) == n {
			f.known = append(f.known, c)
		} else {
			f.known[n] = c
		}
	}
	if c := f.known[j]; hasUnknown(c) {
		f.known[j] = d.settle(f, j, c)
	}
	return f.known[j]
}

// settle puts in the unknowns that have been solved, and names a finished coefficient.
func (d *Deriver) settle(f *series, j int, c *ast.Expr) *ast.Expr {
	if c = d.resolve(c); hasUnknown(c) {
		return c
	}
	if c = d.names.intern(c); f.name != nil {
		c = f.name(j, c)
	}
	return c
}

func hasUnknown(e *ast.Expr) bool {
	return slices.ContainsFunc(e.Free(), func(v *ast.Expr) bool { return v.Op() == op.Unknown })
}

func (d *Deriver) binomial(n, k int) *ast.Expr {
	if n >= 30 {
		return d.pool.Num(new(big.Rat).SetInt(new(big.Int).Binomial(int64(n), int64(k))))
	}
	c := 1
	for i := range min(k, n-k) {
		c = c * (n - i) / (i + 1)
	}
	return d.pool.Int(c)
}

// falling returns x (x - 1) ... (x - n + 1).
func (d *Deriver) falling(x *ast.Expr, n int) *ast.Expr {
	factors := make([]*ast.Expr, n)
	for i := range factors {
		factors[i] = d.pool.Add(x, d.pool.Int(-i))
	}
	return d.pool.Mul(factors...)
}

// shifted returns f's coefficients times t^by. Those that drop out must be zero.
func (d *Deriver) shifted(f *series, by int) *series {
	if by == 0 {
		return f
	}
	g := stream(func(j int) *ast.Expr {
		switch {
		case j < by:
			return d.zero
		case by > 0:
			return d.pool.Mul(d.falling(d.pool.Int(j), by), d.at(f, j-by))
		}
		return d.pool.Div(d.at(f, j-by), d.falling(d.pool.Int(j-by), -by))
	})
	if f.degree != unbounded {
		g.degree = f.degree + by
	}
	return g
}

// searchDepth is how many zero coefficients make a series count as zero.
const searchDepth = 24

// leadingZeros counts f's leading zero coefficients, up to most.
func (d *Deriver) leadingZeros(f *series, most int) int {
	n := 0
	for n < most && d.at(f, n) == d.zero {
		n++
	}
	return n
}

// cancelled returns f with the least pole. The pole may be negative on entry.
func (d *Deriver) cancelled(f *series, pole int) *series {
	drop := pole
	if pole > 0 {
		drop = d.leadingZeros(f, pole)
	}
	if drop == 0 && f.pole == pole {
		return f
	}
	g := d.shifted(f, -drop)
	if g == f {
		g = &series{degree: f.degree, term: func(j int) *ast.Expr { return d.at(f, j) }}
	}
	g.pole = pole - drop
	return g
}

func (d *Deriver) sum(terms ...*series) *series {
	if len(terms) == 1 {
		return terms[0]
	}
	pole, degree := 0, 0
	for _, f := range terms {
		pole = max(pole, f.pole)
	}
	aligned := make([]*series, len(terms))
	for i, f := range terms {
		aligned[i] = d.shifted(f, pole-f.pole)
		degree = max(degree, aligned[i].degree)
	}
	return d.cancelled(&series{degree: degree, term: func(j int) *ast.Expr {
		parts := make([]*ast.Expr, 0, 8)
		for _, f := range aligned {
			parts = append(parts, d.at(f, j))
		}
		return d.pool.Add(parts...)
	}}, pole)
}

// product multiplies coefficients, and ignores poles. It never asks for a
// coefficient whose partner is zero, since that one may be infinite.
func (d *Deriver) product(f, g *series) *series {
	if f.degree > g.degree {
		f, g = g, f
	}
	return &series{degree: min(f.degree+g.degree, unbounded), term: func(n int) *ast.Expr {
		terms := make([]*ast.Expr, 0, 16)
		for k := max(0, n-g.degree); k <= min(n, f.degree); k++ {
			if k == n && d.at(g, 0) == d.zero {
				continue
			}
			if a := d.at(f, k); a != d.zero {
				terms = append(terms, d.pool.Mul(d.binomial(n, k), a, d.at(g, n-k)))
			}
		}
		return d.pool.Add(terms...)
	}}
}

func (d *Deriver) times(f, g *series) *series { return d.cancelled(d.product(f, g), f.pole+g.pole) }

func (d *Deriver) quotient(f, g *series) *series {
	zeros := d.leadingZeros(g, searchDepth)
	if zeros == searchDepth {
		return stream(func(int) *ast.Expr { return d.pool.Make(op.Undefined, 0) })
	}
	f, g = d.cancelled(f, f.pole-g.pole+zeros), d.shifted(g, -zeros)
	var q *series
	var divisor *ast.Expr
	q = stream(func(n int) *ast.Expr {
		terms := append(make([]*ast.Expr, 0, 16), d.at(f, n))
		for k := max(0, n-g.degree); k < n; k++ {
			// The quotient may be a named function, whose coefficients have names by now.
			if earlier := d.names.intern(d.at(q, k)); earlier != d.zero {
				terms = append(terms, d.pool.Mul(d.pool.Int(-1), d.binomial(n, k), earlier, d.at(g, n-k)))
			}
		}
		if divisor == nil || hasUnknown(divisor) {
			divisor = d.names.asRatio(d.at(g, 0))
		}
		return d.pool.Div(d.pool.Add(terms...), divisor)
	})
	q.pole = f.pole
	return q
}

// raised returns f^n for n >= 1.
func (d *Deriver) raised(f *series, n int) *series {
	if n == 1 {
		return f
	}
	half := d.raised(f, n/2)
	if square := d.times(half, half); n%2 == 1 {
		return d.times(square, f)
	}
	return d.times(half, half)
}

// bell returns coefficient n of (f - f(0))^k / k!, a partial Bell polynomial.
func (d *Deriver) bell(f *series, n, k int) *ast.Expr {
	switch {
	case k == 0 && n == 0:
		return d.one
	case k == 0 || n > k*f.degree:
		return d.zero
	case k == 1:
		return d.at(f, n)
	case k == n:
		return d.pool.Pow(d.at(f, 1), d.pool.Int(n))
	}
	for len(f.powers) <= n {
		f.powers = append(f.powers, make([]*ast.Expr, len(f.powers)))
	}
	if f.powers[n][k] == nil {
		terms := make([]*ast.Expr, 0, 16)
		for i := 1; i <= n-k+1; i++ {
			if rest := d.bell(f, n-i, k-1); rest != d.zero {
				terms = append(terms, d.pool.Mul(d.binomial(n-1, i-1), d.at(f, i), rest))
			}
		}
		f.powers[n][k] = d.pool.Add(terms...)
	}
	return d.resolve(f.powers[n][k])
}

// composed returns outer at inner - inner(0), by the formula of Faà di Bruno.
func (d *Deriver) composed(outer, inner *series) *series {
	if inner.degree == 1 && d.at(inner, 1) == d.one {
		return outer
	}
	return stream(func(n int) *ast.Expr {
		terms := make([]*ast.Expr, 0, 16)
		for k := min(n, 1); k <= min(n, outer.degree); k++ {
			if weight := d.bell(inner, n, k); weight != d.zero {
				terms = append(terms, d.pool.Mul(d.at(outer, k), weight))
			}
		}
		return d.pool.Add(terms...)
	})
}

// differentiated returns the derivative of that order by s, which is p - t.
func (d *Deriver) differentiated(f *series, order int) *series {
	if order == 0 {
		return f
	}
	return stream(func(j int) *ast.Expr { return d.signed(order, d.at(f, j+order)) })
}
