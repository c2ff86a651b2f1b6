package typeset

import "github.com/lst-compiler/lstc/ast"

// Expr lays out an expression of a model.
func Expr(e *ast.Expr) *Math { return Name(e.String()) }

// Text returns m in the model language.
func Text(m *Math) string { return m.text }
