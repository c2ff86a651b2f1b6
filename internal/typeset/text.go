package typeset

import (
	"strings"
	"unicode"
)

// A line of text that is broken is about this wide, and goes on after this and a space.
const textWidthInBytes, continuation = 100, "\n   "

// A writer prints Math on one line, in the model language or as Python.
type writer struct {
	out    []byte
	python bool
}

// Text returns m in the model language.
func Text(m *Math) string {
	var w writer
	w.write(m, loosest)
	return string(w.out)
}

// AppendText appends m in the model language. A long sum on the right of an
// equation goes on over several lines, each of which ends in an operator.
func AppendText(out []byte, m *Math) []byte {
	const longest = 160
	w := writer{out: out}
	w.write(m, loosest)
	if len(w.out)-len(out) <= longest || m.kind != infix || m.text != "=" || m.args[1].kind != add {
		return w.out
	}
	w.out = w.out[:len(out)]
	w.write(m.args[0], loosest)
	w.put(" = ")
	var term writer
	lineStart := len(out)
	for i, t := range m.args[1].args {
		term.out = term.out[:0]
		if i == 0 {
			w.write(t, additive)
			continue
		}
		term.term(t)
		w.out = append(w.out, term.out[:2]...)
		if len(w.out)-lineStart+len(term.out) > textWidthInBytes {
			lineStart = len(w.out)
			w.put(continuation)
		}
		w.out = append(w.out, term.out[2:]...)
	}
	return w.out
}

// OneLine returns text with nothing in it that could end a comment or drive a terminal.
func OneLine(text string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) {
			return ' '
		}
		return r
	}, text)
}

func (w *writer) put(text string) { w.out = append(w.out, text...) }

func (w *writer) write(m *Math, need level) {
	for m.kind == alternate {
		m = m.args[0]
	}
	bracket := m.level() < need
	if bracket {
		w.put("(")
	}
	if !w.python || !w.writePython(m) {
		w.writeBare(m)
	}
	if bracket {
		w.put(")")
	}
}

func (w *writer) writeBare(m *Math) {
	args := m.args
	switch m.kind {
	case symbol, number:
		w.put(m.text)
	case quoted:
		w.put(`"` + strings.NewReplacer(`"`, `\"`, `\`, `\\`).Replace(OneLine(m.text)) + `"`)
	case phrase, remark:
		w.fill(OneLine(m.text), args...)
	case add:
		w.write(args[0], additive)
		for _, t := range args[1:] {
			w.term(t)
		}
	case neg:
		w.put("-")
		w.write(args[0], multiplicative)
	case mul:
		w.join(args, " * ", multiplicative)
	case frac:
		w.write(args[0], multiplicative)
		w.put(" / ")
		w.write(args[1], power)
	case pow:
		w.join(args, "^", atomic)
	case root:
		w.fill("sqrt(%s)", args[0])
	case call:
		w.write(args[0], atomic)
		w.enclose("(", args[1:], ")")
	case builtin:
		w.put(m.text)
		w.enclose("(", args, ")")
	case index:
		w.write(args[0], atomic)
		w.enclose("[", args[1:], "]")
	case side:
		w.put(m.text)
		w.write(args[0], additive)
	case primed, tilde, hat:
		w.write(args[0], atomic)
		w.put(m.text)
	case measure:
		w.put(m.text)
		w.enclose("[", args, "]")
	case infix:
		w.join(args, " "+m.text+" ", operandLevel(m.text))
	case not:
		w.put("not ")
		w.write(args[0], negation)
	case tuple:
		w.enclose("(", args, ")")
	case list, matrix:
		w.enclose("[", args, "]")
	default:
		w.writeBinder(m)
	}
}

func (w *writer) writeBinder(m *Math) {
	args := m.args
	over := func(open, close string) {
		w.fill(open+"%s for %s in ", args[3], args[0])
		start := len(w.out)
		w.join(args[1:3], "..", additive)
		w.out = append(w.out[:start], strings.NewReplacer(" + ", "+", " - ", "-").Replace(string(w.out[start:]))...)
		w.put(close)
	}
	switch m.kind {
	case sum:
		over("sum(", ")")
	case product:
		over("prod(", ")")
	case integral:
		over("integral(", ")")
	case each:
		over("[", "]")
	case drawn:
		w.fill("%s for %s ~ %s", args[2], args[0], args[1])
	case cases:
		for ; len(args) > 1; args = args[2:] {
			w.fill("if %s then ", args[0])
			w.write(args[1], disjunction)
			if len(args) > 2 {
				w.put(" else ")
			}
		}
		w.join(args, "", loosest)
	}
}

// term writes a term that is not the first of its sum, with its sign.
func (w *writer) term(t *Math) {
	if t.kind == neg {
		w.put(" - ")
	} else {
		w.put(" + ")
	}
	w.write(unsigned(t), multiplicative)
}

// fill writes a pattern with an argument in place of each %s.
func (w *writer) fill(pattern string, args ...*Math) {
	for _, a := range args {
		before, after, _ := strings.Cut(pattern, "%s")
		w.put(before)
		w.write(a, loosest)
		pattern = after
	}
	w.put(pattern)
}

func (w *writer) join(items []*Math, separator string, need level) {
	for i, item := range items {
		if i > 0 {
			w.put(separator)
		}
		w.write(item, need)
	}
}

func (w *writer) enclose(open string, items []*Math, close string) {
	w.put(open)
	w.join(items, ", ", loosest)
	w.put(close)
}
