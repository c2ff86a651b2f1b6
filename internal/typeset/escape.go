package typeset

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/lst-compiler/lstc/internal/greek"
)

// Escape returns LaTeX, in ASCII, that prints text as it stands. A letter that
// the standard fonts lack appears as its code point.
func Escape(text string) string {
	const longestWord = 16
	var out strings.Builder
	run, previous := 0, ' '
	for _, r := range norm.NFC.String(text) {
		if run++; !unicode.IsGraphic(r) || unicode.IsSpace(r) {
			r, run = ' ', 0
		}
		tex := escapeRune(r)
		if r == '"' && (run == 1 || previous == '(') {
			tex = "``"
		}
		previous = r
		if strings.HasPrefix(tex, "{[U+") {
			run += longestWord / 2
		}
		if run > longestWord {
			out.WriteString(`\allowbreak{}`)
			run = 1
		}
		out.WriteString(tex)
	}
	return out.String()
}

func escapeRune(r rune) string {
	switch r {
	case '_', '%', '&', '#':
		return `\` + string(r)
	case '$':
		return `{\char36}`
	case '[', ']', '*':
		return "{" + string(r) + "}" // after \\, these would be its arguments
	case '"':
		return "''"
	}
	if tex := textCommand(r); tex != "" {
		return tex
	}
	if tex := mathCommand(r); tex != "" {
		return `\ensuremath{` + tex + "}"
	}
	if r < utf8.RuneSelf {
		return string(r)
	}
	if parts := []rune(norm.NFD.String(string(r))); len(parts) == 2 && parts[0] < utf8.RuneSelf {
		const marks, accents = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327", "`'^~=u.\"rHvdc"
		if i := slices.Index([]rune(marks), parts[1]); i >= 0 {
			return fmt.Sprintf(`\%c{%c}`, accents[i], parts[0])
		}
	}
	return fmt.Sprintf("{[U+%04X]}", r)
}

func textCommand(r rune) string {
	const runes = `^~ßæÆœŒøØłŁ‘’“”–—…§`
	commands := [...]string{
		`\^{}`, `\~{}`, `\ss{}`, `\ae{}`, `\AE{}`, `\oe{}`, `\OE{}`, `\o{}`, `\O{}`, `\l{}`, `\L{}`,
		"`", "'", "``", "''", "--", "---", `\dots{}`, `\ensuremath{\mathsection}`,
	}
	if i := slices.Index([]rune(runes), r); i >= 0 {
		return commands[i]
	}
	return ""
}

func mathCommand(r rune) string {
	const runes = `\{}<>|−×·≤≥≠≈±→∞²³µ`
	commands := [...]string{
		`\backslash`, `\{`, `\}`, "<", ">", "|", "-", `\times`, `\cdot`, `\le`, `\ge`, `\ne`, `\approx`, `\pm`, `\to`, `\infty`,
		"{}^2", "{}^3", `\mu`,
	}
	if i := slices.Index([]rune(runes), r); i >= 0 {
		return commands[i]
	}
	if name := greek.Name(r); name != "" {
		return `\` + name
	}
	return ""
}

// nameTeX splits a name into a letter and a subscript where it reads as one:
// x_H, rho0, M2. Any other name is a word in italics.
func nameTeX(name string) (base, subscript box) {
	stem, rest, found := strings.Cut(name, "_")
	if !found {
		stem = strings.TrimRight(name, "0123456789")
		rest = name[len(stem):]
	}
	letter, isLetter := letterTeX(stem)
	switch {
	case !isLetter && (found || stem == ""), found && (rest == "" || strings.Contains(rest, "_")):
		return word(`\mathit`, name), box{}
	case !isLetter:
		letter = word(`\mathit`, stem)
	}
	if sub, isLetter := letterTeX(rest); isLetter {
		return letter, sub
	}
	if strings.Trim(rest, "0123456789") == "" {
		return letter, box{tex: rest, width: digitWidth * float64(len(rest))}
	}
	return letter, word(`\mathrm`, rest)
}

func letterTeX(name string) (b box, ok bool) {
	runes := []rune(name)
	switch {
	case greek.IsName(name):
		return box{tex: `\` + name, width: 6.5}, true
	case len(runes) != 1 || !unicode.IsLetter(runes[0]):
		return box{}, false
	case runes[0] < utf8.RuneSelf:
		return box{tex: name, width: textWidth(name) + 1}, true
	case mathCommand(runes[0]) != "":
		return box{tex: mathCommand(runes[0]), width: 6.5}, true
	}
	return box{}, false
}

// word sets text in a math font or, unless it is all plain letters, in the like text font.
func word(font, text string) box {
	isPlain := func(r rune) bool { return r < utf8.RuneSelf && (unicode.IsLetter(r) || unicode.IsDigit(r)) }
	if strings.ContainsFunc(text, func(r rune) bool { return !isPlain(r) }) {
		font = strings.Replace(font, `\math`, `\text`, 1)
	}
	return box{tex: font + "{" + strings.ReplaceAll(Escape(text), `\allowbreak{}`, "") + "}", width: textWidth(text)}
}

// textWidth estimates, from above, the width of text in points of a 10-point font.
func textWidth(text string) float64 {
	width := 0.0
	for _, r := range text {
		switch {
		case strings.ContainsRune("mwMW", r):
			width += 9.5
		case strings.ContainsRune("fijlrt .,:;'", r):
			width += 4
		case r >= utf8.RuneSelf && strings.HasPrefix(escapeRune(r), "{[U+"):
			width += 48
		case unicode.IsLower(r) || unicode.IsDigit(r):
			width += 5.3
		default:
			width += 7.6
		}
	}
	return width
}
