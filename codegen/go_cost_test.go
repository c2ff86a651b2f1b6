package codegen

import (
	"fmt"
	goast "go/ast"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A cost describes the function formulas of a package, as it is written.
type cost struct {
	operations int // not counting those on indices
	depth      int // of its loops
}

func costOf(t *testing.T, files []File) (c cost) {
	at := slices.IndexFunc(files, func(f File) bool { return f.Name == "formulas.go" })
	require.NotEqual(t, -1, at, "the package has no float64 code")
	var count func(n goast.Node, depth int)
	count = func(n goast.Node, depth int) {
		c.depth = max(c.depth, depth)
		goast.Inspect(n, func(n goast.Node) bool {
			switch n := n.(type) {
			case *goast.FuncDecl:
				return n.Name.Name == "formulas"
			case *goast.IndexExpr, *goast.ArrayType:
				return false
			case *goast.ForStmt:
				count(n.Body, depth+1)
				return false
			case *goast.BinaryExpr:
				if _, constant := n.Y.(*goast.BasicLit); strings.Contains("+-*/", n.Op.String()) && !(constant && n.Op.String() == "/") {
					c.operations++
				}
			}
			return true
		})
	}
	count(syntax(t, files[at]), 0)
	return c
}

// SymPy's cse leaves 277 operations for the two moments alone of three classes.
func TestGoOperationCounts(t *testing.T) {
	for _, c := range []struct {
		model         string
		moments, most int
	}{{"mg1", 2, 33}, {"preemption", 2, 255}, {"pause_resume", 2, 315}, {"preemption", 4, 820}} {
		got := costOf(t, generate(t, sample{path: "../models/" + c.model + ".lst", moments: c.moments}))
		assert.LessOrEqual(t, got.operations, c.most, "%d moments of %s", c.moments, c.model)
		assert.Zero(t, got.depth, "a small model is straight-line code")
	}
}

// The same code in loops that do not nest takes time in proportion to the classes.
func TestGoGrowsLinearlyWithTheClasses(t *testing.T) {
	for model, most := range map[string]int{"preemption": 510, "pause_resume": 690, "nonpreemptive": 125, "repeat_different": 230} {
		var costs [2]cost
		var lines [2]int
		for i, n := range []int{10, 100} {
			files := generate(t, sample{path: "../models/" + model + ".lst", sets: []string{fmt.Sprint("n=", n)}, moments: 4})
			costs[i] = costOf(t, files)
			for _, f := range files {
				lines[i] += strings.Count(string(f.Content), "\n")
			}
		}
		assert.Equal(t, costs[0], costs[1], model)
		assert.Equal(t, lines[0], lines[1], model)
		assert.Equal(t, 1, costs[1].depth, model)
		assert.LessOrEqual(t, costs[1].operations, most, model)
	}
}
