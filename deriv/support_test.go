package deriv_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/deriv"
	"github.com/lst-compiler/lstc/models"
	"github.com/lst-compiler/lstc/parse"
)

func library(t testing.TB, name string, sets ...string) *ast.Model {
	source, ok := models.Source(name)
	require.True(t, ok, name)
	m, err := parse.Model(name, source, sets...)
	require.NoError(t, err)
	return m
}

// formulas derives all that a query reports.
func formulas(t testing.TB, d *deriv.Deriver, m *ast.Model, query string, moments int) (all []*ast.Expr) {
	q, err := parse.Query(m, query)
	require.NoError(t, err)
	numbers, err := d.Expand(q, moments)
	require.NoError(t, err)
	for _, number := range numbers {
		formula, err := d.Formula(number.Expr)
		require.NoError(t, err)
		all = append(all, formula)
	}
	return all
}
