package parse

import (
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/lower"
	"github.com/lst-compiler/lstc/internal/op"
)

var disciplines = [...]string{op.Priority: "priority", op.SOAP: "soap", op.Shared: "shared"}

func (c *checker) isSOAP() bool { return c.model.Queue != nil && c.model.Queue.Discipline == op.SOAP }

// ownedByQueue reports whether the queue, and not the model, defines d.
func (c *checker) ownedByQueue(d *ast.Decl) bool {
	return c.model.Queue != nil && d.Pos == c.model.Queue.Pos
}

func (c *checker) classNames() []string {
	if q := c.model.Queue; q != nil && q.T != nil && q.T.Indices != nil {
		return q.T.Indices[0].Names
	}
	return nil
}

func (c *checker) spoilQueue() {
	for _, name := range []string{"T", "W", "rho", "R", "N", "J", "B"} {
		c.spoiled[name] = true
	}
}

func (c *checker) findQueue(parsed []parsedLine) *parsedLine {
	var first *parsedLine
	for i, p := range parsed {
		switch {
		case p.keyword() != "queue":
		case first == nil:
			first = &parsed[i]
		default:
			c.fail(p.pos(), "a model can hold only one queue").
				WithHint("The first is on line %d. Put the second in a file of its own, and compare them with lstc sweep --versus.", first.pos().Line())
		}
	}
	return first
}

// declareQueue adds the names that the queue defines.
func (c *checker) declareQueue(p parsedLine) {
	q := &ast.Queue{Pos: p.pos(), Classes: []ast.Class{{Pos: p.pos()}}}
	discipline := slices.Index(disciplines[:], p.Discipline.Value)
	before := len(c.mistakes)
	switch q.Discipline = op.Discipline(discipline); {
	case discipline < 0:
		c.refuse(c.at(p.Discipline), choiceHint(p.Discipline.Value, disciplines[:]), "there is no queue %s", p.Discipline.Value)
	case q.Discipline == op.Priority && p.Classes == nil:
		c.refuse(p.pos(), "Write: queue priority k in 1..n {", "a priority queue needs its range of classes")
	case q.Discipline != op.Priority && p.Classes != nil:
		c.refuse(c.at(p.Classes.Name), "Write: queue "+p.Discipline.Value+" {", "only a priority queue has a range of classes")
	case !p.hasBlock:
		c.refuse(p.pos(), "Say in braces what happens, as in { arrivals lambda; ... }", "the queue has no block")
	}
	if len(c.mistakes) > before {
		c.spoilQueue()
		return
	}
	switch q.Discipline {
	case op.Priority:
		leave := c.enter()
		q.Index = c.bindIndex(c.interval(p.Classes))
		leave()
	case op.SOAP:
		c.declareClasses(q, p.block)
	}
	c.model.Queue = q
	written := len(c.model.Decls)
	lower.Declare(c.model)
	c.publish(c.model.Decls[written:])
}

// A step is a statement that the grammar accepted.
type step struct {
	*line
	*statement
}

// steps parses a block, which may hold only some statements. It also reports
// whether it could read them all.
func (c *checker) steps(block []*line, place string, allowed ...string) (steps []step, complete bool) {
	for _, l := range block {
		if keyword := l.keyword(); !l.broken && !slices.Contains(allowed, keyword) {
			l.broken = true
			c.refuse(l.pos(), choiceHint(keyword, allowed), "%s cannot stand in %s", describeToken(l.tokens[0]), place)
		}
		s := parseLine[statement](&c.reporter, l, formOf(l.keyword()))
		preempted := s != nil && s.Preempted.Value != ""
		switch {
		case s == nil:
		case preempted && l.keyword() != "run":
			c.refuse(c.at(s.Preempted), "Write run V when preempted { ... }. A try gives up by itself.", "only run can have a handler")
		case l.hasBlock != (preempted || l.keyword() == "class"):
			c.refuse(l.pos(), formOf(l.keyword()), "this statement %s", map[bool]string{true: "takes no block", false: "needs a block in braces"}[l.hasBlock])
		default:
			steps = append(steps, step{l, s})
		}
	}
	return steps, len(steps) == len(block)
}

// only returns the one step with a keyword, or nil.
func (c *checker) only(steps []step, keyword string) *step {
	var first *step
	for i, s := range steps {
		switch {
		case s.keyword() != keyword:
		case first == nil:
			first = &steps[i]
		default:
			c.refuse(s.pos(), "Remove one of the two.", "%s is given twice", keyword)
		}
	}
	return first
}

// A properties is the statements of a queue or a class, which begins at pos.
type properties struct {
	steps    []step
	complete bool
	pos      diag.Pos
}

