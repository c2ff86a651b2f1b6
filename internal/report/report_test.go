package report

import (
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lst-compiler/lstc/eval"
)

func TestRounded(t *testing.T) {
	for _, test := range []struct {
		x, bound float64
		want     string
	}{
		{2.0 / 3, 0, "0.6666667"},
		{5.000000000000001, 0, "5"},
		{35437500000000, 0, "35437500000000"},
		{123456789.5, 0, "1.234568e+08"},
		{1.23456789e-9, 0, "1.234568e-09"},
		{27.4878535, 3e-4, "27.488"},
		{27.4878535, 6e-4, "27.49"},
		{-27.4878535, 0.2, "-27"},
		{12345.6, 30, "1.23e+04"},
		{9.99996, 1e-3, "10"},
		{1e-17, 1e-15, "0"},
		{math.Inf(1), 0, "inf"},
		{math.MaxFloat64, 0, "1.797693e+308"},
	} {
		assert.Equal(t, test.want, Rounded(test.x, test.bound, 7))
	}
}

func TestTheMarginCoversTheBoundAndTheRounding(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 5000 {
		x := math.Exp(40 * random.NormFloat64())
		bound := x * math.Pow(10, 1-14*random.Float64())
		shown := Rounded(x, bound, tableDigits)
		value, err := strconv.ParseFloat(shown, 64)
		require.NoError(t, err)
		stated, err := strconv.ParseFloat(strings.TrimPrefix(margin(shown, x, bound), "± "), 64)
		require.NoError(t, err)
		require.GreaterOrEqual(t, stated, math.Abs(value-x)+bound)
		require.Less(t, stated, 25*max(bound, 1e-10*x))
	}
}

func TestNoCellRunsAsAFormula(t *testing.T) {
	var out strings.Builder
	require.NoError(t, WriteCSV(&out, [][]string{{"=1+1", "\t@a", "-E[T]", "+inf", "-1/2", "-2.5e-07", "a\n=1", "x,\x1by"}}))
	assert.Equal(t, "'=1+1,'@a,'-E[T],'+inf,'-1/2,-2.5e-07,a =1,\"x,\ufffdy\"\n", out.String())
}

func sample() []eval.Result {
	return []eval.Result{
		{Name: "E[W]", Value: 2.0 / 3, Exact: big.NewRat(2, 3)},
		{Name: "P[T > 1]", Value: 0.123456789, Bound: 2e-6, Approximate: true},
		{Name: "Var[T]", Value: math.Inf(1)},
	}
}

func TestResults(t *testing.T) {
	for format, want := range map[Format]string{
		Table: "E[W]      0.6666666667           2/3\nP[T > 1]  0.12346       ± 6e-06\nVar[T]    inf\n",
		CSV:   "name,value,exact,error_bound\nE[W],0.6666666666666666,2/3,\nP[T > 1],0.123456789,,2e-06\nVar[T],inf,,\n",
		JSON: `{"results": [
  {"name": "E[W]", "value": 0.6666666666666666, "exact": "2/3"},
  {"name": "P[T > 1]", "value": 0.123456789, "error_bound": 2e-06},
  {"name": "Var[T]", "value": "inf"}
]}
`,
	} {
		var out strings.Builder
		require.NoError(t, Style{Format: format, Exact: true}.Results(&out, sample()))
		assert.Equal(t, want, out.String())
	}
}

func TestRows(t *testing.T) {
	for format, want := range map[Format]string{
		Table: "x             P[T > 1]\n0.5           0.12346\n1\n",
		CSV:   "x,P[T > 1]\n0.5,0.12346\n1,\n",
		JSON: `{"rows": [
  {"results": [{"name": "x", "value": 0.5}, {"name": "P[T > 1]", "value": 0.123456789, "error_bound": 2e-06}]},
  {"results": [{"name": "x", "value": 1}, {"name": "P[T > 1]", "value": null}]}
]}
`,
	} {
		var out strings.Builder
		rows := Style{Format: format}.Rows(&out, 1)
		require.NoError(t, rows.Write([]eval.Result{{Name: "x", Value: 0.5}, sample()[1]}))
		require.NoError(t, rows.Write([]eval.Result{{Name: "x", Value: 1}, {Name: "P[T > 1]", Value: math.NaN()}}))
		require.NoError(t, rows.Close())
		assert.Equal(t, want, out.String())
	}
}
