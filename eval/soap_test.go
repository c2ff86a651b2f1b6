package eval_test

import (
	"fmt"
	"math"
	"math/big"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lst-compiler/lstc/eval"
	"github.com/lst-compiler/lstc/models"
	"github.com/lst-compiler/lstc/parse"
)

const (
	checkpointFB   = "(floor(age) - age, age)"
	checkpointSRPT = "(floor(age) - age, size - age)"
	plainSaw       = "age - 2 * floor(age / 2)"
	peakedSaw      = "if age == 2 or age == 4 then 2 else " + plainSaw

	twoOrFourteen = "Discrete([2, 14], [1/2, 1/2])"
	spreadSizes   = "Discrete([1, 4, 20], [1/2, 3/10, 1/5])"
	halfSizes     = "Discrete([1/2, 2, 7/2], [1/2, 1/4, 1/4])"
	wholeSizes    = "Discrete([1, 2, 5], [1/2, 1/4, 1/4])"
)

type policy struct{ rank, size, arrivals string }

func (p policy) String() string {
	return fmt.Sprintf("param lambda = %s; param S ~ %s\nqueue soap { arrivals lambda; size S; rank %s }", p.arrivals, p.size, p.rank)
}

func (p policy) results(t *testing.T, queries ...string) []eval.Result {
	t.Helper()
	return resultsOf(t, p.String(), (*eval.Evaluator).Fast, queries...)
}

func resultsOf(t *testing.T, source string, prepare func(*eval.Evaluator), queries ...string) (results []eval.Result) {
	t.Helper()
	m, err := parse.Model("policy.lst", []byte(source))
	require.NoError(t, err, source)
	ev := eval.New(m)
	prepare(ev)
	for _, text := range queries {
		query, err := parse.Query(m, text)
		require.NoError(t, err, text)
		found, err := ev.Results(3, query)
		require.NoError(t, err, "%s of %s", text, source)
		results = append(results, found...)
	}
	return results
}

// confirmReference checks values in floating point, and those that are given as
// fractions exactly too. A decimal has 12 digits.
func confirmReference(t *testing.T, source string, queries []string, values [4]string) {
	rounded := resultsOf(t, source, (*eval.Evaluator).Fast, queries...)
	for i, exact := range resultsOf(t, source, (*eval.Evaluator).Exact, queries...) {
		want, _ := new(big.Rat).SetString(values[i])
		value, _ := want.Float64()
		assert.InDelta(t, value, rounded[i].Value, rounded[i].Bound+5e-12*value, "%s of %s", queries[i], source)
		assert.Less(t, rounded[i].Bound, 1e-8*value, "%s of %s", queries[i], source)
		if strings.Contains(values[i], "/") {
			assert.Equal(t, want.String(), fmt.Sprint(exact.Exact), "%s of %s", queries[i], source)
		}
	}
}

// The values were computed from the SOAP formulas apart from lstc, and each was
// checked against a simulation of 50 million jobs. Among the rows are ties between
// atoms, a worst rank that is never taken, single ages of high rank, and a Gittins
// rank whose lines cross between atoms.
func TestSOAPReferenceValues(t *testing.T) {
	for _, c := range []struct {
		policy
		given  string
		values [4]string
	}{
		{policy{"-age", "Exp(1)", "4/5"}, "2", [4]string{"5", "50", "6", "60"}},
		{policy{"age", "Exp(1)", "4/5"}, "2", [4]string{"5", "203.592581932", "11.4883702066", "289.542496597"}},
		{policy{"size - age", "Exp(1)", "4/5"}, "2", [4]string{"2.3527732703", "46.7302464044", "4.38204758265", "27.7391651718"}},
		{policy{"(-age, size)", "Exp(1)", "4/5"}, "0.5", [4]string{"2.88221861624", "40.6588203771", "1.42928046497", "3.23209099553"}},
		{policy{checkpointFB, "Exp(1)", "4/5"}, "2.5", [4]string{"5", "175.50709561", "15.8788958928", "521.928257"}},
		{policy{"size - age", "BoundedPareto(1.5, 1, 100)", "1/4"}, "10", [4]string{"4.68460802541", "210.243755674", "21.2765112876", "594.339811976"}},
		{policy{"remaining(S, age)", twoOrFourteen, "1/10"}, "2", [4]string{"51/2", "342701/192", "17/4", "201/8"}},
		{policy{"gittins(S, age)", twoOrFourteen, "1/10"}, "2", [4]string{"101/4", "116843/64", "11/4", "217/24"}},
		{policy{"gittins(S, age)", spreadSizes, "1/8"}, "4", [4]string{"212111/16100", "62847480059843/72451787100", "2234/385", "122900516/3112725"}},
		{policy{checkpointFB, halfSizes, "2/5"}, "1/2", [4]string{"157/32", "17449625/175616", "51/56", "2501/2352"}},
		{policy{checkpointSRPT, halfSizes, "2/5"}, "7/2", [4]string{"1801/588", "440008067/18670176", "3289/441", "572458631/7001316"}},
		{policy{"size - age", wholeSizes, "1/3"}, "2", [4]string{"99/20", "3962327/48000", "59/20", "10363/1000"}},
		{policy{"age", wholeSizes, "1/3"}, "2", [4]string{"601/48", "293071/288", "17/3", "520/9"}},
		{policy{"min(age, 2)", wholeSizes, "1/3"}, "2", [4]string{"119/16", "51599/288", "17/3", "520/9"}},
		{policy{peakedSaw, wholeSizes, "1/3"}, "5", [4]string{"731/96", "11317/64", "119/6", "4979/8"}},
	} {
		confirmReference(t, c.String(), []string{"E[T]", "E[T^2]", "E[T | size = " + c.given + "]", "E[T^2 | size = " + c.given + "]"}, c.values)
	}
	robots, _ := models.Source("humans_and_robots")
	confirmReference(t, string(robots), []string{"E[T[all]]", "E[T[all]^2]", "E[T[robot] | size = 2]", "E[T[robot]^2 | size = 2]"},
		[4]string{"55921/8370", "752214304021/5429409750", "397/93", "13082993/446865"})
}

