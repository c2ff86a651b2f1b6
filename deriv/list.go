package deriv

import (
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
)

// isList reports whether e is a list.
func isList(e *ast.Expr) bool { return listDepth(e, nil) > 0 }

func listDepth(e *ast.Expr, reading []*ast.Decl) int {
	args := e.Args()
	switch e.Op() {
	case op.List:
		if len(args) == 0 {
			return 1
		}
		return 1 + listDepth(args[0], reading)
	case op.Each:
		return 1 + listDepth(args[3], reading)
	case op.If:
		return max(listDepth(args[1], reading), listDepth(args[2], reading))
	case op.Item:
		return max(0, listDepth(args[0], reading)-1)
	case op.Call:
		return listDepth(args[0], reading)
	case op.Ref:
		if decl := e.Decl(); decl.Kind == op.Let && decl.Body != nil && !slices.Contains(reading, decl) {
			return listDepth(decl.Body, append(reading, decl))
		}
	}
	return 0
}

// hasList reports whether a family's body gives its members one by one.
func hasList(body *ast.Expr) bool {
	if body == nil {
		return false
	}
	if body.Op() == op.If {
		return hasList(body.Args()[1]) || hasList(body.Args()[2])
	}
	return body.Op() == op.Item && (body.Args()[0].Op() == op.List || hasList(body.Args()[0]))
}

// written returns a list as a List or an Each, or an If between two lists.
func (d *Deriver) written(list *ast.Expr) *ast.Expr {
	args := list.Args()
	switch list.Op() {
	case op.Item:
		return d.written(d.item(list))
	case op.If:
		return d.choose(args[0], func(branch int) *ast.Expr { return d.written(args[branch]) })
	case op.Ref:
		return d.writtenBy(list, d.member(list))
	case op.Call:
		ref := d.member(args[0])
		call := d.derivedCall(ref, args[1:])
		return d.writtenBy(call, ref, call.Args()[1:]...)
	case op.List, op.Each:
		return list
	}
	d.fail(d.errorf("%s is used as a list, and is not one", list))
	return nil
}

func (d *Deriver) writtenBy(use, ref *ast.Expr, args ...*ast.Expr) *ast.Expr {
	if ref.Decl().Kind != op.Let {
		d.fail(d.errorf("%s is used as a list, and is not one", ref))
	}
	done := d.reading(use, ref.Decl())
	list := d.written(d.body(ref, args...))
	done()
	return list
}

// item returns the expression that an Item selects.
func (d *Deriver) item(e *ast.Expr) *ast.Expr {
	list, position := d.written(e.Args()[0]), d.value(e.Args()[1])
	args := list.Args()
	if list.Op() == op.If {
		at := func(branch int) *ast.Expr { return d.pool.Make(op.Item, 0, args[branch], position) }
		return d.pool.Make(op.If, 0, args[0], at(1), at(2))
	}
	size := len(args)
	if list.Op() == op.Each {
		if d.general == nil || position.Rat() != nil && !d.staysNode(list) {
			low, high := d.bounds(list)
			d.checkPosition(position, high-low+1)
		}
		return d.with(args[3], args[0], d.value(d.pool.Add(args[1], position, d.pool.Int(-1))))
	}
	if d.general != nil && position.Rat() == nil {
		d.general.refuse("this gives its members one by one, in a list")
	}
	return args[d.checkPosition(position, size)-1]
}

func (d *Deriver) checkPosition(position *ast.Expr, size int) int {
	n := d.whole(position)
	if n < 1 || n > size {
		d.fail(d.errorf("a list has %d items, and item %d is needed", max(size, 0), n).
			WithHint("Give the list one item for each member, or one value for all."))
	}
	return n
}

// mapList returns a list with f applied to each item.
func (d *Deriver) mapList(e *ast.Expr, f func(*ast.Expr) *ast.Expr) *ast.Expr {
	list := d.written(e)
	args := list.Args()
	switch {
	case list.Op() == op.If:
		d.fail(d.errorf("the choice between two lists depends on a param").WithHint("Put the if inside each item, or around the distribution."))
	case list.Op() == op.List:
		return d.pool.Map(list, f)
	case d.staysNode(list):
		return d.pool.Make(op.Each, list.N(), args[0], d.value(args[1]), d.value(args[2]), f(args[3]))
	}
	var items []*ast.Expr
	for i, high := d.bounds(list); i <= high; i++ {
		items = append(items, f(d.with(args[3], args[0], d.pool.Int(i))))
	}
	return d.pool.Make(op.List, 0, items...)
}

// sumOver returns the sum of term over the items of two derived lists of one length.
func (d *Deriver) sumOver(first, second *ast.Expr, term func(a, b *ast.Expr) *ast.Expr) *ast.Expr {
	if first.Op() == op.Each && second.Op() == op.Each {
		a, b := first.Args(), second.Args()
		aligned := d.with(b[3], b[0], d.pool.Add(a[0], b[1], d.pool.Neg(a[1])))
		return d.pool.Make(op.Sum, 0, a[0], a[1], a[2], term(a[3], aligned))
	}
	if first.Op() != second.Op() {
		d.general.refuse("two lists that go together have different forms")
	}
	if len(first.Args()) != len(second.Args()) {
		d.fail(d.errorf("two lists that go together have %d and %d items", len(first.Args()), len(second.Args())).
			WithHint("Give one probability for each."))
	}
	var terms []*ast.Expr
	for i, a := range first.Args() {
		terms = append(terms, term(a, second.Args()[i]))
	}
	return d.pool.Add(terms...)
}
