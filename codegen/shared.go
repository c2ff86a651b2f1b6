package codegen

import (
	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/typeset"
)

// sharedFormulas returns the formulas of the model's shared queue.
func sharedFormulas(m *ast.Model, moments int) ([]typeset.Line, error) { return nil, nil }
