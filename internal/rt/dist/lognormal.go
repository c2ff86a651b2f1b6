package dist

import (
	"cmp"
	"math"
)

// LogNormal returns the distribution whose logarithm is normal, with mean mu
// and standard deviation sigma.
func LogNormal(mu, sigma float64) Distribution {
	median := math.Exp(mu)
	err := cmp.Or(needFinite("the mu of LogNormal", mu), needNonnegative("the sigma of LogNormal", sigma),
		needPositive("the median of LogNormal, exp(mu),", median))
	switch {
	case err != nil:
		return &refused{err}
	case sigma < negligible:
		return Det(median)
	}
	l := &logNormal{mu: mu, sigma: sigma, median: median, logNorm: -math.Log(sigma * math.Sqrt(2*math.Pi))}
	return completed(l, math.Exp(2*mu+sigma*sigma)*math.Expm1(sigma*sigma))
}

type logNormal struct {
	firstMoments
	mu, sigma, median, logNorm float64
}

func (l *logNormal) DecayRate() float64 { return 0 }
func (l *logNormal) Accuracy() float64  { return seriesAccuracy }

func (l *logNormal) Moment(k int) float64 {
	n := float64(k)
	return math.Exp(n*l.mu + n*n*l.sigma*l.sigma/2)
}

func (l *logNormal) Derivative(k int, s complex128) complex128 { return contourDerivative(l, k, s) }
func (l *logNormal) Slope(points ...complex128) complex128     { return contourSlope(l, points) }

func (l *logNormal) geometry() logGeometry { return logGeometry{scale: l.median, turn: math.Inf(1)} }

func (l *logNormal) logDensity(y complex128) (value, slope, curvature complex128) {
	bend := -1 / (l.sigma * l.sigma)
	return complex(l.logNorm, 0) + times(bend/2, y*y), times(bend, y), complex(bend, 0)
}

// peak is k v - W(rate v exp(k v)) for the variance v, with Lambert's W to 2%.
func (l *logNormal) peak(k int, rate float64) float64 {
	variance := l.sigma * l.sigma
	free := float64(k) * variance
	logArgument := math.Log(rate) + math.Log(variance) + free
	w := max(logArgument, 0) + math.Log1p(math.Exp(-math.Abs(logArgument)))
	return free - w*(1-math.Log1p(w)/(2+w))
}

func (l *logNormal) landmarks() []float64 {
	marks := []float64{0, math.Inf(1)}
	for _, steps := range [...]float64{-38, -9, -3, 0, 3, 9, 38} {
		marks = append(marks, math.Exp(l.mu+steps*l.sigma))
	}
	return sortedSet(marks)
}

// score returns the number of standard deviations by which log x is above mu.
func (l *logNormal) score(x float64) float64 { return math.Log(x/l.median) / l.sigma }

func (l *logNormal) density(x float64) float64 {
	if x == 0 {
		return 0
	}
	return math.Exp(l.logNorm-raised(l.score(x), 2)/2) / x
}

func (l *logNormal) partial(k int, low, high float64) float64 {
	shift := float64(k) * l.sigma
	return l.Moment(k) * normalBetween(l.score(low)-shift, l.score(high)-shift)
}
