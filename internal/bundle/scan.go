package bundle

import (
	"go/ast"
	"go/token"
	"path"
	"strings"
)

// A scanner records what one declaration declares and mentions.
type scanner struct {
	*decl
	base        token.Pos
	runtimePath string
}

func (s scanner) spanOf(n ast.Node) span { return span{int(n.Pos() - s.base), int(n.End() - s.base)} }

func (s scanner) declaration(node ast.Decl) {
	var doc *ast.CommentGroup
	switch node := node.(type) {
	case *ast.FuncDecl:
		doc = node.Doc
		s.function(node)
	case *ast.GenDecl:
		doc = node.Doc
		s.group(node)
	}
	whole := s.spanOf(node)
	s.start = whole.start
	if doc != nil {
		s.start = s.spanOf(doc).start
	}
	restOfLine, _, _ := strings.Cut(s.file.text[whole.end:], "\n")
	s.end = whole.end + len(restOfLine)
	for _, name := range s.names {
		s.pkg.byName[name] = s.decl
	}
}

func (s scanner) function(node *ast.FuncDecl) {
	if node.Recv == nil {
		s.names = []string{node.Name.Name}
		s.walk(node)
		return
	}
	s.method = node.Name.Name
	s.member(node.Name)
	receiver := s.typeName(node.Recv.List[0].Type).name
	s.pkg.methods[receiver] = append(s.pkg.methods[receiver], s.decl)
	s.walk(node.Recv)
	s.walk(node.Type)
	s.walk(node.Body)
}

func (s scanner) group(node *ast.GenDecl) {
	for _, spec := range node.Specs {
		switch spec := spec.(type) {
		case *ast.TypeSpec:
			s.names = append(s.names, spec.Name.Name)
		case *ast.ValueSpec:
			for _, name := range spec.Names {
				s.names = append(s.names, name.Name)
			}
		}
	}
	s.walk(node)
}

// takeComments records the comments within the declaration, and returns the later ones.
func (s scanner) takeComments(groups []*ast.CommentGroup) []*ast.CommentGroup {
	for ; len(groups) > 0 && s.spanOf(groups[0]).start < s.end; groups = groups[1:] {
		if comment := s.spanOf(groups[0]); comment.start >= s.start {
			s.comments = append(s.comments, comment)
		}
	}
	return groups
}

// typeName returns the named type in a receiver or an embedded field.
func (s scanner) typeName(e ast.Expr) symbol {
	switch e := e.(type) {
	case *ast.StarExpr:
		return s.typeName(e.X)
	case *ast.IndexExpr:
		return s.typeName(e.X)
	case *ast.IndexListExpr:
		return s.typeName(e.X)
	case *ast.SelectorExpr:
		return symbol{s.typeName(e.X).name, e.Sel.Name}
	case *ast.Ident:
		return symbol{s.pkg.name, e.Name}
	}
	return symbol{}
}

func (s scanner) mention(name *ast.Ident, as role) {
	s.mentions = append(s.mentions, mention{s.spanOf(name), symbol{s.pkg.name, name.Name}, as})
}

func (s scanner) member(name *ast.Ident) {
	s.pkg.fields[name.Name] = true
	s.mention(name, declared)
}

func (s scanner) walk(node ast.Node) { ast.Walk(s, node) }

// Visit implements [ast.Visitor].
func (s scanner) Visit(node ast.Node) ast.Visitor {
	switch node := node.(type) {
	case *ast.Ident:
		s.mention(node, plain)
	case *ast.SelectorExpr:
		s.selector(node)
	case *ast.StructType:
		s.structure(node)
	case *ast.InterfaceType:
		for _, method := range node.Methods.List {
			for _, name := range method.Names {
				s.mention(name, member)
			}
			s.walk(method.Type)
		}
	case *ast.CompositeLit:
		s.literal(node)
	default:
		return s
	}
	return nil
}

func (s scanner) selector(node *ast.SelectorExpr) {
	imported := ""
	if qualifier, ok := node.X.(*ast.Ident); ok {
		imported = s.file.imports[qualifier.Name]
	}
	switch {
	case imported == "":
		s.walk(node.X)
		s.mention(node.Sel, member)
	case path.Dir(imported) == s.runtimePath:
		s.mentions = append(s.mentions, mention{s.spanOf(node), symbol{path.Base(imported), node.Sel.Name}, plain})
	default:
		s.imports = append(s.imports, imported)
	}
}

func (s scanner) structure(node *ast.StructType) {
	for _, field := range node.Fields.List {
		for _, name := range field.Names {
			s.member(name)
		}
		if field.Names == nil {
			embedded := s.typeName(field.Type)
			s.pkg.embedded[embedded.name] = embedded
		}
		s.walk(field.Type)
	}
}

func (s scanner) literal(node *ast.CompositeLit) {
	keys, owner := key, s.pkg.name
	switch of := node.Type.(type) {
	case *ast.MapType, *ast.ArrayType:
		keys = plain
	case *ast.SelectorExpr:
		if imported := s.file.imports[s.typeName(of).pkg]; path.Dir(imported) == s.runtimePath {
			keys, owner = member, path.Base(imported)
		}
	}
	if node.Type != nil {
		s.walk(node.Type)
	}
	for _, element := range node.Elts {
		if pair, ok := element.(*ast.KeyValueExpr); ok {
			if name, ok := pair.Key.(*ast.Ident); ok {
				s.mentions = append(s.mentions, mention{s.spanOf(name), symbol{owner, name.Name}, keys})
				element = pair.Value
			}
		}
		s.walk(element)
	}
}

// target returns the symbol that a mention may refer to, if it may refer to one.
func (l *linker) target(m mention) (symbol, bool) {
	if m.role == plain {
		return m.symbol, true
	}
	p := l.packages[m.pkg]
	// Spelling cannot tell an embedded type from another member of that name, so
	// they are renamed together. Other packages may name it only as a literal's key.
	if embedded, ok := p.embedded[m.name]; ok && (p.name != "" || !p.fields[m.name]) {
		return embedded, true
	}
	return m.symbol, m.role == key && !p.fields[m.name]
}
