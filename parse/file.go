package parse

import (
	"slices"
	"strings"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/limit"
	"github.com/lst-compiler/lstc/internal/op"
)

// A parsedLine is a line that the grammar accepted.
type parsedLine struct {
	*line
	*declaration
}

// file checks the model's source, then gives its names the values in sets.
func (c *checker) file(sets []string) {
	var lines []*line
	if lines, c.model.Comment = split(&c.reporter, c.source); c.stopped() {
		return
	}
	parsed := c.parseDeclarations(lines)
	queue := c.findQueue(parsed)
	for _, p := range parsed {
		if p.Definition != nil {
			c.declare(p, queue != nil)
		}
	}
	written := slices.Clone(c.model.Decls)
	if queue != nil {
		c.declareQueue(*queue)
	}
	for _, d := range written {
		c.define(d)
	}
	if c.model.Queue != nil {
		c.defineQueue(*queue)
	}
	c.directives(parsed)
	for _, set := range sets {
		c.set(set)
	}
	c.checkCycles()
}

func (c *checker) parseDeclarations(lines []*line) []parsedLine {
	var parsed []parsedLine
	for _, l := range lines {
		if c.stopped() {
			return nil
		}
		if !l.broken && !slices.Contains(declarationKeywords[:], l.keyword()) {
			l.broken = true
			c.notDeclaration(l)
		}
		d := parseLine[declaration](&c.reporter, l, formOf(l.keyword()))
		if d == nil {
			c.spoil(l)
			continue
		}
		if l.hasBlock && l.keyword() != "queue" {
			c.fail(l.pos(), "a %s takes no block in braces", l.keyword()).WithHint("Group with round brackets, and write a list in square ones.")
		}
		parsed = append(parsed, parsedLine{l, d})
	}
	return parsed
}

func (c *checker) notDeclaration(l *line) {
	first := l.tokens[0]
	hint := choiceHint(first.Value, declarationKeywords[:])
	switch {
	case len(l.tokens) > 1 && first.Type == nameToken && (l.tokens[1].Value == "=" || l.tokens[1].Value == "~"):
		hint = "Put param before an input, let before a derived number, or dist before a distribution."
	case isKeyword(first.Value):
		hint = "It belongs inside the braces of a queue."
	}
	c.fail(l.pos(), "a declaration cannot start with %s", describeToken(first)).WithHint("%s", hint)
}

// spoil keeps the uses of what a broken line may declare from being reported too.
func (c *checker) spoil(l *line) {
	if l.keyword() == "queue" || l.hasBlock {
		c.spoilQueue()
		return
	}
	switch l.keyword() {
	case "require", "output", "symbol", "model":
		return
	}
	for i, t := range l.tokens {
		if t.Type == nameToken && (i < 2 && !isKeyword(t.Value) || i > 0 && slices.Contains(declarationKeywords[:], l.tokens[i-1].Value)) {
			c.spoiled[t.Value] = true
		}
	}
}

// directives checks the lines that declare no name.
func (c *checker) directives(parsed []parsedLine) {
	named := false
	for _, p := range parsed {
		switch p.keyword() {
		case "model":
			if named {
				c.fail(p.pos(), "the model is named twice").WithHint("Remove one of the two lines.")
			}
			if name := strings.TrimPrefix(p.Model.Value, `"`); name != "" {
				c.model.Name = name
			}
			if named = true; c.model.Comment == "" {
				c.model.Comment = p.comment
			}
		case "require":
			c.require(p)
		case "symbol":
			c.symbol(p.Named, p.Symbol)
		case "output":
			for _, o := range p.Outputs {
				c.output(o)
			}
		}
	}
}

func (c *checker) require(p parsedLine) {
	defer c.enter()()
	r := ast.Require{Pos: p.pos(), Message: strings.TrimPrefix(p.Require.Message.Value, `"`)}
	r.Indices = c.bindIndices(slices.Concat(p.Require.Indices, p.Require.More))
	c.checkSize("this condition", r.Indices, limit.Members, r.Pos)
	r.Condition = c.condition(c.tree(p.Require.Condition))
	if r.Message == "" {
		r.Message = "the condition " + diag.Clip(r.Condition.String(), 200) + " does not hold"
	}
	if o := r.Condition.Op(); o == op.Less || o == op.LessEq || o == op.Equal {
		for _, side := range r.Condition.Args() {
			if side.Op() != op.Num {
				r.Details = append(r.Details, ast.Query{Text: brief(side), Expr: side})
			}
		}
	}
	c.model.Requires = append(c.model.Requires, r)
}

func (c *checker) output(o *output) {
	text := strings.TrimSpace(c.source.Text[o.Pos.Offset:o.EndPos.Offset])
	query := c.query(c.tree(o.Value), text, (*checker).result)
	if strings.Contains(text, "\n") {
		query.Text = query.Expr.String()
	}
	c.model.Outputs = append(c.model.Outputs, query)
}
