package gosource

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
)

// reference translates a Ref or a Call whose value is a number.
func (f *function) reference(e *ast.Expr) code {
	decl := e.Decl()
	switch p := f.params[decl]; {
	case f.isFixedPoint(e):
		return f.throughGraph(e)
	case f.arrays[decl] != nil:
		return f.arrayElement(e)
	case f.constants[decl] != nil:
		return f.fromKind(binding{f.text(e, integer), integer})
	case p == nil || p.derived && f.arithmetic == carefully:
		return f.call(e, number)
	}
	return f.stored(e)
}

// isPlainParam reports whether e is a float64 field of Params, which has been checked already.
func (g *generator) isPlainParam(e *ast.Expr) bool {
	p := g.params[e.Decl()]
	return e.Op() == op.Ref && p != nil && !p.derived && p.kind() == float
}

// stored returns the number in a param's field, which must not be nil.
func (f *function) stored(ref *ast.Expr) code {
	b := binding{f.field(ref), float}
	if ref.Decl().Whole {
		b.kind = integer
	}
	if f.params[ref.Decl()].derived {
		b.text = "*" + b.text
	}
	return f.fromKind(b)
}

// field returns the place in Params of a member of a param.
func (f *function) field(ref *ast.Expr) string {
	if f.arithmetic == plainly {
		check(errNeedsModel)
	}
	p := f.params[ref.Decl()]
	place := "p." + p.field + f.element(p.shape, ref.Args())
	if f.arithmetic == carefully {
		return "m." + place
	}
	return place
}

// missing returns the error for a member that has neither a value nor a default.
func (f *function) missing() string {
	return "careful.Unset(" + cmp.Or(f.member, `"a param"`) + ")"
}

// memberName returns an expression for a name such as "T[2]".
func (f *function) memberName(name string, indices []*ast.Expr) string {
	if slices.ContainsFunc(indices, func(index *ast.Expr) bool { return index.Op() != op.Num }) {
		return "careful.MemberName(" + strconv.Quote(name) + ", " + f.parts(indices, integer) + ")"
	}
	if len(indices) > 0 {
		name += "[" + f.parts(indices, integer) + "]"
	}
	return strconv.Quote(name)
}

// A method computes a declaration of the model for the kinds that its callers need.
type method struct {
	decl      *ast.Decl
	name      string
	result    kind
	arguments []kind
	source    string
}

// call translates a Ref or a Call as a call of a method of the model.
func (f *function) call(e *ast.Expr, result kind) code {
	f.needModel()
	ref, args := e, []*ast.Expr(nil)
	if e.Op() == op.Call {
		ref, args = e.Args()[0], e.Args()[1:]
	}
	var texts []string
	element := number
	if f.varies(e) || f.isFixedPoint(e) {
		element, texts = node, []string{"g"}
	}
	if len(ref.Args()) > 0 {
		texts = append(texts, f.parts(ref.Args(), integer))
	}
	kinds := make([]kind, len(args))
	for i, a := range args {
		kinds[i] = element + listOf*kind(f.depth(a, nil, nil))
		texts = append(texts, f.part(a, kinds[i]).text)
	}
	returned := result
	if result%listOf == float || result%listOf == node && element != node {
		returned = result - result%listOf + number
	}
	text := "m." + f.methodFor(ref.Decl(), returned, kinds) + "(" + strings.Join(texts, ", ") + ")"
	if returned != result {
		return f.converted(binding{text, returned}, result, "")
	}
	return operand(text)
}

// depth returns how many levels of list e has, given those of some variables.
func (f *function) depth(e *ast.Expr, depths map[*ast.Expr]int, reading []*ast.Decl) int {
	args := e.Args()
	deepest := func(list []*ast.Expr) (depth int) {
		for _, item := range list {
			depth = max(depth, f.depth(item, depths, reading))
		}
		return depth
	}
	switch e.Op() {
	case op.List:
		return 1 + deepest(args)
	case op.Each:
		return 1 + deepest(args[3:])
	case op.If:
		return deepest(args[1:])
	case op.Item:
		return max(0, deepest(args[:1])-1)
	case op.Var:
		if b, bound := f.lookup(e); bound && depths == nil {
			return int(b.kind / listOf)
		}
		return depths[e]
	case op.Ref, op.Call:
		decl, inner := e.Decl(), map[*ast.Expr]int{}
		if decl == nil {
			decl = args[0].Decl()
		}
		if decl.Kind != op.Let || decl.Body == nil || slices.Contains(reading, decl) {
			return 0
		}
		for i, variable := range decl.Args {
			inner[variable] = deepest(args[i+1 : i+2])
		}
		return f.depth(decl.Body, inner, append(reading, decl))
	}
	return 0
}

// methodFor returns the name of a method, which is written later.
func (g *generator) methodFor(decl *ast.Decl, result kind, arguments []kind) string {
	for _, m := range g.methods {
		if m.decl == decl && m.result == result && slices.Equal(m.arguments, arguments) {
			return m.name
		}
	}
	name := g.members.fresh(identifier(decl.Name))
	g.methods = append(g.methods, &method{decl: decl, name: name, result: result, arguments: arguments})
	return name
}

