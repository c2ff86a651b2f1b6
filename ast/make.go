package ast

import (
	"math/big"
	"slices"

	"github.com/lst-compiler/lstc/internal/op"
)

// Make returns the node of kind o with attribute n, folded where its arguments
// decide its value. Numbers, variables, strings and references have their own methods.
func (p *Pool) Make(o op.Op, n int, args ...*Expr) *Expr {
	switch o {
	case op.Add:
		return p.Add(args...)
	case op.Mul:
		return p.Mul(args...)
	case op.Pow:
		return p.Pow(args[0], args[1])
	case op.Sum, op.Prod, op.Each:
		if len(args[1].Free()) > 0 && len(args[2].Free()) == 0 {
			n = 1
		}
	case op.Transform:
		var room [8]*Expr
		sorted := append(room[:0], args...)
		slices.SortFunc(sorted[1:], byID)
		return p.intern(o, n, nil, sorted)
	}
	if e := p.fold(o, args); e != nil {
		return e
	}
	return p.intern(o, n, nil, args)
}

func (p *Pool) fold(o op.Op, args []*Expr) *Expr {
	switch o {
	case op.Exp, op.Log, op.Abs, op.Floor, op.Gamma:
		return p.foldFunction(o, args[0])
	case op.Min, op.Max, op.Less, op.LessEq, op.Equal:
		return p.foldComparison(o, args[0], args[1])
	case op.If, op.Not, op.And, op.Or:
		return p.foldLogic(o, args)
	case op.Sum, op.Prod:
		identity := p.Int(0)
		if o == op.Prod {
			identity = p.Int(1)
		}
		low, high := args[1].Rat(), args[2].Rat()
		if args[3] == identity || low != nil && high != nil && low.Cmp(high) > 0 {
			return identity
		}
	case op.Expect:
		if !args[2].Uses(args[0]) {
			return args[2]
		}
	case op.Item:
		if i, ok := args[1].Int(); ok && args[0].op == op.List && 1 <= i && i <= len(args[0].args) {
			return args[0].args[i-1]
		}
	}
	return nil
}

func (p *Pool) foldFunction(o op.Op, x *Expr) *Expr {
	r := x.Rat()
	switch {
	case x.op == op.Undefined:
		return x
	case r == nil:
		return nil
	case o == op.Exp && x.is(0):
		return p.Int(1)
	case o == op.Log && x.is(1):
		return p.Int(0)
	case o == op.Abs:
		return p.Num(new(big.Rat).Abs(r))
	case o == op.Floor:
		return p.Num(new(big.Rat).SetInt(new(big.Int).Div(r.Num(), r.Denom())))
	}
	if k, ok := x.Int(); ok && o == op.Gamma && 1 <= k && k <= 1000 {
		return p.Num(new(big.Rat).SetInt(new(big.Int).MulRange(1, int64(k-1))))
	}
	return nil
}

func (p *Pool) foldComparison(o op.Op, a, b *Expr) *Expr {
	order := 0
	switch {
	case a.op == op.Undefined || b.op == op.Undefined:
		return p.Make(op.Undefined, 0)
	case a.op == op.Num && b.op == op.Num:
		order = a.leaf.rat.Cmp(b.leaf.rat)
	case a != b:
		return nil
	}
	switch {
	case o == op.Min && order <= 0, o == op.Max && order >= 0:
		return a
	case o == op.Min, o == op.Max:
		return b
	}
	return p.truth(order < 0 && o != op.Equal || order == 0 && o != op.Less)
}

func (p *Pool) foldLogic(o op.Op, args []*Expr) *Expr {
	first := args[0].op
	switch {
	case first == op.Undefined:
		return args[0]
	case o == op.If && (first == op.True || args[1] == args[2]):
		return args[1]
	case o == op.If && first == op.False:
		return args[2]
	case o == op.Not && (first == op.True || first == op.False):
		return p.truth(first == op.False)
	case o == op.And && first == op.False, o == op.Or && first == op.True:
		return args[0]
	case o == op.And && first == op.True, o == op.Or && first == op.False:
		return args[1]
	}
	return nil
}

func (p *Pool) truth(holds bool) *Expr {
	if holds {
		return p.intern(op.True, 0, nil, nil)
	}
	return p.intern(op.False, 0, nil, nil)
}
