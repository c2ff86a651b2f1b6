package eval

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/deriv"
	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/op"
	"github.com/lst-compiler/lstc/internal/rt/dist"
)

type checkKey struct {
	kind deriv.CheckKind
	expr *ast.Expr
}

// massTolerance lets probabilities be written with nine digits.
const massTolerance = 1e-9

// Check reports the first thing that is wrong with the present values: the
// arguments of distributions, then each require and stability condition, then
// that each dist tends to 1, then that no moment is negative, then the ranks of a
// soap queue. If the only obstacle is a param with no value, the error wraps ErrUnset.
func (ev *Evaluator) Check() error {
	if err := ev.checkConditions(); err != nil || !ev.hasRanks() {
		return err
	}
	return attempt(func() { ev.solved() })
}

// checkConditions leaves the ranks to the queries that need them.
func (ev *Evaluator) checkConditions() error {
	checks, err := ev.deriver.Checks()
	if err != nil {
		return err
	}
	var unset error
	apply := func(check func()) bool {
		if err = attempt(check); errors.Is(err, ErrUnset) {
			unset, err = cmp.Or(unset, err), nil
		}
		return err == nil
	}
	if len(checks) == 0 || checks[0].Expr.Op() != op.False {
		if !ev.paramsValid && !apply(ev.checkParams) {
			return err
		}
	}
	for i, c := range checks {
		if ev.passed[checkKey{c.Kind, c.Expr}] {
			continue
		}
		if !apply(func() { ev.apply(c) }) {
			return cmp.Or(ev.instabilityBehind(c, err, checks[i+1:]), located(err, c.Pos))
		}
		if c.Kind == deriv.TendsToOne && !ev.passed[checkKey{c.Kind, c.Expr}] {
			ev.note(fmt.Sprintf("the dist or count on line %d is one only if %s is 1", c.Pos.Line(), shown(c.Expr)))
		}
	}
	return unset
}

// instabilityBehind looks for the unstable recursion that left a load without a value.
func (ev *Evaluator) instabilityBehind(failed deriv.Check, err error, later []deriv.Check) error {
	for _, c := range later {
		if c.Kind == deriv.Stable && failed.Unstable && !errors.Is(err, ErrUnstable) {
			if behind := attempt(func() { ev.apply(c) }); errors.Is(behind, ErrUnstable) {
				return behind
			}
		}
	}
	return nil
}

func (ev *Evaluator) note(text string) {
	if !slices.Contains(ev.notes, text) {
		ev.notes = append(ev.notes, text)
	}
}

func attempt(f func()) (err error) {
	defer catch(&err)
	f()
	return nil
}

func (ev *Evaluator) checkParams() {
	if ev.params == nil {
		params := []*ast.Expr{}
		for _, decl := range ev.model.Decls {
			if decl.Kind != op.RandomParam && decl.Kind != op.Param || decl.Body == nil {
				continue
			}
			members, err := ev.deriver.Members(decl.Indices)
			must(members, located(err, decl.Pos))
			for _, member := range members {
				indices := make([]*ast.Expr, len(member))
				for i, index := range member {
					indices[i] = ev.pool.Int(index)
				}
				ref := ev.pool.Ref(decl, indices...)
				if ev.defaults[ref] = must(ev.deriver.Default(ref)); ev.defaults[ref] != nil && decl.Kind == op.RandomParam {
					params = append(params, ref)
				}
			}
		}
		ev.params = params
	}
	for _, ref := range ev.params {
		if err := attempt(func() { ev.distribution(ref) }); err != nil && !errors.Is(err, ErrUnset) {
			ev.fail(err)
		}
	}
	ev.paramsValid = true
}

func (ev *Evaluator) apply(c deriv.Check) {
	holds := true
	switch c.Kind {
	case deriv.Valid:
		must(0, dist.Validate(ev.distribution(c.Expr)))
	case deriv.TendsToOne:
		limit := ev.evaluate(c.Expr, true)
		holds = math.Abs(limit.Value-1) <= massTolerance+limit.Bound
	case deriv.NotNegative:
		holds = ev.notNegative(c.Expr)
	default:
		outcome := ev.settle(c.Expr, true)
		holds = !(outcome.state == indeterminate && c.Unstable) && ev.finish(c.Expr, outcome).Value == 1
	}
	if holds {
		ev.passed[checkKey{c.Kind, c.Expr}] = true
		return
	}
	err := diag.Errorf(c.Pos, "%s%s", c.Message, ev.details(c)).Wrapping(ErrInvalid)
	switch {
	case c.Unstable:
		err.Wrapping(ErrUnstable).WithHint("Lower the arrival rates or the sizes.")
	case c.Kind == deriv.TendsToOne && ev.looksLikeCount(c):
		err.WithHint("If it is a generating function, declare it with count.")
	case c.Kind == deriv.TendsToOne:
		err.WithHint("Look for a missing factor or term, or for weights that do not sum to 1.")
	case c.Kind == deriv.NotNegative:
		err.WithHint("Look for a wrong sign, or add a require for the condition under which the formula holds.")
	}
	ev.fail(err)
}

// looksLikeCount reports whether a check is of a dist whose variable is z.
func (ev *Evaluator) looksLikeCount(c deriv.Check) bool {
	return slices.ContainsFunc(ev.model.Decls, func(d *ast.Decl) bool {
		return d.Pos == c.Pos && d.Kind == op.Dist && len(d.Args) == 1 && d.Args[0].Text() == "z"
	})
}

// notNegative leaves a moment that has no value to the query that needs it.
func (ev *Evaluator) notNegative(moment *ast.Expr) bool {
	o := ev.settle(moment, true)
	return o.state != finite || o.Value >= -o.Bound
}

func (ev *Evaluator) details(c deriv.Check) string {
	var parts []string
	for _, detail := range c.Details {
		outcome := ev.settle(detail.Expr, true)
		switch o := detail.Expr.Op(); {
		case outcome.state == undefined || outcome.state == indeterminate:
		case o != op.True && o != op.False && (o < op.Less || o > op.Or):
			parts = append(parts, detail.Text+" is "+digits(outcome.Value))
		case outcome.Value == 1:
			parts = append(parts, detail.Text)
		}
	}
	if len(parts) == 0 {
		return ""
	}
	return ": " + strings.Join(parts, "; ")
}

// digits shows six digits, or more where those would round to 1.
func digits(x float64) string {
	if math.IsInf(x, 0) {
		return strings.TrimPrefix(strings.ToLower(strconv.FormatFloat(x, 'g', -1, 64)), "+")
	}
	text := strconv.FormatFloat(x, 'g', 6, 64)
	if text == "1" {
		return strconv.FormatFloat(x, 'g', 12, 64)
	}
	return text
}
