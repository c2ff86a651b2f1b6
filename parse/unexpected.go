package parse

import (
	"slices"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/lst-compiler/lstc/internal/diag"
)

// formOf says how a line that starts with a keyword reads.
func formOf(keyword string) string {
	switch keyword {
	case "model":
		return "A model is named like this: model my_queue"
	case "const":
		return "A const reads: const n = 3"
	case "param":
		return "A param reads: param lambda = 0.8, or param S ~ Exp(1), or param mu[k in 1..n] = 1 / k"
	case "let":
		return "A let reads: let rho = lambda * E[S], or let f(x) = x^2, or let r[k in 1..n] = 1 / k"
	case "dist":
		return "A dist reads: dist T(s) = W(s) * S(s), or dist T ~ W + S"
	case "count":
		return "A count reads: count N(z) = T(lambda * (1 - z))"
	case "require":
		return `A condition reads: require rho < 1, "the queue is unstable"`
	case "output":
		return "Outputs read: output T, rho"
	case "symbol":
		return `A symbol reads: symbol xH = "x_H"`
	case "queue":
		return "A queue starts with one of: queue priority k in 1..n {, queue soap {, queue shared {"
	case "run":
		return "Write run S[k], or run S[k] when preempted { yield }"
	case "yield", "restart", "replay":
		return keyword + " stands alone. End it with a new line or ;"
	case "class":
		return "A class reads: class human { arrivals a; size S; rank age }"
	case "speed":
		return "A speed reads: speed(j) = 30 / (29 + j)"
	}
	return "Write " + keyword + ", then its value, with no sign between. End it with a new line or ;"
}

func isReserved(t token) bool {
	return t.Type != nameToken && slices.Contains([]string{"if", "then", "else", "and", "or", "not", "for", "in"}, t.Value)
}

func describeToken(t token) string {
	switch t.Type {
	case lexer.EOF:
		return "the end of the line"
	case stringToken:
		return "text in quotes"
	}
	return "`" + diag.Clip(t.Value, 40) + "`"
}

// unexpected reports the token at which the grammar stopped. Participle's own
// message would name Go types.
func (r *reporter) unexpected(l *line, at int, form string) {
	tokens := slices.Concat([]token{{}}, l.tokens, []token{lexer.EOFToken(lexer.Position{Offset: l.end}), {}})
	before, found, after := tokens[at], tokens[at+1], tokens[at+2]
	e := r.fail(l.at(found), "%s is not expected here", describeToken(found)).WithHint("%s", form)
	if found.EOF() {
		e.Msg = "the line ends too soon"
	}
	afterKeyword := at == 1 && before.Type == nameToken && l.source.Name != querySource
	switch construct := unfinished(l.tokens[:at]); {
	case found.Type == primesToken || before.Type == primesToken:
		e.WithHint("Primes stand before an argument, as in S'(0). Text takes double quotes.")
	case before.Value == "," && found.Type == numberToken && at > 1, found.Value == "," && before.Type == numberToken && after.Type == numberToken:
		e.WithHint("Write a decimal with a point, as in 0.5, and a list in brackets, as in [1, 2].")
	case afterKeyword && isReserved(found) && after.Value == "=":
		e.Msg, e.Hint = describeToken(found)+" is a reserved word", "Choose another name."
	case afterKeyword:
	case before.Type == infixToken:
		e.Msg = "a value must follow " + describeToken(before) + ", but here is " + describeToken(found)
		e.WithHint("Add the value, or remove the operator.")
	case construct == "|":
		e.WithHint("Only the size can be given, as in E[T | size = 2]. For an absolute value write abs(x).")
	case found.Value == "=" && (construct == "if" || construct == "[" || l.keyword() == "require" || l.source.Name == querySource):
		e.WithHint("Write == to compare.")
	case endsValue(before) && found.Type == nameToken && isKeyword(found.Value):
		e.WithHint("Start a new line before it, or put a ; there.")
	case construct == "for":
		e.WithHint("A range reads: for i in 1..n. A draw reads: for x ~ S.")
	case endsValue(before) && (found.Type == nameToken || found.Type == numberToken) && at > 2 && l.keyword() != "run" && l.keyword() != "queue":
		e.Msg = "an operator is missing before " + describeToken(found)
		e.WithHint("Write * for a product, as in 2 * x, and a comma between items.")
	case construct == "if" || found.Value == "then" || found.Value == "else":
		e.WithHint("A choice reads: if condition then a else b")
	case found.Value == "for":
		e.WithHint("A for stands in brackets, as in sum(x[i] for i in 1..n).")
	}
}

func isKeyword(name string) bool {
	return slices.Contains(declarationKeywords[:], name) || slices.Contains(statementKeywords[:], name)
}

// unfinished returns what opened the construct that the tokens end in: a
// bracket, "if", "for" or "|". It is "" outside all of them.
func unfinished(tokens []token) string {
	depth, elses := 0, 0
	for i, t := range slices.Backward(tokens) {
		switch {
		case isClosing(t):
			depth++
		case isOpening(t) && depth > 0:
			depth--
		case depth > 0:
		case t.Value == "else":
			elses++
		case t.Value == "if" && elses > 0:
			elses--
		case isOpening(t), t.Value == "if", t.Value == "for", t.Value == "|" && len(tokens)-i <= 2:
			return t.Value
		}
	}
	return ""
}