// All are by hand. With wholeSizes and arrivals 1/3, the sizes 1, 2 and 5 bring the
// loads 1/6, 1/6 and 5/12, and lambda E[S^2] is 31/12.
func TestSOAPCornerCases(t *testing.T) {
	for _, c := range []struct{ why, rank, query, want string }{
		{"an earlier job wins a tie, and a later one loses it", "size", "E[W | size = 2]", "9/20"},
		{"a constant rank is first come first served", "7", "E[W]", "31/6"},
		{"a started job is not passed", "(-age, size)", "E[T | size = 5] - E[W | size = 5]", "5"},
		{"a rising rank is served at once", "age", "E[W]", "0"},
		{"a bound on the first part of a tuple is open", "(age, -size)", "E[T | size = 2]", "17/3"},
		{"a size need not be a possible one", "size - age", "E[T | size = 3/2]", "199/100"},
		{"below the least size nothing passes", "size - age", "E[T | size = 1/2] - E[W | size = 1/2]", "1/2"},
		{"a jump up takes the new value", "if age <= 1 then 0 else 1", "E[T | size = 1]", "5/4"},
		{"a jump down takes the old value", "if age < 1 then 1 else 0", "E[W]", "31/6"},
		{"a checkpoint far from any round age counts", "if age == 1.001 then 1 else -age", "E[W | size = 1]", "5248501/3999000"},
		{"ages that no job reaches do not", "if age <= 5 then -age else log(5 - age)", "E[W]", "31/6"},
		{"the slowdown is 1 + E[W] E[1/S]", "-age", "E[T / size]", "359/80"},
	} {
		r := resultsOf(t, policy{c.rank, wholeSizes, "1/3"}.String(), (*eval.Evaluator).Exact, c.query)[0]
		if assert.NotNil(t, r.Exact, c.why) {
			assert.Equal(t, c.want, r.Exact.RatString(), c.why)
		}
	}
}

// By hand: a job of size 2 finds no work ahead of rank 2 but 1/4 of FB's, and
// while its rank w falls to 0 it is passed by the load w / 4.
func TestSOAPGivesNoFractionForALogarithm(t *testing.T) {
	const source = `queue soap {
  class falling { arrivals 0; size 2; rank size - age }
  class rising { arrivals 1/4; size 3; rank age }
}`
	r := resultsOf(t, source, (*eval.Evaluator).Exact, "E[T[falling]]")[0]
	assert.Nil(t, r.Exact)
	assert.InDelta(t, 2+4*math.Log(2), r.Value, r.Bound+1e-14)
}

func TestSOAPInfiniteMoments(t *testing.T) {
	finite := func(rank, query string) bool {
		return !math.IsInf(policy{rank, "Pareto(2.5, 0.6)", "0.5"}.results(t, query)[0].Value, 1)
	}
	assert.False(t, finite("-age", "E[T^2]"), "the wait has the tail of the excess")
	assert.True(t, finite("size - age", "E[T^2]"), "the response time has the tail of the size")
	assert.False(t, finite("size - age", "E[T^3]"))
	assert.True(t, finite("age", "E[T^3 | size = 4]"))
}

func TestSOAPRefusals(t *testing.T) {
	for _, c := range []struct {
		policy
		message string
	}{
		{policy{"age", "Exp(1)", "1"}, "unstable"},
		{policy{"age", "Pareto(0.9, 1)", "0.1"}, "unstable"},
		{policy{"age", "Exp(1)", "-1"}, "negative"},
		{policy{"sqrt(3 - age)", wholeSizes, "0.1"}, "undefined: it takes a fractional power of a negative number just after age 3"},
		{policy{"1 / (age - 1)", "Exp(1)", "0.1"}, "undefined: it divides by 0 at age 1"},
		{policy{"log(age)", "Exp(1)", "0.1"}, "undefined: it takes the logarithm"},
		{policy{"1 / (size - 2)", wholeSizes, "0.1"}, "for size 2"},
		{policy{"remaining(Det(1), age)", wholeSizes, "0.1"}, "undefined"},
		{policy{plainSaw, wholeSizes, "0.1"}, "outside the theory: it climbs and then drops at age 2"},
		{policy{"(0, if age < size / 2 then age else 0)", "Exp(1)", "0.1"}, "outside the theory"},
		{policy{"S(age)", "Exp(1)", "0.1"}, "cannot be analysed"},
	} {
		m, err := parse.Model("policy.lst", []byte(c.String()))
		require.NoError(t, err)
		assert.ErrorContains(t, eval.New(m).Check(), c.message, c.policy)
		_, err = answer(c.String(), "E[T]", (*eval.Evaluator).Exact)
		assert.ErrorContains(t, err, c.message, c.policy)
	}
	_, err := answer(policy{"floor(1e9 * age)", wholeSizes, "0.1"}.String(), "E[T]", (*eval.Evaluator).Fast)
	assert.ErrorContains(t, err, "more than 200000 pieces")
	_, err = answer(policy{"(floor(10 * age) - 10 * age, size - age)", "Exp(1)", "0.8"}.String(), "E[T^2]", (*eval.Evaluator).Fast)
	assert.ErrorContains(t, err, "too many jobs reach the far ones")
}
