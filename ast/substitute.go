package ast

import (
	"maps"
	"slices"
	"strconv"

	"github.com/lst-compiler/lstc/internal/op"
)

// Map returns e with f applied to each argument. It does not recurse.
func (p *Pool) Map(e *Expr, f func(*Expr) *Expr) *Expr {
	var room [8]*Expr
	args := room[:0]
	for _, a := range e.args {
		args = append(args, f(a))
	}
	switch {
	case slices.Equal(args, e.args):
		return e
	case e.op == op.Ref:
		return p.Ref(e.decl, args...)
	}
	return p.Make(e.op, e.N(), args...)
}

// Substitute replaces free variables by values, all at once. It renames a
// bound variable that would capture one of a value's own.
func (p *Pool) Substitute(e *Expr, values map[*Expr]*Expr) *Expr {
	s := substitution{pool: p, values: values}
	result := s.apply(e)
	if s.done != nil && len(s.done) < smallMemo {
		clear(s.done)
		p.spareMemos = append(p.spareMemos, s.done)
	}
	return result
}

// smallMemo is the size up to which clearing a memo is cheaper than making one.
const smallMemo = 256

func (p *Pool) newMemo() (memo map[*Expr]*Expr) {
	last := len(p.spareMemos) - 1
	if last < 0 {
		return map[*Expr]*Expr{}
	}
	memo, p.spareMemos = p.spareMemos[last], p.spareMemos[:last]
	return memo
}

type substitution struct {
	pool   *Pool
	values map[*Expr]*Expr
	done   map[*Expr]*Expr
}

func (s *substitution) apply(e *Expr) *Expr {
	if !slices.ContainsFunc(e.Free(), func(v *Expr) bool { return s.values[v] != nil }) {
		return e
	}
	if len(e.args) == 0 {
		return s.values[e]
	}
	if result := s.done[e]; result != nil {
		return result
	}
	var result *Expr
	if e.op.Binds() {
		result = s.underBinder(e)
	} else {
		result = s.pool.Map(e, s.apply)
	}
	if s.done == nil {
		s.done = s.pool.newMemo()
	}
	s.done[e] = result
	return result
}

func (s *substitution) underBinder(e *Expr) *Expr {
	last := len(e.args) - 1
	bound, body := e.args[0], e.args[last]
	taken := func(name *Expr) bool {
		return slices.ContainsFunc(body.Free(), func(v *Expr) bool {
			value := s.values[v]
			return v != bound && (value == nil && v == name || value != nil && value.Uses(name))
		})
	}
	args := slices.Clone(e.args)
	for attempt := 0; taken(args[0]); attempt++ {
		args[0] = s.pool.Var(spareName(attempt))
	}
	for i := 1; i < last; i++ {
		args[i] = s.apply(args[i])
	}
	if args[0] == bound && s.values[bound] == nil {
		args[last] = s.apply(body)
	} else {
		inner := maps.Clone(s.values)
		inner[bound] = args[0]
		args[last] = s.pool.Substitute(body, inner)
	}
	return s.pool.Make(e.op, e.N(), args...)
}

func spareName(attempt int) string {
	const letters = "ijlm"
	if attempt < len(letters) {
		return letters[attempt : attempt+1]
	}
	return "i" + strconv.Itoa(attempt-len(letters)+1)
}
