package eval

import (
	"math"
	"math/big"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/diag"
)

// A wide is a fraction, or else a big float with a bound on its error. The
// bound is kept as its logarithm to base 2, which cannot overflow.
type wide struct {
	fraction *big.Rat
	mid      *big.Float
	slack    float64
}

// wides is the field of wide numbers.
type wides struct {
	bits         uint
	fractionBits int  // a longer fraction becomes a float
	last         bool // there is no more precision to be had
}

// mostExponent keeps big floats far from their own overflow.
const mostExponent = 1 << 28

var exactly = math.Inf(-1)

func (f *wides) number(e *ast.Expr) wide { return wide{fraction: e.Rat()} }

func (f *wides) rational(r *big.Rat) wide {
	if max(r.Num().BitLen(), r.Denom().BitLen()) > f.fractionBits {
		return f.inexact(wide{fraction: r})
	}
	return wide{fraction: r}
}

func (f *wides) near(value, bound float64) wide {
	return wide{mid: f.fresh().SetFloat64(value), slack: math.Log2(bound)}
}

func (f *wides) fresh() *big.Float { return new(big.Float).SetPrec(f.bits) }

func (f *wides) inexact(a wide) wide {
	if a.fraction == nil {
		return a
	}
	mid := f.fresh().SetRat(a.fraction)
	if mid.Acc() == big.Exact {
		return wide{mid: mid, slack: exactly}
	}
	return f.rounded(mid, exactly)
}

func (f *wides) rounded(mid *big.Float, slack float64) wide {
	switch size := magnitude(mid); {
	case size > mostExponent:
		panic(failure{diag.Errorf(diag.Pos{}, "a finite value overflows").Wrapping(ErrInvalid)})
	case size < -mostExponent && mid.Sign() != 0:
		return wide{mid: f.fresh(), slack: logSum(slack, -mostExponent)}
	default:
		return wide{mid: mid, slack: logSum(slack, size-float64(f.bits)+1)}
	}
}

// magnitude returns log2 |x|.
func magnitude(x *big.Float) float64 {
	if x.Sign() == 0 {
		return exactly
	}
	var mantissa big.Float
	exponent := x.MantExp(&mantissa)
	m, _ := mantissa.Float64()
	return float64(exponent) + math.Log2(math.Abs(m))
}

// logSum returns log2(2^a + 2^b).
func logSum(a, b float64) float64 {
	a, b = max(a, b), min(a, b)
	if math.IsInf(a, 0) || a-b > 60 {
		return a
	}
	return a + math.Log2(1+math.Exp2(b-a))
}

func (f *wides) add(a, b wide) wide {
	if a.fraction != nil && b.fraction != nil {
		return f.rational(addFractions(a.fraction, b.fraction))
	}
	a, b = f.inexact(a), f.inexact(b)
	slack := logSum(a.slack, b.slack)
	if a.mid.Sign() == 0 || b.mid.Sign() != 0 && a.mid.MantExp(nil) < b.mid.MantExp(nil) {
		a, b = b, a
	}
	if a.mid.MantExp(nil)-b.mid.MantExp(nil) > int(f.bits)+2 { // adding would shift by that much
		return f.rounded(a.mid, slack)
	}
	return f.rounded(f.fresh().Add(a.mid, b.mid), slack)
}

func (f *wides) mul(a, b wide) wide {
	switch {
	case a.fraction != nil && b.fraction != nil:
		return f.rational(mulFractions(a.fraction, b.fraction))
	case f.isZero(a) || f.isZero(b):
		return wide{fraction: new(big.Rat)}
	}
	a, b = f.inexact(a), f.inexact(b)
	slack := logSum(logProduct(magnitude(a.mid), b.slack), logProduct(logSum(magnitude(b.mid), b.slack), a.slack))
	return f.rounded(f.fresh().Mul(a.mid, b.mid), slack)
}

func logProduct(a, b float64) float64 {
	if a == exactly || b == exactly {
		return exactly
	}
	return a + b
}

// growth returns log2 of r / (1 - r) for a's relative error r.
func (f *wides) growth(a wide) float64 {
	if r := f.relativeError(a); r < 1 {
		return a.slack - magnitude(a.mid) - math.Log2(1-r)
	}
	return math.Inf(1)
}

func (f *wides) inverse(a wide) wide {
	if a.fraction != nil {
		return wide{fraction: new(big.Rat).Inv(a.fraction)}
	}
	return f.rounded(f.fresh().Quo(big.NewFloat(1), a.mid), f.growth(a)-magnitude(a.mid))
}

