package typeset

import (
	"strconv"
	"strings"
)

// Python returns m as an expression for SymPy, imported as sp. Its names must
// already be Python's, and it must hold no sum over an index, distribution or measure.
func Python(m *Math) string {
	w := writer{python: true}
	w.exact(m)
	return string(w.out)
}

// exact keeps a whole number from being Python's own, which divides to a float.
func (w *writer) exact(m *Math) {
	if n := unsigned(m); n.kind == number && !strings.Contains(n.text, ".") {
		w.fill("sp.Integer(%s)", m)
		return
	}
	w.write(m, loosest)
}

// writePython writes what Python writes differently, and reports whether m is that.
func (w *writer) writePython(m *Math) bool {
	args := m.args
	switch {
	case m.kind == number && strings.Contains(m.text, "."):
		w.put(`sp.Rational("` + m.text + `")`)
	case m.kind == quoted:
		w.put(strconv.QuoteToASCII(m.text))
	case m.kind == frac && args[0].kind == number && args[1].kind == number:
		w.fill("sp.Rational(%s, %s)", args...)
	case m.kind == pow:
		w.join(args, "**", atomic)
	case m.kind == root:
		w.fill("sp.sqrt(%s)", args[0])
	case m.kind == builtin:
		w.put("sp." + pythonFunction(m.text))
		w.enclose("(", args, ")")
	case m.kind == infix:
		w.put("sp." + pythonFunction(m.text))
		w.enclose("(", args, ")")
	case m.kind == not:
		w.fill("sp.Not(%s)", args[0])
	case m.kind == cases:
		w.put("sp.Piecewise(")
		for ; len(args) > 1; args = args[2:] {
			w.fill("(%s, %s), ", args[1], args[0])
		}
		w.fill("(%s, True))", args...)
	default:
		return false
	}
	return true
}

func pythonFunction(name string) string {
	switch name {
	case "abs", "min", "max", "and", "or":
		return strings.ToUpper(name[:1]) + name[1:]
	case "==":
		return "Eq"
	case "!=":
		return "Ne"
	case "<":
		return "Lt"
	case "<=":
		return "Le"
	case ">":
		return "Gt"
	case ">=":
		return "Ge"
	}
	return name
}
