package typeset

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestEachNotationAddsTheBracketsThatItNeeds(t *testing.T) {
	a, b, c, i := Name("a"), Name("b"), Name("c"), Name("i")
	sum := Sum(i, Int(1), c, Index(a, i))
	for _, want := range []struct {
		math                *Math
		text, python, latex string
	}{
		{Sub(Int(1), Add(a, b)), "1 - (a + b)", "1 - (a + b)", `1 - (a + b)`},
		{Frac(a, Mul(b, c)), "a / (b * c)", "a / (b * c)", `a/(b\,c)`},
		{Pow(Neg(a), Int(2)), "(-a)^2", "(-a)**2", `(-a)^{2}`},
		{Pow(Pow(a, b), c), "(a^b)^c", "(a**b)**c", `(a^{b})^{c}`},
		{Mul(Int(6), Neg(Int(2))), "6 * (-2)", "6 * (-2)", `6(-2)`},
		{Mul(Int(6), Frac(Int(1), Int(2))), "6 * 1 / 2", "6 * sp.Rational(1, 2)", `6 \cdot (1/2)`},
	} {
		assert.Equal(t, want.text, Text(want.math))
		assert.Equal(t, want.python, Python(want.math))
		assert.Equal(t, "$"+want.latex+"$", Inline(want.math))
	}
	assert.Equal(t, `$\bigl(\sum_{i = 1}^{c} a_{i}\bigr)\,b$`, Inline(Mul(sum, b)))
}

func TestNamesInLaTeX(t *testing.T) {
	for name, want := range map[string]string{
		"rho": `\rho`, "rho0": `\rho_{0}`, "x_H": `x_{H}`, "load": `\mathit{load}`, "a_b_c": `\textit{a\_b\_c}`, "é": `\textit{\'{e}}`,
	} {
		assert.Equal(t, "$"+want+"$", Inline(Name(name)))
	}
}

func TestEscapeLeavesNoCommandOrLineBreak(t *testing.T) {
	assert.Equal(t, `5\% \ensuremath{\backslash}input \#`+" ``x''", Escape("5% \\input\n# \"x\""))
	assert.Equal(t, "a  [2J", OneLine("a\n\x1b[2J"))
}

func TestLongSumBreaksBeforeAnOperator(t *testing.T) {
	var terms []*Math
	for n := range 60 {
		terms = append(terms, Frac(Index(Name("a"), Int(n)), Name("b")))
	}
	equation := Equation(Name("x"), Add(terms...))
	rows := strings.Split(Page{Width: 345}.Set([]Line{{Label: "x", Math: equation}}), "\n")
	assert.Greater(t, len(rows), 6)
	for _, row := range rows[2 : len(rows)-2] {
		assert.True(t, strings.HasPrefix(row, `  &\quad  + `), row)
	}
	lines := strings.Split(string(AppendText(nil, equation)), "\n")
	assert.Greater(t, len(lines), 6)
	for _, line := range lines[:len(lines)-1] {
		assert.True(t, strings.HasSuffix(line, " +"), "a line goes on only after an operator: %s", line)
	}
}
