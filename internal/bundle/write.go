package bundle

import (
	"fmt"
	"go/format"
	"slices"
	"strings"
	"unicode"
)

func (l *linker) write() ([]File, error) {
	var files []File
	for _, p := range l.inOrder() {
		if p.name != "" {
			files = append(files, File{"rt_" + p.name + ".go", l.source("", p.keptDecls())})
			continue
		}
		for i, part := range l.Parts {
			files = append(files, File{part.Name, l.source(part.Doc, p.files[i].decls)})
		}
	}
	for i, f := range files {
		formatted, err := format.Source(f.Content)
		if err != nil {
			return nil, fmt.Errorf("formatting %s: %w", f.Name, err)
		}
		files[i].Content = formatted
	}
	return files, nil
}

func (l *linker) source(doc string, decls []*decl) []byte {
	text := fmt.Appendf(nil, "%s\n\n%spackage %s\n\n%s", l.Header, doc, l.Package, importBlock(decls))
	for _, d := range decls {
		text = append(text, "\n"+l.renamed(d)+"\n"...)
	}
	return text
}

// importBlock lists the standard library first, and then the rest.
func importBlock(decls []*decl) string {
	var paths []string
	for _, d := range decls {
		paths = append(paths, d.imports...)
	}
	slices.Sort(paths)
	paths = slices.Compact(paths)
	var standard, other string
	for _, path := range paths {
		if strings.Contains(path, ".") {
			other += fmt.Sprintf("%q\n", path)
		} else {
			standard += fmt.Sprintf("%q\n", path)
		}
	}
	switch len(paths) {
	case 0:
		return ""
	case 1:
		return "import " + standard + other
	}
	return "import (\n" + strings.TrimSpace(standard+"\n"+other) + "\n)\n"
}

type edit struct {
	span
	text string
}

// renamed returns the text of a declaration in the linked package.
func (l *linker) renamed(d *decl) string {
	text := d.file.text
	var edits []edit
	for _, m := range d.mentions {
		if s, ok := l.target(m); ok && l.names[s] != "" {
			edits = append(edits, edit{m.span, l.names[s]})
		}
	}
	if d.pkg.name != "" { // comments in generated code quote the model, and stay as they are
		for _, c := range d.comments {
			edits = append(edits, edit{c, l.renamedComment(d, text[c.start:c.end])})
		}
	}
	slices.SortFunc(edits, func(a, b edit) int { return a.start - b.start })
	var result strings.Builder
	done := d.start
	for _, e := range edits {
		result.WriteString(text[done:e.start])
		result.WriteString(e.text)
		done = e.end
	}
	result.WriteString(text[done:d.end])
	return result.String()
}

// renamedComment renames the words that can only be names: the declaration's
// own, those with a package, and those with a capital inside.
func (l *linker) renamedComment(d *decl, comment string) string {
	var result strings.Builder
	for comment != "" {
		length := strings.IndexFunc(comment+" ", func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '.' })
		word := strings.TrimRight(comment[:length], ".")
		if word == "" {
			result.WriteByte(comment[0])
			comment = comment[1:]
			continue
		}
		comment = comment[len(word):]
		s, isName := symbol{d.pkg.name, word}, slices.Contains(d.names, word) || strings.ContainsFunc(word[1:], unicode.IsUpper)
		if pkg, name, ok := strings.Cut(word, "."); ok {
			s, isName = symbol{pkg, name}, true
		}
		if isName && l.names[s] != "" {
			word = l.names[s]
		}
		result.WriteString(word)
	}
	return result.String()
}
