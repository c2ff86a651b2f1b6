package ast

import (
	"slices"

	"github.com/lst-compiler/lstc/internal/op"
)

// A Pool makes nodes, and keeps one copy of each. The zero Pool is ready to use.
type Pool struct {
	table []*Expr // open addressing; its length is a power of two
	count int32

	small map[[2]int64]*Expr
	large map[string]*Expr
	texts map[textKey]*Expr
	decls map[*Decl]uint32

	nodeSlab []Expr // nodes live as long as the pool, so they are allocated in blocks
	argSlab  []*Expr
}

type textKey struct {
	op   op.Op
	text string
}

// Len returns the number of nodes made so far.
func (p *Pool) Len() int { return int(p.count) }

// Var returns the variable of that name.
func (p *Pool) Var(name string) *Expr { return p.named(op.Var, name) }

// Text returns a string.
func (p *Pool) Text(text string) *Expr { return p.named(op.Text, text) }

// Ref returns a reference to d, or to one member of it.
func (p *Pool) Ref(d *Decl, indices ...*Expr) *Expr { return p.intern(op.Ref, 0, d, indices) }

func (p *Pool) named(o op.Op, text string) *Expr {
	key := textKey{o, text}
	if e := p.texts[key]; e != nil {
		return e
	}
	e := p.allocate(o)
	e.leaf = &leaf{text: text}
	if o == op.Var {
		e.free = []*Expr{e}
	}
	if p.texts == nil {
		p.texts = map[textKey]*Expr{}
	}
	p.texts[key] = e
	return e
}

func (p *Pool) allocate(o op.Op) *Expr {
	if len(p.nodeSlab) == 0 {
		p.nodeSlab = make([]Expr, min(64+p.count, 4096))
	}
	e := &p.nodeSlab[0]
	p.nodeSlab = p.nodeSlab[1:]
	e.op, e.id = o, p.count
	p.count++
	return e
}

// intern returns the one node of this structure. It copies args.
func (p *Pool) intern(o op.Op, n int, d *Decl, args []*Expr) *Expr {
	if 2*int(p.count) >= len(p.table) {
		p.grow()
	}
	hash := p.hash(o, n, d, args)
	mask := uint32(len(p.table) - 1)
	slot := hash & mask
	for ; p.table[slot] != nil; slot = (slot + 1) & mask {
		e := p.table[slot]
		if e.hash == hash && e.op == o && e.N() == n && e.decl == d && slices.Equal(e.args, args) {
			return e
		}
	}
	if len(p.argSlab) < len(args) {
		p.argSlab = make([]*Expr, len(args)+min(128+p.Len(), 8192))
	}
	e := p.allocate(o)
	e.n, e.hash, e.decl = int32(n), hash, d
	e.args, p.argSlab = p.argSlab[:len(args):len(args)], p.argSlab[len(args):]
	copy(e.args, args)
	e.free = freeVariables(o, e.args)
	if o == op.Unknown {
		e.free = []*Expr{e}
	}
	p.table[slot] = e
	return e
}

func (p *Pool) hash(o op.Op, n int, d *Decl, args []*Expr) uint32 {
	const multiplier = 0x9e3779b97f4a7c15
	h := (uint64(o)<<32 | uint64(uint32(n))) * multiplier
	if d != nil {
		if p.decls == nil {
			p.decls = map[*Decl]uint32{}
		}
		if p.decls[d] == 0 {
			p.decls[d] = uint32(len(p.decls) + 1)
		}
		h = (h ^ uint64(p.decls[d])) * multiplier
	}
	for _, a := range args {
		h = (h ^ h>>29 ^ uint64(a.id)) * multiplier
	}
	return uint32(h >> 32)
}

func (p *Pool) grow() {
	size := max(512, 4*len(p.table))
	for size <= 2*p.Len() {
		size *= 2
	}
	table, mask := make([]*Expr, size), uint32(size-1)
	for _, e := range p.table {
		if e == nil {
			continue
		}
		slot := e.hash & mask
		for table[slot] != nil {
			slot = (slot + 1) & mask
		}
		table[slot] = e
	}
	p.table = table
}
