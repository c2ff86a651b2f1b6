package gosource

import (
	"fmt"
	"go/token"
	"slices"
	"strconv"
	"strings"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
)

// A kind is the type that an expression is given in Go.
type kind uint8

const (
	number       kind = iota // a float64 or a careful.Number, as the function has it
	float                    // a float64
	integer                  // an int
	condition                // a bool
	node                     // a law.Node: a number that depends on a transform's variable
	distribution             // a dist.Distribution

	listOf kind = 8 // added to a kind once for each level of list
)

// An arithmetic is how a function computes.
type arithmetic uint8

const (
	// carefully uses careful.Number, and has the model at hand as m.
	carefully arithmetic = iota
	// quickly uses float64, has the params at hand as p, and returns false when in doubt.
	quickly
	// plainly uses float64, and has nothing at hand.
	plainly
)

// A code is a Go expression.
type code struct {
	text       string
	precedence int // of its outermost operator, as in go/token
}

func operand(text string) code { return code{text, token.HighestPrec} }

// within returns c for a place that needs at least that precedence.
func (c code) within(precedence int) string {
	if c.precedence < precedence {
		return "(" + c.text + ")"
	}
	return c.text
}

// longest is the length at which part of an expression gets a line of its own.
const longest = 64

// A function writes the body of one Go function. A node with several uses
// becomes a variable, so the text is no larger than the DAG.
type function struct {
	*generator
	arithmetic arithmetic
	block      *block
	uses       map[*ast.Expr]int
	temporary  int

	// speculates lets a shared value be computed before the branches that use it.
	// Formulas allow that. The model's own definitions do not, as they may recurse.
	speculates bool
	arrays     map[*ast.Decl]*array // of a program with loops
	member     string               // an expression for the name of the param whose default this is
}

// A block is a Go block, with the values that have a name in it.
type block struct {
	outer  *block
	lines  strings.Builder
	names  *namer
	values map[typed]code
	bound  map[*ast.Expr]binding

	newModel bool // m is another model in it, so no value of an outer block holds
	newGraph bool // g is another graph in it, so no node of an outer block holds
}

type typed struct {
	expr *ast.Expr
	kind kind
}

// A binding is what a variable of the model is in Go.
type binding struct {
	text string
	kind kind
}

func (g *generator) newFunction(a arithmetic) *function {
	names := newNamer(g.names)
	return &function{generator: g, arithmetic: a, uses: map[*ast.Expr]int{}, block: newBlock(nil, names)}
}

func newBlock(outer *block, names *namer) *block {
	return &block{outer: outer, names: names, values: map[typed]code{}, bound: map[*ast.Expr]binding{}}
}

func (f *function) line(format string, args ...any) {
	fmt.Fprintf(&f.block.lines, format+"\n", args...)
}

func (f *function) body() string { return f.block.lines.String() }

// inner returns the statements that write makes in a block of their own.
func (f *function) inner(write func()) string {
	outer := f.block
	f.block = newBlock(outer, newNamer(outer.names))
	defer func() { f.block = outer }()
	write()
	return f.body()
}

// name returns a new local name. An empty stem asks for a temporary.
func (f *function) name(stem string) string {
	if stem == "" {
		f.temporary++
		stem = "t" + strconv.Itoa(f.temporary)
	}
	return f.block.names.fresh(stem)
}

func (f *function) define(stem, value string) string {
	name := f.name(stem)
	f.line("%s := %s", name, value)
	return name
}

// bind gives a variable of the model a Go name in the current block.
func (f *function) bind(variable *ast.Expr, k kind) string {
	name := f.name(identifier(variable.Text()))
	f.block.bound[variable] = binding{name, k}
	return name
}

func (f *function) lookup(variable *ast.Expr) (binding, bool) {
	for b := f.block; b != nil; b = b.outer {
		if found, ok := b.bound[variable]; ok {
			return found, true
		}
	}
	return binding{}, false
}

func (f *function) binding(variable *ast.Expr) binding {
	b, ok := f.lookup(variable)
	if !ok {
		check(fmt.Errorf("the variable %s has no value here", variable.Text()))
	}
	return b
}

// known returns the name that e already has, unless a variable of it has been bound anew since.
func (f *function) known(e *ast.Expr, k kind) (code, bool) {
	for b := f.block; b != nil; b = b.outer {
		if c, ok := b.values[typed{e, k}]; ok {
			return c, true
		}
		rebound := slices.ContainsFunc(e.Free(), func(v *ast.Expr) bool { return b.bound[v].text != "" })
		if rebound || b.newModel || b.newGraph && k%listOf == node {
			break
		}
	}
	return code{}, false
}

// count records one more use of each root, and the first use of all that they need.
func (f *function) count(roots ...*ast.Expr) {
	for _, e := range roots {
		if f.uses[e]++; f.uses[e] == 1 {
			f.count(f.operands(e)...)
		}
	}
}

// text returns e as a whole Go expression.
func (f *function) text(e *ast.Expr, k kind) string { return f.whole(e, k, "").text }

// whole returns e for a place where a long expression is welcome. If e needs a
// variable, stem suggests its name.
func (f *function) whole(e *ast.Expr, k kind, stem string) code {
	if c, ok := f.known(e, k); ok {
		return c
	}
	c := f.translate(e, k, stem)
	if f.uses[e] > 1 && k != integer && k != condition && !isAtom(e) || token.IsIdentifier(c.text) {
		return f.keep(e, k, stem, c)
	}
	return c
}

