package parse

import (
	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/limit"
)

// A nesting adds tokens to a line, matches its brackets, and applies the limits
// on depth and length before the grammar, which recurses, sees them.
type nesting struct {
	*reporter
	line   *line
	levels []level // the line itself, then each open bracket

	pastLimit bool
}

type level struct {
	opening token
	outside int // the depth of the bracket itself
	logic   int // ifs, ands and ors in the current item
	run     int // signs, powers and suffixes in the current factor
	terms   int
}

func (v *level) depth() int { return v.outside + v.logic + v.run }

func isOpening(t token) bool { return t.Value == "(" || t.Value == "[" }

func isClosing(t token) bool { return t.Value == ")" || t.Value == "]" }

func endsValue(t token) bool {
	return t.Type == nameToken || t.Type == numberToken || t.Type == stringToken || isClosing(t)
}

func closingOf(opening token) string {
	if opening.Value == "(" {
		return ")"
	}
	return "]"
}

func (n *nesting) inBrackets() bool { return len(n.levels) > 1 }

func (n *nesting) add(t token) {
	l, top := n.line, &n.levels[len(n.levels)-1]
	var last token
	if len(l.tokens) > 0 {
		last = l.tokens[len(l.tokens)-1]
	}
	if n.pastLimit {
		l.tokens[len(l.tokens)-1] = t // only the end of the line still matters
		return
	}
	switch {
	case t.Type == badToken:
		l.broken = true
	case isOpening(t):
		if isClosing(last) {
			top.run++
		}
		n.levels = append(n.levels, level{opening: t, outside: top.depth() + 1})
	case isClosing(t):
		n.match(t)
		if last.Value == "," {
			l.tokens = l.tokens[:len(l.tokens)-1]
		}
	case t.Value == ",":
		top.logic, top.run, top.terms = 0, 0, top.terms+1
	case t.Value == "if", t.Value == "not", t.Value == "and", t.Value == "or", t.Value == "for":
		top.logic++
	case t.Value == "^", t.Type == primesToken, t.Type == infixToken && !endsValue(last):
		top.run++
	case t.Type == infixToken:
		top.run, top.terms = 0, top.terms+1
	}
	l.tokens = append(l.tokens, t)
	n.checkLimits(t)
}

func (n *nesting) checkLimits(t token) {
	l, top := n.line, n.levels[len(n.levels)-1]
	n.pastLimit = top.depth() > limit.Nesting || top.terms >= limit.Terms
	switch {
	case l.broken:
	case top.depth() > limit.Nesting:
		l.broken = true
		n.tooDeep(l.at(t))
	case top.terms >= limit.Terms:
		l.broken = true
		n.fail(l.at(t), "this has more terms than the limit of %d", limit.Terms).
			WithHint("Keep samples in a file that Empirical reads.")
	}
}

func (r *reporter) tooDeep(pos diag.Pos) {
	r.fail(pos, "the nesting here is deeper than the limit of %d", limit.Nesting).WithHint("Give its parts names of their own.")
}

func (n *nesting) match(closing token) {
	l, opening := n.line, n.levels[len(n.levels)-1].opening
	switch {
	case l.broken:
	case !n.inBrackets():
		l.broken = true
		n.fail(l.at(closing), "this %s closes nothing", closing.Value).WithHint("Remove it, or add the bracket that it should close.")
	case closing.Value != closingOf(opening):
		l.broken = true
		n.fail(l.at(closing), "this %s does not match the %s before it", closing.Value, opening.Value).
			WithHint("Close the %s with %s first.", opening.Value, closingOf(opening))
	}
	if n.inBrackets() {
		n.levels = n.levels[:len(n.levels)-1]
	}
}

func (n *nesting) close() {
	if l := n.line; n.inBrackets() && !l.broken {
		opening := n.levels[len(n.levels)-1].opening
		l.broken = true
		n.fail(l.at(opening), "this %s is never closed", opening.Value).WithHint("Add the missing %s.", closingOf(opening))
	}
}
