package parse

import (
	"slices"
	"strings"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/limit"
	"github.com/lst-compiler/lstc/internal/op"
)

var jobKeywords = [...]string{"run", "try", "yield", "restart", "replay"}

func (c *checker) priority(q *ast.Queue, l *line) {
	k := q.Index.Var.Text()
	c.bind(k, numberType)
	c.guarded = true
	c.checkSize("the queue", []ast.Index{q.Index}, limit.Classes, q.Pos)
	c.later(func() {
		if c.length(q.Index.Low, q.Index.High) == 0 {
			c.refuse(q.Pos, "Its range must hold at least one value, as 1..1 does.", "the queue has no classes")
		}
	})
	p := c.properties(l, "a priority queue", append([]string{"arrivals", "resist"}, jobKeywords[:]...)...)
	q.Classes[0].Arrivals = c.arrivals(p, "lambda["+k+"]")
	if s := c.only(p.steps, "resist"); s != nil {
		c.resist(q, c.tree(s.Value))
	}
	q.Program = c.program(p.steps)
	if p.complete && !slices.ContainsFunc(q.Program, func(st ast.Statement) bool { return st.Work != nil }) {
		c.refuse(q.Pos, "Add a line such as: run S["+k+"]", "the job program runs nothing")
	}
}

func (c *checker) resist(q *ast.Queue, n *node) {
	q.Resist = c.whole(n, "a resistance")
	c.later(func() {
		values := map[*ast.Expr]*ast.Expr{}
		c.members([]ast.Index{q.Index}, values, func() bool {
			r, class := c.constant(c.Substitute(q.Resist, values)), values[q.Index.Var]
			if r == nil || r.Cmp(c.constant(q.Index.Low)) >= 0 && r.Cmp(class.Rat()) <= 0 {
				return true
			}
			c.fail(n.pos, "a resistance must be from 1 to the job's own class, but that of class %s is %s", class, brief(c.Num(r))).
				WithHint("Write resist 1 for a job that nothing preempts, or resist %s for one that any better class does.", q.Index.Var)
			return false
		})
	})
}

func (c *checker) program(steps []step) []ast.Statement {
	var program []ast.Statement
	for _, s := range steps {
		st := ast.Statement{Pos: s.pos()}
		switch s.keyword() {
		case "run":
			st.Action, st.Work = op.Run, c.distribution(c.tree(s.Value))
			if s.hasBlock {
				c.handler(&st, s)
			}
		case "try":
			st.Action, st.Work = op.Try, c.distribution(c.tree(s.Value))
		case "yield":
			st.Action = op.Yield
		case "restart", "replay":
			c.refuse(s.pos(), "Write it after the yield: run V when preempted { yield; "+s.keyword()+" }",
				"%s can stand only last in a handler", s.keyword())
			continue
		default:
			continue
		}
		program = append(program, st)
	}
	return program
}

func (c *checker) handler(st *ast.Statement, s step) {
	defer c.enter()()
	if s.By.Value != "" {
		st.By = c.bindPreempting(s.By)
	}
	steps, complete := c.steps(s.block, "a handler", jobKeywords[:]...)
	if last := len(steps) - 1; last >= 0 {
		switch steps[last].keyword() {
		case "restart":
			st.Progress, steps = op.Restart, steps[:last]
		case "replay":
			st.Progress, steps = op.Replay, steps[:last]
		}
	}
	st.Handler = c.program(steps)
	yields := func(inner ast.Statement) bool { return inner.Action == op.Yield || inner.Handler != nil }
	if complete && !slices.ContainsFunc(st.Handler, yields) {
		c.refuse(c.at(s.Preempted), "Add yield where the better job should run, as in { run C[k]; yield; run D[k] }",
			"this handler never yields, so the job that preempts would never run")
		st.Handler = append(st.Handler, ast.Statement{Action: op.Yield}) // spares an enclosing handler the same message
	}
}

// bindPreempting binds the i of `by i`. Lowering needs a variable that is
// distinct from those around it and from the arguments s, x and z of its transforms.
func (c *checker) bindPreempting(name token) *ast.Expr {
	if c.Var(name.Value) == c.model.Queue.Index.Var {
		c.refuse(c.at(name), "Choose another name, as in: when preempted by i", "%s already names the job's own class", name.Value)
	}
	var taken []*ast.Expr
	for _, l := range c.locals {
		taken = append(taken, l.expr)
	}
	v := c.Var(name.Value)
	if slices.Contains(taken, v) || slices.Contains([]string{"s", "x", "z"}, strings.TrimRight(name.Value, "0123456789")) {
		v = c.fresh("i", taken...)
	}
	return c.bindAs(name.Value, v, numberType)
}