func (c *checker) properties(l *line, place string, allowed ...string) properties {
	steps, complete := c.steps(l.block, place, allowed...)
	return properties{steps, complete, l.pos()}
}

// required returns the expression of a statement that must be there.
func (c *checker) required(p properties, keyword, example string) *node {
	if s := c.only(p.steps, keyword); s != nil {
		return c.tree(s.Value)
	}
	if p.complete {
		c.refuse(p.pos, "Add a line such as: "+keyword+" "+example, "this block gives no %s", keyword)
	}
	return &node{pos: p.pos}
}

func (c *checker) arrivals(p properties, example string) *ast.Expr {
	n := c.required(p, "arrivals", example)
	rate := c.number(n)
	if r := rate.Rat(); r != nil && r.Sign() < 0 {
		c.refuse(n.pos, "Give a rate of 0 or more.", "an arrival rate must not be negative")
	}
	return rate
}

func (c *checker) defineQueue(p parsedLine) {
	defer c.enter()()
	switch q := c.model.Queue; q.Discipline {
	case op.Priority:
		c.priority(q, p.line)
	case op.SOAP:
		c.soap(q, p.line)
	case op.Shared:
		c.shared(q, p.line)
	}
}

func (c *checker) shared(q *ast.Queue, l *line) {
	p := c.properties(l, "a shared queue", "arrivals", "size", "limit", "speed")
	q.Classes[0].Arrivals = c.arrivals(p, "lambda")
	q.Classes[0].Size = c.distribution(c.required(p, "size", "S"))
	level := c.required(p, "limit", "4")
	q.Limit = c.number(level)
	if r := q.Limit.Rat(); r != nil && (!r.IsInt() || r.Sign() <= 0) || q.Limit.Op() == op.Inf {
		c.refuse(level.pos, "Give the most jobs that may share the server.", "the limit must be a whole number, and at least 1")
	}
	c.markWhole(q.Limit)
	if s := c.only(p.steps, "speed"); s != nil {
		q.Sharing = c.bind(s.Sharing.Value, numberType)
		q.Speed = c.number(c.tree(s.Value))
	}
}

// declareClasses names the classes of a soap queue, if it has any.
func (c *checker) declareClasses(q *ast.Queue, block []*line) {
	var classes []ast.Class
	seen := map[string]bool{}
	for _, l := range block {
		if !l.hasBlock || len(l.tokens) < 2 || l.tokens[1].Type != nameToken {
			continue
		}
		name := l.tokens[1]
		switch {
		case name.Value == "all":
			c.refuse(c.at(name), "T[all] is the time of a job of any class. Choose another name.", "a class cannot be named all")
		case seen[name.Value]:
			c.refuse(c.at(name), "Rename one of the two.", "the class %s is declared twice", name.Value)
		}
		seen[name.Value] = true
		classes = append(classes, ast.Class{Name: name.Value, Pos: l.pos()})
	}
	if classes != nil {
		q.Classes = classes
	}
}

func (c *checker) soap(q *ast.Queue, l *line) {
	q.Age, q.Size = c.Var("age"), c.Var("size")
	if q.Classes[0].Name == "" {
		c.class(q, &q.Classes[0], c.properties(l, "a soap queue", "arrivals", "size", "rank", "class"))
		return
	}
	steps, _ := c.steps(l.block, "a queue with classes, outside them", "class")
	for _, s := range steps {
		i := slices.IndexFunc(q.Classes, func(class ast.Class) bool { return class.Pos == s.pos() })
		c.class(q, &q.Classes[i], c.properties(s.line, "a class", "arrivals", "size", "rank"))
	}
}

func (c *checker) class(q *ast.Queue, class *ast.Class, p properties) {
	defer c.enter()()
	class.Arrivals = c.arrivals(p, "lambda")
	class.Size = c.distribution(c.required(p, "size", "S"))
	rank := c.required(p, "rank", "size - age").bare()
	parts := []*node{rank}
	if rank.kind == groupNode && len(rank.args) > 1 {
		if parts = rank.args; !c.holdsOnly(rank, 0) {
			return
		}
	}
	if rank.kind == badNode {
		return
	}
	c.inRank = true
	c.bind("age", numberType)
	c.bind("size", numberType)
	for _, part := range parts {
		class.Rank = append(class.Rank, c.number(part))
	}
	if first := q.Classes[0]; first.Rank != nil && len(first.Rank) != len(parts) {
		c.fail(rank.pos, "this rank has %s, but that of %s has %d", counted(len(parts), "part", "parts"), first.Name, len(first.Rank)).
			WithHint("Ranks are compared part by part, so give all tuples the same length, as in (0, size - age).")
	}
}
