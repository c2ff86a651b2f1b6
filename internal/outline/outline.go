// Package outline cuts formulas into lines.
//
// Derived formulas share their parts, and written out they can be exponentially
// larger. An outline gives a line of its own to each named part and to each
// large or repeated one, so its size is linear in the number of nodes. Every
// line comes after the lines that it refers to, except in a recurrence.
package outline

import (
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/memo"
	"github.com/lst-compiler/lstc/internal/op"
	"github.com/lst-compiler/lstc/internal/slope"
)

// A Line defines one quantity, or a family of them.
type Line struct {
	Label   *ast.Expr // what it is in the model's terms, or nil
	Indices []ast.Index
	Args    []*ast.Expr // its variables that have no range
	Guard   *ast.Expr   // the condition under which it is used, or nil
	Body    *ast.Expr

	Asked     bool // it is one of the formulas, and not only a part of one
	Recursive bool

	mention int // when a reader first comes upon it
}

// A Formula is an expression to cut into lines, with what it stands for.
type Formula struct {
	Label   *ast.Expr
	Indices []ast.Index
	Args    []*ast.Expr
	Expr    *ast.Expr
}

// An Outline is a set of formulas cut into lines.
type Outline struct {
	Lines   []*Line
	Results []*Line     // the line of each formula
	Leaves  []*ast.Expr // the references to declarations of the model, one for each

	pool     *ast.Pool
	nodes    memo.Table[node]
	families map[*ast.Decl]*Line
	declared map[*ast.Decl]bool
	visits   int
	open     map[*Line]bool // the families whose bodies are being visited
}

// A node is what is known of one expression.
type node struct {
	uses int32
	size int32 // its leaves in print, once it has been visited
	line *Line
}

// New cuts formulas into lines. No variable that it binds has a name that taken holds.
func New(pool *ast.Pool, formulas []Formula, taken func(name string) bool) *Outline {
	o := &Outline{pool: pool, families: map[*ast.Decl]*Line{}, declared: map[*ast.Decl]bool{}, open: map[*Line]bool{}}
	formulas = closeOver(pool, formulas, taken)
	for _, f := range formulas {
		o.Results = append(o.Results, o.result(f))
	}
	for _, line := range o.Results {
		o.count(line.Body)
	}
	for _, line := range o.Results {
		o.finish(line)
	}
	return o
}

// LineOf returns the line that e refers to, or nil if e is written in place.
// The indices and arguments of a family's member follow.
func (o *Outline) LineOf(e *ast.Expr) (line *Line, indices, args []*ast.Expr) {
	if e.Op() == op.Call && isDerived(e.Args()[0]) {
		e, args = e.Args()[0], e.Args()[1:]
	}
	if isDerived(e) {
		return o.families[e.Decl()], e.Args(), args
	}
	return o.nodes.Get(e).line, nil, nil
}

// AsMentioned returns the lines in the order in which a reader comes upon them.
func (o *Outline) AsMentioned() []*Line {
	lines := slices.Clone(o.Lines)
	slices.SortFunc(lines, func(a, b *Line) int { return a.mention - b.mention })
	return lines
}

func isDerived(e *ast.Expr) bool { return e.Op() == op.Ref && e.Decl().Kind == op.Derived }

// result makes the line of a formula, which other formulas then refer to.
func (o *Outline) result(f Formula) *Line {
	line := &Line{Label: f.Label, Indices: f.Indices, Args: f.Args, Body: f.Expr, Asked: true}
	switch e := f.Expr; {
	case isDerived(e) && o.families[e.Decl()] == nil && isWholeOf(f, e.Decl()):
		line.Body, o.families[e.Decl()] = e.Decl().Body, line
	case e.Op() == op.Named && e.Args()[1] == f.Label && o.nodes.Get(e).line == nil:
		line.Body = e.Args()[0]
		o.nodes.Set(e, node{uses: 1, line: line})
	}
	return line
}

// count notes one more use of e.
func (o *Outline) count(e *ast.Expr) {
	n := o.nodes.At(e)
	if n.uses++; n.uses > 1 {
		return
	}
	switch {
	case e.Op() == op.Named:
		o.count(e.Args()[0])
	case slope.Is(e):
		o.count(slope.Quotient(o.pool, e))
	case isDerived(e) && o.families[e.Decl()] == nil:
		d := e.Decl()
		line := &Line{Label: shownLabel(d.Label), Indices: d.Indices, Args: d.Args, Guard: d.Pinned, Body: d.Body}
		o.families[d] = line
		o.count(d.Body)
		fallthrough
	default:
		for _, a := range e.Args() {
			o.count(a)
		}
	}
}

// finish adds a line, after those that it needs.
func (o *Outline) finish(line *Line) {
	if isOpen, seen := o.open[line]; seen {
		line.Recursive = line.Recursive || isOpen
		return
	}
	o.open[line], line.mention = true, o.visits
	o.visit(line.Body, alone, line)
	o.open[line] = false
	o.Lines = append(o.Lines, line)
}

// visit decides which parts of e get a line, and returns the size of e in print.
// If e is the body of a line, it stays there.
func (o *Outline) visit(e *ast.Expr, at place, bodyOf *Line) int32 {
	known := o.nodes.At(e)
	if known.size > 0 {
		return known.size
	}
	n := *known
	o.visits++
	mention := o.visits
	n.size = 1
	switch {
	case n.line != nil:
		o.finish(n.line)
	case e.Op() == op.Named:
		n.line = &Line{Label: shownLabel(e.Args()[1]), Body: e.Args()[0]}
		o.add(n.line)
	case slope.Is(e):
		n.line = &Line{Body: slope.Quotient(o.pool, e)}
		o.add(n.line)
	case isDerived(e):
		o.finish(o.families[e.Decl()])
	default:
		if d := e.Decl(); d != nil && !o.declared[d] {
			o.declared[d], o.Leaves = true, append(o.Leaves, e)
		}
		size := int32(0)
		for i, a := range e.Args() {
			size += share(e, i, o.visit(a, placeOf(e, i), nil))
		}
		switch {
		case len(e.Free()) > 0 || !deservesLine(e, size, n.uses, at):
			n.size = max(size, 1)
		case bodyOf != nil && len(bodyOf.Indices)+len(bodyOf.Args) == 0 && bodyOf.Guard == nil:
			n.line = bodyOf
		default:
			n.line = &Line{Body: e, mention: mention}
			o.Lines = append(o.Lines, n.line)
		}
	}
	*known = n
	return n.size
}

func (o *Outline) add(line *Line) {
	line.mention = o.visits
	o.visit(line.Body, alone, line)
	o.Lines = append(o.Lines, line)
}

// IsPartialSum reports whether a label has a short form such as rho[<3], which needs no definition.
func IsPartialSum(label *ast.Expr) bool {
	if label == nil || label.Op() != op.Sum {
		return false
	}
	member := label.Args()[3]
	return member.Op() == op.Ref && len(member.Args()) == 1 && member.Args()[0] == label.Args()[0]
}

// shownLabel returns a label if it is short enough to serve as a name, and otherwise nil.
func shownLabel(label *ast.Expr) *ast.Expr {
	if label == nil || label.Op() == op.Ref || IsPartialSum(label) {
		return label
	}
	for _, a := range label.Args() {
		if o := a.Op(); o != op.Ref && o != op.Num && o != op.Var || label.Op().Binds() || isDerived(a) {
			return nil
		}
	}
	return label
}
