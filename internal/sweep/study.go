// Package sweep evaluates models over ranges of values, for a table, a plot or
// an optimum.
//
// Invariants: a model is derived once for each goroutine and each value of the
// consts, never once for each point. Rows come in order, in memory that does not
// grow with their number. A point with no value is a gap, which a note explains.
package sweep

import (
	"errors"
	"math/big"
	"slices"
	"strings"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/op"
	"github.com/lst-compiler/lstc/internal/uses"
)

// A Source is the content of a model file.
type Source struct {
	Name string
	Text []byte
}

// A Plan says what to vary, in the words of the command line.
type Plan struct {
	Models []Source
	Sets   []string // NAME=VALUE, for each model that has the name
	Over   []string // NAME=LOW..HIGH or NAME=A,B,C
	Whole  []string // variables that take only whole values
	Exact  bool     // keep fractions, at some cost in time

	// Queries returns what to evaluate. It is called for each parse of a model,
	// from any goroutine.
	Queries func(*ast.Model) ([]ast.Query, error)
}

// A study is a plan whose names are resolved.
type study struct {
	Plan
	variables []*variable
	subjects  []*subject
}

func newStudy(plan Plan) (*study, error) {
	s := &study{Plan: plan}
	if err := s.readVariables(); err != nil {
		return nil, err
	}
	for _, source := range plan.Models {
		subject, err := newSubject(s, source)
		if err != nil {
			return nil, err
		}
		s.subjects = append(s.subjects, subject)
	}
	s.shareSets()
	ends := s.subjects[0].forEnds()
	for _, v := range s.variables {
		if err := v.readValues(ends); err != nil {
			return nil, err
		}
	}
	for _, subject := range s.subjects {
		if err := subject.settle(); err != nil {
			return nil, err
		}
	}
	return s, s.checkVariables()
}

func (s *study) readVariables() error {
	for _, over := range s.Over {
		name, values, _ := strings.Cut(over, "=")
		v := &variable{name: strings.TrimSpace(name), text: strings.TrimSpace(values)}
		if !isName(stem(v.name)) {
			return errorf("--over %s: %q is not a name", over, v.name).WithHint("For example: --over lambda=0.1..0.9")
		}
		s.variables = append(s.variables, v)
	}
	for _, names := range s.Whole {
		for _, name := range split(names, ",") {
			at := slices.IndexFunc(s.variables, func(v *variable) bool { return v.name == name })
			if at < 0 {
				return errorf("--whole %s names no variable of --over", name).WithHint("Write the name as --over does.")
			}
			s.variables[at].whole = true
		}
	}
	return nil
}

// shareSets gives each model the sets of its own names. One that no model has
// goes to the first, whose parser says what is wrong with it.
func (s *study) shareSets() {
	for _, set := range s.Sets {
		name, _, _ := strings.Cut(set, "=")
		owners := slices.DeleteFunc(slices.Clone(s.subjects), func(u *subject) bool { return lookUp(u.plain, stem(name)) == nil })
		if len(owners) == 0 {
			owners = s.subjects[:1]
		}
		for _, owner := range owners {
			owner.sets = append(owner.sets, set)
		}
	}
}

func (s *study) checkVariables() error {
	var mistakes []error
	for i, v := range s.variables {
		first := s.subjects[0].first.refs
		switch {
		case slices.Contains(first[:i], first[i]):
			mistakes = append(mistakes, errorf("--over gives %s twice", v.name).WithHint("Give each variable one range or list."))
		case !slices.ContainsFunc(s.subjects, func(u *subject) bool { return u.first.uses(i) }):
			mistakes = append(mistakes, s.unused(i))
		default:
			mistakes = append(mistakes, v.checkWhole())
		}
	}
	return errors.Join(mistakes...)
}

func (p *parsed) uses(variable int) bool {
	for e := range uses.Needed(p.model, p.queries) {
		if e.Decl() == p.refs[variable].Decl() {
			return true
		}
	}
	return false
}

func (s *study) unused(i int) error {
	name, first := s.variables[i].name, s.subjects[0]
	err := errorf("nothing uses %s, so --over would change nothing", name)
	if !first.roles[i].isNew {
		return err.WithHint("Ask for a result that depends on it, or drop a --set that replaces it.")
	}
	if nearest := diag.Nearest(name, settable(first.plain)); nearest != "" {
		return err.WithHint("Did you mean %s?", nearest)
	}
	return err.WithHint("Use it in a query or a --set, as in --set 'S=Det(%s)', or name a param of the model.", name)
}

func settable(m *ast.Model) (names []string) {
	for _, d := range m.Decls {
		if d.Kind == op.Param || d.Kind == op.Const {
			names = append(names, d.Name)
		}
	}
	return names
}

// where says which point that is, as in "lambda = 0.5, n = 2".
func (s *study) where(point []*big.Rat) string {
	var parts []string
	for i, v := range s.variables {
		parts = append(parts, v.name+" = "+shown(point[i]))
	}
	return strings.Join(parts, ", ")
}

// ranges returns the variables as they were given.
func (s *study) ranges() string { return strings.Join(s.Over, " and ") }

// EachModel calls visit with each model and its queries, as parsed for the first point.
func (s *study) EachModel(visit func(*ast.Model, []ast.Query)) {
	for _, u := range s.subjects {
		visit(u.first.model, u.first.queries)
	}
}

func errorf(format string, args ...any) *diag.Error { return diag.Errorf(diag.Pos{}, format, args...) }

// noPoint is the error for ranges in which every point failed, as that one did.
func (s *study) noPoint(is string, point []*big.Rat, u *subject, cause error) error {
	return errors.Join(errorf("no point of %s %s; %sat %s:", s.ranges(), is, u.prefix(), s.where(point)), cause)
}
