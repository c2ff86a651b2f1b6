package outline

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/memo"
	"github.com/lst-compiler/lstc/internal/op"
	"github.com/lst-compiler/lstc/internal/slope"
)

// A part with free variables cannot be named as it stands. This pass makes it a
// member of a new derived family, over the ranges that its variables have there.
// The guard of such a family is kept in Decl.Pinned.

// A scope is the variables around a part, and the condition under which it is used.
type scope struct {
	indices []ast.Index
	guard   *ast.Expr
	done    map[*ast.Expr]*ast.Expr
}

type closer struct {
	pool     *ast.Pool
	taken    func(name string) bool
	reserved []*ast.Expr // the indices of the formulas, which no sum binds
	uses     map[*ast.Expr]int32
	sizes    map[*ast.Expr]int32
	copies   map[*ast.Decl]*ast.Decl
	closed   map[*ast.Expr]*ast.Expr
	members  map[*ast.Expr]*ast.Decl // by keyOf
}

// closeOver returns the formulas with their large or repeated open parts made
// into families, and without the names around them that are not their own.
func closeOver(pool *ast.Pool, formulas []Formula, taken func(string) bool) []Formula {
	c := closer{
		pool: pool, taken: taken,
		uses: map[*ast.Expr]int32{}, sizes: map[*ast.Expr]int32{},
		copies: map[*ast.Decl]*ast.Decl{}, closed: map[*ast.Expr]*ast.Expr{}, members: map[*ast.Expr]*ast.Decl{},
	}
	formulas = slices.Clone(formulas)
	isOpen := false
	for i, f := range formulas {
		formulas[i].Expr = unwrapped(pool, f)
		isOpen = isOpen || len(f.Indices)+len(f.Args) > 0
		for _, index := range f.Indices {
			c.reserved = append(c.reserved, index.Var)
		}
	}
	if !isOpen && !mayBind(formulas) {
		return formulas
	}
	for _, f := range formulas {
		c.count(f.Expr)
	}
	for i, f := range formulas {
		formulas[i].Expr = c.body(f.Expr, newScope(f.Indices, nil))
	}
	return formulas
}

// mayBind looks at the first nodes only. Formulas with more of them and no
// index have their sums written out.
func mayBind(formulas []Formula) bool {
	const mostNodes = 10_000
	var seen memo.Table[bool]
	count := 0
	var binds func(e *ast.Expr) bool
	binds = func(e *ast.Expr) bool {
		if seen.Get(e) || count > mostNodes {
			return false
		}
		count++
		if seen.Set(e, true); e.Op() == op.Named {
			return binds(e.Args()[0])
		}
		return e.Op().Binds() || isDerived(e) || slices.ContainsFunc(e.Args(), binds)
	}
	return slices.ContainsFunc(formulas, func(f Formula) bool { return binds(f.Expr) })
}

// unwrapped takes off a name that only derivation knows the formula by.
func unwrapped(pool *ast.Pool, f Formula) *ast.Expr {
	e := f.Expr
	asksForName := f.Label != nil && (f.Label.Op() == op.Ref || f.Label.Op() == op.Sum)
	isWritten := func(label *ast.Expr) bool {
		return label != nil && (label.Op() == op.Ref || IsPartialSum(label)) && !asksForName
	}
	switch {
	case e.Op() == op.Named && e.Args()[1] != f.Label && !isWritten(e.Args()[1]):
		return e.Args()[0]
	case isDerived(e) && !isWholeOf(f, e.Decl()) && !isWritten(e.Decl().Label):
		return Instance(pool, e.Decl().Body, e.Decl().Indices, e.Args())
	}
	return e
}

// isWholeOf reports whether a formula asks for just the family that it refers to.
func isWholeOf(f Formula, d *ast.Decl) bool {
	isOwn := func(index ast.Index, arg *ast.Expr) bool { return index.Var == arg }
	return d.Label == f.Label && slices.EqualFunc(f.Indices, d.Indices, sameIndex) && slices.EqualFunc(d.Indices, f.Expr.Args(), isOwn)
}

func sameIndex(a, b ast.Index) bool { return a.Var == b.Var && a.Low == b.Low && a.High == b.High }