// part returns e for a place within a larger expression.
func (f *function) part(e *ast.Expr, k kind) code {
	c := f.whole(e, k, "")
	if len(c.text) > longest && !isAtom(e) {
		return f.keep(e, k, "", c)
	}
	return c
}

func (f *function) parts(list []*ast.Expr, k kind) string {
	texts := make([]string, len(list))
	for i, e := range list {
		texts[i] = f.part(e, k).text
	}
	return strings.Join(texts, ", ")
}

func (f *function) keep(e *ast.Expr, k kind, stem string, c code) code {
	if !token.IsIdentifier(c.text) {
		c = operand(f.define(stem, c.text))
	}
	f.block.values[typed{e, k}] = c
	return c
}

// isAtom reports whether a variable for e would be no shorter than e itself.
func isAtom(e *ast.Expr) bool {
	switch e.Op() {
	case op.Num, op.Var, op.Inf, op.Undefined, op.Missing:
		return true
	case op.Ref:
		return e.Decl().Kind != op.Let
	}
	return false
}

func (f *function) translate(e *ast.Expr, k kind, stem string) code {
	switch {
	case k == node && !f.varies(e) && !f.isFixedPoint(e):
		return f.constantNode(e)
	case k == float && f.isPlainParam(e):
		return operand(f.field(e))
	case k == float && f.arithmetic == carefully && e.Op() != op.Num:
		return operand("m.Float(" + f.text(e, number) + ")")
	case k == float && e.Op() == op.Num:
		return f.literal(e)
	case k == float:
		return f.whole(e, number, stem)
	case k == integer:
		return f.integer(e)
	case k == number && f.varies(e):
		return operand("careful.Real(g, " + f.text(e, node) + ")")
	case e.Op() == op.If:
		return f.choice(e, k, stem)
	case e.Op() == op.Item:
		return f.item(e, k, stem)
	case k >= listOf:
		return f.list(e, k, stem)
	case k == condition:
		return f.condition(e)
	case k == node:
		return f.node(e)
	case k == distribution:
		return f.distribution(e)
	}
	return f.number(e, stem)
}

func (f *function) goType(k kind) string {
	switch {
	case k >= listOf:
		return "[]" + f.goType(k-listOf)
	case k == number && f.arithmetic == carefully:
		return "careful.Number"
	}
	return [...]string{number: "float64", float: "float64", integer: "int", condition: "bool", node: "law.Node", distribution: "dist.Distribution"}[k]
}

// choice writes an If as a statement, so that only one branch runs.
func (f *function) choice(e *ast.Expr, k kind, stem string) code {
	test, then, otherwise := e.Args()[0], e.Args()[1], e.Args()[2]
	if holds, ok := f.decided(test); ok && holds {
		return f.whole(then, k, stem)
	} else if ok {
		return f.whole(otherwise, k, stem)
	}
	holds := f.text(test, condition)
	f.hoist(k, then, otherwise)
	name := f.name(stem)
	f.line("var %s %s", name, f.goType(k))
	f.line("if %s {\n%s} else {\n%s}", holds, f.assignment(name, then, k), f.assignment(name, otherwise, k))
	return operand(name)
}

func (f *function) assignment(target string, e *ast.Expr, k kind) string {
	return f.inner(func() { f.line("%s = %s", target, f.text(e, k)) })
}

// hoist computes the shared numbers in some expressions before the blocks that
// hold them. Otherwise each block would repeat them.
func (f *function) hoist(k kind, list ...*ast.Expr) {
	if !f.speculates {
		return
	}
	for _, e := range list {
		switch _, done := f.known(e, number); {
		case done || isAtom(e):
		case k == number && f.uses[e] > 1 && len(e.Free()) == 0:
			f.whole(e, number, "")
		case isArithmetic(e) || e.Op() == opLabelled:
			f.hoist(k, f.operands(e)...)
		case e.Op() == op.If:
			f.hoist(k, e.Args()[1:]...)
		}
	}
}

// loop writes a for statement.
func (f *function) loop(variable, low, high *ast.Expr, body func()) {
	from, to := f.text(low, integer), f.text(high, integer)
	var name string
	statements := f.inner(func() {
		name = f.bind(variable, integer)
		body()
	})
	f.line("for %[1]s := %s; %[1]s <= %[3]s; %[1]s++ {\n%[4]s}", name, from, to, statements)
}

// closure returns a function literal that gives e for a value of one variable.
func (f *function) closure(variable *ast.Expr, argument kind, e *ast.Expr, result kind) string {
	var name string
	statements := f.inner(func() {
		name = f.bind(variable, argument)
		f.returns(e, result)
	})
	return fmt.Sprintf("func(%s %s) %s {\n%s}", name, f.goType(argument), f.goType(result), statements)
}

// returns ends a function with the value of e.
func (f *function) returns(e *ast.Expr, k kind) {
	if args := e.Args(); e.Op() == op.If {
		if _, ok := f.decided(args[0]); !ok {
			holds := f.text(args[0], condition)
			f.line("if %s {\n%s}", holds, f.inner(func() { f.returns(args[1], k) }))
			f.returns(args[2], k)
			return
		}
	}
	f.line("return %s", f.text(e, k))
}

// needModel gives up on a function that has only float64 arithmetic.
func (f *function) needModel() {
	if f.arithmetic != carefully {
		check(errNeedsModel)
	}
}
