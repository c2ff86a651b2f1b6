package gosource

import (
	"strings"
	"unicode"
)

// plain makes text safe within one line of a comment. It drops what a Go file
// may not hold, and breaks up the words that tools read as a build constraint.
func plain(text string) string {
	text = strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return ' '
	}, text)
	text = strings.ReplaceAll(text, "+build", "+ build")
	return strings.TrimSpace(strings.ReplaceAll(text, "go:build", "go: build"))
}

// comment returns text as lines of comment. It keeps the author's lines, and
// wraps only those that are too long, into parts of about one length.
func comment(text string) string {
	const widest = 100
	var lines strings.Builder
	for line := range strings.Lines(strings.TrimSpace(text)) {
		width := widest
		if len(line) > widest {
			width = min(widest, len(line)/(1+len(line)/widest)+widest/10)
		}
		lines.WriteString("//")
		column := 0
		for word := range strings.FieldsSeq(plain(line)) {
			if column += 1 + len(word); column > width && column > 1+len(word) {
				lines.WriteString("\n//")
				column = 1 + len(word)
			}
			lines.WriteString(" " + word)
		}
		lines.WriteString("\n")
	}
	return lines.String()
}

// clipped returns text short enough for the end of a line.
func clipped(text string) string {
	const longest = 80
	if letters := []rune(plain(text)); len(letters) > longest {
		return string(letters[:longest]) + "..."
	}
	return plain(text)
}

// sentence ends text with a full stop, unless it is empty or has an end.
func sentence(text string) string {
	if text = strings.TrimSpace(text); text == "" || strings.ContainsAny(text[len(text)-1:], ".!?") {
		return text
	}
	return text + "."
}
