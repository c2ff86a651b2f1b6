package codegen

import (
	"errors"

	"github.com/lst-compiler/lstc/ast"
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
func Formulas(m *ast.Model, queries []ast.Query, format Format, moments int) ([]byte, error) {
	return nil, errors.New("formulas are not printed yet")
}

// LaTeXOptions says what LaTeX prints.
type LaTeXOptions struct {
	Moments    int  // of each distribution
	Standalone bool // a whole document with a table of notation, not a fragment to \input
}

// LaTeX prints the model's transforms, its stability conditions and the
// formulas of the queries, or of the model's outputs if there are none.
func LaTeX(m *ast.Model, queries []ast.Query, options LaTeXOptions) ([]byte, error) {
	return nil, errors.New("formulas are not printed yet")
}

// Conditions prints the model's stability conditions and other requirements, or
// nothing if it has none.
func Conditions(m *ast.Model) ([]byte, error) {
	return nil, nil
}
