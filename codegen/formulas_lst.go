package codegen

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/family"
	"github.com/lst-compiler/lstc/internal/op"
	"github.com/lst-compiler/lstc/internal/outline"
	"github.com/lst-compiler/lstc/internal/typeset"
)

// An lstWriter prints a model in its own language.
type lstWriter struct {
	*sheet
	out []byte
}

func (w *lstWriter) printf(format string, args ...any) { w.out = fmt.Appendf(w.out, format, args...) }

// lst prints a model whose outputs are the queries. A query that has no formula
// in the params stays as it was asked, and the model's own definitions come along.
func (s *sheet) lst() []byte {
	w := &lstWriter{sheet: s}
	decls, isWhole := s.carried()
	w.printf("# Formulas that lstc derived from the model %s.\n\n", typeset.OneLine(s.model.Name))
	taken := wordSet{"if": true, "then": true, "else": true, "and": true, "or": true, "not": true, "for": true, "in": true, "E": true, "Var": true}
	for _, d := range decls {
		taken[d.Name] = true
		if s.model.Queue == nil || d.Pos != s.model.Queue.Pos {
			w.declaration(d)
		}
	}
	if isWhole {
		w.requirements()
		w.queue()
	}
	w.constants(decls)

	words := s.lineWords(taken, func(word string) string { return word })
	maps.DeleteFunc(words, func(line *outline.Line, _ string) bool { return isWhole && !line.Asked && isLetLabel(line.Label) })
	l := s.layout(s.Outline, words)
	l.Special = func(e *ast.Expr) *typeset.Math {
		if e.Op() == op.Named && isSumOfParams(e.Args()[1]) {
			return typeset.Expr(e.Args()[1])
		}
		return l.reference(e)
	}
	w.printf("\n")
	w.lets(l, isWhole)
	for i, c := range s.conditions {
		if !isWhole {
			w.require(c.Indices, typeset.Text(l.body(s.Results[len(s.queries)+i])), c.Message)
		}
	}
	opening := "\noutput "
	for i := range s.queries {
		w.printf("%s%s", opening, words[s.Results[i]])
		opening = ", "
	}
	return append(w.out, '\n')
}

func isLetLabel(label *ast.Expr) bool {
	return label != nil && label.Op() == op.Ref && !label.Decl().Hidden
}

func isSumOfParams(label *ast.Expr) bool {
	return outline.IsPartialSum(label) && label.Args()[3].Decl().Kind == op.Param
}

// carried returns the declarations that the printed model needs, and whether that is all of them.
func (s *sheet) carried() (decls []*ast.Decl, isWhole bool) {
	roots := slices.Clone(s.Leaves)
	for _, d := range s.model.Decls {
		if isInput(d) && d.Kind != op.Const {
			roots = append(roots, ownMember(s.model.Pool, d))
		}
	}
	for _, line := range s.Lines {
		for _, index := range line.Indices {
			roots = append(roots, index.Low, index.High)
		}
	}
	decls = declsUnder(s.model, roots)
	if slices.ContainsFunc(decls, func(d *ast.Decl) bool { return !isInput(d) }) {
		return s.model.Decls, true
	}
	return decls, false
}

func (w *lstWriter) lets(l *lineLayout, isWhole bool) {
	asked := map[*outline.Line]int{}
	for i := range w.queries {
		asked[w.Results[i]] = i
	}
	for _, line := range w.Lines {
		i, isQuery := asked[line]
		if !isQuery && (line.Asked || l.words[line] == "" || isSumOfParams(line.Label)) {
			continue
		}
		head := typeset.Words("let " + l.words[line] + indicesText(line.Indices) + argumentsText(line.Args))
		switch hidden := isWhole && usesHidden(line.Body); {
		case hidden && !isQuery:
			continue
		case hidden:
			w.printf("%s = %s", typeset.Text(head), w.queries[i].Expr)
		case line.Guard != nil:
			w.out = typeset.AppendText(w.out, typeset.Equation(head, typeset.Cases(l.Expr(line.Guard), l.body(line), typeset.Int(0))))
		default:
			w.out = l.appendEquation(w.out, head, line)
		}
		switch {
		case isQuery:
			w.comment(w.queries[i].Text)
		case line.Label != nil && line.Label.Op() != op.Ref:
			w.comment(typeset.Text(l.labels.Expr(line.Label)))
		default:
			w.comment("")
		}
	}
}

// usesHidden reports whether a formula holds a value of a function that only a queue can name.
func usesHidden(formula *ast.Expr) (uses bool) {
	eachNode([]*ast.Expr{formula}, func(e *ast.Expr) bool {
		d := e.Decl()
		uses = uses || d != nil && d.Hidden && !strings.HasSuffix(d.Name, "]")
		return d == nil || d.Kind == op.Derived
	})
	return uses
}

// comment ends a line.
func (w *lstWriter) comment(text string) {
	if text != "" {
		w.printf("    # %s", typeset.OneLine(text))
	}
	w.printf("\n")
}

func indicesText(indices []ast.Index) string {
	if len(indices) == 0 {
		return ""
	}
	ranges := make([]string, len(indices))
	for i, index := range indices {
		ranges[i] = fmt.Sprintf("%s in %s..%s", index.Var, index.Low, index.High)
	}
	return "[" + strings.Join(ranges, ", ") + "]"
}

