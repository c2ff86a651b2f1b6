package ast

import (
	"slices"

	"github.com/lst-compiler/lstc/internal/op"
)

// A Pool makes nodes, and keeps one copy of each. The zero Pool is ready to use.
type Pool struct {
	table   []*Expr // open addressing; its length is a power of two
	inTable int
	count   int32

	tiny  [2 * tinyUpTo]*Expr // the commonest numbers, from -tinyUpTo
	small map[[2]int64]*Expr
	large map[string]*Expr
	texts map[textKey]*Expr
	decls map[*Decl]uint32

	nodeSlab []Expr // nodes live as long as the pool, so they are allocated in blocks
	argSlab  []*Expr

	summands   []*Expr           // scratch for Add
	spareMemos []map[*Expr]*Expr // and for Substitute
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
		e.free = &[]*Expr{e}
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

// mostUsers is how many nodes are chained to one argument before the table takes the rest.
const mostUsers = 12

// intern returns the one node of this structure. It copies args.
//
// It looks among the users of the newest argument. Those were made lately, so
// they are in the processor's cache, which a large table is not.
func (p *Pool) intern(o op.Op, n int, d *Decl, args []*Expr) *Expr {
	hash := p.hash(o, n, d, args)
	matches := func(e *Expr) bool {
		return e.hash == hash && e.op == o && e.N() == n && e.decl == d && slices.Equal(e.args, args)
	}
	if len(args) > 0 {
		newest, users := slices.MaxFunc(args, byID), 0
		for e := newest.user; e != nil; e, users = e.nextUser, users+1 {
			if matches(e) {
				return e
			}
		}
		if users < mostUsers {
			e := p.fill(p.allocate(o), n, hash, d, args)
			newest.user, e.nextUser = e, newest.user
			return e
		}
	}
	if 2*p.inTable >= len(p.table) {
		p.grow()
	}
	mask := uint32(len(p.table) - 1)
	slot := hash & mask
	for ; p.table[slot] != nil; slot = (slot + 1) & mask {
		if matches(p.table[slot]) {
			return p.table[slot]
		}
	}
	p.inTable++
	p.table[slot] = p.fill(p.allocate(o), n, hash, d, args)
	return p.table[slot]
}

func (p *Pool) fill(e *Expr, n int, hash uint32, d *Decl, args []*Expr) *Expr {
	if len(p.argSlab) < len(args) {
		p.argSlab = make([]*Expr, len(args)+min(128+p.Len(), 8192))
	}
	e.n, e.hash, e.decl = int32(n), hash, d
	e.args, p.argSlab = p.argSlab[:len(args):len(args)], p.argSlab[len(args):]
	copy(e.args, args)
	if e.free = freeVariables(e.op, e.args); e.op == op.Unknown {
		e.free = &[]*Expr{e}
	}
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
	size := max(256, 4*len(p.table))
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
