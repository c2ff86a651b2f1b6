package codegen

import (
	"slices"
	"strings"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
	"github.com/lst-compiler/lstc/internal/outline"
	"github.com/lst-compiler/lstc/internal/typeset"
)

// A lineLayout lays out the lines of an outline, with a name in place of each
// part that has a line of its own.
type lineLayout struct {
	typeset.Layout
	*outline.Outline
	pool   *ast.Pool
	words  map[*outline.Line]string // a line that has none goes by its label
	labels typeset.Layout

	// notation returns how a language writes a node, or nil for the usual way.
	notation func(*ast.Expr) *typeset.Math

	bulk *typeset.Bulk // nil unless there are too many lines to read
}

const mostReadLines, bytesPerLine = 1500, 220

func (s *sheet) layout(o *outline.Outline, words map[*outline.Line]string) *lineLayout {
	l := &lineLayout{Outline: o, pool: s.model.Pool, words: words}
	l.labels.Decimals = true
	l.Decimals = slices.ContainsFunc(s.model.Decls, func(d *ast.Decl) bool { return d.Kind != op.Const && d.Pinned != nil })
	l.Special, l.notation = l.reference, func(*ast.Expr) *typeset.Math { return nil }
	if len(o.Lines) > mostReadLines {
		l.bulk = &typeset.Bulk{Layout: &l.Layout, Named: func(e *ast.Expr) bool {
			line, _, _ := o.LineOf(e)
			return line != nil
		}}
	}
	return l
}

func (l *lineLayout) reference(e *ast.Expr) *typeset.Math {
	if line, indices, args := l.LineOf(e); line != nil {
		return l.name(line, indices, args)
	}
	return l.notation(e)
}

func (l *lineLayout) name(line *outline.Line, indices, args []*ast.Expr) *typeset.Math {
	word, ok := l.words[line]
	switch {
	case !ok && len(indices) == 0:
		return l.labels.Expr(line.Label)
	case !ok:
		return l.labels.Expr(outline.Instance(l.pool, line.Label, line.Indices, indices))
	case len(args) > 0:
		return typeset.Call(typeset.Index(typeset.Name(word), l.All(indices)...), l.All(args)...)
	}
	return typeset.Index(typeset.Name(word), l.All(indices)...)
}

func (l *lineLayout) body(line *outline.Line) *typeset.Math {
	if own, _, _ := l.LineOf(line.Body); own == line && line.Body.Op() != op.Ref {
		if m := l.notation(line.Body); m != nil {
			return m
		}
		return l.Bare(line.Body)
	}
	return l.Expr(line.Body)
}

func (l *lineLayout) equation(line *outline.Line) *typeset.Math {
	return typeset.Equation(l.name(line, indexVariables(line.Indices), line.Args), l.body(line))
}

// appendEquation appends "left = body" as text.
func (l *lineLayout) appendEquation(out []byte, left *typeset.Math, line *outline.Line) []byte {
	o := line.Body.Op()
	if own, _, _ := l.LineOf(line.Body); l.bulk == nil || o != op.Add && o != op.Mul || own != nil && own != line {
		return typeset.AppendText(out, typeset.Equation(left, l.body(line)))
	}
	return l.bulk.Append(append(typeset.AppendText(out, left), " = "...), line.Body)
}

// isExplained reports whether a line stands under "where".
func isExplained(line *outline.Line) bool { return !line.Asked && !outline.IsPartialSum(line.Label) }

// hasNoFormula reports whether a result would only repeat its question.
func (s *sheet) hasNoFormula(i int) bool {
	e := s.Results[i].Body
	isMeasure := op.Transform <= e.Op() && e.Op() <= op.Diff || e.Op() == op.Call
	return isMeasure && e.Op() == s.queries[i].Expr.Op() && e.String() == s.queries[i].Expr.String()
}

