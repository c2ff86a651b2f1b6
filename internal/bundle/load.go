package bundle

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path"
	"strings"
)

// A pkg is a parsed run-time package, or the generated code.
type pkg struct {
	name     string
	files    []*file
	byName   map[string]*decl
	methods  map[string][]*decl // by receiver type
	fields   map[string]bool    // the names of fields and methods
	embedded map[string]symbol  // the types that structs embed, by field name
}

type file struct {
	text    string
	imports map[string]string // paths by name
	decls   []*decl
}

// A decl is one top-level declaration, with its comments.
type decl struct {
	pkg        *pkg
	file       *file
	start, end int
	names      []string
	method     string // its name, if it is one
	mentions   []mention
	comments   []span
	imports    []string // the paths that it needs, but for run-time packages
	kept       bool
}

type span struct{ start, end int }

// A mention is a name in the source.
type mention struct {
	span
	symbol
	role role
}

type role uint8

const (
	plain    role = iota // a top-level or local name
	member               // a field or a method
	key                  // a key of a composite literal, which may be either
	declared             // a field or a method, where it is declared
)

func (l *linker) newPackage(name string) *pkg {
	p := &pkg{
		name:     name,
		byName:   map[string]*decl{},
		methods:  map[string][]*decl{},
		fields:   map[string]bool{},
		embedded: map[string]symbol{},
	}
	l.packages[name] = p
	return p
}

// loadParts parses the generated code as if it imported all that it may.
func (l *linker) loadParts() (*pkg, error) {
	folders, err := fs.ReadDir(l.Runtime, ".")
	if err != nil {
		return nil, err
	}
	paths := []string{"errors", "fmt", "math", "sync"}
	for _, folder := range folders {
		paths = append(paths, l.RuntimePath+"/"+folder.Name())
	}
	prelude := "package generated\nimport (\"" + strings.Join(paths, `";"`) + "\")\n\n"
	p := l.newPackage("")
	for _, part := range l.Parts {
		if err := l.parse(p, part.Name, prelude+part.Decls); err != nil {
			return nil, err
		}
	}
	return p, nil
}

// load parses a run-time package the first time that it is needed.
func (l *linker) load(name string) (*pkg, error) {
	if p := l.packages[name]; p != nil {
		return p, nil
	}
	paths, err := fs.Glob(l.Runtime, name+"/*.go")
	if err != nil {
		return nil, err
	}
	p := l.newPackage(name)
	for _, path := range paths {
		if strings.HasSuffix(path, "_test.go") {
			continue
		}
		text, err := fs.ReadFile(l.Runtime, path)
		if err != nil {
			return nil, err
		}
		if err := l.parse(p, path, string(text)); err != nil {
			return nil, err
		}
	}
	return p, nil
}

func (l *linker) parse(p *pkg, name, text string) error {
	syntax, err := parser.ParseFile(token.NewFileSet(), name, text, parser.ParseComments|parser.SkipObjectResolution)
	if err != nil {
		return err
	}
	f := &file{text: text, imports: map[string]string{}}
	p.files = append(p.files, f)
	for _, spec := range syntax.Imports {
		imported := strings.Trim(spec.Path.Value, `"`)
		f.imports[path.Base(strings.TrimSuffix(imported, "/v2"))] = imported
	}
	comments := syntax.Comments
	for _, node := range syntax.Decls {
		if group, ok := node.(*ast.GenDecl); ok && group.Tok == token.IMPORT {
			continue
		}
		s := scanner{decl: &decl{pkg: p, file: f}, base: syntax.FileStart, runtimePath: l.RuntimePath}
		s.declaration(node)
		comments = s.takeComments(comments)
		f.decls = append(f.decls, s.decl)
	}
	return nil
}
