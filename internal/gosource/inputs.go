package gosource

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
)

// isInput reports whether e is taken from a distribution, or is a param that may be derived.
func isInput(e *ast.Expr) bool {
	if e.Op() != opLabelled {
		return false
	}
	e = e.Args()[0]
	return isMeasure(e) || e.Op() == op.If && e.Args()[0].Op() == opUnset
}

func inputsOf(formulas []*ast.Expr) (inputs []*ast.Expr) {
	seen := map[*ast.Expr]bool{}
	var visit func(list []*ast.Expr)
	visit = func(list []*ast.Expr) {
		for _, e := range list {
			if seen[e] {
				continue
			}
			seen[e] = true
			if visit(e.Args()); isInput(e) {
				inputs = append(inputs, e)
			}
		}
	}
	visit(formulas)
	return inputs
}

// A batch is the inputs that one call gives: the moments of a distribution, or
// the derivatives of its transform at one point.
type batch struct {
	of, point *ast.Expr // the point is nil for moments
}

// batchOf returns the batch of an input and its place there, if it has one.
func batchOf(input *ast.Expr) (b batch, place int, ok bool) {
	leaf := input.Args()[0]
	args := leaf.Args()
	if leaf.Op() == op.Moment && args[0].Op() == op.Ref {
		order, ok := args[1].Int()
		return batch{args[0], nil}, order, ok && order > 0
	}
	if leaf.Op() == op.Transform && args[1] == args[len(args)-1] {
		return batch{args[0], args[1]}, len(args) - 2, true
	}
	return b, 0, false
}

// An inputWriter writes the type inputs and the method that fills it.
type inputWriter struct {
	*function
	fieldNames *namer
	fields     strings.Builder
	places     map[*ast.Expr]string
	written    map[batch]bool
}

// inputsSource also tells the function for the formulas where each input is.
func (g *generator) inputsSource(inputs []*ast.Expr, formulas *function) string {
	w := &inputWriter{
		function: g.newFunction(quickly), fieldNames: newNamer(nil, "measure"),
		places: map[*ast.Expr]string{}, written: map[batch]bool{},
	}
	w.speculates = true
	w.count(inputs...)
	var batches []batch
	for _, e := range inputs {
		if b, _, ok := batchOf(e); ok && !slices.Contains(batches, b) {
			batches = append(batches, b)
		}
	}
	w.checkParams(float, integer)
	// A transform is slow to arrive, so it is asked for first, while other work can overlap it.
	for _, b := range batches {
		if moments := (batch{of: b.of}); b.point != nil && !contains(b.point, nil, isInput) && slices.Contains(batches, moments) {
			w.batch(moments, inputs)
			w.batch(b, inputs)
		}
	}
	for _, b := range batches {
		if b.point == nil {
			w.batch(b, inputs)
		}
	}
	w.checkParams(distribution)
	for _, e := range inputs {
		if b, _, ok := batchOf(e); ok {
			w.batch(b, inputs)
		} else {
			w.single(e)
		}
		formulas.block.values[typed{e, number}] = operand(w.places[e])
		formulas.uses[e] = 1 // so that what it is made of is not counted
	}
	return fmt.Sprintf(`// inputs holds what the formulas need of the distributions.
type inputs struct {
%s}

// measure fills in the inputs. It reports false if a parameter is not valid.
func (in *inputs) measure(p *Params) bool {
%sreturn true
}

`, &w.fields, w.body())
}

// checkParams checks the params of some kinds, less those whose moments have been taken.
func (w *inputWriter) checkParams(kinds ...kind) {
	for _, p := range w.paramsInOrder() {
		if !slices.Contains(kinds, p.kind()) {
			continue
		}
		check := func(member []*ast.Expr) {
			switch ref := w.pool.Ref(p.decl, member...); {
			case w.written[batch{of: ref}]:
			case p.kind() == distribution && !p.derived:
				w.line("if !dist.ValidMoments(%s, nil) {\nreturn false\n}", w.field(ref))
			default:
				w.checkMember(p, member, func(test string) { w.line("if %s != nil {\nreturn false\n}", test) })
			}
		}
		if p.kind() != distribution {
			w.eachMember(p.shape, p.decl.Indices, check)
			continue
		}
		for _, member := range p.shape.members {
			check(w.literals(member))
		}
	}
}

func (w *inputWriter) keepAt(input *ast.Expr, place string) {
	w.places[input] = place
	w.block.values[typed{input, number}] = operand(place)
}

func (w *inputWriter) single(input *ast.Expr) {
	label := w.labels[input.N()]
	name := w.fieldNames.fresh(labelName(label))
	fmt.Fprintf(&w.fields, "%s float64%s\n", name, w.remark(label, name))
	w.line("in.%s = %s", name, w.text(input.Args()[0], number))
	w.keepAt(input, "in."+name)
}

func (w *inputWriter) batch(b batch, inputs []*ast.Expr) {
	if w.written[b] {
		return
	}
	w.written[b] = true
	stem, d := identifier(strings.Join(labelWords(b.of), " ")), w.text(b.of, distribution)
	var name string
	if b.point == nil {
		name = w.fieldNames.fresh(stem)
		w.line("if !dist.ValidMoments(%s, in.%s[1:]) {\nreturn false\n}", d, name)
	} else {
		name = w.fieldNames.fresh(stem + "At")
		w.line("dist.RealDerivatives(%s, %s, in.%s[:])", d, w.text(b.point, number), name)
	}
	size, first := 0, inputs[0]
	for _, e := range slices.Backward(inputs) {
		if own, place, ok := batchOf(e); ok && own == b {
			w.keepAt(e, fmt.Sprintf("in.%s[%d]", name, place))
			size, first = max(size, place+1), e
		}
	}
	label := w.labels[first.N()].Args()
	remark := fmt.Sprintf("[j] is moment j of %s, from 1", label[0])
	if b.point != nil {
		remark = fmt.Sprintf("[j] is derivative j of the transform of %s at %s", label[0], label[1])
	}
	fmt.Fprintf(&w.fields, "%s [%d]float64 // %s\n", name, size, clipped(remark))
}
