package codegen

import (
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
	"github.com/lst-compiler/lstc/internal/outline"
	"github.com/lst-compiler/lstc/internal/slope"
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
}

func (s *sheet) layout(o *outline.Outline, words map[*outline.Line]string) *lineLayout {
	l := &lineLayout{Outline: o, pool: s.model.Pool, words: words}
	l.labels.Decimals = true
	l.Decimals = slices.ContainsFunc(s.model.Decls, func(d *ast.Decl) bool { return d.Kind != op.Const && d.Pinned != nil })
	l.Special = l.reference
	return l
}

func (l *lineLayout) reference(e *ast.Expr) *typeset.Math {
	if line, indices, args := l.LineOf(e); line != nil {
		return l.name(line, indices, args)
	}
	return nil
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
		return l.Bare(line.Body)
	}
	return l.Expr(line.Body)
}

func (l *lineLayout) equation(line *outline.Line) *typeset.Math {
	return typeset.Equation(l.name(line, indexVariables(line.Indices), line.Args), l.body(line))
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
	l := s.layout(s.Outline, s.partNames(s.Lines))
	var out []byte
	put := func(before string, m *typeset.Math) {
		out = append(typeset.AppendText(append(out, before...), m), '\n')
	}
	for i, q := range s.queries {
		switch asked := typeset.Words(q.Text); {
		case !s.hasNoFormula(i):
			put("", typeset.Equation(asked, l.body(s.Results[i])))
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
	for _, line := range s.Lines {
		if isExplained(line) {
			put(opening, l.equation(line))
			opening = "  "
		}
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
	for i, line := range lines {
		before := ""
		if line.Math.IsPhrase() {
			before = "# "
		}
		if i == 0 && len(out) > 0 {
			before = "\n" + before
		}
		put(before, line.Math)
	}
	return out, err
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

// definitions returns declarations as the model, or its queue, wrote them.
func (s *sheet) definitions(decls []*ast.Decl) []typeset.Line {
	var formulas []outline.Formula
	var labels []string
	written := map[*ast.Expr]*ast.Expr{}
	for _, d := range decls {
		if isInput(d) || d.Body == nil {
			continue
		}
		for _, f := range s.equationsOf(d) {
			f.Expr = s.readable(f.Expr, written)
			own := f.Label
			for own.Op() != op.Ref {
				own = own.Args()[0]
			}
			formulas, labels = append(formulas, f), append(labels, wordFor(own))
		}
	}
	if formulas == nil {
		return nil
	}
	o := outline.New(s.model.Pool, formulas, s.isDeclared)
	l := s.layout(o, s.partNames(o.Lines))
	l.Decimals = true
	var lines []typeset.Line
	for i, line := range o.Results {
		m := l.equation(line)
		if line.Label.Op() == op.Ref && line.Label.Decl().Kind.Random() {
			m = typeset.Infix(typeset.Expr(line.Label), "~", l.body(line))
		}
		lines = append(lines, typeset.Line{Label: labels[i], Math: withRange(m, line.Indices)})
	}
	for _, line := range o.Lines {
		if !line.Asked {
			lines = append(lines, typeset.Line{Math: l.equation(line)})
		}
	}
	return lines
}

// withRange gives the range of a family that does not start at 1.
func withRange(m *typeset.Math, indices []ast.Index) *typeset.Math {
	if len(indices) == 1 && indices[0].Low.String() != "1" {
		return overIndices(m, indices)
	}
	return m
}

// equationsOf returns one equation for a declaration, or one for each member if a list gives them.
func (s *sheet) equationsOf(d *ast.Decl) []outline.Formula {
	p := s.model.Pool
	of := func(ref, body *ast.Expr, indices []ast.Index) outline.Formula {
		f := outline.Formula{Label: ref, Indices: indices, Args: d.Args, Expr: body}
		switch {
		case d.Kind == op.Dist && len(d.Args) > 0:
			f.Label = p.Make(op.Transform, 0, ref, d.Args[0])
		case len(d.Args) > 0:
			f.Label = p.Make(op.Call, 0, append([]*ast.Expr{ref}, d.Args...)...)
		case d.Kind == op.Dist && body.Op() == op.Convolve && !s.declared["s"] && !body.Uses(p.Var("s")):
			at := func(x *ast.Expr) *ast.Expr { return p.Make(op.Transform, 0, x, p.Var("s")) }
			f.Label, f.Args, f.Expr = at(ref), []*ast.Expr{p.Var("s")}, p.Mul(p.Map(p.Make(op.List, 0, body.Args()...), at).Args()...)
		}
		return f
	}
	if body := d.Body; body.Op() == op.Item && body.Args()[0].Op() == op.List && len(d.Indices) == 1 && len(body.Args()[0].Free()) == 0 {
		var members []outline.Formula
		for i, item := range body.Args()[0].Args() {
			members = append(members, of(p.Ref(d, p.Add(d.Indices[0].Low, p.Int(i))), item, nil))
		}
		return members
	}
	return []outline.Formula{of(ownMember(p, d), d.Body, d.Indices)}
}

// readable writes divided differences as quotients, and puts in the numbers that were set.
func (s *sheet) readable(e *ast.Expr, done map[*ast.Expr]*ast.Expr) *ast.Expr {
	if done[e] == nil {
		written := s.model.Pool.Map(e, func(a *ast.Expr) *ast.Expr { return s.readable(a, done) })
		if d := e.Decl(); d != nil && d.Kind == op.Param && d.Pinned != nil && d.Body.Op() == op.Num {
			written = d.Body
		}
		if slope.Is(written) {
			written = slope.Quotient(s.model.Pool, written)
		}
		done[e] = written
	}
	return done[e]
}
