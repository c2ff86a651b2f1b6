package deriv_test

import (
	"cmp"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/deriv"
	"github.com/lst-compiler/lstc/internal/op"
)

// operations counts the arithmetic in formulas, with shared parts once.
func operations(formulas []*ast.Expr) (count int) {
	seen := map[*ast.Expr]bool{}
	var visit func(e *ast.Expr)
	visit = func(e *ast.Expr) {
		if seen[e] {
			return
		}
		seen[e] = true
		switch e.Op() {
		case op.Named:
			visit(e.Args()[0])
		case op.Add, op.Mul, op.Pow:
			count += len(e.Args()) - 1
			for _, a := range e.Args() {
				visit(a)
			}
		}
	}
	for _, formula := range formulas {
		visit(formula)
	}
	return count
}

func sizeOf(t *testing.T, model, query string, moments int, sets ...string) (nodes, ops int) {
	m := library(t, model, sets...)
	all := formulas(t, deriv.New(m), m, query, moments)
	return m.Pool.Len(), operations(all)
}

// The ceilings are about a tenth above the counts, so that swell fails a test.
func TestSizesOfFormulas(t *testing.T) {
	for _, c := range []struct {
		model, query        string
		moments, nodes, ops int
	}{
		{"mg1", "T", 2, 130, 27},
		{"mg1", "E[B^30]", 0, 7100, 18700},
		{"preemption", "T", 2, 1260, 420},
		{"preemption", "T", 8, 4100, 4900},
		{"pause_resume", "T", 2, 1300, 570},
	} {
		nodes, ops := sizeOf(t, c.model, c.query, c.moments)
		assert.LessOrEqual(t, nodes, c.nodes, "nodes of %+v", c)
		assert.LessOrEqual(t, ops, c.ops, "operations of %+v", c)
	}
}

func TestSizeIsLinearInTheClasses(t *testing.T) {
	queries := map[string]string{"priority": "Preemptive"}
	for _, model := range []string{"preemption", "pause_resume", "priority"} {
		var nodes, ops [2]int
		for i, n := range []int{10, 100} {
			nodes[i], ops[i] = sizeOf(t, model, cmp.Or(queries[model], "T"), 4, fmt.Sprintf("n=%d", n))
		}
		assert.LessOrEqual(t, nodes[1], 11*nodes[0], model)
		assert.LessOrEqual(t, ops[1], 12*ops[0], model) // the first class costs almost nothing
	}
}

func TestOverheadByClassIsQuadratic(t *testing.T) {
	small, _ := sizeOf(t, "overhead_by_class", "T", 2, "n=20")
	large, _ := sizeOf(t, "overhead_by_class", "T", 2, "n=40")
	assert.Less(t, float64(large), 4.4*float64(small))
}
