package sweep

import (
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/eval"
	"github.com/lst-compiler/lstc/internal/report"
	"github.com/lst-compiler/lstc/parse"
)

// A variable is one --over.
type variable struct {
	name, text string
	given      []*big.Rat // the two ends of a range, or the items of a list
	isList     bool
	whole      bool
}

func (v *variable) low() *big.Rat  { return v.given[0] }
func (v *variable) high() *big.Rat { return v.given[len(v.given)-1] }
func (v *variable) isReal() bool   { return !v.whole && !v.isList }

// readValues evaluates the ends or the items, which may use the names of m.
func (v *variable) readValues(m *ast.Model) error {
	texts := split(v.text, "..")
	if v.isList = len(texts) == 1; v.isList {
		list := v.text
		if strings.HasPrefix(list, "[") {
			list = strings.TrimSuffix(list[1:], "]")
		}
		texts = split(list, ",")
	}
	if slices.Contains(texts, "") || !v.isList && len(texts) != 2 || strings.Contains(v.text, "...") || len(split(v.text, ":")) > 1 {
		return errorf("--over %s=%s is neither a range nor a list", v.name, v.text).
			WithHint("Write %[1]s=0.1..0.9, with --steps for the number of points, or %[1]s=0.1,0.5,0.9.", v.name)
	}
	for _, text := range texts {
		value, err := v.number(m, text)
		if err != nil {
			return err
		}
		v.given = append(v.given, value)
	}
	if !v.isList && v.low().Cmp(v.high()) > 0 {
		return errorf("the range %s of %s is reversed", v.text, v.name).WithHint("Put the low end first: %s=%s..%s", v.name, texts[1], texts[0])
	}
	return nil
}

func (v *variable) number(m *ast.Model, text string) (*big.Rat, error) {
	query, err := parse.Query(m, text)
	if err != nil {
		return nil, err
	}
	if !isNumber(query) {
		return nil, errorf("--over %s takes numbers, but %s is not one", v.name, text).
			WithHint("To vary a distribution, give its argument a new name: --over c=0..1 --set 'S=Det(c)'")
	}
	result, err := eval.New(m).Value(query.Expr)
	switch r := query.Expr.Rat(); {
	case math.IsInf(result.Value, 0) || r != nil && math.IsInf(float(r), 0):
		return nil, errorf("--over %s takes numbers below 1e308, but %s is not one", v.name, text)
	case err != nil:
		return nil, err
	case result.Exact != nil:
		return result.Exact, nil
	}
	return decimal(result.Value, -1), nil
}

func (v *variable) checkWhole() error {
	for _, value := range v.given {
		if v.whole && (!value.IsInt() || math.Abs(float(value)) > 1e15) {
			return errorf("%s takes whole values, of at most 15 digits, but --over gives it %s", v.name, shown(value))
		}
	}
	return nil
}

// split cuts text at each separator outside brackets, and trims the parts.
func split(text, separator string) []string {
	var parts []string
	depth, start := 0, 0
	for i, r := range text {
		switch {
		case r == '(' || r == '[':
			depth++
		case r == ')' || r == ']':
			depth--
		case depth == 0 && i >= start && strings.HasPrefix(text[i:], separator):
			parts = append(parts, strings.TrimSpace(text[start:i]))
			start = i + len(separator)
		}
	}
	return append(parts, strings.TrimSpace(text[start:]))
}

// stem returns the name of a family from that of a member.
func stem(name string) string {
	family, _, _ := strings.Cut(name, "[")
	return strings.TrimSpace(family)
}

func isName(text string) bool {
	for i, r := range text {
		if !unicode.IsLetter(r) && r != '_' && (i == 0 || !unicode.IsDigit(r)) {
			return false
		}
	}
	return text != "" && !slices.Contains([]string{"if", "then", "else", "and", "or", "not", "for", "in"}, text)
}

// decimal returns x rounded to that many digits, or with -1 the shortest decimal
// that reads back as x. So a value that is printed is the one that was used.
func decimal(x float64, digits int) *big.Rat {
	r, _ := new(big.Rat).SetString(strconv.FormatFloat(x, 'g', digits, 64))
	return r
}

func float(r *big.Rat) float64 {
	const exact = 53 // bits of a whole number that a float holds
	if num, den := r.Num(), r.Denom(); num.BitLen() <= exact && den.BitLen() <= exact {
		return float64(num.Int64()) / float64(den.Int64())
	}
	x, _ := r.Float64()
	return x
}

func shown(r *big.Rat) string { return report.Rounded(float(r), 0, 10) }
