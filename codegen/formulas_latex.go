package codegen

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
	"github.com/lst-compiler/lstc/internal/outline"
	"github.com/lst-compiler/lstc/internal/typeset"
)

// The widths of the text, in points: of the article class, and of the standalone document.
const fragmentWidth, documentWidth = 345, 453

const latexPreamble = `\documentclass[a4paper]{article}
\usepackage[margin=25mm]{geometry}
\usepackage{amsmath,amssymb,array,booktabs,longtable}
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\setlength{\jot}{6pt}
\sloppy
\begin{document}
`

// A latexSection is a part of the paper. Only a whole document shows its heading.
type latexSection struct {
	heading string
	lines   []typeset.Line
}

// latex prints the paper. If whole, it shows all that the model defines, and
// otherwise what the queries lead to.
func (s *sheet) latex(whole bool, options LaTeXOptions) ([]byte, error) {
	decls := s.shownDecls(whole)
	analysis, err := queueFormulas(s.model, options.Moments)
	if err != nil {
		return nil, err
	}
	l := s.layout(s.Outline, s.partNames(s.AsMentioned()))
	sections := []latexSection{
		{"Transforms", s.transformLines(decls)},
		{"Stability", s.stabilityLines(l)},
		{"Analysis", analysis},
		{"Formulas", s.resultLines(l, decls)},
	}
	page := typeset.Page{Width: fragmentWidth, Prefix: "eq:" + asciiWord(s.model.Name) + ":"}
	var out strings.Builder
	fmt.Fprintf(&out, "%% Written by lstc from the model %s. It needs amsmath and amssymb.\n", asciiWord(s.model.Name))
	if options.Standalone {
		page.Width = documentWidth
		out.WriteString(latexPreamble)
		fmt.Fprintf(&out, "{\\LARGE\\bfseries %s\\par}\\medskip\n\n%s\n", typeset.Escape(s.model.Name), typeset.Escape(s.model.Comment))
		out.WriteString(notationTable(decls))
	}
	labels := wordSet{}
	for _, section := range sections {
		for i, line := range section.lines {
			if line.Label != "" {
				section.lines[i].Label = labels.claim(labelWord(line.Label))
			}
		}
		if options.Standalone && len(section.lines) > 0 {
			fmt.Fprintf(&out, "\n\\section*{%s}", section.heading)
		}
		if len(section.lines) > 0 {
			out.WriteString("\n" + page.Set(section.lines))
		}
	}
	if options.Standalone {
		out.WriteString("\\end{document}\n")
	}
	return []byte(out.String()), nil
}

func labelWord(label string) string {
	return strings.ReplaceAll(asciiWord(strings.ReplaceAll(label, "-", "_")), "_", "-")
}

func (s *sheet) shownDecls(whole bool) []*ast.Decl {
	roots := slices.Clone(s.Leaves)
	for _, q := range s.queries {
		roots = append(roots, q.Expr)
	}
	for _, line := range s.Lines {
		if line.Label != nil {
			roots = append(roots, line.Label)
		}
	}
	for _, d := range s.model.Decls {
		if (whole || hasOpaqueQueue(s.model)) && !d.Hidden {
			roots = append(roots, ownMember(s.model.Pool, d))
		}
	}
	return declsUnder(s.model, roots)
}

func sentence(words string, formulas ...*typeset.Math) typeset.Line {
	return typeset.Line{Math: typeset.Phrase(words, formulas...)}
}

func (s *sheet) transformLines(decls []*ast.Decl) (lines []typeset.Line) {
	for _, d := range decls {
		if d.Pinned != nil && !hasMissing(d.Body) {
			lines = append(lines, sentence("Here %s.", defaultMath(s.model.Pool, d)))
		}
	}
	definitions := s.definitions(decls)
	if len(definitions) == 0 {
		return lines
	}
	lines = append(append(lines, sentence("The model is given by")), definitions...)
	closing := ""
	if slices.ContainsFunc(decls, s.isFixedPoint) {
		closing = "A recursive equation means its least nonnegative solution. "
	}
	if q := s.model.Queue; q != nil && q.Discipline == op.Priority {
		closing += "Read a transform as the chance that a time holds no mark, where marks fall at the rate of its argument."
	}
	if closing != "" {
		lines = append(lines, sentence(closing))
	}
	return lines
}

func (s *sheet) isFixedPoint(d *ast.Decl) bool {
	return d.Body != nil && (d.Kind.Random() || d.Mass != nil) && slices.Contains(declsUnder(s.model, []*ast.Expr{d.Body}), d)
}

func (s *sheet) stabilityLines(l *lineLayout) (lines []typeset.Line) {
	for i, c := range s.conditions {
		if i == 0 {
			lines = append(lines, sentence("The queue is stable if"))
		}
		lines = append(lines, typeset.Line{Label: "stable", Math: overIndices(l.body(s.Results[len(s.queries)+i]), c.Indices)})
	}
	return lines
}

