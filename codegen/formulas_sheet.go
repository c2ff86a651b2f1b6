package codegen

import (
	"slices"
	"strings"
	"unicode"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/deriv"
	"github.com/lst-compiler/lstc/internal/op"
	"github.com/lst-compiler/lstc/internal/outline"
	"github.com/lst-compiler/lstc/simplify"
)

// A sheetRequest says which formulas to derive.
type sheetRequest struct {
	queries []ast.Query
	moments int
	general bool
	keeps   func(deriv.Check) bool // chooses the conditions; nil for none
}

// A sheet is derived formulas, simplified and cut into lines: what every
// printer of formulas starts from.
type sheet struct {
	*outline.Outline // its results are the queries, and then the conditions
	model            *ast.Model
	deriver          *deriv.Deriver
	general          bool
	queries          []ast.Query
	formulas         []*ast.Expr // of the queries
	conditions       []deriv.Check
	declared         map[string]bool
	letters          int // how many of the letters for nameless parts are used up
}

// namesItsIndex tells E[T[k]], which asks for a general k, from the whole family T.
func namesItsIndex(q ast.Query) bool {
	words := strings.FieldsFunc(q.Text, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '_' })
	return slices.ContainsFunc(q.Indices, func(index ast.Index) bool { return slices.Contains(words, index.Var.Text()) })
}

func newSheet(m *ast.Model, request sheetRequest) (*sheet, error) {
	s := &sheet{model: m, deriver: deriv.New(m), declared: map[string]bool{}}
	if s.general = request.general && !hasOpaqueQueue(m); s.general {
		s.deriver = deriv.General(m)
	}
	for _, d := range m.Decls {
		s.declared[d.Name] = true
	}
	s.deriver.Pin()
	formulas, err := s.derive(request)
	if err != nil {
		return nil, err
	}
	formulas = simplify.Textbook(m.Pool, formulas, s.modelNames)
	s.formulas = formulas[:len(s.queries)]

	var all []outline.Formula
	for i, q := range s.queries {
		all = append(all, outline.Formula{Label: q.Expr, Indices: q.Indices, Expr: formulas[i]})
	}
	checks := s.conditions
	s.conditions = nil
	stated := map[*ast.Expr]bool{}
	for i, c := range checks {
		if c.Expr = formulas[len(s.queries)+i]; c.Expr.Op() != op.True && !stated[c.Expr] {
			stated[c.Expr], s.conditions = true, append(s.conditions, c)
			all = append(all, outline.Formula{Indices: c.Indices, Expr: c.Expr})
		}
	}
	s.Outline = outline.New(m.Pool, all, s.isDeclared)
	return s, nil
}

func (s *sheet) isDeclared(name string) bool { return s.declared[name] }

func (s *sheet) derive(request sheetRequest) (formulas []*ast.Expr, err error) {
	for _, q := range request.queries {
		numbers, err := s.deriver.Expand(q, request.moments)
		if err != nil {
			return nil, err
		}
		s.queries = append(s.queries, numbers...)
	}
	for _, q := range s.queries {
		formula, err := s.deriver.Formula(q.Expr)
		if err != nil {
			return nil, err
		}
		formulas = append(formulas, formula)
	}
	if request.keeps == nil {
		return formulas, nil
	}
	checks, err := s.deriver.Checks()
	for _, c := range checks {
		if request.keeps(c) {
			s.conditions, formulas = append(s.conditions, c), append(formulas, c.Expr)
		}
	}
	return formulas, err
}

// modelNames returns the formulas of the lets that a result may hold written
// out, and of their partial sums. A let that cannot be derived is no such name.
func (s *sheet) modelNames() (names []*ast.Expr) {
	const mostMembers = 200
	p := s.model.Pool
	add := func(e *ast.Expr) {
		if formula, err := s.deriver.Formula(e); err == nil {
			names = append(names, formula)
		}
	}
	for _, d := range s.model.Decls {
		isLoad := s.model.Queue != nil && d == s.model.Queue.Rho
		if d.Kind != op.Let || len(d.Args) > 0 || !isLoad && !isElementary(d, s.general) {
			continue
		}
		if s.general || len(d.Indices) == 0 {
			add(ownMember(p, d))
			continue
		}
		members, _ := s.deriver.Members(d.Indices)
		for _, member := range members[:min(len(members), mostMembers)] {
			indices := make([]*ast.Expr, len(member))
			for i, n := range member {
				indices[i] = p.Int(n)
			}
			add(p.Ref(d, indices...))
			if i := p.Var("i"); len(member) == 1 && d.Indices[0].Names == nil {
				add(p.Make(op.Sum, 0, i, d.Indices[0].Low, indices[0], p.Ref(d, i)))
			}
		}
	}
	return names
}

// isElementary reports whether a let follows from the params without any series,
// and for a general index if that is asked for.
func isElementary(let *ast.Decl, general bool) bool {
	elementary := true
	eachNode([]*ast.Expr{let.Body}, func(e *ast.Expr) bool {
		d := e.Decl()
		if d != nil && (d.Kind == op.Dist || d.Kind == op.Count) || general && e.Op() == op.Item || e.Op() == op.Diff {
			elementary = false
		}
		return elementary && (d == nil || d.Kind == op.Let)
	})
	return elementary
}

// eachNode visits each node once, and the definitions of what it refers to, as
// far down as visit is true. It does not visit labels.
func eachNode(roots []*ast.Expr, visit func(*ast.Expr) bool) {
	seen := map[*ast.Expr]bool{nil: true}
	var walk func(*ast.Expr)
	walk = func(e *ast.Expr) {
		if seen[e] {
			return
		}
		if seen[e] = true; !visit(e) {
			return
		}
		if e.Op() == op.Named {
			walk(e.Args()[0])
			return
		}
		for _, a := range e.Args() {
			walk(a)
		}
		if d := e.Decl(); d != nil {
			walk(d.Body)
			for _, index := range d.Indices {
				walk(index.Low)
				walk(index.High)
			}
		}
	}
	for _, e := range roots {
		walk(e)
	}
}

// declsUnder returns the model's declarations that the expressions lead to, in its order.
func declsUnder(m *ast.Model, roots []*ast.Expr) []*ast.Decl {
	reached := map[*ast.Decl]bool{}
	eachNode(roots, func(e *ast.Expr) bool {
		reached[e.Decl()] = true
		return true
	})
	return slices.DeleteFunc(slices.Clone(m.Decls), func(d *ast.Decl) bool { return !reached[d] })
}

func isInput(d *ast.Decl) bool {
	return d.Kind == op.Const || d.Kind == op.Param || d.Kind == op.RandomParam
}

// ownMember returns a reference to d at its own indices.
func ownMember(p *ast.Pool, d *ast.Decl) *ast.Expr { return p.Ref(d, indexVariables(d.Indices)...) }

func indexVariables(indices []ast.Index) []*ast.Expr {
	variables := make([]*ast.Expr, len(indices))
	for i, index := range indices {
		variables[i] = index.Var
	}
	return variables
}
