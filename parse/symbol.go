package parse

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/greek"
)

// The LaTeX commands that a symbol may use, besides the Greek letters. None
// reads a file or needs more than amsmath and amssymb.
const (
	plainCommands  = "varepsilon vartheta varphi varrho varsigma varpi ell star ast prime infty dagger circ max min le ge"
	accentCommands = "bar hat tilde vec dot ddot check overline underline widehat widetilde mathrm mathit mathbf mathsf mathcal mathbb mathfrak boldsymbol"
	symbolLength   = 100
)

func (c *checker) symbol(name, text token) {
	d := c.names[name.Value]
	switch {
	case c.spoiled[name.Value]:
		return
	case d == nil:
		c.unknown(name.Value, c.at(name))
		return
	case d.Symbol != "":
		c.refuse(c.at(name), "Remove one of the two.", "%s is given a symbol twice", d.Name)
		return
	}
	var tex strings.Builder
	for _, r := range text.Value[1:] {
		if letter := greek.Name(r); letter != "" {
			tex.WriteString(`\` + letter + " ")
		} else {
			tex.WriteRune(r)
		}
	}
	// A symbol is set in mathematics, where \text is \mathrm and allows scripts.
	symbol := strings.ReplaceAll(strings.TrimSpace(tex.String()), `\text{`, `\mathrm{`)
	reader := symbolReader{rest: symbol}
	if reader.sequence(); reader.rest != "" {
		reader.reject("a } that closes nothing")
	}
	if len(symbol) > symbolLength {
		reader.reject("more than 100 characters")
	}
	if reader.problem != "" {
		c.refuse(c.at(text), `A symbol holds letters, digits, scripts, Greek letters and accents, as in "x_H" or "\bar{\rho}_{\mathrm{in}}".`,
			"this symbol has %s", reader.problem)
		return
	}
	d.Symbol = symbol
}

// A symbolReader accepts only LaTeX that is sure to compile, and to do nothing else.
type symbolReader struct {
	rest    string
	problem string
}

func (s *symbolReader) reject(problem string) {
	if s.rest = ""; s.problem == "" {
		s.problem = problem
	}
}

func (s *symbolReader) skip(prefix string) (found bool) {
	s.rest, found = strings.CutPrefix(strings.TrimLeft(s.rest, " "), prefix)
	return found
}

// sequence reads atoms with their scripts, up to a closing brace.
func (s *symbolReader) sequence() {
	for {
		s.atom(true)
		sub, super := false, s.skip("'")
		for s.skip("'") {
		}
		for {
			if !sub && s.skip("_") {
				sub = true
			} else if !super && s.skip("^") {
				super = true
			} else {
				break
			}
			s.atom(false)
		}
		if s.skip(""); s.rest == "" || s.rest[0] == '}' {
			return
		}
	}
}

// atom reads a character, a command or a group. An accent needs braces around it to be a script.
func (s *symbolReader) atom(accentAllowed bool) {
	isLetter := func(r rune) bool { return 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' }
	switch {
	case len(s.rest) > symbolLength:
		s.reject("more than 100 characters")
	case s.skip("{"):
		if s.sequence(); !s.skip("}") {
			s.reject("a { that is never closed")
		}
	case s.skip(`\`):
		command := s.rest[:span(s.rest, isLetter)]
		s.rest = s.rest[len(command):]
		switch {
		case greek.IsName(command), slices.Contains(strings.Fields(plainCommands), command):
		case !slices.Contains(strings.Fields(accentCommands), command):
			s.reject(`the command \` + diag.Clip(command, 30) + ", which is not allowed")
		case !accentAllowed && !strings.HasPrefix(command, "math"):
			s.reject(`\` + command + " where it needs braces around it")
		default:
			s.atom(false)
		}
	case s.rest == "" || s.rest[0] == '}':
		s.reject("nothing where a letter is needed")
	default:
		r, size := utf8.DecodeRuneInString(s.rest)
		if s.rest = s.rest[size:]; !isLetter(r) && !isDigit(r) && !strings.ContainsRune("+-*,()<>=", r) {
			s.reject("the character " + describeRune(r) + " out of place")
		}
	}
}
