package gosource

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
)

// list translates a list of kind k as a slice.
func (f *function) list(e *ast.Expr, k kind, stem string) code {
	args := e.Args()
	switch e.Op() {
	case op.List:
		items := make([]string, len(args))
		for i, a := range args {
			items[i] = strings.TrimPrefix(f.part(a, k-listOf).text, nestedType(a, f.goType(k-listOf)))
		}
		return operand(f.goType(k) + "{" + listed(items) + "}")
	case op.Each:
		return f.gather(k, stem, func(add func(string)) {
			f.loop(args[0], args[1], args[2], func() { add(f.text(args[3], k-listOf)) })
		})
	case op.Var:
		return f.converted(f.binding(e), k, stem)
	}
	return f.call(e, k)
}

// nestedType returns the type that a literal within a literal may leave out.
func nestedType(item *ast.Expr, goType string) string {
	if item.Op() == op.List {
		return goType
	}
	return ""
}

// gather returns a slice of all that the statements of fill add to it.
func (f *function) gather(k kind, stem string, fill func(add func(item string))) code {
	if stem == "" {
		stem = "list"
	}
	name := f.name(stem)
	f.line("var %s %s", name, f.goType(k))
	fill(func(item string) { f.line("%[1]s = append(%[1]s, %s)", name, item) })
	return operand(name)
}

// converted returns a list argument as a list of another kind.
func (f *function) converted(from binding, to kind, stem string) code {
	if from.kind == to {
		return operand(from.text)
	}
	return f.gather(to, stem, func(add func(string)) {
		var name string
		statements := f.inner(func() {
			item := f.pool.Var("item'")
			name = f.bind(item, from.kind-listOf)
			add(f.text(item, to-listOf))
		})
		f.line("for _, %s := range %s {\n%s}", name, from.text, statements)
	})
}

// item translates one item of a list. It computes no other, since the members
// of a family may be defined by each other.
func (f *function) item(e *ast.Expr, k kind, stem string) code {
	list, position := e.Args()[0], e.Args()[1]
	if inner := f.itemWithin(list, position); inner != nil {
		f.count(inner)
		return f.whole(inner, k, stem)
	}
	if list.Op() == op.List {
		return f.selection(list.Args(), position, k, stem)
	}
	return operand(f.part(list, k+listOf).text + "[" + f.offset(position) + "]")
}

// offset returns a position from 1 as an index from 0.
func (f *function) offset(position *ast.Expr) string {
	if at, ok := f.evaluate(position, nil); ok && at < 1 {
		return f.define("absent", fmt.Sprint(at-1))
	}
	return f.text(f.pool.Add(position, f.pool.Int(-1)), integer)
}

// itemWithin moves the choice of an item inside a list's own form, or returns nil.
func (g *generator) itemWithin(list, position *ast.Expr) *ast.Expr {
	args := list.Args()
	itemOf := func(list *ast.Expr) *ast.Expr { return g.pool.Make(op.Item, 0, list, position) }
	switch list.Op() {
	case op.Missing:
		return list
	case op.Each:
		return g.pool.Substitute(args[3], map[*ast.Expr]*ast.Expr{args[0]: g.pool.Add(args[1], position, g.pool.Int(-1))})
	case op.If:
		return g.pool.Make(op.If, 0, args[0], itemOf(args[1]), itemOf(args[2]))
	case op.Item:
		if args[0].Op() == op.List {
			return g.pool.Make(op.Item, 0, g.pool.Map(args[0], itemOf), args[1])
		}
		if inner := g.itemWithin(args[0], args[1]); inner != nil {
			return itemOf(inner)
		}
	}
	return nil
}

func (f *function) selection(items []*ast.Expr, position *ast.Expr, k kind, stem string) code {
	if k != node && !slices.ContainsFunc(items, func(e *ast.Expr) bool { return e.Op() != op.Num }) {
		all := f.list(f.pool.Make(op.List, 0, items...), k+listOf, "")
		return operand(all.text + "[" + f.offset(position) + "]")
	}
	which, name := f.text(position, integer), f.name(stem)
	f.line("var %s %s\nswitch %s {", name, f.goType(k), which)
	for i, item := range items {
		f.line("case %d:\n%s", i+1, strings.TrimSuffix(f.assignment(name, item, k), "\n"))
	}
	f.line("}")
	return operand(name)
}