func argumentsText(args []*ast.Expr) string {
	if len(args) == 0 {
		return ""
	}
	texts := make([]string, len(args))
	for i, a := range args {
		texts[i] = a.String()
	}
	return "(" + strings.Join(texts, ", ") + ")"
}

func (w *lstWriter) declaration(d *ast.Decl) {
	keyword := [...]string{op.Const: "const", op.Param: "param", op.RandomParam: "param", op.Let: "let", op.Dist: "dist", op.Count: "count"}
	w.printf("%s %s%s%s", keyword[d.Kind], d.Name, indicesText(d.Indices), argumentsText(d.Args))
	body, relation := d.Body, "="
	if d.Kind.Random() && len(d.Args) == 0 {
		relation = "~"
	}
	if body != nil {
		body = listedDefault(d)
	}
	switch {
	case body != nil && !hasMissing(body):
		w.printf(" %s %s", relation, w.relocated(body))
	case d.Kind == op.RandomParam:
		w.printf(" ~ any")
	}
	w.comment(d.Comment)
	if d.Symbol != "" {
		w.printf("symbol %s = %s\n", d.Name, w.model.Pool.Text(d.Symbol))
	}
}

func hasMissing(e *ast.Expr) bool {
	return e.Op() == op.Missing || e.Op() == op.If && slices.ContainsFunc(e.Args(), hasMissing)
}

// relocated gives files of samples paths that hold wherever the printed model is kept.
func (w *lstWriter) relocated(e *ast.Expr) *ast.Expr {
	p := w.model.Pool
	if e.Op() != op.Family || family.ID(e.N()) != family.Empirical {
		return p.Map(e, w.relocated)
	}
	path := e.Args()[0].Text()
	if whole, err := filepath.Abs(filepath.Join(w.model.Dir, path)); err == nil && !filepath.IsAbs(path) {
		path = filepath.ToSlash(whole)
	}
	return p.Make(op.Family, e.N(), p.Text(path), e.Args()[1])
}

// constants refuses another value for a const that the formulas have taken in.
func (w *lstWriter) constants(decls []*ast.Decl) {
	for _, d := range decls {
		if d.Kind != op.Const || len(d.Indices) > 0 {
			continue
		}
		if value, err := w.deriver.Formula(w.model.Pool.Ref(d)); err == nil && value.Op() == op.Num {
			w.require(nil, fmt.Sprintf("%s == %s", d.Name, value), fmt.Sprintf("these formulas hold only for %s = %s", d.Name, value))
		}
	}
}

func (w *lstWriter) require(indices []ast.Index, condition, message string) {
	w.printf("require %s", condition)
	if indices != nil {
		w.printf(" for %s", strings.Trim(indicesText(indices), "[]"))
	}
	if message != "" {
		w.printf(", %s", w.model.Pool.Text(typeset.OneLine(message)))
	}
	w.printf("\n")
}

func (w *lstWriter) requirements() {
	for _, r := range w.model.Requires {
		if w.model.Queue == nil || r.Pos != w.model.Queue.Pos {
			w.require(r.Indices, r.Condition.String(), r.Message)
		}
	}
}

func (w *lstWriter) queue() {
	q := w.model.Queue
	if q == nil {
		return
	}
	clause := func(keyword string, e *ast.Expr) {
		if e != nil {
			w.printf("  %s %s\n", keyword, w.relocated(e))
		}
	}
	switch q.Discipline {
	case op.Priority:
		w.printf("queue priority %s in %s..%s {\n", q.Index.Var, q.Index.Low, q.Index.High)
		clause("arrivals", q.Classes[0].Arrivals)
		clause("resist", q.Resist)
		w.program(q.Program, "  ")
	case op.SOAP:
		w.printf("queue soap {\n")
		for _, c := range q.Classes {
			body := fmt.Sprintf("arrivals %s; size %s; rank %s", c.Arrivals, w.relocated(c.Size), argumentsText(c.Rank))
			if c.Name != "" {
				body = "class " + c.Name + " { " + body + " }"
			}
			w.printf("  %s\n", body)
		}
	case op.Shared:
		w.printf("queue shared {\n")
		clause("arrivals", q.Classes[0].Arrivals)
		clause("size", q.Classes[0].Size)
		clause("limit", q.Limit)
		if q.Speed != nil {
			clause("speed("+q.Sharing.Text()+") =", q.Speed)
		}
	}
	w.printf("}\n")
}

func (w *lstWriter) program(statements []ast.Statement, indent string) {
	for _, st := range statements {
		w.printf("%s%s", indent, [...]string{op.Run: "run", op.Try: "try", op.Yield: "yield"}[st.Action])
		if st.Work != nil {
			w.printf(" %s", w.relocated(st.Work))
		}
		if st.Handler != nil {
			w.printf(" when preempted ")
			if st.By != nil {
				w.printf("by %s ", st.By)
			}
			w.printf("{\n")
			w.program(st.Handler, indent+"  ")
			if st.Progress != op.Kept {
				w.printf("%s  %s\n", indent, [...]string{op.Restart: "restart", op.Replay: "replay"}[st.Progress])
			}
			w.printf("%s}", indent)
		}
		w.printf("\n")
	}
}
