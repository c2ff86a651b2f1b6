package dist

import (
	"math"
	"math/cmplx"
	"slices"
)

// meanExp returns the mean of exp(-x s) over the simplex that the points span.
// Times (-x)^k, it is the slope of the transform of the constant x.
func meanExp(x complex128, points []complex128) complex128 {
	var room [6]complex128
	z := scratch(room[:], len(points))
	top := 0
	for i, p := range points {
		if z[i] = -x * p; real(z[i]) > real(z[top]) {
			top = i
		}
	}
	// With the largest exponential taken out, none of the others overflows.
	largest := complexExp(z[top])
	if largest == 0 || len(z) == 1 {
		return largest
	}
	if cmplx.IsInf(largest) {
		return diverged(0)
	}
	for i, p := range points {
		z[i] = -x * (p - points[top])
	}
	z[0], z[top] = z[top], z[0]
	if i := slices.IndexFunc(z, func(v complex128) bool { return v != 0 }); i > 0 {
		z[i], z[len(z)-1] = z[len(z)-1], z[i]
	}
	if len(z) == 2 {
		return largest * expQuotient(z[1])
	}
	if last := len(z) - 1; allEqual(z[:last]) {
		return largest * expRemainder(last, z[last])
	}
	radius := radiusAbout(0, z)
	switch {
	case !isFinite(radius):
		return 0
	case radius <= 1.5:
		return largest * meanExpBySeries(z, 1)
	case len(z) == 3:
		far, near := z[1], z[2]
		if taxicab(far) < taxicab(near) {
			far, near = near, far
		}
		return largest * 2 * (meanExp(-1, z[1:]) - expQuotient(near)) / far
	}
	return largest * meanExpBySquaring(z, math.Ilogb(radius)+1)
}

// expQuotient returns (exp(z) - 1) / z.
func expQuotient(z complex128) complex128 {
	if taxicab(z) < unitRoundoff {
		return 1
	}
	return complexExpm1(z) / z
}

// expRemainder returns exp(z) less the first k terms of its series, over z^k / k!.
// It is the mean of exp over z and k points at 0.
func expRemainder(k int, z complex128) complex128 {
	switch size := taxicab(z); {
	case !isFinite(size):
		return 0
	case size > float64(k+1):
		mean, inverse := expQuotient(z), 1/z
		for j := 2; j <= k; j++ {
			mean = times(float64(j), (mean-1)*inverse)
		}
		return mean
	}
	sum := complex128(1)
	for j, term := k+1, sum; taxicab(term) > negligible; j++ {
		term *= times(1/float64(j), z)
		sum += term
	}
	return sum
}

// meanExpBySeries returns the mean of exp(scale z) over a small simplex near 0.
func meanExpBySeries(z []complex128, scale float64) complex128 {
	var sum complex128
	weights := taylorWeights(z, 0, complex(scale, 0))
	for j := len(weights) - 1; j >= 0; j-- {
		sum += weights[j]
	}
	return sum
}

// meanExpBySquaring shrinks the points by 2^halvings, and doubles them again by
// Leibniz's rule for exp(z) exp(z). For real points no term of that is negative.
func meanExpBySquaring(z []complex128, halvings int) complex128 {
	n := len(z)
	var room [72]complex128
	both := scratch(room[:], 2*n*n)
	// Entry i*n + j is the mean over the points i to j.
	table, next := both[:n*n], both[n*n:]
	scale := math.Ldexp(1, -halvings)
	for i := range n {
		for j := i; j < n; j++ {
			table[i*n+j] = meanExpBySeries(z[i:j+1], scale)
		}
	}
	for range halvings {
		scale *= 2
		for i := range n {
			next[i*n+i] = complexExp(times(scale, z[i])) // squaring would double its error
			for j := i + 1; j < n; j++ {
				next[i*n+j] = times(math.Ldexp(1, i-j), binomialSum(j-i, func(m int) complex128 {
					return table[i*n+i+m] * table[(i+m)*n+j]
				}))
			}
		}
		table, next = next, table
	}
	return table[n-1]
}
