package codegen

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
	"github.com/lst-compiler/lstc/internal/outline"
	"github.com/lst-compiler/lstc/internal/typeset"
)

const pythonReserved = `False None True and as assert async await break class continue def del elif else except
	finally for from global if import in is lambda nonlocal not or pass raise return try while with yield
	sp functools family over integral recurrences at all map range`

// sympyFamilies is what formulas with indices need. A Dummy keeps a sum from
// capturing the index of the family that it is part of.
const sympyFamilies = `

def family(formula):
    """Make a function that gives a member's formula, once for each index."""
    return functools.cache(lambda *indices: formula(*map(sp.sympify, indices)))


def over(kind, term, low, high):
    """Return the sp.Sum or sp.Product of term(i) for i in low..high."""
    if sp.sympify(low).is_Integer and sp.sympify(high).is_Integer:
        join = sp.Add if kind is sp.Sum else sp.Mul
        return join(*(term(sp.Integer(i)) for i in range(low, high + 1)))
    i = sp.Dummy("i", integer=True)
    return kind(term(i), (i, low, high))


def integral(integrand):
    """Return the sp.Integral of integrand(x) over all x >= 0."""
    x = sp.Dummy("x", nonnegative=True)
    return sp.Integral(integrand(x), (x, 0, sp.oo))


def at(formula, values):
    """Put in whole numbers, as in at(q1, {n: 3, k: 2}), and write out sums and recurrences."""
    values = {name: sp.sympify(value) for name, value in values.items()}

    @functools.cache  # subs would visit a shared part at every use
    def write(e, bound):
        if not e.args or isinstance(e, sp.IndexedBase):
            return dict(bound).get(e, values.get(e, e))
        if e.func in (sp.Sum, sp.Product):
            *inner, (i, low, high) = e.limits
            term = e.func(e.function, *inner) if inner else e.function
            return over(e.func, lambda j: write(term, (*bound, (i, j))), write(low, bound), write(high, bound))
        if e.func is sp.Piecewise:  # a case that does not hold may never end
            cases = []
            for value, condition in e.args:
                if (holds := write(condition, bound)) != sp.false:
                    cases.append((write(value, bound), holds))
                if holds == sp.true:
                    break
            return sp.Piecewise(*cases)
        e = e.func(*(write(part, bound) for part in e.args))
        if e.func in recurrences and all(index.is_Integer for index in e.args):
            return write(recurrences[e.func](*e.args), ())
        return values.get(e, e)

    return write(sp.sympify(formula), ())


recurrences = {}
`

// A sympyWriter prints formulas as Python.
type sympyWriter struct {
	*sheet
	code    *lineLayout
	prose   *lineLayout // for comments
	taken   wordSet
	symbols map[*ast.Expr]string // by what each stands for
	header  []byte

	usesFamilies bool
}

func (s *sheet) sympy() []byte {
	w := &sympyWriter{sheet: s, taken: wordSet{}, symbols: map[*ast.Expr]string{}}
	for word := range strings.FieldsSeq(pythonReserved) {
		w.taken[word] = true
	}
	words := s.lineWords(w.taken, w.spell)
	w.code, w.prose = s.layout(s.Outline, words), s.layout(s.Outline, words)
	w.code.Special, w.code.notation = w.special, w.notation
	for _, q := range s.queries {
		for _, index := range q.Indices {
			w.symbol(index.Var, index.Var.Text(), "Symbol", ", integer=True")
			for _, d := range declsUnder(s.model, []*ast.Expr{index.Low, index.High}) {
				w.leaf(ownMember(s.model.Pool, d))
			}
		}
	}
	for _, line := range s.Lines {
		if line.Recursive {
			w.declare(w.function(line), "Function", "", "a recurrence")
		}
	}
	var body []byte
	for _, line := range s.Lines {
		body = w.line(body, line)
	}
	out := fmt.Appendf(nil, "# Formulas that lstc derived from the model %s.\n\n", strconv.QuoteToASCII(s.model.Name))
	if w.usesFamilies {
		return slices.Concat(out, []byte("import functools\n\nimport sympy as sp\n"+sympyFamilies+"\n"), w.header, []byte("\n"), body)
	}
	return slices.Concat(out, []byte("import sympy as sp\n\n"), w.header, []byte("\n"), body)
}

// spell makes a name into one that Python allows.
func (w *sympyWriter) spell(name string) string {
	if name = asciiWord(name); slices.Contains(strings.Fields(pythonReserved), name) || strings.HasPrefix(name, "__") {
		return name + "_"
	}
	return name
}

func (w *sympyWriter) line(out []byte, line *outline.Line) []byte {
	word, formula, remark := w.code.words[line], typeset.Python(w.code.body(line)), ""
	if line.Label != nil && (line.Asked || line.Label.Op() != op.Ref) {
		remark = "  # " + typeset.Text(w.code.labels.Expr(line.Label))
	}
	if len(line.Indices)+len(line.Args) == 0 {
		return append(out, word+" = "+formula+remark+"\n"...)
	}
	w.usesFamilies = true
	var variables []string
	for _, v := range slices.Concat(indexVariables(line.Indices), line.Args) {
		variables = append(variables, w.variable(v))
	}
	list := strings.Join(variables, ", ")
	function := "family(lambda " + list + ": " + formula + ")"
	if line.Asked && !line.Recursive {
		return fmt.Appendf(out, "%s_of = %s\n%[1]s = %[1]s_of(%[3]s)%s\n", word, function, list, remark)
	}
	if !line.Recursive {
		return append(out, word+" = "+function+remark+"\n"...)
	}
	out = fmt.Appendf(out, "recurrences[%s] = %s%s\n", w.function(line), function, remark)
	if line.Asked {
		out = fmt.Appendf(out, "%s = %s(%s)\n", word, w.function(line), list)
	}
	return out
}

