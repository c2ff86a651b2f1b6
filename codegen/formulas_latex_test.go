package codegen_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lst-compiler/lstc/codegen"
	"github.com/lst-compiler/lstc/models"
)

func latexOf(t *testing.T, model string, options codegen.LaTeXOptions, texts ...string) string {
	t.Helper()
	m, queries := ask(t, model, nil, texts...)
	out, err := codegen.LaTeX(m, queries, options)
	require.NoError(t, err)
	return string(out)
}

func assertFitsThePage(t *testing.T, document string) {
	t.Helper()
	if _, err := exec.LookPath("pdflatex"); err != nil {
		t.Skip("pdflatex is not installed (Debian: texlive-latex-recommended), so the document is not compiled")
	}
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, "paper.tex"), []byte(document), 0o644))
	cmd := exec.Command("pdflatex", "-draftmode", "-no-shell-escape", "-halt-on-error", "-interaction=nonstopmode", "paper.tex")
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	require.NoError(t, err, "%s", out[max(0, len(out)-1500):])
	log, err := os.ReadFile(filepath.Join(dir, "paper.log"))
	require.NoError(t, err)
	assert.Empty(t, regexp.MustCompile(`(?m)^(Overfull|Missing character).*\n.*`).FindAllString(string(log), -1))
}

func TestDocumentOfEveryLibraryModelFitsThePage(t *testing.T) {
	for _, name := range models.Names() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			assertFitsThePage(t, latexOf(t, name, codegen.LaTeXOptions{Moments: 3, Standalone: true}))
		})
	}
}

func TestFragmentsFitAnArticleWithOnlyTheAMSPackages(t *testing.T) {
	document := `\documentclass{article}\usepackage{amsmath,amssymb}\begin{document}`
	for _, name := range models.Names() {
		document += latexOf(t, name, codegen.LaTeXOptions{Moments: 2})
	}
	document += latexOf(t, "mg1", codegen.LaTeXOptions{}, "E[B^14]") + latexOf(t, "preemption", codegen.LaTeXOptions{}, "E[T[3]^4]")
	assertFitsThePage(t, document+`\end{document}`)
}

func TestLaTeXIsInTheFieldsNotation(t *testing.T) {
	fragment := latexOf(t, "mg1", codegen.LaTeXOptions{Moments: 1})
	for _, want := range []string{
		`\widetilde{B}(s) & = \widetilde{S}`,
		`\mathbb{E}[W] & = \frac{\lambda\,\mathbb{E}[S^{2}]}{2(1 - \rho)}, \label{eq:mg1:EW}`,
		`\rho < 1. \label{eq:mg1:stable}`,
	} {
		assert.Contains(t, fragment, want)
	}
	assert.NotContains(t, fragment, `\documentclass`)
	assert.Contains(t, latexOf(t, "preemptive", codegen.LaTeXOptions{Moments: 1}), `\frac{\mathbb{E}[S_{k}]}{1 - \rho_{{<}k}}`)
	assert.Contains(t, latexOf(t, "param xH = 1\nsymbol xH = \"\\\\bar{x}_H\"", codegen.LaTeXOptions{}, "2 * xH"), `2{\bar{x}_H}`)
}

func TestLabelsStayWhenTheModelChanges(t *testing.T) {
	labels := func(model string) []string {
		return regexp.MustCompile(`\\label\{[^}]*\}`).FindAllString(latexOf(t, model, codegen.LaTeXOptions{Moments: 2}), -1)
	}
	before := labels("mg1")
	after := labels(strings.Replace(sourceOf("mg1"), "output ", "dist X ~ S + W + S\noutput X, ", 1))
	assert.Subset(t, after, before)
	assert.Contains(t, after, `\label{eq:mg1:EX2}`)
}

func TestHostileTextStaysText(t *testing.T) {
	const text = `50% of a_b & #1 costs $5 {x} \input{/nonexistent} ^ ~ <script> */ größe λ 排队 \\[ ]`
	model := "# " + text + "\nmodel a_b\n\n" +
		"param größe_1 = 1 # " + text + "\nparam 排队 = 2 # [" + strings.Repeat("long", 40) + "\nparam a__b_ = 3\nparam S_x_y ~ Exp(1)\n" +
		"param " + strings.Repeat("name", 30) + " = 1\n" +
		"let é = größe_1 * 排队 / a__b_ * " + strings.Repeat("name", 30) + "\nrequire é < 1, \"unstable \\\\input 100%\"\n" +
		"dist T_1 ~ S_x_y + é\noutput T_1, é"
	document := latexOf(t, model, codegen.LaTeXOptions{Moments: 2, Standalone: true})
	assert.NotContains(t, document, `\input`)
	assertFitsThePage(t, document)
	printedModel := printed(t, codegen.LST, model, nil)
	assertSameValues(t, evaluated(t, model, nil), evaluated(t, printedModel, nil), printedModel)
}
