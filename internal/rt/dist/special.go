package dist

import (
	"math"
	"math/cmplx"
)

// lowerGammaSeries returns exp(z) times the integral of u^(q-1) exp(-z u) from
// 0 to 1. Its terms fall from the start if |z| < q + 1.
func lowerGammaSeries(q float64, z complex128) complex128 {
	term := complex(1/q, 0)
	sum := term
	for n := 1.0; taxicab(term) > negligible*taxicab(sum); n++ {
		term *= times(1/(q+n), z)
		sum += term
	}
	return sum
}

// scaledExpIntegral returns exp(z) times the integral of u^(q-1) exp(-z u) from
// 1 to infinity. It needs |z| >= 1, away from the negative axis.
func scaledExpIntegral(q float64, z complex128) complex128 {
	steps := max(0, math.Ceil(q-1))
	integral := gammaFraction(q-steps, z, 12+int(200/(cmplx.Abs(z)+real(z))))
	for ; steps > 0; steps-- {
		integral = (1 + times(q-steps, integral)) / z
	}
	return integral
}

// gammaFraction evaluates Legendre's continued fraction for scaledExpIntegral,
// from its level depth upwards.
func gammaFraction(q float64, z complex128, depth int) complex128 {
	var re, im float64
	for n := float64(depth); n > 0; n-- {
		re, im = real(z)+2*n+1-q-re, imag(z)-im
		factor := n * (n - q) / (re*re + im*im)
		re, im = factor*re, -factor*im
	}
	return 1 / (z + complex(1-q-re, -im))
}

// gammaKernel returns x^a exp(-x) / Gamma(a).
func gammaKernel(a, x float64) float64 {
	if x == 0 || math.IsInf(x, 1) {
		return 0
	}
	if a < 20 {
		if x < 700 {
			return math.Pow(x, a) * math.Exp(-x) / math.Gamma(a)
		}
		return math.Exp(a*math.Log(x)-x) / math.Gamma(a)
	}
	// Stirling's series, arranged so that the large terms cancel on paper.
	inverse := 1 / (a * a)
	correction := (1.0/12 - inverse*(1.0/360-inverse*(1.0/1260-inverse*(1.0/1680-inverse/1188)))) / a
	return math.Sqrt(a/(2*math.Pi)) * math.Exp(-a*logShortfall(x, a)-correction)
}

// logShortfall returns r - 1 - log(r) for r = x / a, and keeps its digits near r = 1.
func logShortfall(x, a float64) float64 {
	t := (x - a) / (x + a)
	if math.Abs(t) > 0.3 {
		return x/a - 1 - math.Log(x/a)
	}
	sum := t * (x - a) / a
	for n, power := 3.0, 2*t*t*t; math.Abs(power) > negligible*sum; n, power = n+2, power*t*t {
		sum -= power / n
	}
	return sum
}

// gammaTails returns the probabilities that a gamma variable of shape a and
// rate 1 is below and above x. The smaller one keeps its digits.
func gammaTails(a, x float64) (below, above float64) {
	kernel := gammaKernel(a, x)
	switch {
	case kernel == 0 && x < a:
		return 0, 1
	case kernel == 0:
		return 1, 0
	case x < a+1:
		below = min(1, kernel*real(lowerGammaSeries(a, complex(x, 0))))
		return below, 1 - below
	}
	above = kernel * real(gammaFraction(a, complex(x, 0), 20+int(100/x+10*math.Cbrt(a))))
	return 1 - above, above
}

// gammaBetween returns the probability that such a variable is between low and high.
func gammaBetween(a, low, high float64) float64 {
	belowLow, aboveLow := gammaTails(a, low)
	belowHigh, aboveHigh := gammaTails(a, high)
	if belowLow < aboveHigh {
		return max(0, belowHigh-belowLow)
	}
	return max(0, aboveLow-aboveHigh)
}

// normalBetween returns the probability that a standard normal is between low and high.
func normalBetween(low, high float64) float64 {
	if low < -high {
		low, high = -high, -low
	}
	return (math.Erfc(low/math.Sqrt2) - math.Erfc(high/math.Sqrt2)) / 2
}
