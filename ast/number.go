package ast

import (
	"math"
	"math/big"

	"github.com/lst-compiler/lstc/internal/limit"
	"github.com/lst-compiler/lstc/internal/op"
)

// Int returns the number n.
func (p *Pool) Int(n int) *Expr { return p.fraction(int64(n), 1) }

// Num returns the number r. It copies r.
func (p *Pool) Num(r *big.Rat) *Expr {
	if r.Num().BitLen() < 32 && r.Denom().BitLen() < 32 {
		return p.fraction(r.Num().Int64(), r.Denom().Int64())
	}
	key := r.Num().Text(16) + "/" + r.Denom().Text(16)
	if e := p.large[key]; e != nil {
		return e
	}
	e := p.allocate(op.Num)
	e.leaf = &leaf{rat: new(big.Rat).Set(r)}
	if p.large == nil {
		p.large = map[string]*Expr{}
	}
	p.large[key] = e
	return e
}

// fraction returns num/den for den > 0. Nearly all coefficients are small, and
// arithmetic on them allocates nothing.
func (p *Pool) fraction(num, den int64) *Expr {
	if den != 1 || num < -tinyUpTo || num >= tinyUpTo {
		return p.reduced(num, den)
	}
	if p.tiny[num+tinyUpTo] == nil {
		p.tiny[num+tinyUpTo] = p.reduced(num, den)
	}
	return p.tiny[num+tinyUpTo]
}

const tinyUpTo = 128

func (p *Pool) reduced(num, den int64) *Expr {
	if den != 1 {
		a, b := max(num, -num), den
		for b != 0 {
			a, b = b, a%b
		}
		num, den = num/a, den/a
	}
	if max(num, -num, den) > math.MaxInt32 || num == math.MinInt64 {
		return p.Num(big.NewRat(num, den))
	}
	key := [2]int64{num, den}
	if e := p.small[key]; e != nil {
		return e
	}
	e := p.allocate(op.Num)
	e.leaf = &leaf{rat: big.NewRat(num, den), num: num, den: den}
	if p.small == nil {
		p.small = map[[2]int64]*Expr{}
	}
	p.small[key] = e
	return e
}

// addNumbers and mulNumbers take nil for their identity.
func (p *Pool) addNumbers(a, b *Expr) *Expr {
	if a == nil {
		return b
	}
	if x, y := a.leaf, b.leaf; x.den != 0 && y.den != 0 {
		return p.fraction(x.num*y.den+y.num*x.den, x.den*y.den)
	}
	return p.Num(new(big.Rat).Add(a.leaf.rat, b.leaf.rat))
}

func (p *Pool) mulNumbers(a, b *Expr) *Expr {
	if a == nil {
		return b
	}
	if b == nil {
		return a
	}
	if x, y := a.leaf, b.leaf; x.den != 0 && y.den != 0 {
		return p.fraction(x.num*y.num, x.den*y.den)
	}
	return p.Num(new(big.Rat).Mul(a.leaf.rat, b.leaf.rat))
}

func (e *Expr) bits() int { return max(e.leaf.rat.Num().BitLen(), e.leaf.rat.Denom().BitLen()) }

func (e *Expr) isWithinLimit() bool { return e.leaf.den != 0 || e.bits() <= limit.NumberBits }

// powNumbers returns base^exponent if that is a rational within the limit on
// exact numbers, and otherwise nil.
func (p *Pool) powNumbers(base, exponent *Expr) *Expr {
	r, k := base.leaf.rat, exponent.leaf
	switch {
	case r.Sign() == 0 && k.rat.Sign() < 0:
		return p.Make(op.Undefined, 0)
	case r.Sign() == 0:
		return base
	case exponent.is(-1) && base.leaf.den != 0: // every division by a number, so it avoids big.Rat
		sign := int64(r.Sign())
		return p.fraction(sign*base.leaf.den, sign*base.leaf.num)
	case k.den == 0 || max(k.num, -k.num)*int64(base.bits()-1) > limit.NumberBits:
		return nil
	}
	num, den := r.Num(), r.Denom()
	if k.den == 2 && r.Sign() > 0 {
		num, den = exactRoot(num), exactRoot(den)
	}
	if k.den > 2 || k.den == 2 && r.Sign() < 0 || num == nil || den == nil {
		return nil
	}
	if k.num < 0 {
		num, den = den, num
	}
	n := big.NewInt(max(k.num, -k.num))
	return p.Num(new(big.Rat).SetFrac(new(big.Int).Exp(num, n, nil), new(big.Int).Exp(den, n, nil)))
}

func exactRoot(n *big.Int) *big.Int {
	root := new(big.Int).Sqrt(n)
	if new(big.Int).Mul(root, root).Cmp(n) != 0 {
		return nil
	}
	return root
}
