package parse

import (
	"errors"
	"io"
	"strings"
	"sync"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"

	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/limit"
)

// The grammar is LL(1), and describes one line. Operators form a flat chain,
// which tree.go groups by precedence: a production for each level would be
// slower both to build and to run.

var (
	declarationKeywords = [...]string{"param", "const", "let", "dist", "count", "require", "output", "queue", "symbol", "model"}
	statementKeywords   = [...]string{"arrivals", "resist", "run", "try", "yield", "restart", "replay", "class", "size", "rank", "limit", "speed"}
)

// productions lists those that a line can be parsed as.
type productions struct {
	Declaration *declaration `parser:"  @@"`
	Statement   *statement   `parser:"| @@"`
	Setting     *setting     `parser:"| @@"`
}

type declaration struct {
	Definition *definition  `parser:"  ('const' | 'param' | 'let' | 'dist' | 'count') @@"`
	Require    *requirement `parser:"| 'require' @@"`
	Outputs    []*output    `parser:"| 'output' @@ (',' @@)*"`
	Model      token        `parser:"| 'model' @(Name | String)"`
	Named      token        `parser:"| 'symbol' @Name '='"`
	Symbol     token        `parser:"  @String"`
	Discipline token        `parser:"| 'queue' @Name"`
	Classes    *interval    `parser:"  @@?"`
}

type definition struct {
	Name    token       `parser:"@Name"`
	Indices []*interval `parser:"('[' @@ (',' @@)* ']')?"`
	Args    []*word     `parser:"('(' @@ (',' @@)* ')')?"`
	Sign    token       `parser:"(@('=' | '~')"`
	Body    *formula    `parser:" @@)?"`
}

type word struct {
	Name token `parser:"@Name"`
}

type interval struct {
	Name token  `parser:"@Name 'in'"`
	Low  *chain `parser:"@@ '..'"`
	High *chain `parser:"@@"`
}

type requirement struct {
	Indices   []*interval `parser:"('[' @@ (',' @@)* ']')?"`
	Condition *formula    `parser:"@@"`
	More      []*interval `parser:"(('for' | ',') (@@"`
	Message   token       `parser:"| @String))*"`
}

type output struct {
	Pos, EndPos lexer.Position
	Value       *formula `parser:"@@"`
}

type statement struct {
	Class     token    `parser:"  'yield' | 'restart' | 'replay' | 'class' @Name"`
	Sharing   token    `parser:"| ('speed' '(' @Name ')' '=' | Name)"`
	Value     *formula `parser:"  @@"`
	Preempted token    `parser:"  (@'when' 'preempted'"`
	By        token    `parser:"   ('by' @Name)?)?"`
}

// A setting is a --set.
type setting struct {
	Name    token    `parser:"@Name"`
	Indices []*chain `parser:"('[' @@ (',' @@)* ']')?"`
	Value   *formula `parser:"('=' | '~') @@"`
}

type formula struct {
	Value *chain `parser:"@@"`
	Bar   token  `parser:"(@'|' 'size' ('=' | '==')"`
	Size  *chain `parser:" @@)?"`
}

type chain struct {
	First *operand `parser:"@@"`
	Rest  []*link  `parser:"@@*"`
}

type link struct {
	Operator token    `parser:"@Infix"`
	Operand  *operand `parser:"@@"`
}

type operand struct {
	Leaf     token       `parser:"  ( @(Name | Number | String)"`
	Brackets *brackets   `parser:"  | @@ )"`
	Suffixes []*brackets `parser:"  @@*"`
	Prefix   token       `parser:"| @('-' | '+' | 'not')"`
	Operand  *operand    `parser:"  @@"`
	If       token       `parser:"| @'if'"`
	Branches []*chain    `parser:"  @@ 'then' @@ 'else' @@"`
}

// brackets hold a group, a list, indices or arguments. They are known to match.
type brackets struct {
	Opening token     `parser:"(@('(' | '[') | @Primes '(')"`
	Items   []*item   `parser:"((?! ')' | ']') @@ (',' @@)*"`
	Binders []*binder `parser:" ('for' @@ (('for' | ',') @@)*)?)? (')' | ']')"`
}

type item struct {
	Relation token    `parser:"@('<' | '<=' | '>' | '>=')?"`
	Value    *formula `parser:"@@"`
	Labelled *formula `parser:"(':' @@)?"`
}

type binder struct {
	Name  token    `parser:"@Name"`
	Low   *chain   `parser:"( 'in' @@ '..'"`
	High  *chain   `parser:"  @@"`
	Drawn *formula `parser:"| '~' @@)"`
}

// tokenKinds gives participle the names of the kinds of token.
type tokenKinds struct{}

func (tokenKinds) Symbols() map[string]tokenKind {
	return map[string]tokenKind{
		"EOF": lexer.EOF, "Name": nameToken, "Number": numberToken, "String": stringToken, "Infix": infixToken, "Primes": primesToken,
	}
}

func (tokenKinds) Lex(string, io.Reader) (lexer.Lexer, error) { return nil, errors.ErrUnsupported }

// grammar is built on first use, since not every run parses a model.
var grammar = sync.OnceValue(buildGrammar)

func buildGrammar() *participle.Parser[productions] {
	return participle.MustBuild[productions](participle.Lexer(tokenKinds{}), participle.UseLookahead(0))
}

// A feed hands a line's tokens to participle.
type feed struct {
	tokens []token
	end    int
}

func (f *feed) Next() (token, error) {
	if len(f.tokens) == 0 {
		return lexer.EOFToken(lexer.Position{Offset: f.end}), nil
	}
	t := f.tokens[0]
	f.tokens = f.tokens[1:]
	return t, nil
}

// parseLine returns l as a P, or reports why it is none and returns nil. The
// form says how such a line reads.
func parseLine[P any](r *reporter, l *line, form string) *P {
	if l.broken {
		return nil
	}
	parser, err := participle.ParserForProduction[P](grammar())
	if err != nil {
		panic(err) // P is not part of the grammar
	}
	tokens, _ := lexer.Upgrade(&feed{l.tokens, l.end}) // a feed cannot fail
	parsed, err := parser.ParseFromLexer(tokens)
	if err != nil {
		l.broken = true
		r.unexpected(l, tokens.Cursor(), form)
		return nil
	}
	return parsed
}

// parseText parses text from outside the file, which must be one line, and makes
// it the checker's current source.
func parseText[P any](c *checker, name, text, form string) *P {
	if len(text) > limit.FileBytes {
		c.mistakes = append(c.mistakes, tooLong(name))
		return nil
	}
	c.source = &diag.Source{Name: name, Text: strings.ToValidUTF8(text, "\uFFFD")}
	before := len(c.mistakes)
	lines, _ := split(&c.reporter, c.source)
	switch {
	case len(c.mistakes) > before:
	case len(lines) == 0:
		c.fail(diag.Pos{Source: c.source}, "this is empty").WithHint("%s", form)
	case len(lines) > 1 || lines[0].hasBlock:
		c.fail(diag.Pos{Source: c.source, Offset: lines[0].end}, "this should end here").WithHint("%s", form)
	default:
		return parseLine[P](&c.reporter, lines[0], form)
	}
	return nil
}
