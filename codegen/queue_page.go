package codegen

import (
	"slices"

	"github.com/lst-compiler/lstc/ast"
	ts "github.com/lst-compiler/lstc/internal/typeset"
)

// A queuePage collects the formulas of a queue that has no transform in the
// language, in names that the model does not use.
type queuePage struct {
	model  *ast.Model
	layout *ts.Layout
	lines  []ts.Line
}

func newQueuePage(m *ast.Model) *queuePage {
	p := &queuePage{model: m, layout: &ts.Layout{Decimals: true}}
	p.layout.Special = func(e *ast.Expr) *ts.Math {
		if value := pinnedValue(e); value != e {
			return p.layout.Expr(value)
		}
		return nil
	}
	return p
}

// pinnedValue returns the value that --set gave to the param e, or else e.
func pinnedValue(e *ast.Expr) *ast.Expr {
	if d := e.Decl(); d != nil && d.Pinned != nil && len(d.Indices) == 0 {
		return d.Body
	}
	return e
}

// freeName returns the first choice that the model does not declare, or else the
// last one with zeros after it.
func (p *queuePage) freeName(choices ...string) string {
	if !slices.ContainsFunc(p.model.Decls, func(d *ast.Decl) bool { return d.Name == choices[0] }) {
		return choices[0]
	}
	if len(choices) == 1 {
		return p.freeName(choices[0] + "0")
	}
	return p.freeName(choices[1:]...)
}

func (p *queuePage) name(name string) *ts.Math { return ts.Name(p.freeName(name)) }

func (p *queuePage) say(words string, formulas ...*ts.Math) {
	p.lines = append(p.lines, ts.Line{Math: ts.Phrase(words, formulas...)})
}

func (p *queuePage) equate(label string, left, right *ts.Math) {
	p.lines = append(p.lines, ts.Line{Label: label, Math: ts.Equation(left, right)})
}
