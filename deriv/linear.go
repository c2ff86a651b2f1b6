package deriv

import (
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
)

// A linear is a formula as rest plus the sum of each unknown times its slope.
type linear struct {
	rest   *ast.Expr
	slopes map[*ast.Expr]*ast.Expr
}

// A linearizer finds that form, so that an elimination never nests its steps.
type linearizer struct {
	*Deriver
	forms      map[*ast.Expr]linear
	unsolvable func()
}

func (l *linearizer) of(e *ast.Expr) linear {
	if !hasUnknown(e) {
		return linear{rest: e}
	}
	if e.Op() == op.Unknown {
		return linear{l.zero, map[*ast.Expr]*ast.Expr{e: l.one}}
	}
	if form, ok := l.forms[e]; ok {
		return form
	}
	// The node is linear in some of its arguments together, and holds the rest fixed.
	args, first := e.Args(), len(e.Args())
	last := len(args) - 1
	switch e.Op() {
	case op.Add:
		first = 0
	case op.If:
		first = 1
	case op.Sum, op.Expect:
		first = last
	case op.Mul:
		first = slices.IndexFunc(args, hasUnknown)
		last = first
	}
	if slices.ContainsFunc(args[:first], hasUnknown) || slices.ContainsFunc(args[last+1:], hasUnknown) {
		l.unsolvable()
	}
	rebuilt := func(part func(linear) *ast.Expr) *ast.Expr {
		parts := slices.Clone(args)
		for i := first; i <= last; i++ {
			if parts[i] = part(l.of(args[i])); parts[i] == nil {
				parts[i] = l.zero
			}
		}
		return l.pool.Make(e.Op(), e.N(), parts...)
	}
	form := linear{rebuilt(func(f linear) *ast.Expr { return f.rest }), map[*ast.Expr]*ast.Expr{}}
	for _, v := range e.Free() {
		if v.Op() == op.Unknown {
			form.slopes[v] = rebuilt(func(f linear) *ast.Expr { return f.slopes[v] })
		}
	}
	l.forms[e] = form
	return form
}