// Instance returns e with values in place of the variables of the indices.
func Instance(pool *ast.Pool, e *ast.Expr, indices []ast.Index, values []*ast.Expr) *ast.Expr {
	replaced := map[*ast.Expr]*ast.Expr{}
	for i, index := range indices {
		replaced[index.Var] = values[i]
	}
	return pool.Substitute(e, replaced)
}

func newScope(indices []ast.Index, guard *ast.Expr) *scope {
	return &scope{indices, guard, map[*ast.Expr]*ast.Expr{}}
}

func (c *closer) count(e *ast.Expr) {
	if c.uses[e]++; c.uses[e] > 1 {
		return
	}
	args := e.Args()
	switch {
	case e.Op() == op.Named:
		args = args[:1]
	case isDerived(e) && c.uses[e.Decl().Body] == 0:
		c.count(e.Decl().Body)
	}
	for _, a := range args {
		c.count(a)
	}
}

// body rewrites the parts of e, which itself stays in place.
func (c *closer) body(e *ast.Expr, in *scope) *ast.Expr {
	p, args := c.pool, e.Args()
	part := func(a *ast.Expr) *ast.Expr { return c.part(a, placeOf(e, slices.Index(args, a)), in) }
	switch {
	case e.Op() == op.Named && len(e.Free()) > 0:
		return c.body(args[0], in)
	case e.Op() == op.Named:
		return p.Make(op.Named, 0, c.body(args[0], newScope(nil, nil)), args[1])
	case isDerived(e):
		return p.Ref(c.copyOf(e.Decl()), args...)
	case e.Op() == op.Ref:
		return e
	case slope.Is(e) && len(e.Free()) > 0:
		return c.body(slope.Guarded(p, e), in)
	case e.Op() == op.If && len(args[0].Free()) > 0:
		under := func(guard, value *ast.Expr) *ast.Expr {
			if in.guard != nil {
				guard = p.Make(op.And, 0, in.guard, guard)
			}
			if value.Op() == op.If { // one more row of the same cases
				return c.body(value, newScope(in.indices, guard))
			}
			return c.part(value, branch, newScope(in.indices, guard))
		}
		holds := part(args[0])
		return p.Make(op.If, 0, holds, under(holds, args[1]), under(p.Make(op.Not, 0, holds), args[2]))
	case e.Op().Binds():
		return c.binder(e, in)
	}
	return p.Map(e, part)
}

func (c *closer) copyOf(d *ast.Decl) *ast.Decl {
	if c.copies[d] == nil {
		written := *d
		c.copies[d] = &written
		written.Body = c.body(d.Body, newScope(d.Indices, nil))
	}
	return c.copies[d]
}

// binder gives a bound variable the letter that a reader expects: i for better
// classes and j for worse ones.
func (c *closer) binder(e *ast.Expr, in *scope) *ast.Expr {
	p, args := c.pool, slices.Clone(e.Args())
	last := len(args) - 1
	isFree := func(name string) bool {
		v := p.Var(name)
		return !c.taken(name) && !e.Uses(v) && !slices.Contains(c.reserved, v) &&
			!slices.ContainsFunc(in.indices, func(x ast.Index) bool { return x.Var == v })
	}
	letters := []string{"i", "j", "l", "m"}
	if e.Op() == op.Expect {
		letters = []string{strings.TrimRight(args[0].Text(), "'")}
	} else if e.N() == 1 {
		letters = []string{"j", "l", "m", "i"}
	}
	for n := 1; !slices.ContainsFunc(letters, isFree); n++ {
		letters = append(letters, letters[0]+strconv.Itoa(n))
	}
	v := p.Var(letters[slices.IndexFunc(letters, isFree)])
	body := p.Substitute(args[last], map[*ast.Expr]*ast.Expr{args[0]: v})
	if c.uses[body] == 0 {
		c.count(body)
	}
	args[0] = v
	inner := in.indices
	if e.Op() != op.Expect {
		inner = append(slices.Clip(inner), ast.Index{Var: v, Low: args[1], High: args[2]})
	}
	args[last] = c.part(body, inside, newScope(inner, in.guard))
	return p.Make(e.Op(), e.N(), args...)
}

