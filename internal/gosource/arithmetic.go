package gosource

import (
	"go/token"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
)

var productPrecedence = token.MUL.Precedence()

// mostFactors is the highest power that is written as products.
const mostFactors = 64

func isArithmetic(e *ast.Expr) bool { return op.Add <= e.Op() && e.Op() <= op.Max }

func isNegative(e *ast.Expr) bool {
	if e.Op() == op.Mul {
		e = e.Args()[0]
	}
	return e.Op() == op.Num && e.Rat().Sign() < 0
}

// terms splits a sum into what is added and what is subtracted.
func (g *generator) terms(sum *ast.Expr) (added, subtracted []*ast.Expr) {
	for _, term := range sum.Args() {
		if isNegative(term) {
			subtracted = append(subtracted, g.pool.Neg(term))
		} else {
			added = append(added, term)
		}
	}
	return added, subtracted
}

// factors splits a product or a power into its numerator and denominator.
func (g *generator) factors(product *ast.Expr) (above, below []*ast.Expr) {
	all := []*ast.Expr{product}
	if product.Op() == op.Mul {
		all = product.Args()
	}
	for _, factor := range all {
		if factor.Op() == op.Pow && factor.Args()[1].Op() == op.Num && isNegative(factor.Args()[1]) {
			below = append(below, g.pool.Pow(factor.Args()[0], g.pool.Neg(factor.Args()[1])))
		} else {
			above = append(above, factor)
		}
	}
	return above, below
}

// halves returns two factors of a small whole power, or nil for any other.
func (g *generator) halves(power *ast.Expr) []*ast.Expr {
	base := power.Args()[0]
	n, ok := power.Args()[1].Int()
	if !ok || n < 2 || n > mostFactors {
		return nil
	}
	first := n - 1
	if n%2 == 0 {
		first = n / 2
	}
	return []*ast.Expr{g.pool.Pow(base, g.pool.Int(first)), g.pool.Pow(base, g.pool.Int(n-first))}
}

// operands returns the nodes that the code for e is made of, once for each time that it names them.
func (g *generator) operands(e *ast.Expr) []*ast.Expr {
	switch e.Op() {
	case op.Add:
		return slices.Concat(g.terms(e))
	case op.Mul, op.Pow:
		if isNegative(e) {
			return []*ast.Expr{g.pool.Neg(e)}
		}
		if above, below := g.factors(e); len(above) != 1 || len(below) > 0 {
			return slices.Concat(above, below)
		}
		if halves := g.halves(e); halves != nil {
			return halves
		}
	}
	return e.Args()
}

// number translates an expression that does not depend on a transform's variable.
func (f *function) number(e *ast.Expr, stem string) code {
	switch e.Op() {
	case op.Num:
		return f.fromFloat(f.literal(e))
	case op.Inf:
		f.needModel()
		return operand("careful.Infinity()")
	case op.Undefined:
		f.needModel()
		return operand("careful.Undefined()")
	case op.Missing:
		f.needModel()
		return operand("careful.Failed(" + f.missing() + ")")
	case op.Var:
		return f.fromKind(f.binding(e))
	case op.Ref, op.Call:
		return f.reference(e)
	case op.Add:
		return f.sum(e, number)
	case op.Mul, op.Pow:
		return f.product(e)
	case op.Exp, op.Log, op.Abs, op.Floor, op.Gamma, op.Min, op.Max:
		return f.elementary(e)
	case op.Sum, op.Prod:
		return f.total(e, stem)
	case opLabelled:
		return f.labelled(e)
	}
	return f.measure(e)
}

// literal returns a number as an untyped constant.
func (f *function) literal(e *ast.Expr) code {
	r := e.Rat()
	value, _ := r.Float64()
	if math.IsInf(value, 0) || value == 0 && r.Sign() != 0 {
		check(errOutOfRange)
	}
	c := operand(strconv.FormatFloat(value, 'g', -1, 64))
	if den := r.Denom(); len(c.text) > 16 && r.Num().BitLen() < 20 && den.BitLen() < 20 {
		c = code{r.Num().String() + ".0 / " + den.String(), productPrecedence}
	}
	if value < 0 {
		c.precedence = min(c.precedence, token.UnaryPrec)
	}
	return c
}

func (f *function) fromFloat(c code) code {
	if f.arithmetic == carefully {
		return operand("careful.Num(" + c.text + ")")
	}
	return c
}

func (f *function) fromKind(b binding) code {
	switch {
	case b.kind == integer && f.arithmetic == carefully:
		return operand("careful.WholeNum(" + b.text + ")")
	case b.kind == integer:
		return operand("float64(" + b.text + ")")
	case b.kind == float:
		return f.fromFloat(operand(b.text))
	}
	return operand(b.text)
}

// combine returns a + b, a - b, a * b or a / b.
func (f *function) combine(a code, operator token.Token, b code, k kind) code {
	if k == number && f.arithmetic == carefully {
		method := map[token.Token]string{token.ADD: "Plus", token.SUB: "Minus", token.MUL: "Times", token.QUO: "Over"}
		return operand(a.text + "." + method[operator] + "(" + b.text + ")")
	}
	precedence := operator.Precedence()
	return code{a.within(precedence) + " " + operator.String() + " " + b.within(precedence+1), precedence}
}

func (f *function) negated(c code, k kind) code {
	if k == number && f.arithmetic == carefully {
		return operand(c.text + ".Neg()")
	}
	if c.precedence < productPrecedence || strings.HasPrefix(c.text, "-") {
		return code{"-(" + c.text + ")", token.UnaryPrec}
	}
	return code{"-" + c.text, min(c.precedence, token.UnaryPrec)}
}

