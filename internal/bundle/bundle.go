// Package bundle links generated code with the run-time packages that it names,
// to make one package that stands alone.
//
// It works on spelling, without type checking, and errs on the safe side. A
// declaration is kept if kept code spells its name, and a method if its type is
// kept and kept code selects anything of that name. Renaming changes every
// identifier of one spelling in a package, fields and methods apart, to a
// spelling that nothing else has, so shadowing is left as it was.
package bundle

import (
	"fmt"
	"io/fs"
	"maps"
	"slices"
)

// A File is a file of the linked package.
type File struct {
	Name    string
	Content []byte
}

// A Part is generated code for one file.
type Part struct {
	Name string
	Doc  string // the package's comment, or ""
	// Decls has no imports. It names run-time and standard packages freely.
	Decls string
}

// A Request describes a package to link.
type Request struct {
	Header  string // the first line of every file
	Package string
	Parts   []Part

	// Runtime has a folder for each run-time package. An import of
	// RuntimePath + "/" + folder means that package.
	Runtime     fs.FS
	RuntimePath string

	// Offered names, such as "dist.Exp", are kept even if nothing uses them.
	// They alone stay exported.
	Offered []string
}

// A symbol is a top-level name of a run-time package, or of the generated code
// if pkg is "".
type symbol struct{ pkg, name string }

func (s symbol) String() string { return s.pkg + "." + s.name }

type linker struct {
	Request
	packages map[string]*pkg
	members  map[string]bool    // the fields and methods that kept code names
	waiting  map[string][]*decl // methods of kept types that nothing has named yet
	kept     map[symbol]bool
	names    map[symbol]string // after renaming
}

// Link returns the parts as files, and a file for each run-time package that
// they need. All are formatted.
func Link(request Request) ([]File, error) {
	l := &linker{
		Request:  request,
		packages: map[string]*pkg{},
		members:  map[string]bool{},
		waiting:  map[string][]*decl{},
		kept:     map[symbol]bool{},
		names:    map[symbol]string{},
	}
	generated, err := l.loadParts()
	if err != nil {
		return nil, fmt.Errorf("reading the generated code: %w", err)
	}
	if err := l.keepNeeded(generated); err != nil {
		return nil, fmt.Errorf("reading the run-time code: %w", err)
	}
	l.rename()
	return l.write()
}

// inOrder returns the loaded packages by name, so the generated code is first.
func (l *linker) inOrder() []*pkg {
	var packages []*pkg
	for _, name := range slices.Sorted(maps.Keys(l.packages)) {
		packages = append(packages, l.packages[name])
	}
	return packages
}

func (l *linker) public(s symbol) bool {
	return slices.Contains(l.Offered, s.String())
}