func (f *wides) exp(a wide) wide {
	if f.isZero(a) {
		return wide{fraction: big.NewRat(1, 1)}
	}
	a = f.inexact(a)
	if x, _ := a.mid.Float64(); math.Abs(x) > mostExponent {
		return f.rounded(f.fresh().SetMantExp(big.NewFloat(1), int(math.Copysign(mostExponent+1, x))), exactly)
	}
	mid := bigExp(a.mid, f.bits)
	relative := a.slack + 1
	if a.slack > -1 {
		relative = math.Exp2(a.slack) / math.Ln2
	}
	return f.rounded(mid, logProduct(magnitude(mid), relative))
}

// bigExp sums the series at x / 2^k, and squares k times.
func bigExp(x *big.Float, bits uint) *big.Float {
	halvings := max(0, x.MantExp(nil)+int(math.Sqrt(float64(bits))))
	work := bits + uint(halvings) + 32
	small := new(big.Float).SetMantExp(x, -halvings)
	sum, term := new(big.Float).SetPrec(work).SetInt64(1), new(big.Float).SetPrec(work).SetInt64(1)
	for n := 1.0; ; n++ {
		if term.Mul(term, small).Quo(term, big.NewFloat(n)); term.Sign() == 0 || term.MantExp(nil) < -int(work) {
			break
		}
		sum.Add(sum, term)
	}
	for range halvings {
		sum.Mul(sum, sum)
	}
	return sum.SetPrec(bits)
}

func (f *wides) log(a wide) wide {
	if a.fraction != nil && a.fraction.Cmp(big.NewRat(1, 1)) == 0 {
		return wide{fraction: new(big.Rat)}
	}
	a = f.inexact(a)
	work := f.bits + 64
	y := new(big.Float).SetPrec(work).SetFloat64(magnitude(a.mid) * math.Ln2)
	for correct := uint(16); correct < 2*work; correct *= 2 { // Newton's method
		step := bigExp(new(big.Float).Neg(y), work)
		y.Add(y, step.Sub(step.Mul(step, a.mid), big.NewFloat(1)))
	}
	return f.rounded(y.SetPrec(f.bits), logSum(f.growth(a), -float64(f.bits)))
}

func (f *wides) root(a wide) wide {
	if a.fraction != nil {
		r := new(big.Rat).SetFrac(new(big.Int).Sqrt(a.fraction.Num()), new(big.Int).Sqrt(a.fraction.Denom()))
		if new(big.Rat).Mul(r, r).Cmp(a.fraction) == 0 {
			return wide{fraction: r}
		}
	}
	a = f.inexact(a)
	mid := f.fresh().Sqrt(a.mid)
	return f.rounded(mid, a.slack-magnitude(mid))
}

func (f *wides) floor(a wide) wide {
	if a.fraction != nil {
		return wide{fraction: new(big.Rat).SetInt(new(big.Int).Div(a.fraction.Num(), a.fraction.Denom()))}
	}
	if magnitude(a.mid) > float64(f.bits) {
		return a
	}
	half := big.NewFloat(math.Copysign(0.5, float64(a.mid.Sign())))
	nearest, _ := f.add(a, wide{mid: half, slack: exactly}).mid.Int(nil)
	rest := f.add(a, wide{fraction: new(big.Rat).SetInt(new(big.Int).Neg(nearest))})
	if f.sign(rest) < 0 {
		nearest.Sub(nearest, big.NewInt(1))
	}
	return wide{fraction: new(big.Rat).SetInt(nearest)}
}

func (f *wides) sign(a wide) int {
	switch {
	case a.fraction != nil:
		return a.fraction.Sign()
	case f.relativeError(a) < 1:
		return a.mid.Sign()
	case f.last:
		return 0 // as sqrt(2)^2 - 2 is
	}
	panic(unsure{})
}

func (f *wides) isZero(a wide) bool {
	if a.fraction != nil {
		return a.fraction.Sign() == 0
	}
	return a.mid.Sign() == 0 && a.slack == exactly
}

func (f *wides) float(a wide) (value, bound float64) {
	if a.fraction != nil {
		value, exact := a.fraction.Float64()
		if exact {
			return value, 0
		}
		return value, ulp * math.Abs(value)
	}
	value, accuracy := a.mid.Float64()
	if bound = math.Exp2(a.slack) * (1 + 1e-9); accuracy != big.Exact {
		bound += ulp * math.Abs(value)
	}
	return value, bound
}

func (f *wides) fraction(a wide) *big.Rat {
	if a.fraction == nil {
		return nil
	}
	return new(big.Rat).Set(a.fraction)
}

func (f *wides) relativeError(a wide) float64 {
	if a.fraction != nil || a.slack == exactly {
		return 0
	}
	return math.Exp2(a.slack - magnitude(a.mid))
}
