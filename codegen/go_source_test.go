package codegen

import (
	"fmt"
	goast "go/ast"
	"go/format"
	goparser "go/parser"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lst-compiler/lstc/parse"
)

// These tests read generated code, and build none of it.

func generate(t *testing.T, s sample) []File {
	model, err := s.parse()
	require.NoError(t, err)
	files, err := Go(model, GoOptions{Moments: s.moments})
	require.NoError(t, err)
	return files
}

func syntax(t *testing.T, f File) *goast.File {
	tree, err := goparser.ParseFile(token.NewFileSet(), f.Name, f.Content, goparser.ParseComments|goparser.SkipObjectResolution)
	require.NoError(t, err)
	return tree
}

// TestGoKeepsItsAPI holds the exported names of three packages against their
// record. Programs rely on each line of it, so lines may only be added.
func TestGoKeepsItsAPI(t *testing.T) {
	var present []string
	for _, path := range []string{"testdata/go/client.lst", "testdata/go/names.lst", acceptance + "policies/robots.lst"} {
		for _, f := range generate(t, sample{path: path}) {
			owner := strings.TrimSuffix(filepath.Base(path), ".lst")
			if strings.HasPrefix(f.Name, "rt_") {
				owner = "all"
			}
			for _, line := range exports(syntax(t, f)) {
				present = append(present, owner+": "+line)
			}
		}
	}
	record, err := os.ReadFile("testdata/go/api.txt")
	require.NoError(t, err)
	slices.Sort(present)
	assert.Equal(t, string(record), strings.Join(slices.Compact(present), "\n")+"\n")
}

// exports lists what a caller can name in a file, with its type.
func exports(file *goast.File) (lines []string) {
	add := func(owner string, name *goast.Ident, of goast.Expr) {
		if name.IsExported() {
			lines = append(lines, strings.TrimSpace(owner+name.Name+" "+typeText(of)))
		}
	}
	goast.Inspect(file, func(n goast.Node) bool {
		switch n := n.(type) {
		case *goast.FuncDecl:
			if n.Recv == nil {
				add("", n.Name, n.Type)
			} else if owner := strings.TrimPrefix(typeText(n.Recv.List[0].Type), "*"); token.IsExported(owner) {
				add(owner+".", n.Name, n.Type)
			}
		case *goast.ValueSpec:
			for _, name := range n.Names {
				add("var ", name, n.Type)
			}
		case *goast.TypeSpec:
			if !n.Name.IsExported() {
				break
			}
			var members []*goast.Field
			switch body := n.Type.(type) {
			case *goast.StructType:
				members = body.Fields.List
			case *goast.InterfaceType:
				members = body.Methods.List
			}
			add("type ", n.Name, nil)
			for _, member := range members {
				for _, name := range member.Names {
					add(n.Name.Name+".", name, member.Type)
				}
			}
		default:
			return true
		}
		return false
	})
	return lines
}

func typeText(e goast.Expr) string {
	if e == nil {
		return ""
	}
	return types.ExprString(e)
}

func TestGoIsTheSameOnEachRun(t *testing.T) {
	for _, s := range []sample{
		{path: "../models/pause_resume.lst"},
		{path: "../models/preemption.lst", sets: []string{"n=20"}},
		{path: "testdata/go/language.lst"},
		{path: acceptance + "policies/robots.lst"},
	} {
		assert.True(t, assert.ObjectsAreEqual(generate(t, s), generate(t, s)), s)
	}
}

func TestGoCarriesOnlyWhatItNeeds(t *testing.T) {
	for path, want := range map[string]string{
		"../models/mg1.lst":                "",
		acceptance + "policies/srpt.lst":   "rt_soap.go",
		acceptance + "policies/shared.lst": "rt_shared.go gonum.org/v1/gonum",
	} {
		var extras []string
		for _, f := range generate(t, sample{path: path}) {
			if f.Name == "rt_soap.go" || f.Name == "rt_shared.go" {
				extras = append(extras, f.Name)
			}
			for _, imported := range syntax(t, f).Imports {
				name, _ := strconv.Unquote(imported.Path.Value)
				if parts := strings.Split(name, "/"); strings.Contains(parts[0], ".") {
					extras = append(extras, strings.Join(parts[:3], "/"))
				}
			}
		}
		assert.Equal(t, want, strings.Join(slices.Compact(extras), " "), path)
	}
}

func TestGoKeepsTextAsText(t *testing.T) {
	const words = "*/ //go:generate injected \u2028\u0085\ufeff //line x.go:1 +build injected"
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, "go:generate injected.txt"), []byte("1\n2\n"), 0o666))
	source := fmt.Sprintf(`# %[1]s
#go:generate injected
#+build injected
#line x.go:1

#go:embed injected
param a = 0.5 #go:generate %[1]s
param S ~ Empirical("go:generate injected.txt")
require a < 1, "%[1]s"
dist T ~ a * S # %[1]s
output T, E[T] * (a + # %[1]s
    a)
`, words)
	model, err := parse.Model(filepath.Join(dir, "a\n\nfunc injected() {}\n.lst"), []byte(source))
	require.NoError(t, err)
	model.Requires[0].Message += "\n}\nfunc injected() {\n//go:generate injected"
	files, err := Go(model, GoOptions{})
	require.NoError(t, err)
	for _, f := range files {
		assert.True(t, strings.HasPrefix(string(f.Content), GoHeader+"\n"), f.Name)
		assert.NotRegexp(t, `(?m)^\s*(//go:\w+ inj|//line|//\s*\+build)`, string(f.Content), f.Name)
		formatted, err := format.Source(f.Content)
		require.NoError(t, err)
		assert.True(t, slices.Equal(formatted, f.Content), "%s is not formatted", f.Name)
		goast.Inspect(syntax(t, f), func(n goast.Node) bool {
			name, ok := n.(*goast.Ident)
			assert.False(t, ok && name.Name == "injected", f.Name)
			return true
		})
	}
}

func TestGoRefusals(t *testing.T) {
	for want, c := range map[string]struct {
		source  string
		options GoOptions
	}{
		"only two moments of T": {"queue shared { arrivals 0.5; size Exp(1); limit 2 }", GoOptions{Moments: 3}},
		"name of a Go package":  {"let a = 1", GoOptions{Package: "func"}},
		"number of moments":     {"let a = 1", GoOptions{Moments: -1}},
		"for a float64":         {"param a = 1; let b = a * 10^400", GoOptions{}},
		"n is too small":        {`const n = 1; require n > 1, "n is too small"`, GoOptions{}},
	} {
		model, err := parse.Model("refused.lst", []byte(c.source))
		require.NoError(t, err)
		_, err = Go(model, c.options)
		assert.ErrorContains(t, err, want)
	}
}