// resultLines leaves out the lets that the definitions have shown.
func (s *sheet) resultLines(l *lineLayout, shown []*ast.Decl) (lines []typeset.Line) {
	isShown := func(line *outline.Line) bool {
		return line.Label != nil && line.Label.Op() == op.Ref && slices.Contains(shown, line.Label.Decl())
	}
	opening := sentence("In steady state,")
	add := func(line *outline.Line, label string) {
		if opening.Math != nil {
			lines, opening = append(lines, opening), typeset.Line{}
		}
		m := l.equation(line)
		if line.Label != nil {
			m = withRange(m, line.Indices)
		}
		lines = append(lines, typeset.Line{Label: label, Math: m})
	}
	for i, q := range s.queries {
		isLet := isShown(s.Results[i]) && (isElementary(q.Expr.Decl(), false) || s.model.Queue != nil && q.Expr.Decl() == s.model.Queue.Rho)
		if label := wordFor(q.Expr); label == "" && !s.hasNoFormula(i) {
			add(s.Results[i], "q"+strconv.Itoa(i+1))
		} else if !isLet && !s.hasNoFormula(i) {
			add(s.Results[i], label)
		}
	}
	if len(lines) > 0 {
		opening = sentence("where")
	}
	for _, line := range s.AsMentioned() {
		switch {
		case !isExplained(line) || isShown(line):
		case line.Label != nil:
			add(line, wordFor(line.Label))
		default:
			add(line, "")
		}
	}
	return lines
}

// defaultMath returns "lambda = 0.8" or "S ~ Exp(1)".
func defaultMath(p *ast.Pool, d *ast.Decl) *typeset.Math {
	relation := "="
	if d.Kind.Random() {
		relation = "~"
	}
	if list := listedDefault(d); list != d.Body {
		return typeset.Infix(typeset.NameOf(d), relation, typeset.Expr(list))
	}
	return typeset.Infix(typeset.Expr(ownMember(p, d)), relation, typeset.Expr(d.Body))
}

// listedDefault returns the list that gives a family's members, or else its body.
func listedDefault(d *ast.Decl) *ast.Expr {
	list := d.Body
	for range d.Indices {
		if list.Op() != op.Item {
			return d.Body
		}
		list = list.Args()[0]
	}
	if list.Op() != op.List && list.Op() != op.Each || slices.ContainsFunc(d.Indices, func(index ast.Index) bool { return list.Uses(index.Var) }) {
		return d.Body
	}
	return list
}

func notationTable(decls []*ast.Decl) string {
	const widestSymbol, gaps = 165, 25
	kinds := [...]string{op.Const: "constant", op.Param: "parameter", op.RandomParam: "random variable", op.Dist: "random variable", op.Count: "count"}
	var rows, out strings.Builder
	var hasCount, hasFamily bool
	symbolWidth, valueWidth := 40.0, 40.0
	for _, d := range decls {
		meaning, value := cmp.Or(d.Comment, kinds[d.Kind]), ""
		if isInput(d) && d.Body != nil && !hasMissing(d.Body) {
			byDefault := typeset.Expr(listedDefault(d))
			value, valueWidth = typeset.Inline(byDefault), max(valueWidth, typeset.Width(byDefault)+5)
		}
		hasCount, hasFamily = hasCount || d.Kind == op.Count, hasFamily || len(d.Indices) > 0 && d.Indices[0].Names == nil
		if meaning != "" {
			symbol := typeset.Index(typeset.NameOf(d), (&typeset.Layout{}).All(indexVariables(d.Indices))...)
			symbolWidth = min(max(symbolWidth, typeset.Width(symbol)+5), widestSymbol)
			fmt.Fprintf(&rows, "%s & %s & %s \\\\\n", typeset.Inline(symbol), typeset.Escape(meaning), value)
		}
	}
	column := func(width float64) string { return fmt.Sprintf(`>{\raggedright\arraybackslash}p{%.0fpt}`, width) }
	rest := documentWidth - gaps - symbolWidth - 2
	valueWidth = min(valueWidth, 0.4*rest)
	fmt.Fprintf(&out, "\n\\section*{Notation}\n\\begin{longtable}{@{}%s%s%s@{}}\n", column(symbolWidth), column(rest-valueWidth), column(valueWidth))
	out.WriteString("\\toprule\nSymbol & Meaning & Default \\\\\n\\midrule\n\\endhead\n\\bottomrule\n\\endfoot\n")
	out.WriteString(rows.String() + "\\end{longtable}\n")
	out.WriteString(`A tilde marks a Laplace--Stieltjes transform, $\widetilde{X}(s) = \mathbb{E}[e^{-sX}]$.` + "\n")
	if hasCount {
		out.WriteString(`A hat marks a generating function, $\widehat{X}(z) = \mathbb{E}[z^X]$.` + "\n")
	}
	if hasFamily {
		out.WriteString(`A comparison as a subscript marks a sum, as in $x_{<k} = \sum_{i<k} x_i$.` + "\n")
	}
	return out.String()
}
