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
	c.eachCycle(sureNeeds, func(cycle []*ast.Decl, ref *ast.Expr) {
		if len(c.mistakes) <= diag.Shown {
			c.refuseCycle(cycle, ref)
		}
	})
	c.checkQueueInputs()
	c.later(func() { c.eachCycle(c.parts, c.restate) })
}

// eachCycle calls found with paths whose last declaration needs the first, by
// ref. It finds some path wherever there is a cycle.
func (c *checker) eachCycle(needs func(*ast.Decl) []*ast.Expr, found func(cycle []*ast.Decl, ref *ast.Expr)) {
	const done = -1
	position := map[*ast.Decl]int{} // on the path, from 1
	var path []*ast.Decl
	var visit func(d *ast.Decl)
	visit = func(d *ast.Decl) {
		path = append(path, d)
		position[d] = len(path)
		reported := map[*ast.Decl]bool{}
		for _, ref := range needs(d) {
			switch next := ref.Decl(); {
			case position[next] == 0:
				visit(next)
			case position[next] != done && !reported[next]:
				reported[next] = true
				found(path[position[next]-1:], ref)
			}
		}
		position[d], path = done, path[:len(path)-1]
	}
	for _, d := range c.model.Decls {
		if position[d] == 0 {
			visit(d)
		}
	}
}

// parts returns the distributions that d is built from with ~, except its own
// earlier members, which lead to no cycle.
func (c *checker) parts(d *ast.Decl) []*ast.Expr {
	var refs []*ast.Expr
	var walk func(e *ast.Expr)
	walk = func(e *ast.Expr) {
		switch e.Op() {
		case op.Convolve, op.Scale, op.Excess, op.Mix, op.If, op.List, op.Each, op.Item:
			for _, a := range e.Args() {
				walk(a)
			}
		case op.Ref:
			if e.Decl() != d || !c.isEarlier(e) {
				refs = append(refs, e)
			}
		}
	}
	if d.Kind.Random() && d.Args == nil && d.Body != nil {
		walk(d.Body)
	}
	return refs
}

// isEarlier reports whether a reference in a family's own body is surely to an
// earlier member, as A[k - 1] is.
func (c *checker) isEarlier(ref *ast.Expr) bool {
	for i, a := range ref.Args() {
		if offset := c.Sub(a, ref.Decl().Indices[i].Var).Rat(); offset == nil || offset.Sign() != 0 {
			return offset != nil && offset.Sign() < 0
		}
	}
	return false
}

// restate gives a dist on a cycle its transform as its definition, since only a
// transform can be a fixed point.
func (c *checker) restate(cycle []*ast.Decl, _ *ast.Expr) {
	if slices.ContainsFunc(cycle, func(d *ast.Decl) bool { return d.Args != nil }) {
		return
	}
	at := slices.IndexFunc(cycle, func(d *ast.Decl) bool { return d.Kind == op.Dist })
	if count := slices.IndexFunc(cycle, func(d *ast.Decl) bool { return d.Kind == op.Count }); at < 0 && count >= 0 {
		c.refuse(cycle[count].Pos, "Give it by its generating function, as in count N(z) = z * (0.5 + 0.5 * N(z)).",
			"the count %s is built from itself, in a cycle", cycle[count].Name)
	}
	if at < 0 {
		return
	}
	d := cycle[at]
	var indices []*ast.Expr
	for _, index := range d.Indices {
		indices = append(indices, index.Var)
	}
	s := c.fresh("s", indices...)
	d.Args, d.Body = []*ast.Expr{s}, c.Make(op.Transform, 0, d.Body, s)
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
