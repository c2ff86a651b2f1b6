package gosource

import (
	"go/token"
	"strconv"
	"strings"
	"unicode"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/bundle"
	"github.com/lst-compiler/lstc/internal/op"
)

// A namer hands out identifiers that differ from each other and from its parent's.
type namer struct {
	parent *namer
	uses   map[string]int
}

func newNamer(parent *namer, reserved ...string) *namer {
	n := &namer{parent: parent, uses: map[string]int{}}
	for _, name := range reserved {
		n.uses[name] = 1
	}
	return n
}

func (n *namer) taken(name string) bool {
	return n.uses[name] > 0 || n.parent != nil && n.parent.taken(name)
}

// fresh returns stem if it is free, and otherwise stem with a number.
func (n *namer) fresh(stem string) string {
	name := stem
	if bundle.IsReserved(stem) {
		name += "_"
	}
	for n.taken(name) {
		n.uses[stem] = max(n.uses[stem], 1) + 1
		name = stem + "_" + strconv.Itoa(n.uses[stem])
	}
	n.uses[name] = max(n.uses[name], 1)
	return name
}

// words splits text into its runs of letters and digits.
func words(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

// camel joins words, so that "first_wait" gives "firstWait" and "0.99" gives "0_99".
func camel(parts []string) string {
	const longest = 60
	var name []rune
	for _, part := range parts {
		word := []rune(part)
		switch {
		case len(name) == 0 || len(word) == 0:
		case unicode.IsDigit(word[0]) && unicode.IsDigit(name[len(name)-1]):
			name = append(name, '_')
		default:
			word[0] = unicode.ToUpper(word[0])
		}
		name = append(name, word...)
	}
	return string(name[:min(len(name), longest)])
}

// exported returns the name of a field for a name or a query of the model.
func exported(text string) string {
	operators := strings.NewReplacer(
		"<=", " atMost ", ">=", " atLeast ", "==", " is ", "<", " below ", ">", " above ",
		"≤", " atMost ", "≥", " atLeast ", "²", " 2 ", "|", " given ", "/", " over ", "+", " plus ", "*", " times ",
		"e-", "e minus ", "-", " minus ", "'", " prime ")
	name := []rune(camel(words(operators.Replace(text))))
	if len(name) > 0 {
		name[0] = unicode.ToUpper(name[0])
	}
	if !token.IsExported(string(name)) {
		return "X" + string(name)
	}
	return string(name)
}

// identifier returns text as an identifier, in its own case.
func identifier(text string) string {
	name := camel(words(text))
	if name == "" || unicode.IsDigit([]rune(name)[0]) {
		return "x" + name
	}
	return name
}

// unexported returns the name of a package-level declaration for a name of the model.
func unexported(text string) string {
	name := bundle.LowerFirst(identifier(text))
	if token.IsExported(name) { // a capital with no small form
		return "x" + name
	}
	return name
}

// labelName returns a name for the value that a label stands for.
func labelName(label *ast.Expr) string { return identifier(strings.Join(labelWords(label), " ")) }

func labelWords(e *ast.Expr) []string {
	args := e.Args()
	prefixed := func(word string, rest *ast.Expr) []string { return append([]string{word}, labelWords(rest)...) }
	derivative := func(of *ast.Expr, order int) []string {
		if order == 0 {
			return append(labelWords(of), "at")
		}
		return append(labelWords(of), "d"+strconv.Itoa(order))
	}
	switch e.Op() {
	case op.Ref:
		name := []string{e.Decl().Name}
		for _, index := range args {
			if i, ok := index.Int(); ok {
				name = append(name, strconv.Itoa(i))
			}
		}
		return name
	case op.Named:
		return labelWords(args[1])
	case op.Moment:
		if order, _ := args[1].Int(); order != 1 {
			return prefixed("m"+strconv.Itoa(order), args[0])
		}
		return prefixed("mean", args[0])
	case op.Variance:
		return prefixed("variance", args[0])
	case op.Call:
		return derivative(args[0], e.N())
	case op.Transform:
		return derivative(args[0], len(args)-2)
	case op.Sum:
		return append(prefixed("sum", args[3]), rangeWords(args[1], args[2])...)
	case op.Prod:
		return prefixed("product", args[3])
	case op.Diff:
		return prefixed("diff", args[0])
	case op.Quantile:
		return prefixed("quantile", args[0])
	case op.CDF, op.Tail, op.Atom:
		return prefixed("chance", args[0])
	case op.Var:
		return words(e.Text())
	case op.Mul:
		return labelWords(args[len(args)-1])
	}
	return []string{"x"}
}

// rangeWords tells apart the sums of one term over several ranges.
func rangeWords(low, high *ast.Expr) []string {
	first, fixedLow := low.Int()
	last, fixedHigh := high.Int()
	switch {
	case fixedLow && fixedHigh && first > 1:
		return []string{"from", strconv.Itoa(first)}
	case fixedLow && fixedHigh:
		return []string{"to", strconv.Itoa(last)}
	case high.Op() == op.Add && isNegative(high.Args()[0]):
		return []string{"before"}
	}
	return nil
}