// methodsSource writes the methods that are needed, in the order of the model.
func (g *generator) methodsSource() string {
	for i := 0; i < len(g.methods); i++ { // writing one may ask for more
		g.methods[i].source = g.newFunction(carefully).method(g.methods[i])
	}
	var source strings.Builder
	for _, decl := range g.model.Decls {
		for _, m := range g.methods {
			if m.decl == decl {
				source.WriteString(m.source)
			}
		}
	}
	return source.String()
}

func (f *function) method(m *method) string {
	decl := m.decl
	var declared []string
	key := []string{strconv.Quote(m.name)}
	inGraph := len(m.arguments) > 0 && m.arguments[0]%listOf == node
	if inGraph {
		declared = append(declared, "g *law.Graph")
	}
	for _, index := range decl.Indices {
		name := f.bind(index.Var, integer)
		declared, key = append(declared, name+" int"), append(key, name)
	}
	var arguments []string
	for i, k := range m.arguments {
		arguments = append(arguments, f.bind(decl.Args[i], k))
		declared = append(declared, arguments[i]+" "+f.goType(k))
	}
	if decl.Body != nil {
		f.count(decl.Body)
	}
	hasList := slices.ContainsFunc(m.arguments, func(k kind) bool { return k >= listOf })
	switch self := f.pool.Ref(decl, variables(decl.Indices)...); {
	case f.params[decl] != nil:
		f.paramOrDefault(self, m.result, key)
	case decl.Body == nil:
		f.line("return %s", f.queueDistribution(self).text)
	case decl.Kind.Random() && (len(decl.Args) > 0 || f.builtOnItself(decl)):
		f.definition(self)
	case inGraph && m.result == node && !slices.ContainsFunc(m.arguments, func(k kind) bool { return k >= 2*listOf }):
		f.sharedCall(m, key, arguments)
	case inGraph || hasList || m.result != distribution && !f.usesDefinitions(decl.Body):
		f.returns(decl.Body, m.result)
	default:
		f.once(decl.Body, m.result, append(key, arguments...))
	}
	return fmt.Sprintf("%sfunc (m *model) %s(%s) %s {\n%s}\n\n",
		comment(m.name+" is "+described(decl)), m.name, strings.Join(declared, ", "), f.goType(m.result), f.body())
}

// described says what a declaration is, in the model's words.
func described(decl *ast.Decl) string {
	text := decl.Name
	names := func(vars []*ast.Expr) string {
		texts := make([]string, len(vars))
		for i, v := range vars {
			texts[i] = v.Text()
		}
		return strings.Join(texts, ", ")
	}
	if len(decl.Indices) > 0 {
		text += "[" + names(variables(decl.Indices)) + "]"
	}
	if len(decl.Args) > 0 && !decl.Kind.Random() {
		text += "(" + names(decl.Args) + ")"
	}
	if decl.Comment == "" {
		return "the model's " + text + "."
	}
	return "the model's " + text + ": " + sentence(decl.Comment)
}

// once returns e from a function that computes it only the first time.
func (f *function) once(e *ast.Expr, k kind, key []string) {
	statements := f.inner(func() { f.returns(e, k) })
	f.line("return careful.Once(m, %s, func() %s {\n%s})", keyOf(key), f.goType(k), statements)
}

func keyOf(parts []string) string {
	if len(parts) == 1 {
		return parts[0]
	}
	return "[...]any{" + strings.Join(parts, ", ") + "}"
}

func (f *function) paramOrDefault(ref *ast.Expr, k kind, key []string) {
	value := f.field(ref)
	if k != distribution {
		value = f.stored(ref).text
	}
	f.line("if %s != nil {\nreturn %s\n}", f.field(ref), value)
	f.member = f.memberName(ref.Decl().Name, ref.Args())
	if body := ref.Decl().Body; k == distribution || f.usesDefinitions(body) {
		f.once(body, k, key)
	} else {
		f.returns(body, k)
	}
}

// usesDefinitions reports whether computing e calls other methods.
func (g *generator) usesDefinitions(e *ast.Expr) bool {
	return contains(e, nil, func(e *ast.Expr) bool {
		decl := e.Decl()
		return decl != nil && g.constants[decl] == nil && (g.params[decl] == nil || g.params[decl].derived)
	})
}

// builtOnItself reports whether making a distribution would need that distribution.
func (g *generator) builtOnItself(decl *ast.Decl) bool {
	isBuilt := func(d *ast.Decl) bool { return d.Kind.Random() && len(d.Args) == 0 }
	return contains(decl.Body, isBuilt, func(e *ast.Expr) bool { return e.Decl() == decl })
}

// contains reports whether a part of e has a property. It looks into the bodies
// of the declarations that follow accepts, and at each node once.
func contains(e *ast.Expr, follow func(*ast.Decl) bool, has func(*ast.Expr) bool) bool {
	seen := map[*ast.Expr]bool{}
	var visit func(e *ast.Expr) bool
	visit = func(e *ast.Expr) bool {
		if e == nil || seen[e] {
			return false
		}
		seen[e] = true
		decl := e.Decl()
		return has(e) || slices.ContainsFunc(e.Args(), visit) || decl != nil && follow != nil && follow(decl) && visit(decl.Body)
	}
	return visit(e)
}

func everyDecl(*ast.Decl) bool { return true }

// walk visits each part of e once, and each part of the definitions that it uses.
func walk(e *ast.Expr, follow func(*ast.Decl) bool, visit func(*ast.Expr)) {
	contains(e, follow, func(e *ast.Expr) bool {
		visit(e)
		return false
	})
}