// text prints the results, and then what they refer to.
func (s *sheet) text(moments int) ([]byte, error) {
	explained := s.Lines
	if len(explained) <= mostReadLines {
		explained = s.AsMentioned()
	}
	l := s.layout(s.Outline, s.partNames(explained))
	var out []byte
	put := func(before string, m *typeset.Math) {
		out = append(typeset.AppendText(append(out, before...), m), '\n')
	}
	if l.bulk != nil {
		out = make([]byte, 0, bytesPerLine*len(s.Lines))
	}
	for i, q := range s.queries {
		switch asked := typeset.Words(q.Text); {
		case !s.hasNoFormula(i):
			out = append(l.appendEquation(out, asked, s.Results[i]), '\n')
		case !hasOpaqueQueue(s.model):
			put("", typeset.Phrase("# %s has no closed form; lstc eval computes it.", asked))
		}
	}
	for i, c := range s.conditions {
		opening := "requires "
		if c.Unstable {
			opening = "stable if "
		}
		put(opening, overIndices(l.body(s.Results[len(s.queries)+i]), c.Indices))
	}
	opening := "where\n  "
	if explained = slices.DeleteFunc(slices.Clone(explained), func(line *outline.Line) bool { return !isExplained(line) }); len(explained) > 0 {
		out, opening = s.appendExplained(append(out, "where\n"...), l, explained), "  "
	}
	// What has no formula is shown by its definition.
	unsolved := slices.DeleteFunc(slices.Clone(s.Leaves), func(ref *ast.Expr) bool { return isInput(ref.Decl()) })
	for _, line := range s.definitions(s.withoutLines(declsUnder(s.model, unsolved))) {
		put(opening, line.Math)
		opening = "  "
	}
	if len(unsolved) == 0 || len(s.queries) == 0 {
		return out, nil
	}
	lines, err := queueFormulas(s.model, moments)
	if len(lines) > 0 && len(out) > 0 {
		out = append(out, '\n')
	}
	for _, line := range lines {
		if line.Math.IsPhrase() {
			out = appendComment(out, typeset.Text(line.Math))
		} else {
			put("", line.Math)
		}
	}
	return out, err
}

// appendExplained appends the lines under "where". A second core takes half of a
// very long list, unless it has families, whose members are made in the pool.
func (s *sheet) appendExplained(out []byte, l *lineLayout, lines []*outline.Line) []byte {
	write := func(out []byte, l *lineLayout, lines []*outline.Line) []byte {
		for _, line := range lines {
			name := l.name(line, indexVariables(line.Indices), line.Args)
			out = append(l.appendEquation(append(out, "  "...), name, line), '\n')
		}
		return out
	}
	isFamily := func(line *outline.Line) bool { return len(line.Indices)+len(line.Args) > 0 }
	if l.bulk == nil || slices.ContainsFunc(s.Lines, isFamily) {
		return write(out, l, lines)
	}
	half, second := len(lines)/2, make(chan []byte, 1)
	go func() {
		second <- write(make([]byte, 0, bytesPerLine*half), s.layout(s.Outline, l.words), lines[half:])
	}()
	return append(write(out, l, lines[:half]), <-second...)
}

// appendComment appends a paragraph as lines of comment.
func appendComment(out []byte, text string) []byte {
	const width = 96
	line := "#"
	for word := range strings.FieldsSeq(text) {
		if len(line)+len(word) > width {
			out, line = append(out, line+"\n"...), "#"
		}
		line += " " + word
	}
	return append(out, line+"\n"...)
}

// withoutLines leaves out the lets that the sheet has defined.
func (s *sheet) withoutLines(decls []*ast.Decl) []*ast.Decl {
	return slices.DeleteFunc(decls, func(d *ast.Decl) bool {
		own := ownMember(s.model.Pool, d)
		return slices.ContainsFunc(s.Lines, func(line *outline.Line) bool { return line.Label == own })
	})
}

// overIndices says which members a statement is about.
func overIndices(m *typeset.Math, indices []ast.Index) *typeset.Math {
	pattern := "%s for %s"
	for _, index := range indices {
		v, low, high := typeset.Expr(index.Var), typeset.Expr(index.Low), typeset.Expr(index.High)
		between := typeset.Either(typeset.Phrase("%s in %s..%s", v, low, high), typeset.Between(low, v, high))
		m, pattern = typeset.Remark(pattern, m, between), "%s, %s"
	}
	return m
}
