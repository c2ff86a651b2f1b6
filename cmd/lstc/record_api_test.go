package main

import (
	"fmt"
	"go/types"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/tools/go/packages"

	"github.com/lst-compiler/lstc/codegen"
)

// TestTheGoAPIOnlyGrows holds every exported name outside internal/, with its type, against its record.
func TestTheGoAPIOnlyGrows(t *testing.T) {
	loaded, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedFiles | packages.NeedTypes, Dir: checkout}, "./...")
	require.NoError(t, err)
	var present []string
	for _, p := range loaded {
		if p.Name == "main" || strings.Contains(p.PkgPath, "/internal/") || slices.ContainsFunc(p.GoFiles, isGenerated) {
			continue
		}
		require.Empty(t, p.Errors)
		for _, name := range p.Types.Scope().Names() {
			if object := p.Types.Scope().Lookup(name); object.Exported() {
				present = append(present, declarations(p.Name+"."+name, object)...)
			}
		}
	}
	holdAgainstRecord(t, "testdata/api.txt", present)
}

// isGenerated tells a package that someone compiled into the checkout, as the README does.
func isGenerated(path string) bool {
	source, _ := os.ReadFile(path)
	return strings.HasPrefix(string(source), codegen.GoHeader)
}

// declarations returns a line for an object, and one for each exported field and method.
func declarations(name string, object types.Object) []string {
	switch object := object.(type) {
	case *types.Const:
		return []string{fmt.Sprintf("%s const %s = %s", name, spelled(object.Type()), object.Val())}
	case *types.TypeName:
		return members(name, object.Type())
	}
	return []string{name + " " + spelled(object.Type())}
}

func members(name string, of types.Type) []string {
	lines := []string{name + " type " + spelled(of.Underlying())}
	if structure, ok := of.Underlying().(*types.Struct); ok {
		lines[0] = name + " type struct"
		for field := range structure.Fields() {
			if field.Exported() {
				lines = append(lines, name+"."+field.Name()+" "+spelled(field.Type()))
			}
		}
	}
	for method := range types.NewMethodSet(types.NewPointer(of)).Methods() {
		if method.Obj().Exported() {
			lines = append(lines, name+"."+method.Obj().Name()+" "+spelled(method.Type()))
		}
	}
	return lines
}

// spelled leaves out the names of a function's parameters, which may change.
func spelled(t types.Type) string {
	if f, ok := t.(*types.Signature); ok {
		t = types.NewSignatureType(nil, nil, nil, nameless(f.Params()), nameless(f.Results()), f.Variadic())
	}
	return types.TypeString(t, (*types.Package).Name)
}

func nameless(tuple *types.Tuple) *types.Tuple {
	var variables []*types.Var
	for v := range tuple.Variables() {
		variables = append(variables, types.NewParam(0, nil, "", v.Type()))
	}
	return types.NewTuple(variables...)
}
