package deriv

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/family"
	"github.com/lst-compiler/lstc/internal/op"
)

// A CheckKind says how to read the Expr of a Check.
type CheckKind uint8

// The kinds of check.
const (
	Holds       CheckKind = iota // a condition that the model or its queue requires
	Stable                       // the stability condition of a recursion
	Valid                        // a distribution whose arguments must be in range
	TendsToOne                   // the limit of a transform at its origin, which must be 1
	NotNegative                  // a moment
)

// A Check is something that the values must satisfy for the formulas to hold.
type Check struct {
	Kind     CheckKind
	Indices  []ast.Index // the free variables of Expr, for a general deriver
	Expr     *ast.Expr
	Message  string
	Details  []ast.Query // numbers that explain a failure, and conditions that remark on it if they hold
	Unstable bool        // a failure means that the queue has no steady state
	Pos      diag.Pos
}

// found holds the checks in the order to apply them.
type found struct {
	constants []Check // requirements that the constants alone break
	arguments []Check
	required  []Check
	stable    []Check
	limits    []Check
	moments   []Check

	seen      map[*ast.Expr]bool
	inspected bool
}

// Checks returns the checks in the order to apply them: the arguments of
// distributions, the requirements, stability, that each transform tends to 1,
// and that no moment is negative. Deriving a formula may add more.
func (d *Deriver) Checks() (checks []Check, err error) {
	defer d.catch(&err)
	if !d.found.inspected {
		if d.checkConstants(); len(d.found.constants) > 0 {
			return d.found.constants, nil // the rest may not even exist
		}
		d.prime()
		for _, decl := range d.model.Decls {
			if (decl.Kind == op.Dist || decl.Kind == op.Count) && decl.Body != nil && !d.lowered(decl) {
				d.inspectAll(decl)
			}
		}
		d.found.inspected = true
	}
	if d.general != nil {
		return d.general.checks(), nil
	}
	return d.found.all(), nil
}

func (f *found) all() []Check {
	return slices.Concat(f.arguments, f.required, f.stable, f.limits, f.moments)
}

func (d *Deriver) add(to *[]Check, c Check) {
	key := d.pool.Make(op.List, int(c.Kind), c.Expr)
	if c.Expr.Op() != op.True && !d.found.seen[key] {
		d.found.seen[key] = true
		*to = append(*to, c)
	}
}

// checkConstants looks at the requirements that no param takes part in.
func (d *Deriver) checkConstants() {
	if d.general != nil {
		return
	}
	for _, r := range d.model.Requires {
		if usesOnlyConstants(r.Condition) {
			d.require(r, &d.found.constants)
		}
	}
}

func usesOnlyConstants(e *ast.Expr) bool {
	if decl := e.Decl(); decl != nil && decl.Kind != op.Const {
		return false
	}
	return !slices.ContainsFunc(e.Args(), func(a *ast.Expr) bool { return !usesOnlyConstants(a) })
}

func (d *Deriver) requirements() {
	for _, r := range d.model.Requires {
		d.require(r, &d.found.required)
	}
}

func (d *Deriver) require(r ast.Require, to *[]Check) {
	outer := d.decl
	d.decl = &ast.Decl{Pos: r.Pos}
	visit := func(values map[*ast.Expr]*ast.Expr) {
		of := func(e *ast.Expr) *ast.Expr { return d.defined(d.value(d.pool.Substitute(e, values))) }
		c := Check{Kind: Holds, Expr: of(r.Condition), Message: r.Message, Pos: r.Pos}
		if c.Expr.Op() == op.True {
			return
		}
		c.Unstable = strings.Contains(strings.ToLower(r.Message), "unstable")
		details := r.Details
		if details == nil {
			details = sides(r.Condition)
		}
		for _, index := range r.Indices {
			details = append([]ast.Query{{Text: index.Var.Text(), Expr: index.Var}}, details...)
		}
		for _, detail := range details {
			c.Details = append(c.Details, ast.Query{Text: detail.Text, Expr: of(detail.Expr)})
		}
		if c.Message == "" {
			c.Message = fmt.Sprintf("the requirement %s does not hold", r.Condition)
		}
		if d.general != nil {
			c.Indices = r.Indices
		}
		d.add(to, c)
	}
	if d.general != nil {
		visit(nil)
	} else {
		d.eachMember(r.Indices, visit)
	}
	d.decl = outer
}

