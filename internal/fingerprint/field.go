package fingerprint

import (
	"math/big"
	"math/bits"
)

// A Print is a formula's value modulo a prime, or None.
type Print uint64

// The prime is a safe one with no pattern, so that no number that a person
// would write, such as a power of two, is congruent to a small one.
const prime = 0x7b5f3d91c6a2e92f

// None is the print of a formula that divides by zero. It equals no value.
const None Print = prime

// Plus returns a + b.
func (a Print) Plus(b Print) Print {
	if a == None || b == None {
		return None
	}
	return (a + b) % prime
}

// Neg returns -a.
func (a Print) Neg() Print {
	if a == None || a == 0 {
		return a
	}
	return prime - a
}

// Times returns a * b.
func (a Print) Times(b Print) Print {
	if a == None || b == None {
		return None
	}
	high, low := bits.Mul64(uint64(a), uint64(b))
	_, rest := bits.Div64(high, low, prime)
	return Print(rest)
}

// Inverse returns 1 / a.
func (a Print) Inverse() Print {
	if a == None || a == 0 {
		return None
	}
	r, next, factor, nextFactor := int64(prime), int64(a), int64(0), int64(1)
	for next != 0 {
		q := r / next
		r, next, factor, nextFactor = next, r-q*next, nextFactor, factor-q*nextFactor
	}
	if factor < 0 {
		factor += prime
	}
	return Print(factor)
}

func (a Print) power(n int) Print {
	if n < 0 {
		a, n = a.Inverse(), -n
	}
	result := Print(1)
	for ; n > 0; n, a = n/2, a.Times(a) {
		if n%2 == 1 {
			result = result.Times(a)
		}
	}
	return result
}

func ofInteger(n *big.Int) Print {
	if n.IsInt64() {
		rest := n.Int64() % prime
		if rest < 0 {
			rest += prime
		}
		return Print(rest)
	}
	return Print(new(big.Int).Mod(n, big.NewInt(prime)).Uint64())
}

// OfRational returns the print of a number.
func OfRational(r *big.Rat) Print {
	if r.IsInt() {
		return ofInteger(r.Num())
	}
	return ofInteger(r.Num()).Times(ofInteger(r.Denom()).Inverse())
}

// Mix returns a pseudo-random print that depends on both.
func (a Print) Mix(b Print) Print {
	if a == None || b == None {
		return None
	}
	h := uint64(a)*0x9e3779b97f4a7c15 + 0x632be59bd9b4e019
	h = (h ^ h>>32 ^ uint64(b)) * 0xd6e8feb86659fd93
	h = (h ^ h>>29) * 0xd6e8feb86659fd93
	return Print((h ^ h>>32) % prime)
}

func ofText(text string) Print {
	p := Print(len(text))
	for i := range len(text) {
		p = p.Mix(Print(text[i]))
	}
	return p
}
