package parse

import (
	"slices"
	"strings"

	"github.com/alecthomas/participle/v2/lexer"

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
	scanner
	above []string // the comments right above the next line
	lines int
}

// split returns the lines of a source, and the comment at its head.
func split(r *reporter, source *diag.Source) (lines []*line, head string) {
	s := splitter{scanner: scanner{reporter: r, source: source}}
	for s.is(newlineToken) {
		s.take()
	}
	for s.is(commentToken) {
		s.commentRow()
	}
	head, s.above = joinComments(s.above), nil
	return s.block(0), head
}

func (s *splitter) is(kind tokenKind) bool { return s.peek(0).Type == kind }

func (s *splitter) isMark(mark string) bool { return s.is(markToken) && s.peek(0).Value == mark }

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
	for !s.is(lexer.EOF) {
		switch {
		case s.is(commentToken):
			s.commentRow()
		case s.is(newlineToken), s.isMark(";"):
			s.take()
			s.above = nil
		case s.isMark("}") && depth > 0, depth > 0 && s.startsWith(0, declarationKeywords[:]):
			return lines
		case s.isMark("}"):
			s.fail(s.at(s.take()), "this } closes nothing").WithHint("Remove it, or add the { that it should close.")
		case s.lines == limit.Declarations:
			s.fail(s.at(s.take()), "the model has more declarations than the limit of %d", limit.Declarations).
				WithHint("Write many like declarations as one family.")
			s.abandoned = true
			return nil
		default:
			s.lines++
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
		s.abandoned = true
		return
	}
	l.hasBlock, l.block = true, s.block(depth)
	if s.isMark("}") {
		s.take()
	} else if !s.stopped() {
		s.fail(s.at(opening), "this { is never closed").WithHint("End the block with }.")
	}
}

// line reads up to the end of a line, or to a brace.
func (s *splitter) line() *line {
	l := &line{source: s.source, comment: joinComments(s.above)}
	s.above = nil
	shape := nesting{reporter: s.reporter, line: l, levels: []level{{}}}
	var trailing []string
	oneRow := true
	for !s.is(lexer.EOF) {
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
			oneRow = false
			continue
		}
		shape.add(s.peek(0))
		if s.isMark("{") {
			break // a block with no head
		}
		s.take()
		l.end = len(strings.TrimRight(s.source.Text[:s.peek(0).Pos.Offset], " \t"))
	}
	shape.close()
	if len(trailing) > 0 && (oneRow || l.comment == "") {
		l.comment = joinComments(trailing)
	}
	return l
}

// goesOn skips to the next token if the line goes on there. A row that starts
// like a declaration never belongs to the one before, so that a missing bracket
// does not swallow the rest of the file.
func (s *splitter) goesOn(l *line, inBrackets bool) bool {
	blank := 0
	for s.peek(blank).Type == newlineToken || s.peek(blank).Type == commentToken {
		blank++
	}
	last, next := l.tokens[len(l.tokens)-1], s.peek(blank)
	if next.EOF() || s.startsWith(blank, declarationKeywords[:]) || s.startsWith(blank, statementKeywords[:]) {
		return false
	}
	wantsMore := last.Type == infixToken || last.Type == markToken && !isClosing(last)
	continues := next.Type == infixToken || next.Value == "then" || next.Value == "else" || next.Value == "{" ||
		next.Value == "when" && s.peek(blank+1).Value == "preempted"
	if !inBrackets && !wantsMore && !continues {
		return false
	}
	for range blank {
		s.take()
	}
	return true
}

// startsWith reports whether one of the keywords is that far ahead, followed by
// a word or a number. No expression has those two in a row.
func (s *splitter) startsWith(skip int, keywords []string) bool {
	second := s.peek(skip + 1).Type
	return (second == nameToken || second == numberToken) && slices.Contains(keywords, s.peek(skip).Value)
}