// function returns the name by which a family is called. A query's own is for its formula.
func (w *sympyWriter) function(line *outline.Line) string {
	if line.Asked {
		return w.code.words[line] + "_of"
	}
	return w.code.words[line]
}

func (w *sympyWriter) declare(word, kind, options, meaning string) {
	w.header = fmt.Appendf(w.header, "%s = sp.%s(%q%s)  # %s\n", word, kind, strings.TrimSuffix(word, "_"), options, typeset.OneLine(meaning))
}

// symbol returns the name of what key stands for, which it declares at its first use.
func (w *sympyWriter) symbol(key *ast.Expr, stem, kind, options string) string {
	if w.symbols[key] == "" {
		word := w.taken.claim(w.spell(stem))
		w.symbols[key], w.taken[strings.TrimSuffix(word, "_")], w.taken[word+"_"] = word, true, true
		meaning := typeset.Text(w.prose.Bare(key))
		if d := key.Decl(); d != nil && d.Comment != "" {
			meaning += ": " + d.Comment
		}
		if kind != "" {
			w.declare(word, kind, options, meaning)
		}
	}
	return w.symbols[key]
}

// variable returns the name of a variable. Only a query's index is a symbol.
func (w *sympyWriter) variable(v *ast.Expr) string { return w.symbol(v, v.Text(), "", "") }

func (w *sympyWriter) special(e *ast.Expr) *typeset.Math {
	if line, indices, args := w.LineOf(e); line != nil {
		if len(indices)+len(args) == 0 {
			return typeset.Name(w.code.words[line])
		}
		return typeset.Call(typeset.Name(w.function(line)), w.code.All(slices.Concat(indices, args))...)
	}
	return w.notation(e)
}

func (w *sympyWriter) notation(e *ast.Expr) *typeset.Math {
	args := e.Args()
	switch o := e.Op(); {
	case o == op.Var:
		return typeset.Name(w.variable(e))
	case o == op.Inf:
		return typeset.Name("sp.oo")
	case o == op.Undefined || o == op.Missing:
		return typeset.Name("sp.nan")
	case o == op.Sum || o == op.Prod:
		w.usesFamilies = true
		kind := [...]string{op.Sum: "sp.Sum", op.Prod: "sp.Product"}[o]
		laid := w.code.All(args)
		return typeset.Call(typeset.Name("over"), typeset.Name(kind), typeset.Phrase("lambda %s: %s", laid[0], laid[3]), laid[1], laid[2])
	case o == op.Expect && args[1].Op() == op.Ref:
		return w.integral(args[0], args[1], args[2])
	case o < op.Sum && o != op.Ref:
		return nil
	}
	return w.leaf(e)
}

// integral writes an expectation with an undefined function for the density.
func (w *sympyWriter) integral(v, ref, body *ast.Expr) *typeset.Math {
	p := w.model.Pool
	key := p.Make(op.List, 0, ownMember(p, ref.Decl()))
	if w.symbols[key] == "" {
		w.symbols[key] = w.taken.claim(w.spell(ref.Decl().Name) + "_density")
		w.declare(w.symbols[key], "Function", "", "the density of "+key.Args()[0].String())
	}
	w.usesFamilies = true
	density := typeset.Call(typeset.Name(w.symbols[key]), w.code.All(append(slices.Clone(ref.Args()), v))...)
	return typeset.Call(typeset.Name("integral"), typeset.Phrase("lambda %s: %s", w.code.Expr(v), typeset.Mul(w.code.Expr(body), density)))
}

// leaf returns a symbol, a member of an indexed one, or an undefined function.
func (w *sympyWriter) leaf(e *ast.Expr) *typeset.Math {
	p, args := w.model.Pool, e.Args()
	ref, generic := e, func(own *ast.Expr) *ast.Expr { return own }
	var point []*ast.Expr
	switch o := e.Op(); {
	case o == op.Variance || o == op.Moment && wordFor(e) != "":
		ref, generic = args[0], func(own *ast.Expr) *ast.Expr { return p.Make(o, 0, slices.Concat([]*ast.Expr{own}, args[1:])...) }
	case o == op.Transform:
		ref, point = args[0], args[1:2]
		generic = func(own *ast.Expr) *ast.Expr {
			return p.Make(o, 0, append([]*ast.Expr{own}, slices.Repeat([]*ast.Expr{p.Var("s")}, len(args)-1)...)...)
		}
	}
	if ref.Op() != op.Ref {
		if free := e.Free(); len(free) > 0 {
			return typeset.Call(typeset.Name(w.symbol(e, "value", "Function", "")), w.code.All(free)...)
		}
		return typeset.Name(w.symbol(e, "value", "Symbol", ""))
	}
	key, options := generic(ownMember(p, ref.Decl())), ""
	if ref.Decl().Kind == op.Const {
		options = ", integer=True"
	}
	switch stem := strings.TrimSuffix(wordFor(key), "_at"); {
	case point != nil:
		return typeset.Call(typeset.Name(w.symbol(key, stem, "Function", "")), w.code.All(slices.Concat(ref.Args(), point))...)
	case len(ref.Args()) > 0:
		return typeset.Index(typeset.Name(w.symbol(key, stem, "IndexedBase", options)), w.code.All(ref.Args())...)
	default:
		return typeset.Name(w.symbol(key, stem, "Symbol", options))
	}
}
