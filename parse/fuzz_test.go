package parse_test

import (
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode"

	"github.com/stretchr/testify/require"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/op"
	"github.com/lst-compiler/lstc/parse"
)

// requireHelpful checks that each mistake says what to do, in text that is safe for a terminal.
func requireHelpful(t *testing.T, err error) {
	var list diag.List
	if errors.As(err, &list) {
		for _, e := range list {
			require.NotEmpty(t, e.Hint, e.Msg)
		}
	}
	require.False(t, strings.ContainsFunc(err.Error(), func(r rune) bool { return unicode.IsControl(r) && r != '\n' }), "%q", err)
}

// requireSound checks that e holds no trace of a mistake, and no variables but those bound.
func requireSound(t *testing.T, e *ast.Expr, indices []ast.Index, args ...*ast.Expr) {
	for _, index := range indices {
		requireSound(t, index.Low, nil, args...)
		requireSound(t, index.High, nil, args...)
		args = append(args[:len(args):len(args)], index.Var)
	}
	if e == nil {
		return
	}
	for _, v := range e.Free() {
		require.Contains(t, args, v, "%s is free in %s", v, e)
	}
	seen := map[*ast.Expr]bool{}
	for pending := []*ast.Expr{e}; len(pending) > 0; pending = pending[1:] {
		if part := pending[0]; !seen[part] {
			seen[part], pending = true, append(pending, part.Args()...)
			require.NotEqual(t, op.Undefined, part.Op())
		}
	}
}

func checkModel(t *testing.T, text []byte, sets ...string) {
	m, err := parse.Model("m.lst", text, sets...)
	if err != nil {
		requireHelpful(t, err)
		return
	}
	for _, d := range m.Decls {
		if m.Queue == nil || d.Pos != m.Queue.Pos {
			requireSound(t, d.Body, d.Indices, d.Args...)
		}
	}
	for _, r := range m.Requires {
		requireSound(t, r.Condition, r.Indices)
	}
	for _, query := range m.Outputs {
		requireSound(t, query.Expr, query.Indices)
	}
}

func FuzzModel(f *testing.F) {
	paths, _ := filepath.Glob("testdata/v1/*.lst")
	for _, path := range paths {
		text, err := os.ReadFile(path)
		require.NoError(f, err)
		f.Add(text)
	}
	for _, text := range mistakeCases(f) {
		f.Add([]byte(text))
	}
	f.Add([]byte(names))
	f.Fuzz(func(t *testing.T, text []byte) { checkModel(t, text) })
}

func FuzzQuery(f *testing.F) {
	r := rand.New(rand.NewPCG(3, 4))
	for range 100 {
		f.Add(randomText(r, "# * m[j, l]", 2))
	}
	f.Fuzz(func(t *testing.T, text string) {
		m := mustParse(t, names)
		query, err := parse.Query(m, text)
		if err != nil {
			requireHelpful(t, err)
			return
		}
		requireSound(t, query.Expr, query.Indices)
	})
}

func FuzzSet(f *testing.F) {
	r := rand.New(rand.NewPCG(5, 6))
	for range 10 {
		for _, pattern := range []string{"n=#", "a=#", "lambda=[#,#,k]", "S=@", "D[3]=@", "D=[any,@]", "m[2,1]=#", "m=[[1],[2,i],[#,4,5]]"} {
			f.Add(randomText(r, pattern, 1), "n=3")
		}
	}
	f.Fuzz(func(t *testing.T, first, second string) { checkModel(t, []byte(names), first, second) })
}
