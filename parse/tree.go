package parse

import (
	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/precedence"
)

type nodeKind uint8

// The kinds of node, with what text and args hold.
const (
	badNode    nodeKind = iota // already reported
	nameNode                   // the name
	numberNode                 // its digits
	stringNode                 // its content
	prefixNode                 // the operator; (operand)
	infixNode                  // (operands...), with operators of one level between them
	ifNode                     // (condition, then, else)
	givenNode                  // (value, size), with the bar as its operator
	groupNode                  // (items...) in round brackets
	listNode                   // (items...) in square brackets
	callNode                   // any primes; (arguments...) of a target
	indexNode                  // (indices...) of a target
)

// A node is an expression as written, with its operators grouped.
type node struct {
	kind      nodeKind
	pos       diag.Pos // where it starts
	text      string
	args      []*node
	operators []operator
	target    *node
	binders   []binding

	// Of an item in brackets: the < of lambda[<k], and the mean of Exp(mean: 2).
	relation, label operator
}

type operator struct {
	text string
	pos  diag.Pos
}

// A binding is `name in low..high`, or `name ~ drawn`.
type binding struct {
	name             string
	pos              diag.Pos
	low, high, drawn *node
}

func (n *node) isName(name string) bool { return n.kind == nameNode && n.text == name }

func (n *node) level() precedence.Level {
	if n.kind != infixNode {
		return precedence.Atom
	}
	return precedence.Infix(n.operators[0].text)
}

// bare returns n without brackets around it.
func (n *node) bare() *node {
	for n.kind == groupNode && len(n.args) == 1 && n.binders == nil && n.args[0].relation.text == "" && n.args[0].label.text == "" {
		n = n.args[0]
	}
	return n
}

func (c *checker) at(t token) diag.Pos { return diag.Pos{Source: c.source, Offset: t.Pos.Offset} }

func (c *checker) operator(t token) operator { return operator{t.Value, c.at(t)} }

func (c *checker) tree(f *formula) *node {
	n := c.chain(f.Value)
	if f.Size == nil {
		return n
	}
	return &node{kind: givenNode, pos: n.pos, args: []*node{n, c.chain(f.Size)}, operators: []operator{c.operator(f.Bar)}}
}

func (c *checker) chain(ch *chain) *node {
	g := grouper{c, ch.Rest}
	return g.climb(ch.First, precedence.Or)
}

// A grouper uses up the links of a chain.
type grouper struct {
	*checker
	rest []*link
}

// climb groups an operand with the links after it that bind at least that tightly.
func (g *grouper) climb(first *operand, loosest precedence.Level) *node {
	var left *node
	if prefix := first.Prefix; prefix.Value != "" {
		inner := g.climb(first.Operand, max(loosest, precedence.Prefix(prefix.Value)))
		left = &node{kind: prefixNode, pos: g.at(prefix), text: prefix.Value, args: []*node{inner}}
	} else {
		left = g.operand(first)
	}
	for len(g.rest) > 0 {
		next := g.rest[0]
		level := precedence.Infix(next.Operator.Value)
		if level < loosest {
			break
		}
		g.rest = g.rest[1:]
		right := g.climb(next.Operand, min(level+1, precedence.Power)) // powers group from the right
		if left.level() != level {
			left = &node{kind: infixNode, pos: left.pos, args: []*node{left}}
		}
		left.args, left.operators = append(left.args, right), append(left.operators, g.operator(next.Operator))
	}
	return left
}

func (c *checker) operand(o *operand) *node {
	n := &node{pos: c.at(o.Leaf), text: o.Leaf.Value}
	switch {
	case o.Branches != nil:
		n.kind, n.pos = ifNode, c.at(o.If)
		for _, branch := range o.Branches {
			n.args = append(n.args, c.chain(branch))
		}
	case o.Brackets != nil:
		n = c.brackets(o.Brackets, nil)
	case o.Leaf.Type == nameToken:
		n.kind = nameNode
	case o.Leaf.Type == numberToken:
		n.kind = numberNode
	default:
		n.kind, n.text = stringNode, o.Leaf.Value[1:]
	}
	for _, suffix := range o.Suffixes {
		n = c.brackets(suffix, n)
	}
	return n
}

// brackets returns a group or a list or, after a target, a call or an index.
func (c *checker) brackets(b *brackets, target *node) *node {
	n := &node{pos: c.at(b.Opening), target: target}
	if b.Opening.Type == primesToken {
		n.text = b.Opening.Value
	}
	switch square := b.Opening.Value == "["; {
	case target == nil && n.text != "":
		c.fail(n.pos, "this prime follows no function").WithHint("Primes stand before an argument, as in S'(0). Text takes double quotes.")
	case target == nil && square:
		n.kind = listNode
	case target == nil:
		n.kind = groupNode
	case square:
		n.kind, n.pos = indexNode, target.pos
	default:
		n.kind, n.pos = callNode, target.pos
	}
	for _, it := range b.Items {
		n.args = append(n.args, c.item(it))
	}
	for _, each := range b.Binders {
		bound := binding{name: each.Name.Value, pos: c.at(each.Name)}
		if each.Drawn != nil {
			bound.drawn = c.tree(each.Drawn)
		} else {
			bound.low, bound.high = c.chain(each.Low), c.chain(each.High)
		}
		n.binders = append(n.binders, bound)
	}
	return n
}

func (c *checker) item(it *item) *node {
	n := c.tree(it.Value)
	if label := n; it.Labelled != nil {
		if label.kind != nameNode {
			c.fail(label.pos, "only the name of an argument can stand before a colon").WithHint("For example: Exp(mean: 2). A range reads 1..n.")
			return &node{pos: n.pos}
		}
		n = c.tree(it.Labelled)
		n.label = operator{label.text, label.pos}
	}
	n.relation = c.operator(it.Relation)
	return n
}

func (c *checker) interval(r *interval) binding {
	return binding{name: r.Name.Value, pos: c.at(r.Name), low: c.chain(r.Low), high: c.chain(r.High)}
}
