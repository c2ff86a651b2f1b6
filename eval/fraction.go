package eval

import "math/big"

// big.Rat reduces a result by the gcd of its whole numerator and denominator,
// which is quadratic in their length. These take gcds of the operands' parts
// instead (Knuth, volume 2, section 4.5.1), and are linear if one operand is short.

func addFractions(a, b *big.Rat) *big.Rat {
	common := gcd(a.Denom(), b.Denom())
	restOfA := quotient(a.Denom(), common)
	num := new(big.Int).Mul(a.Num(), quotient(b.Denom(), common))
	if num.Add(num, new(big.Int).Mul(b.Num(), restOfA)); num.Sign() == 0 {
		return new(big.Rat)
	}
	common = gcd(num, common)
	return inLowestTerms(quotient(num, common), new(big.Int).Mul(restOfA, quotient(b.Denom(), common)))
}

func mulFractions(a, b *big.Rat) *big.Rat {
	if a.Sign() == 0 || b.Sign() == 0 {
		return new(big.Rat)
	}
	ab, ba := gcd(a.Num(), b.Denom()), gcd(b.Num(), a.Denom())
	return inLowestTerms(
		new(big.Int).Mul(quotient(a.Num(), ab), quotient(b.Num(), ba)),
		new(big.Int).Mul(quotient(a.Denom(), ba), quotient(b.Denom(), ab)))
}

func gcd(a, b *big.Int) *big.Int { return new(big.Int).GCD(nil, nil, a, b) }

// quotient may return a itself.
func quotient(a, divisor *big.Int) *big.Int {
	if divisor.BitLen() == 1 {
		return a
	}
	return new(big.Int).Quo(a, divisor)
}

func inLowestTerms(num, den *big.Int) *big.Rat {
	r := new(big.Rat).SetInt(num)
	r.Denom().Set(den) // a reference, once r is set
	return r
}
