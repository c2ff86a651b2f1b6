package parse

import (
	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/family"
	"github.com/lst-compiler/lstc/internal/op"
)

// A let declares no types. How deep in lists its result and its arguments are is
// read from its body, so that a query needs nothing but the model.

const (
	result   = -1 // in place of the position of an argument
	anyDepth = -1 // the depth of an argument that is never used
)

type depthKey struct {
	decl     *ast.Decl
	position int
}

func (c *checker) resultType(d *ast.Decl) typ {
	switch {
	case d.Kind.Random():
		return distributionType
	case d.Kind != op.Let || c.ownedByQueue(d):
		return numberType
	}
	c.define(d)
	if d.Body == nil {
		return numberType // it is being defined
	}
	if d.Body.Op() == op.Undefined {
		return typ{}
	}
	key := depthKey{d, result}
	if _, known := c.depths[key]; !known {
		c.depths[key] = 0
		c.depths[key] = c.depthOf(d.Body)
	}
	return typ{numberBase, c.depths[key]}
}

func (c *checker) depthOf(e *ast.Expr) int {
	switch args := e.Args(); e.Op() {
	case op.List, op.Each:
		if len(args) == 0 {
			return 1
		}
		return 1 + c.depthOf(args[len(args)-1])
	case op.If:
		return max(c.depthOf(args[1]), c.depthOf(args[2]))
	case op.Item:
		return max(0, c.depthOf(args[0])-1)
	case op.Call:
		return c.depthOf(args[0])
	case op.Ref:
		return c.resultType(e.Decl()).depth
	}
	return 0
}

// argumentDepth returns the depth that a function needs of an argument, or anyDepth.
func (c *checker) argumentDepth(d *ast.Decl, position int) int {
	switch {
	case c.model.Queue != nil && d == c.model.Queue.J:
		return position // J(s, z)
	case d.Kind != op.Let:
		return 0
	}
	key := depthKey{d, position}
	if depth, known := c.depths[key]; known {
		return depth
	}
	c.depths[key] = anyDepth
	if d.Body == nil {
		return anyDepth
	}
	mixed := false
	c.usesOf(d.Args[position], d.Body, c.resultType(d).depth, func(depth int) {
		mixed = mixed || c.depths[key] != anyDepth && c.depths[key] != depth
		c.depths[key] = depth
	})
	if mixed {
		c.depths[key] = anyDepth
		c.fail(d.Pos, "%s uses its argument %s both as a number and as a list", d.Name, d.Args[position]).
			WithHint("Give the list an index wherever a number is needed, as in %s[1].", d.Args[position])
	}
	return c.depths[key]
}

// usesOf calls use with the depth of each place where v stands in e, which has that depth.
func (c *checker) usesOf(v, e *ast.Expr, depth int, use func(depth int)) {
	if depth == anyDepth || !e.Uses(v) {
		return
	}
	if e == v {
		use(depth)
	}
	for i, a := range e.Args() {
		if shadowed := e.Op().Binds() && e.Args()[0] == v && (i == 0 || i == len(e.Args())-1); !shadowed && a.Uses(v) {
			c.usesOf(v, a, c.depthInside(e, i, depth), use)
		}
	}
}

// depthInside returns the depth of an argument of e, which has that depth.
func (c *checker) depthInside(e *ast.Expr, i, depth int) int {
	switch o := e.Op(); {
	case o == op.Item && i == 0:
		return depth + 1
	case o == op.If && i > 0:
		return depth
	case o == op.List, o == op.Each && i == 3:
		return max(0, depth-1)
	case o == op.Mix:
		return 1
	case o == op.Family:
		return shapeType(family.Specs[e.N()].Args[i].Shape).depth
	case o == op.Call && i > 0:
		return c.argumentDepth(e.Args()[0].Decl(), i-1)
	}
	return 0
}
