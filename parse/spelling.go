package parse

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/lst-compiler/lstc/internal/greek"
)

// This file says how text pasted from a paper, or typed from habit, reads.

// plainName spells out Greek letters, and undoes ligatures, subscripts and the
// italic letters of mathematical fonts.
func plainName(name string) string {
	if !strings.ContainsFunc(name, func(r rune) bool { return r >= utf8.RuneSelf }) {
		return name
	}
	var plain strings.Builder
	for _, r := range norm.NFKC.String(name) {
		switch {
		case greek.Name(r) != "":
			plain.WriteString(greek.Name(r))
		case continuesName(r) && !isInvisible(r):
			plain.WriteRune(r)
		}
	}
	if plain.Len() == 0 {
		return name
	}
	return plain.String()
}

func startsName(r rune) bool { return r == '_' || unicode.IsLetter(r) && r != 'ˆ' }

func continuesName(r rune) bool {
	return startsName(r) || isDigit(r) || r >= utf8.RuneSelf && (unicode.IsMark(r) || '₀' <= r && r <= '₉' || isInvisible(r))
}

func isInvisible(r rune) bool {
	return r >= utf8.RuneSelf && strings.ContainsRune("\u00ad\u200b\u200c\u200d\u2060\u2061\ufeff", r)
}

func isQuote(r rune) bool { return strings.ContainsRune(`"“”„`, r) }

func isSuperscript(r rune) bool { return strings.ContainsRune("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", r) }

func primesIn(r rune) int {
	switch r {
	case '\'', '‘', '’', '′':
		return 1
	case '″':
		return 2
	case '‴':
		return 3
	}
	return 0
}

// plainMark returns the ASCII spelling of an operator or a mark.
func plainMark(r rune) string {
	switch r {
	case '−', '–', '‐', '‑', '‒':
		return "-"
	case '×', '·', '⋅', '∙', '∗':
		return "*"
	case '÷', '∕', '⁄':
		return "/"
	case 'ˆ':
		return "^"
	case '≤', '⩽':
		return "<="
	case '≥', '⩾':
		return ">="
	case '≠':
		return "!="
	case '∼', '˜':
		return "~"
	case '∣':
		return "|"
	case '…':
		return ".."
	case '∈':
		return "in"
	case '∞':
		return "inf"
	}
	return string(r)
}

// foreignMarks are those of other languages.
var foreignMarks = [...]struct {
	mark, hint string
	isComment  bool
}{
	{"**", "Write a power with ^, as in x^2.", false},
	{"&&", "Write `and`.", false},
	{"||", "Write `or`.", false},
	{"...", "A range has two points: 1..n", false},
	{":=", "Write = alone.", false},
	{"//", "A comment starts with #.", true},
	{"/*", "A comment starts with #, and ends with its line.", true},
}

func describeRune(r rune) string {
	switch {
	case !unicode.IsGraphic(r) || r == utf8.RuneError:
		return fmt.Sprintf("%U", r)
	case r < utf8.RuneSelf:
		return string(r)
	}
	return fmt.Sprintf("%c (%[1]U)", r)
}

func strayHint(r rune) string {
	switch r {
	case '%':
		return "Write a percentage as a fraction, such as 0.99. A comment starts with #."
	case '!':
		return "Write `not` for a negation, or gamma(n + 1) for a factorial."
	case '\\':
		return "Write names without a backslash. A line goes on by itself inside brackets and after an operator."
	case '√':
		return "Write sqrt(x)."
	case '∑', '∏':
		return "Write sum(e for i in a..b), or prod(...)."
	case '?', utf8.RuneError:
		return "If it stood for a Greek letter or a minus sign, type that again, and save the file as UTF-8."
	}
	return "Remove it, or put it in a comment, after #."
}
