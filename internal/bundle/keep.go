package bundle

import (
	"go/token"
	"strings"
)

// calledByLibraries lists the methods that other packages' interfaces ask for.
const calledByLibraries = "Error Unwrap Is As String Len Less Swap Push Pop Dims At T"

// keepNeeded marks the generated code, the offered names and all that they need.
func (l *linker) keepNeeded(generated *pkg) error {
	for _, name := range strings.Fields(calledByLibraries) {
		l.members[name] = true
	}
	for _, offered := range l.Offered {
		pkg, name, _ := strings.Cut(offered, ".")
		if err := l.keepSymbol(symbol{pkg, name}); err != nil {
			return err
		}
	}
	for _, f := range generated.files {
		if err := l.keep(f.decls...); err != nil {
			return err
		}
	}
	return nil
}

func (l *linker) keep(decls ...*decl) error {
	for _, d := range decls {
		if d.kept {
			continue
		}
		d.kept = true
		for _, m := range d.mentions {
			if err := l.keepMention(m); err != nil {
				return err
			}
		}
	}
	return nil
}

func (l *linker) keepMention(m mention) error {
	if m.role == declared {
		return nil
	}
	if m.role != member {
		if s, ok := l.target(m); ok {
			return l.keepSymbol(s)
		}
		return nil
	}
	methods := l.waiting[m.name]
	l.members[m.name] = true
	delete(l.waiting, m.name)
	return l.keep(methods...)
}

func (l *linker) keepSymbol(s symbol) error {
	p, err := l.load(s.pkg)
	if err != nil || l.kept[s] || p.byName[s.name] == nil {
		return err
	}
	l.kept[s] = true
	needed := []*decl{p.byName[s.name]}
	for _, method := range p.methods[s.name] {
		if l.members[method.method] || l.public(s) && token.IsExported(method.method) {
			needed = append(needed, method)
		} else {
			l.waiting[method.method] = append(l.waiting[method.method], method)
		}
	}
	return l.keep(needed...)
}

// keptDecls returns the declarations of p that are needed, in their order.
func (p *pkg) keptDecls() []*decl {
	var kept []*decl
	for _, f := range p.files {
		for _, d := range f.decls {
			if d.kept {
				kept = append(kept, d)
			}
		}
	}
	return kept
}
