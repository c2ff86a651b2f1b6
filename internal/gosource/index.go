package gosource

import (
	"fmt"
	"go/token"
	"slices"
	"strconv"
	"strings"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
)

// A constant is a const of the model whose members all fit an int.
type constant struct {
	name   string
	shape  shape
	values map[string]int // by the text of the indices
	used   bool
}

// declareConstants names the model's consts before any local name can hide them.
func (g *generator) declareConstants() {
	for _, decl := range g.model.Decls {
		if decl.Kind != op.Const {
			continue
		}
		c := &constant{values: map[string]int{}}
		err := attempt(func() {
			c.shape = g.shapeOf(decl.Name, decl.Indices, decl.Pos)
			for _, member := range c.shape.members {
				c.values[fmt.Sprint(member)] = g.constantInt(g.pool.Ref(decl, g.literals(member)...))
			}
		})
		if err == nil { // any other const is computed, as a let is
			c.name, g.constants[decl] = g.names.fresh(unexported(decl.Name)), c
		}
	}
}

// constantsSource declares the consts that some code has used.
func (g *generator) constantsSource() string {
	var source strings.Builder
	for _, decl := range g.model.Decls {
		c := g.constants[decl]
		if c == nil || !c.used {
			continue
		}
		source.WriteString(comment(c.name + " is " + described(decl)))
		texts := map[string]string{}
		for member, value := range c.values {
			texts[member] = strconv.Itoa(value)
		}
		if literal := c.shape.literal(texts, "0", nil); len(decl.Indices) == 0 {
			fmt.Fprintf(&source, "const %s = %s\n\n", c.name, literal)
		} else {
			fmt.Fprintf(&source, "var %s = %s%s\n\n", c.name, c.shape.goType("int"), literal)
		}
	}
	return source.String()
}

// listed joins the items of a composite literal, on several lines if there are many.
func listed(items []string) string {
	if joined := strings.Join(items, ", "); len(joined) <= longest+longest/2 {
		return joined
	}
	var lines strings.Builder
	column := longest
	for _, item := range items {
		if column += len(item) + 2; column > longest {
			lines.WriteString("\n")
			column = len(item)
		}
		lines.WriteString(item + ", ")
	}
	return lines.String() + "\n"
}

func (g *generator) constantInt(e *ast.Expr) int {
	if value, ok := g.evaluate(e, nil); ok {
		return value
	}
	value, err := g.expanded.Int(e)
	check(err)
	return value
}

// isInt reports whether e can be computed with ints alone.
func (f *function) isInt(e *ast.Expr) bool {
	switch e.Op() {
	case op.Num:
		_, ok := e.Int()
		return ok
	case op.Var:
		return f.binding(e).kind == integer
	case op.Ref:
		return f.constants[e.Decl()] != nil
	case op.Add, op.Mul, op.Min, op.Max:
		return len(e.Args()) <= 4 && !slices.ContainsFunc(e.Args(), func(a *ast.Expr) bool { return !f.isInt(a) })
	}
	return false
}

func (f *function) integer(e *ast.Expr) code {
	args := e.Args()
	switch {
	case e.Op() == op.Ref && f.params[e.Decl()] != nil && e.Decl().Whole && !f.params[e.Decl()].derived:
		return operand(f.field(e))
	case e.Op() == op.Num && f.isInt(e):
		return f.intLiteral(e)
	case !f.isInt(e):
		f.needModel()
		return operand("m.Int(" + f.text(e, number) + ")")
	case e.Op() == op.Var:
		return operand(f.binding(e).text)
	case e.Op() == op.Ref:
		c := f.constants[e.Decl()]
		c.used = true
		return operand(c.name + f.element(c.shape, args))
	case e.Op() == op.Add:
		return f.sum(e, integer)
	case isNegative(e):
		return f.negated(f.part(f.pool.Neg(e), integer), integer)
	case e.Op() == op.Mul:
		return f.chain(f.part(args[0], integer), token.MUL, args[1:], integer)
	case e.Op() == op.Min:
		return operand("min(" + f.parts(args, integer) + ")")
	}
	return operand("max(" + f.parts(args, integer) + ")")
}

func (f *function) intLiteral(e *ast.Expr) code {
	if isNegative(e) {
		return code{e.Rat().RatString(), token.UnaryPrec}
	}
	if value, _ := e.Int(); f.arrays != nil && token.IsIdentifier(f.size(value)) {
		return operand(f.size(value))
	}
	return operand(e.Rat().RatString())
}

// evaluate returns the value of an index, given those of its variables.
func (g *generator) evaluate(e *ast.Expr, values map[*ast.Expr]int) (value int, ok bool) {
	switch e.Op() {
	case op.Num:
		return e.Int()
	case op.Var:
		value, ok = values[e]
		return value, ok
	case op.Ref:
		if g.constants[e.Decl()] == nil {
			return 0, false
		}
	case op.Add, op.Mul, op.Min, op.Max:
	default:
		return 0, false
	}
	args := make([]int, 0, 4)
	for _, a := range e.Args() {
		if value, ok = g.evaluate(a, values); !ok || max(value, -value) >= 1<<31 {
			return 0, false
		}
		args = append(args, value)
	}
	if e.Op() == op.Ref {
		value, ok = g.constants[e.Decl()].values[fmt.Sprint(slices.Clone(args))]
		return value, ok
	}
	value = args[0]
	for _, a := range args[1:] {
		switch e.Op() {
		case op.Add:
			value += a
		case op.Mul:
			value *= a
		case op.Min:
			value = min(value, a)
		default:
			value = max(value, a)
		}
		if max(value, -value) >= 1<<31 {
			return 0, false
		}
	}
	return value, true
}

// truth returns the value of a condition on indices, given those of its variables.
func (g *generator) truth(e *ast.Expr, values map[*ast.Expr]int) (holds, ok bool) {
	args := e.Args()
	switch e.Op() {
	case op.True, op.False:
		return e.Op() == op.True, true
	case op.Not:
		holds, ok = g.truth(args[0], values)
		return !holds, ok
	case op.And, op.Or:
		if holds, ok = g.truth(args[0], values); !ok || holds == (e.Op() == op.Or) {
			return holds, ok
		}
		return g.truth(args[1], values)
	case op.Less, op.LessEq, op.Equal:
		a, known := g.evaluate(args[0], values)
		b, ok := g.evaluate(args[1], values)
		return a < b && e.Op() != op.Equal || a == b && e.Op() != op.Less, known && ok
	}
	return false, false
}
