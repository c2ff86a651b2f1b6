package sweep

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/deriv"
	"github.com/lst-compiler/lstc/internal/op"
	"github.com/lst-compiler/lstc/internal/textfile"
	"github.com/lst-compiler/lstc/internal/uses"
	"github.com/lst-compiler/lstc/parse"
)

// A subject is one model of a study, ready to be parsed for any point.
type subject struct {
	*study
	name, text string
	sets       []string
	roles      []role     // of each variable
	plain      *ast.Model // as the file has it
	first      *parsed    // for the first point
}

// A role is what a variable is to one model.
type role struct {
	isNew   bool // the model does not declare it
	isConst bool
}

// A parsed is a subject with values for its consts.
type parsed struct {
	model   *ast.Model
	queries []ast.Query
	refs    []*ast.Expr // of each variable
}

func newSubject(s *study, source Source) (*subject, error) {
	plain, err := parse.Model(source.Name, source.Text)
	if err != nil {
		return nil, err
	}
	text, err := textfile.Decode(source.Text)
	if err != nil {
		return nil, err
	}
	u := &subject{study: s, name: source.Name, text: text, plain: plain}
	for _, v := range s.variables {
		d := lookUp(plain, stem(v.name))
		switch {
		case d == nil && v.name != stem(v.name):
			_, err = parse.Query(plain, v.name)
			return nil, err
		case d == nil:
			u.roles = append(u.roles, role{isNew: true})
		case d.Kind == op.Param || d.Kind == op.Const:
			u.roles = append(u.roles, role{isConst: d.Kind == op.Const})
		case d.Kind == op.RandomParam:
			return nil, errorf("--over varies numbers, but %s is a distribution", v.name).
				WithHint("Give its argument a new name: --over x=1..2 --set '%s=Exp(x)'", v.name)
		default:
			return nil, errorf("--over cannot vary %s, which %s works out from other names", v.name, source.Name).
				WithHint("Vary a param, or set one from a new name: --over load=0.1..0.9 --set 'lambda=load / E[S]'")
		}
	}
	return u, nil
}

// lookUp returns the declaration of name, however that is spelt, or nil.
func lookUp(m *ast.Model, name string) *ast.Decl {
	if at := slices.IndexFunc(m.Decls, func(d *ast.Decl) bool { return d.Name == name && !d.Hidden }); at >= 0 {
		return m.Decls[at]
	}
	if query, err := parse.Query(m, name); err == nil {
		return query.Expr.Decl()
	}
	return nil
}

// forEnds returns the model whose names the ends of a range may use.
func (u *subject) forEnds() *ast.Model {
	if m, err := u.parseModel(nil); err == nil {
		return m
	}
	return u.plain
}

// parseModel declares the new names after the model's last line. With no point,
// consts keep their values.
func (u *subject) parseModel(point []*big.Rat) (*ast.Model, error) {
	text, sets := u.text, slices.Clone(u.sets)
	for i, r := range u.roles {
		switch name := u.variables[i].name; {
		case r.isNew && r.isConst:
			text += fmt.Sprintf("\nconst %s = %s", name, point[i].RatString())
		case r.isNew:
			text += "\nparam " + name
		case r.isConst && point != nil:
			sets = append(sets, name+"="+point[i].RatString())
		}
	}
	return parse.Model(u.name, []byte(text), sets...)
}

func (u *subject) parse(point []*big.Rat) (*parsed, error) {
	m, err := u.parseModel(point)
	if err != nil {
		return nil, err
	}
	p := &parsed{model: m}
	for _, v := range u.variables {
		ref, err := reference(m, v.name)
		if err != nil {
			return nil, err
		}
		p.refs = append(p.refs, ref)
	}
	queries, err := u.Queries(m)
	if err != nil {
		return nil, err
	}
	for _, query := range queries {
		p.queries = append(p.queries, p.oneMember(query))
	}
	return p, nil
}

