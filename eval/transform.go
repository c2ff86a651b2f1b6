package eval

import (
	"errors"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/rt/dist"
)

type transforms struct{}

func (ev *Evaluator) forgetTransforms() {}
func (ev *Evaluator) defined(ref *ast.Expr) dist.Distribution {
	ev.fail(errors.New("transforms are not evaluated yet"))
	return nil
}
func (ev *Evaluator) atPoint(e *ast.Expr) (value, bound float64) { ev.defined(e); return 0, 0 }
