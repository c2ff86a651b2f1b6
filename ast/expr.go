// Package ast holds a model, and its expressions as a hash-consed DAG.
//
// Invariant: within one Pool, two nodes have the same canonical structure
// exactly when they are the same pointer. Nodes never change, so a pass may
// memoize by pointer or by ID, and must: unshared, a DAG can be exponentially
// larger. Different nodes can still be equal in value, as (a+b)*c and a*c+b*c are.
//
// Most programs only pass a Model from package parse to packages eval and
// codegen. A Model and its Pool belong to one goroutine at a time.
package ast

import (
	"math/big"
	"slices"

	"github.com/lst-compiler/lstc/internal/op"
)

// An Expr is an immutable node. Only a Pool makes one.
type Expr struct {
	op   op.Op
	id   int32
	n    int32
	hash uint32
	args []*Expr
	free *[]*Expr // ordered by id, and nil if there are none
	decl *Decl
	leaf *leaf

	user, nextUser *Expr // a chain of the nodes whose newest argument this is
}

// A leaf holds a number or a text.
type leaf struct {
	rat      *big.Rat
	num, den int64 // the same number if it is small; otherwise den is 0
	text     string
}

// Op returns the kind of the node.
func (e *Expr) Op() op.Op { return e.op }

// ID returns the node's number in its pool. Arguments have lower numbers.
func (e *Expr) ID() int { return int(e.id) }

// N returns the whole-number attribute that some kinds of node have.
func (e *Expr) N() int { return int(e.n) }

// Args returns the arguments, which the caller must not change.
func (e *Expr) Args() []*Expr { return e.args }

// Decl returns what a reference refers to, or nil for any other node.
func (e *Expr) Decl() *Decl { return e.decl }

// Rat returns the value of a number, which the caller must not change, or nil
// for any other node.
func (e *Expr) Rat() *big.Rat {
	if e.op != op.Num {
		return nil
	}
	return e.leaf.rat
}

// Int returns the value of a whole number below 2^31 in size.
func (e *Expr) Int() (value int, ok bool) {
	if e.op != op.Num || e.leaf.den != 1 {
		return 0, false
	}
	return int(e.leaf.num), true
}

// Text returns the name of a variable, or the content of a string.
func (e *Expr) Text() string {
	if e.leaf == nil {
		return ""
	}
	return e.leaf.text
}

// Free returns the variables that occur in e and are not bound in it. The
// caller must not change the slice.
func (e *Expr) Free() []*Expr {
	if e.free == nil {
		return nil
	}
	return *e.free
}

// Uses reports whether the variable v is free in e.
func (e *Expr) Uses(v *Expr) bool { return slices.Contains(e.Free(), v) }

func byID(a, b *Expr) int { return int(a.id - b.id) }

func (e *Expr) is(n int64) bool { return e.op == op.Num && e.leaf.den == 1 && e.leaf.num == n }

// freeVariables merges the arguments' variables, sharing a list where it can.
func freeVariables(o op.Op, args []*Expr) *[]*Expr {
	var free *[]*Expr
	for i, a := range args {
		more := a.free
		if more == nil || more == free || o.Binds() && i == 0 {
			continue
		}
		if o.Binds() && i == len(args)-1 && a.Uses(args[0]) {
			rest := slices.DeleteFunc(slices.Clone(*more), func(v *Expr) bool { return v == args[0] })
			more = &rest
		}
		switch {
		case len(*more) == 0 || free != nil && slices.Equal(*free, *more):
		case free == nil:
			free = more
		default:
			all := slices.Concat(*free, *more)
			slices.SortFunc(all, byID)
			all = slices.Compact(all)
			free = &all
		}
	}
	return free
}