// oneMember takes the last member of a query whose only families are varied as a
// whole, as in 3 * lambda. Their members are all equal.
func (p *parsed) oneMember(query ast.Query) ast.Query {
	var differs func(e *ast.Expr) bool
	differs = func(e *ast.Expr) bool {
		if len(e.Free()) == 0 || e.Op() == op.Ref && slices.Contains(p.refs, p.model.Pool.Ref(e.Decl())) {
			return false
		}
		return e.Op() == op.Var || e.Op() == op.Ref || e.Op() == op.Diff || slices.ContainsFunc(e.Args(), differs)
	}
	if differs(query.Expr) {
		return query
	}
	for _, index := range slices.Backward(query.Indices) {
		query.Expr = p.model.Pool.Substitute(query.Expr, map[*ast.Expr]*ast.Expr{index.Var: index.High})
	}
	query.Indices = nil
	return query
}

// reference returns a member with its indices as numbers, or a family with none.
func reference(m *ast.Model, name string) (*ast.Expr, error) {
	query, err := parse.Query(m, name)
	if err != nil {
		return nil, err
	}
	ref := query.Expr
	switch {
	case ref.Op() != op.Ref || len(query.Indices) > 0 && strings.Contains(name, "["):
		return nil, errorf("--over cannot vary %s", name).WithHint("Name one member, or the whole family %s.", stem(name))
	case len(query.Indices) > 0 || len(ref.Args()) == 0:
		return m.Pool.Ref(ref.Decl()), nil
	}
	d := deriv.New(m)
	if _, err := d.Formula(ref); err != nil {
		return nil, err
	}
	var indices []*ast.Expr
	for _, index := range ref.Args() {
		value, err := d.Int(index)
		if err != nil {
			return nil, err
		}
		indices = append(indices, m.Pool.Int(value))
	}
	return m.Pool.Ref(ref.Decl(), indices...), nil
}

// settle finds which variables are whole, and parses the model for the first point.
func (u *subject) settle() error {
	var start []*big.Rat
	for i, v := range u.variables {
		v.whole = v.whole || u.roles[i].isConst
		if err := v.checkWhole(); err != nil {
			return err
		}
		start = append(start, v.low())
	}
	var err error
	if u.first, err = u.parse(start); err != nil {
		u.first, err = u.parseWithConsts(start)
	}
	if err == nil && u.findOrders() {
		u.first, err = u.parse(start)
	}
	if err != nil {
		return err
	}
	for i, v := range u.variables {
		v.whole = v.whole || u.roles[i].isConst || u.first.refs[i].Decl().Whole
	}
	return nil
}

// findOrders makes a const of each whole new name that is the order of a moment,
// which then has an exact formula. It reports whether there was one.
func (u *subject) findOrders() (found bool) {
	for e := range uses.Needed(u.first.model, u.first.queries) {
		if e.Op() != op.Expect || e.Args()[2].Op() != op.Pow {
			continue
		}
		if i := slices.Index(u.first.refs, e.Args()[2].Args()[1]); i >= 0 && u.variables[i].whole && u.mayBeConst(i) {
			u.roles[i].isConst, found = true, true
		}
	}
	return found
}

func (u *subject) mayBeConst(i int) bool {
	return u.roles[i].isNew && !u.roles[i].isConst && !slices.ContainsFunc(u.variables[i].given, func(r *big.Rat) bool { return !r.IsInt() })
}

// parseWithConsts answers a failure to parse by making consts of the fewest new
// names that will do, as the parser wants one for an index.
func (u *subject) parseWithConsts(start []*big.Rat) (*parsed, error) {
	var candidates []int
	for i := range u.roles {
		if u.mayBeConst(i) {
			candidates, u.roles[i].isConst = append(candidates, i), true
		}
	}
	best, err := u.parse(start)
	if err != nil {
		return nil, err
	}
	for _, i := range candidates {
		u.roles[i].isConst = false
		if p, err := u.parse(start); err == nil {
			best = p
		} else {
			u.roles[i].isConst = true
		}
	}
	return best, nil
}

func isNumber(query ast.Query) bool {
	return len(query.Indices) == 0 && !deriv.IsDistribution(query.Expr)
}
