package careful

import (
	"encoding/base64"
	"encoding/binary"
	"math"

	"github.com/lst-compiler/lstc/internal/rt/dist"
)

// FiniteNumber reports whether x is neither infinite nor NaN.
func FiniteNumber(x float64) bool { return x-x == 0 }

// SoundMoment reports whether x is a finite number that can be a moment. It takes one
// comparison, since a sign, an infinity and NaN all set the highest bits.
func SoundMoment(x float64) bool { return math.Float64bits(x) < 0x7ff<<52 }

// nearTie is the relative distance within which rounding may decide a comparison.
const nearTie = 1e-11

// SafelyBelow reports whether a < b by more than rounding could account for.
func SafelyBelow(a, b float64) bool { return b-a > nearTie*math.Abs(b) }

// TooClose reports whether comparing a and b in float64 may give the wrong answer.
func TooClose(a, b float64) bool { return a != b && !SafelyBelow(a, b) && !SafelyBelow(b, a) }

var (
	errNotSet    error = plainRefusal("it must be set")
	errNotFinite error = plainRefusal("it must be set to a finite number")
)

// CheckNumber refuses a param that is not a finite number. Defaults leaves NaN in one that has no default.
func CheckNumber(x float64) error {
	if FiniteNumber(x) {
		return nil
	}
	return errNotFinite
}

// CheckWhole refuses a whole param that is as Defaults leaves one with no default.
func CheckWhole(n int) error {
	if n == math.MinInt {
		return errNotSet
	}
	return nil
}

// CheckDistribution refuses a param that is nil or is no distribution.
func CheckDistribution(d dist.Distribution) error {
	if d == nil {
		return errNotSet
	}
	return dist.Validate(d)
}

// Unpack returns the little-endian float64 numbers in a text in base 64.
func Unpack(text string) []float64 {
	packed, err := base64.StdEncoding.DecodeString(text)
	if err != nil {
		return nil // which Empirical refuses
	}
	values := make([]float64, len(packed)/8)
	for i := range values {
		values[i] = math.Float64frombits(binary.LittleEndian.Uint64(packed[8*i:]))
	}
	return values
}
