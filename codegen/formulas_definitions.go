package codegen

import (
	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/family"
	"github.com/lst-compiler/lstc/internal/lower"
	"github.com/lst-compiler/lstc/internal/op"
	"github.com/lst-compiler/lstc/internal/outline"
	"github.com/lst-compiler/lstc/internal/slope"
	"github.com/lst-compiler/lstc/internal/typeset"
)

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
	l := s.layout(o, s.partNames(o.AsMentioned()))
	l.Decimals = true
	var lines []typeset.Line
	for i, line := range o.Results {
		m := l.equation(line)
		if line.Label.Op() == op.Ref && line.Label.Decl().Kind.Random() {
			m = typeset.Infix(typeset.Expr(line.Label), "~", l.body(line))
		}
		lines = append(lines, typeset.Line{Label: labels[i], Math: withRange(m, line.Indices)})
	}
	for _, line := range o.AsMentioned() {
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
	return []outline.Formula{of(ownMember(p, d), lower.WithoutShortcut(d.Body), d.Indices)}
}

// readable writes divided differences as quotients and the transform of a constant
// as an exponential, and puts in the numbers that were set.
func (s *sheet) readable(e *ast.Expr, done map[*ast.Expr]*ast.Expr) *ast.Expr {
	if done[e] == nil {
		written := s.model.Pool.Map(e, func(a *ast.Expr) *ast.Expr { return s.readable(a, done) })
		if d := e.Decl(); d != nil && d.Kind == op.Param && d.Pinned != nil && d.Body.Op() == op.Num {
			written = d.Body
		}
		if slope.Is(written) || written.Op() == op.Transform && isConstant(written.Args()[0]) {
			written = slope.Quotient(s.model.Pool, written)
		}
		done[e] = written
	}
	return done[e]
}

func isConstant(x *ast.Expr) bool { return x.Op() == op.Family && family.ID(x.N()) == family.Det }
