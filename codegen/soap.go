package codegen

import (
	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/typeset"
)

// soapFormulas returns the formulas of the model's soap queue.
func soapFormulas(m *ast.Model, moments int) ([]typeset.Line, error) { return nil, nil }
