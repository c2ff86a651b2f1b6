package parse

import (
	"slices"
	"strings"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/family"
	"github.com/lst-compiler/lstc/internal/op"
)

func findFamily(name string) (family.ID, bool) {
	i := slices.IndexFunc(family.Specs[:], func(spec family.Spec) bool { return spec.Name == name })
	return family.ID(i), i >= 0
}

func argumentNames(id family.ID) []string {
	var names []string
	for _, a := range family.Specs[id].Args {
		names = append(names, a.Name)
	}
	return names
}

// alternatives returns the other names that a family's last argument may be given by.
func alternatives(id family.ID) []string {
	switch id {
	case family.Det:
		return []string{"mean"}
	case family.Exp, family.Erlang, family.Gamma:
		return []string{"mean", "scale"}
	}
	return nil
}

func shapeType(shape family.Shape) typ {
	switch shape {
	case family.List:
		return numberType.list()
	case family.Matrix:
		return numberType.list().list()
	case family.Text:
		return textType
	}
	return numberType
}

// arrange puts the arguments of a call in the order of their names, or returns
// nil. The last may go by one of the other names, and is nil if optional and absent.
func (c *checker) arrange(n *node, names, others []string, optional bool) []*node {
	if !c.holdsOnly(n, withLabels) {
		return nil
	}
	callee, arranged := n.target.text, make([]*node, len(names))
	hint := "Write " + callee + "(" + strings.Join(names, ", ") + ")."
	if len(n.args) > len(names) {
		c.refuse(n.pos, hint, "%s takes %s, but has %d here", callee, counted(len(names), "argument", "arguments"), len(n.args))
		return nil
	}
	for i, a := range n.args {
		if label := a.label; label.text != "" {
			all := slices.Concat(names, others)
			if i = min(slices.Index(all, label.text), len(names)-1); i < 0 {
				c.refuse(label.pos, choiceHint(label.text, all), "%s has no argument %s", callee, label.text)
				return nil
			}
		}
		if arranged[i] != nil {
			c.refuse(a.pos, hint, "this gives the %s of %s a second time", names[i], callee)
			return nil
		}
		arranged[i] = a
	}
	if i := slices.Index(arranged, nil); i >= 0 && !(optional && i == len(names)-1) {
		c.refuse(n.pos, hint, "%s needs its %s", callee, names[i])
		return nil
	}
	return arranged
}

func (c *checker) family(id family.ID, n *node) value {
	defer c.apart()()
	nodes := c.arrange(n, argumentNames(id), alternatives(id), id == family.Empirical)
	if nodes == nil {
		return c.invalid()
	}
	args := make([]*ast.Expr, len(nodes))
	for i, a := range nodes {
		shape := family.Specs[id].Args[i].Shape
		if a == nil {
			args[i] = c.Text("")
			continue
		}
		if shape == family.Text && i > 0 && a.kind == numberNode { // the number of a column
			args[i] = c.Text(a.text)
			continue
		}
		if args[i] = c.typed(a, shapeType(shape)); shape == family.Whole {
			c.markWhole(args[i])
		}
	}
	if last := len(args) - 1; id != family.Det && alternatives(id) != nil && nodes[last].label.text != "" && nodes[last].label.text != "rate" {
		if given := args[last]; given.Op() != op.Num && given.Op() != op.Undefined {
			return c.scaledFamily(id, n, nodes[last], args)
		}
		args[last] = c.rateFrom(nodes[last], args)
	}
	if slices.Contains(args, c.invalid().expr) {
		return c.invalid()
	}
	return distribution(c.place(c.Make(op.Family, int(id), args...), n.pos))
}

// scaledFamily reads Exp(mean: c) as c * Exp(1), which still has a meaning where
// a sweep of c starts at 0.
func (c *checker) scaledFamily(id family.ID, call, given *node, args []*ast.Expr) value {
	last := len(args) - 1
	factor := args[last]
	args[last] = c.Int(1)
	if args[last] = c.rateFrom(given, args); slices.Contains(args, c.invalid().expr) {
		return c.invalid()
	}
	unit := c.place(c.Make(op.Family, int(id), args...), call.pos)
	return distribution(c.place(c.Make(op.Scale, 0, factor, unit), call.pos))
}

// rateFrom returns the rate of a family whose last argument is a mean or a scale.
func (c *checker) rateFrom(n *node, args []*ast.Expr) *ast.Expr {
	given := args[len(args)-1]
	if r := given.Rat(); r != nil && r.Sign() <= 0 {
		return c.refuse(n.pos, "For no time at all, write Det(0).", "the %s must be positive, but is %s", n.label.text, brief(given)).expr
	}
	if n.label.text == "mean" && len(args) == 2 {
		return c.Div(args[0], given)
	}
	return c.Div(c.Int(1), given)
}

func (c *checker) mix(n *node) value {
	defer c.apart()()
	nodes := c.arrange(n, []string{"dists", "probs"}, []string{"weights"}, false)
	if nodes == nil {
		return c.invalid()
	}
	parts, shares := c.typed(nodes[0], distributionType.list()), c.typed(nodes[1], numberType.list())
	if parts.Op() == op.Undefined || shares.Op() == op.Undefined {
		return c.invalid()
	}
	if parts.Op() == op.List && shares.Op() == op.List && len(parts.Args()) != len(shares.Args()) {
		return c.refuse(nodes[1].pos, "Give one number for each distribution.", "Mix has %s, but %s",
			counted(len(parts.Args()), "distribution", "distributions"), counted(len(shares.Args()), "number", "numbers"))
	}
	normalise := 0
	if nodes[1].label.text == "weights" {
		normalise = 1
	}
	return distribution(c.place(c.Make(op.Mix, normalise, parts, shares), n.pos))
}

// markWhole marks the param that must be whole for e to be so, if there is one.
func (c *checker) markWhole(e *ast.Expr) {
	c.later(func() {
		for seen := map[*ast.Expr]bool{}; e != nil && !seen[e]; {
			seen[e] = true
			switch d, args := e.Decl(), e.Args(); {
			case d != nil && d.Kind == op.Param:
				d.Whole, e = true, d.Body
			case d != nil && d.Kind == op.Let:
				e = d.Body
			case e.Op() == op.Add && len(args) == 2 && args[0].Op() == op.Num && args[0].Rat().IsInt():
				e = args[1]
			}
		}
	})
}
