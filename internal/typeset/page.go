package typeset

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Page sets lines as LaTeX that needs only amsmath and amssymb.
type Page struct {
	Width  float64 // of the text, in points of a 10-point font
	Prefix string  // of every label
}

// Set returns paragraphs and numbered equations, broken to fit the page.
func (p Page) Set(lines []Line) string {
	const mostEquations = 12 // amsmath holds a whole display in memory
	var out strings.Builder
	for len(lines) > 0 {
		n := slices.IndexFunc(lines, func(l Line) bool { return l.Math.IsPhrase() })
		switch {
		case n == 0:
			n = 1
			out.WriteString(Inline(lines[0].Math) + "\n")
			if len(lines) > 1 && lines[1].Math.IsPhrase() {
				out.WriteString("\n")
			}
		case n < 0:
			n = len(lines)
			fallthrough
		default:
			n = min(n, mostEquations)
			out.WriteString(p.display(lines[:n], closingMark(lines[n:])))
		}
		lines = lines[n:]
	}
	return out.String()
}

// closingMark returns the punctuation that a display needs before the lines that follow it.
func closingMark(rest []Line) string {
	if len(rest) == 0 {
		return "."
	}
	if first, _ := utf8.DecodeRuneInString(rest[0].Math.text); rest[0].Math.IsPhrase() && !unicode.IsLower(first) {
		return "."
	}
	return ","
}

// Inline returns a phrase or a formula for running text.
func Inline(m *Math) string {
	if m.kind == alternate {
		return Inline(m.args[1])
	}
	if m.kind != phrase {
		const room = 200
		r := setter{room: room, inline: true}.set(m, loosest)
		for i := range r {
			if r[i].cost >= atComma && r.width() > room/2 {
				r[i].tex = `\allowbreak ` + r[i].tex
			}
		}
		return "$" + r.tex() + "$"
	}
	var out strings.Builder
	pattern := m.text
	for _, a := range m.args {
		before, after, _ := strings.Cut(pattern, "%s")
		out.WriteString(Escape(before) + Inline(a))
		pattern = after
	}
	return out.String() + Escape(pattern)
}

// display aligns equations at their relation. One whose left side is too wide
// for that starts at the margin.
func (p Page) display(lines []Line, closing string) string {
	const numberWidth, indent = 36, 24
	const mostUnbroken = 4 // rows of an equation that stays on one page
	width := p.Width - numberWidth
	lefts, leftWidth := make([]box, len(lines)), 0.0
	for i, line := range lines {
		if m := statement(line.Math); m.kind == infix {
			if left := (setter{room: width}).set(m.args[0], operandLevel(m.text)).whole(); left.width < width/4 {
				lefts[i], leftWidth = left, max(leftWidth, left.width)
			}
		}
	}
	width -= leftWidth
	s := setter{room: width - indent - 16}
	var rows []string
	for i, line := range lines {
		right := s.set(line.Math, loosest)
		if lefts[i].tex != "" {
			m := statement(line.Math)
			right = right[len(s.set(m.args[0], operandLevel(m.text))):]
		}
		broken := right.lines(width)
		for j, r := range broken {
			tex := lefts[i].tex + " &" + r.tex()
			if j > 0 {
				tex = `  &\quad ` + r[0].resume + r.tex()
			}
			switch {
			case j < len(broken)-1:
				tex += ` \notag`
			case strings.HasSuffix(tex, `\end{cases}`):
			case i < len(lines)-1:
				tex += ","
			default:
				tex += closing
			}
			if j == len(broken)-1 && line.Label != "" {
				tex += ` \label{` + p.Prefix + line.Label + "}"
			}
			if i < len(lines)-1 && j == len(broken)-1 || len(broken) > mostUnbroken && j < len(broken)-1 {
				tex += ` \displaybreak[0]`
			}
			rows = append(rows, tex)
		}
	}
	if len(rows) == 1 {
		return "\\begin{equation}\n" + strings.Replace(rows[0], " &", "", 1) + "\n\\end{equation}\n"
	}
	return "\\begin{align}\n" + strings.Join(rows, "\\\\\n") + "\n\\end{align}\n"
}

// statement returns a formula without the remarks after it.
func statement(m *Math) *Math {
	for m.kind == remark {
		m = m.args[0]
	}
	return m
}

// Width estimates, from above, the width in points of m in running text.
func Width(m *Math) float64 { return setter{inline: true}.set(m, loosest).width() }
