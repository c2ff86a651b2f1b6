package eval

import (
	"errors"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/op"
)

// A failure unwinds an evaluation to the exported method that began it.
type failure struct{ error }

func (ev *Evaluator) fail(err error) { panic(failure{err}) }

func must[T any](value T, err error) T {
	if err != nil {
		panic(failure{err})
	}
	return value
}

func catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case failure:
		*err = r.error
	default:
		panic(r)
	}
}

// located gives a place to an error that has none.
func located(err error, pos diag.Pos) error {
	if _, isList := errors.AsType[diag.List](err); err == nil || isList {
		return err
	}
	mistake, ok := errors.AsType[*diag.Error](err)
	if !ok {
		return diag.Errorf(pos, "%v", err).Wrapping(err)
	}
	if mistake.Pos.Source == nil {
		placed := *mistake
		placed.Pos = pos
		return &placed
	}
	return err
}

// invalid returns an error about a value, at the declaration that e names, if any.
func (ev *Evaluator) invalid(e *ast.Expr, format string, args ...any) *diag.Error {
	return diag.Errorf(placeOf(e), format, args...).Wrapping(ErrInvalid)
}

func placeOf(e *ast.Expr) diag.Pos {
	switch {
	case e == nil:
	case e.Op() == op.Named:
		return placeOf(e.Args()[1])
	case e.Op() == op.Ref:
		return e.Decl().Pos
	case e.Op() == op.Call, op.Transform <= e.Op() && e.Op() <= op.Diff:
		return placeOf(e.Args()[0])
	}
	return diag.Pos{}
}

// shown returns a formula for a message, by its name if it has one.
func shown(e *ast.Expr) string {
	if e.Op() == op.Named {
		e = e.Args()[1]
	}
	if size(e, mostShown) < mostShown {
		if text := e.String(); len(text) <= longestShown {
			return text
		}
	}
	return "a value"
}

const mostShown, longestShown = 40, 200 // nodes and bytes

// size counts the nodes that printing e would visit, up to most.
func size(e *ast.Expr, most int) int {
	if e.Op() == op.Named {
		e = e.Args()[1]
	}
	n := 1
	for _, a := range e.Args() {
		if n >= most {
			break
		}
		n += size(a, most-n)
	}
	return n
}
