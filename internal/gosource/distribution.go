package gosource

import (
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"go/token"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/family"
	"github.com/lst-compiler/lstc/internal/op"
)

func (f *function) distribution(e *ast.Expr) code {
	args := e.Args()
	switch e.Op() {
	case op.Ref, op.Call:
		if p := f.params[e.Decl()]; p != nil && (!p.derived || f.arithmetic != carefully) {
			return operand(f.field(e))
		}
		return f.call(e, distribution)
	case op.Family:
		return f.family(e)
	case op.Convolve:
		return operand("dist.Sum(" + f.parts(args, distribution) + ")")
	case op.Scale:
		return operand("dist.Scale(" + f.part(args[0], float).text + ", " + f.part(args[1], distribution).text + ")")
	case op.Excess:
		return operand("dist.Excess(" + f.parts(args, distribution) + ")")
	case op.Mix:
		mix := [...]string{"dist.Mix(", "dist.MixWeights("}[e.N()]
		return operand(mix + f.part(args[0], listOf+distribution).text + ", " + f.part(args[1], listOf+float).text + ")")
	case op.Given:
		return f.queueDistribution(e)
	case op.Missing:
		f.needModel()
		return operand("careful.Refused(" + f.missing() + ")")
	}
	return operand("dist.Det(" + f.text(e, float) + ")")
}

func (f *function) family(e *ast.Expr) code {
	id := family.ID(e.N())
	if id == family.Empirical {
		return operand(f.samples(e) + "()")
	}
	if f.arithmetic == quickly && !contains(e, nil, func(e *ast.Expr) bool { return e.Op() == op.Ref || e.Op() == op.Var }) {
		return operand(f.fixedDistribution(e))
	}
	kinds := [...]kind{family.Number: float, family.Whole: integer, family.List: listOf + float, family.Matrix: 2*listOf + float}
	texts := make([]string, len(e.Args()))
	for i, a := range e.Args() {
		texts[i] = f.part(a, kinds[family.Specs[id].Args[i].Shape]).text
	}
	return operand("dist." + id.String() + "(" + strings.Join(texts, ", ") + ")")
}

// global returns the name of a package-level variable for e. The first time,
// it takes the variable's comment and value from describe.
func (g *generator) global(e *ast.Expr, stem string, describe func() (doc, value string)) string {
	if name, ok := g.globals[e]; ok {
		return name
	}
	doc, value := describe()
	// No local name ends like this, so none that is already in use can hide it.
	name := g.names.fresh(unexported(stem) + "_dist")
	g.globals[e] = name
	fmt.Fprintf(&g.globalSource, "%svar %s = %s\n\n", comment(name+" "+doc), name, value)
	return name
}

// fixedDistribution makes a distribution with no param in it once, not in each call of Eval.
func (g *generator) fixedDistribution(e *ast.Expr) string {
	return g.global(e, family.ID(e.N()).String(), func() (doc, value string) {
		f := g.newFunction(plainly)
		if value = f.text(e, distribution); f.body() != "" {
			value = fmt.Sprintf("func() dist.Distribution {\n%sreturn %s\n}()", f.body(), value)
		}
		return "is a distribution that the model writes out.", value
	})
}

// mostListed is the most samples that are written as numbers. The compiler is slow on many more.
const mostListed = 2000

// samples returns the name of a function that gives an Empirical distribution.
func (g *generator) samples(e *ast.Expr) string {
	file := filepath.Base(e.Args()[0].Text())
	return g.global(e, strings.TrimSuffix(file, filepath.Ext(file)), func() (doc, value string) {
		values := g.readSamples(e)
		doc = fmt.Sprintf("gives the distribution of the %d samples of %s.", len(values), clipped(file))
		return doc, "sync.OnceValue(func() dist.Distribution {\nreturn dist.Empirical(" + sliceOf(values) + ")\n})"
	})
}

func sliceOf(values []float64) string {
	if len(values) > mostListed {
		packed := make([]byte, 0, 8*len(values))
		for _, x := range values {
			packed = binary.LittleEndian.AppendUint64(packed, math.Float64bits(x))
		}
		return `careful.Unpack("` + base64.StdEncoding.EncodeToString(packed) + `")`
	}
	items := make([]string, len(values))
	for i, x := range values {
		items[i] = strconv.FormatFloat(x, 'g', -1, 64)
	}
	return "[]float64{" + listed(items) + "}"
}

// valid tests a distribution by making it.
func (f *function) valid(d *ast.Expr) code {
	return code{"dist.Validate(" + f.text(d, distribution) + ") == nil", token.EQL.Precedence()}
}

// surelyValid returns a condition that holds only if a distribution's arguments
// are in range. For the usual families, testing it allocates nothing.
func (g *generator) surelyValid(d *ast.Expr) *ast.Expr {
	args, zero, all := d.Args(), g.pool.Int(0), g.pool.Make(op.True, 0)
	also := func(o op.Op, args ...*ast.Expr) { all = g.pool.Make(op.And, 0, all, g.pool.Make(o, 0, args...)) }
	is := func(id family.ID) bool { return d.Op() == op.Family && family.ID(d.N()) == id }
	switch {
	case d.Op() == op.Ref: // it has checks of its own
	case d.Op() == op.If:
		return g.pool.Make(op.If, 0, args[0], g.surelyValid(args[1]), g.surelyValid(args[2]))
	case d.Op() == op.Convolve || d.Op() == op.Excess:
		for _, part := range args {
			all = g.pool.Make(op.And, 0, all, g.surelyValid(part))
		}
	case d.Op() == op.Scale:
		all = g.surelyValid(args[1])
		also(op.LessEq, zero, args[0])
	case is(family.Det):
		also(op.LessEq, zero, args[0])
	case is(family.Uniform):
		also(op.LessEq, zero, args[0])
		also(op.Less, args[0], args[1])
	case is(family.LogNormal):
		also(op.Less, zero, args[1])
	case is(family.Exp), is(family.Gamma), is(family.Pareto), is(family.Weibull), is(family.Erlang) && isWhole(args[0]):
		for _, a := range args {
			also(op.Less, zero, a)
		}
	default:
		also(opValid, d)
	}
	return all
}

func isWhole(e *ast.Expr) bool {
	_, ok := e.Int()
	return ok || e.Op() == op.Ref && e.Decl().Whole && !hasBody(e.Decl(), op.Ref)
}

func hasBody(decl *ast.Decl, o op.Op) bool {
	return contains(decl.Body, nil, func(e *ast.Expr) bool { return e.Op() == o })
}
