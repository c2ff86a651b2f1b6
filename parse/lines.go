package parse

import (
	"slices"
	"strings"

	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/limit"
)

// A line is one declaration or statement, however many rows of text it takes.
type line struct {
	source  *diag.Source
	tokens  []token // never empty
	end     int     // the offset after the last token
	comment string
	broken  bool // a mistake in it has been reported

	hasBlock bool
	block    []*line
}

func (l *line) at(t token) diag.Pos { return diag.Pos{Source: l.source, Offset: t.Pos.Offset} }

func (l *line) pos() diag.Pos { return l.at(l.tokens[0]) }

func (l *line) keyword() string { return l.tokens[0].Value }

// A splitter groups tokens into lines and blocks.
type splitter struct {
	*reporter
	source *diag.Source
	tokens []token
	above  []string // the comments right above the next line
}

// split returns the lines of a source, and the comment at its head.
func split(r *reporter, source *diag.Source) (lines []*line, head string) {
	s := splitter{reporter: r, source: source, tokens: scan(r, source)}
	for s.is(newlineToken) {
		s.take()
	}
	for s.is(commentToken) {
		s.commentRow()
	}
	head, s.above = joinComments(s.above), nil
	return s.block(0), head
}

func (s *splitter) is(kind tokenKind) bool { return len(s.tokens) > 0 && s.tokens[0].Type == kind }

func (s *splitter) isMark(mark string) bool { return s.is(markToken) && s.tokens[0].Value == mark }

func (s *splitter) take() token {
	t := s.tokens[0]
	s.tokens = s.tokens[1:]
	return t
}

func (s *splitter) at(t token) diag.Pos { return diag.Pos{Source: s.source, Offset: t.Pos.Offset} }

func (s *splitter) commentRow() {
	s.above = append(s.above, s.take().Value)
	if s.is(newlineToken) {
		s.take()
	}
}

func joinComments(comments []string) string {
	var rows []string
	for _, comment := range comments {
		if !strings.HasPrefix(comment, "#!") {
			rows = append(rows, strings.TrimSpace(strings.TrimLeft(comment, "#")))
		}
	}
	return strings.TrimSpace(strings.Join(rows, "\n"))
}

// block reads lines up to a closing brace, which it leaves.
func (s *splitter) block(depth int) []*line {
	var lines []*line
	for len(s.tokens) > 0 {
		switch {
		case s.is(commentToken):
			s.commentRow()
		case s.is(newlineToken), s.isMark(";"):
			s.take()
			s.above = nil
		case s.isMark("}") && depth > 0, depth > 0 && s.startsWith(declarationKeywords[:]):
			return lines
		case s.isMark("}"):
			s.fail(s.at(s.take()), "this } closes nothing").WithHint("Remove it, or add the { that it should close.")
		default:
			l := s.line()
			if s.isMark("{") {
				s.attachBlock(l, depth+1)
			}
			lines = append(lines, l)
		}
	}
	return lines
}

func (s *splitter) attachBlock(l *line, depth int) {
	opening := s.take()
	if depth > limit.Nesting {
		s.tooDeep(s.at(opening))
		s.tokens, s.abandoned = nil, true
		return
	}
	l.hasBlock, l.block = true, s.block(depth)
	if s.isMark("}") {
		s.take()
	} else if !s.abandoned {
		s.fail(s.at(opening), "this { is never closed").WithHint("End the block with }.")
	}
}

// line reads up to the end of a line, or to a brace.
func (s *splitter) line() *line {
	l := &line{source: s.source, comment: joinComments(s.above)}
	s.above = nil
	shape := nesting{reporter: s.reporter, line: l, levels: []level{{}}}
	var trailing []string
	for len(s.tokens) > 0 {
		if len(l.tokens) > 0 && (s.isMark(";") || s.isMark("{") || s.isMark("}")) {
			break
		}
		if s.is(commentToken) {
			trailing = append(trailing, s.take().Value)
			continue
		}
		if s.is(newlineToken) {
			if !s.goesOn(l, shape.inBrackets()) {
				break
			}
			continue
		}
		shape.add(s.tokens[0])
		if s.isMark("{") {
			break // a block with no head
		}
		s.take()
		l.end = s.endOfLast()
	}
	shape.close()
	if len(trailing) > 0 {
		l.comment = joinComments(trailing)
	}
	return l
}

// endOfLast returns the offset after the token just taken.
func (s *splitter) endOfLast() int {
	next := len(s.source.Text)
	if len(s.tokens) > 0 {
		next = s.tokens[0].Pos.Offset
	}
	return len(strings.TrimRight(s.source.Text[:next], " \t"))
}

// goesOn skips to the next token if the line goes on there. A row that starts
// like a declaration never belongs to the one before, so that a missing bracket
// does not swallow the rest of the file.
func (s *splitter) goesOn(l *line, inBrackets bool) bool {
	ahead := *s
	for ahead.is(newlineToken) || ahead.is(commentToken) {
		ahead.take()
	}
	if len(ahead.tokens) == 0 || ahead.startsWith(declarationKeywords[:]) || ahead.startsWith(statementKeywords[:]) {
		return false
	}
	last := l.tokens[len(l.tokens)-1]
	wantsMore := last.Type == infixToken || last.Type == markToken && !isClosing(last)
	if inBrackets || wantsMore || ahead.is(infixToken) || ahead.isMark("then") || ahead.isMark("else") || ahead.isMark("{") {
		s.tokens = ahead.tokens
		return true
	}
	return false
}

// startsWith reports whether one of the keywords comes next, followed by a word
// or a number. No expression has those two in a row.
func (s *splitter) startsWith(keywords []string) bool {
	return s.is(nameToken) && len(s.tokens) > 1 && slices.Contains(keywords, s.tokens[0].Value) &&
		(s.tokens[1].Type == nameToken || s.tokens[1].Type == numberToken)
}