// chain applies one operator to the result so far and each operand in turn.
func (f *function) chain(result code, operator token.Token, operands []*ast.Expr, k kind) code {
	for _, e := range operands {
		if len(result.text) > longest+longest/2 && k == number {
			result = operand(f.define("", result.text))
		}
		result = f.combine(result, operator, f.part(e, k), k)
	}
	return result
}

func (f *function) sum(e *ast.Expr, k kind) code {
	added, subtracted := f.terms(e)
	if len(added) == 0 {
		return f.chain(f.negated(f.part(subtracted[0], k), k), token.SUB, subtracted[1:], k)
	}
	if k == integer && added[0].Op() == op.Num { // k + 1, not 1 + k
		added = append(added[1:], added[0])
	}
	return f.chain(f.chain(f.part(added[0], k), token.ADD, added[1:], k), token.SUB, subtracted, k)
}

func (f *function) product(e *ast.Expr) code {
	if isNegative(e) {
		return f.negated(f.part(f.pool.Neg(e), number), number)
	}
	above, below := f.factors(e)
	switch {
	case len(above) == 0:
		above = []*ast.Expr{f.pool.Int(1)}
	case e.Op() == op.Pow:
		return f.power(e)
	}
	numerator := f.chain(f.part(above[0], number), token.MUL, above[1:], number)
	if len(below) == 0 {
		return numerator
	}
	return f.combine(numerator, token.QUO, f.chain(f.part(below[0], number), token.MUL, below[1:], number), number)
}

func (f *function) power(e *ast.Expr) code {
	if halves := f.halves(e); halves != nil {
		return f.chain(f.part(halves[0], number), token.MUL, halves[1:], number)
	}
	base, exponent := f.part(e.Args()[0], number).text, e.Args()[1]
	switch {
	case f.arithmetic == carefully:
		return operand(base + ".Pow(" + f.part(exponent, number).text + ")")
	case exponent == f.pool.Div(f.pool.Int(1), f.pool.Int(2)):
		return operand("math.Sqrt(" + base + ")")
	}
	return operand("math.Pow(" + base + ", " + f.part(exponent, number).text + ")")
}

func (f *function) elementary(e *ast.Expr) code {
	name := map[op.Op]string{
		op.Exp: "Exp", op.Log: "Log", op.Abs: "Abs", op.Floor: "Floor", op.Gamma: "Gamma", op.Min: "Min", op.Max: "Max",
	}[e.Op()]
	if e.Op() == op.Floor {
		f.needModel() // only a careful number knows that 0.3 / 0.1 is 3
	}
	if f.arithmetic == carefully {
		return operand(f.part(e.Args()[0], number).text + "." + name + "(" + f.parts(e.Args()[1:], number) + ")")
	}
	return operand("math." + name + "(" + f.parts(e.Args(), number) + ")")
}

// total writes a Sum or a Prod as a loop.
func (f *function) total(e *ast.Expr, stem string) code {
	args := e.Args()
	start, operator := 0, token.ADD
	if e.Op() == op.Prod {
		start, operator = 1, token.MUL
	}
	if stem == "" {
		stem = labelName(e)
	}
	name := f.name(stem)
	if f.arithmetic == carefully {
		f.line("%s := careful.Num(%d)", name, start)
	} else {
		f.line("%s := %d.0", name, start)
	}
	f.loop(args[0], args[1], args[2], func() {
		term, named := f.known(args[3], number)
		if !named { // another sum may have the same term, but cannot see this block's variables
			term = f.translate(args[3], number, "")
		}
		if f.arithmetic == carefully {
			f.line("%s = %s", name, f.combine(operand(name), operator, term, number).text)
		} else {
			f.line("%s %s= %s", name, operator, term.text)
		}
	})
	return operand(name)
}

// labelled gives a value the name that the model has for it.
func (f *function) labelled(e *ast.Expr) code {
	label := f.labels[e.N()]
	if label == nil {
		return f.keep(e, number, "", f.whole(e.Args()[0], number, ""))
	}
	return f.keep(e, number, "", f.variable(label, e.Args()[0], labelName(label)))
}

// variable declares a variable for the value of a formula.
func (f *function) variable(label, formula *ast.Expr, stem string) code {
	c := f.standingFor(label, f.whole(formula, number, stem))
	if token.IsIdentifier(c.text) {
		return c
	}
	if formula.Op() == op.Num && f.arithmetic != carefully {
		c.text = "float64(" + c.text + ")"
	}
	name := f.name(stem)
	f.line("%s := %s%s", name, c.text, f.remark(label, name))
	return operand(name)
}

// standingFor tells a careful number that it is a moment, if its label says so.
func (f *function) standingFor(label *ast.Expr, c code) code {
	isOfParam := len(label.Args()) > 0 && isParam(label.Args()[0].Decl())
	if f.arithmetic == carefully && isMoment(label) && !isOfParam {
		return operand(c.text + ".AsMoment()")
	}
	return c
}

// isMoment reports whether a label stands for a moment, a variance or a count's factorial moment.
func isMoment(label *ast.Expr) bool {
	if args := label.Args(); label.Op() == op.Call && args[0].Decl().Kind == op.Count {
		point, _ := args[1].Int()
		return point == 1
	}
	return label.Op() == op.Moment || label.Op() == op.Variance
}

// remark returns the comment that says what a variable holds, unless its name does.
func (f *function) remark(label *ast.Expr, name string) string {
	if text := label.String(); text != name {
		return " // " + clipped(text)
	}
	return ""
}
