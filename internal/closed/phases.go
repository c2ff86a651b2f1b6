package closed

import (
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
)

// With a generator G, E[X^k exp(-sX)] from each phase is the vector
// k! (s - G)^-(k+1) times the rates of exit.

// Exact elimination is cubic in numbers that grow, so larger generators are left to the run-time.
const mostPhases = 12

func (w writer) coxian(k int, s *ast.Expr) *ast.Expr {
	if mayBeNegative(s) {
		return nil
	}
	rates, probs := w.args[0].Args(), append(slices.Clone(w.args[1].Args()), w.Int(0))
	from := make([]*ast.Expr, len(rates)+1)
	from[len(rates)] = w.Int(0)
	for order := range k + 1 {
		for i, rate := range slices.Backward(rates) {
			source := w.Mul(rate, w.oneMinus(probs[i]))
			if order > 0 {
				source = w.Mul(w.Int(order), from[i])
			}
			from[i] = w.Div(w.Add(source, w.Mul(rate, probs[i], from[i+1])), w.Add(rate, s))
		}
	}
	return from[0]
}

func (w writer) phaseType(k int, s *ast.Expr) *ast.Expr {
	rows := w.args[1].Args()
	n := len(rows)
	if n > mostPhases || slices.ContainsFunc(rows, func(row *ast.Expr) bool { return row.Op() != op.List || len(row.Args()) != n }) {
		return nil
	}
	matrix, from := make([][]*ast.Expr, n), make([]*ast.Expr, n)
	for i, row := range rows {
		for _, rate := range row.Args() {
			matrix[i] = append(matrix[i], w.Neg(rate))
		}
		from[i] = w.Add(matrix[i]...)
		matrix[i][i] = w.Add(matrix[i][i], s)
	}
	w.factor(matrix)
	for order := range k + 1 {
		for i := range n {
			from[i] = w.Sub(w.Mul(w.Int(max(order, 1)), from[i]), w.dot(matrix[i][:i], from))
		}
		for i := n - 1; i >= 0; i-- {
			from[i] = w.Div(w.Sub(from[i], w.dot(matrix[i][i+1:], from[i+1:])), matrix[i][i])
		}
	}
	return w.dot(w.args[0].Args(), from)
}

// factor turns a matrix into its LU form. An M-matrix needs no pivoting.
func (w writer) factor(matrix [][]*ast.Expr) {
	for p, pivot := range matrix {
		for _, row := range matrix[p+1:] {
			row[p] = w.Div(row[p], pivot[p])
			for j := p + 1; j < len(row); j++ {
				row[j] = w.Sub(row[j], w.Mul(row[p], pivot[j]))
			}
		}
	}
}

func (w writer) dot(a, b []*ast.Expr) *ast.Expr {
	terms := make([]*ast.Expr, len(a))
	for i := range a {
		terms[i] = w.Mul(a[i], b[i])
	}
	return w.Add(terms...)
}
