package parse

import (
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/limit"
	"github.com/lst-compiler/lstc/internal/op"
)

// declare adds a name, with its variables but no ranges and no body yet.
func (c *checker) declare(p parsedLine, hasQueue bool) {
	def := p.Definition
	d := &ast.Decl{Kind: kindOf(p.keyword(), def.Sign.Value), Name: def.Name.Value, Comment: p.comment, Pos: c.at(def.Name)}
	var variables []token
	for _, r := range def.Indices {
		variables = append(variables, r.Name)
		d.Indices = append(d.Indices, ast.Index{Var: c.Var(r.Name.Value), Low: c.invalid().expr, High: c.invalid().expr})
	}
	for _, a := range def.Args {
		variables = append(variables, a.Name)
		d.Args = append(d.Args, c.Var(a.Name.Value))
	}
	sound := c.distinct(variables) && c.checkHead(d, p.keyword(), def)
	switch first := c.names[d.Name]; {
	case first != nil:
		d.Hidden = true
		c.fail(d.Pos, "%s is declared twice", d.Name).WithHint("It is first declared on line %d. Rename or remove one of the two.", first.Pos.Line())
	case hasQueue && (d.Name == "T" || d.Name == "W" || d.Name == "rho"):
		d.Hidden, c.spoiled[d.Name] = true, true
		c.fail(d.Pos, "the queue defines %s, so the model cannot declare it again", d.Name).WithHint("Remove this line, or choose another name.")
	default:
		c.names[d.Name] = d
		c.spoiled[d.Name] = c.spoiled[d.Name] || !sound
	}
	c.model.Decls = append(c.model.Decls, d)
	if sound && def.Indices != nil {
		c.unranged[d] = def.Indices
	}
	if sound && def.Body != nil {
		body := c.tree(def.Body)
		c.pending[d] = func() { d.Body = c.body(d, body) }
	}
}

func kindOf(keyword, sign string) op.Kind {
	switch keyword {
	case "const":
		return op.Const
	case "let":
		return op.Let
	case "dist":
		return op.Dist
	case "count":
		return op.Count
	}
	if sign == "~" {
		return op.RandomParam
	}
	return op.Param
}

func (c *checker) distinct(variables []token) bool {
	if len(variables) > limit.Nesting {
		c.tooDeep(c.at(variables[limit.Nesting]))
		return false
	}
	for i, v := range variables {
		if slices.ContainsFunc(variables[:i], func(earlier token) bool { return earlier.Value == v.Value }) {
			c.fail(c.at(v), "%s names two variables here", v.Value).WithHint("Rename one of them.")
			return false
		}
	}
	return true
}

// checkHead reports whether the arguments and the sign suit the keyword.
func (c *checker) checkHead(d *ast.Decl, keyword string, def *definition) bool {
	sign, byTransform := def.Sign.Value, d.Kind == op.Dist || d.Kind == op.Count
	switch hint := formOf(keyword); {
	case d.Args != nil && d.Kind != op.Let && !byTransform:
		c.refuse(d.Pos, "Declare a function with let, or a family with a range: "+d.Name+"[k in 1..n]", "a %s takes no arguments", keyword)
	case sign == "" && keyword != "param":
		c.refuse(d.Pos, hint, "%s has no definition", d.Name)
	case sign == "~" && !d.Kind.Random():
		c.refuse(c.at(def.Sign), "Write = for a number, or declare a distribution with dist.", "a %s cannot be a distribution", keyword)
	case byTransform && len(d.Args) > 1:
		c.refuse(d.Pos, "Declare a joint transform with let.", "a %s takes one argument", keyword)
	case byTransform && (sign == "~") != (d.Args == nil):
		c.refuse(c.at(def.Sign), hint, "a %s takes = with an argument, or ~ without one", keyword)
	default:
		return true
	}
	return false
}

// defineRanges checks the ranges of d, unless that is done. It reports whether
// they are known, which they are not while they are being checked.
func (c *checker) defineRanges(d *ast.Decl) bool {
	intervals, waiting := c.unranged[d]
	if intervals == nil {
		return !waiting
	}
	defer c.enter()()
	c.scope, c.unranged[d] = scope{decl: d}, nil
	d.Indices = c.bindIndices(intervals)
	c.checkSize(d.Name, d.Indices, limit.Members, d.Pos)
	delete(c.unranged, d)
	return true
}

func (c *checker) bindIndices(intervals []*interval) []ast.Index {
	var indices []ast.Index
	for _, r := range intervals {
		indices = append(indices, c.bindIndex(c.interval(r)))
	}
	return indices
}

func (c *checker) checkSize(name string, indices []ast.Index, most int, pos diag.Pos) {
	if indices == nil {
		return
	}
	c.later(func() {
		count, rows, values, last := 0, 0, map[*ast.Expr]*ast.Expr{}, len(indices)-1
		c.members(indices[:last], values, func() bool {
			count += max(0, c.length(c.Substitute(indices[last].Low, values), c.Substitute(indices[last].High, values)))
			rows++
			return max(count, rows) <= most
		})
		if max(count, rows) > most {
			c.fail(pos, "%s has more members than the limit of %d", name, most).WithHint("Use a shorter range.")
		}
	})
}

// define checks the ranges and the body of d, unless that has begun already.
func (c *checker) define(d *ast.Decl) {
	if c.defineRanges(d) && c.pending[d] != nil {
		check := c.pending[d]
		delete(c.pending, d)
		check()
	}
}

