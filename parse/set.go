package parse

import (
	"cmp"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/op"
)

const setForm = "Write NAME=VALUE, as in lambda=0.5, 'S=Det(1)' or 'D[3]=Exp(2)'."

func isInput(d *ast.Decl) bool {
	return d.Kind == op.Const || d.Kind == op.Param || d.Kind == op.RandomParam
}

// set gives a param or a const, or one member of it, a value from outside the file.
func (c *checker) set(text string) {
	s := parseText[setting](c, "--set", text, setForm)
	if s == nil {
		return
	}
	ref := c.input(s)
	if ref == nil {
		return
	}
	d, n := ref.Decl(), c.tree(s.Value)
	c.resized = c.resized || d.Kind == op.Const
	if len(ref.Args()) == 0 {
		d.Places = nil
		d.Body, d.Pinned = c.body(d, n), c.Make(op.True, 0)
		if d.Body == nil {
			d.Pinned = nil
		}
		return
	}
	defer c.enter()()
	c.decl = d
	chosen := c.Make(op.True, 0)
	for i, index := range d.Indices {
		c.bindAs(index.Var.Text(), ref.Args()[i], numberType)
		chosen = c.Make(op.And, 0, chosen, c.Make(op.Equal, 0, index.Var, ref.Args()[i]))
	}
	member := c.memberOf(d, c.value(n), n.pos)
	if d.Kind == op.Const {
		c.checkConst(d, nil, member, n.pos)
	}
	d.Body = c.Make(op.If, 0, chosen, member, cmp.Or(d.Body, c.Make(op.Missing, 0)))
	d.Pinned = c.Make(op.Or, 0, cmp.Or(d.Pinned, c.Make(op.False, 0)), chosen)
}

// input returns a reference to the param or const that s names, or nil. That of
// a whole family has no indices.
func (c *checker) input(s *setting) *ast.Expr {
	name, pos := s.Name.Value, c.at(s.Name)
	d := c.names[name]
	switch {
	case c.spoiled[name]:
		return nil
	case d == nil:
		c.refuse(pos, c.inputHint(name), "the model has no param %s", name)
		return nil
	case !isInput(d):
		c.refuse(pos, c.inputHint(""), "%s is derived, and only a param or a const can be given a value", name)
		return nil
	case s.Indices == nil:
		return c.Ref(d)
	}
	var subscripts []*node
	for _, index := range s.Indices {
		subscripts = append(subscripts, c.chain(index))
	}
	if ref := c.member(d, &node{pos: pos}, subscripts); ref.Op() == op.Ref {
		return ref
	}
	return nil
}

func (c *checker) inputHint(name string) string {
	var inputs []string
	for _, d := range c.model.Decls {
		if isInput(d) {
			inputs = append(inputs, d.Name)
		}
	}
	if nearest := diag.Nearest(name, inputs); nearest != "" {
		return "Did you mean " + nearest + "?"
	}
	return "The model's params and consts are: " + c.someNames(isInput)
}
