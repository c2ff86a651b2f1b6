package parse

import (
	"slices"
	"strings"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/op"
)

// checkCycles refuses names that surely need themselves, unless the cycle passes
// through a dist or a count. Whether a member or a call under an if ever comes
// back to itself depends on values, and is left for derivation to find.
func (c *checker) checkCycles() {
	const onPath, done = 1, 2
	state := map[*ast.Decl]int{}
	var path []*ast.Decl
	var visit func(d *ast.Decl)
	visit = func(d *ast.Decl) {
		state[d], path = onPath, append(path, d)
		reported := false
		for _, ref := range sureNeeds(d) {
			switch next := ref.Decl(); {
			case state[next] == 0:
				visit(next)
			case state[next] == onPath && !reported && len(c.mistakes) <= diag.Shown:
				reported = true
				c.refuseCycle(path[slices.Index(path, next):], ref)
			}
		}
		state[d], path = done, path[:len(path)-1]
	}
	for _, d := range c.model.Decls {
		if state[d] == 0 {
			visit(d)
		}
	}
	c.checkQueueInputs()
}

// sureNeeds returns the references that every member of d needs, and that name
// either the same member of another family or one fixed member.
func sureNeeds(d *ast.Decl) []*ast.Expr {
	var refs []*ast.Expr
	var walk func(e *ast.Expr)
	walk = func(e *ast.Expr) {
		args := e.Args()
		switch o := e.Op(); {
		case o == op.Ref && (len(e.Free()) == 0 || slices.EqualFunc(args, d.Indices, func(a *ast.Expr, index ast.Index) bool { return a == index.Var })):
			refs = append(refs, e)
		case o == op.If, o == op.And, o == op.Or:
			args = args[:1]
		case o == op.Item && args[0].Op() == op.List:
			args = args[1:]
		case o.Binds():
			args = args[:len(args)-1]
		}
		for _, a := range args {
			walk(a)
		}
	}
	for _, index := range d.Indices {
		walk(index.Low)
		walk(index.High)
	}
	if d.Body != nil && d.Kind != op.Dist && d.Kind != op.Count {
		walk(d.Body)
	}
	return refs
}

// refuseCycle reports the reference by which the last of the cycle needs the first.
func (c *checker) refuseCycle(cycle []*ast.Decl, ref *ast.Expr) {
	last := cycle[len(cycle)-1]
	pos, ok := last.Places[ref]
	if !ok {
		pos = last.Pos
	}
	var names []string
	for _, d := range cycle {
		names = append(names, d.Name)
	}
	const hint = "Only a dist or a count can be a fixed point. Any other recursion must end, under an if."
	switch {
	case len(cycle) > 1:
		c.refuse(pos, hint, "these names are defined by each other, in a cycle: %s", diag.Clip(strings.Join(names, ", "), 200))
	case last.Args != nil:
		c.refuse(pos, hint, "%s calls itself forever, past any limit on depth", last.Name)
	default:
		c.refuse(pos, hint, "%s is defined by itself, in a cycle", last.Name)
	}
}

// checkQueueInputs refuses a queue that is described in terms of its own results.
func (c *checker) checkQueueInputs() {
	q := c.model.Queue
	if q == nil {
		return
	}
	inputs := []*ast.Expr{q.Limit, q.Speed}
	for _, class := range q.Classes {
		inputs = append(append(inputs, class.Arrivals, class.Size), class.Rank...)
	}
	for statements := slices.Clone(q.Program); len(statements) > 0; statements = statements[1:] {
		inputs, statements = append(inputs, statements[0].Work), append(statements, statements[0].Handler...)
	}
	for seen := map[*ast.Expr]bool{nil: true}; len(inputs) > 0; inputs = inputs[1:] {
		e := inputs[0]
		if seen[e] {
			continue
		}
		seen[e], inputs = true, append(inputs, e.Args()...)
		switch d := e.Decl(); {
		case d == nil:
		case c.ownedByQueue(d):
			c.refuse(q.Pos, "Describe the queue by params and by names derived from them.", "the queue is described in terms of its own %s, in a cycle", d.Name)
			return
		default:
			inputs = append(inputs, d.Body)
		}
	}
}