// sides returns the sides of a comparison that are not plain numbers.
func sides(condition *ast.Expr) (details []ast.Query) {
	if o := condition.Op(); o != op.Less && o != op.LessEq && o != op.Equal {
		return nil
	}
	for _, side := range condition.Args() {
		if side.Op() != op.Num {
			details = append(details, ast.Query{Text: side.String(), Expr: side})
		}
	}
	return details
}

func (d *Deriver) inspectAll(decl *ast.Decl) {
	if d.general != nil && len(decl.Indices) > 0 {
		d.inspect(d.general.canonical(decl))
		return
	}
	d.eachOf(decl, d.inspect)
}

// inspect derives what shows a dist to be one: its limit, and its mean.
func (d *Deriver) inspect(ref *ast.Expr) {
	decl, outer := ref.Decl(), d.decl
	d.decl = decl
	defer func() { d.decl = outer }()
	if isBuilt(ref) {
		if body := d.built(ref); decl.Kind == op.Count {
			d.requireWhole(ref, body)
		}
		return
	}
	in := &instance{Deriver: d, ref: ref, point: d.origin(decl)}
	body := in.body()
	limit := d.defined(d.names.intern(in.read(body, 0)))
	for j := body.pole - 1; j >= 0; j-- {
		limit = d.pool.Make(op.If, 0, d.pool.Make(op.Equal, 0, d.at(body, j), d.zero), limit, d.pool.Make(op.Inf, 0))
	}
	d.at(d.definedAt(ref, in.point), 1)
	if limit != d.one {
		name, what, value := d.memberName(ref), "transform", "the limit"
		if d.memberOf(ref).recursive {
			value = "with 1 for " + name + ", the limit of the right side"
		}
		if decl.Kind == op.Count {
			what = "generating function"
		}
		d.add(&d.found.limits, Check{
			Kind: TendsToOne, Expr: limit, Pos: decl.Pos, Indices: d.indicesOf(ref),
			Message: fmt.Sprintf("%s is not a distribution: its %s does not tend to 1 at %s", name, what, in.point),
			Details: []ast.Query{{Text: value, Expr: limit}},
		})
	}
}

func (d *Deriver) requireStable(ref, slope *ast.Expr) {
	d.add(&d.found.stable, Check{
		Kind: Stable, Expr: d.pool.Make(op.Less, 0, slope, d.one), Unstable: true, Pos: ref.Decl().Pos, Indices: d.indicesOf(ref),
		Message: "the queue is unstable",
		Details: []ast.Query{{Text: "the feedback in the recursion for " + d.memberName(ref), Expr: slope}},
	})
}

func (d *Deriver) requireNotNegative(decl *ast.Decl, label, moment *ast.Expr) {
	if r := moment.Rat(); d.lowered(decl) || r != nil && r.Sign() >= 0 || len(label.Free()) > 0 && d.general == nil {
		return
	}
	ref := label.Args()[0]
	if d.general != nil && ref != d.general.canonical(decl) && symbolic(ref) {
		return
	}
	if label.Op() == op.Call && label.N() == 1 {
		label = d.pool.Make(op.Moment, 0, ref, d.one)
	}
	d.add(&d.found.moments, Check{
		Kind: NotNegative, Expr: moment, Pos: decl.Pos, Indices: d.indicesOf(ref),
		Message: d.memberName(ref) + " is not a distribution: it has a negative moment",
		Details: []ast.Query{{Text: d.memberName(label), Expr: moment}},
	})
}

// memberName and indicesOf give a member of a general family its own index names.
func (d *Deriver) memberName(e *ast.Expr) string {
	if d.general != nil {
		e = d.general.published(e, d.indicesOf(e))
	}
	return e.String()
}

