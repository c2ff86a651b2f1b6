package gosource

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
)

// A param is a field of Params.
type param struct {
	decl     *ast.Decl
	field    string
	shape    shape
	defaults []*ast.Expr // for each member; nil where there is none
	derived  bool        // its default is computed in each call, so the field may be nil
}

func isParam(decl *ast.Decl) bool {
	return decl != nil && (decl.Kind == op.Param || decl.Kind == op.RandomParam)
}

func (p *param) kind() kind {
	switch {
	case p.decl.Kind == op.RandomParam:
		return distribution
	case p.decl.Whole:
		return integer
	}
	return float
}

func (g *generator) declareParams() {
	fields := newNamer(nil)
	// A name that is exported as it stands keeps it: Mu stays Mu beside mu.
	for _, asItStands := range []bool{true, false} {
		for _, decl := range g.model.Decls {
			if isParam(decl) && (exported(decl.Name) == decl.Name) == asItStands {
				g.params[decl] = &param{decl: decl, field: fields.fresh(exported(decl.Name))}
			}
		}
	}
	for _, p := range g.paramsInOrder() {
		p.shape = g.shapeOf(p.decl.Name, p.decl.Indices, p.decl.Pos)
		p.derived = contains(p.decl.Body, everyDecl, func(e *ast.Expr) bool {
			return isParam(e.Decl()) || e.Decl() != nil && e.Decl().Body == nil
		})
		if !p.derived {
			g.findDefaults(p)
		}
	}
}

func (g *generator) paramsInOrder() (params []*param) {
	for _, decl := range g.model.Decls {
		if p := g.params[decl]; p != nil {
			params = append(params, p)
		}
	}
	return params
}

// findDefaults leaves a default that float64 arithmetic cannot give, such as a
// quantile, to be derived in each call.
func (g *generator) findDefaults(p *param) {
	for _, member := range p.shape.members {
		value, err := g.expanded.Default(g.pool.Ref(p.decl, g.literals(member)...))
		check(err)
		if value != nil {
			value = g.newPreparer(plainly, nil).prepare(value)
		}
		p.defaults = append(p.defaults, value)
		if value != nil && !p.derived {
			p.derived = attempt(func() { g.newFunction(plainly).text(value, p.kind()) }) != nil
		}
	}
}

func (g *generator) paramsSource() string {
	f := g.newFunction(plainly)
	f.line("// Params holds the model's parameters. Start from [Defaults].")
	if slices.ContainsFunc(g.paramsInOrder(), func(p *param) bool { return len(p.decl.Indices) > 0 }) {
		f.line("//\n// In a family, index i is at position i-1, and absent members are ignored.")
	}
	f.line("type Params struct {")
	for i, p := range g.paramsInOrder() {
		element := f.goType(p.kind())
		if p.derived && p.kind() != distribution {
			element = "*" + element
		}
		if i > 0 {
			f.line("")
		}
		f.line("%s%s %s", comment(p.doc()), p.field, p.shape.goType(element))
	}
	f.line("}\n")
	return f.body() + g.defaultsSource()
}

func (p *param) doc() string {
	doc := p.field + " is " + described(p.decl) + "\n" + p.shape.note()
	switch doc = strings.TrimSpace(doc); {
	case p.derived:
		doc += "\nIf nil, it is derived in each call as " + sentence(clipped(p.decl.Body.String()))
	case p.decl.Body == nil:
		doc += "\nIt has no default, and must be set."
	case slices.Contains(p.defaults, nil):
		doc += "\nSome members have no default, and must be set."
	}
	return doc
}

// mostUnrolled is the size of the largest family that is written member by member by choice.
const mostUnrolled = 8

func (g *generator) defaultsSource() string {
	f := g.newFunction(plainly)
	var fields, loops string
	for _, p := range g.paramsInOrder() {
		if p.derived || len(p.defaults) == 0 || p.decl.Body == nil && p.kind() == distribution {
			continue
		}
		var loop string
		if len(p.defaults) > mostUnrolled && attempt(func() { loop = f.inner(func() { f.defaultsInLoop(p) }) }) == nil {
			loops += loop
			continue
		}
		values := map[string]string{}
		for i, member := range p.shape.members {
			values[fmt.Sprint(member)] = f.defaultValue(p, p.defaults[i])
		}
		literal := p.shape.literal(values, map[bool]string{true: "nil", false: "0"}[p.kind() == distribution], nil)
		if len(p.decl.Indices) > 0 {
			literal = p.shape.goType(f.goType(p.kind())) + literal
		}
		fields += "\n" + p.field + ": " + literal + ","
	}
	if fields != "" {
		fields += "\n"
	}
	if loops == "" {
		f.line("return Params{%s}", fields)
	} else {
		f.line("p := Params{%s}\n%sreturn p", fields, loops)
	}
	return "// Defaults returns the values that the model gives its parameters.\nfunc Defaults() Params {\n" + f.body() + "}\n\n"
}

func (f *function) defaultValue(p *param, value *ast.Expr) string {
	if value == nil {
		return map[kind]string{float: "math.NaN()", integer: "math.MinInt", distribution: "nil"}[p.kind()]
	}
	return f.text(value, p.kind())
}

func (f *function) defaultsInLoop(p *param) {
	value := p.defaults[0]
	if slices.ContainsFunc(p.defaults, func(other *ast.Expr) bool { return other != value }) {
		if hasBody(p.decl, op.Item) {
			check(errNeedsModel) // a list reads best as a literal
		}
		value = f.newPreparer(plainly, nil).prepare(p.decl.Body)
	}
	if !f.hasIntRanges(p.decl.Indices) {
		check(errNeedsModel)
	}
	f.loops(p.decl.Indices, func() {
		text := f.defaultValue(p, value)
		f.line("p.%s%s = %s", p.field, f.element(p.shape, variables(p.decl.Indices)), text)
	})
}

// checkSource writes the method that refuses a param that is unset or out of range.
func (g *generator) checkSource() string {
	f := g.newFunction(quickly)
	for _, p := range g.paramsInOrder() {
		f.eachMember(p.shape, p.decl.Indices, func(member []*ast.Expr) {
			f.checkMember(p, member, func(test string) {
				f.line("if err := %s; err != nil {\nreturn careful.Blame(%s, err)\n}", test, f.memberName(p.decl.Name, member))
			})
		})
	}
	return "// check refuses a parameter that is not set, or is out of range in itself.\nfunc (p *Params) check() error {\n" + f.body() + "return nil\n}\n\n"
}

// checkMember passes write an expression for what is wrong with a member of a param.
func (f *function) checkMember(p *param, member []*ast.Expr, write func(test string)) {
	value := f.field(f.pool.Ref(p.decl, member...))
	test := map[kind]string{float: "careful.CheckNumber(", integer: "careful.CheckWhole(", distribution: "careful.CheckDistribution("}[p.kind()]
	if !p.derived {
		write(test + value + ")")
		return
	}
	if p.kind() != distribution {
		test += "*"
	}
	f.line("if %s != nil {\n%s}", value, f.inner(func() { write(test + value + ")") }))
}
