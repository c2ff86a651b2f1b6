package lower

import (
	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
)

// shortcut is the attribute of an If whose last branch holds in either case.
const shortcut = 1

// WithoutShortcut returns the definition that holds for every class.
func WithoutShortcut(body *ast.Expr) *ast.Expr {
	if body != nil && body.Op() == op.If && body.N() == shortcut {
		return body.Args()[2]
	}
	return body
}

// unlessUnpreempted returns a transform of the job program. Under replay that is
// an integral over the size, which is slow and hides the size's jumps from
// inversion. So a class that nothing preempts gets the program without its handlers.
func (p *priority) unlessUnpreempted(of func(program []ast.Statement) *ast.Expr) *ast.Expr {
	whole := of(p.queue.Program)
	if !anyStatement(p.queue.Program, func(st ast.Statement) bool { return st.Progress == op.Replay }) {
		return whole
	}
	var plain []ast.Statement
	for _, st := range p.queue.Program {
		plain = append(plain, ast.Statement{Action: st.Action, Work: st.Work})
	}
	return p.Make(op.If, shortcut, p.Make(op.LessEq, 0, p.rank, p.first), of(plain), whole)
}
