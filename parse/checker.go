package parse

import (
	"slices"
	"strconv"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/op"
)

// A reporter gathers mistakes.
type reporter struct {
	mistakes  diag.List
	abandoned bool // the rest of the text was not read
}

// stopped reports whether to read no more lines. A text with this many mistakes
// is no model.
func (r *reporter) stopped() bool { return r.abandoned || len(r.mistakes) >= hopeless }

const hopeless = 10_000

func (r *reporter) fail(pos diag.Pos, format string, args ...any) *diag.Error {
	e := diag.Errorf(pos, format, args...)
	r.mistakes = append(r.mistakes, e)
	return e
}

// A checker turns syntax into expressions. After a mistake it goes on with the
// node Undefined, of a type that fits everywhere, so that no other follows from it.
type checker struct {
	reporter
	*ast.Pool
	model  *ast.Model
	source *diag.Source // of the tokens at hand
	scope

	names    map[string]*ast.Decl
	spoiled  map[string]bool           // names whose declarations could not be read
	pending  map[*ast.Decl]func()      // checks the body, when it is first needed
	unranged map[*ast.Decl][]*interval // ranges yet to be checked; nil while they are
	deferred []func()                  // checks that need every definition
	resized  bool                      // a const was set from outside the file

	constants
	depths    map[depthKey]int
	varying   map[*ast.Decl]*ast.Decl
	fromQueue map[*ast.Decl]bool
}

// A scope is what the meaning of an expression depends on, besides the declarations.
type scope struct {
	locals  []local
	decl    *ast.Decl // the one being defined, or nil
	guarded bool      // the expression may never be needed
	inRank  bool
	free    *freeIndices // in a query
	draws   *draws       // inside E[...]
	given   *given       // to the left of a bar
}

// A local is an index, an argument or another bound variable.
type local struct {
	name string
	value
}

func newChecker(m *ast.Model) *checker {
	c := &checker{
		Pool: m.Pool, model: m, source: m.Source,
		names: map[string]*ast.Decl{}, spoiled: map[string]bool{},
		pending: map[*ast.Decl]func(){}, unranged: map[*ast.Decl][]*interval{},
		constants: constants{folded: map[*ast.Expr]*ast.Expr{}},
		depths:    map[depthKey]int{}, varying: map[*ast.Decl]*ast.Decl{}, fromQueue: map[*ast.Decl]bool{},
	}
	c.publish(m.Decls)
	return c
}

func (c *checker) publish(decls []*ast.Decl) {
	for _, d := range decls {
		if !d.Hidden {
			c.names[d.Name] = d
		}
	}
}

func (c *checker) later(check func()) { c.deferred = append(c.deferred, check) }

// finish runs the deferred checks, and returns all the mistakes.
func (c *checker) finish() error {
	for i := 0; i < len(c.deferred); i++ {
		c.deferred[i]()
	}
	return c.mistakes.Err()
}

// enter returns a function that restores the scope as it is now.
func (c *checker) enter() (leave func()) {
	outer := c.scope
	return func() { c.scope = outer }
}

// apart is enter for an expression that an enclosing E[...] or bar does not reach into.
func (c *checker) apart() (leave func()) {
	leave = c.enter()
	c.draws, c.given = nil, nil
	return leave
}

func (c *checker) bind(name string, t typ) *ast.Expr { return c.bindAs(name, c.Var(name), t) }

func (c *checker) bindAs(name string, v *ast.Expr, t typ) *ast.Expr {
	c.locals = append(slices.Clip(c.locals), local{name, value{expr: v, typ: t}})
	return v
}

func (c *checker) local(name string) (value, bool) {
	for _, l := range slices.Backward(c.locals) {
		if l.name == name {
			return l.value, true
		}
	}
	return value{}, false
}

// declared reports whether the model gives name a meaning here, which hides any built-in one.
func (c *checker) declared(name string) bool {
	_, isLocal := c.local(name)
	return isLocal || c.names[name] != nil || c.spoiled[name]
}

// fresh returns a variable, named from letters, that is no declared name and is
// free in none of the expressions.
func (c *checker) fresh(letters string, others ...*ast.Expr) *ast.Expr {
	for i := 0; ; i++ {
		name := letters[i%len(letters):][:1]
		if i >= len(letters) {
			name += strconv.Itoa(i/len(letters) + 1)
		}
		if v := c.Var(name); c.names[name] == nil && !slices.ContainsFunc(others, func(e *ast.Expr) bool { return e.Uses(v) }) {
			return v
		}
	}
}

// place records where e first stands in the current definition.
func (c *checker) place(e *ast.Expr, pos diag.Pos) *ast.Expr {
	if d := c.decl; d != nil {
		if d.Places == nil {
			d.Places = map[*ast.Expr]diag.Pos{}
		}
		if _, ok := d.Places[e]; !ok {
			d.Places[e] = pos
		}
	}
	return e
}

// invalid stands for an expression whose mistake has been reported.
func (c *checker) invalid() value { return value{expr: c.Make(op.Undefined, 0)} }

// refuse reports a mistake with a hint, and returns invalid.
func (c *checker) refuse(pos diag.Pos, hint, format string, args ...any) value {
	c.fail(pos, format, args...).WithHint("%s", hint)
	return c.invalid()
}

// brief returns an expression's text for a message.
func brief(e *ast.Expr) string { return diag.Clip(e.String(), 60) }

func counted(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return strconv.Itoa(n) + " " + many
}
