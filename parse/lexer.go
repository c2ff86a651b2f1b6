package parse

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/lst-compiler/lstc/internal/diag"
)

type (
	token     = lexer.Token
	tokenKind = lexer.TokenType
)

// The kinds of token. The grammar never sees those from newlineToken on.
const (
	nameToken tokenKind = iota + 1
	numberToken
	stringToken // its value keeps a leading quote, so that it cannot pass for a keyword
	infixToken
	primesToken
	markToken // punctuation and the other reserved words
	newlineToken
	commentToken
	badToken // already reported
)

// A scanner cuts a source into tokens, in their plain spelling. It is written
// by hand because compiling regular expressions would slow every start.
type scanner struct {
	*reporter
	source *diag.Source
	offset int
	ahead  []token // scanned, and not yet taken from first on
	first  int
	last   tokenKind
}

// peek returns the token that is that many after the next one.
func (s *scanner) peek(skip int) token {
	for s.first+skip >= len(s.ahead) {
		if s.offset == len(s.source.Text) || s.stopped() {
			return lexer.EOFToken(lexer.Position{Offset: s.offset})
		}
		s.next()
	}
	return s.ahead[s.first+skip]
}

func (s *scanner) take() token {
	t := s.peek(0)
	if s.first++; 2*s.first >= len(s.ahead) {
		s.ahead, s.first = slices.Delete(s.ahead, 0, min(s.first, len(s.ahead))), 0
	}
	return t
}

func (s *scanner) at(t token) diag.Pos { return diag.Pos{Source: s.source, Offset: t.Pos.Offset} }

func (s *scanner) rest() string { return s.source.Text[s.offset:] }

// emit adds a token that takes up the next size bytes.
func (s *scanner) emit(kind tokenKind, value string, size int) {
	s.last = kind
	s.ahead = append(s.ahead, token{Type: kind, Value: value, Pos: lexer.Position{Offset: s.offset}})
	s.offset += size
}

func (s *scanner) reject(size int, message, hint string) {
	if s.last != badToken {
		s.fail(diag.Pos{Source: s.source, Offset: s.offset}, "%s", message).WithHint("%s", hint)
		s.emit(badToken, "", 0)
	}
	s.offset += size
}

// span returns the size of the longest start of text whose characters all hold.
func span(text string, holds func(rune) bool) int {
	return len(text) - len(strings.TrimLeftFunc(text, holds))
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

func (s *scanner) next() {
	rest := s.rest()
	switch r, size := utf8.DecodeRuneInString(rest); {
	case r == '\n':
		s.emit(newlineToken, "", size)
	case unicode.IsSpace(r) || isInvisible(r):
		s.offset += size
	case r == '#':
		text, _, _ := strings.Cut(rest, "\n")
		s.emit(commentToken, text, len(text))
	case isDigit(r) || r == '.' && span(rest[1:], isDigit) > 0:
		s.number()
	case startsName(r):
		s.name()
	case isQuote(r):
		s.quoted(size)
	case primesIn(r) > 0:
		s.primes()
	case isSuperscript(r):
		s.superscript()
	default:
		s.punctuation(r, size)
	}
}

func (s *scanner) number() {
	rest := s.rest()
	size := span(rest, isDigit)
	if after, ok := strings.CutPrefix(rest[size:], "."); ok && !strings.HasPrefix(after, ".") {
		digits := span(after, isDigit)
		if digits == 0 {
			s.reject(size+1, "a point needs a digit after it", "Write "+diag.Clip(rest[:size], 20)+", or two points for a range: 1..n")
			return
		}
		size += 1 + digits
	}
	text := rest[:size]
	if after := rest[size:]; strings.HasPrefix(after, "e") || strings.HasPrefix(after, "E") {
		r, width := utf8.DecodeRuneInString(after[1:])
		sign := plainMark(r)
		if sign != "-" && sign != "+" {
			sign, width = "", 0
		}
		if digits := span(after[1+width:], isDigit); digits > 0 {
			text += "e" + sign + after[1+width:][:digits]
			size += 1 + width + digits
		}
	}
	s.emit(numberToken, text, size)
}

func (s *scanner) name() {
	size := span(s.rest(), continuesName)
	switch name := plainName(s.rest()[:size]); name {
	case "and", "or":
		s.emit(infixToken, name, size)
	case "if", "then", "else", "not", "for", "in":
		s.emit(markToken, name, size)
	default:
		s.emit(nameToken, name, size)
	}
}

// quoted reads a string. Only \" and \\ are escapes, so LaTeX needs none.
func (s *scanner) quoted(opening int) {
	rest, text := s.rest(), []byte{'"'}
	curly := rest[0] != '"'
	size := opening
	for size < len(rest) && rest[size] != '\n' {
		r, width := utf8.DecodeRuneInString(rest[size:])
		if r == '"' || curly && isQuote(r) {
			s.emit(stringToken, string(text), size+width)
			return
		}
		if strings.HasPrefix(rest[size:], `\"`) || strings.HasPrefix(rest[size:], `\\`) {
			size++
		}
		text = append(text, rest[size:size+width]...)
		size += width
	}
	s.reject(size, "this text has no closing quote", `End it with " on the same line.`)
}

func (s *scanner) primes() {
	rest := s.rest()
	size, count := span(rest, func(r rune) bool { return primesIn(r) > 0 }), 0
	for _, r := range rest[:size] {
		count += primesIn(r)
	}
	s.emit(primesToken, strings.Repeat("'", count), size)
}

// superscript reads x² as x^2.
func (s *scanner) superscript() {
	rest := s.rest()
	size := span(rest, isSuperscript)
	s.emit(infixToken, "^", 0)
	exponent, negative := strings.CutPrefix(rest[:size], "⁻")
	if negative {
		s.emit(infixToken, "-", 0)
	}
	digits := plainName(exponent)
	if digits == "" || span(digits, isDigit) < len(digits) {
		s.reject(size, "this exponent is not a whole number", "Write it with ^, as in x^-2.")
		return
	}
	s.emit(numberToken, digits, size)
}

func (s *scanner) punctuation(r rune, size int) {
	rest := s.rest()
	for _, foreign := range foreignMarks {
		if strings.HasPrefix(rest, foreign.mark) {
			if foreign.isComment {
				rest, _, _ = strings.Cut(rest, "\n")
			} else {
				rest = foreign.mark
			}
			s.reject(len(rest), "the language has no "+foreign.mark, foreign.hint)
			return
		}
	}
	mark := plainMark(r)
	switch pair := rest[:min(2, len(rest))]; pair {
	case "<=", ">=", "==", "!=", "..":
		mark, size = pair, 2
	}
	switch mark {
	case "+", "-", "*", "/", "^", "<", "<=", ">", ">=", "==", "!=":
		s.emit(infixToken, mark, size)
	case "(", ")", "[", "]", "{", "}", ",", ";", ":", "=", "~", "|", "..", "in":
		s.emit(markToken, mark, size)
	case "inf":
		s.emit(nameToken, mark, size)
	default:
		s.reject(size, "the character "+describeRune(r)+" has no meaning here", strayHint(r))
	}
}
