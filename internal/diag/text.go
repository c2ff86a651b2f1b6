package diag

import (
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

const (
	indent       = "  "
	excerptRunes = 100
	messageRunes = 600
)

// Harmless returns text as one line that a terminal only displays. Control
// characters, and those that reorder text, become U+FFFD or a space.
func Harmless(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case unicode.IsControl(r), unicode.Is(unicode.Bidi_Control, r):
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// Clip shortens text to about that many characters by leaving out its middle.
func Clip(text string, length int) string {
	runes := []rune(text)
	if len(runes) <= length {
		return text
	}
	return string(runes[:length/2]) + "..." + string(runes[len(runes)-length/2:])
}

// indented indents all lines but the first, so none can pass for a new message.
func indented(text string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		lines[i] = Harmless(Clip(line, messageRunes))
	}
	return strings.Join(lines, "\n"+indent)
}

// excerpt shows a line, clipped, with a caret where its two parts meet.
func excerpt(before, after string) string {
	left, right := []rune(strings.TrimLeft(before, " \t")), []rune(after)
	if keep := max(excerptRunes/2, excerptRunes-len(right)); len(left) > keep {
		left = append([]rune("..."), left[len(left)-keep:]...)
	}
	if keep := max(excerptRunes/2, excerptRunes-len(left)); len(right) > keep {
		right = append(right[:keep], []rune("...")...)
	}
	lead := Harmless(string(left))
	line := strings.TrimRight(lead+Harmless(string(right)), " ")
	return indent + indent + line + "\n" + indent + indent + strings.Repeat(" ", cells(lead)) + "^"
}

// cells returns the width of text on a terminal.
func cells(text string) int {
	n := 0
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.In(r, unicode.Mn, unicode.Cf):
		case kind == width.EastAsianWide, kind == width.EastAsianFullwidth:
			n += 2
		default:
			n++
		}
	}
	return n
}
