package ast

import "github.com/lst-compiler/lstc/internal/op"

// String returns e in the model language.
func (e *Expr) String() string {
	if e.op == op.Num {
		return e.leaf.rat.RatString()
	}
	s := e.Text()
	if e.decl != nil {
		s = e.decl.Name
	}
	if len(e.args) > 0 {
		s += "{" + string(rune('A'+e.op))
		for _, a := range e.args {
			s += " " + a.String()
		}
		s += "}"
	}
	return s
}
