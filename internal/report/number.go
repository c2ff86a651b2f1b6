package report

import (
	"math"
	"strconv"
	"strings"
)

// A Number is a value as JSON gives it: "inf" if infinite, and null for NaN,
// which stands for no value.
type Number float64

// MarshalJSON implements json.Marshaler.
func (n Number) MarshalJSON() ([]byte, error) { return []byte(n.text()), nil }

func (n Number) text() string {
	x := float64(n)
	switch {
	case math.IsNaN(x):
		return "null"
	case math.IsInf(x, 0):
		return strconv.Quote(Full(x))
	}
	return Full(x)
}

// Full returns the shortest text that reads back as x, or "" for NaN.
func Full(x float64) string {
	switch size := math.Abs(x); {
	case math.IsNaN(x):
		return ""
	case math.IsInf(x, 1):
		return "inf"
	case math.IsInf(x, -1):
		return "-inf"
	case x == 0:
		return "0"
	case 1e-4 <= size && size < 1e15:
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	return strconv.FormatFloat(x, 'e', -1, 64)
}

// Rounded returns x to at most that many significant digits, and to fewer if an
// absolute error of bound could put the last one out by more than a unit.
func Rounded(x, bound float64, digits int) string {
	if x == 0 || math.IsInf(x, 0) || math.IsNaN(x) {
		return Full(x)
	}
	if bound > 0 {
		if bound >= math.Abs(x) {
			return "0"
		}
		lastPlace := int(math.Ceil(math.Log10(2 * bound)))
		digits = max(1, min(digits, magnitude(x)-lastPlace+1))
	}
	text := strconv.FormatFloat(x, 'e', digits-1, 64)
	rounded, err := strconv.ParseFloat(text, 64)
	if err != nil { // rounded up, past the largest float
		return text
	}
	if magnitude(rounded) < digits || rounded == x && bound == 0 {
		return Full(rounded)
	}
	// Written out, the number would end in zeros that are not known to be zeros.
	return strconv.FormatFloat(rounded, 'e', -1, 64)
}

// magnitude returns the power of ten of the first digit of x.
func magnitude(x float64) int {
	_, exponent, _ := strings.Cut(strconv.FormatFloat(x, 'e', -1, 64), "e")
	n, _ := strconv.Atoi(exponent)
	return n
}

// margin returns "± b", where b has one digit and bounds the error of shown,
// which is x rounded, when that of x is within bound.
func margin(shown string, x, bound float64) string {
	if bound == 0 || math.IsInf(x, 0) {
		return ""
	}
	rounded, _ := strconv.ParseFloat(shown, 64)
	bound += math.Abs(rounded - x)
	text := strconv.FormatFloat(bound, 'e', 0, 64)
	if nearest, _ := strconv.ParseFloat(text, 64); nearest < bound {
		text = strconv.FormatFloat(nearest+math.Pow10(magnitude(nearest)), 'e', 0, 64)
	}
	up, _ := strconv.ParseFloat(text, 64)
	return "± " + Full(up)
}
