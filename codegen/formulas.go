package codegen

import (
	"errors"
	"fmt"
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/deriv"
	"github.com/lst-compiler/lstc/internal/op"
	"github.com/lst-compiler/lstc/internal/typeset"
)

// A Format is a language in which Formulas can print.
type Format uint8

// The formats.
const (
	Text  Format = iota // equations in the model language
	LST                 // a whole model, whose outputs q1, q2, ... are the queries
	SymPy               // a Python file that defines q1, q2, ...
)

// Formulas derives the queries, or the model's outputs if there are none, and
// prints them. A distribution is reported by that many moments and its variance.
// A query with an index of its own, as in E[T[k]], gets one formula for all classes.
func Formulas(m *ast.Model, queries []ast.Query, format Format, moments int) ([]byte, error) {
	if len(queries) == 0 {
		queries = m.Outputs
	}
	request := sheetRequest{queries: queries, moments: moments, general: slices.ContainsFunc(queries, namesItsIndex)}
	if format == LST {
		request.keeps = isRequirement
	}
	s, err := newSheet(m, request)
	if err != nil {
		return nil, err
	}
	switch format {
	case Text:
		return s.text(moments)
	case LST:
		return s.lst(), nil
	case SymPy:
		return s.sympy(), nil
	}
	return nil, fmt.Errorf("there is no format %d", format)
}

// LaTeXOptions says what LaTeX prints.
type LaTeXOptions struct {
	Moments    int  // of each distribution
	Standalone bool // a whole document with a table of notation, not a fragment to \input
}

// LaTeX prints the model's transforms, its stability conditions and the
// formulas of the queries, or of the model's outputs if there are none. A family
// gets one formula for all its members where one exists.
func LaTeX(m *ast.Model, queries []ast.Query, options LaTeXOptions) ([]byte, error) {
	whole := len(queries) == 0 || slices.EqualFunc(queries, m.Outputs, func(a, b ast.Query) bool { return a.Expr == b.Expr })
	if len(queries) == 0 {
		queries = m.Outputs
	}
	request := sheetRequest{queries: queries, moments: options.Moments, keeps: func(c deriv.Check) bool { return c.Unstable }}
	hasIndices := func(q ast.Query) bool { return len(q.Indices) > 0 }
	request.general = len(queries) == 0 || slices.ContainsFunc(queries, hasIndices)
	s, err := newSheet(m, request)
	if errors.Is(err, deriv.ErrNotGeneral) && !slices.ContainsFunc(queries, namesItsIndex) {
		request.general = false
		s, err = newSheet(m, request)
	}
	if err != nil {
		return nil, err
	}
	return s.latex(whole, options)
}

// Conditions prints the model's stability conditions and other requirements, or
// nothing if it has none.
func Conditions(m *ast.Model) ([]byte, error) {
	isWritten := func(c deriv.Check) bool {
		return c.Unstable || isRequirementOf(m, c) && (m.Queue == nil || c.Pos != m.Queue.Pos)
	}
	s, err := newSheet(m, sheetRequest{general: true, keeps: isWritten})
	if err != nil {
		s, err = newSheet(m, sheetRequest{keeps: isWritten})
	}
	if err != nil {
		return nil, err
	}
	return s.text(0)
}

func isRequirement(c deriv.Check) bool { return c.Kind == deriv.Holds || c.Kind == deriv.Stable }

func isRequirementOf(m *ast.Model, c deriv.Check) bool {
	return c.Kind == deriv.Holds && slices.ContainsFunc(m.Requires, func(r ast.Require) bool { return r.Pos == c.Pos })
}

// hasOpaqueQueue reports whether the model's queue has no transform in the language.
func hasOpaqueQueue(m *ast.Model) bool { return m.Queue != nil && m.Queue.Discipline != op.Priority }

// queueFormulas returns what such a queue has to say for itself.
func queueFormulas(m *ast.Model, moments int) ([]typeset.Line, error) {
	switch {
	case !hasOpaqueQueue(m):
		return nil, nil
	case m.Queue.Discipline == op.SOAP:
		return soapFormulas(m, moments)
	}
	return sharedFormulas(m, moments)
}
