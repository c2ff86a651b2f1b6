package samples

import (
	"math/big"
	"strconv"
	"strings"
	"sync"

	"github.com/lst-compiler/lstc/internal/limit"
)

const (
	// maxExactSamples is the most samples whose text is kept for exact moments.
	maxExactSamples = 100_000
	// maxExactBits is the most bits in the powers of all samples together.
	maxExactBits = 200_000_000
	// maxExactDigits is the longest text of a sample that is taken exactly.
	maxExactDigits = 400
)

// decimals holds the samples as they were written.
type decimals struct {
	texts []string // nil if there are too many

	once   sync.Once
	wholes []*big.Int // each sample times unit, or nil if one is too long
	unit   *big.Int
	bits   int // of the largest of those
}

func powerOfTen(n int) *big.Int { return new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(n)), nil) }

func (d *decimals) scale() {
	wholes, places, most := make([]*big.Int, len(d.texts)), make([]int, len(d.texts)), 0
	for i, text := range d.texts {
		if len(text) > maxExactDigits {
			return
		}
		mantissa, exponent, _ := strings.Cut(strings.ToLower(text), "e")
		whole, fraction, _ := strings.Cut(mantissa, ".")
		shift, _ := strconv.Atoi(exponent) // small, as the sample fits a float64; 0 if absent
		wholes[i], _ = new(big.Int).SetString(whole+fraction, 10)
		places[i] = len(fraction) - shift
		most = max(most, places[i])
	}
	d.wholes, d.unit = wholes, powerOfTen(most)
	d.bits = d.unit.BitLen()
	powers := map[int]*big.Int{}
	for i, x := range wholes {
		if powers[places[i]] == nil {
			powers[places[i]] = powerOfTen(most - places[i])
		}
		d.bits = max(d.bits, x.Mul(x, powers[places[i]]).BitLen())
	}
}

// ExactMoment returns the mean of the k-th powers of the samples, taking each to
// be exactly the decimal that was written. It is nil if that would cost too much.
func (s *Set) ExactMoment(k int) *big.Rat {
	d := &s.decimals
	d.once.Do(d.scale)
	if len(d.wholes) == 0 || k < 0 || k > limit.NumberBits/d.bits || k*d.bits > maxExactBits/len(d.wholes) {
		return nil
	}
	order := big.NewInt(int64(k))
	var sum, power big.Int
	for _, x := range d.wholes {
		sum.Add(&sum, power.Exp(x, order, nil))
	}
	power.Exp(d.unit, order, nil)
	return new(big.Rat).SetFrac(&sum, power.Mul(&power, big.NewInt(int64(len(d.wholes)))))
}
