package codegen_test

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A reader computes with printed formulas as they stand, for discrete sizes. It
// respells them as Go, to borrow a parser, and shares nothing with the printer.
type reader struct {
	sizes     map[string]map[float64]float64 // the probability of each value
	equations map[string]equation
	guesses   map[string]float64 // of the roots that are being found
}

type equation struct {
	args []ast.Expr
	body ast.Expr
	root bool // it refers to itself
}

type scope map[string]float64

func (s scope) with(name string, value float64) scope {
	wider := maps.Clone(s)
	wider[name] = value
	return wider
}

var respellings = []struct {
	from *regexp.Regexp
	to   string
}{
	{regexp.MustCompile(`\n +`), " "},
	{regexp.MustCompile(`\[(one|two|all|2)\]`), "_$1"},
	{regexp.MustCompile(`\[(one|two), (\d)\]`), "_${1}_$2"},
	{regexp.MustCompile(`X\[(\w)\]\(`), "X($1, "},
	{regexp.MustCompile(`E\[exp\(-s \* (\w+)\) \| size = (\w+)\]`), "transform_$1($2)"},
	{regexp.MustCompile(`(E|Var)\[(\w+) \| size = (\w+)\]`), "${1}_$2($3)"},
	{regexp.MustCompile(`E\[([TW]\w*)\]`), "mean_$1()"},
	{regexp.MustCompile(`E\[([TW]\w*)\^2\]`), "square_$1()"},
	{regexp.MustCompile(`E\[(T\w*) / size\]`), "slowdown_$1()"},
	{regexp.MustCompile(` for (\w+) in (\d)\.\.(\w+)`), ", $1, $2, $3"},
	{regexp.MustCompile(`\[`), "("},
	{regexp.MustCompile(`\]`), ")"},
	{regexp.MustCompile(`;`), ","},
	{regexp.MustCompile(` and `), " && "},
	{regexp.MustCompile(`\^(\d)`), "[$1]"},
}

func respelled(text string) string {
	for _, r := range respellings {
		text = r.from.ReplaceAllString(text, r.to)
	}
	return text
}

// read takes in the equations that Go can parse. A later one replaces an earlier one.
func (r *reader) read(text string) {
	for line := range strings.Lines(respelled(text)) {
		left, right, _ := strings.Cut(line, " = ")
		head, headErr := parser.ParseExpr(left)
		body, bodyErr := parser.ParseExpr(right)
		if headErr != nil || bodyErr != nil {
			continue
		}
		e := equation{body: body, root: strings.Contains(right, left) && strings.HasPrefix(left, "sigma")}
		if call, ok := head.(*ast.CallExpr); ok {
			head, e.args = call.Fun, call.Args
		}
		r.equations[types.ExprString(head)] = e
	}
}

func (r *reader) answer(query string, s scope) float64 {
	e, err := parser.ParseExpr(respelled(query))
	if err != nil {
		panic(err)
	}
	return r.value(e, s)
}

func (r *reader) value(e ast.Expr, s scope) float64 {
	switch e := e.(type) {
	case *ast.BasicLit:
		number, _ := strconv.ParseFloat(e.Value, 64)
		return number
	case *ast.Ident:
		if value, ok := s[e.Name]; ok {
			return value
		}
		return r.call(e.Name, nil, s)
	case *ast.ParenExpr:
		return r.value(e.X, s)
	case *ast.UnaryExpr:
		return -r.value(e.X, s)
	case *ast.IndexExpr:
		return math.Pow(r.value(e.X, s), r.value(e.Index, s))
	case *ast.BinaryExpr:
		return operate(e.Op, r.value(e.X, s), r.value(e.Y, s))
	}
	call := e.(*ast.CallExpr)
	return r.call(call.Fun.(*ast.Ident).Name, call.Args, s)
}

func operate(o token.Token, a, b float64) float64 {
	switch o {
	case token.ADD:
		return a + b
	case token.SUB:
		return a - b
	case token.MUL, token.LAND:
		return a * b
	case token.QUO:
		return a / b
	}
	less, greater := a < b-1e-12, a > b+1e-12
	if less && (o == token.LSS || o == token.LEQ || o == token.NEQ) || greater && (o == token.GTR || o == token.GEQ || o == token.NEQ) ||
		!less && !greater && (o == token.EQL || o == token.LEQ || o == token.GEQ) {
		return 1
	}
	return 0
}

func (r *reader) call(name string, args []ast.Expr, s scope) (result float64) {
	arg := func(i int) float64 { return r.value(args[i], s) }
	body := func(x float64) float64 { return r.value(args[0], s.with(args[1].(*ast.Ident).Name, x)) }
	switch name {
	case "exp":
		return math.Exp(arg(0))
	case "floor":
		return math.Floor(arg(0))
	case "min":
		return min(arg(0), arg(1))
	case "max":
		return max(arg(0), arg(1))
	case "E", "P":
		return r.mean(args, s)
	case "sum":
		for i := arg(2); i < 8; i++ { // no job has more ranges
			result += body(i)
		}
		return result
	case "integral": // by three-point Gauss rules, between the places where it can jump
		const width = 1.0 / 12
		for middle := width / 2; middle < arg(3); middle += width {
			offset := width * math.Sqrt(0.15)
			result += (5*body(middle-offset) + 8*body(middle) + 5*body(middle+offset)) * width / 18
		}
		return result
	}
	return r.apply(name, args, s)
}

// mean averages over the size that its arguments name, or else over S.
func (r *reader) mean(args []ast.Expr, s scope) (sum float64) {
	size := "S"
	for _, arg := range args {
		ast.Inspect(arg, func(n ast.Node) bool {
			if name, ok := n.(*ast.Ident); ok && r.sizes[name.Name] != nil {
				size = name.Name
			}
			return true
		})
	}
	for _, value := range slices.Sorted(maps.Keys(r.sizes[size])) {
		term, drawn := r.sizes[size][value], s.with(size, value)
		for _, arg := range args {
			term *= r.value(arg, drawn)
		}
		sum += term
	}
	return sum
}

func (r *reader) apply(name string, args []ast.Expr, s scope) float64 {
	e, ok := r.equations[name]
	if !ok || len(e.args) != len(args) {
		panic(fmt.Sprintf("%s is not defined with %d arguments", name, len(args)))
	}
	if guess, ok := r.guesses[name]; ok {
		return guess
	}
	inner := maps.Clone(s)
	for i, arg := range e.args {
		inner[arg.(*ast.Ident).Name] = r.value(args[i], s)
	}
	if !e.root {
		return r.value(e.body, inner)
	}
	defer delete(r.guesses, name)
	for root := inner["s"]; ; {
		r.guesses[name] = root
		if root = r.value(e.body, inner); !(root > r.guesses[name]+1e-11) {
			return root
		}
	}
}
