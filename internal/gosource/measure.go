package gosource

import (
	"fmt"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
)

func isMeasure(e *ast.Expr) bool {
	return op.Transform <= e.Op() && e.Op() <= op.Diff || e.Op() == op.Expect || e.Op() == op.Call
}

// measure translates a number that is taken from a distribution.
func (f *function) measure(e *ast.Expr) code {
	if f.arithmetic != carefully {
		return f.quickMeasure(e)
	}
	args := e.Args()
	if c, ok := f.askQueue(e); ok {
		return c
	}
	of := func(name string) code {
		text := f.part(args[0], distribution).text
		if len(args) > 1 {
			text += ", " + f.parts(args[1:], number)
		}
		return operand("careful." + name + "(" + text + ")")
	}
	switch e.Op() {
	case op.Moment:
		if order, ok := args[1].Int(); ok && order >= 0 {
			return operand(fmt.Sprintf("careful.MomentOf(%s, %d)", f.part(args[0], distribution).text, order))
		}
		return of("RealMoment")
	case op.Variance:
		return of("VarianceOf")
	case op.Transform:
		if f.isFixedPoint(e) {
			return f.throughGraph(e)
		}
		return of("TransformAt")
	case op.CDF:
		return of("ChanceAtMost")
	case op.Tail:
		return of("ChanceAbove")
	case op.Atom:
		return of("ChanceOf")
	case op.Quantile:
		return of("QuantileOf")
	case op.Expect:
		f.hoist(number, args[2])
		return operand("careful.Expectation(" + f.part(args[1], distribution).text + ", " + f.closure(args[0], number, args[2], number) + ")")
	case op.Diff:
		return f.sensitivity(args[0], args[1])
	}
	panic(failure{fmt.Errorf("%s cannot be compiled outside a rank", e)})
}

// quickMeasure translates the measures that a distribution has at hand.
func (f *function) quickMeasure(e *ast.Expr) code {
	args := e.Args()
	if e.Op() != op.Moment && e.Op() != op.Variance && e.Op() != op.Transform || f.arithmetic == plainly {
		check(errNeedsModel)
	}
	d := f.part(args[0], distribution).text
	switch {
	case e.Op() == op.Variance:
		return operand("dist.Variance(" + d + ")")
	case e.Op() == op.Moment:
		return operand(d + ".Moment(" + f.text(args[1], integer) + ")")
	case args[1] == args[len(args)-1]:
		return operand(fmt.Sprintf("dist.RealDerivative(%s, %d, %s)", d, len(args)-2, f.text(args[1], number)))
	}
	return operand("dist.RealSlope(" + d + ", " + f.parts(args[1:], number) + ")")
}

// sensitivity differentiates e numerically, by solving the model at nearby values of a param.
func (f *function) sensitivity(e, by *ast.Expr) code {
	f.varied = true
	var x string
	statements := f.inner(func() {
		f.block.newModel = true
		p := f.params[by.Decl()]
		x = f.name(identifier(by.Decl().Name))
		value := x
		if p.derived {
			value = "&" + x
		}
		f.line("p := m.p\np.%s%s = %s", p.field, f.element(p.shape, by.Args()), value)
		f.line("m, err := m.varied(p)\nif err != nil {\nreturn careful.Failed(err)\n}")
		f.line("return m.Checked(%s)", f.text(e, number))
	})
	return operand(fmt.Sprintf("careful.Sensitivity(%s, func(%s float64) careful.Number {\n%s})", f.text(by, number), x, statements))
}

// variedSource is the method that sensitivity calls.
const variedSource = `// varied returns the model at nearby values, for a numerical derivative.
func (m *model) varied(p Params) (*model, error) {
	near := &model{p: p, depth: m.depth + 1}
	if near.depth > 2 { // a requirement that holds a derivative would otherwise lead here for ever
		return near, nil
	}
	return near, near.solve(nil)
}

`
