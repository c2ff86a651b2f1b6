package codegen

import (
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/family"
	"github.com/lst-compiler/lstc/internal/op"
	"github.com/lst-compiler/lstc/internal/typeset"
)

// shownPhases is the largest generator that fits a page.
const shownPhases = 8

// phases writes out the size's start vector and generator, if it is a family
// whose arguments give them.
func (p *sharedPage) phases() {
	size := p.model.Queue.Classes[0].Size
	for size.Op() == op.Ref && len(size.Args()) == 0 && len(size.Decl().Args) == 0 && size.Decl().Body != nil {
		size = size.Decl().Body
	}
	if size.Op() != op.Family {
		return
	}
	initial, generator := phaseMatrices(p.model.Pool, family.ID(size.N()), size.Args())
	if len(initial) == 0 || len(initial) > shownPhases || len(generator) != len(initial) {
		return
	}
	var rows [][]*typeset.Math
	for _, row := range generator {
		rows = append(rows, p.layout.All(row))
	}
	p.say("For %s they are", p.layout.Expr(size))
	p.equate("start", p.name("alpha"), typeset.Matrix([][]*typeset.Math{p.layout.All(initial)}))
	p.equate("generator", p.name("Q"), typeset.Matrix(rows))
}

func phaseMatrices(pool *ast.Pool, id family.ID, args []*ast.Expr) (initial []*ast.Expr, generator [][]*ast.Expr) {
	items := func(list *ast.Expr) []*ast.Expr {
		if list.Op() != op.List || len(list.Args()) > shownPhases {
			return nil
		}
		return list.Args()
	}
	var rates, onward []*ast.Expr
	switch id {
	case family.Exp:
		rates = args
	case family.Erlang:
		if shape, ok := args[0].Int(); ok && 1 <= shape && shape <= shownPhases {
			rates, onward = slices.Repeat(args[1:], shape), slices.Repeat([]*ast.Expr{pool.Int(1)}, shape-1)
		}
	case family.Coxian:
		if onward = items(args[1]); len(onward) == len(items(args[0]))-1 {
			rates = items(args[0])
		}
	case family.Hyperexp:
		if initial = items(args[1]); initial != nil {
			rates = items(args[0])
		}
	case family.PhaseType:
		for _, row := range items(args[1]) {
			if len(items(row)) == len(items(args[0])) {
				generator = append(generator, items(row))
			}
		}
		return items(args[0]), generator
	}
	zeros := func() []*ast.Expr { return slices.Repeat([]*ast.Expr{pool.Int(0)}, len(rates)) }
	for i, rate := range rates {
		row := zeros()
		if row[i] = pool.Neg(rate); i < len(onward) {
			row[i+1] = pool.Mul(onward[i], rate)
		}
		generator = append(generator, row)
	}
	if initial == nil && len(rates) > 0 {
		initial = zeros()
		initial[0] = pool.Int(1)
	}
	return initial, generator
}
