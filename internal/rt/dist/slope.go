package dist

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"
)

// Slope returns k! times the divided difference of the transform V of d over
// k+1 points. With one point that is V, with equal points its k-th derivative,
// and with two (V(a) - V(b)) / (a - b). It keeps its digits as points meet.
func Slope(d Distribution, points ...complex128) complex128 {
	if allEqual(points) {
		return d.Derivative(len(points)-1, points[0])
	}
	if own, ok := d.(interface {
		Slope(...complex128) complex128
	}); ok {
		return own.Slope(points...)
	}
	return slopeOfDerivative(d, 0, points)
}

// slopeOfDerivative returns the slope of the m-th derivative of the transform,
// from derivatives alone. Each method is tried if the cheaper one lost digits.
func slopeOfDerivative(d Distribution, m int, points []complex128) complex128 {
	quotient, loss := slopeByQuotients(d, m, points)
	if loss <= slightLoss {
		return quotient
	}
	if slope, ok := slopeBySeries(d, m, points); ok {
		return slope
	}
	if loss <= bearableLoss && countDistinct(points) > 2 {
		return quotient // averaging would nest one integral in another
	}
	if slope, ok := slopeByAveraging(d, m, points); ok {
		return slope
	}
	// The transform oscillates between the points, so they are far apart,
	// and the quotient is small by chance but has a small absolute error.
	return quotient
}

// Factors by which cancellation may magnify rounding errors.
const (
	slightLoss   = 24
	bearableLoss = 500
)

func countDistinct(points []complex128) (count int) {
	for i, p := range points {
		if slices.Index(points, p) == i {
			count++
		}
	}
	return count
}

// A difference is an entry of Newton's table.
type difference struct {
	point, slope complex128
	size         float64 // what the slope would be if nothing had cancelled
}

func (e *difference) loss() float64 {
	if e.size == 0 {
		return 1
	}
	return e.size / cmplx.Abs(e.slope)
}

// slopeByQuotients fills in Newton's table. The loss is NaN or +Inf if nothing is left.
func slopeByQuotients(d Distribution, m int, points []complex128) (slope complex128, loss float64) {
	var room [6]difference
	table := scratch(room[:], len(points))
	for i, p := range points {
		table[i].point = p
	}
	// In order of distance from the outermost point, equal points are neighbours.
	outermost := farthestFrom(points[0], points)
	slices.SortFunc(table, func(a, b difference) int {
		return cmp.Or(cmp.Compare(taxicab(a.point-outermost), taxicab(b.point-outermost)),
			cmp.Compare(real(a.point), real(b.point)), cmp.Compare(imag(a.point), imag(b.point)))
	})
	span := taxicab(table[len(table)-1].point - outermost)
	for order := range table {
		for i := range len(table) - order {
			e := &table[i]
			switch gap := table[i+order].point - e.point; {
			case gap != 0:
				e.slope = times(float64(order), (table[i+1].slope-e.slope)/gap)
				e.size = float64(order) * (table[i+1].size + e.size) / cmplx.Abs(gap)
				if taxicab(gap) < span/4 && !(e.loss() <= slightLoss) {
					e.slope = clusterSlope(d, m, table[i:i+order+1])
					e.size = cmplx.Abs(e.slope)
				}
			case i > 0 && table[i-1].point == e.point:
				*e = table[i-1]
			default:
				if e.slope = d.Derivative(m+order, e.point); cmplx.IsInf(e.slope) {
					return diverged(m + len(points) - 1), 1
				}
				e.size = cmplx.Abs(e.slope)
			}
		}
	}
	return table[0].slope, table[0].loss()
}

// clusterSlope finds afresh the slope over some points that are close together,
// so that they do not spoil the quotients with the others.
func clusterSlope(d Distribution, m int, cluster []difference) complex128 {
	points := make([]complex128, len(cluster))
	for i, e := range cluster {
		points[i] = e.point
	}
	if m == 0 {
		return Slope(d, points...)
	}
	return slopeOfDerivative(d, m, points)
}

func farthestFrom(origin complex128, points []complex128) complex128 {
	farthest := points[0]
	for _, p := range points[1:] {
		if taxicab(p-origin) > taxicab(farthest-origin) {
			farthest = p
		}
	}
	return farthest
}

// radiusAbout returns the distance from centre to the farthest of the points.
func radiusAbout(centre complex128, points []complex128) float64 {
	radius := 0.0
	for _, p := range points {
		radius = max(radius, cmplx.Abs(p-centre))
	}
	return radius
}

func centroid(points []complex128) complex128 {
	var sum complex128
	for _, p := range points {
		sum += p
	}
	return times(1/float64(len(points)), sum)
}

// seriesTerms is enough terms for the series of exp(z) where |z| <= 2.5.
const seriesTerms = 28

// taylorWeights returns the weight of f^(k+j)(0) in the slope of a function f
// over the k+1 points scale (p - centre). With one point y it is y^j / j!.
func taylorWeights(points []complex128, centre, scale complex128) (weights [seriesTerms]complex128) {
	weights[0] = 1
	for _, p := range points {
		y := scale * (p - centre)
		for j := 1; j < len(weights); j++ {
			weights[j] += y * weights[j-1]
		}
	}
	factor := 1.0
	for j := 1; j < len(weights); j++ {
		factor /= float64(len(points) - 1 + j)
		weights[j] = times(factor, weights[j])
	}
	return weights
}

// slopeBySeries sums the Taylor series about the middle of the points, and
// gives up as soon as that converges slowly.
func slopeBySeries(d Distribution, m int, points []complex128) (slope complex128, ok bool) {
	centre := centroid(points)
	radius := radiusAbout(centre, points)
	reach, previous, small := 1.0, math.Inf(1), 0
	for j, weight := range taylorWeights(points, centre, 1) {
		derivative := d.Derivative(m+len(points)-1+j, centre)
		slope += weight * derivative
		bound := reach * cmplx.Abs(derivative)
		switch {
		case !isFinite(bound):
			return 0, false
		case bound <= unitRoundoff*cmplx.Abs(slope):
			if small++; small == 2 {
				return slope, slope != 0
			}
		case bound > previous*(0.25+1/float64(j)):
			return 0, false
		default:
			small = 0
		}
		previous = bound
		reach *= radius / float64(j+1)
	}
	return 0, false
}

// slopeByAveraging uses the Hermite-Genocchi formula: a slope is the mean of
// the k-th derivative over the simplex that the points span. It integrates along
// the lines from the point nearest to 0, where a heavy tail has a singularity.
func slopeByAveraging(d Distribution, m int, points []complex128) (slope complex128, ok bool) {
	apex := slices.MinFunc(points, func(a, b complex128) int { return cmp.Compare(taxicab(a), taxicab(b)) })
	base := slices.DeleteFunc(slices.Clone(points), func(p complex128) bool { return p == apex })
	repeats := len(points) - len(base)
	// The share t of the way from the apex to the base has a beta distribution.
	norm := float64(len(base))
	for j := 1; j < repeats; j++ {
		norm *= float64(len(base)+j) / float64(j)
	}
	section := make([]complex128, len(base))
	return trapezoid(0.125, 1<<10, func(u float64) complex128 {
		odds := math.Exp(math.Pi * math.Sinh(u))
		t, rest := 1/(1+1/odds), 1/(1+odds)
		weight := norm * raised(t, len(base)) * raised(rest, repeats) * math.Pi * math.Cosh(u)
		if weight == 0 {
			return 0
		}
		for i, p := range base {
			section[i] = apex + times(t, p-apex)
		}
		return times(weight, slopeOfDerivative(d, m+repeats, section))
	})
}