func (c *closer) part(e *ast.Expr, at place, in *scope) *ast.Expr {
	if len(e.Free()) == 0 {
		if c.closed[e] == nil {
			c.closed[e] = c.body(e, newScope(nil, nil))
		}
		return c.closed[e]
	}
	if written := in.done[e]; written != nil {
		return written
	}
	written := c.body(e, in)
	if len(written.Free()) > 0 && (deservesLine(written, c.size(written), c.uses[e], at) || slope.Is(e)) {
		if slope.Is(e) {
			written = c.member(written, newScope(in.indices, nil)) // it has a value anywhere
		} else {
			written = c.member(written, in)
		}
	}
	in.done[e] = written
	return written
}

func (c *closer) size(e *ast.Expr) int32 {
	if e.Op() == op.Ref || e.Op() == op.Named || len(e.Args()) == 0 || e.Op() == op.Call && isDerived(e.Args()[0]) {
		return 1
	}
	if c.sizes[e] == 0 {
		const ceiling = 1 << 16
		for i, a := range e.Args() {
			c.sizes[e] = min(c.sizes[e]+share(e, i, c.size(a)), ceiling)
		}
	}
	return c.sizes[e]
}

// member returns a reference to a family whose body is e.
func (c *closer) member(e *ast.Expr, in *scope) *ast.Expr {
	d := &ast.Decl{Kind: op.Derived, Body: e, Pinned: in.guard}
	needed := slices.Clone(e.Free())
	if in.guard != nil {
		needed = append(needed, in.guard.Free()...)
	}
	var variables []*ast.Expr
	for _, index := range slices.Backward(in.indices) {
		if slices.Contains(needed, index.Var) {
			index = c.widened(index, in, needed)
			needed = slices.Concat(needed, index.Low.Free(), index.High.Free())
			d.Indices, variables = slices.Insert(d.Indices, 0, index), slices.Insert(variables, 0, index.Var)
		}
	}
	for _, v := range needed {
		if !slices.Contains(variables, v) && !slices.Contains(d.Args, v) {
			d.Args = append(d.Args, v)
		}
	}
	arguments := d.Args
	if key := c.keyOf(d); c.members[key] != nil {
		d = c.members[key]
	} else {
		c.members[key] = d
	}
	ref := c.pool.Ref(d, variables...)
	if arguments == nil {
		return ref
	}
	return c.pool.Make(op.Call, 0, append([]*ast.Expr{ref}, arguments...)...)
}

// keyOf returns the same node for families that differ only in the names of their variables.
func (c *closer) keyOf(d *ast.Decl) *ast.Expr {
	parts, numbered := []*ast.Expr{d.Body, cmp.Or(d.Pinned, c.pool.Int(0))}, map[*ast.Expr]*ast.Expr{}
	number := func(v *ast.Expr) { numbered[v] = c.pool.Var("#" + strconv.Itoa(len(numbered))) }
	for _, index := range d.Indices {
		parts = append(parts, index.Low, index.High)
		number(index.Var)
	}
	for _, v := range d.Args {
		number(v)
	}
	return c.rebound(c.pool.Substitute(c.pool.Make(op.List, 0, parts...), numbered), len(numbered))
}

// rebound numbers the bound variables of e, from first.
func (c *closer) rebound(e *ast.Expr, first int) *ast.Expr {
	switch {
	case len(e.Free()) == 0:
		return e
	case !e.Op().Binds():
		return c.pool.Map(e, func(a *ast.Expr) *ast.Expr { return c.rebound(a, first) })
	}
	args, v := slices.Clone(e.Args()), c.pool.Var("#"+strconv.Itoa(first))
	last := len(args) - 1
	args[0], args[last] = v, c.rebound(c.pool.Substitute(args[last], map[*ast.Expr]*ast.Expr{args[0]: v}), first+1)
	return c.pool.Make(e.Op(), e.N(), args...)
}

// widened returns all the values that an index takes as an outer one runs over
// its own, if the part does not need the outer one: 1..n-1 for 1..k-1.
func (c *closer) widened(index ast.Index, in *scope, needed []*ast.Expr) ast.Index {
	for _, outer := range slices.Backward(in.indices) {
		shifted := func(end, to *ast.Expr) *ast.Expr {
			if offset := c.pool.Sub(end, outer.Var); offset.Op() == op.Num {
				return c.pool.Add(to, offset)
			}
			return end
		}
		if !slices.Contains(needed, outer.Var) && index.Low.Uses(outer.Var) != index.High.Uses(outer.Var) {
			index.Low, index.High = shifted(index.Low, outer.Low), shifted(index.High, outer.High)
		}
	}
	return index
}