func (d *Deriver) indicesOf(e *ast.Expr) []ast.Index {
	for e.Op() != op.Ref {
		e = e.Args()[0]
	}
	if !symbolic(e) {
		return nil
	}
	return e.Decl().Indices
}

// requireOfArgument adds a condition on the argument of a distribution.
func (d *Deriver) requireOfArgument(c Check, of *ast.Expr) {
	if d.guard != nil && c.Kind == Holds {
		c.Expr = d.pool.Make(op.Or, 0, d.pool.Make(op.Not, 0, d.guard), c.Expr)
	} else if d.guard != nil {
		c.Expr = d.pool.Make(op.If, 0, d.guard, c.Expr, d.distribution(d.zero))
	}
	if c.Expr.Op() == op.True || len(c.Expr.Free()) > 0 || d.found.seen[d.pool.Make(op.List, int(c.Kind), c.Expr)] {
		return
	}
	if d.decl != nil && d.decl.Kind == op.RandomParam && !d.pinned {
		return // a default counts only where it is in use
	}
	c.Pos = d.placeOf(of)
	d.add(&d.found.arguments, c)
}

// nameOr returns the name of a param, or else the description.
func nameOr(e *ast.Expr, description string) string {
	if e.Op() == op.Ref {
		return e.String()
	}
	return description
}

func (d *Deriver) requireValid(literal *ast.Expr) {
	if value := literal.Args()[0]; isFamily(literal, family.Det) && value.Op() == op.Ref { // as in `run c`, which names no Det
		d.requireAtLeastZero(value, "a constant time must be 0 or more", value.String(), literal)
	}
	if args := literal.Args(); len(args) > 1 || args[0] != d.zero || literal.N() != 0 {
		d.requireOfArgument(Check{Kind: Valid, Expr: literal}, literal)
	}
}

func (d *Deriver) requireAtLeastZero(e *ast.Expr, message, name string, of *ast.Expr) {
	d.requireOfArgument(Check{
		Expr: d.pool.Make(op.LessEq, 0, d.zero, e), Message: message, Details: []ast.Query{{Text: name, Expr: e}},
	}, of)
}

func (d *Deriver) requireMixture(mix *ast.Expr) {
	weights := mix.Args()[1]
	d.sumOver(mix.Args()[0], weights, func(_, weight *ast.Expr) *ast.Expr {
		if d.decl == nil || !d.lowered(d.decl) {
			d.requireAtLeastZero(weight, "Mix has a negative probability or weight", "it", mix)
		}
		return weight
	})
	sum := d.sumOf(weights)
	c := Check{Details: []ast.Query{{Text: "their sum", Expr: sum}}}
	if mix.N() == 1 {
		c.Expr, c.Message = d.pool.Make(op.Less, 0, d.zero, sum), "the weights of a mixture are all 0"
	} else {
		distance := d.pool.Make(op.Abs, 0, d.pool.Sub(sum, d.one))
		c.Expr = d.pool.Make(op.LessEq, 0, distance, d.pool.Num(big.NewRat(1, 1e9)))
		c.Message = "the probabilities of Mix must sum to 1, unless they are given as weights: w"
	}
	d.requireOfArgument(c, mix)
}

// requireInDomain keeps a formula from being read where the transform may
// diverge: there it would go on to give a number. A param's own transform knows
// where it diverges, and so does a family's at a number.
func (d *Deriver) requireInDomain(x, point *ast.Expr) {
	isParam := x.Op() == op.Ref && x.Decl().Kind == op.RandomParam
	if !isParam && (x.Op() != op.Family || point.Op() != op.Num) && (d.decl == nil || !d.lowered(d.decl)) {
		d.requireAtLeastZero(point, "the transform of "+x.String()+" needs an argument of at least 0", "the argument", x)
	}
}

func (d *Deriver) requireInDisc(count, z *ast.Expr) {
	d.requireOfArgument(Check{
		Expr:    d.pool.Make(op.LessEq, 0, d.pool.Make(op.Abs, 0, z), d.one),
		Message: "the generating function of " + count.String() + " needs an argument from -1 to 1",
		Details: []ast.Query{{Text: "the argument", Expr: z}},
	}, count)
}
