package bundle

import (
	"go/token"
	"strconv"
	"strings"
	"unicode"
)

// predeclared lists Go's own names.
const predeclared = `any bool byte comparable complex64 complex128 error float32 float64 int int8 int16
	int32 int64 rune string uint uint8 uint16 uint32 uint64 uintptr true false iota nil append cap clear
	close complex copy delete imag len make max min new panic print println real recover init main _`

// IsReserved reports whether a declaration of that name would not build, or
// would hide one of Go's own names.
func IsReserved(name string) bool {
	for word := range strings.FieldsSeq(predeclared) {
		if word == name {
			return true
		}
	}
	return token.IsKeyword(name)
}

// rename gives each kept symbol its name in the linked package.
func (l *linker) rename() {
	spelled, declared := l.spellings()
	for _, p := range l.inOrder() {
		for _, d := range p.keptDecls() {
			for _, name := range d.names {
				s := symbol{p.name, name}
				hidden := token.IsExported(name) && p.name != "" && !l.public(s)
				if name != "_" && (hidden || declared[name] || IsReserved(name)) {
					name = freshName(s, spelled)
				}
				l.names[s], declared[name], spelled[name] = name, true, true
			}
		}
	}
}

// spellings returns every name that kept code spells, fields and methods apart,
// and those of them that are the names of imports.
func (l *linker) spellings() (spelled, imports map[string]bool) {
	spelled, imports = map[string]bool{}, map[string]bool{}
	for _, p := range l.packages {
		for _, d := range p.keptDecls() {
			for _, m := range d.mentions {
				if m.role == plain {
					spelled[m.name] = true
				}
			}
		}
		for _, f := range p.files {
			for name, imported := range f.imports {
				if !strings.HasPrefix(imported, l.RuntimePath) {
					spelled[name], imports[name] = true, true
				}
			}
		}
		// Renaming a type renames the fields that embed it, which must not meet others.
		for _, embedded := range p.embedded {
			if name := LowerFirst(embedded.name); p.fields[name] {
				spelled[name] = true
			}
		}
	}
	return spelled, imports
}

func freshName(s symbol, spelled map[string]bool) string {
	name := LowerFirst(s.name)
	if s.pkg == "" {
		s.pkg = "model"
	}
	prefixed := s.pkg + strings.ToUpper(s.name[:1]) + s.name[1:]
	if rest, isError := strings.CutPrefix(name, "err"); isError && token.IsExported(rest) {
		prefixed = "err" + strings.ToUpper(s.pkg[:1]) + s.pkg[1:] + rest // as linters expect
	}
	for attempt := 1; spelled[name] || IsReserved(name); attempt++ {
		name = prefixed
		if attempt > 1 {
			name += strconv.Itoa(attempt)
		}
	}
	return name
}

// LowerFirst unexports a name, keeping an initialism whole: CDFOf gives cdfOf.
func LowerFirst(name string) string {
	letters := []rune(name)
	for i, letter := range letters {
		startsWord := i > 0 && i+1 < len(letters) && unicode.IsLower(letters[i+1])
		if !unicode.IsUpper(letter) || startsWord {
			break
		}
		letters[i] = unicode.ToLower(letter)
	}
	return string(letters)
}