// body checks a definition or a default, for all the members of d. It returns nil for `any`.
func (c *checker) body(d *ast.Decl, n *node) *ast.Expr {
	defer c.enter()()
	c.scope = scope{decl: d, guarded: d.Indices != nil}
	for _, index := range d.Indices {
		c.bind(index.Var.Text(), numberType)
	}
	for i, a := range d.Args {
		if d.Kind != op.Let {
			c.bind(a.Text(), numberType)
			continue
		}
		c.bind(a.Text(), argumentType)
		c.later(func() { c.argumentDepth(d, i) })
	}
	v := c.defaultOrValue(d, n)
	if v.isInvalid() {
		return v.expr
	}
	peeled := min(v.depth, len(d.Indices))
	c.checkLengths(d, v.expr, peeled, n.pos)
	for _, index := range d.Indices[:peeled] {
		v.expr, v.typ = c.Make(op.Item, 0, v.expr, c.Add(index.Var, c.Int(1), c.Neg(index.Low))), v.item()
	}
	e := c.memberOf(d, v, n.pos)
	if d.Kind == op.Const {
		c.checkConst(d, d.Indices, e, n.pos)
	}
	if e.Op() == op.Missing {
		return nil
	}
	return e
}

func (c *checker) defaultOrValue(d *ast.Decl, n *node) value {
	if d.Kind != op.Param && d.Kind != op.RandomParam {
		return c.value(n)
	}
	v := c.expression(n)
	if d.Kind == op.RandomParam && v.base == numberBase && v.depth > 0 {
		if c.constantDistribution(v.expr, v.depth) != nil { // else its members are converted, one by one
			v = value{expr: c.convert(v, typ{distributionBase, v.depth}, n.pos), typ: typ{distributionBase, v.depth}}
		}
	}
	return v
}

// memberOf converts v to the type of one member of d.
func (c *checker) memberOf(d *ast.Decl, v value, pos diag.Pos) *ast.Expr {
	want := numberType
	switch {
	case v.isInvalid():
	case d.Kind == op.Let && v.base == distributionBase:
		return c.refuse(pos, "Declare it with dist and ~, or take a measure of it, as in E[S].", "a let names numbers, but this is %s", v.typ).expr
	case d.Kind == op.Let:
		want.depth = v.depth
	case v.depth > 0 && d.Indices == nil:
		return c.refuse(pos, "A list needs a family, declared as "+d.Name+"[k in 1..n].", "%s is one value, but this is a list", d.Name).expr
	case d.Kind == op.Param && v.typ == distributionType:
		return c.refuse(pos, "Give it a number, or declare it with ~ to make it a distribution.", "%s is a number, but this is a distribution", d.Name).expr
	case d.Kind.Random() && d.Args == nil:
		want = distributionType
	}
	return c.convert(v, want, pos)
}

// checkLengths compares the lists that give members with the first ranges of d.
// The file's own lists are left until they are needed once its sizes have been changed.
func (c *checker) checkLengths(d *ast.Decl, list *ast.Expr, depth int, pos diag.Pos) {
	var fits func(list *ast.Expr, level int, values map[*ast.Expr]*ast.Expr) bool
	fits = func(list *ast.Expr, level int, values map[*ast.Expr]*ast.Expr) bool {
		if level == depth {
			return true
		}
		index := d.Indices[level]
		low, high := c.Substitute(index.Low, values), c.Substitute(index.High, values)
		list, members := c.listOf(list), c.length(low, high)
		if list.Op() != op.List || members < 0 || members > limit.Members {
			return true
		}
		if items := len(list.Args()); items != members {
			c.fail(pos, "this list has %s, but %s needs %d", counted(items, "item", "items"), d.Name, members).
				WithHint("Give one item for each %s in %s..%s, or one value for all.", index.Var, brief(c.fold(low)), brief(c.fold(high)))
			return false
		}
		for i, item := range list.Args() {
			if values[index.Var] = c.Add(c.fold(low), c.Int(i)); !fits(item, level+1, values) {
				return false
			}
		}
		return true
	}
	c.later(func() {
		if pos.Source != c.model.Source || !c.resized {
			fits(list, 0, map[*ast.Expr]*ast.Expr{})
		}
	})
}

// checkConst requires e to be a known whole number for every value of the indices.
func (c *checker) checkConst(d *ast.Decl, indices []ast.Index, e *ast.Expr, pos diag.Pos) {
	c.later(func() {
		if varying := c.firstVarying(e); varying != nil {
			c.fail(pos, "the const %s must be known when compiling, but this depends on %s", d.Name, varying.Name).
				WithHint("Use only numbers and other consts, or declare %s with let.", d.Name)
			return
		}
		values := map[*ast.Expr]*ast.Expr{}
		c.members(indices, values, func() bool {
			member := c.Substitute(e, values)
			if oversized(c.Map(member, c.fold)) {
				c.tooLarge(pos)
				return false
			}
			switch member = c.fold(member); member.Op() {
			case op.Num, op.Inf, op.Pow, op.Exp, op.Log:
				if r := member.Rat(); r == nil && member.Op() != op.Inf && !allNumbers(member.Args()) || r != nil && r.IsInt() {
					return true
				}
				c.fail(pos, "the const %s must be a whole number, but this is %s", d.Name, brief(member)).
					WithHint("Give it a whole number, or declare it with param.")
				return false
			}
			return true
		})
	})
}

func allNumbers(exprs []*ast.Expr) bool {
	return !slices.ContainsFunc(exprs, func(e *ast.Expr) bool { return e.Op() != op.Num })
}
