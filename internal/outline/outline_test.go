package outline

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
)

// printedSize counts the nodes that printing a line visits.
func printedSize(o *Outline, e *ast.Expr, top bool) int {
	if line, _, _ := o.LineOf(e); line != nil && !top {
		return 1
	}
	size := 1
	for _, a := range e.Args() {
		size += printedSize(o, a, false)
	}
	return size
}

func TestSharedPartsKeepEveryLineShort(t *testing.T) {
	p := &ast.Pool{}
	k := ast.Index{Var: p.Var("k"), Low: p.Int(1), High: p.Int(3)}
	x := &ast.Decl{Kind: op.Param, Name: "x", Indices: []ast.Index{k}}
	for _, f := range []Formula{{Expr: p.Ref(x, p.Int(1))}, {Expr: p.Ref(x, k.Var), Indices: x.Indices}} {
		const doublings = 60
		for i := range doublings {
			f.Expr = p.Mul(p.Add(f.Expr, p.Int(i+1)), p.Make(op.Exp, 0, f.Expr))
		}
		o := New(p, []Formula{f}, func(string) bool { return false })
		assert.LessOrEqual(t, len(o.Lines), doublings)
		for _, line := range o.Lines {
			require.Less(t, printedSize(o, line.Body, true), 1000)
			assert.Equal(t, f.Indices, line.Indices)
		}
		assert.Same(t, o.Results[0], o.Lines[len(o.Lines)-1])
		assert.Same(t, o.Results[0], o.AsMentioned()[0])
	}
}

func TestResultThatAnotherUsesIsNotRepeated(t *testing.T) {
	p := &ast.Pool{}
	a, label := p.Ref(&ast.Decl{Kind: op.Param, Name: "a"}), p.Ref(&ast.Decl{Kind: op.Let, Name: "rho"})
	rho := p.Make(op.Named, 0, p.Mul(a, a), label)
	o := New(p, []Formula{{Expr: p.Add(rho, a)}, {Label: label, Expr: rho}}, func(string) bool { return false })
	assert.Equal(t, []*Line{o.Results[1], o.Results[0]}, o.Lines)
}
